//! DFTs of 2, 3, 5 and 7 points.
//!
//! An odd size pairs each point with its mirror image. The sums meet the cosines and the differences the sines,
//! so every constant is real or imaginary.

use num_complex::Complex64;

use super::circuit::{Circuit, Term};
use crate::formula::Adder;
use crate::numbers::root;

/// What the kernels of 5 and 7 points save.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Thrift {
    /// 10 and 22 operations.
    Operations,
    /// Winograd's 8 and 16 real multiplications, in 12 and 31 operations.
    Multiplications,
}

/// The DFT of 1, 2, 3, 5 or 7 points.
pub(super) fn short_dft(circuit: &mut Circuit, x: &[Term], thrift: Thrift) -> Vec<Term> {
    let n = x.len();
    let bins: &[usize] = match n {
        1 => return x.to_vec(),
        2 => return circuit.butterfly(x[0], x[1]).to_vec(),
        3 => &[1],
        5 => &[1, 2],
        // The powers of 2 modulo 7, in which order both halves are cyclic correlations.
        _ => &[1, 2, 4],
    };
    let (sums, differences): (Vec<Term>, Vec<Term>) =
        bins.iter().map(|&k| circuit.butterfly(x[k], x[n - k]).into()).unzip();
    let (cosines, sines): (Vec<f64>, Vec<f64>) =
        bins.iter().map(|&k| root(k as i64, n)).map(|w| (w.re, w.im)).unzip();
    let (total, even, odd) = match n {
        3 => (
            sums[0],
            vec![circuit.add(x[0], times(sums[0], cosines[0]))],
            vec![times(differences[0], sines[0])],
        ),
        5 => {
            let [total, contrast] = circuit.butterfly(sums[0], sums[1]);
            let mean = circuit.add(x[0], times(total, -0.25));
            let even = circuit.butterfly(mean, times(contrast, (cosines[0] - cosines[1]) / 2.0));
            (total, even.to_vec(), reflect(circuit, &differences, &sines, thrift).to_vec())
        }
        _ => {
            let (total, even) = correlate(circuit, x[0], &sums, &cosines, thrift);
            let odd = match thrift {
                Thrift::Operations => [0, 1, 2].map(|k| {
                    let terms = [0, 1, 2].map(|i| times(differences[(i + 3 - k) % 3], sines[i]));
                    circuit.total(&terms)
                }),
                Thrift::Multiplications => {
                    correlate(circuit, Term::default(), &differences, &sines, thrift).1
                }
            };
            (total, even.to_vec(), odd.to_vec())
        }
    };
    let mut y = vec![circuit.add(x[0], total); n];
    for (i, &k) in bins.iter().enumerate() {
        [y[k], y[n - k]] = circuit.butterfly(even[i], odd[i] * Complex64::I);
    }
    y
}

fn times(term: Term, factor: f64) -> Term {
    term * factor.into()
}

/// `(c0·x0 + c1·x1, c1·x0 − c0·x1)`.
fn reflect(circuit: &mut Circuit, x: &[Term], c: &[f64], thrift: Thrift) -> [Term; 2] {
    match thrift {
        Thrift::Operations => [
            circuit.add(times(x[0], c[0]), times(x[1], c[1])),
            circuit.add(times(x[1], -c[0]), times(x[0], c[1])),
        ],
        Thrift::Multiplications => {
            let sum = circuit.add(x[0], x[1]);
            let shared = circuit.product(sum, c[1].into());
            [circuit.add(shared, times(x[0], c[0] - c[1])), circuit.add(shared, times(x[1], -c[0] - c[1]))]
        }
    }
}

/// The sum of three points, and `offset + Σ c[(i + k) mod 3]·x[i]` for each `k`.
///
/// The mean of `c` is taken out first. The three results of what is left add up to zero, so two of them do.
fn correlate(
    circuit: &mut Circuit,
    offset: Term,
    x: &[Term],
    c: &[f64],
    thrift: Thrift,
) -> (Term, [Term; 3]) {
    let mean = c.iter().sum::<f64>() / 3.0;
    let c = [0, 1, 2].map(|i| c[i] - mean);
    let [sum, difference] = circuit.butterfly(x[0], x[1]);
    let total = circuit.add(sum, x[2]);
    let base = match offset.is_zero() {
        true => circuit.product(total, mean.into()),
        false => circuit.add(offset, times(total, mean)),
    };
    let results = match thrift {
        Thrift::Operations => {
            let contrast = circuit.add(sum, times(x[2], -2.0));
            let last = circuit.add(times(contrast, -c[1] / 2.0), times(difference, (c[2] - c[0]) / 2.0));
            let spread = circuit.add(times(difference, -0.75 * c[1]), times(contrast, (c[0] - c[2]) / 4.0));
            let centre = circuit.add(base, times(last, -0.5));
            let [first, second] = circuit.butterfly(centre, spread);
            [first, second, circuit.add(base, last)]
        }
        Thrift::Multiplications => {
            let shared = circuit.product(difference, c[1].into());
            let [u, v] = [0, 1].map(|i| circuit.subtract(x[i], x[2]));
            let first = circuit.add(-shared, times(u, -c[2]));
            let second = circuit.add(shared, times(v, -c[0]));
            let both = circuit.add(first, second);
            [circuit.add(base, first), circuit.add(base, second), circuit.subtract(base, both)]
        }
    };
    (total, results)
}
