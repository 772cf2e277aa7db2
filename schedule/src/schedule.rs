//! A finished schedule.

use dmagic_kpa::ValueId;
use dmagic_topologies::ChannelId;

use crate::ClusterId;

/// A value copied from one cluster's memory to another's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// What.
    pub value: ValueId,
    /// The cluster that reads it.
    pub from: ClusterId,
    /// The cluster that stores it.
    pub to: ClusterId,
    /// The channel, unless both clusters are on one device.
    pub channel: Option<ChannelId>,
    /// The cycle of the read. Moves of one cycle between the same ends of a channel share a packet.
    pub cycle: u32,
}

/// When and where everything happens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// The cluster and the cycle of each operation's issue.
    pub issues: Vec<(ClusterId, u32)>,
    /// Every move, by cycle.
    pub moves: Vec<Move>,
    /// The cluster that each input point is loaded into.
    pub inputs: Vec<ClusterId>,
    /// The cluster that each output point is unloaded from.
    pub outputs: Vec<ClusterId>,
    /// The first cycle in which every output point can be read; at least 1.
    pub latency: u32,
}
