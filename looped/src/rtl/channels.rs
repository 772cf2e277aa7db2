//! A device's channel ports, which its exchanges use in turn.
//!
//! On a board of streams the device keeps its timetable, but stands still while a word that it needs has not
//! come or a word that it sends has no room. Each receiving queue holds all that the timetable has in flight, so
//! the device that is furthest behind can always go on.

use dmagic_estimate::{Item, Purpose};
use dmagic_topologies::{Board, ChannelId, ChannelKind, DeviceId};
use dmagic_verilog::{Fifo, Module, constant, receiver_bits};

use crate::chain::Chain;
use crate::memories::storage;
use crate::timetable::flight;

/// What a channel's inner wires start with. A user's name could clash with the device's own.
pub(super) fn wire_prefix(board: &Board, device: DeviceId, id: ChannelId) -> String {
    format!("ch{}", board.channels_of(device).take_while(|&(other, _)| other != id).count())
}

/// Prints the ports of every channel, and drives `ce` if they are streams. `driven` tells which wires there are.
pub(super) fn print(
    module: &mut Module,
    chain: &Chain<'_>,
    device: DeviceId,
    driven: impl Fn(&str) -> bool,
    read: impl Fn(&str) -> bool,
) {
    let mut stalls = Vec::new();
    for (id, channel) in chain.board.channels_of(device) {
        let (name, port, bits) =
            (wire_prefix(chain.board, device, id), &channel.identifier, chain.packets[id.index()].bits);
        module.section(Purpose::Channels, &format!("Channel {} is {name}.", channel.name));
        let users = |suffix: &str| -> Vec<String> {
            let prefixes = chain.exchanges().map(|(step, _)| format!("{}_{name}", step.name));
            prefixes.filter(|prefix| driven(&format!("{prefix}_{suffix}"))).collect()
        };
        let any = |suffix: &str| {
            let flags: Vec<String> = users(suffix).iter().map(|user| format!("{user}_{suffix}")).collect();
            if flags.is_empty() { "1'b0".to_owned() } else { flags.join(" || ") }
        };
        let sent = |module: &mut Module, suffix: &str, width: u32| {
            let senders = users("sends");
            let Some((last, earlier)) = senders.split_last() else { return constant(width, 0) };
            module.charge(Item::Mux { width, inputs: senders.len() as u32 });
            earlier.iter().map(|user| format!("{user}_sends ? {user}_{suffix} : ")).collect::<String>()
                + &format!("{last}_{suffix}")
        };
        let (word, heard) = (sent(module, "word", bits), format!("{name}_heard"));
        module.channel_ports(channel, bits);
        if channel.kind != ChannelKind::Stream {
            module.assign(&format!("{port}_tx"), word);
            module.assign(&format!("{port}_tx_en"), any("sends"));
            module.wire(&heard, bits, format!("{port}_rx"));
            if channel.kind == ChannelKind::Crossbar {
                let receiver = sent(module, "receiver", receiver_bits(channel));
                module.assign(&format!("{port}_to"), receiver);
            }
            if !read(&heard) {
                module.unused(heard);
            }
            continue;
        }

        let family = chain.board.devices[device.index()].part.family;
        let queue = |module: &mut Module, name: &str, depth: u32, data: &str| {
            module.fifo(Fifo {
                name,
                width: bits,
                depth,
                storage: storage(Fifo::words(depth), family),
                data,
            });
        };
        if users("sends").is_empty() {
            module.assign(&format!("{port}_tx_tdata"), word);
            module.assign(&format!("{port}_tx_tvalid"), "1'b0");
            module.unused(format!("{port}_tx_tready"));
        } else {
            queue(module, &format!("{name}_leaving"), Fifo::LATENCY + 1, &word);
            module.assign(&format!("{name}_leaving_push"), format!("ce && ({})", any("sends")));
            module.assign(&format!("{name}_leaving_pop"), format!("{port}_tx_tready"));
            module.assign(&format!("{port}_tx_tdata"), format!("{name}_leaving_q"));
            module.assign(&format!("{port}_tx_tvalid"), format!("{name}_leaving_valid"));
            stalls.push(format!("{name}_leaving_full && ({})", any("sends")));
        }
        if users("takes").is_empty() {
            module.assign(&format!("{port}_rx_tready"), "1'b1");
            module.unused(format!("{port}_rx_tdata, {port}_rx_tvalid"));
        } else {
            queue(
                module,
                &format!("{name}_coming"),
                flight(channel) / channel.interval + 2,
                &format!("{port}_rx_tdata"),
            );
            module.assign(&format!("{name}_coming_push"), format!("{port}_rx_tvalid && !{name}_coming_full"));
            module.assign(&format!("{name}_coming_pop"), format!("ce && ({})", any("takes")));
            module.assign(&format!("{port}_rx_tready"), format!("!{name}_coming_full"));
            module.wire(&heard, bits, format!("{name}_coming_q"));
            stalls.push(format!("!{name}_coming_valid && ({})", any("takes")));
        }
    }
    if chain.board.is_elastic() {
        module.section(
            Purpose::Channels,
            "The run waits for a word that is late, and for room for one to send.",
        );
        module.charge(Item::Logic { width: stalls.len() as u32, inputs: 4 });
        module.assign(
            "ce",
            if stalls.is_empty() {
                "1'b1".to_owned()
            } else {
                format!("rst || !({})", stalls.join("\n  || "))
            },
        );
    }
}
