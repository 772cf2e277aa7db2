//! A flow from the inputs to the outputs that puts at most one unit through any value.
//!
//! Whatever the placement, the flow has to follow the values over the channels, and a value that crosses takes at
//! most one unit with it. So the channels carry at least as many values as it takes to route the flow.

use std::collections::BTreeMap;
use std::rc::Rc;

use dmagic_kpa::Graph;
use dmagic_topologies::{Board, Layout};
use rustc_hash::FxHashMap;

/// The entries that all mixes together may hold. Past it flow is dropped, which only weakens the bound.
const MIX_ENTRIES: usize = 6_000_000;
/// Amounts are whole multiples of a unit's 2^-48, rounded down, so that equal mixes are found equal.
const UNIT: u64 = 1 << 48;

/// The flow in a value by its origin, ascending. An origin is a device, or an input if their layout is free.
type Mix = Rc<[(u32, u64)]>;

/// Every different mix, once. Fast transforms have few.
#[derive(Default)]
struct Mixes {
    all: Vec<Mix>,
    ids: FxHashMap<Mix, u32>,
    /// What each result holds, given each operand's mix and number of uses, and the number of results.
    blends: FxHashMap<([(u32, u32); 4], usize), u32>,
    entries: usize,
}

impl Mixes {
    fn id(&mut self, mix: Vec<(u32, u64)>) -> u32 {
        *self.ids.entry(mix.into()).or_insert_with_key(|mix| {
            self.all.push(mix.clone());
            self.all.len() as u32 - 1
        })
    }

    /// A value's flow is shared evenly among its uses, and an operation's among its results, as far as they have room.
    fn blend(&mut self, operands: [(u32, u32); 4], results: usize) -> u32 {
        if let Some(&known) = self.blends.get(&(operands, results)) {
            return known;
        }
        let mut pool = Vec::new();
        for (mix, uses) in operands.into_iter().filter(|&(_, uses)| uses > 0 && self.entries < MIX_ENTRIES) {
            pool.extend(
                self.all[mix as usize].iter().map(|&(origin, amount)| (origin, amount / u64::from(uses))),
            );
        }
        self.entries += pool.len();
        pool.sort_by_key(|&(origin, _)| origin);
        let total = pool.iter().map(|entry| entry.1).sum::<u64>().max(results as u64 * UNIT);
        let share = |run: &[(u32, u64)]| {
            let amount: u64 = run.iter().map(|entry| entry.1).sum();
            (run[0].0, (u128::from(amount) * u128::from(UNIT) / u128::from(total)) as u64)
        };
        let id = self.id(pool.chunk_by(|a, b| a.0 == b.0).map(share).collect());
        self.blends.insert((operands, results), id);
        id
    }
}

/// Outputs that are alike.
struct Sink {
    count: f64,
    /// Their device, unless their layout is free.
    device: Option<usize>,
    /// The flow into one of them from each device. If the inputs' layout is free: from the nearest device, the
    /// second nearest and so on, when the inputs that send most are the nearest.
    amounts: Vec<f64>,
    /// The fewest operations between them and an input.
    depth: u32,
}

pub(super) struct Flow {
    sinks: Vec<Sink>,
    free_inputs: bool,
    outputs: usize,
    devices: usize,
}

/// The equal shares of some points, the larger first.
fn shares(points: usize, devices: usize) -> impl Iterator<Item = usize> {
    (0..devices).map(move |rank| points / devices + usize::from(rank < points % devices))
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

impl Flow {
    pub(super) fn of(graph: &Graph, board: &Board) -> Self {
        let (devices, outputs, free_inputs) =
            (board.devices.len(), graph.outputs.len(), board.input == Layout::Free);
        let mut uses = vec![0; graph.values];
        let operands = graph.ops.iter().flat_map(|op| &op.operands);
        operands.chain(&graph.outputs).flatten().for_each(|value| uses[value.index()] += 1);

        let mut mixes = Mixes::default();
        let nothing = mixes.id(Vec::new());
        let (mut mix_of, mut depths) = (vec![nothing; graph.values], vec![0; graph.values]);
        for (input, mix) in mix_of[..graph.inputs].iter_mut().enumerate() {
            let origin =
                board.input.device(input, graph.inputs, devices).map_or(input, |device| device.index());
            *mix = mixes.id(vec![(origin as u32, UNIT)]);
        }
        for op in &graph.ops {
            let operands =
                op.operands.map(|value| value.map_or((nothing, 0), |v| (mix_of[v.index()], uses[v.index()])));
            let mix = mixes.blend(operands, op.results.iter().flatten().count());
            let depth =
                1 + op.operands.iter().flatten().map(|value| depths[value.index()]).min().unwrap_or(0);
            op.results
                .iter()
                .flatten()
                .for_each(|value| (mix_of[value.index()], depths[value.index()]) = (mix, depth));
        }

        let mut kinds = BTreeMap::new();
        for (output, value) in graph.outputs.iter().enumerate() {
            let (mix, uses, depth) =
                value.map_or((nothing, 1, 0), |v| (mix_of[v.index()], uses[v.index()], depths[v.index()]));
            let device = board.output.device(output, outputs, devices).map(|device| device.index());
            *kinds.entry((mix, uses, depth, device)).or_insert(0.0) += 1.0;
        }
        let mut alike = BTreeMap::new();
        for ((mix, uses, depth, device), count) in kinds {
            let mut amounts =
                by_device(&mixes.all[mix as usize], free_inputs.then_some(graph.inputs), devices);
            amounts.iter_mut().for_each(|amount| *amount /= u64::from(uses));
            *alike.entry((amounts, depth, device)).or_insert(0.0) += count;
        }
        let sinks = alike.into_iter().map(|((amounts, depth, device), count)| Sink {
            count,
            device,
            depth,
            amounts: amounts.iter().map(|&amount| amount as f64 / UNIT as f64).collect(),
        });
        Self { sinks: sinks.collect(), free_inputs, outputs, devices }
    }

    /// The flow in which every output takes equal amounts from `span` inputs.
    /// A layout of equal shares is treated as free, which covers it.
    pub(super) fn even(board: &Board, points: usize, span: usize, depth: u32) -> Self {
        let devices = board.devices.len();
        let port = |layout| if let Layout::On(device) = layout { Some(device.index()) } else { None };
        let mut left = span;
        let amounts = shares(points, devices).enumerate().map(|(rank, share)| {
            let taken = share.min(left);
            left -= taken;
            port(board.input).map_or(taken as f64 / span as f64, |port| f64::from(u8::from(port == rank)))
        });
        let sink =
            Sink { count: points as f64, device: port(board.output), amounts: amounts.collect(), depth };
        Self { sinks: vec![sink], free_inputs: port(board.input).is_none(), outputs: points, devices }
    }

    /// For each device, its distance from the devices in the order of [`Sink::amounts`].
    fn approaches(&self, distances: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let approach = |to: usize| {
            let mut from: Vec<f64> = distances.iter().map(|row| row[to]).collect();
            if self.free_inputs {
                from.sort_by(f64::total_cmp);
            }
            from
        };
        (0..self.devices).map(approach).collect()
    }

    /// At least this much flow times distance is covered, in any layout that the board allows.
    pub(super) fn volume(&self, distances: &[Vec<f64>]) -> f64 {
        let approaches = self.approaches(distances);
        let cost = |sink: &Sink, to: usize| {
            sink.amounts.iter().zip(&approaches[to]).map(|(a, d)| a * d).sum::<f64>()
        };
        if let Some(fixed) = self.sinks.iter().map(|sink| Some(sink.count * cost(sink, sink.device?))).sum() {
            return fixed;
        }
        // Free outputs make a transportation problem, which any toll on each device bounds from below.
        let mean =
            |to| self.sinks.iter().map(|sink| sink.count * cost(sink, to)).sum::<f64>() / self.outputs as f64;
        let mut tolls: Vec<f64> = (0..self.devices).map(mean).collect();
        let rest = |sink| least(tolls.iter().enumerate().map(|(to, toll)| cost(sink, to) - toll));
        let rest: f64 = self.sinks.iter().map(|sink| sink.count * rest(sink)).sum();
        tolls.sort_by(f64::total_cmp);
        rest + tolls
            .iter()
            .zip(shares(self.outputs, self.devices))
            .map(|(toll, share)| toll * share as f64)
            .sum::<f64>()
    }

    /// The cycles of a path from some input to some output: its operations, and its way over the board.
    pub(super) fn longest_way(&self, delays: &[Vec<f64>], unit_latency: u32) -> u32 {
        let approaches = self.approaches(delays);
        let cycles = |sink: &Sink, to: usize| {
            let used = sink.amounts.iter().zip(&approaches[to]).filter(|&(&amount, _)| amount > 0.0);
            used.map(|(_, delay)| delay + f64::from(sink.depth * unit_latency)).fold(0.0, f64::max)
        };
        let at_best = |sink: &Sink| match sink.device {
            Some(to) => cycles(sink, to),
            None => least((0..self.devices).map(|to| cycles(sink, to))),
        };
        let mut longest = self.sinks.iter().map(at_best).fold(0.0, f64::max);
        if self.outputs >= self.devices && self.sinks.iter().all(|sink| sink.device.is_none()) {
            // Even the worst placed device has to take an output.
            let easiest = |to| least(self.sinks.iter().map(|sink| cycles(sink, to)));
            longest = (0..self.devices).map(easiest).fold(longest, f64::max);
        }
        longest as u32
    }

    /// The flow from each device to each, with free points spread evenly. It guides the search, and proves nothing.
    pub(super) fn typical_demand(&self) -> Vec<Vec<f64>> {
        let mut demand = vec![vec![0.0; self.devices]; self.devices];
        for sink in &self.sinks {
            let mean = sink.amounts.iter().sum::<f64>() / self.devices as f64;
            for (row, &amount) in demand.iter_mut().zip(&sink.amounts) {
                let amount = sink.count * if self.free_inputs { mean } else { amount };
                match sink.device {
                    Some(to) => row[to] += amount,
                    None => row.iter_mut().for_each(|cell| *cell += amount / self.devices as f64),
                }
            }
        }
        demand
    }
}

/// A mix in the order of [`Sink::amounts`].
fn by_device(mix: &[(u32, u64)], free_inputs: Option<usize>, devices: usize) -> Vec<u64> {
    let Some(inputs) = free_inputs else {
        let mut amounts = vec![0; devices];
        mix.iter().for_each(|&(device, amount)| amounts[device as usize] = amount);
        return amounts;
    };
    let mut amounts: Vec<u64> = mix.iter().map(|entry| entry.1).collect();
    amounts.sort_unstable();
    let mut largest_first = amounts.into_iter().rev();
    shares(inputs, devices).map(|share| largest_first.by_ref().take(share).sum()).collect()
}
