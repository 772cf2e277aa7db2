//! A network of sums and differences whose edges carry factors that have not been applied yet.
//!
//! Scaling a point only changes its pending factor, so diagonals cost nothing here. A butterfly keeps the
//! first operand's factor pending on both results, and multiplies the second by the ratio of the two.

use std::collections::BTreeMap;
use std::ops::{Mul, Neg};

use num_complex::Complex64;

use crate::formula::Adder;
use crate::limits::MAX_OPERATIONS;
use crate::numbers::{close, snap};

/// An input, or a node's result. The inputs come first, then two for each node.
pub(super) type Wire = u32;

/// A wire times a pending factor. It is zero if the factor is.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Term {
    pub(super) wire: Wire,
    pub(super) factor: Complex64,
}

impl Term {
    pub(super) fn of(wire: usize) -> Term {
        Term { wire: wire as Wire, factor: Complex64::ONE }
    }

    pub(super) fn is_zero(self) -> bool {
        self.factor == Complex64::ZERO
    }
}

impl Mul<Complex64> for Term {
    type Output = Term;

    fn mul(self, factor: Complex64) -> Term {
        Term { factor: self.factor * factor, ..self }
    }
}

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        Term { factor: -self.factor, ..self }
    }
}

/// What a node computes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// `a + w·b` and `a − w·b`.
    Butterfly { a: Wire, b: Wire, w: Complex64 },
    /// `w·a`, really multiplied out, so that several sums can share the one product.
    Product { a: Wire, w: Complex64 },
    /// The conjugate of `a`.
    Conjugate { a: Wire },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) step: Step,
    pub(super) column: u32,
    pub(super) block: u32,
}

#[derive(Debug, Default)]
pub(super) struct Circuit {
    pub(super) inputs: usize,
    /// Each node comes after those that it needs.
    pub(super) nodes: Vec<Node>,
    pub(super) outputs: Vec<Term>,
    /// The least column for new nodes, which keeps the instances of one operand side by side.
    pub(super) floor: u32,
    /// The block of new nodes.
    pub(super) block: u32,
    /// Whether nodes were dropped because there were too many.
    pub(super) overflowed: bool,
    /// Whether each wire is known to be real.
    real: Vec<bool>,
    /// The butterflies on each pair of wires, where repeats are worth looking for.
    known: Option<BTreeMap<(Wire, Wire), Vec<usize>>>,
}

impl Circuit {
    /// A circuit with no nodes yet, and its inputs.
    pub(super) fn new(inputs: usize, real: bool) -> (Circuit, Vec<Term>) {
        (
            Circuit { inputs, real: vec![real; inputs], ..Circuit::default() },
            (0..inputs).map(Term::of).collect(),
        )
    }

    /// From now on, a sum and a difference of the same two points are one node, however often they are asked for.
    pub(super) fn share_butterflies(&mut self) {
        self.known = Some(BTreeMap::new());
    }

    pub(super) fn wires(&self) -> usize {
        self.inputs + 2 * self.nodes.len()
    }

    /// A node's first result. The second is the next wire.
    pub(super) fn result(&self, node: usize) -> usize {
        self.inputs + 2 * node
    }

    pub(super) fn producer(&self, wire: Wire) -> Option<&Node> {
        (wire as usize).checked_sub(self.inputs).map(|offset| &self.nodes[offset / 2])
    }

    pub(super) fn is_real(&self, term: Term) -> bool {
        term.is_zero() || (self.real[term.wire as usize] && snap(term.factor).im == 0.0)
    }

    /// The first column in which a wire can be used. A conjugate takes no column of its own.
    fn ready(&self, wire: Wire) -> u32 {
        self.producer(wire)
            .map_or(0, |node| node.column + u32::from(!matches!(node.step, Step::Conjugate { .. })))
    }

    /// The first column in which all of the terms can be used.
    pub(super) fn all_ready(&self, terms: &[Term]) -> u32 {
        terms.iter().filter(|term| !term.is_zero()).map(|term| self.ready(term.wire)).max().unwrap_or(0)
    }

    /// Adds a node, and gives its results with a factor pending.
    fn push(&mut self, step: Step, factor: Complex64) -> [Term; 2] {
        if self.nodes.len() >= MAX_OPERATIONS {
            self.overflowed = true;
            return Default::default();
        }
        let is_real = |wire: Wire| self.real[wire as usize];
        let (ready, real) = match step {
            Step::Butterfly { a, b, w } => {
                (self.ready(a).max(self.ready(b)), is_real(a) && is_real(b) && w.im == 0.0)
            }
            Step::Product { a, w } => (self.ready(a), is_real(a) && w.im == 0.0),
            Step::Conjugate { a } => (self.ready(a), false),
        };
        self.real.extend([real; 2]);
        self.nodes.push(Node { step, column: ready.max(self.floor), block: self.block });
        self.results(self.nodes.len() - 1, factor)
    }

    fn results(&self, node: usize, factor: Complex64) -> [Term; 2] {
        [0, 1].map(|side| Term { wire: (self.result(node) + side) as Wire, factor })
    }

    /// `w` times the term, multiplied out.
    pub(super) fn product(&mut self, term: Term, w: Complex64) -> Term {
        if term.is_zero() { term } else { self.push(Step::Product { a: term.wire, w }, term.factor)[0] }
    }

    pub(super) fn conjugate(&mut self, term: Term) -> Term {
        let factor = term.factor.conj();
        if term.is_zero() || self.real[term.wire as usize] {
            Term { factor, ..term }
        } else {
            self.push(Step::Conjugate { a: term.wire }, factor)[0]
        }
    }

    /// The results of an earlier node that is this butterfly, perhaps with its results swapped.
    fn repeat_of(&self, a: Term, b: Wire, ratio: Complex64) -> Option<[Term; 2]> {
        // A dense matrix has a butterfly on one pair for each of its rows, so only the latest are looked at.
        const REMEMBERED: usize = 16;
        self.known.as_ref()?.get(&(a.wire, b))?.iter().rev().take(REMEMBERED).find_map(|&node| {
            let Step::Butterfly { w, .. } = self.nodes.get(node)?.step else { return None };
            let [sum, difference] = self.results(node, a.factor);
            close(w, ratio).then_some([sum, difference]).or(close(w, -ratio).then_some([difference, sum]))
        })
    }

    /// Adds a copy of another circuit, fed by `inputs`, and gives its outputs. The copy starts at column
    /// `floor` and block `block`.
    pub(super) fn insert(&mut self, other: &Circuit, inputs: &[Term]) -> Vec<Term> {
        let (floor, block) = (self.floor, self.block);
        self.overflowed |= other.overflowed;
        let mut terms = Vec::with_capacity(other.wires());
        terms.extend_from_slice(inputs);
        for node in &other.nodes {
            (self.floor, self.block) = (floor + node.column, block + node.block);
            let term = |wire: Wire| terms[wire as usize];
            let results = match node.step {
                Step::Butterfly { a, b, w } => self.butterfly(term(a), term(b) * w),
                Step::Product { a, w } => [self.product(term(a), w), Term::default()],
                Step::Conjugate { a } => [self.conjugate(term(a)), Term::default()],
            };
            terms.extend(results);
        }
        (self.floor, self.block) = (floor, block);
        other.outputs.iter().map(|output| terms[output.wire as usize] * output.factor).collect()
    }

    /// The circuit of the transposed matrix, for one without conjugates: every edge is turned round.
    pub(super) fn transposed(&self) -> Circuit {
        let (mut turned, inputs) = Circuit::new(self.outputs.len(), false);
        turned.overflowed = self.overflowed;
        let mut sums = vec![Term::default(); self.wires()];
        let gather = |turned: &mut Circuit, sums: &mut [Term], wire: Wire, term: Term| {
            sums[wire as usize] = turned.add(sums[wire as usize], term);
        };
        for (output, input) in self.outputs.iter().zip(inputs) {
            gather(&mut turned, &mut sums, output.wire, input * output.factor);
        }
        let columns = self.all_ready(&self.outputs);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            turned.floor = columns.saturating_sub(node.column + 1);
            let [first, second] = [0, 1].map(|side| sums[self.result(index) + side]);
            match node.step {
                Step::Butterfly { a, b, w } => {
                    let [sum, difference] = turned.butterfly(first, second);
                    gather(&mut turned, &mut sums, a, sum);
                    gather(&mut turned, &mut sums, b, difference * w);
                }
                Step::Product { a, w } => {
                    let product = turned.product(first, w);
                    gather(&mut turned, &mut sums, a, product);
                }
                Step::Conjugate { .. } => unreachable!("only circuits on real points are transposed"),
            }
        }
        turned.outputs = sums[..self.inputs].to_vec();
        turned
    }
}

impl Adder for Circuit {
    type Point = Term;

    fn butterfly(&mut self, a: Term, b: Term) -> [Term; 2] {
        if a.is_zero() {
            return [b, -b];
        }
        if b.is_zero() {
            return [a, a];
        }
        let w = snap(b.factor.fdiv(a.factor));
        if a.wire == b.wire {
            return [a * (1.0 + w), a * (1.0 - w)];
        }
        if let Some(results) = self.repeat_of(a, b.wire, w) {
            return results;
        }
        if let Some(known) = &mut self.known {
            known.entry((a.wire, b.wire)).or_default().push(self.nodes.len());
        }
        self.push(Step::Butterfly { a: a.wire, b: b.wire, w }, a.factor)
    }

    fn enter_block(&mut self, block: usize) {
        self.block = block as u32;
    }
}
