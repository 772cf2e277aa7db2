//! Which devices work, which bits of a place number them in each pass, and which stages each pass does.

use std::cmp::Reverse;

use dmagic_arithmetic::Regular;
use dmagic_schedule::Router;
use dmagic_topologies::{Board, DeviceId, Layout};

use crate::layout::without;

/// The worker bits at each point of the way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mapping {
    /// The devices that do the stages: a power of two of them.
    pub(crate) workers: Vec<DeviceId>,
    /// Whether the board's input layout needs a scatter to the workers, and its output layout a gather.
    pub(crate) indirect: [bool; 2],
    /// After loading or scattering.
    pub(crate) entry: Vec<u32>,
    /// In each of the two passes.
    pub(crate) passes: [Vec<u32>; 2],
    /// Before unloading or gathering.
    pub(crate) exit: Vec<u32>,
}

/// Sets of `count` workers worth a trial: the largest parts, and the nearest to where the points enter.
pub(crate) fn crews(board: &Board, router: &Router, count: usize) -> Vec<Vec<DeviceId>> {
    let strength = |id: &DeviceId| {
        let device = &board.devices[id.index()];
        Reverse((device.part.capacity.bram, device.kernels.unwrap_or(u32::MAX), device.part.capacity.dsp))
    };
    let ports = [board.input, board.output].into_iter().find_map(|layout| match layout {
        Layout::On(device) => Some(device),
        _ => None,
    });
    let centre = ports.or(board.device_ids().min_by_key(strength)).unwrap_or(DeviceId(0));
    let (distances, mut nearest) = (router.distances(centre), board.device_ids().collect::<Vec<_>>());
    nearest.sort_by(|a, b| distances[a.index()].total_cmp(&distances[b.index()]));
    let mut strongest = nearest.clone();
    strongest.sort_by_key(strength);
    let mut crews = vec![strongest, nearest];
    for crew in &mut crews {
        crew.truncate(count);
        crew.sort();
    }
    crews.dedup();
    crews
}

impl Mapping {
    /// Every way worth a trial to put a transform on these workers.
    pub(crate) fn all(board: &Board, regular: &Regular, workers: &[DeviceId]) -> Vec<Self> {
        let (bits, count) = (regular.bits(), workers.len().ilog2());
        if count >= bits {
            return Vec::new();
        }
        let (low, high): (Vec<u32>, Vec<u32>) = ((0..count).collect(), (bits - count..bits).collect());
        let results =
            |index_bits: &[u32]| index_bits.iter().map(|&bit| regular.result_bit(bit)).collect::<Vec<_>>();
        let direct = |layout: Layout| match layout {
            Layout::On(device) => workers == [device],
            _ => workers.len() == board.devices.len(),
        };
        let indirect = [board.input, board.output].map(|layout| !direct(layout));
        // The index bits that number the workers at one end, unless the layout is free.
        let fixed = |layout: Layout| match layout {
            Layout::Free if direct(layout) => None,
            Layout::Block if direct(layout) => Some(high.clone()),
            _ => Some(low.clone()),
        };
        let (entry, exit) = (fixed(board.input), fixed(board.output).map(|bits| results(&bits)));

        let batch = without(0..bits, regular.stages());
        let batch = batch.get(..count as usize).map(<[u32]>::to_vec);
        let mut choices: Vec<Vec<u32>> = Vec::new();
        for choice in
            [entry.clone(), exit.clone(), batch, Some(low.clone()), Some(results(&low)), Some(high.clone())]
                .into_iter()
                .flatten()
        {
            if !choices.iter().any(|other| without(other.clone(), &choice).is_empty()) {
                choices.push(choice);
            }
        }
        // The exit's bits may be the entry's in another order.
        let seconds = exit.iter().chain(choices.iter().filter(|&choice| Some(choice) != exit.as_ref()));
        let pairs =
            seconds.flat_map(|second| choices.iter().map(move |first| [first.clone(), second.clone()]));
        let mapping = |passes: [Vec<u32>; 2]| Self {
            workers: workers.to_vec(),
            indirect,
            entry: entry.clone().unwrap_or_else(|| passes[0].clone()),
            exit: exit.clone().unwrap_or_else(|| passes[1].clone()),
            passes,
        };
        let mut all: Vec<Self> =
            pairs.map(mapping).filter(|mapping| !mapping.splits(regular).is_empty()).collect();
        let fewest = all.iter().map(Self::exchanges).min().unwrap_or(0);
        all.retain(|mapping| mapping.exchanges() == fewest);
        all
    }

    fn exchanges(&self) -> usize {
        [&self.entry, &self.passes[0], &self.passes[1], &self.exit]
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .count()
    }

    /// The ways to share the stages between the passes. There are none if some stage can run in neither.
    pub(crate) fn splits(&self, regular: &Regular) -> Vec<[Vec<u32>; 2]> {
        let [first, second] = &self.passes;
        let stages = regular.stages();
        let needs = |stage: u32, earlier: u32| {
            stage == earlier || regular.twiddle_bits(stage).any(|(bit, _)| bit == earlier)
        };
        let remote =
            |bits: &[u32]| stages.iter().copied().filter(|stage| bits.contains(stage)).collect::<Vec<_>>();
        let (must_follow, must_lead) = (remote(first), remote(second));
        let early = |stage: u32| must_lead.iter().any(|&later| needs(later, stage));
        let late = |stage: u32| must_follow.iter().any(|&earlier| needs(stage, earlier));
        if stages.iter().any(|&stage| early(stage) && late(stage)) {
            return Vec::new();
        }
        let free: Vec<u32> = stages.iter().copied().filter(|&stage| !early(stage) && !late(stage)).collect();
        let split = |count: usize| {
            let (leading, following) =
                stages.iter().partition(|&&stage| early(stage) || free[..count].contains(&stage));
            [leading, following]
        };
        (if first == second { free.len() } else { 0 }..=free.len()).map(split).collect()
    }
}
