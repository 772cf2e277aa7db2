//! Predicts what a circuit takes of an FPGA from a list of its parts.

mod inventory;

pub use inventory::{Area, Inventory, Item, Purpose, Storage};
