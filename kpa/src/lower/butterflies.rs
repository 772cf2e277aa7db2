//! Circuit to butterflies: decides what is done about the pending factors.
//!
//! The hardware holds each wire divided by a *scale*. An operation adds a multiple of one operand to the other,
//! so its results inherit the scale of that other one, the *anchor*. Every output must end at one common scale,
//! and each place where that takes a scale that no operand has costs an operation that only multiplies.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::circuit::{Circuit, Node, Step, Wire};
use super::tidy::Draft;
use crate::numbers::{ROUNDING, close, snap};
use crate::{BlockId, Function, Op, ValueId};

/// The largest coefficient that is kept. Past it, the operands change places.
const TAME: f64 = 2.0 + ROUNDING;

/// The operations of a circuit. `spare_block` is for those that belong to no operand.
pub(super) fn butterflies(circuit: &Circuit, spare_block: BlockId) -> Draft {
    let uses = count_uses(circuit);
    let mut best = Emitter::run(circuit, &uses, &[]);
    let gain = best.commonest_gain();
    let unscaled = best.draft.ops.len();
    best.finish(gain, spare_block);
    if best.draft.ops.len() > unscaled {
        let mut steered = Emitter::run(circuit, &uses, &wishes(circuit, &best.scales, gain));
        steered.finish(gain, spare_block);
        if steered.draft.ops.len() < best.draft.ops.len() {
            best = steered;
        }
    }
    best.copy_inputs_among_outputs(spare_block);
    best.draft
}

/// How many outputs and needed nodes read each wire.
fn count_uses(circuit: &Circuit) -> Vec<u32> {
    let mut uses = vec![0; circuit.wires()];
    circuit.outputs.iter().filter(|term| !term.is_zero()).for_each(|term| uses[term.wire as usize] += 1);
    for (index, node) in circuit.nodes.iter().enumerate().rev() {
        let result = circuit.result(index);
        if uses[result] + uses[result + 1] > 0 {
            match node.step {
                Step::Butterfly { a, b, .. } => [a, b].into_iter().for_each(|wire| uses[wire as usize] += 1),
                Step::Product { a, .. } | Step::Conjugate { a } => uses[a as usize] += 1,
            }
        }
    }
    uses
}

/// The scale that each wire should have for the outputs' sake, passed back from anchor to anchor. Where many
/// outputs share a wish, one multiplication early on then serves them all.
fn wishes(circuit: &Circuit, plain: &[Complex64], gain: f64) -> Vec<Option<Complex64>> {
    let mut wishes = vec![None; circuit.wires()];
    for term in circuit.outputs.iter().filter(|term| !term.is_zero()) {
        wishes[term.wire as usize].get_or_insert(gain / term.factor);
    }
    for (index, node) in circuit.nodes.iter().enumerate().rev() {
        let [sum, difference] = [0, 1].map(|side| wishes[circuit.result(index) + side]);
        let Some(wish) = sum.or(difference) else { continue };
        let anchors = match node.step {
            Step::Butterfly { a, b, w } => {
                let (first, second) = ((a, wish), (b, if sum.is_some() { wish / w } else { -wish / w }));
                match sum.zip(difference) {
                    Some((sum, difference)) if close(sum, difference) => [first; 2],
                    Some((sum, difference)) if close(sum, -difference) => [second; 2],
                    _ => [first, second],
                }
            }
            Step::Conjugate { a } => [(a, wish.conj()); 2],
            Step::Product { .. } => continue,
        };
        let trouble = |&(wire, wish): &(Wire, Complex64)| match wishes[wire as usize] {
            Some(other) if close(other, wish) => 0,
            None if close(plain[wire as usize], wish) => 1,
            None if circuit.producer(wire).is_some() => 2,
            _ => 3,
        };
        if let Some((wire, wish)) = anchors.into_iter().min_by_key(trouble) {
            wishes[wire as usize].get_or_insert(wish);
        }
    }
    wishes
}

/// A value in hardware, and the factor that makes it the point that is meant.
type Scaled = (ValueId, Complex64);

struct Emitter<'a> {
    circuit: &'a Circuit,
    uses: &'a [u32],
    draft: Draft,
    /// The value that holds each wire.
    values: Vec<ValueId>,
    scales: Vec<Complex64>,
    /// The operation that gives each value, if any.
    producers: Vec<Option<u32>>,
    /// The latest operation that only multiplies each value, which another user may want too.
    multiples: Vec<Option<u32>>,
}

impl<'a> Emitter<'a> {
    fn run(circuit: &'a Circuit, uses: &'a [u32], wishes: &[Option<Complex64>]) -> Self {
        let mut emitter = Emitter {
            circuit,
            uses,
            draft: Draft::new(circuit.inputs),
            values: (0..circuit.wires() as u32).map(ValueId).collect(),
            scales: vec![Complex64::ONE; circuit.wires()],
            producers: vec![None; circuit.inputs],
            multiples: vec![None; circuit.inputs],
        };
        emitter.draft.ops.reserve(circuit.nodes.len());
        for (index, node) in circuit.nodes.iter().enumerate() {
            let wires = [0, 1].map(|side| circuit.result(index) + side);
            if wires.iter().any(|&wire| uses[wire] > 0) {
                let results = emitter.node(node, wires.map(|wire| wishes.get(wire).copied().flatten()));
                for (wire, result) in wires.into_iter().zip(results) {
                    (emitter.values[wire], emitter.scales[wire]) = result;
                }
            }
        }
        emitter
    }

    fn held(&self, wire: Wire) -> Scaled {
        (self.values[wire as usize], self.scales[wire as usize])
    }

    /// Nodes take the odd columns, which leaves room before each for a multiplication.
    fn node(&mut self, node: &Node, wishes: [Option<Complex64>; 2]) -> [Scaled; 2] {
        let place = (2 * node.column + 1, BlockId(node.block));
        match node.step {
            Step::Butterfly { a, b, w } => {
                let (value, scale) = self.held(b);
                self.butterfly(self.held(a), (value, scale * w), wishes, place)
            }
            Step::Product { a, w } => {
                let (value, scale) = self.held(a);
                [self.rescale((value, scale * w), wishes[0].unwrap_or(scale), place); 2]
            }
            Step::Conjugate { a } => [(self.conjugate(a, place), self.scales[a as usize].conj()); 2],
        }
    }

    fn butterfly(
        &mut self,
        mut a: Scaled,
        b: Scaled,
        wishes: [Option<Complex64>; 2],
        place: (u32, BlockId),
    ) -> [Scaled; 2] {
        let granted = |scales: [Complex64; 2]| {
            (0..2).filter(|&side| wishes[side].is_some_and(|wish| close(wish, scales[side]))).count()
        };
        let anchor_is_second = match wishes[0].or(wishes[1]) {
            None => b.1.norm_sqr() > TAME * TAME * a.1.norm_sqr(),
            Some(wish) => {
                let (by_first, by_second) = (granted([a.1, a.1]), granted([b.1, -b.1]));
                if by_first + by_second == 0 {
                    a = self.rescale(a, wish, (place.0 - 1, place.1));
                }
                by_second > by_first
            }
        };
        let (anchor, other) = if anchor_is_second { (b, a) } else { (a, b) };
        let [sum, difference] = self.emit([Some(anchor.0), Some(other.0)], other.1.fdiv(anchor.1), place);
        [(sum, anchor.1), (difference, if anchor_is_second { -anchor.1 } else { anchor.1 })]
    }

    /// The same point at another scale.
    fn rescale(&mut self, (value, scale): Scaled, wanted: Complex64, place: (u32, BlockId)) -> Scaled {
        let w = snap(scale.fdiv(wanted));
        let earlier = self.multiples[value.index()].map(|op| &self.draft.ops[op as usize]);
        let known = earlier.and_then(|op| match op.function {
            Function::Butterfly { w: earlier, conjugate: [false, false] } if close(earlier, w) => {
                op.results[0]
            }
            Function::Butterfly { w: earlier, conjugate: [false, false] } if close(earlier, -w) => {
                op.results[1]
            }
            _ => None,
        });
        let multiple = known.or((w == Complex64::ONE).then_some(value)).unwrap_or_else(|| {
            self.multiples[value.index()] = Some(self.draft.ops.len() as u32);
            self.emit([None, Some(value)], w, place)[0]
        });
        (multiple, wanted)
    }

    /// A butterfly that nothing else reads from conjugates its own result.
    fn conjugate(&mut self, wire: Wire, place: (u32, BlockId)) -> ValueId {
        let mut value = self.values[wire as usize];
        let is_sum = matches!(self.circuit.producer(wire), Some(Node { step: Step::Butterfly { .. }, .. }));
        if !is_sum || self.uses[wire as usize] > 1 {
            value = self.emit([None, Some(value)], Complex64::ONE, place)[0];
        }
        if let Some(op) = self.producers[value.index()].map(|op| &mut self.draft.ops[op as usize])
            && let Function::Butterfly { conjugate, .. } = &mut op.function
        {
            conjugate[usize::from(op.results[1] == Some(value))] = true;
        }
        value
    }

    fn emit(
        &mut self,
        [x0, x1]: [Option<ValueId>; 2],
        w: Complex64,
        (column, block): (u32, BlockId),
    ) -> [ValueId; 2] {
        let results = [self.draft.value(), self.draft.value()];
        self.producers.extend([Some(self.draft.ops.len() as u32); 2]);
        self.multiples.extend([None; 2]);
        self.draft.ops.push(Op {
            function: Function::Butterfly { w: snap(w), conjugate: [false; 2] },
            operands: [x0, x1, None, None],
            results: [Some(results[0]), Some(results[1]), None, None],
            column,
            level: 0,
            block,
        });
        results
    }

    /// The magnitude that most outputs have pending; of several as common, the largest.
    fn commonest_gain(&self) -> f64 {
        let outputs = self.circuit.outputs.iter().filter(|term| !term.is_zero());
        let mut sizes: Vec<f64> = outputs.map(|term| (term.factor * self.held(term.wire).1).norm()).collect();
        sizes.sort_by(f64::total_cmp);
        let commonest = sizes.chunk_by(|a, b| b - a <= ROUNDING * b).max_by_key(|run| run.len());
        commonest.map_or(1.0, |run| snap(run[run.len() / 2].into()).re)
    }

    /// Brings each output to the common scale.
    fn finish(&mut self, gain: f64, spare_block: BlockId) {
        let column = 2 * self.circuit.all_ready(&self.circuit.outputs);
        self.draft.gain = gain;
        for term in &self.circuit.outputs {
            let block = self.circuit.producer(term.wire).map_or(spare_block, |node| BlockId(node.block));
            let (value, scale) = self.held(term.wire);
            let output = (!term.is_zero())
                .then(|| self.rescale((value, scale * term.factor), gain.into(), (column, block)));
            self.draft.outputs.push(output.map(|(value, _)| value));
        }
    }

    /// An input that is also an output ties the inputs' binary point to the outputs', which widens every word
    /// if other outputs are larger. A copy through a kernel unties them, and is made unless the copies would
    /// be most of the work.
    fn copy_inputs_among_outputs(&mut self, block: BlockId) {
        let inputs = self.circuit.inputs;
        let is_input = |value: &ValueId| value.index() < inputs;
        let mut copies: BTreeMap<ValueId, ValueId> = self
            .draft
            .outputs
            .iter()
            .flatten()
            .copied()
            .filter(is_input)
            .map(|value| (value, value))
            .collect();
        if copies.is_empty() || copies.len() > self.draft.ops.len() || !self.amplifies() {
            return;
        }
        let column = 2 * self.circuit.all_ready(&self.circuit.outputs);
        for copy in copies.values_mut() {
            *copy = self.emit([None, Some(*copy)], Complex64::ONE, (column, block))[0];
        }
        self.draft
            .outputs
            .iter_mut()
            .flatten()
            .for_each(|value| *value = *copies.get(value).unwrap_or(value));
    }

    /// Whether a result can be larger than every input.
    fn amplifies(&self) -> bool {
        let is_larger =
            |op: &Op| matches!(op.function, Function::Butterfly { w, .. } if w.norm() > 1.0 + ROUNDING);
        self.draft.ops.iter().any(|op| op.operands[0].is_some() || is_larger(op))
    }
}
