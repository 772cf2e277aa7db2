//! The ends of the channels: values into packets, packets into words, and back.
//!
//! On a board of streams the device still follows its program, but stands still while a word that it needs has
//! not come or a word that it sends has no room. Each receiving queue holds all that the program ever has in
//! flight, so the device that is furthest behind can always go on.

use std::collections::BTreeSet;

use dmagic_estimate::{Item, Purpose, Storage};
use dmagic_schedule::{Packet, Port};
use dmagic_topologies::{Channel, ChannelId, ChannelKind};
use dmagic_verilog::{Fifo, bits_for, concat, constant, receiver_bits, slice};

use crate::Blueprint;
use crate::control::Switch;
use crate::device::Printer;

/// What a channel's inner signals start with. A user's name could clash with the device's own.
fn prefix(id: ChannelId) -> String {
    format!("ch{}", id.0)
}

/// The cycle and the number of each word of packets that begin in the given cycles.
fn words<'a>(
    starts: &'a BTreeSet<u32>,
    channel: &'a Channel,
    packet: Packet,
) -> impl Iterator<Item = (u32, u32)> + 'a {
    starts
        .iter()
        .flat_map(move |start| (0..packet.words).map(move |word| (start + word * channel.interval, word)))
}

impl Printer<'_> {
    /// A move's place in its packet.
    pub(crate) fn slot(&self, at: usize) -> u32 {
        let (machine, moves) = (self.blueprint.machine, &self.blueprint.schedule.moves);
        let packet = |at: usize| (moves[at].cycle, moves[at].channel, machine.device(moves[at].from));
        (0..at).rev().take_while(|&other| packet(other) == packet(at)).count() as u32
    }

    /// The value in one place of the packet that has just arrived on a channel.
    pub(crate) fn arrival(&self, channel: ChannelId, slot: u32) -> String {
        let width = self.format.point_bits();
        slice(&format!("{}_arrived", prefix(channel)), slot * width, width)
    }

    pub(crate) fn channel_ports(&mut self) {
        for (id, channel) in self.blueprint.board.channels_of(self.binding.device) {
            self.module.channel_ports(channel, self.blueprint.machine.packets[id.index()].bits);
        }
    }

    pub(crate) fn channels(&mut self) {
        let mut stalls = Vec::new();
        for (id, channel) in self.blueprint.board.channels_of(self.binding.device) {
            let Packet { values, words, .. } = self.blueprint.machine.packets[id.index()];
            let about =
                format!("Channel {} is {}: {values} point(s) to {words} word(s).", channel.name, prefix(id));
            self.module.section(Purpose::Channels, &about);
            stalls.extend(self.transmitter(id, channel));
            stalls.extend(self.receiver(id, channel));
        }
        if self.pipeline.elastic {
            self.module.section(
                Purpose::Channels,
                "The run waits for a word that is late, and for room for one to send.",
            );
            self.module.charge(Item::Logic { width: stalls.len() as u32, inputs: 4 });
            stalls.push("1'b0".to_owned());
            // Of an enable that is a bare negation, Yosys makes a LUT for every flip-flop.
            self.module.assign("advance", format!("rst || !({})", stalls.join("\n  || ")));
        }
    }

    /// Declares `<prefix>_word`, the word to send, from the packets' values. `starts` are their first cycles.
    fn outgoing_word(
        &mut self,
        id: ChannelId,
        channel: &Channel,
        mut slots: Vec<Switch>,
        starts: &BTreeSet<u32>,
    ) {
        let (name, packet, width) =
            (prefix(id), self.blueprint.machine.packets[id.index()], self.format.point_bits());
        // A queue takes a word in one cycle, but wires must be driven for the whole interval.
        let held = packet.cycles(channel) - if self.pipeline.elastic { channel.interval } else { 1 };
        let mut parts = Vec::new();
        for (slot, switch) in slots.iter_mut().enumerate() {
            let (value, kept) = (format!("{name}_value{slot}"), format!("{name}_kept{slot}"));
            if held > 0 {
                self.module.declare(&kept, width);
                starts
                    .iter()
                    .flat_map(|start| start + 1..=start + held)
                    .for_each(|cycle| switch.pick(cycle, &kept));
            }
            self.switch(&value, switch, None, 0);
            if held > 0 {
                self.module.delay(&format!("{kept}_reg"), width, &value, 1, self.advance);
                self.module.assign(&kept, format!("{kept}_reg"));
            }
            parts.push(value);
        }
        let spare = packet.words * packet.bits - slots.len() as u32 * width;
        parts.extend((spare > 0).then(|| constant(spare, 0)));
        let (whole, part) = (format!("{name}_packet"), format!("{name}_part"));
        self.module.wire(&whole, packet.words * packet.bits, concat(parts));
        if packet.words > 1 {
            let spell = |(start, word): (u32, u32)| {
                (start..start + channel.interval).map(move |cycle| (cycle, word.into()))
            };
            self.control(
                &part,
                bits_for(packet.words as usize),
                words(starts, channel, packet).flat_map(spell),
            );
        }
        let pieces: Vec<String> =
            (0..packet.words).map(|word| slice(&whole, word * packet.bits, packet.bits)).collect();
        self.module.mux(&format!("{name}_word"), packet.bits, &part, &pieces);
    }

    /// Prints the sending end, and gives the condition on which it stalls the run.
    fn transmitter(&mut self, id: ChannelId, channel: &Channel) -> Option<String> {
        let Blueprint { machine, schedule, .. } = self.blueprint;
        let (port, name, packet) = (&channel.identifier, prefix(id), machine.packets[id.index()]);
        let (mut slots, mut starts, mut receivers) = (Vec::new(), BTreeSet::new(), Vec::new());
        for &(at, gate) in
            self.binding.exports.iter().filter(|&&(at, _)| schedule.moves[at].channel == Some(id))
        {
            let (step, slot) = (schedule.moves[at], self.slot(at) as usize);
            let start = step.cycle + self.pipeline.export();
            slots.resize_with(slots.len().max(slot + 1), Switch::default);
            slots[slot].pick(start, &self.reader(step.from, Port::Gate(gate)));
            starts.insert(start);
            let receiver =
                channel.devices.iter().take_while(|&&device| device != machine.device(step.to)).count();
            receivers.extend((start..start + packet.cycles(channel)).map(|cycle| (cycle, receiver as u128)));
        }
        if starts.is_empty() {
            self.silence(channel, packet);
            return None;
        }
        self.outgoing_word(id, channel, slots, &starts);
        let (word, send) = (format!("{name}_word"), format!("{name}_send"));
        if self.pipeline.elastic {
            let sending = self.strobe(&send, words(&starts, channel, packet).map(|(cycle, _)| cycle));
            let queue = format!("{name}_outbox");
            let (depth, storage) = (Fifo::LATENCY + 1, Storage::Distributed);
            self.module.fifo(Fifo { name: &queue, width: packet.bits, depth, storage, data: &word });
            self.module.assign(&format!("{queue}_push"), format!("{sending} && advance"));
            self.module.assign(&format!("{queue}_pop"), format!("{port}_tx_tready"));
            self.module.assign(&format!("{port}_tx_tdata"), format!("{queue}_q"));
            self.module.assign(&format!("{port}_tx_tvalid"), format!("{queue}_valid"));
            return Some(format!("({sending} && {queue}_full)"));
        }
        let sending = self.strobe(&send, receivers.iter().map(|&(cycle, _)| cycle));
        let sending = if self.pipeline.padding > 0 { format!("{sending} && !rst") } else { sending };
        let mut pins = vec![("tx", packet.bits, word), ("tx_en", 1, sending)];
        if channel.kind == ChannelKind::Crossbar {
            self.control(&format!("{name}_receiver"), receiver_bits(channel), receivers);
            pins.push(("to", receiver_bits(channel), format!("{name}_receiver")));
        }
        for (pin, bits, value) in pins {
            self.module.delay(&format!("{name}_{pin}_pin"), bits, &value, self.pipeline.padding, None);
            self.module.assign(&format!("{port}_{pin}"), format!("{name}_{pin}_pin"));
        }
        None
    }

    /// Ties off the sending end of a channel on which the device sends nothing.
    fn silence(&mut self, channel: &Channel, packet: Packet) {
        let port = &channel.identifier;
        let (data, valid) = if self.pipeline.elastic { ("tx_tdata", "tx_tvalid") } else { ("tx", "tx_en") };
        self.module.assign(&format!("{port}_{data}"), constant(packet.bits, 0));
        self.module.assign(&format!("{port}_{valid}"), "1'b0");
        match channel.kind {
            ChannelKind::Crossbar => {
                self.module.assign(&format!("{port}_to"), constant(receiver_bits(channel), 0))
            }
            ChannelKind::Stream => self.module.unused(format!("{port}_tx_tready")),
            _ => {}
        }
    }

    /// Prints the receiving end, and gives the condition on which it stalls the run.
    fn receiver(&mut self, id: ChannelId, channel: &Channel) -> Option<String> {
        let Blueprint { machine, schedule, .. } = self.blueprint;
        let (port, name, packet) = (&channel.identifier, prefix(id), machine.packets[id.index()]);
        let moves = self
            .binding
            .imports
            .iter()
            .map(|&(at, _)| schedule.moves[at])
            .filter(|step| step.channel == Some(id));
        let lag = machine.timing.send + channel.latency - 1 + self.pipeline.port();
        let starts: BTreeSet<u32> = moves.map(|step| step.cycle + lag).collect();
        if starts.is_empty() {
            if self.pipeline.elastic {
                self.module.assign(&format!("{port}_rx_tready"), "1'b1");
                self.module.unused(format!("{port}_rx_tdata, {port}_rx_tvalid"));
            } else {
                self.module.unused(format!("{port}_rx"));
            }
            return None;
        }
        let take = format!("{name}_take");
        if self.pipeline.elastic || packet.words > 1 {
            self.strobe(&take, words(&starts, channel, packet).map(|(cycle, _)| cycle));
        }
        let queue = format!("{name}_inbox");
        let word = format!("{queue}_q");
        if self.pipeline.elastic {
            let in_flight = (channel.latency + 2 * Fifo::LATENCY) / channel.interval + 2;
            let (width, depth) =
                (packet.bits, Fifo::words(in_flight.min(starts.len() as u32 * packet.words)));
            let storage =
                self.storage(|storage| Item::Ram { width, depth, storage, registered: true }, false);
            self.module.fifo(Fifo { name: &queue, width, depth, storage, data: &format!("{port}_rx_tdata") });
            self.module.assign(&format!("{port}_rx_tready"), format!("!{queue}_full"));
            self.module.assign(&format!("{queue}_push"), format!("{port}_rx_tvalid && !{queue}_full"));
            self.module.assign(&format!("{queue}_pop"), format!("running && {take} && advance"));
        } else {
            self.module.delay(&word, packet.bits, &format!("{port}_rx"), self.pipeline.padding, None);
        }

        let (arrived, bits) = (format!("{name}_arrived"), packet.words * packet.bits);
        self.module.declare(&arrived, bits);
        let mut parts = vec![word];
        if packet.words > 1 {
            let (earlier, kept) = (format!("{name}_earlier"), bits - packet.bits);
            let enable = if self.pipeline.elastic { format!("{queue}_pop") } else { take.clone() };
            self.module.delay(&earlier, kept, &slice(&arrived, packet.bits, kept), 1, Some(&enable));
            parts.insert(0, earlier);
        }
        self.module.assign(&arrived, concat(parts));
        // A packet need not be full, and its last word may have bits to spare.
        self.module.unused(arrived);
        self.pipeline.elastic.then(|| format!("(running && {take} && !{queue}_valid)"))
    }
}
