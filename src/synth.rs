//! `dmagic synth`

use std::fmt::Write;
use std::path::PathBuf;

use dmagic_estimate::{SynthError, synthesise};
use dmagic_handoff::{DeviceReport, Folder};
use dmagic_text::{InputError, Source, suggestion};
use dmagic_topologies::{Family, Resources};
use rayon::prelude::*;
use serde_json::json;

use crate::console::{self, Failure, Progress};

const EXAMPLES: &str = "\
Examples:
  dmagic synth dft4096-ring4
  dmagic synth dft4096-ring4 --device fpga0 --json

The exit status is 1 if a device exceeds its part.";

/// Run Yosys on each device, and print its counts beside the estimate and the part's capacity
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The design's folder
    dir: PathBuf,

    /// Only this device; may be repeated
    #[arg(long, value_name = "NAME")]
    device: Vec<String>,

    /// The most copies of Yosys to run at once. Each can take a gigabyte
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: u16,

    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

/// A device, and what Yosys counted in it.
struct Counted<'a>(&'a DeviceReport, Resources);

impl Counted<'_> {
    /// The resources of which it takes more than the part has.
    fn excess(&self) -> Vec<String> {
        let pairs = self.1.named().into_iter().zip(self.0.capacity.named());
        pairs.filter(|(used, held)| used.1 > held.1).map(|((name, _), _)| name.to_uppercase()).collect()
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let folder = Folder::open(&args.dir)?;
    let names = || folder.report.devices.iter().map(|device| device.name.as_str());
    if let Some(unknown) = args.device.iter().find(|wanted| !names().any(|name| name == *wanted)) {
        let error = InputError::new(format!("{}: there is no device {unknown:?}", args.dir.display()));
        return Err(error.help(suggestion(unknown, names())).into());
    }
    let devices = folder.report.devices.iter().zip(&folder.board.devices);
    let devices: Vec<_> =
        devices.filter(|(it, _)| args.device.is_empty() || args.device.contains(&it.name)).collect();

    let progress = Progress::new();
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(args.jobs.into()).build().map_err(Failure::input)?;
    let counted: Vec<_> = pool.install(|| {
        let each = devices.par_iter().map(|&(report, device)| {
            progress.step(&format!("synthesising {}", report.name));
            count(&folder, report, device.part.family).map(|counts| Counted(report, counts))
        });
        each.collect::<Result<_, _>>()
    })?;
    drop(progress);

    console::print(if args.json { to_json(&counted) } else { summary(&counted) })?;
    let over = counted.iter().filter(|it| !it.excess().is_empty());
    let over: Vec<_> = over
        .map(|it| format!("{} exceeds {} in {}", it.0.name, it.0.part, it.excess().join(" and ")))
        .collect();
    if over.is_empty() { Ok(()) } else { Err(Failure::Check(over.join("\n"))) }
}

fn count(folder: &Folder, device: &DeviceReport, family: Family) -> Result<Resources, Failure> {
    if device.files.is_empty() {
        let error = InputError::new(format!("{}: the design has no Verilog", folder.dir.display()));
        return Err(error.help("write it again without --no-rtl").into());
    }
    let files = device
        .files
        .iter()
        .map(|file| Source::read(&folder.dir.join(file)))
        .collect::<Result<Vec<_>, _>>()?;
    let sources = device
        .files
        .iter()
        .zip(&files)
        .map(|(path, file)| (path.trim_start_matches("rtl/"), file.text.as_str()));
    synthesise(sources, &device.module, family).map_err(|error| match error {
        SynthError::Failed(_) => Failure::Check(format!("{}: {error}", device.name)),
        _ => Failure::input(error),
    })
}

fn to_json(counted: &[Counted<'_>]) -> String {
    let device = |it: &Counted<'_>| {
        let Counted(DeviceReport { name, module, part, family, estimate, capacity, .. }, yosys) = it;
        json!({
            "name": name, "module": module, "part": part, "family": family,
            "yosys": yosys, "estimate": estimate, "capacity": capacity, "fits": it.excess().is_empty(),
        })
    };
    let fits = counted.iter().all(|it| it.excess().is_empty());
    format!("{:#}\n", json!({"fits": fits, "devices": counted.iter().map(device).collect::<Vec<_>>()}))
}

fn summary(counted: &[Counted<'_>]) -> String {
    let mut text = String::new();
    for Counted(device, counts) in counted {
        let _ = writeln!(
            text,
            "{} on {}\n            Yosys  estimate    error  capacity   used",
            device.name, device.part
        );
        let rows = counts.named().into_iter().zip(device.estimate.named()).zip(device.capacity.named());
        for (((name, count), (_, estimate)), (_, capacity)) in rows {
            let error = 100.0 * (estimate as f64 - count as f64) / count.max(1) as f64;
            let used = 100.0 * count as f64 / capacity.max(1) as f64;
            let name = name.to_uppercase();
            let _ = writeln!(
                text,
                "  {name:<5} {count:>9} {estimate:>9} {error:>+6.1} % {capacity:>9} {used:>4.0} %"
            );
        }
    }
    text
}
