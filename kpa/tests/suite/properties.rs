//! Seeded random texts and formulas.

use dmagic_kpa::{Formula, Unit, alternatives, lower, random_formula, units};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_computes, assert_near, noise, read};

const WORDS: &str = r"DFT F I L T M G U UT P11 P3 R DCT DCT4 RDFT NPS SKEW RADER CRT BLUESTEIN A let = _ _ _{ _{ } } ^ ^T
    ^{-1} ( ) [ ] , , ; . 0 1 2 3 4 8 1e308 - + / j pi ⊗ ⊕ * \otimes \frac \sqrt \mathrm{ \left \begin{pmatrix} \end{pmatrix} & \\ $ # ₂ ⁸ \ F_2 I_2 I_1 U_2";

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn word() -> impl Strategy<Value = &'static str> {
    prop::sample::select(WORDS.split_whitespace().chain(["\n", " "]).collect::<Vec<_>>())
}

/// A text is refused with a message that can be shown, or is a formula that everything works on.
fn exercise(text: &str) {
    match text.parse::<Formula>() {
        Err(error) => assert!(error.render(false).contains("formula:"), "{text}"),
        Ok(formula) => {
            assert_eq!(read(&formula.to_string()), formula, "{text}");
            if formula.rows().max(formula.cols()) <= 100 {
                assert_eq!(formula.apply(&noise(formula.cols(), true)).len(), formula.rows());
                let graph = lower(&formula, Unit::Butterfly);
                assert!(graph.is_err() || graph.is_ok_and(|graph| graph.outputs.len() == formula.rows()));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn no_characters_panic_the_parser(characters in prop::collection::vec(any::<char>(), 0..20)) {
        exercise(&String::from_iter(characters));
    }

    #[test]
    fn no_words_panic_the_parser(words in prop::collection::vec(word(), 0..10)) {
        exercise(&words.concat());
    }

    #[test]
    fn no_sizes_panic_an_operand(
        name in prop::sample::select("I L T P3 R WHT DCT4 RDFT GOOD CRT PG RADER CHIRP BLUESTEIN NPS PH PC SEC SKEW".split(' ').collect::<Vec<_>>()),
        sizes in prop::collection::vec(prop::sample::select(vec!["-1e30", "-1", "0", "1", "1", "2", "2", "3", "4", "8", "1e30"]), 1..4),
    ) {
        exercise(&format!("{name}_{{{}}}", sizes.join(",")));
    }

    #[test]
    fn no_slip_in_a_good_formula_panics(seed: u64, place: prop::sample::Index, word in word(), dropped in 0..3usize) {
        let mut text: Vec<char> = random_formula(seed, 6).to_string().chars().collect();
        let place = place.index(text.len());
        text.splice(place..(place + dropped).min(text.len()), word.chars());
        exercise(&String::from_iter(text));
    }
}

#[test]
fn random_formulas_read_back_transpose_and_lower() {
    for seed in 0..3000 {
        let formula = random_formula(seed, 16);
        assert_eq!(read(&formula.to_string()), formula);
        let (x, y) = (noise(formula.cols(), true), noise(formula.rows(), true));
        let dot = |a: &[_], b: Vec<_>| a.iter().zip(b).map(|(a, b)| a * b).sum::<num_complex::Complex64>();
        assert_near(&[dot(&x, formula.transposed().apply(&y))], &[dot(&y, formula.apply(&x))], &formula);
        for alternative in alternatives(&formula) {
            units(&alternative)
                .into_iter()
                .for_each(|unit| assert_computes(&lower(&alternative, unit).unwrap(), &formula));
        }
    }
}
