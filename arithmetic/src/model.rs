//! The bit-exact model that a design folder stores.

use serde::{Deserialize, Serialize};

/// What a design's Verilog computes, to the bit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Model {}
