//! Kronecker-product formulas: their text, their meaning, their rewrite rules and their dataflow graphs.

mod compare;
mod formula;
mod graph;
mod limits;
mod meaning;
mod numbers;
mod syntax;
mod walk;

pub use compare::{Difference, compare};
pub use formula::{Diagonal, Formula, Matrix, Permutation, Transform};
pub use graph::{BlockId, Function, Graph, Op, OpId, Unit, ValueId};
pub use syntax::parse;
