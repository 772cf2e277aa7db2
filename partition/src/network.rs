//! A board's channels as the things that words compete for, and the shortest ways over them.

use dmagic_topologies::{Board, ChannelId, ChannelKind};

/// What carries one word at a time: a half-duplex link, a bus, one way of a link, or one port of a crossbar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lane {
    pub channel: ChannelId,
    pub interval: u32,
    pub latency: u32,
    pub values_a_word: f64,
}

impl Lane {
    /// The cycles that one value holds it.
    pub(crate) fn weight(&self) -> f64 {
        f64::from(self.interval) / self.values_a_word
    }

    /// The most values that it can deliver by the given cycle.
    pub(crate) fn capacity(&self, cycles: u32) -> f64 {
        cycles
            .checked_sub(self.latency)
            .map_or(0.0, |last| f64::from(last / self.interval + 1) * self.values_a_word)
    }
}

/// A step from one device to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hop {
    pub from: usize,
    pub to: usize,
    /// The lane that the sender drives.
    pub lane: usize,
    /// The receiver's port, on a crossbar.
    pub port: Option<usize>,
}

impl Hop {
    pub(crate) fn lanes(&self) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(self.lane).chain(self.port)
    }

    /// Its length, given each lane's.
    pub(crate) fn length(&self, lengths: &[f64]) -> f64 {
        self.lanes().map(|lane| lengths[lane]).sum()
    }
}

/// The shortest ways from one device.
pub(crate) struct Tree {
    pub distance: Vec<f64>,
    /// The last hop to each other device.
    last: Vec<Option<Hop>>,
}

impl Tree {
    /// The hops of the way to a device, last first.
    pub(crate) fn way(&self, to: usize) -> impl Iterator<Item = Hop> {
        std::iter::successors(self.last[to], |hop| self.last[hop.from])
    }
}

pub(crate) struct Network {
    pub lanes: Vec<Lane>,
    /// The hops that leave each device.
    pub hops: Vec<Vec<Hop>>,
}

impl Network {
    pub(crate) fn new(board: &Board, value_bits: u32) -> Self {
        let mut network = Self { lanes: Vec::new(), hops: vec![Vec::new(); board.devices.len()] };
        for (id, channel) in (0..).map(ChannelId).zip(&board.channels) {
            let (first, ends) = (network.lanes.len(), channel.devices.len());
            let lanes = match channel.kind {
                ChannelKind::HalfDuplex | ChannelKind::Bus => 1,
                ChannelKind::Crossbar => 2 * ends,
                _ => ends,
            };
            let values_a_word =
                channel.bits.map_or(1.0, |bits| f64::from(bits) / f64::from(value_bits.max(1)));
            let lane =
                Lane { channel: id, interval: channel.interval, latency: channel.latency, values_a_word };
            network.lanes.resize(first + lanes, lane);
            for (sender, from) in channel.devices.iter().enumerate() {
                for (receiver, to) in channel.devices.iter().enumerate().filter(|&(_, to)| to != from) {
                    network.hops[from.index()].push(Hop {
                        from: from.index(),
                        to: to.index(),
                        lane: first + sender % lanes,
                        port: (channel.kind == ChannelKind::Crossbar).then_some(first + ends + receiver),
                    });
                }
            }
        }
        network
    }

    pub(crate) fn devices(&self) -> usize {
        self.hops.len()
    }

    /// Dijkstra's algorithm without a heap, since buses and crossbars make boards dense.
    pub(crate) fn tree(&self, from: usize, length: impl Fn(&Hop) -> f64) -> Tree {
        let mut tree =
            Tree { distance: vec![f64::INFINITY; self.devices()], last: vec![None; self.devices()] };
        tree.distance[from] = 0.0;
        let mut open = vec![from];
        while let Some(nearest) =
            (0..open.len()).min_by(|&a, &b| tree.distance[open[a]].total_cmp(&tree.distance[open[b]]))
        {
            let device = open.swap_remove(nearest);
            for hop in &self.hops[device] {
                let distance = tree.distance[device] + length(hop);
                if distance < tree.distance[hop.to] {
                    if tree.distance[hop.to].is_infinite() {
                        open.push(hop.to);
                    }
                    (tree.distance[hop.to], tree.last[hop.to]) = (distance, Some(*hop));
                }
            }
        }
        tree
    }

    /// The distance from each device to each.
    pub(crate) fn distances(&self, length: impl Fn(&Hop) -> f64) -> Vec<Vec<f64>> {
        (0..self.devices()).map(|from| self.tree(from, &length).distance).collect()
    }
}
