//! Random formulas, for property tests of everything that takes a formula.

use num_complex::Complex64;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::numbers::proper_divisors;
use crate::{Diagonal, Formula, Matrix, Permutation, Transform};

/// A formula of up to `most_inputs` input points, the same for the same arguments.
///
/// Between them, the seeds give every operator and every kind of operand that users write: real and complex,
/// square and not, with zero rows and unused inputs.
pub fn random_formula(seed: u64, most_inputs: usize) -> Formula {
    let mut generator = Generator(ChaCha8Rng::seed_from_u64(seed));
    let cols = 1 + generator.below(most_inputs.max(1));
    let depth = generator.below(4);
    generator.formula(cols, depth)
}

struct Generator(ChaCha8Rng);

impl Generator {
    fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end)
    }

    fn divisor(&mut self, n: usize) -> usize {
        let divisors = proper_divisors(n);
        if divisors.is_empty() { [1, n][self.below(2)] } else { divisors[self.below(divisors.len())] }
    }

    fn formula(&mut self, cols: usize, depth: usize) -> Formula {
        let Some(depth) = depth.checked_sub(1) else { return self.operand(cols) };
        match self.below(4) {
            0 => {
                let left = self.divisor(cols);
                Formula::kronecker([self.formula(left, depth), self.formula(cols / left, depth)])
            }
            1 if cols > 1 => {
                let upper = 1 + self.below(cols - 1);
                Formula::sum([self.formula(upper, depth), self.formula(cols - upper, depth)])
            }
            _ => {
                let first = self.formula(cols, depth);
                Formula::product([self.formula(first.rows(), depth), first])
            }
        }
    }

    fn operand(&mut self, n: usize) -> Formula {
        use Transform::{Dct, Dct4, Dft, Dht, Idct, Idft, Rdft, Wht};
        match self.below(20) {
            0 => Formula::Identity(n),
            1 => Permutation::reversal(n),
            2 => Permutation::stride(n, self.divisor(n)),
            3 => {
                let mut cycle: Vec<usize> = (0..n).collect();
                cycle.shuffle(&mut self.0);
                cycle.truncate(1 + self.below(n));
                Formula::Permutation(Permutation::Cycles { n, cycles: [cycle].into() })
            }
            4 => Diagonal::twiddle(n, self.divisor(n), 1),
            5 | 6 => Formula::Diagonal(Diagonal::Listed(self.entries(n).into())),
            7 => Formula::Matrix(Matrix::Bidiagonal { n, transposed: self.0.random() }),
            8 => Formula::Matrix(if n == 1 { Matrix::Column(2) } else { Matrix::Row(n) }),
            9 => Matrix::pad(1 + self.below(n + 1), n),
            10..13 => {
                let rows = 1 + self.below(n + 1);
                Formula::Matrix(Matrix::Dense { cols: n, entries: self.entries(rows * n).into() })
            }
            13 if n.is_power_of_two() => Formula::Transform(Wht, n),
            _ => Formula::Transform([Dft, Idft, Rdft, Dct, Idct, Dct4, Dht][self.below(7)], n),
        }
    }

    /// Small whole numbers, so that terms often cancel, with other numbers among them.
    fn entries(&mut self, count: usize) -> Vec<Complex64> {
        let (complex, whole) = (self.0.random_bool(0.25), self.0.random_bool(0.5));
        let mut part = || match whole || self.0.random_bool(0.3) {
            true => f64::from(self.0.random_range(-2..=2)),
            false => f64::from(self.0.random_range(-300..=300)) / 100.0,
        };
        (0..count).map(|_| Complex64::new(part(), if complex { part() } else { 0.0 })).collect()
    }
}
