//! Kronecker-product formulas: their text, their meaning, their rewrite rules and their dataflow graphs.

mod graph;

pub use graph::{BlockId, Function, Graph, Op, OpId, Unit, ValueId};
