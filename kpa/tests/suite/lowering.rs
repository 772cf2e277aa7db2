//! Graphs against the formulas' meaning, and their sizes against what is known.

use dmagic_kpa::{Counts, Formulation, Function, Graph, Unit, lower, units};

use crate::{TRANSFORMS, assert_computes, read};

#[track_caller]
fn checked(text: &str, unit: Unit) -> Graph {
    let formula = read(text);
    let graph = lower(&formula, unit).unwrap();
    assert_computes(&graph, &formula);
    graph
}

fn operations(text: &str) -> usize {
    checked(text, Unit::Butterfly).ops.len()
}

#[test]
fn every_transform_lowers_at_every_size() {
    for name in TRANSFORMS {
        for n in (1..=128).chain([161, 256, 263]) {
            let text = format!("{name}_{n}");
            for unit in units(&read(&text)) {
                checked(&text, unit);
            }
        }
    }
}

#[test]
fn a_power_of_two_is_a_plain_butterfly_network_however_it_is_spelled() {
    for (name, bits) in
        ["DFT", "IDFT", "WHT"].into_iter().flat_map(|name| (1..=8).map(move |bits| (name, bits)))
    {
        let whole = read(&format!("{name}_{}", 1 << bits));
        let spelled = Formulation::ALL[..5].iter().map(|formulation| formulation.apply(&whole).unwrap());
        for formula in spelled.chain([whole.clone()]) {
            let graph = lower(&formula, Unit::Butterfly).unwrap();
            assert_eq!(
                (graph.columns(), graph.ops.len()),
                (bits, (bits as usize) << (bits - 1)),
                "{formula}"
            );
            for op in &graph.ops {
                let Function::Butterfly { w, .. } = op.function else { panic!("{op:?}") };
                assert!(
                    (w.norm() - 1.0).abs() < 1e-13 && (name != "WHT" || w == 1.0.into()),
                    "{formula}: {w}"
                );
            }
        }
    }
}

#[test]
fn the_dct_takes_one_cosine_unit_for_four_points_in_each_column() {
    for bits in 2..=10 {
        for (name, unit) in [("DCT", Unit::Cosine), ("IDCT", Unit::InverseCosine)] {
            let graph = checked(&format!("{name}_{}", 1 << bits), unit);
            assert_eq!((graph.columns(), graph.ops.len()), (bits, (bits as usize) << (bits - 2)));
        }
    }
    assert_eq!(checked("DCT_8 ⊗ DCT_8", Unit::Cosine).ops.len(), 96);
}

#[test]
fn radix_4_units_take_four_butterflies_each() {
    for (text, count) in [("DFT_1024", 1280), ("IDFT_64", 48), ("DFT_16 ⊗ DFT_16", 256), ("DFT_32", 16 + 16)]
    {
        assert_eq!(checked(text, Unit::Radix4).ops.len(), count, "{text}");
    }
    assert!(lower(&read("DFT_12"), Unit::Radix4).is_err());
}

#[test]
fn prime_factor_sizes_meet_the_published_counts() {
    // Bautista and Garrido, Table V, where a product by −j also counts as an addition; and Winograd for 7.
    for (n, multiplications, additions) in
        [(3, 2, 12), (5, 8, 34), (7, 16, 72), (15, 34, 162), (30, 68, 384), (60, 136, 888)]
    {
        let counts = checked(&format!("DFT_{n}"), Unit::Butterfly).counts();
        assert_eq!(counts, Counts { multiplications, additions }, "{n}");
    }
    assert_eq!(checked("DFT_8", Unit::Butterfly).counts(), Counts { multiplications: 4, additions: 52 });
    assert_eq!(checked("DCT_8", Unit::Cosine).counts(), Counts { multiplications: 13, additions: 29 });
}

#[test]
fn other_sizes_cost_less_than_the_next_power_of_two() {
    assert_eq!([1200, 1536].map(|n| operations(&format!("DFT_{n}"))), [8800, 8960]);
}

#[test]
fn real_samples_save_work() {
    assert!(operations("RDFT_4096") * 100 <= operations("DFT_4096") * 65);
    assert!(operations("DFT_16 ⊗ RDFT_64") * 3 <= operations("DFT_16 ⊗ DFT_64") * 2);
    checked("RDFT_8 ⊗ RDFT_6", Unit::Butterfly);
    checked("RDFT_12 DFT_12", Unit::Butterfly);
}

#[test]
fn nothing_is_built_that_is_not_needed() {
    for (text, count) in [
        ("I_8", 0),
        ("R_16 L_{16,2}", 0),
        ("UT_4 ⊗ I_2", 0),
        ("G_{3,3,0}", 0),
        ("M_{(0,0)(0,0)}", 0),
        ("M_{(1,-1)} UT_2", 0),
        ("T_{8,4} T_{8,4}^{-1}", 0),
        ("G_{1,1,-1,0.5}", 2),
        ("I_8 ⊕ F_2", 1),
        ("M_{(1,1)(1,-1)}", 1),
        ("M_{(1,1,1,1)(1,-1,1,-1)(1,1,-1,-1)(1,-1,-1,1)}", 4),
        ("M_{(3,1)}", 1),
        ("I_{1,8} DFT_8", 7),
        ("DFT_8 I_{8,2}", 4),
        ("-DFT_64", 193),
        ("DFT_8 G_{1,2,3,4,4,3,2,1}", 13),
        ("IDFT_4 G_{1,0.5,0.25j,0.1} DFT_4", 8),
    ] {
        assert!(operations(text) <= count, "{text} takes {}", operations(text));
    }
}

#[test]
fn graphs_past_the_limits_are_refused() {
    for text in ["DFT_{2^20}", "I_{2^24}", "DCT_100003", "G_{1e300} G_{1e300}", "M_{(1e-300,1e300)}"] {
        let error = lower(&read(text), Unit::Butterfly).unwrap_err();
        assert!(error.to_string().contains("too large"), "{text}: {error}");
    }
}
