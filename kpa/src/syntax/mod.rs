//! Formulas as text.

mod cursor;
mod lexer;
mod operand;
mod parser;
mod print;
mod scalar;

pub use parser::parse;
pub(crate) use print::Number;
