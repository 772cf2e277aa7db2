//! From a formula to verified Verilog, with the crates as a library: `cargo run --example library -- DIR`.

use std::error::Error;
use std::path::Path;

use dmagic_handoff::{Verdict, VerifyOptions};
use dmagic_topologies::{Board, Part, Shape};

fn build_and_verify(dir: &Path) -> Result<Verdict, Box<dyn Error>> {
    let formula = "DFT_{32}".parse()?;
    let board = Board::generate(Shape::Line, 2, &Part::named("xc7a35t")?)?;

    let mut options = dmagic_explore::Options::default();
    options.name = "fft".to_owned();
    let design = dmagic_explore::build(&formula, &board, &options, &|step| eprintln!("{step}"))?.design;
    for device in &design.devices {
        println!(
            "{}: {} files of Verilog, {} LUTs",
            device.module,
            device.files.len(),
            device.area.total.lut
        );
    }

    let folder = dmagic_handoff::write(&design, dir)?;
    Ok(folder.verify(&VerifyOptions::default(), &|step| eprintln!("{step}"))?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let dir = std::env::args_os().nth(1).ok_or("name the folder to write")?;
    println!("{} cycles", build_and_verify(Path::new(&dir))?.latency);
    Ok(())
}

#[test]
fn the_example_writes_verilog_that_passes() {
    let scratch = tempfile::tempdir().unwrap();
    assert!(build_and_verify(scratch.path()).unwrap().accuracy.rms_lsb < 0.65);
    assert!(scratch.path().join("rtl/fft_fpga1.v").exists());
}
