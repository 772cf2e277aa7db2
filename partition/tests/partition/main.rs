//! The partitioners and the lower bound, on graphs and boards made here.

mod bound;
mod exhaustive;
mod fixtures;
mod partitioners;
