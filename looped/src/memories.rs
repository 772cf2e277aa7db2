//! The memories of a chain's devices, and the frame's ports on them.

use dmagic_estimate::{Item, Storage};
use dmagic_topologies::{DeviceId, Family, Layout};
use dmagic_verilog::bits_for;

use crate::chain::{Chain, Store};
use crate::layout::Banking;

/// The cycles that the handshakes add to loading, to a run and to unloading.
const HANDSHAKE: u32 = 3;

/// The most cycles that the first beat may take to fill and still be offered in time after `done`.
const FIRST_BEAT: u32 = 10;

/// One memory of one device.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Memory {
    pub(crate) store: Store,
    pub(crate) banking: Banking,
    /// The words of each bank.
    pub(crate) rows: u32,
    pub(crate) copies: u32,
}

impl Memory {
    pub(crate) fn row_bits(self) -> u32 {
        bits_for(self.rows as usize).max(1)
    }

    pub(crate) fn address_bits(self) -> u32 {
        self.banking.bits + self.row_bits()
    }

    pub(crate) fn bank(self, width: u32, family: Family) -> Item {
        Item::Ram { width, depth: self.rows.max(2), storage: storage(self.rows, family), registered: true }
    }
}

/// What a RAM or a table of so many rows is built of.
pub(crate) fn storage(rows: u32, family: Family) -> Storage {
    let shallow = if matches!(family, Family::Virtex2Pro | Family::Ecp5) { 16 } else { 64 };
    if rows <= shallow { Storage::Distributed } else { Storage::Block }
}

/// Where one device's frames enter or leave.
#[derive(Clone, Debug)]
pub(crate) struct FramePort {
    pub(crate) memory: Memory,
    pub(crate) points: u32,
    /// The address bit of each bit of a point's position.
    pub(crate) order: Vec<u32>,
    /// It moves 2^`lane_bits` points a cycle.
    pub(crate) lane_bits: u32,
}

impl FramePort {
    pub(crate) fn cycles(&self) -> u32 {
        self.points.div_ceil(1 << self.lane_bits)
    }
}

impl Chain<'_> {
    /// The memory at the input (side 0) or at the output (side 1).
    pub(crate) fn port_store(&self, side: usize) -> Store {
        self.steps[side * (self.steps.len() - 1)].stores[side]
    }

    /// How many points enter (side 0) or leave (side 1) at a device.
    fn share(&self, side: usize, device: DeviceId) -> u32 {
        let (points, devices, own) = (self.regular.points(), self.board.devices.len(), device.index());
        let share = match self.outer_layout(side) {
            None => usize::from(self.worker(device).is_some()) << self.exit.address_bits(),
            Some(Layout::On(only)) => usize::from(only == device) * points,
            Some(Layout::Block) => ((own + 1) * points).div_ceil(devices) - (own * points).div_ceil(devices),
            Some(_) => (points - own).div_ceil(devices),
        };
        share as u32
    }

    pub(crate) fn memory(&self, store: Store, device: DeviceId) -> Option<Memory> {
        let copies = if (0..2).any(|side| self.port_store(side) == store) { self.copies } else { 1 };
        let Some(side) = [Store::Input, Store::Output].iter().position(|&outer| outer == store) else {
            let (banking, used) =
                (self.banking(), self.steps.iter().any(|step| step.stores.contains(&store)));
            let rows = 1 << (self.exit.address_bits() - banking.bits);
            return (used && self.worker(device).is_some()).then_some(Memory {
                store,
                banking,
                rows,
                copies,
            });
        };
        let (_, exchange) = self.exchanges().find(|(step, _)| step.stores[side] == store)?;
        let points = self.share(side, device);
        let banking = Banking { bits: exchange.table.lane_bits[side].max(self.board.lanes.trailing_zeros()) };
        (points > 0).then(|| Memory { store, banking, rows: points.div_ceil(banking.banks()), copies })
    }

    pub(crate) fn memories(&self, device: DeviceId) -> impl Iterator<Item = Memory> {
        let stores = [Store::Input, Store::Front, Store::Outbox, Store::Inbox, Store::Back, Store::Output];
        stores.into_iter().filter_map(move |store| self.memory(store, device))
    }

    pub(crate) fn frame_port(&self, side: usize, device: DeviceId) -> Option<FramePort> {
        let memory = self.memory(self.port_store(side), device)?;
        let order = match self.outer_layout(side) {
            Some(_) => (0..memory.address_bits()).collect(),
            None => self.port_order(side),
        };
        let lane_bits = memory.banking.free_of_conflict(&order).min(self.board.lanes.trailing_zeros());
        Some(FramePort { memory, points: self.share(side, device), order, lane_bits })
    }

    fn frame_ports(&self, side: usize) -> impl Iterator<Item = FramePort> {
        self.board.device_ids().filter_map(move |device| self.frame_port(side, device))
    }

    /// The cycle of `done`.
    pub(crate) fn latency(&self) -> u32 {
        let first_beat =
            self.frame_ports(1).map(|port| self.board.lanes >> port.lane_bits).max().unwrap_or(0);
        self.finish() + first_beat.saturating_sub(FIRST_BEAT)
    }

    /// The most cycles from one frame to the next, when nothing stalls.
    pub(crate) fn frame_interval(&self) -> u32 {
        let [load, unload] = [0, 1]
            .map(|side| self.frame_ports(side).map(|port| port.cycles()).max().unwrap_or(0) + HANDSHAKE);
        let ports = if self.port_store(0) == self.port_store(1) { load + unload } else { load.max(unload) };
        let run = self.latency() + HANDSHAKE;
        if self.copies == 2 { run.max(ports) } else { run + ports }
    }
}
