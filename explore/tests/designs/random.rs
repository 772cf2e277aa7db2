//! Random small formulas on random small boards.

use dmagic_explore::{Method, Options};
use dmagic_kpa::Formula;
use dmagic_text::Source;
use dmagic_topologies::Board;
use num_complex::{Complex, Complex64};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{design, simulate};

fn entries(count: usize, rng: &mut ChaCha8Rng) -> String {
    let choices = ["0", "1", "1", "-1", "0.5", "0.75", "-1.25", "2", "0.6+0.8j"];
    let complex = usize::from(rng.random_ratio(1, 3));
    (0..count).map(|_| *choices[..8 + complex].choose(rng).unwrap()).collect::<Vec<_>>().join(",")
}

/// A formula of `n` columns, and its rows.
fn formula(n: usize, depth: u32, rng: &mut ChaCha8Rng) -> (String, usize) {
    let divisors: Vec<usize> = (2..n).filter(|k| n.is_multiple_of(*k)).collect();
    match (rng.random_range(if depth == 0 { 4..12 } else { 0..8 }), divisors.choose(rng)) {
        (0 | 1, _) => {
            let (first, middle) = formula(n, depth - 1, rng);
            let (second, rows) = formula(middle, depth - 1, rng);
            (format!("({second}) ({first})"), rows)
        }
        (2, Some(&k)) => {
            let ((left, a), (right, b)) = (formula(k, depth - 1, rng), formula(n / k, depth - 1, rng));
            (format!("({left}) ⊗ ({right})"), a * b)
        }
        (3, _) if n > 1 => {
            let k = rng.random_range(1..n);
            let ((top, a), (bottom, b)) = (formula(k, depth - 1, rng), formula(n - k, depth - 1, rng));
            (format!("({top}) ⊕ ({bottom})"), a + b)
        }
        (8, Some(&k)) => (format!("{}_{{{n},{k}}}", ["L", "T"].choose(rng).unwrap()), n),
        (9, _) => (format!("G_{{{}}}", entries(n, rng)), n),
        (10, _) if n <= 4 => {
            let rows = rng.random_range(1..5);
            (
                format!("M_{{{}}}", (0..rows).map(|_| format!("({})", entries(n, rng))).collect::<String>()),
                rows,
            )
        }
        (11, _) if n == 1 => ("UT_3".to_owned(), 3),
        (11, _) => (format!("U_{n}"), 1),
        (4 | 5, _) if n.is_power_of_two() => {
            (format!("{}_{n}", ["DFT", "WHT", "DCT", "IDCT", "DCT4", "R"].choose(rng).unwrap()), n)
        }
        _ => (format!("{}_{n}", ["DFT", "IDFT", "DHT", "P1", "P11", "I"].choose(rng).unwrap()), n),
    }
}

fn board(rng: &mut ChaCha8Rng) -> Board {
    let devices = rng.random_range(1..=5);
    let mut text = "name = \"random\"\n".to_owned();
    if rng.random_ratio(3, 4) {
        text += &format!("kernel_latency = {}\n", rng.random_range(1..=8));
    }
    let [input, output] = [(); 2].map(|()| *["cyclic", "block", "free", "d0"].choose(rng).unwrap());
    text += &format!(
        "[io]\ninput = \"{input}\"\noutput = \"{output}\"\nlanes = {}\n",
        [1, 1, 2, 3].choose(rng).unwrap()
    );
    for device in 0..devices {
        let part = ["xc2vp20", "xc7a35t", "lfe5u-85f"].choose(rng).unwrap();
        text += &format!("[[device]]\nname = \"d{device}\"\npart = \"{part}\"\n");
        if rng.random_ratio(5, 6) {
            text += &format!("kernels = {}\n", [1, 2, 3, 4, 9].choose(rng).unwrap());
        }
    }
    let streams = rng.random_ratio(1, 4);
    for newest in 1..devices {
        // Each device joins those before it, so the board is connected.
        for twin in 0..rng.random_range(1..=2) {
            let kind =
                if streams { "stream" } else { ["link", "link", "bus", "crossbar"].choose(rng).unwrap() };
            let oldest = rng.random_range(0..newest);
            let ends: Vec<usize> = if matches!(kind, "link" | "stream") {
                vec![newest, oldest]
            } else {
                (oldest..=newest).collect()
            };
            let names: Vec<String> = ends.iter().map(|end| format!("d{end}")).collect();
            let interval = *[1, 1, 2, 3].choose(rng).unwrap();
            let latency = interval + u32::from(streams) + [0, 0, 1, 9].choose(rng).unwrap();
            text += &format!(
                "[[channel]]\nname = \"c{newest}_{twin}\"\nkind = \"{kind}\"\ndevices = {names:?}\n"
            );
            text += &format!("interval = {interval}\nlatency = {latency}\n");
            if kind == "link" && rng.random() {
                text += "duplex = \"full\"\n";
            }
            if rng.random_ratio(1, 3) {
                text += &format!("bits = {}\n", [1, 8, 27, 64, 150].choose(rng).unwrap());
            }
        }
    }
    Board::parse(&Source::new("random.toml", text)).unwrap()
}

fn case(seed: u64) -> (String, dmagic_design::Design) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let points = *[1, 2, 3, 4, 6, 8, 8, 12, 16, 16, 32].choose(&mut rng).unwrap();
    let (text, _) = formula(points, 2, &mut rng);
    let mut options = Options::default();
    options.bits = *[8, 12, 16, 16, 25, 32].choose(&mut rng).unwrap();
    options.method = *[Method::Auto, Method::Kl, Method::Kl, Method::Metis].choose(&mut rng).unwrap();
    let design = design(&text, &board(&mut rng), &options);
    (text, design)
}

#[test]
fn the_model_of_any_design_is_its_matrix() {
    for seed in 0..60 {
        let (text, design) = case(seed);
        assert!(design.lower_bound <= design.latency, "seed {seed}: {text} beats its bound");
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let top = 1_i64 << (design.input.bits - 1);
        let mut part = |present: bool| if present { rng.random_range(-top..top) } else { 0 };
        let frame: Vec<_> =
            (0..design.input.points).map(|_| Complex::new(part(true), part(design.input.complex))).collect();
        let float = |point: &Complex<i64>| Complex64::new(point.re as f64, point.im as f64);
        let exact = text.parse::<Formula>().unwrap().apply(&frame.iter().map(float).collect::<Vec<_>>());
        let clip = |part: f64| (part * design.scale).clamp(-top as f64, (top - 1) as f64);
        for (got, exact) in design.model.run(&frame).unwrap().iter().zip(exact) {
            let error = (float(got) - Complex64::new(clip(exact.re), clip(exact.im))).norm();
            assert!(error < 4.0, "seed {seed}: {text} is off by {error} LSB");
        }
    }
}

#[test]
fn a_sample_of_them_is_clean_verilog_that_matches_its_model_in_the_cycles_reported() {
    let seeds = std::env::var("DMAGIC_SEEDS").map_or(24, |count| count.parse().unwrap());
    let failed: Vec<u64> = (100..100 + seeds)
        .filter(|&seed| std::panic::catch_unwind(|| simulate(&case(seed).1)).is_err())
        .collect();
    assert!(failed.is_empty(), "seeds {failed:?} failed");
}
