//! What a partitioner is given, and what it gives.

use dmagic_kpa::Graph;
use dmagic_topologies::{Board, DeviceId};

/// A graph to place on a board, with the choices that the board left open already made.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// The operations.
    pub graph: &'a Graph,
    /// The devices and channels.
    pub board: &'a Board,
    /// How many of the graph's units each device has. A device with none gets no operation.
    pub units: &'a [u32],
    /// Cycles from one operation's issue to the issue of one that needs its result.
    pub unit_latency: u32,
    /// The bits of one value on a channel.
    pub value_bits: u32,
}

/// A device for every operation and every point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Placement {
    /// Where each operation runs.
    pub ops: Vec<DeviceId>,
    /// Where each input point enters, as the board's layout demands.
    pub inputs: Vec<DeviceId>,
    /// Where each output point leaves, as the board's layout demands.
    pub outputs: Vec<DeviceId>,
}
