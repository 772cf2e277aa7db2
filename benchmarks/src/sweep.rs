//! The trade between speed and area, for one formula.

use dmagic_design::Design;
use dmagic_explore::Options;
use dmagic_kpa::Formula;
use dmagic_text::InputError;
use dmagic_topologies::Board;

use crate::Table;
use crate::bench::{fits, refusal};
use crate::plot::Plot;
use crate::table::row;

/// The counts that are tried if none are given, for as long as the latency falls and the design fits.
const KERNELS: [u32; 12] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64];

/// The most that any device takes of each resource.
pub(crate) fn largest_device(design: &Design) -> [u64; 4] {
    let counts = |kind: usize| design.devices.iter().map(move |device| device.area.total.named()[kind].1);
    [0, 1, 2, 3].map(|kind| counts(kind).max().unwrap_or(0))
}

/// Whether no other design is as good in cycles, LUTs, DSPs and block RAMs, and better in one of them.
pub(crate) fn is_best_trade(design: &Design, all: &[&Design], cycles: fn(&Design) -> u32) -> bool {
    let costs = |design: &Design| {
        let [lut, _, dsp, bram] = largest_device(design);
        [cycles(design).into(), lut, dsp, bram]
    };
    let own = costs(design);
    !all.iter()
        .map(|other| costs(other))
        .any(|other| other != own && other.iter().zip(&own).all(|(a, b)| a <= b))
}

/// Builds a formula with each of these counts of kernels on every device, and sets latency against area.
///
/// With no counts it goes up from 1, until a design does not fit or two in a row are no faster.
pub fn sweep_kernels(
    formula: &Formula,
    board: &Board,
    options: &Options,
    counts: &[u32],
    progress: &(dyn Fn(&str) + Sync),
) -> Result<Table, InputError> {
    let (mut built, mut refused): (Vec<(u32, Design)>, _) = (Vec::new(), Vec::new());
    for &kernels in if counts.is_empty() { &KERNELS } else { counts } {
        let mut board = board.clone();
        board.devices.iter_mut().for_each(|device| device.kernels = Some(kernels));
        match dmagic_explore::build(formula, &board, options, &|step| {
            progress(&format!("{kernels} kernels: {step}"))
        }) {
            Ok(outcome) => built.push((kernels, outcome.design)),
            Err(error) => refused.push((kernels, refusal(error))),
        }
        let latest: Vec<&Design> = built.iter().rev().take(3).map(|(_, design)| design).collect();
        let stalled = matches!(latest[..], [c, b, a] if a.latency <= b.latency.min(c.latency));
        if counts.is_empty() && (stalled || latest.first().is_some_and(|design| fits(design) == "no")) {
            break;
        }
    }
    if built.is_empty() {
        return Err(refused.swap_remove(0).1);
    }

    let mut note =
        "Kernels and area are those of the largest device. `best` marks the designs that no other beats in \
                    latency, LUTs, DSPs and block RAMs at once."
            .to_owned();
    refused
        .iter()
        .for_each(|(kernels, error)| note += &format!("\nNo design with {kernels} kernels: {error}"));
    let columns =
        row!["kernels allowed", "built", "latency", "bound", "LUT", "FF", "DSP", "BRAM", "fits", "best"];
    let mut table = Table::new("sweep", &format!("Latency against area on {}", board.name), &note, columns);
    let mut plot = Plot::new("on the largest device", "cycles");
    let all: Vec<&Design> = built.iter().map(|(_, design)| design).collect();
    for (kernels, design) in &built {
        let used = design.devices.iter().map(|device| device.kernels).max().unwrap_or(0);
        let [lut, ff, dsp, bram] = largest_device(design);
        let best = if is_best_trade(design, &all, |design| design.latency) { "*" } else { "" };
        table.push(row![
            kernels,
            used,
            design.latency,
            design.lower_bound,
            lut,
            ff,
            dsp,
            bram,
            fits(design),
            best
        ]);
        for (panel, count) in [("LUTs", lut), ("DSPs", dsp), ("Block RAMs", bram)] {
            plot.add(panel, "latency", count as f64, design.latency.into());
            plot.add(panel, "lower bound", count as f64, design.lower_bound.into());
        }
    }
    table.plot = Some(plot);
    Ok(table)
}
