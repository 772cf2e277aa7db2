//! An exchange as one round of flows, which repeats with its positions a stride further on.

use dmagic_schedule::Router;
use dmagic_topologies::{Board, DeviceId, Hop, Layout};

use crate::layout::{deposit, extract, without};
use crate::side::Side::{Sink, Source};

/// A round holds this many flows if it can, so that they split evenly over the paths.
const FLOWS: u32 = 128;

/// It stays short enough to repeat this often, so that filling and draining the channels cost little.
const ROUNDS: u32 = 64;

/// One point of every round. Each pair is at the sender, then at the receiver.
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    pub(crate) devices: [DeviceId; 2],
    /// Its position in the first round.
    pub(crate) offsets: [u32; 2],
    /// The rounds in which there is such a point.
    pub(crate) rounds: u32,
    pub(crate) path: Vec<Hop>,
}

/// What one exchange moves.
#[derive(Clone, Debug)]
pub(crate) struct Traffic {
    pub(crate) flows: Vec<Flow>,
    /// The positions that a round takes at the senders, then at the receivers.
    pub(crate) strides: [u32; 2],
    /// The cycles for which a round holds the busiest channel.
    pub(crate) busiest: u32,
    /// Whether the positions just past a receiver's last point are spare, so that a write may run over.
    pub(crate) padded: bool,
}

/// How many of the shortest rounds to take as one.
fn unrolling(flows: u32, points: u32) -> u32 {
    let mut copies = 1;
    while flows * copies < FLOWS && points / (flows * copies) >= 2 * ROUNDS {
        copies *= 2;
    }
    copies
}

fn least_common_multiple(devices: u32, workers: u32) -> u32 {
    (devices >> devices.trailing_zeros().min(workers.trailing_zeros())) * workers
}

/// The first index of a device's block, which is one past the last of the device before it.
fn block_start(device: u32, devices: u32, points: u32) -> u32 {
    (u64::from(device) * u64::from(points)).div_ceil(devices.into()) as u32
}

impl Traffic {
    fn new(flows: impl Iterator<Item = ([DeviceId; 2], [u32; 2], u32)>, strides: [u32; 2]) -> Self {
        let flows =
            flows.map(|(devices, offsets, rounds)| Flow { devices, offsets, rounds, path: Vec::new() });
        Self { flows: flows.collect(), strides, busiest: 0, padded: false }
    }

    /// Between two sets of worker bits. The low bits of a position are those that change their role.
    pub(crate) fn between(workers: &[DeviceId], from: &[u32], to: &[u32], points: u32) -> Self {
        let (leaving, arriving) = (without(to.to_vec(), from), without(from.to_vec(), to));
        let (count, shortest) = (workers.len() as u32, 1 << leaving.len());
        let stride = shortest * unrolling(count * shortest, points);
        let flow = |(offset, sender): (u32, u32)| {
            let place = deposit(sender, from) | deposit(offset, &leaving);
            let devices = [sender, extract(place, to)].map(|worker| workers[worker as usize]);
            (
                devices,
                [offset, offset / shortest * shortest + extract(place, &arriving)],
                points / count / stride,
            )
        };
        // Each sender starts with a different receiver.
        let order = (0..stride).flat_map(|step| (0..count).map(move |sender| (step, sender)));
        let staggered =
            order.map(|(step, sender)| (step ^ extract(deposit(sender, from), &arriving), sender));
        Self::new(staggered.map(flow), [stride; 2])
    }

    /// From a board's layout, on any number of devices, to point `i` at position `i / W` of worker `i mod W`.
    pub(crate) fn scatter(board: &Board, layout: Layout, workers: &[DeviceId], points: u32) -> Self {
        let (devices, count) = (board.devices.len() as u32, workers.len() as u32);
        let flow = |device: u32, offset: u32, index: u32, rounds: u32| {
            ([DeviceId(device as u16), workers[(index % count) as usize]], [offset, index / count], rounds)
        };
        let blocks: Vec<(u32, u32, u32)> = match layout {
            Layout::On(device) => vec![(device.0.into(), 0, points)],
            Layout::Block => (0..devices)
                .map(|d| (d, block_start(d, devices, points), block_start(d + 1, devices, points)))
                .collect(),
            _ => {
                let shortest = least_common_multiple(devices, count);
                let round = shortest * unrolling(shortest, points);
                let flows = (0..round.min(points))
                    .map(|i| flow(i % devices, i / devices, i, (points - i).div_ceil(round)));
                return Self::new(flows, [round / devices, round / count]);
            }
        };
        let stride = count * unrolling(count * blocks.len() as u32, points);
        let order = (0..stride).flat_map(|offset| blocks.iter().map(move |&block| (offset, block)));
        let flows = (order.filter(|&(offset, (_, start, end))| start + offset < end)).map(
            |(offset, (device, start, end))| {
                flow(device, offset, start + offset, (end - start - offset).div_ceil(stride))
            },
        );
        Self::new(flows, [stride, stride / count])
    }

    /// A scatter as the gather that undoes it.
    pub(crate) fn reversed(mut self) -> Self {
        self.padded = true;
        self.strides.reverse();
        for flow in &mut self.flows {
            flow.devices.reverse();
            flow.offsets.reverse();
        }
        self
    }

    /// Gives each flow a path, so that the channels' loads are even.
    pub(crate) fn routed(mut self, router: &Router, devices: usize) -> Self {
        let pair = |flow: &Flow| flow.devices[Source].index() * devices + flow.devices[Sink].index();
        let mut demand = vec![0; devices * devices];
        self.flows
            .iter()
            .filter(|flow| flow.devices[Source] != flow.devices[Sink])
            .for_each(|flow| demand[pair(flow)] += 1);
        let balanced = router.balance(&demand, 0.0);
        let mut paths = vec![None; demand.len()];
        for flow in &mut self.flows {
            let paths = paths[pair(flow)]
                .get_or_insert_with(|| router.paths(&balanced, flow.devices[Source], flow.devices[Sink]));
            if let Some((path, left)) = paths.iter_mut().max_by_key(|(_, left)| *left) {
                *left -= 1;
                flow.path.clone_from(path);
            }
        }
        self.busiest = (balanced.cycles - 1e-6).ceil() as u32;
        self
    }
}
