//! Tries workers, layouts, kernels and memories, and keeps the fastest chain that fits.

use std::collections::HashMap;
use std::rc::Rc;

use dmagic_arithmetic::Regular;
use dmagic_estimate::price;
use dmagic_schedule::{Packet, Router};
use dmagic_topologies::{Board, DeviceId, Family, Resources};

use crate::chain::{Chain, Choices, Pipeline, Planner};
use crate::mapping::{self, Mapping};
use crate::rtl::{self, Hardware};
use crate::{Refusal, shortage};

/// The most kernels that the tool gives a device by itself.
const MOST_KERNELS: u32 = 64;

/// The most that it builds where the board allows more.
const MOST_PINNED_KERNELS: u32 = 256;

/// The shares of a channel's wires that packets are made to fill. Fuller packets take more logic.
const FILLS: [f64; 2] = [0.5, 0.75];

/// A smaller design is taken if its latency is within this factor of the best.
const NEARLY: f64 = 1.01;

struct Search<'a> {
    board: &'a Board,
    regular: &'a Regular,
    name: &'a str,
    /// What one kernel takes in each family, with four multipliers or three.
    kernel_costs: HashMap<(Family, bool), Resources>,
}

impl<'a> Search<'a> {
    /// The most kernels that every worker may have, if the board says so for all of them.
    fn pinned(&self, workers: &[DeviceId]) -> Option<u32> {
        let limits: Option<Vec<u32>> =
            workers.iter().map(|id| self.board.devices[id.index()].kernels).collect();
        limits?.into_iter().min()
    }

    /// The counts of kernels to try, ascending. Each of a kernel's two banks needs two rows.
    fn kernel_counts(&self, workers: &[DeviceId]) -> Vec<u32> {
        let limits = workers.iter().filter_map(|id| self.board.devices[id.index()].kernels);
        let most = if self.pinned(workers).is_some() { MOST_PINNED_KERNELS } else { MOST_KERNELS };
        let most = limits.fold(most, u32::min).min((self.regular.points() / workers.len() / 4) as u32);
        let counts = (0..).map(|bits| 1 << bits).take_while(|&count| count <= most);
        if self.pinned(workers).is_some() { counts.last().into_iter().collect() } else { counts.collect() }
    }

    /// The fastest chain for each choice that bears on area, each with every way to save memory and multipliers.
    fn chains(&self, workers: &[DeviceId], packets: &[Packet]) -> Vec<Chain<'a>> {
        let mut planner = Planner::new(self.board, self.regular, packets, workers);
        let mappings: Vec<Rc<Mapping>> =
            Mapping::all(self.board, self.regular, workers).into_iter().map(Rc::new).collect();
        let mut chains = Vec::new();
        for (kernels, overlap) in
            self.kernel_counts(workers).into_iter().flat_map(|kernels| [(kernels, false), (kernels, true)])
        {
            let turnaround = Pipeline::new(self.board, self.regular, kernels).turnaround();
            let mut choices = Vec::new();
            for mapping in &mappings {
                let splits = mapping.splits(self.regular).into_iter();
                for split in splits.filter(|split| !overlap || split.iter().all(|stages| !stages.is_empty()))
                {
                    let least_steps = if overlap { vec![2 * turnaround, turnaround] } else { vec![u32::MAX] };
                    let choice = |least_steps| Choices {
                        mapping: Rc::clone(mapping),
                        split: split.clone(),
                        kernels,
                        least_steps,
                        overlap,
                    };
                    choices.extend(least_steps.into_iter().map(choice));
                }
            }
            let Some(fastest) =
                choices.into_iter().map(|choices| planner.chain(choices)).min_by_key(Chain::finish)
            else {
                continue;
            };
            for (copies, three_multipliers) in [(2, false), (2, true), (1, false), (1, true)] {
                if !three_multipliers || self.regular.twiddles().is_some() {
                    chains.push(Chain { copies, three_multipliers, ..fastest.clone() });
                }
            }
        }
        chains
    }

    /// Whether the kernels and the memories alone fit, which takes no Verilog to tell.
    fn may_fit(&mut self, chain: &Chain<'_>) -> bool {
        self.board.device_ids().all(|id| {
            let part = &self.board.devices[id.index()].part;
            let costs = self.kernel_costs.entry((part.family, chain.three_multipliers));
            let kernel = *costs.or_insert_with(|| rtl::kernel_cost(chain, part.family));
            let width = self.regular.format().point_bits();
            let banks = chain.memories(id).map(|memory| {
                (price(memory.bank(width, part.family), part.family), memory.copies * memory.banking.banks())
            });
            let pieces: Vec<(Resources, u32)> =
                banks.chain(chain.worker(id).map(|_| (kernel, chain.choices.kernels))).collect();
            let needed = |k: usize| {
                pieces.iter().map(|(each, count)| each.named()[k].1 * u64::from(*count)).sum::<u64>()
            };
            part.capacity.named().iter().enumerate().all(|(k, (_, held))| needed(k) <= *held)
        })
    }

    /// The first of some chains that fits.
    fn first_fitting<'c>(
        &mut self,
        chains: impl Iterator<Item = &'c Chain<'a>>,
    ) -> Option<(Chain<'a>, Vec<Hardware>)>
    where
        'a: 'c,
    {
        let name = self.name;
        chains.filter(|chain| self.may_fit(chain)).find_map(|chain| {
            let devices = rtl::devices(chain, name);
            devices.iter().all(|device| device.area.fits).then(|| (chain.clone(), devices))
        })
    }

    /// The smallest chain that fits and is nearly as fast as any that does.
    fn choose(&mut self, chains: &mut [Chain<'a>], to_beat: u32) -> Option<(Chain<'a>, Vec<Hardware>)> {
        chains.sort_by_key(Chain::finish);
        let fastest = self.first_fitting(chains.iter().filter(|chain| chain.finish() < to_beat))?;
        let size = |chain: &Chain<'_>| (chain.choices.kernels, chain.choices.overlap);
        let limit = (f64::from(fastest.0.finish()) * NEARLY) as u32;
        chains.sort_by_key(size);
        let smaller = chains.iter().filter(|chain| size(chain) < size(&fastest.0) && chain.finish() <= limit);
        self.first_fitting(smaller).or(Some(fastest))
    }
}

pub(crate) fn best<'a>(
    board: &'a Board,
    regular: &'a Regular,
    name: &'a str,
) -> Result<(Chain<'a>, Vec<Hardware>), Refusal> {
    let packets = |fill| {
        board
            .channels
            .iter()
            .map(|channel| Packet::new(channel, regular.format().point_bits(), fill))
            .collect()
    };
    let mut packings: Vec<Vec<Packet>> = FILLS.map(packets).to_vec();
    packings.dedup();
    let router = Router::new(board, &packings[0]);
    let mut search = Search { board, regular, name, kernel_costs: HashMap::new() };
    let operations = regular.points() * regular.stages().len() / 2;

    let (mut best, mut leanest): (Option<(Chain<'a>, Vec<Hardware>)>, Option<Chain<'a>>) = (None, None);
    for workers in
        (0..=board.devices.len().ilog2()).rev().flat_map(|bits| mapping::crews(board, &router, 1 << bits))
    {
        let to_beat = best.as_ref().map_or(u32::MAX, |(chain, _)| chain.finish());
        let kernels =
            search.kernel_counts(&workers).last().map_or(1, |&count| count as usize * workers.len());
        if operations / kernels >= to_beat as usize {
            continue;
        }
        let mut chains: Vec<Chain<'a>> =
            packings.iter().flat_map(|packets| search.chains(&workers, packets)).collect();
        let area = |chain: &&Chain<'_>| {
            (chain.choices.kernels, chain.choices.overlap, chain.copies, chain.three_multipliers)
        };
        leanest = leanest.or_else(|| chains.iter().min_by_key(area).cloned());
        best = search.choose(&mut chains, to_beat).or(best);
    }
    if let Some(best) = best {
        return Ok(best);
    }
    let chain = leanest
        .ok_or_else(|| Refusal::NotApplicable("the transform is too small for looped control".to_owned()))?;
    let devices = rtl::devices(&chain, name);
    if chain.choices.kernels > 1 {
        // Only pinned kernels come here. They are to blame if one kernel on each device would fit.
        let mut unpinned = board.clone();
        unpinned.devices.iter_mut().for_each(|device| device.kernels = Some(1));
        self::best(&unpinned, regular, name)?;
        return Ok((chain, devices));
    }
    Err(shortage::explain(&chain, &devices))
}
