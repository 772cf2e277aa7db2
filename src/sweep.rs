//! `dmagic sweep`

use std::path::PathBuf;

use dmagic_benchmarks::sweep_kernels;
use dmagic_explore::Options;
use dmagic_text::identifier;
use dmagic_topologies::Board;

use crate::console::{Failure, Progress};
use crate::formula::FormulaArgs;

const EXAMPLES: &str = "\
Examples:
  dmagic sweep -e 'DFT_{1024}' --topology single
  dmagic sweep dft4096.kpa --topology ring4.toml --kernels 2,4,6,8

The table goes to standard output as Markdown. DIR/sweep gets its Markdown, its CSV and a plot.";

/// Show the trade between latency and area over counts of kernels
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    formula: FormulaArgs,

    /// A board file, or the name of a bundled board
    #[arg(short, long, value_name = "BOARD")]
    topology: PathBuf,

    /// The kernels on each device [default: from 1, while they fit and help]
    #[arg(long, value_name = "N,..", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..=1024))]
    kernels: Vec<u32>,

    /// The width of each part of a point, in and out
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = clap::value_parser!(u32).range(8..=32))]
    bits: u32,

    /// The folder for the files [default: NAME-BOARD]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let (formula, board) = (args.formula.read()?, Board::load(&args.topology, None)?);
    let mut options = Options::default();
    options.bits = args.bits;
    let progress = Progress::new();
    let table = sweep_kernels(&formula, &board, &options, &args.kernels, &|step| progress.step(step))?;
    drop(progress);
    let beside_design = || format!("{}-{}", args.formula.name(), identifier(&board.name, "board")).into();
    crate::bench::deliver(&table, &args.out.clone().unwrap_or_else(beside_design))
}
