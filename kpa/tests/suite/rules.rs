//! Every rewrite rule against the matrix.

use dmagic_kpa::{Formulation, Unit, alternatives, leaves, lower, lower_with_leaves, split, units};

use crate::{assert_computes, assert_rewrites, read};

#[test]
fn every_formulation_is_the_same_matrix_and_lowers() {
    let fourier = (1..=36).chain([48, 49, 60, 64, 97, 105, 176, 256, 272, 512]);
    let mut texts: Vec<String> = fourier.flat_map(|n| [format!("DFT_{n}"), format!("IDFT_{n}")]).collect();
    for name in ["WHT", "DCT", "IDCT", "DCT4"] {
        texts.extend((1..=8).map(|bits| format!("{name}_{}", 1 << bits)));
    }
    texts.extend(["DFT_4 ⊗ DFT_6", "I_3 ⊗ DCT_8 ⊕ DFT_16"].map(String::from));
    for &formulation in Formulation::ALL {
        let mut applied = 0;
        for formula in texts.iter().map(|text| read(text)) {
            let Ok(rewritten) = formulation.apply(&formula) else { continue };
            applied += 1;
            assert_rewrites(&formula, &rewritten);
            for unit in units(&rewritten) {
                assert_computes(&lower(&rewritten, unit).unwrap(), &formula);
            }
        }
        assert!(applied >= 10, "{formulation} applied {applied} times");
        assert_eq!(formulation.to_string().parse::<Formulation>().unwrap(), formulation);
    }
}

#[test]
fn the_named_forms_are_the_textbook_ones() {
    let printed = |formulation: Formulation| formulation.apply(&read("DFT_4")).unwrap().to_string();
    assert_eq!(printed(Formulation::CooleyTukey), "(DFT_{2} ⊗ I_{2}) T_{4,2} (I_{2} ⊗ DFT_{2}) R_{4}");
    assert_eq!(printed(Formulation::GentlemanSande), "R_{4} (I_{2} ⊗ DFT_{2}) T_{4,2} (DFT_{2} ⊗ I_{2})");
    assert_eq!(printed(Formulation::Stockham), "(DFT_{2} ⊗ I_{2}) T_{4,2} L_{4,2} (DFT_{2} ⊗ I_{2})");
}

#[test]
fn a_formulation_that_applies_to_nothing_says_what_it_needs() {
    let error = Formulation::Pueschel.apply(&read("DFT_16")).unwrap_err();
    assert!(error.to_string().contains("needs a DCT"), "{error}");
    assert!(error.render(false).contains("cooley-tukey"));
    assert!("stokham".parse::<Formulation>().unwrap_err().to_string().contains("`stockham`"));
}

#[test]
fn large_formulations_stay_short() {
    for text in ["DFT_65536", "DCT_65536", "DCT4_4096", "DFT_65537", "IDFT_3276"] {
        let formula = read(text);
        let named = Formulation::ALL.iter().filter_map(|formulation| formulation.apply(&formula).ok());
        for rewritten in named.chain(alternatives(&formula)) {
            assert!(rewritten.to_string().len() < 4000, "{rewritten}");
        }
    }
}

#[test]
fn alternatives_are_the_same_matrix() {
    for (text, count) in [
        ("DFT_1024", 1),
        ("DFT_30", 2),
        ("DFT_97", 2),
        ("IDFT_161", 4),
        ("DFT_1200", 4),
        ("DFT_8 ⊗ DFT_16", 2),
        ("I_2 ⊗ DCT_4 ⊗ DCT_8", 2),
        ("DFT_4 ⊗ RDFT_8", 1),
        ("I_16 ⊗ DFT_8", 1),
        ("P11_4", 1),
    ] {
        let formula = read(text);
        let alternatives = alternatives(&formula);
        assert_eq!(alternatives.len(), count, "{text}");
        for alternative in &alternatives {
            assert_rewrites(&formula, alternative);
            assert_computes(&lower(alternative, Unit::Butterfly).unwrap(), &formula);
        }
    }
}

#[test]
fn every_split_of_every_leaf_is_the_same_matrix() {
    for text in ["DFT_32", "IDFT_36", "IDFT_60", "WHT_16", "DCT_32", "IDCT_16", "DCT4_8", "DFT_4 ⊗ DFT_8"] {
        let whole = read(text);
        let mut formula = whole.clone();
        loop {
            let leaves = leaves(&formula);
            let choices = leaves
                .iter()
                .enumerate()
                .flat_map(|(index, leaf)| leaf.splits.iter().map(move |&k| (index, k)));
            let children: Vec<_> = choices.map(|(leaf, k)| split(&formula, leaf, k).unwrap()).collect();
            for child in &children {
                assert_rewrites(&whole, child);
                assert_eq!(units(child), units(&whole));
                units(child)
                    .into_iter()
                    .for_each(|unit| assert_computes(&lower(child, unit).unwrap(), &whole));
            }
            let Some(child) = children.get(children.len() / 2) else { break };
            formula = child.clone();
        }
        assert!(leaves(&formula).len() >= 4, "{formula}");
    }
    assert_eq!(split(&read("DFT_16"), 0, 3), None);
    assert_eq!(split(&read("DFT_16"), 1, 2), None);
}

#[test]
fn leaves_know_their_columns_and_blocks() {
    for (text, unit, sizes) in
        [("DFT_64", Unit::Butterfly, [(4, 16), (16, 4)]), ("DCT_64", Unit::Cosine, [(8, 8), (16, 4)])]
    {
        let formula = split(&read(text), 0, 4).unwrap();
        let found: Vec<_> = leaves(&formula).iter().map(|leaf| (leaf.size, leaf.instances)).collect();
        assert_eq!(found, sizes);
        let (graph, columns) = lower_with_leaves(&formula, unit).unwrap();
        assert_eq!(columns, [4..6, 0..4]);
        for (column, (_, instances)) in [5, 0].into_iter().zip(sizes) {
            let mut blocks: Vec<_> =
                graph.ops.iter().filter(|op| op.column == column).map(|op| op.block).collect();
            blocks.dedup();
            assert_eq!(blocks.len(), instances, "the levels of a block must be together");
        }
    }
}
