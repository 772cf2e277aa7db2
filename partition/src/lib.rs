//! Places a dataflow graph on a board's devices, and bounds the latency of any placement.

mod problem;

pub use problem::{Placement, Problem};
