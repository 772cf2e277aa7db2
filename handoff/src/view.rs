//! A design as the templates see it. Text from users is only in the report, which Verilog and scripts never quote.

use dmagic_design::Style;
use dmagic_topologies::{Board, ChannelId, ChannelKind, DeviceId, Family};
use serde::Serialize;

use crate::Report;
use crate::ports::{self, Port};
use crate::tables::{Share, plan_paths};

#[derive(Debug, Serialize)]
pub(crate) struct View<'a> {
    /// What the names of the handoff's own modules start with.
    pub(crate) prefix: String,
    report: &'a Report,
    pub(crate) scheduled: bool,
    pub(crate) elastic: bool,
    together: bool,
    /// Whether Icarus is the faster simulator.
    small: bool,
    frames: usize,
    lanes: u32,
    in_lane_bits: u32,
    out_lane_bits: u32,
    pub(crate) devices: Vec<DeviceView<'a>>,
    pub(crate) channels: Vec<ChannelView<'a>>,
}

#[derive(Debug, Serialize)]
pub(crate) struct DeviceView<'a> {
    pub(crate) id: &'a str,
    index: usize,
    module: &'a str,
    in_points: usize,
    out_points: usize,
    in_beats: usize,
    out_beats: usize,
    first_inputs: &'a [u32],
    first_outputs: &'a [u32],
    /// Its part's name, with nothing that a script could take for a command.
    part: String,
    pub(crate) lattice: bool,
    before_vivado: bool,
    synth_command: String,
    pin_limit: Option<u32>,
    ports: Vec<Port>,
    channels: Vec<ChannelView<'a>>,
}

#[derive(Debug, Serialize)]
pub(crate) struct ChannelView<'a> {
    id: &'a str,
    index: usize,
    pub(crate) kind: &'static str,
    bits: u32,
    to_bits: u32,
    interval: u32,
    latency: u32,
    /// The registers before and after the pins, which make up the latency over plain traces.
    tx_stages: u32,
    rx_stages: u32,
    ends: Vec<&'a str>,
    /// The place among the ends of the device that it is listed under.
    place: Option<usize>,
    plan: String,
}

impl<'a> View<'a> {
    pub(crate) fn new(report: &'a Report, board: &'a Board, shares: &'a [Share], frames: usize) -> Self {
        let plans = plan_paths(board);
        let channel_view = |id: ChannelId, device: Option<DeviceId>| {
            let channel = &board.channels[id.index()];
            // A crossbar's latency is that of the board's own switch.
            let stages =
                if channel.kind == ChannelKind::Crossbar { 0 } else { channel.latency - channel.interval };
            let tx_stages = u32::from(stages > 1);
            ChannelView {
                tx_stages,
                rx_stages: stages - tx_stages,
                id: &channel.identifier,
                index: id.index(),
                kind: match channel.kind {
                    ChannelKind::HalfDuplex => "half",
                    ChannelKind::FullDuplex => "full",
                    kind => kind.name(),
                },
                bits: report.channels[id.index()].bits,
                to_bits: ports::to_bits(channel),
                interval: channel.interval,
                latency: channel.latency,
                ends: channel
                    .devices
                    .iter()
                    .map(|end| board.devices[end.index()].identifier.as_str())
                    .collect(),
                place: channel.devices.iter().position(|&end| Some(end) == device),
                plan: plans[id.index()].clone(),
            }
        };
        let device_view = |id: DeviceId| {
            let (device, Share { inputs, outputs }) = (&board.devices[id.index()], &shares[id.index()]);
            let mut ports = ports::of_frames(report, board, id);
            ports.extend(ports::of_channels(report, board, id));
            DeviceView {
                id: &device.identifier,
                index: id.index(),
                module: &report.devices[id.index()].module,
                in_points: inputs.len(),
                out_points: outputs.len(),
                in_beats: inputs.len().div_ceil(board.lanes as usize),
                out_beats: outputs.len().div_ceil(board.lanes as usize),
                first_inputs: &inputs[..inputs.len().min(6)],
                first_outputs: &outputs[..outputs.len().min(6)],
                part: device.part.name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '-').collect(),
                lattice: device.part.family == Family::Ecp5,
                before_vivado: device.part.family == Family::Virtex2Pro,
                synth_command: device.part.family.synth_command(),
                pin_limit: device.pins,
                ports,
                channels: board.channels_of(id).map(|(channel, _)| channel_view(channel, Some(id))).collect(),
            }
        };
        Self {
            prefix: prefix(report),
            report,
            scheduled: report.style == Style::Scheduled,
            elastic: board.is_elastic(),
            together: ports::starts_together(board),
            small: report.input.points <= crate::verify::MOST_POINTS_FOR_ICARUS,
            frames,
            lanes: board.lanes,
            in_lane_bits: ports::lane_bits(report.input),
            out_lane_bits: ports::lane_bits(report.output.frame),
            devices: board.device_ids().map(device_view).collect(),
            channels: (0..board.channels.len() as u16).map(|id| channel_view(ChannelId(id), None)).collect(),
        }
    }
}

/// The design's name, lengthened if a device's module, such as that of a device named `board`, would clash.
fn prefix(report: &Report) -> String {
    let files: Vec<String> =
        report.devices.iter().flat_map(|it| &it.files).map(|file| file.to_lowercase()).collect();
    let clashes = |prefix: &str| {
        let start = format!("rtl/{}_", prefix.to_lowercase());
        let mut rests = files.iter().filter_map(|file| file.strip_prefix(&start)?.strip_suffix(".v"));
        rests.any(crate::templates::is_module_name)
    };
    let mut prefix = report.name.clone();
    while clashes(&prefix) {
        prefix += "_glue";
    }
    prefix
}
