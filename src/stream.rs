//! `dmagic stream`: a core that takes several points in every cycle.

use dmagic_stream::{Folding, Options};
use dmagic_topologies::Part;

use crate::console::{Failure, Progress, one_of};
use crate::formula::FormulaArgs;
use crate::output::OutputArgs;

const EXAMPLES: &str = "\
Examples:
  dmagic stream -e 'DFT_{1024}' --width 4              a frame every 256 cycles
  dmagic stream -e 'DFT_{1024}' --width 4 --iterative  a smaller core, that takes fewer frames
  dmagic stream -e 'R_{4096}' --width 8                a bit reversal";

/// The part that a streaming core is built for if none is named.
pub(crate) const DEFAULT_PART: &str = "xc7a200t";

/// Build a streaming core for one FPGA
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    formula: FormulaArgs,

    /// The points that it takes in a cycle: any divisor of a frame's
    #[arg(short, long, value_name = "W")]
    width: usize,

    /// The FPGA
    #[arg(long, default_value = DEFAULT_PART)]
    part: String,

    /// The radix of DFTs [default: that with the least multipliers x latency]
    #[arg(long, value_parser = one_of([2usize, 4, 8]))]
    radix: Option<usize>,

    /// How butterflies reach points of different cycles [default: likewise, but never iterative]
    #[arg(long, ignore_case = true, value_parser = one_of(Folding::ALL))]
    folding: Option<Folding>,

    /// Reuse one row of butterflies for every stage of a DFT, IDFT or WHT
    #[arg(long, conflicts_with = "folding")]
    iterative: bool,

    #[command(flatten)]
    output: OutputArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let formula = args.formula.read()?;
    let mut options = Options::new(args.width, Part::named(&args.part)?);
    options.name = args.output.name(&args.formula);
    (options.bits, options.output_bits) = (args.output.bits, Some(args.output.output_bits()));
    options.radix = args.radix;
    options.folding = if args.iterative { Some(Folding::Iterative) } else { args.folding };

    let progress = Progress::new();
    progress.step("building the core");
    args.output.deliver(&dmagic_stream::build(&formula, &options)?.design, progress)
}
