//! Butterflies to radix-4 units. Two butterflies and the two that read them merge where the later
//! coefficients differ by a quarter turn, which saves one multiplier of the four.

use num_complex::Complex64;

use super::tidy::Draft;
use crate::numbers::{close, snap};
use crate::{Function, Graph, Op, ValueId};

/// The operations of a graph whose coefficients all have magnitude 1 and whose values are each read once.
/// A butterfly that finds no partners takes a unit to itself.
pub(super) fn merge(graph: &Graph) -> Draft {
    let (mut readers, mut producers) = (vec![None; graph.values], vec![None; graph.values]);
    for (index, op) in graph.ops.iter().enumerate() {
        op.operands.iter().flatten().for_each(|value| readers[value.index()] = Some(index));
        op.results.iter().flatten().for_each(|value| producers[value.index()] = Some(index));
    }
    let links = Links { ops: &graph.ops, readers, producers };
    // Each unit takes the place of the first of its later butterflies, by when all of its operands are there.
    let mut units: Vec<Option<Op>> = graph.ops.iter().map(|op| Some(alone(op))).collect();
    let mut merged = vec![false; graph.ops.len()];
    for upper in 0..graph.ops.len() {
        if let Some((members, unit)) =
            links.square(upper).filter(|(members, _)| members.iter().all(|&op| !merged[op]))
        {
            for member in members {
                (merged[member], units[member]) = (true, None);
            }
            units[members[2].min(members[3])] = Some(unit);
        }
    }
    let mut draft = Draft::new(graph.inputs);
    (draft.values, draft.outputs, draft.gain) = (graph.values, graph.outputs.clone(), graph.gain);
    draft.ops = units.into_iter().flatten().collect();
    draft
}

fn coefficient(op: &Op) -> Complex64 {
    if let Function::Butterfly { w, .. } = op.function { w } else { Complex64::ONE }
}

fn alone(op: &Op) -> Op {
    Op {
        function: Function::Radix4 { w: [Complex64::ONE, coefficient(op), Complex64::ONE] },
        operands: [op.operands[0], None, op.operands[1], None],
        ..*op
    }
}

struct Links<'a> {
    ops: &'a [Op],
    readers: Vec<Option<usize>>,
    producers: Vec<Option<usize>>,
}

impl Links<'_> {
    /// The four butterflies of which `upper` gives the first operands of the later two, and their unit.
    fn square(&self, upper: usize) -> Option<([usize; 4], Op)> {
        let reader = |value: Option<ValueId>| {
            self.readers[value?.index()].filter(|&op| self.ops[op].operands[0] == value)
        };
        let top = &self.ops[upper];
        let (even, odd) = (reader(top.results[0])?, reader(top.results[1])?);
        let seconds = [self.ops[even].operands[1], self.ops[odd].operands[1]];
        let lower = self.producers[seconds[0]?.index()]?;
        let bottom = &self.ops[lower];
        let sign = match seconds {
            [sum, difference] if [sum, difference] == bottom.results[..2] => 1.0,
            [difference, sum] if [sum, difference] == bottom.results[..2] => -1.0,
            _ => return None,
        };
        let (w, turned) = (coefficient(&self.ops[even]), coefficient(&self.ops[odd]));
        let side =
            [-Complex64::I, Complex64::I].into_iter().position(|quarter| close(turned, quarter * w))?;
        let (evens, odds) = (self.ops[even].results, self.ops[odd].results);
        let unit = Op {
            function: Function::Radix4 { w: [w, coefficient(top), snap(sign * w * coefficient(bottom))] },
            operands: [top.operands[0], bottom.operands[0], top.operands[1], bottom.operands[1]],
            results: [evens[0], odds[side], evens[1], odds[1 - side]],
            ..self.ops[even]
        };
        Some(([upper, lower, even, odd], unit))
    }
}
