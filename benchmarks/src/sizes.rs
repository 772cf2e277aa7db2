//! Transforms of any size and shape, and the figures of other papers.

use dmagic_explore::Options;
use dmagic_text::InputError;
use dmagic_topologies::{Board, Part};

use crate::bench::{bundled, fits, seconds};
use crate::published::{self, Measure};
use crate::table::row;
use crate::{Bench, Table};

pub(crate) fn any_size(bench: &Bench<'_>) -> Result<Table, InputError> {
    let dfts =
        [12, 15, 60, 97, 161, 1200, 1536, 2048, 3276].map(|points| (format!("DFT_{{{points}}}"), points));
    let others = [
        ("RDFT_{2048}", 2048),
        ("DFT_{32} ⊗ DFT_{64}", 2048),
        ("I_{8} ⊗ DFT_{256}", 2048),
        ("DCT_{100}", 100),
        ("DCT_{8} ⊗ DCT_{8}", 64),
        ("DHT_{256}", 256),
        ("WHT_{256}", 256),
    ];
    let columns = row!["formula", "latency", "bound", "multiplications", "additions", "fits", "time"];
    let note = "On `ring4`. Multiplications and additions are real ones, and times are in seconds.";
    let mut table = Table::new("sizes", "Other sizes and shapes", note, columns);
    let formulas = dfts.into_iter().chain(others.map(|(formula, points)| (formula.to_owned(), points)));
    for (formula, _) in formulas.filter(|&(_, points)| points <= bench.points(256, usize::MAX)) {
        let run = bench.build(&formula, &bundled("ring4"), &Options::default())?;
        let design = &run.design;
        let mut cells =
            row![formula, design.latency, design.lower_bound, design.multiplications, design.additions];
        cells.extend(row![fits(design), seconds(run.seconds)]);
        table.push(cells);
    }
    Ok(table)
}

pub(crate) fn papers(bench: &Bench<'_>) -> Result<Table, InputError> {
    let columns = row!["points", "measure", "dmagic", "published", "source"];
    let note =
        "A DFT on one XC7A100T with a kernel latency of 3. A kernel has at most one complex multiplier.";
    let mut table = Table::new("papers", "One device, beside other papers", note, columns);
    for paper in published::papers().into_iter().filter(|paper| paper.points <= bench.max_points) {
        let mut board = Board { kernel_latency: Some(3), ..Board::single(Part::named("xc7a100t")?, 1) };
        board.devices[0].kernels = Some(paper.kernels);
        let design = bench.build(&format!("DFT_{{{}}}", paper.points), &board, &Options::default())?.design;
        let (measure, ours) = match paper.measure {
            Measure::Cycles => (format!("cycles on {} kernels", paper.kernels), design.latency.into()),
            Measure::Multiplications => ("real multiplications".to_owned(), design.multiplications),
            Measure::Additions => ("real additions".to_owned(), design.additions),
        };
        table.push(row![paper.points, measure, ours, paper.published, paper.source]);
    }
    Ok(table)
}
