//! The bound from disjoint paths, for layouts that are fixed. Paths from the inputs of a set of devices to the
//! outputs of the rest, no two of which share a value, each take a value of their own over the set's border.

use std::collections::VecDeque;

use dmagic_kpa::Graph;
use dmagic_topologies::{Board, Layout};

use super::Limit;
use super::channels::{border, carry, cuts};
use crate::network::Network;

/// The values that all searches together may cover.
const VALUES: usize = 500_000;

/// The arcs that the rounds of one search may pass. Stopping early only weakens the bound.
const ARCS: usize = 20_000_000;
const FEWEST_ROUNDS: usize = 4;

/// The level of a node that cannot be reached, or has been tried.
const BARRED: u32 = u32::MAX;

/// Raises a limit by the cuts that could raise it most.
pub(super) fn tighten(graph: &Graph, board: &Board, network: &Network, mut limit: Limit) -> Limit {
    let devices = |layout: Layout, points| -> Option<Vec<usize>> {
        (0..points).map(|point| Some(layout.device(point, points, network.devices())?.index())).collect()
    };
    let Some((inputs, outputs)) =
        devices(board.input, graph.inputs).zip(devices(board.output, graph.outputs.len()))
    else {
        return limit;
    };
    // A word goes out of a set or into it, never both, so the two directions add up on lanes that serve both.
    let judge = |inside: &[bool], paths: &mut dyn FnMut(&[bool]) -> usize| {
        let outside: Vec<bool> = inside.iter().map(|inside| !inside).collect();
        let (out, back) = (border(network, inside), border(network, &outside));
        let both: Vec<f64> = out.iter().zip(&back).map(|(out, back)| out.max(*back)).collect();
        let (leaving, entering) = (paths(inside) as f64, paths(&outside) as f64);
        carry(network, &out, leaving).or(carry(network, &back, entering)).or(carry(
            network,
            &both,
            leaving + entering,
        ))
    };
    let tally = |points: &[usize]| {
        let mut held = vec![0; network.devices()];
        points.iter().for_each(|&device| held[device] += 1);
        held
    };
    let (entering, leaving) = (tally(&inputs), tally(&outputs));
    let mut at_most = |inside: &[bool]| {
        let on = |held: &[usize], side| {
            held.iter().zip(inside).filter(|held| *held.1 == side).map(|held| held.0).sum()
        };
        usize::min(on(&entering, true), on(&leaving, false))
    };
    let mut hopes: Vec<_> = cuts(network)
        .into_iter()
        .filter(|inside| inside[0])
        .map(|set| (judge(&set, &mut at_most).cycles, set))
        .collect();
    hopes.sort_by_key(|&(hope, _)| std::cmp::Reverse(hope));

    let mut maze = None;
    for (hope, inside) in hopes.into_iter().take((VALUES / (2 * graph.values).max(1)).max(1)) {
        if hope > limit.cycles {
            let maze = maze.get_or_insert_with(|| Maze::new(graph));
            limit = limit.or(judge(&inside, &mut |inside| {
                let ends = graph.outputs.iter().zip(&outputs).filter(|&(_, &device)| !inside[device]);
                let starts = (0..graph.inputs).filter(|&input| inside[inputs[input]]);
                maze.paths(starts.collect(), ends.filter_map(|(value, _)| Some(value.as_ref()?.index())))
            }));
        }
    }
    limit
}

/// The graph as a flow network. Node `2v` is where value `v` is made and `2v + 1` where it is used, with room for
/// one path between them; the results of one operation are all reached from each of its operands.
struct Maze {
    /// Arcs come in pairs: `a ^ 1` is the reverse of `a`.
    heads: Vec<u32>,
    /// The arcs that leave each node are `arcs[first[node]..first[node + 1]]`.
    arcs: Vec<u32>,
    first: Vec<usize>,
}

impl Maze {
    fn new(graph: &Graph) -> Self {
        let mut heads: Vec<u32> =
            (0..graph.values as u32).flat_map(|value| [2 * value + 1, 2 * value]).collect();
        for op in &graph.ops {
            for operand in op.operands.iter().flatten() {
                heads
                    .extend(op.results.iter().flatten().flat_map(|result| [2 * result.0, 2 * operand.0 + 1]));
            }
        }
        let mut first = vec![0; 2 * graph.values + 1];
        heads.iter().for_each(|&node| first[node as usize] += 1);
        (1..first.len()).for_each(|node| first[node] += first[node - 1]);
        let mut arcs = vec![0; heads.len()];
        for arc in 0..heads.len() {
            let tail = heads[arc ^ 1] as usize;
            first[tail] -= 1;
            arcs[first[tail]] = arc as u32;
        }
        Self { heads, arcs, first }
    }

    /// The most paths with no value in common that Dinic's algorithm finds within its budget.
    fn paths(&self, mut starts: Vec<usize>, ends: impl Iterator<Item = usize>) -> usize {
        let mut open: Vec<bool> = (0..self.heads.len()).map(|arc| arc % 2 == 0).collect();
        let mut is_end = vec![false; self.first.len()];
        ends.for_each(|value| is_end[2 * value + 1] = true);
        let all = starts.len();
        for _ in 0..(ARCS / self.heads.len().max(1)).max(FEWEST_ROUNDS) {
            let (mut levels, waiting) = (self.levels(&starts, &open), starts.len());
            starts.retain(|&value| !self.augment(2 * value, &mut open, &mut is_end, &mut levels));
            if starts.len() == waiting {
                break;
            }
        }
        all - starts.len()
    }

    /// Each node's distance from the starts along open arcs.
    fn levels(&self, starts: &[usize], open: &[bool]) -> Vec<u32> {
        let mut levels = vec![BARRED; self.first.len()];
        let mut queue: VecDeque<usize> = starts.iter().map(|value| 2 * value).collect();
        queue.iter().for_each(|&node| levels[node] = 0);
        while let Some(node) = queue.pop_front() {
            for &arc in &self.arcs[self.first[node]..self.first[node + 1]] {
                let head = self.heads[arc as usize] as usize;
                if open[arc as usize] && levels[head] == BARRED {
                    levels[head] = levels[node] + 1;
                    queue.push_back(head);
                }
            }
        }
        levels
    }

    /// Adds a path that climbs the levels, if there is one. A node has room for one path, so each is tried once.
    fn augment(&self, start: usize, open: &mut [bool], is_end: &mut [bool], levels: &mut [u32]) -> bool {
        // Each entry is a node, and the place after the arc by which the search left it.
        let mut trail = vec![(start, self.first[start])];
        while let Some((node, next)) = trail.pop() {
            if std::mem::take(&mut is_end[node]) {
                for arc in trail.iter().map(|&(_, next)| self.arcs[next - 1] as usize) {
                    (open[arc], open[arc ^ 1]) = (false, true);
                }
                return true;
            }
            let head = |place: usize| self.heads[self.arcs[place] as usize] as usize;
            let climbs =
                |&at: &usize| open[self.arcs[at] as usize] && levels[head(at)] == trail.len() as u32 + 1;
            if let Some(place) = (next..self.first[node + 1]).find(climbs) {
                levels[head(place)] = BARRED;
                trail.extend([(node, place + 1), (head(place), self.first[head(place)])]);
            }
        }
        false
    }
}
