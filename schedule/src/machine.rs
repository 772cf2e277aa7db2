//! The hardware that a schedule is made for.

use dmagic_topologies::{Board, Channel, ChannelId, DeviceId};

/// A cluster's place in [`Machine::clusters`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClusterId(pub u16);

impl ClusterId {
    /// The id as an index into a table of clusters.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A few units that share memory banks. Keeping them few keeps the multiplexers small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cluster {
    /// Where it is.
    pub device: DeviceId,
    /// The operations that it may issue in a cycle. With none it only stores points.
    pub units: u32,
}

/// The depths of the pipelines, in cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// From an operation's issue to the first read of its result.
    pub unit: u32,
    /// From reading a value to driving it on a channel.
    pub send: u32,
    /// What the receiver adds to a channel's latency before the value can be read.
    pub receive: u32,
    /// From reading a value in one cluster to reading it in another of the same device.
    pub local: u32,
}

impl Timing {
    /// The four depths, in the order of the fields.
    pub fn new(unit: u32, send: u32, receive: u32, local: u32) -> Self {
        Self { unit, send, receive, local }
    }
}

/// How values ride on one channel: up to `values` of them side by side, cut into `words` words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packet {
    /// The values that it can hold.
    pub values: u32,
    /// The words that it takes, however full.
    pub words: u32,
    /// The width of a word.
    pub bits: u32,
}

/// A packet's values leave their memories together, so each costs a port.
const MOST_VALUES: u32 = 16;

impl Packet {
    /// The smallest packet that fills `fill` of the channel's wires, or else the fullest.
    pub fn new(channel: &Channel, value_bits: u32, fill: f64) -> Self {
        let Some(bits) = channel.bits else {
            return Self { values: 1, words: 1, bits: value_bits };
        };
        let whole = (bits / value_bits).clamp(1, MOST_VALUES);
        let of = |values: u32| Self { values, words: (values * value_bits).div_ceil(bits), bits };
        let filled = |packet: &Self| f64::from(packet.values * value_bits) / f64::from(packet.words * bits);
        let mut best = of(whole);
        for packet in (whole + 1..=(whole + 6).min(MOST_VALUES)).map(of) {
            if filled(&best) < fill && filled(&packet) > filled(&best) {
                best = packet;
            }
        }
        best
    }

    /// The cycles for which it holds a channel.
    pub fn cycles(self, channel: &Channel) -> u32 {
        self.words * channel.interval
    }
}

/// A board's devices as clusters, with everything that decides what may happen in a cycle.
#[derive(Clone, Debug, PartialEq)]
pub struct Machine {
    /// At least one for each device, in device order.
    pub clusters: Vec<Cluster>,
    /// The values that may leave a cluster in one cycle, and equally enter it.
    pub ports: u32,
    /// The pipelines.
    pub timing: Timing,
    /// One for each channel.
    pub packets: Vec<Packet>,
}

impl Machine {
    /// The clusters of one device.
    pub fn clusters_of(&self, device: DeviceId) -> impl ExactSizeIterator<Item = ClusterId> + Clone + use<> {
        let edge = |device: u16| self.clusters.partition_point(|cluster| cluster.device.0 < device) as u16;
        (edge(device.0)..edge(device.0 + 1)).map(ClusterId)
    }

    /// The device of a cluster.
    pub fn device(&self, cluster: ClusterId) -> DeviceId {
        self.clusters[cluster.index()].device
    }

    /// The cycles from reading a value to reading it at the other end of a channel, or in another cluster.
    pub fn delay(&self, board: &Board, channel: Option<ChannelId>) -> u32 {
        channel.map_or(self.timing.local, |id| {
            let channel = &board.channels[id.index()];
            let last_word = (self.packets[id.index()].words - 1) * channel.interval;
            self.timing.send + last_word + channel.latency + self.timing.receive
        })
    }
}

/// A placement that goes down to the clusters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mapping {
    /// Where each operation runs.
    pub ops: Vec<ClusterId>,
    /// Where each input point enters.
    pub inputs: Vec<DeviceId>,
    /// Where each output point leaves.
    pub outputs: Vec<DeviceId>,
}
