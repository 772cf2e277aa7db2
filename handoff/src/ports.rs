//! The ports of a device's outermost module, which are the pins of its FPGA.

use dmagic_design::{Points, Style};
use dmagic_topologies::{Board, Channel, ChannelKind, DeviceId};
use serde::Serialize;

use crate::Report;

#[derive(Debug, Serialize)]
pub(crate) struct Port {
    pub(crate) direction: &'static str,
    pub(crate) name: String,
    pub(crate) bits: u32,
}

/// The bits of one part of a point in a beat.
pub(crate) fn part_bits(points: Points) -> u32 {
    points.bits.next_multiple_of(8)
}

/// The bits of one point in a beat.
pub(crate) fn lane_bits(points: Points) -> u32 {
    part_bits(points) * (1 + u32::from(points.complex))
}

/// The width of a crossbar's `_to`.
pub(crate) fn to_bits(channel: &Channel) -> u32 {
    channel.devices.len().next_power_of_two().ilog2().max(1)
}

/// Whether the devices must start in the same cycle.
pub(crate) fn starts_together(board: &Board) -> bool {
    board.devices.len() > 1 && !board.is_elastic()
}

fn named(prefix: &str, ports: &[(&'static str, &str, u32)]) -> Vec<Port> {
    ports
        .iter()
        .map(|&(direction, name, bits)| Port { direction, name: format!("{prefix}{name}"), bits })
        .collect()
}

/// The clock, the reset, the points and the control of frames.
pub(crate) fn of_frames(report: &Report, board: &Board, device: DeviceId) -> Vec<Port> {
    let mut ports = vec![
        ("input", "clk", 1),
        ("input", "rst", 1),
        ("input", "s_axis_tdata", board.lanes * lane_bits(report.input)),
        ("input", "s_axis_tvalid", 1),
        ("output", "s_axis_tready", 1),
        ("input", "s_axis_tlast", 1),
        ("output", "m_axis_tdata", board.lanes * lane_bits(report.output.frame)),
        ("output", "m_axis_tvalid", 1),
        ("input", "m_axis_tready", 1),
        ("output", "m_axis_tlast", 1),
    ];
    if report.style == Style::Scheduled {
        ports.extend(match (starts_together(board), device.index()) {
            (false, _) => vec![],
            (true, 0) => {
                vec![("input", "others_ready", board.devices.len() as u32 - 1), ("output", "start", 1)]
            }
            (true, _) => vec![("output", "ready", 1), ("input", "start", 1)],
        });
        ports.push(("output", "done", 1));
    }
    named("", &ports)
}

/// The wires of a device's channels.
pub(crate) fn of_channels(report: &Report, board: &Board, device: DeviceId) -> Vec<Port> {
    let ports = board.channels_of(device).flat_map(|(id, channel)| {
        let bits = report.channels[id.index()].bits;
        let ports = match channel.kind {
            ChannelKind::FullDuplex => vec![("output", "_tx", bits), ("input", "_rx", bits)],
            ChannelKind::Crossbar => vec![
                ("output", "_tx", bits),
                ("output", "_tx_en", 1),
                ("output", "_to", to_bits(channel)),
                ("input", "_rx", bits),
            ],
            ChannelKind::Stream => vec![
                ("input", "_clk", 1),
                ("output", "_tx_tdata", bits),
                ("output", "_tx_tvalid", 1),
                ("input", "_tx_tready", 1),
                ("input", "_rx_tdata", bits),
                ("input", "_rx_tvalid", 1),
                ("output", "_rx_tready", 1),
            ],
            _ => vec![("inout", "_data", bits)],
        };
        named(&channel.identifier, &ports)
    });
    ports.collect()
}
