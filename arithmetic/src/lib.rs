//! Fixed-point arithmetic, described once: the formats, the bit-exact model and the kernels' Verilog.

mod model;

pub use model::Model;
