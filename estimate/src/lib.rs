//! Predicts what a circuit takes of an FPGA from a list of its parts.

mod blocks;
mod inventory;
mod model;
mod yosys;

pub use inventory::{Area, Inventory, Item, Purpose, Storage};
pub use model::{estimate, price, with_margin};
pub use yosys::{SynthError, synthesise};
