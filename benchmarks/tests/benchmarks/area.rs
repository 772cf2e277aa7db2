//! The estimator against Yosys: its rules for hard blocks, and whole devices.

use dmagic_estimate::{Item, Storage, estimate, synthesise};
use dmagic_topologies::{Board, Part, Shape};
use dmagic_verilog::{Module, Ram, Rom, RomPort, SourceFile, bits_for, slice};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn expose(module: &mut Module, signal: &str, width: u32) {
    module.output(&format!("{signal}_out"), width);
    module.assign(&format!("{signal}_out"), signal);
}

/// Memories and products of awkward sizes, on both sides of each family's limits.
fn blocks() -> SourceFile {
    let mut module = Module::new("blocks", "Hard blocks of many sizes.");
    ["clk", "write"].into_iter().for_each(|port| module.input(port, 1));
    ["a", "b"].into_iter().for_each(|port| module.input(port, 80));
    let address = |port, depth: u32| slice(port, 0, bits_for(depth as usize));
    for (width, depth) in [(37, 100), (73, 512), (20, 3000), (38, 1500)] {
        let name = format!("ram{width}");
        module.ram(Ram {
            name: &name,
            width,
            depth,
            storage: Storage::Block,
            registered: true,
            write_enable: "write",
            write_address: &address("a", depth),
            write_data: &slice("b", 0, width),
            read_enable: None,
            read_address: &address("b", depth),
        });
        expose(&mut module, &format!("{name}_q"), width);
    }
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for (width, depth, ports) in [(41, 600, 1), (34, 300, 2), (11, 1100, 2)] {
        let (name, addresses) = (format!("rom{width}"), ["a", "b"].map(|port| address(port, depth)));
        let values: Vec<u128> = (0..depth).map(|_| random.random_range(0..1 << width)).collect();
        let port = |at: usize| RomPort {
            address: &addresses[at],
            enable: None,
            names: vec![format!("{name}_{at}")],
        };
        let fields = vec![(width, values.as_slice())];
        module.rom(&Rom {
            name: &name,
            storage: Storage::Block,
            fields,
            ports: (0..ports).map(port).collect(),
        });
        (0..ports).for_each(|at| expose(&mut module, &format!("{name}_{at}"), width));
    }
    for (at, (a, b)) in (0..).zip([(4, 4), (18, 18), (18, 19), (26, 12), (28, 20), (36, 35)]) {
        let name = format!("product{at}");
        module.wire(
            &name,
            a + b,
            format!("$signed({}) * $signed({})", slice("a", 3 * at, a), slice("b", 3 * at, b)),
        );
        module.charge(Item::Multiplier { a, b });
        expose(&mut module, &name, a + b);
    }
    module.finish()
}

#[test]
fn dsps_and_block_rams_are_exact() {
    let file = blocks();
    for name in ["xc2vp7", "xc7a35t", "lfe5u-85f"] {
        let part = Part::named(name).unwrap();
        let counted = synthesise([("blocks", file.text.as_str())], &file.module, part.family).unwrap();
        let expected = estimate(&file.inventory, &part).total;
        assert_eq!((expected.dsp, expected.bram), (counted.dsp, counted.bram), "{name}");
    }
}

#[test]
fn whole_devices_are_within_the_margin() {
    // Wide multiplexers between registers, chains of registers that become shift registers, products that are
    // summed inside their blocks, and coefficients with bits that never change.
    let cases = [
        ("DFT_128", "lfe5u-85f", 4, 10),
        ("DCT_32", "xcku040", 2, 12),
        ("DFT_16384", "xc7a200t", 1, 18),
        ("DFT_16384", "xc2vp50", 1, 10),
    ];
    for (formula, name, kernels, bits) in cases {
        let part = Part::named(name).unwrap();
        let mut board = Board::generate(Shape::Line, 2, &part).unwrap();
        board.devices.iter_mut().for_each(|device| device.kernels = Some(kernels));
        let mut options = dmagic_explore::Options::default();
        options.bits = bits;
        let design =
            dmagic_explore::build(&formula.parse().unwrap(), &board, &options, &|_| ()).unwrap().design;
        let device = &design.devices[0];
        let sources = device.files.iter().map(|file| (file.module.as_str(), file.text.as_str()));
        let (counted, expected) =
            (synthesise(sources, &device.module, part.family).unwrap(), device.area.total);
        let case = format!("{formula} on {name}: {expected:?} against {counted:?}");
        assert_eq!((expected.dsp, expected.bram), (counted.dsp, counted.bram), "{case}");
        for (expected, counted) in [(expected.lut, counted.lut), (expected.ff, counted.ff)] {
            assert!(100 * expected.abs_diff(counted) <= 15 * counted, "{case}");
        }
    }
}
