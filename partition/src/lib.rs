//! Places a dataflow graph on a board's devices, and bounds the latency of any placement.

mod baselines;
mod bound;
mod cost;
mod kl;
mod netlist;
mod network;
mod points;
mod problem;
mod start;

pub use baselines::{annealing, genetic, metis};
pub use bound::{Bound, Butterflies, lower_bound};
pub use cost::Cost;
pub use kl::{KlOptions, Partition, Start, kl_mh};
pub use points::place_points;
pub use problem::{Placement, Problem};
pub use start::linear;
