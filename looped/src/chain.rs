//! A whole design as a chain of passes and exchanges, each with its memories and its first cycle.

use std::collections::BTreeMap;
use std::rc::Rc;

use dmagic_arithmetic::{Kernel, KernelOptions, Regular};
use dmagic_schedule::{Packet, Router};
use dmagic_topologies::{Board, DeviceId, Family, Layout};

use crate::layout::{Banking, Placing, without};
use crate::mapping::Mapping;
use crate::pass::{self, Pass, Weights};
use crate::timetable::Timetable;
use crate::traffic::Traffic;

/// The cycles by which an exchange's launch leads its first round.
pub(crate) const LAUNCH_CYCLES: u32 = 2;

/// An exchange takes at most 2^this points of a memory in a cycle.
const MOST_LANE_BITS: u32 = 4;

/// One of a device's memories.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Store {
    /// The input points, where they must be scattered to the workers.
    Input,
    /// Where the first pass works. Unless the exchange overlaps the passes, everything else does too.
    Front,
    /// The first pass's results.
    Outbox,
    /// The second pass's operands.
    Inbox,
    /// Where the second pass works.
    Back,
    /// The output points, where they must be gathered from the workers.
    Output,
}

impl Store {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Store::Input => "inputs",
            Store::Front => "points",
            Store::Outbox => "outbox",
            Store::Inbox => "inbox",
            Store::Back => "results",
            Store::Output => "outputs",
        }
    }
}

/// The registers on the way from a bank through a kernel and back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pipeline {
    /// Between the banks and the switch.
    pub(crate) fetch: u32,
    pub(crate) kernel: u32,
    /// Between the switch and the banks.
    pub(crate) store: u32,
    /// Those of the product that makes a twiddle, which lie outside the loop.
    pub(crate) product: u32,
    /// From a pass's first cycle to its first read, which waits for the twiddles.
    pub(crate) lead: u32,
}

impl Pipeline {
    pub(crate) fn new(board: &Board, regular: &Regular, kernels: u32) -> Self {
        let natural =
            board.devices.iter().map(|device| Kernel::default_stages(regular.format(), device.part.family));
        let product = natural.max().unwrap_or(0);
        let natural = if regular.twiddles().is_some() { product } else { 2 };
        let registers = board
            .kernel_latency
            .map_or(natural + 1 + u32::from(kernels >= 4), |cycles| cycles.saturating_sub(2));
        let (fetch, store) = (u32::from(registers > natural), u32::from(registers > natural + 1));
        let options = KernelOptions { stages: product, ..KernelOptions::new(Family::Ecp5) };
        let lead = regular.twiddles().map_or(1, |twiddles| 1 + twiddles.latency(&options) - fetch);
        Self { fetch, kernel: registers - fetch - store, store, product, lead }
    }

    /// The cycles from reading an operand to reading the result.
    pub(crate) fn turnaround(self) -> u32 {
        2 + self.fetch + self.kernel + self.store
    }
}

/// A change of layout.
#[derive(Clone, Debug)]
pub(crate) struct Exchange {
    pub(crate) table: Rc<Timetable>,
    /// For the reads and then the writes, the address bit of each bit of a position. If there are two such
    /// orders, the second serves the second half of the rounds. If there is none, the position is the address.
    pub(crate) orders: [Vec<Vec<u32>>; 2],
}

#[derive(Clone, Debug)]
pub(crate) enum Work {
    /// A pass, and the memory that holds its points between its stages.
    Pass(Pass, Store),
    Exchange(Exchange),
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) work: Work,
    /// A word or two for Verilog and for reports.
    pub(crate) name: &'static str,
    /// What it reads, then what it writes.
    pub(crate) stores: [Store; 2],
    pub(crate) start: u32,
    /// The first cycle in which all of its results can be read.
    pub(crate) end: u32,
}

/// The choices that make one chain.
#[derive(Clone, Debug)]
pub(crate) struct Choices {
    pub(crate) mapping: Rc<Mapping>,
    /// The stages of each pass.
    pub(crate) split: [Vec<u32>; 2],
    /// On each worker: a power of two.
    pub(crate) kernels: u32,
    /// The fewest cycles of one stage of one chunk.
    pub(crate) least_steps: u32,
    /// Whether the exchange runs while the passes do, which takes four memories for one.
    pub(crate) overlap: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Chain<'a> {
    pub(crate) board: &'a Board,
    pub(crate) regular: &'a Regular,
    pub(crate) packets: Rc<[Packet]>,
    pub(crate) choices: Choices,
    pub(crate) pipeline: Pipeline,
    pub(crate) steps: Vec<Step>,
    /// Where the results lie on the workers.
    pub(crate) exit: Placing,
    /// The frames that the memories at the ports hold. With two, loading and unloading overlap the work.
    pub(crate) copies: u32,
    pub(crate) three_multipliers: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Route {
    Scatter,
    Between(Vec<u32>, Vec<u32>),
    Gather,
}

/// Makes the chains of one set of workers, and keeps the routes and timetables that they share.
pub(crate) struct Planner<'a> {
    board: &'a Board,
    regular: &'a Regular,
    packets: Rc<[Packet]>,
    router: Router,
    workers: Vec<DeviceId>,
    traffic: BTreeMap<Route, Rc<Traffic>>,
    tables: BTreeMap<(Route, [u32; 2], bool), Rc<Timetable>>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(
        board: &'a Board,
        regular: &'a Regular,
        packets: &[Packet],
        workers: &[DeviceId],
    ) -> Self {
        let (router, workers) = (Router::new(board, packets), workers.to_vec());
        Self {
            board,
            regular,
            packets: packets.into(),
            router,
            workers,
            traffic: BTreeMap::new(),
            tables: BTreeMap::new(),
        }
    }

    fn traffic(&mut self, route: &Route) -> Rc<Traffic> {
        let (board, workers, points) = (self.board, &self.workers, self.regular.points() as u32);
        let traffic = self.traffic.entry(route.clone()).or_insert_with(|| {
            let traffic = match route {
                Route::Scatter => Traffic::scatter(board, board.input, workers, points),
                Route::Between(from, to) => Traffic::between(workers, from, to, points),
                Route::Gather => Traffic::scatter(board, board.output, workers, points).reversed(),
            };
            Rc::new(traffic.routed(&self.router, board.devices.len()))
        });
        Rc::clone(traffic)
    }

    fn exchange(
        &mut self,
        route: Route,
        orders: [Vec<Vec<u32>>; 2],
        banking: Banking,
        in_place: bool,
    ) -> Exchange {
        let traffic = self.traffic(&route);
        let lanes = |orders: &Vec<Vec<u32>>| {
            orders.iter().map(|order| banking.free_of_conflict(order)).fold(MOST_LANE_BITS, u32::min)
        };
        let lane_bits = orders.each_ref().map(lanes);
        let table = (self.tables.entry((route, lane_bits, in_place))).or_insert_with(|| {
            Rc::new(Timetable::new(self.board, &self.packets, &traffic, lane_bits, in_place))
        });
        Exchange { table: Rc::clone(table), orders }
    }

    /// An exchange between worker bits. Given the passes on either side, its first half follows the chunks of
    /// the one, and its second half leads the chunks of the other, so that it can overlap both.
    fn between(
        &mut self,
        from: &Placing,
        to: &[u32],
        banking: Banking,
        beside: Option<[&Pass; 2]>,
    ) -> Exchange {
        let route = Route::Between(from.worker.clone(), to.to_vec());
        let mut low = from.leaving(to);
        let rank = |pass: &Pass, bit: u32| pass.chunk.iter().position(|&own| own == bit);
        let mut rest = without(0..from.address_bits(), &low);
        rest.sort_by_key(|&bit| beside.and_then(|[before, after]| rank(before, bit).max(rank(after, bit))));
        while 1 << low.len() < self.traffic(&route).strides[0] {
            let adds_a_lane =
                |&bit: &u32| banking.free_of_conflict(&[&low[..], &[bit]].concat()) as usize > low.len();
            low.push(rest.remove(rest.iter().take(banking.bits as usize).position(adds_a_lane).unwrap_or(0)));
        }
        let half =
            beside.and_then(|[before, _]| before.chunk.iter().rev().copied().find(|bit| rest.contains(bit)));
        let order = |pass: &Pass| {
            let mut rest = rest.clone();
            rest.sort_by_key(|&bit| (Some(bit) == half, rank(pass, bit), bit));
            [low.clone(), rest].concat()
        };
        let mut orders = match beside {
            Some([before, after]) if half.is_some() => vec![order(before), order(after)],
            Some([_, after]) => vec![order(after)],
            None => vec![[low.clone(), rest.clone()].concat()],
        };
        orders.dedup();
        self.exchange(route, [orders.clone(), orders], banking, beside.is_none())
    }

    pub(crate) fn chain(&mut self, choices: Choices) -> Chain<'a> {
        let (mapping, overlap) = (Rc::clone(&choices.mapping), choices.overlap);
        let (banking, pipeline) = (
            Banking { bits: choices.kernels.ilog2() + 1 },
            Pipeline::new(self.board, self.regular, choices.kernels),
        );
        let entry = Placing::sorted(self.regular.bits(), &mapping.entry);
        let first = entry.exchanged(&mapping.passes[0]);
        let second = first.exchanged(&mapping.passes[1]);
        let exit = second.exchanged(&mapping.exit);
        let [leading, following] =
            [(&first, &choices.split[0]), (&second, &choices.split[1])].map(|(placing, stages)| {
                (!stages.is_empty())
                    .then(|| Pass::new(placing, stages, banking, choices.least_steps, pipeline.turnaround()))
            });
        let [outbox, inbox, back] =
            if overlap { [Store::Outbox, Store::Inbox, Store::Back] } else { [Store::Front; 3] };
        let middle = (first != second).then(|| {
            let beside = leading.as_ref().zip(following.as_ref()).filter(|_| overlap);
            self.between(&first, &second.worker, banking, beside.map(<[&Pass; 2]>::from))
        });

        let mut chain = Chain {
            board: self.board,
            regular: self.regular,
            packets: Rc::clone(&self.packets),
            choices,
            pipeline,
            steps: Vec::new(),
            exit: exit.clone(),
            copies: 1,
            three_multipliers: false,
        };
        if mapping.indirect[0] {
            let scatter =
                self.exchange(Route::Scatter, [Vec::new(), vec![chain.port_order(0)]], banking, false);
            chain.push("scatter", Work::Exchange(scatter), [Store::Input, Store::Front]);
        }
        if entry != first {
            chain.push(
                "deal",
                Work::Exchange(self.between(&entry, &first.worker, banking, None)),
                [Store::Front; 2],
            );
        }
        leading.into_iter().for_each(|pass| {
            chain.push("first pass", Work::Pass(pass, Store::Front), [Store::Front, outbox])
        });
        middle
            .into_iter()
            .for_each(|exchange| chain.push("transpose", Work::Exchange(exchange), [outbox, inbox]));
        following
            .into_iter()
            .for_each(|pass| chain.push("second pass", Work::Pass(pass, back), [inbox, back]));
        if second != exit {
            chain.push(
                "collect",
                Work::Exchange(self.between(&second, &exit.worker, banking, None)),
                [back; 2],
            );
        }
        if mapping.indirect[1] {
            let gather =
                self.exchange(Route::Gather, [vec![chain.port_order(1)], Vec::new()], banking, false);
            chain.push("gather", Work::Exchange(gather), [back, Store::Output]);
        }
        chain
    }
}

impl Exchange {
    /// The most by which one of two times exceeds the other, when one of them is the start of an address's round.
    fn lead(&self, other: &Weights, rounds_come_first: bool) -> i64 {
        let (orders, low) = (&self.orders[0], self.table.strides[0].ilog2() as usize);
        let lead = |(half, order): (usize, &Vec<u32>)| {
            let mut rounds = vec![0; other.len()];
            pass::count(&mut rounds, &order[low..], self.table.period);
            let [mut first, mut second] =
                if rounds_come_first { [rounds, other.clone()] } else { [other.clone(), rounds] };
            let mut fixed = 0;
            if orders.len() == 2 {
                let top = order[order.len() - 1] as usize;
                fixed = half as i64 * (std::mem::take(&mut first[top]) - std::mem::take(&mut second[top]));
            }
            fixed + pass::lead(&first, &second)
        };
        orders.iter().enumerate().map(lead).max().unwrap_or(0)
    }
}

impl Chain<'_> {
    /// Appends a step, as early as its operands allow.
    fn push(&mut self, name: &'static str, work: Work, stores: [Store; 2]) {
        let (lead, turnaround) = (self.pipeline.lead, self.pipeline.turnaround());
        let start = match (&work, self.steps.last()) {
            (Work::Exchange(exchange), Some(Step { work: Work::Pass(pass, _), start, .. }))
                if stores[0] == Store::Outbox =>
            {
                let first_result = start + lead + pass.chunk_cycles() - pass.steps() + turnaround;
                first_result + exchange.lead(&pass.weights(pass.stages.len() - 1), false) as u32
            }
            (Work::Pass(pass, _), Some(Step { work: Work::Exchange(exchange), start, .. }))
                if stores[0] == Store::Inbox =>
            {
                let arrived =
                    start + exchange.table.round_cycles() + exchange.lead(&pass.weights(0), true) as u32;
                let kernels_free = self.passes().map(|(step, pass, _)| step.start + pass.cycles());
                kernels_free.fold(arrived.saturating_sub(lead), u32::max)
            }
            (Work::Exchange(_), _) => self.finish().max(LAUNCH_CYCLES),
            (Work::Pass(..), _) => self.finish().saturating_sub(lead),
        };
        let cycles = match &work {
            Work::Pass(pass, _) => lead + pass.cycles() - 1 + turnaround,
            Work::Exchange(exchange) => exchange.table.cycles(),
        };
        self.steps.push(Step { work, name, stores, start, end: start + cycles });
    }

    /// The first cycle in which every result is in its memory.
    pub(crate) fn finish(&self) -> u32 {
        self.steps.iter().map(|step| step.end).max().unwrap_or(0)
    }

    pub(crate) fn passes(&self) -> impl Iterator<Item = (&Step, &Pass, Store)> {
        self.steps.iter().filter_map(|step| match &step.work {
            Work::Pass(pass, home) => Some((step, pass, *home)),
            Work::Exchange(_) => None,
        })
    }

    pub(crate) fn exchanges(&self) -> impl Iterator<Item = (&Step, &Exchange)> {
        self.steps.iter().filter_map(|step| match &step.work {
            Work::Exchange(exchange) => Some((step, exchange)),
            Work::Pass(..) => None,
        })
    }

    pub(crate) fn banking(&self) -> Banking {
        Banking { bits: self.choices.kernels.ilog2() + 1 }
    }

    pub(crate) fn worker(&self, device: DeviceId) -> Option<u32> {
        self.choices.mapping.workers.iter().position(|&worker| worker == device).map(|number| number as u32)
    }

    /// The address bit of each bit of a position among a worker's inputs (side 0) or outputs (side 1).
    pub(crate) fn port_order(&self, side: usize) -> Vec<u32> {
        match side {
            0 => (0..self.exit.address_bits()).collect(),
            _ => (0..self.regular.bits())
                .filter_map(|bit| self.exit.address_bit(self.regular.result_bit(bit)))
                .collect(),
        }
    }

    /// The layout of the inputs (side 0) or outputs (side 1), where they are not on the workers already.
    pub(crate) fn outer_layout(&self, side: usize) -> Option<Layout> {
        let layout = [self.board.input, self.board.output][side];
        self.choices.mapping.indirect[side].then_some(if layout == Layout::Free {
            Layout::Cyclic
        } else {
            layout
        })
    }
}
