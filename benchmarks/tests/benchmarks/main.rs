//! The tables at sizes that take moments, and the area estimator against Yosys.

mod area;
mod tables;
