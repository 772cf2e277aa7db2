//! The columns of two fast DCTs: Nikara's perfect-shuffle algorithm, and Püschel's.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::ops::Range;

use num_complex::Complex64;

use super::Adder;
use crate::Function;
use crate::numbers::reverse_low_bits;

/// One four-point unit of the perfect-shuffle DCT, with the coefficients of [`Function::Cosine`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct CosineUnit {
    /// The part of the operand that it belongs to. No two parts share a point.
    pub(crate) block: usize,
    pub(crate) column: u32,
    /// Where its operands are, and where its results go.
    pub(crate) points: [usize; 4],
    exchange: bool,
    lead: f64,
    scale: [f64; 2],
    subtract: [bool; 2],
}

impl CosineUnit {
    /// The index bits that some columns mix. Column `s` adds across bit `s` and exchanges across the bit below.
    pub(crate) fn bits(columns: &Range<u32>) -> Range<u32> {
        columns.start.saturating_sub(1)..columns.end.max(2)
    }

    /// The factor that makes the DCT orthonormal. It goes with the last column.
    pub(crate) fn gain(n: usize, columns: &Range<u32>) -> f64 {
        if columns.end == n.ilog2() { (2.0 / n as f64).sqrt() } else { 1.0 }
    }

    /// The units of some columns, block by block, each block in the order of its data.
    pub(crate) fn all(n: usize, columns: Range<u32>, transposed: bool) -> impl Iterator<Item = CosineUnit> {
        let bits = Self::bits(&columns);
        let (size, stride) = (1 << bits.len(), 1 << bits.start);
        (0..n / size).flat_map(move |block| {
            let first_point = ((block / stride) << bits.end) + block % stride;
            columns.clone().flat_map({
                let mirror = columns.start + columns.end - 1;
                move |column| {
                    let column = if transposed { mirror - column } else { column };
                    let pair = 1 << column.saturating_sub(1);
                    (0..size)
                        .map(move |i| first_point + i * stride)
                        .filter(move |point| point & (3 * pair) == 0)
                        .map(move |point| Self::at(n, column, point, block))
                }
            })
        })
    }

    fn at(n: usize, column: u32, first_point: usize, block: usize) -> CosineUnit {
        // The coefficients depend on where the shuffles would have put the points by now.
        let position = reverse_low_bits(first_point, column + 1);
        let subtract = [0, 1].map(|half| !(position / 2 + half).is_multiple_of(1 << column));
        let scale = [0, 1].map(|half| {
            let cosine = tree_cosine((n + position + 2 * half) >> (column + 1));
            if subtract[half] { 2.0 * cosine } else { cosine }
        });
        CosineUnit {
            block,
            column,
            points: [0, 1, 2, 3].map(|i| reverse_low_bits(position + i, column + 1)),
            exchange: column > 0 && !(position / 4).is_multiple_of(1 << (column - 1)),
            lead: if position == 0 && 2 << column == n { FRAC_1_SQRT_2 } else { 1.0 },
            scale,
            subtract,
        }
    }

    /// What it computes.
    pub(crate) fn function(&self, transposed: bool) -> Function {
        let CosineUnit { exchange, lead, scale, subtract, .. } = *self;
        if transposed {
            Function::InverseCosine { exchange, lead, scale, subtract }
        } else {
            Function::Cosine { exchange, lead, scale, subtract }
        }
    }

    fn forward<A: Adder>(&self, adder: &mut A, x: [A::Point; 4]) -> [A::Point; 4] {
        let halves = [adder.butterfly(x[0], x[1]), adder.butterfly(x[2], x[3])];
        let odd = [0, 1].map(|half| {
            let scaled = halves[half ^ usize::from(self.exchange)][1] * self.scale[half].into();
            if self.subtract[half] { adder.add(-halves[half][0], scaled) } else { scaled }
        });
        [halves[0][0] * self.lead.into(), odd[0], halves[1][0], odd[1]]
    }

    fn backward<A: Adder>(&self, adder: &mut A, x: [A::Point; 4]) -> [A::Point; 4] {
        let even = [x[0] * self.lead.into(), x[2]];
        let [[y0, y1], [y2, y3]] = [0, 1].map(|half| {
            let sum =
                if self.subtract[half] { adder.subtract(even[half], x[2 * half + 1]) } else { even[half] };
            let other = half ^ usize::from(self.exchange);
            adder.butterfly(sum, x[2 * other + 1] * self.scale[other].into())
        });
        [y0, y1, y2, y3]
    }
}

/// The cosine at a node of a binary tree of angles. Node 1 holds π/4; the children `2i` and `2i + 1` hold
/// half of their parent's angle, and the complement of that.
fn tree_cosine(node: usize) -> f64 {
    let right_angles = (0..node.ilog2())
        .rev()
        .fold(0.5, |angle, bit| if node >> bit & 1 == 0 { angle / 2.0 } else { 1.0 - angle / 2.0 });
    (FRAC_PI_2 * (1.0 - right_angles)).sin()
}

/// `NPS_{n,first,end}` times a vector.
pub(super) fn shuffle_columns<A: Adder>(
    adder: &mut A,
    x: &[A::Point],
    columns: Range<u32>,
    transposed: bool,
) -> Vec<A::Point> {
    let gain = Complex64::from(CosineUnit::gain(x.len(), &columns));
    let mut y: Vec<A::Point> = x.iter().map(|&x| x * gain).collect();
    for unit in CosineUnit::all(x.len(), columns, transposed) {
        adder.enter_block(unit.block);
        let operands = unit.points.map(|point| y[point]);
        let results = if transposed { unit.backward(adder, operands) } else { unit.forward(adder, operands) };
        for (point, result) in unit.points.into_iter().zip(results) {
            y[point] = result;
        }
    }
    y
}

/// `SKEW_{n,m}` times a vector: butterflies, a secant on the differences, and additions about the middle.
pub(super) fn skew_step<A: Adder>(
    adder: &mut A,
    x: &[A::Point],
    m: usize,
    transposed: bool,
) -> Vec<A::Point> {
    let mut y = x.to_vec();
    let blocks = x.len() / (2 * m);
    for (block, y) in y.chunks_mut(2 * m).enumerate() {
        adder.enter_block(block);
        let secant = Complex64::from(0.5 / tree_cosine(blocks + block));
        if transposed {
            (1..m).for_each(|j| y[m + j] = adder.add(y[m - j], y[m + j]));
            (0..m).for_each(|j| [y[j], y[m + j]] = adder.butterfly(y[j], y[m + j] * secant));
        } else {
            for j in 0..m {
                let [sum, difference] = adder.butterfly(y[j], y[m + j]);
                [y[j], y[m + j]] = [sum, difference * secant];
            }
            (1..m).for_each(|j| y[m - j] = adder.add(y[m - j], y[m + j]));
        }
    }
    y
}
