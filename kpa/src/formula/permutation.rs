//! Operands that reorder points.

use std::sync::Arc;

use super::Formula;
use crate::numbers::{generator_powers, reverse_low_bits};

/// A reordering of points.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Permutation {
    /// `P1_{n}`: the last point first.
    Reversal(usize),
    /// `R_{n}`, for a power of two.
    BitReversal(usize),
    /// `L_{n,stride}`: points 0, `stride`, 2·`stride`, …, then 1, `stride` + 1, and so on.
    Stride {
        /// The number of points.
        n: usize,
        /// A divisor of `n`.
        stride: usize,
    },
    /// `[(1,2,4),(3,6,5),8]`: each output in a cycle is the input that follows it there.
    Cycles {
        /// The number of points.
        n: usize,
        /// The cycles, no two of which share an index.
        cycles: Arc<[Vec<usize>]>,
    },
    /// `GOOD_{k,m}`, for coprime sizes: output `i·m + j` is input `(i·m + j·k) mod km`.
    Good(usize, usize),
    /// `CRT_{k,m}`, for coprime sizes: output `t` is input `(t mod k)·m + t mod m`.
    Residues(usize, usize),
    /// `PG_{p}`, for a prime: point 0, then the powers of the least generator modulo `p`.
    Generator(usize),
    /// `PH_{n}`, for a power of two: the order in which the perfect-shuffle DCT takes its input.
    CosineInput(usize),
    /// `PC_{n}`, for a power of two: puts the results of the perfect-shuffle DCT in natural order.
    CosineOutput(usize),
    /// The inverse of a permutation, where it has no name of its own.
    Inverse(Box<Permutation>),
}

impl Permutation {
    /// `L_{n,stride}`, or the identity where it is one.
    pub(crate) fn stride(n: usize, stride: usize) -> Formula {
        if stride == 1 || stride == n {
            Formula::Identity(n)
        } else {
            Formula::Permutation(Permutation::Stride { n, stride })
        }
    }

    /// `P1_{n}`, or the identity where it is one.
    pub(crate) fn reversal(n: usize) -> Formula {
        if n < 2 { Formula::Identity(n) } else { Formula::Permutation(Permutation::Reversal(n)) }
    }

    /// The number of points.
    pub fn size(&self) -> usize {
        match *self {
            Permutation::Reversal(n)
            | Permutation::BitReversal(n)
            | Permutation::Stride { n, .. }
            | Permutation::Cycles { n, .. }
            | Permutation::Generator(n)
            | Permutation::CosineInput(n)
            | Permutation::CosineOutput(n) => n,
            Permutation::Good(k, m) | Permutation::Residues(k, m) => k * m,
            Permutation::Inverse(ref inner) => inner.size(),
        }
    }

    /// For each output point, the input point that it is.
    pub fn sources(&self) -> Vec<usize> {
        let n = self.size();
        match *self {
            Permutation::Reversal(_) => (0..n).rev().collect(),
            Permutation::BitReversal(_) => (0..n).map(|i| reverse_low_bits(i, n.ilog2())).collect(),
            Permutation::Stride { stride, .. } => (0..stride).flat_map(|i| (i..n).step_by(stride)).collect(),
            Permutation::Cycles { ref cycles, .. } => {
                let mut sources: Vec<usize> = (0..n).collect();
                for cycle in cycles.iter() {
                    for (&output, &input) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                        sources[output] = input;
                    }
                }
                sources
            }
            Permutation::Good(k, m) => (0..n).map(|t| (t / m * m + t % m * k) % n).collect(),
            Permutation::Residues(k, m) => (0..n).map(|t| t % k * m + t % m).collect(),
            Permutation::Generator(_) => [vec![0], generator_powers(n)].concat(),
            Permutation::CosineInput(_) => mirrored_order(n),
            Permutation::CosineOutput(_) => {
                invert(&frequency_order(n)).into_iter().map(|i| reverse_low_bits(i, n.ilog2())).collect()
            }
            Permutation::Inverse(ref inner) => invert(&inner.sources()),
        }
    }

    /// The permutation that undoes this one, which is also its transpose.
    pub fn inverse(&self) -> Permutation {
        match *self {
            Permutation::Reversal(_) | Permutation::BitReversal(_) => self.clone(),
            Permutation::Stride { n, stride } => Permutation::Stride { n, stride: n / stride },
            Permutation::Cycles { n, ref cycles } => {
                let cycles = cycles.iter().map(|cycle| cycle.iter().rev().copied().collect()).collect();
                Permutation::Cycles { n, cycles }
            }
            Permutation::Inverse(ref inner) => (**inner).clone(),
            _ => Permutation::Inverse(Box::new(self.clone())),
        }
    }
}

fn invert(sources: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; sources.len()];
    for (output, &input) in sources.iter().enumerate() {
        inverse[input] = output;
    }
    inverse
}

/// The order for half as many points, with each point followed by its mirror image.
fn mirrored_order(n: usize) -> Vec<usize> {
    if n == 1 { vec![0] } else { mirrored_order(n / 2).into_iter().flat_map(|i| [i, n - 1 - i]).collect() }
}

/// The frequency at each position after the last shuffled column: the even ones first, the odd ones mirrored.
fn frequency_order(n: usize) -> Vec<usize> {
    if n == 1 {
        return vec![0];
    }
    let even = frequency_order(n / 2).into_iter().map(|i| 2 * i);
    even.chain(mirrored_order(n / 2).into_iter().map(|i| 2 * i + 1)).collect()
}
