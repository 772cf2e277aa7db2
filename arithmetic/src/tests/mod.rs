//! The model against floating point, and the Verilog against the model.

mod graphs;
mod hardware;
mod numbers;
