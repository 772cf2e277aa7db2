//! Factorisations of the DCT at powers of two, from four points up.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::ops::Range;

use super::fourier::dft;
use crate::{Diagonal, Formula, Matrix, Permutation, Transform};

/// A DCT, IDCT or DCT4 of a power of two, from a rule for the DCT. `None` for any other operand.
pub(crate) fn by_rule(operand: &Formula, dct: impl Fn(usize) -> Formula) -> Option<Formula> {
    let n = dct_size(operand)?;
    Some(match operand {
        Formula::Transform(Transform::Idct, _) => dct(n).transposed(),
        Formula::Transform(Transform::Dct4, _) => odd_rows(dct(n)),
        _ => dct(n),
    })
}

/// The DCT4, from a DCT of twice the size: it is the left half of the odd rows.
pub(crate) fn odd_rows(dct: Formula) -> Formula {
    let n = dct.rows() / 2;
    let select = Formula::product([Matrix::pad(1, 2), Permutation::reversal(2)]).between(n, 1);
    Formula::product([select, dct, Matrix::pad(2 * n, n)]).scaled(SQRT_2)
}

/// The size of the DCT that gives the operand, if these rules apply to it.
pub(crate) fn dct_size(operand: &Formula) -> Option<usize> {
    let n = match *operand {
        Formula::Transform(Transform::Dct | Transform::Idct, n) => n,
        Formula::Transform(Transform::Dct4, n) => 2 * n,
        _ => return None,
    };
    (n >= 4 && n.is_power_of_two()).then_some(n)
}

/// Nikara's perfect-shuffle DCT, with a new factor starting at each of the columns `cuts`.
pub(crate) fn perfect_shuffle(n: usize, cuts: &[u32]) -> Formula {
    Formula::product([
        Formula::Permutation(Permutation::CosineOutput(n)),
        cut_columns(n, 0..n.ilog2(), cuts),
        Formula::Permutation(Permutation::CosineInput(n)),
    ])
}

/// The Cooley-Tukey-like rule: a run of columns is the product of shorter runs, each of which falls into
/// independent blocks. The results stay in place, so no stride permutation stands between the factors.
pub(crate) fn cut_columns(n: usize, columns: Range<u32>, cuts: &[u32]) -> Formula {
    let bounds = [&[columns.start], cuts, &[columns.end]].concat();
    let run =
        |pair: &[u32]| Formula::Matrix(Matrix::Shuffle { n, columns: pair[0]..pair[1], transposed: false });
    Formula::product(bounds.windows(2).rev().map(run))
}

/// Hsiao and Tseng's DCT: all of the butterflies, each with a secant, and then all of the additions.
pub(crate) fn hsiao_tseng(n: usize) -> Formula {
    let lower_half = |formula: Formula| Formula::sum([Formula::Identity(formula.rows()), formula]);
    let additions = halves(n).filter(|&m| m > 1).map(|m| {
        let neighbours = lower_half(Formula::Matrix(Matrix::Bidiagonal { n: m, transposed: false }));
        Formula::product([Permutation::stride(2 * m, m), neighbours]).between(n / (2 * m), 1)
    });
    let butterflies = halves(n).rev().map(|m| {
        let secants = lower_half(Formula::Diagonal(Diagonal::Secant(m)));
        let fold = lower_half(Permutation::reversal(m));
        Formula::product([secants, dft(2).between(1, m), fold]).between(n / (2 * m), 1)
    });
    orthonormal(Formula::product(additions.chain(butterflies)))
}

/// Püschel's DCT at radix 2: skew DCTs of half the size, joined by butterflies and additions.
pub(crate) fn pueschel(n: usize) -> Formula {
    let joins = halves(n).map(|m| Formula::Matrix(Matrix::Skew { n, m, transposed: false }));
    let gathers = halves(n).rev().filter(|&m| m > 1).map(|m| {
        let turn_every_other_pair = Formula::sum([Formula::Identity(2), Permutation::reversal(2)]);
        let gather = [Permutation::stride(2 * m, 2), turn_every_other_pair.between(m / 2, 1)];
        Formula::product(gather).between(n / (2 * m), 1)
    });
    orthonormal(Formula::product(joins.chain(gathers)))
}

/// `n/2, n/4, …, 1`.
fn halves(n: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..n.ilog2()).rev().map(|bit| 1 << bit)
}

/// The orthonormal DCT, from the one whose entries are plain cosines.
fn orthonormal(plain: Formula) -> Formula {
    let n = plain.rows();
    let constant_term = Formula::sum([Formula::Identity(1).scaled(FRAC_1_SQRT_2), Formula::Identity(n - 1)]);
    Formula::product([constant_term, plain]).scaled((2.0 / n as f64).sqrt())
}
