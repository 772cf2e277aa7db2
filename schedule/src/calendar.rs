//! Which cycles of the machine's units, ports and wires are taken.

use std::collections::BTreeMap;

use dmagic_topologies::Board;

use crate::Machine;
use crate::route::Router;
use crate::tasks::{Task, Work};

/// One resource that serves `capacity` tasks a cycle.
#[derive(Clone)]
struct Resource {
    capacity: u16,
    used: Vec<u16>,
    /// For a full cycle, a later cycle before which all are full.
    skip: Vec<u32>,
}

impl Resource {
    fn new(capacity: u32) -> Self {
        Self { capacity: capacity.clamp(1, u16::MAX.into()) as u16, used: Vec::new(), skip: Vec::new() }
    }

    fn is_full(&self, cycle: u32) -> bool {
        self.used.get(cycle as usize) == Some(&self.capacity)
    }

    fn first_free(&mut self, mut cycle: u32) -> u32 {
        while self.is_full(cycle) {
            let next = self.skip[cycle as usize];
            if self.is_full(next) {
                self.skip[cycle as usize] = self.skip[next as usize];
            }
            cycle = next;
        }
        cycle
    }

    /// The first cycle from `start` on that begins `length` free ones.
    fn first_spell(&mut self, mut start: u32, length: u32) -> u32 {
        loop {
            start = self.first_free(start);
            match (start + 1..start + length).rfind(|&cycle| self.is_full(cycle)) {
                Some(blocked) => start = blocked,
                None => return start,
            }
        }
    }

    fn take(&mut self, cycle: u32) {
        let at = cycle as usize;
        if at >= self.used.len() {
            self.used.resize(2 * at + 64, 0);
            self.skip.resize(2 * at + 64, 0);
        }
        self.used[at] += 1;
        self.skip[at] = cycle + 1;
    }
}

/// Books tasks at their first free cycle. Time may run backwards, from the end of the schedule: then a
/// task's cycle is that of its end, and a move meets its two ports in the other order.
pub(crate) struct Calendar<'a> {
    board: &'a Board,
    machine: &'a Machine,
    router: &'a Router,
    backward: bool,
    units: Vec<Resource>,
    /// The ports that a move takes in its first cycle, and those of its last.
    departures: Vec<Resource>,
    arrivals: Vec<Resource>,
    wires: Vec<Resource>,
    /// For each lane, the packets that have room, by cycle.
    open_packets: Vec<BTreeMap<u32, u32>>,
}

impl<'a> Calendar<'a> {
    pub(crate) fn new(board: &'a Board, machine: &'a Machine, router: &'a Router, backward: bool) -> Self {
        let ports = vec![Resource::new(machine.ports); machine.clusters.len()];
        Self {
            board,
            machine,
            router,
            backward,
            units: machine.clusters.iter().map(|cluster| Resource::new(cluster.units)).collect(),
            departures: ports.clone(),
            arrivals: ports,
            wires: vec![Resource::new(1); router.wires],
            open_packets: vec![BTreeMap::new(); router.lanes.len()],
        }
    }

    /// Takes what a task needs in the first cycle from `earliest` on that has it all, and returns that cycle.
    pub(crate) fn book(&mut self, task: &Task, earliest: u32) -> u32 {
        let (from, to, lane) = match task.work {
            Work::Op(cluster) => {
                let cycle = self.units[cluster.index()].first_free(earliest);
                self.units[cluster.index()].take(cycle);
                return cycle;
            }
            Work::Move { from, to, lane, .. } if self.backward => (to.index(), from.index(), lane),
            Work::Move { from, to, lane, .. } => (from.index(), to.index(), lane),
        };
        let last = task.delay - 1;
        let mut cycle = earliest;
        loop {
            let tried = cycle;
            if let Some(lane) = lane {
                cycle = self.first_packet(lane.0 as usize, cycle);
            }
            cycle = self.departures[from].first_free(cycle);
            cycle = self.arrivals[to].first_free(cycle + last) - last;
            if cycle == tried {
                break;
            }
        }
        self.departures[from].take(cycle);
        self.arrivals[to].take(cycle + last);
        if let Some(lane) = lane {
            self.join_packet(lane.0 as usize, cycle);
        }
        cycle
    }

    /// The values and the cycles of a lane's packet.
    fn packet(&self, lane: usize) -> (u32, u32) {
        let channel = self.router.lanes[lane].hop.channel.index();
        let packet = self.machine.packets[channel];
        (packet.values, packet.cycles(&self.board.channels[channel]))
    }

    /// `cycle` if a value can leave then; otherwise a later cycle, before which it cannot.
    fn first_packet(&mut self, lane: usize, cycle: u32) -> u32 {
        let (values, length) = self.packet(lane);
        let wires = self.router.lanes[lane].wires.iter();
        let new = wires.fold(cycle, |cycle, wire| self.wires[wire.0 as usize].first_spell(cycle, length));
        if values == 1 {
            return new;
        }
        self.open_packets[lane].range(cycle..).next().map_or(new, |(&open, _)| open.min(new))
    }

    fn join_packet(&mut self, lane: usize, cycle: u32) {
        let (values, length) = self.packet(lane);
        let room = self.open_packets[lane].remove(&cycle).unwrap_or_else(|| {
            for wire in &self.router.lanes[lane].wires {
                (cycle..cycle + length).for_each(|cycle| self.wires[wire.0 as usize].take(cycle));
            }
            values
        });
        if room > 1 {
            self.open_packets[lane].insert(cycle, room - 1);
        }
    }
}
