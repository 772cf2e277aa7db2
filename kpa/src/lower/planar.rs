//! The real transforms that go through a DFT, with each complex point held as two real ones.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use super::circuit::{Circuit, Step, Term};
use crate::formula::Adder;
use crate::numbers::{root, snap};

/// `(re + j·im)·factor`, where the factor is still pending.
#[derive(Clone, Copy, Default)]
struct Planar {
    re: Term,
    im: Term,
    factor: Complex64,
}

impl Planar {
    fn real(re: Term) -> Planar {
        Planar { re, im: Term::default(), factor: Complex64::ONE }
    }

    fn times(self, factor: Complex64) -> Planar {
        Planar { factor: self.factor * factor, ..self }
    }

    /// The real and imaginary parts, with the factor applied. The larger of its parts stays pending on both.
    fn parts(self, circuit: &mut Circuit) -> [Term; 2] {
        let Complex64 { re: cos, im: sin } = snap(self.factor);
        let [x_cos, x_sin] = [cos, sin].map(|part| self.re * part.into());
        let [y_cos, y_sin] = [cos, sin].map(|part| self.im * part.into());
        if cos.abs() == sin.abs() && cos != 0.0 {
            let [sum, difference] = circuit.butterfly(x_cos, y_sin);
            [difference, sum * (sin / cos).into()]
        } else if cos.abs() > sin.abs() {
            [circuit.subtract(x_cos, y_sin), circuit.add(y_cos, x_sin)]
        } else {
            [circuit.add(-y_sin, x_cos), circuit.add(x_sin, y_cos)]
        }
    }
}

/// Copies a complex circuit into a real one. Each of its columns becomes two: rotations, then butterflies.
fn insert(circuit: &mut Circuit, complex: &Circuit, inputs: Vec<Planar>) -> Vec<Planar> {
    circuit.overflowed |= complex.overflowed;
    let mut points = inputs;
    for node in &complex.nodes {
        circuit.floor = 2 * node.column;
        let results = match node.step {
            Step::Butterfly { a, b, w } => {
                let (a, b) = (points[a as usize], points[b as usize]);
                let [b_re, b_im] = b.times(w / a.factor).parts(circuit);
                circuit.floor += 1;
                let (re, im) = (circuit.butterfly(a.re, b_re), circuit.butterfly(a.im, b_im));
                [0, 1].map(|side| Planar { re: re[side], im: im[side], factor: a.factor })
            }
            Step::Product { a, w } => [points[a as usize].times(w); 2],
            Step::Conjugate { a } => {
                let a = points[a as usize];
                [Planar { re: a.re, im: -a.im, factor: a.factor.conj() }; 2]
            }
        };
        points.extend(results);
    }
    circuit.floor = 2 * complex.all_ready(&complex.outputs);
    complex.outputs.iter().map(|output| points[output.wire as usize].times(output.factor)).collect()
}

/// The DHT, from the DFT of real points: each bin's real part minus and plus its imaginary part.
pub(super) fn hartley(rdft: &Circuit) -> Circuit {
    let n = rdft.inputs;
    let (mut circuit, x) = Circuit::new(n, false);
    circuit.outputs = vec![Term::default(); n];
    for (k, bin) in
        insert(&mut circuit, rdft, x.into_iter().map(Planar::real).collect()).into_iter().enumerate()
    {
        let [re, im] = bin.parts(&mut circuit);
        [circuit.outputs[(n - k) % n], circuit.outputs[k]] = circuit.butterfly(re, im);
    }
    circuit
}

/// Makhoul's DCT: the DFT of the even points and then the odd ones backwards, with each bin turned.
pub(super) fn cosine(rdft: &Circuit) -> Circuit {
    let n = rdft.inputs;
    let (mut circuit, x) = Circuit::new(n, false);
    let folded = x.iter().step_by(2).chain(x.iter().skip(1).step_by(2).rev());
    circuit.outputs = vec![Term::default(); n];
    for (k, bin) in
        insert(&mut circuit, rdft, folded.copied().map(Planar::real).collect()).into_iter().enumerate()
    {
        let norm = (2.0 / n as f64).sqrt() * if k == 0 { FRAC_1_SQRT_2 } else { 1.0 };
        let [re, im] = bin.times(norm * root(k as i64, 4 * n)).parts(&mut circuit);
        [circuit.outputs[(n - k) % n], circuit.outputs[k]] = [-im, re];
    }
    circuit
}

/// The DCT4 of an even size, from a DFT of half as many points between two rotations.
pub(super) fn cosine4(dft: &Circuit) -> Circuit {
    let n = 2 * dft.inputs;
    let (mut circuit, x) = Circuit::new(n, false);
    let pair =
        |i: usize| Planar { re: x[2 * i], im: x[n - 1 - 2 * i], factor: root(4 * i as i64 + 1, 8 * n) };
    circuit.outputs = vec![Term::default(); n];
    for (k, bin) in insert(&mut circuit, dft, (0..n / 2).map(pair).collect()).into_iter().enumerate() {
        let [re, im] = bin.times((2.0 / n as f64).sqrt() * root(k as i64, 2 * n)).parts(&mut circuit);
        [circuit.outputs[2 * k], circuit.outputs[n - 1 - 2 * k]] = [re, -im];
    }
    circuit
}
