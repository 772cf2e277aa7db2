//! KL-MH: Kernighan and Lin's heuristic for many devices and unlike channels (Arce-Nazario's Algorithm 6).
//!
//! Trying every pair against the cost vector would make a pass cubic. Instead a pass prices each channel by its
//! load, which gives every move one gain that a heap can hold. The vector itself judges which swaps are kept.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::cost::{Cut, Routes};
use crate::netlist::Netlist;
use crate::start::deal;
use crate::{Cost, Placement, Problem};

/// A pass ends after this many swaps that find no better cost.
const PATIENCE: usize = 200;
/// The gains that all passes together may start from, which bounds the time on large graphs and boards.
const GAINS: usize = 3_000_000;
/// The gains at a net of more sinks than this are not renewed within a pass: one move hardly changes them.
const WIDE_NET: usize = 16;
/// Passes take turns to price a channel by these powers of its load: steep relieves the busiest, flat relieves all.
const POWERS: [i32; 3] = [2, 8, 0];

/// The partition that KL-MH improves.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Start<'a> {
    /// The linear horizontal partition.
    #[default]
    Linear,
    /// A random one from this seed, with the same shares of each column.
    Random(u64),
    /// This one. A block starts where its first operation is.
    Given(&'a Placement),
}

/// How KL-MH runs. The default is a linear start, and swaps of single operations within a column.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct KlOptions<'a> {
    /// Where it starts.
    pub start: Start<'a>,
    /// Whether nodes of different columns may be swapped.
    pub unrestricted_swaps: bool,
    /// Whether the nodes are whole blocks. Only blocks of equal size are swapped.
    pub coarse: bool,
}

impl<'a> From<Start<'a>> for KlOptions<'a> {
    fn from(start: Start<'a>) -> Self {
        Self { start, ..Self::default() }
    }
}

/// What KL-MH found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Partition {
    /// The devices.
    pub placement: Placement,
    /// Its cost, which is no more than the start's.
    pub cost: Cost,
    /// The column just after the gap whose crossings cost most, if anything crosses between operations.
    pub congested_column: Option<u32>,
    /// The passes made.
    pub passes: usize,
}

/// Improves a partition by swapping nodes, so that every device keeps its amount of work.
pub fn kl_mh(problem: Problem<'_>, options: KlOptions<'_>) -> Partition {
    let (netlist, routes) = (Netlist::new(problem, options.coarse), Routes::new(problem));
    let start = match options.start {
        Start::Linear => deal(&netlist, problem.units, None),
        Start::Random(seed) => deal(&netlist, problem.units, Some(&mut ChaCha8Rng::seed_from_u64(seed))),
        Start::Given(placement) => netlist.devices(placement),
    };
    let mut cut = Cut::new(&netlist, &routes, &start);
    let mut known = BTreeMap::new();
    let classes: Vec<usize> = (netlist.columns.iter().zip(&netlist.weights))
        .map(|(&column, &weight)| {
            let next = known.len();
            *known.entry((if options.unrestricted_swaps { 0 } else { column }, weight)).or_insert(next)
        })
        .collect();

    let most_passes = (GAINS / (netlist.nodes() * routes.devices).max(1)).clamp(POWERS.len(), 100);
    let (mut passes, mut fruitless) = (0, 0);
    while passes < most_passes && fruitless < POWERS.len() && cut.loads.iter().any(|&load| load > 0) {
        let improved = Pass::new(&mut cut, &classes, POWERS[passes % POWERS.len()]).run();
        fruitless = if improved { 0 } else { fruitless + 1 };
        passes += 1;
    }
    let placement = netlist.placement(problem, &cut.devices);
    Partition { placement, cost: cut.cost(), congested_column: congested_column(&cut), passes }
}

fn congested_column(cut: &Cut<'_>) -> Option<u32> {
    let mut columns = BTreeMap::new();
    cut.crossings(|from, to, values, node| {
        if let Some(&column) = cut.netlist.columns.get(node).filter(|&&column| column > 0) {
            let ticks: i64 = cut.routes.steps(from, to).iter().map(|step| step.1).sum();
            *columns.entry(column).or_insert(0) += values * ticks;
        }
    });
    columns.into_iter().max_by_key(|&(column, ticks)| (ticks, Reverse(column))).map(|(column, _)| column)
}

/// A move's gain, when it was worked out, and its node. Of equal gains the latest wins, so that clusters move together.
type Move = (i64, u32, Reverse<u32>);

const LOCKED: u32 = u32::MAX;

struct Pass<'a, 'b> {
    cut: &'a mut Cut<'b>,
    /// Each node's class. Only nodes of one class are swapped.
    classes: &'a [usize],
    fares: Vec<i64>,
    /// For each class and device that has nodes of it, where its heaps start in `moves`.
    rows: Vec<Option<usize>>,
    /// The moves of one class from one device to another.
    moves: Vec<BinaryHeap<Move>>,
    /// The best swap's gain for a class and two devices. An entry may be out of date.
    swaps: BinaryHeap<(i64, u32, usize, u16, u16)>,
    /// When each node's gains were last worked out.
    stamps: Vec<u32>,
    clock: u32,
}

impl<'a, 'b> Pass<'a, 'b> {
    fn new(cut: &'a mut Cut<'b>, classes: &'a [usize], power: i32) -> Self {
        let busiest = cut.loads.iter().copied().max().unwrap_or(0).max(1) as f64;
        let prices: Vec<i64> =
            cut.loads.iter().map(|&load| 1 + (255.0 * (load as f64 / busiest).powi(power)) as i64).collect();
        let (fares, devices) = (cut.routes.fares(&prices), cut.routes.devices);
        let mut rows = vec![None; classes.iter().max().map_or(0, |last| last + 1) * devices];
        let mut moves = Vec::new();
        for (class, &device) in classes.iter().zip(&cut.devices) {
            rows[class * devices + usize::from(device)].get_or_insert_with(|| {
                moves.resize(moves.len() + devices, BinaryHeap::new());
                moves.len() - devices
            });
        }
        let stamps = vec![0; classes.len()];
        let mut pass = Self { cut, classes, fares, rows, moves, swaps: BinaryHeap::new(), stamps, clock: 0 };
        (0..classes.len()).for_each(|node| pass.rate(node));
        for row in 0..pass.rows.len() {
            let (class, from) = (row / devices, (row % devices) as u16);
            (0..from).for_each(|to| pass.offer(class, from, to));
        }
        pass
    }

    fn row(&self, class: usize, device: u16) -> Option<usize> {
        self.rows[class * self.cut.routes.devices + usize::from(device)]
    }

    /// Works out the gain of each of a node's moves.
    fn rate(&mut self, node: usize) {
        let (class, from, devices) = (self.classes[node], self.cut.devices[node], self.cut.routes.devices);
        let row = self.row(class, from).expect("an unlocked node is where the pass found it");
        self.stamps[node] = self.clock;
        for to in 0..devices as u16 {
            if to != from && self.row(class, to).is_some() {
                let mut gain = 0;
                let fare = |from, to| self.fares[usize::from(from) * devices + usize::from(to)];
                self.cut.changes(node, to, |from, to, values| gain -= values * fare(from, to));
                self.moves[row + usize::from(to)].push((gain, self.clock, Reverse(node as u32)));
            }
        }
    }

    fn best_move(&mut self, class: usize, from: u16, to: u16) -> Option<(i64, usize)> {
        let row = self.row(class, from)?;
        let heap = &mut self.moves[row + usize::from(to)];
        loop {
            let &(gain, stamp, Reverse(node)) = heap.peek()?;
            if self.stamps[node as usize] == stamp {
                return Some((gain, node as usize));
            }
            heap.pop();
        }
    }

    /// The best move one way, with the best move back by a node that is not its neighbour: neighbours that change
    /// places stay apart, so their gains would be false.
    fn best_swap(&mut self, class: usize, a: u16, b: u16) -> Option<(i64, [usize; 2])> {
        let (gain, node) = self.best_move(class, a, b)?;
        let heap = self.row(class, b)? + usize::from(a);
        let neighbours = self.cut.netlist.edges(node);
        let mut passed_over = Vec::new();
        let mut back = self.best_move(class, b, a);
        while back.is_some_and(|(_, other)| neighbours.iter().any(|edge| edge.other as usize == other)) {
            passed_over.extend(self.moves[heap].pop());
            back = self.best_move(class, b, a);
        }
        self.moves[heap].extend(passed_over);
        back.map(|(gain_back, other)| (gain + gain_back, [node, other]))
    }

    fn offer(&mut self, class: usize, a: u16, b: u16) {
        if let Some((gain, _)) = self.best_swap(class, a, b) {
            self.swaps.push((gain, self.clock, class, a, b));
        }
    }

    /// Locks and returns the pair of greatest gain.
    fn choose(&mut self) -> Option<[usize; 2]> {
        loop {
            let (promised, _, class, a, b) = self.swaps.pop()?;
            let pair =
                self.best_swap(class, a, b).filter(|&(gain, _)| gain >= promised).map(|(_, pair)| pair);
            pair.iter().flatten().for_each(|&node| self.stamps[node] = LOCKED);
            self.offer(class, a, b);
            if pair.is_some() {
                return pair;
            }
        }
    }

    fn renew_neighbours(&mut self, node: usize) {
        let netlist = self.cut.netlist;
        let nets = netlist.nets_at[node].iter().map(|&net| &netlist.nets[net as usize]);
        let pins = nets
            .filter(|net| net.sinks.len() <= WIDE_NET)
            .flat_map(|net| net.sinks.iter().chain([&net.source]));
        for other in
            netlist.edges(node).iter().map(|edge| &edge.other).chain(pins).map(|&other| other as usize)
        {
            if self.stamps.get(other).is_some_and(|&stamp| stamp < self.clock) {
                self.rate(other);
                let (class, from) = (self.classes[other], self.cut.devices[other]);
                for to in 0..self.cut.routes.devices as u16 {
                    if self.best_move(class, from, to).is_some_and(|(_, best)| best == other) {
                        self.offer(class, from, to);
                    }
                }
            }
        }
    }

    /// Swaps pair after pair, then undoes the swaps after the least cost. Says whether any are left.
    fn run(mut self) -> bool {
        let (mut least, mut kept, mut made) = (self.cut.cost(), 0, Vec::new());
        while made.len() < kept + PATIENCE
            && let Some([a, b]) = self.choose()
        {
            self.cut.swap(a, b);
            made.push((a, b));
            self.clock += 1;
            self.renew_neighbours(a);
            self.renew_neighbours(b);
            let cost = self.cut.cost();
            if cost < least {
                (least, kept) = (cost, made.len());
            }
        }
        made[kept..].iter().for_each(|&(a, b)| self.cut.swap(a, b));
        kept > 0
    }
}
