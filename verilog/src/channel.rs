//! The ports by which a device's module meets a channel.

use dmagic_topologies::{Channel, ChannelKind};

use crate::{Module, bits_for};

/// The width of a crossbar's `_to`.
pub fn receiver_bits(channel: &Channel) -> u32 {
    bits_for(channel.devices.len()).max(1)
}

impl Module {
    /// Adds the ports of a channel whose words have `bits` bits.
    pub fn channel_ports(&mut self, channel: &Channel, bits: u32) {
        let name = &channel.identifier;
        if channel.kind == ChannelKind::Stream {
            self.output(&format!("{name}_tx_tdata"), bits);
            self.output(&format!("{name}_tx_tvalid"), 1);
            self.input(&format!("{name}_tx_tready"), 1);
            self.input(&format!("{name}_rx_tdata"), bits);
            self.input(&format!("{name}_rx_tvalid"), 1);
            self.output(&format!("{name}_rx_tready"), 1);
            return;
        }
        self.output(&format!("{name}_tx"), bits);
        self.output(&format!("{name}_tx_en"), 1);
        self.input(&format!("{name}_rx"), bits);
        if channel.kind == ChannelKind::Crossbar {
            self.output(&format!("{name}_to"), receiver_bits(channel));
        }
    }
}
