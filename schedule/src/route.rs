//! Splits each pair of devices' traffic over its paths, so that all channels finish together.
//!
//! This is an integer multicommodity flow. Each wire's cost grows exponentially with its load; shortest paths
//! under those costs join a pair's set of paths, and values shift between paths while the total falls. The
//! exponent sharpens from round to round, until only the busiest wires count.

use dmagic_topologies::{Board, ChannelId, ChannelKind, DeviceId};

use crate::Packet;

/// One step of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hop {
    /// The channel.
    pub channel: ChannelId,
    /// The sender.
    pub from: DeviceId,
    /// The receiver.
    pub to: DeviceId,
}

/// Something that carries one word at a time: a link, one direction of it, or a port of a crossbar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WireId(pub(crate) u32);

/// A hop with what it takes.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub(crate) hop: Hop,
    pub(crate) wires: Vec<WireId>,
    cycles_a_value: f64,
    latency: f64,
}

/// A lane's place in [`Router::lanes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LaneId(pub(crate) u32);

/// A path and the number of values that take it.
pub(crate) type Share = (Vec<LaneId>, u64);

/// The paths of a board.
#[derive(Clone, Debug)]
pub struct Router {
    devices: usize,
    pub(crate) wires: usize,
    pub(crate) lanes: Vec<Lane>,
    leaving: Vec<Vec<LaneId>>,
}

/// How the traffic is split.
#[derive(Clone, Debug)]
pub struct Flows {
    /// The paths of each pair, at `from · devices + to`, the quickest first.
    pub(crate) shares: Vec<Vec<Share>>,
    /// The cycles for which the busiest channel is held.
    pub cycles: f64,
}

/// How steeply a wire's cost rises in each round, as the exponent at the highest load.
const SHARPNESS: [f64; 14] = [4., 4., 8., 8., 16., 16., 32., 32., 64., 64., 128., 256., 512., 512.];

/// The price of a cycle of a path's latency, against a cycle on the busiest wire. It only breaks ties.
const DETOUR: f64 = 0.002;

struct Loads {
    cycles: Vec<f64>,
    peak: f64,
    steepness: f64,
}

impl Loads {
    /// The cost of a wire at a load, scaled to rise by 1 a cycle at the peak.
    fn cost(&self, cycles: f64) -> f64 {
        (self.steepness * (cycles - self.peak)).min(600.0).exp() / self.steepness
    }
}

impl Router {
    /// Finds the lanes of a board whose channels carry these packets.
    pub fn new(board: &Board, packets: &[Packet]) -> Self {
        let devices = board.devices.len();
        let mut router = Self { devices, wires: 0, lanes: Vec::new(), leaving: vec![Vec::new(); devices] };
        for ((id, channel), packet) in (0..).map(ChannelId).zip(&board.channels).zip(packets) {
            let (first, ends) = (router.wires, channel.devices.len());
            let pairs = (0..ends).flat_map(|from| (0..ends).map(move |to| (from, to)));
            for (from, to) in pairs.filter(|(from, to)| from != to) {
                let wires = match channel.kind {
                    ChannelKind::HalfDuplex | ChannelKind::Bus => vec![first],
                    ChannelKind::Crossbar => vec![first + from, first + ends + to],
                    _ => vec![first + from],
                };
                router.wires = wires.iter().fold(router.wires, |count, wire| count.max(wire + 1));
                let hop = Hop { channel: id, from: channel.devices[from], to: channel.devices[to] };
                router.leaving[hop.from.index()].push(LaneId(router.lanes.len() as u32));
                router.lanes.push(Lane {
                    hop,
                    wires: wires.into_iter().map(|wire| WireId(wire as u32)).collect(),
                    cycles_a_value: f64::from(packet.cycles(channel)) / f64::from(packet.values),
                    latency: f64::from(channel.latency + packet.cycles(channel) - channel.interval) + 1.0,
                });
            }
        }
        router
    }

    pub(crate) fn lane(&self, id: LaneId) -> &Lane {
        &self.lanes[id.0 as usize]
    }

    /// The cycles that the quickest path takes from a device to each device.
    pub fn distances(&self, from: DeviceId) -> Vec<f64> {
        self.shortest(from.index(), |lane| lane.latency).into_iter().map(|(cost, _)| cost).collect()
    }

    /// The paths from one device to another, each with the number of values that take it.
    pub fn paths(&self, flows: &Flows, from: DeviceId, to: DeviceId) -> Vec<(Vec<Hop>, u64)> {
        let hops = |path: &[LaneId]| path.iter().map(|&id| self.lane(id).hop).collect();
        let shares = &flows.shares[from.index() * self.devices + to.index()];
        shares.iter().map(|(path, values)| (hops(path), *values)).collect()
    }

    /// Dijkstra's algorithm: each device's distance, and the lane that reaches it.
    fn shortest(&self, from: usize, price: impl Fn(&Lane) -> f64) -> Vec<(f64, Option<LaneId>)> {
        let mut tree = vec![(f64::INFINITY, None); self.devices];
        tree[from].0 = 0.0;
        let mut open: Vec<usize> = (0..self.devices).collect();
        while let Some(nearest) = (0..open.len()).min_by(|&a, &b| tree[open[a]].0.total_cmp(&tree[open[b]].0))
        {
            let device = open.swap_remove(nearest);
            for &id in &self.leaving[device] {
                let lane = self.lane(id);
                let cost = tree[device].0 + price(lane);
                if cost < tree[lane.hop.to.index()].0 {
                    tree[lane.hop.to.index()] = (cost, Some(id));
                }
            }
        }
        tree
    }

    fn path(&self, tree: &[(f64, Option<LaneId>)], to: usize) -> Vec<LaneId> {
        let back = |&id: &LaneId| tree[self.lane(id).hop.from.index()].1;
        let mut path: Vec<LaneId> = std::iter::successors(tree[to].1, back).collect();
        path.reverse();
        path
    }

    fn latency(&self, path: &[LaneId]) -> f64 {
        path.iter().map(|&id| self.lane(id).latency).sum()
    }

    /// The cycles that one value on a path adds to each wire.
    fn footprint<'a>(&'a self, path: &'a [LaneId]) -> impl Iterator<Item = (usize, f64)> + 'a {
        let lanes = path.iter().map(|&id| self.lane(id));
        lanes.flat_map(|lane| lane.wires.iter().map(|wire| (wire.0 as usize, lane.cycles_a_value)))
    }

    /// Routes `demand[from · devices + to]` values. No value takes a detour to bring a channel's load below
    /// `enough` cycles.
    pub fn balance(&self, demand: &[u64], enough: f64) -> Flows {
        let mut shares: Vec<Vec<Share>> = vec![Vec::new(); demand.len()];
        let mut loads = Loads { cycles: vec![0.0; self.wires], peak: 0.0, steepness: 1.0 };
        let wanted = |from: usize| (0..self.devices).filter(move |to| demand[from * self.devices + to] > 0);
        for from in 0..self.devices {
            let tree = self.shortest(from, |lane| lane.latency);
            for to in wanted(from) {
                let (path, values) = (self.path(&tree, to), demand[from * self.devices + to]);
                self.footprint(&path).for_each(|(wire, cycles)| loads.cycles[wire] += cycles * values as f64);
                shares[from * self.devices + to].push((path, values));
            }
        }
        let busiest = |loads: &Loads| loads.cycles.iter().copied().fold(0.0, f64::max);
        for sharpness in SHARPNESS {
            loads.peak = busiest(&loads).max(enough).max(1.0);
            loads.steepness = (sharpness / loads.peak).min(2.0);
            for from in (0..self.devices).filter(|&from| wanted(from).next().is_some()) {
                let slopes: Vec<f64> =
                    loads.cycles.iter().map(|&load| loads.cost(load) * loads.steepness).collect();
                let tree = self.shortest(from, |lane| {
                    let slope: f64 = lane.wires.iter().map(|wire| slopes[wire.0 as usize]).sum();
                    slope * lane.cycles_a_value + DETOUR * lane.latency
                });
                for to in wanted(from) {
                    self.relieve(&mut shares[from * self.devices + to], self.path(&tree, to), &mut loads);
                }
            }
        }
        for pair in &mut shares {
            pair.sort_by(|a, b| self.latency(&a.0).total_cmp(&self.latency(&b.0)));
        }
        Flows { shares, cycles: busiest(&loads) }
    }

    /// Shifts values between a pair's paths, one of which may be new, as long as that lowers the cost.
    fn relieve(&self, shares: &mut Vec<Share>, cheapest: Vec<LaneId>, loads: &mut Loads) {
        if shares.iter().all(|(path, _)| *path != cheapest) {
            shares.push((cheapest, 0));
        }
        for target in (0..shares.len()).rev() {
            for source in (0..shares.len()).filter(|&source| source != target) {
                let moved = self.shift(&shares[source], &shares[target].0, loads);
                shares[source].1 -= moved;
                shares[target].1 += moved;
            }
        }
        shares.retain(|&(_, values)| values > 0);
    }

    /// Moves the best number of values from one path to another, and returns it.
    fn shift(&self, (source, values): &Share, target: &[LaneId], loads: &mut Loads) -> u64 {
        if *values == 0 {
            return 0;
        }
        let mut change: Vec<(usize, f64)> = self.footprint(target).collect();
        for (wire, cycles) in self.footprint(source) {
            match change.iter_mut().find(|entry| entry.0 == wire) {
                Some(entry) => entry.1 -= cycles,
                None => change.push((wire, -cycles)),
            }
        }
        let detour = DETOUR * (self.latency(target) - self.latency(source));
        let one_more_helps = |moved: u64| {
            let rise = |&(wire, step): &(usize, f64)| {
                let load = loads.cycles[wire] + step * moved as f64;
                loads.cost(load + step) - loads.cost(load)
            };
            change.iter().map(rise).sum::<f64>() + detour < -1e-9
        };
        if !one_more_helps(0) {
            return 0;
        }
        // The cost is convex in the number moved, so bisection finds where it stops falling.
        let (mut low, mut high) = (1, *values);
        while low < high {
            let middle = (low + high) / 2;
            if one_more_helps(middle) { low = middle + 1 } else { high = middle }
        }
        change.iter().for_each(|&(wire, step)| loads.cycles[wire] += step * low as f64);
        low
    }
}
