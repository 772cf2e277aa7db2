//! Synthesises one device of each of many drawn designs, and prints a line of JSON for each: the input of
//! `scripts/refit-area`.
//!
//! Arguments, if any, are the numbers of the samples to take. Counts are cached under `target/area`
//! by their Verilog, which is kept beside them with the device's inventory, for study.

use std::error::Error;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use dmagic_design::{Design, DeviceDesign};
use dmagic_estimate::{Inventory, synthesise, unweighed};
use dmagic_topologies::{Board, ChannelKind, Family, Layout, Part, Resources, Shape};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The weights are fitted to the first samples, and measured on the rest.
const FITTED: usize = 160;
const UNSEEN: usize = 48;
/// The samples take these parts in turn.
const PARTS: [&str; 4] = ["xc2vp30", "xc7a100t", "lfe5u-85f", "xczu9eg"];

/// Formulas for a board, by kind. The last kind gets looped control.
const SCHEDULED: [&[&str]; 6] = [
    &["DFT_{16}", "DFT_{32}", "DFT_{64}", "DFT_{128}", "IDFT_{64}"],
    &["DFT_{256}", "DFT_{512}", "IDFT_{256}", "DFT_{1024}", "DFT_{2048}", "DFT_{4096}"],
    &["DCT_{32}", "DCT_{64}", "DCT_{128}", "DCT_{256}", "DCT_{1024}", "IDCT_{64}", "DCT4_{128}"],
    &["DFT_{12}", "DFT_{20}", "DFT_{48}", "DFT_{60}", "DFT_{360}", "RDFT_{64}", "RDFT_{256}", "DHT_{32}"],
    &["DFT_{128}", "DFT_{256}", "WHT_{256}", "WHT_{1024}", "DFT_{8} ⊗ DFT_{16}", "DCT_{8} ⊗ DCT_{8}"],
    &["DFT_{16384}", "WHT_{16384}", "IDFT_{16384}"],
];
/// Formulas for streaming cores, by kind.
const STREAMED: [&[&str]; 2] = [
    &["DFT_{16}", "DFT_{32}", "DFT_{64}", "WHT_{64}", "DCT_{16}"],
    &["DFT_{256}", "DFT_{1024}", "IDFT_{512}", "DFT_{4096}", "WHT_{1024}"],
];

fn pick<T: Copy>(random: &mut ChaCha8Rng, choices: &[T]) -> T {
    *choices.choose(random).expect("there are choices")
}

fn scheduled(formula: &str, part: &Part, bits: u32, random: &mut ChaCha8Rng) -> Outcome<(String, Design)> {
    let (shape, devices) =
        pick(random, &[(Shape::Line, 1), (Shape::Line, 2), (Shape::Ring, 4), (Shape::Crossbar, 4)]);
    let mut board = Board::generate(shape, devices, part)?;
    let kernels = pick(random, &[2, 2, 4, 4, 8]);
    board.devices.iter_mut().for_each(|device| device.kernels = Some(kernels));
    board.kernel_latency = pick(random, &[Some(3), None]);
    (board.input, board.output) =
        pick(random, &[(Layout::Free, Layout::Free), (Layout::Cyclic, Layout::Cyclic)]);
    let mut about = format!("{formula} on {}, {kernels} kernels", board.name);
    if devices > 1 && shape != Shape::Crossbar && random.random_bool(0.3) {
        board
            .channels
            .iter_mut()
            .for_each(|channel| (channel.kind, channel.latency) = (ChannelKind::Stream, 12));
        about += ", streams";
    }
    let mut options = dmagic_explore::Options::default();
    options.bits = bits;
    Ok((about, dmagic_explore::build(&formula.parse()?, &board, &options, &|_| ())?.design))
}

/// A description and a design. Each round of the parts has one kind of design.
fn draw(sample: usize, part: &Part) -> Outcome<(String, Design)> {
    let random = &mut ChaCha8Rng::seed_from_u64(sample as u64);
    let bits = pick(random, &[10, 12, 14, 16, 16, 16, 18]);
    let kind = sample / PARTS.len() % (SCHEDULED.len() + STREAMED.len());
    let (about, design) = match SCHEDULED.get(kind) {
        Some(formulas) => scheduled(pick(random, formulas), part, bits, random)?,
        None => {
            let (formula, width) = (pick(random, STREAMED[kind - SCHEDULED.len()]), pick(random, &[1, 2, 4]));
            let mut options = dmagic_stream::Options::new(width, part.clone());
            options.bits = bits;
            (format!("{formula} at width {width}"), dmagic_stream::build(&formula.parse()?, &options)?.design)
        }
    };
    Ok((format!("{about}, {bits} bits"), design))
}

fn counts(device: &DeviceDesign, inventory: &Inventory, family: Family) -> Outcome<Resources> {
    let sources = || device.files.iter().map(|file| (file.module.as_str(), file.text.as_str()));
    let mut hasher = DefaultHasher::new();
    (family, sources().collect::<Vec<_>>()).hash(&mut hasher);
    let cache = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/area");
    let path = cache.join(format!("{:016x}.json", hasher.finish()));
    fs::create_dir_all(&cache)?;
    fs::write(
        path.with_extension("txt"),
        inventory.iter().map(|item| format!("{item:?}\n")).collect::<String>(),
    )?;
    fs::write(path.with_extension("v"), sources().map(|(_, text)| text).collect::<String>())?;
    eprintln!("{}", path.display());
    if let Ok(text) = fs::read_to_string(&path) {
        return Ok(serde_json::from_str(&text)?);
    }
    let counts = synthesise(sources(), &device.module, family)?;
    fs::write(path, serde_json::to_string(&counts)?)?;
    Ok(counts)
}

fn main() -> Outcome<()> {
    let chosen = std::env::args().skip(1).map(|text| text.parse()).collect::<Result<Vec<usize>, _>>()?;
    for sample in if chosen.is_empty() { (0..FITTED + UNSEEN).collect() } else { chosen } {
        let part = Part::named(PARTS[sample % PARTS.len()])?;
        let (about, design) = draw(sample, &part)?;
        let device = &design.devices[0];
        let top = device
            .files
            .iter()
            .find(|file| file.module == device.module)
            .ok_or("a device has no top module")?;
        let line = serde_json::json!({
            "design": about,
            "family": part.family,
            "held_out": sample >= FITTED,
            "terms": unweighed(&top.inventory, part.family),
            "yosys": counts(device, &top.inventory, part.family)?,
        });
        println!("{line}");
    }
    Ok(())
}
