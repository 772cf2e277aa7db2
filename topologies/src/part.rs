//! FPGA parts and what they hold.

use serde::{Deserialize, Serialize};

/// Parts that share their logic cells, multipliers and RAMs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Family {
    /// Xilinx Virtex-II Pro.
    Virtex2Pro,
    /// Xilinx 7 series: Artix, Kintex, Virtex and Zynq.
    Series7,
    /// Xilinx UltraScale.
    UltraScale,
    /// Xilinx UltraScale+.
    UltraScalePlus,
    /// Lattice ECP5.
    Ecp5,
}

/// Counts of an FPGA's four resources.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Resources {
    /// Look-up tables, those that serve as memory included.
    pub lut: u64,
    /// Flip-flops.
    pub ff: u64,
    /// Multiplier blocks.
    pub dsp: u64,
    /// Block RAMs of 18 kbit.
    pub bram: u64,
}

impl Resources {
    /// Each count with its name in reports.
    pub fn named(self) -> [(&'static str, u64); 4] {
        [("lut", self.lut), ("ff", self.ff), ("dsp", self.dsp), ("bram", self.bram)]
    }
}

impl std::ops::Add for Resources {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            lut: self.lut + other.lut,
            ff: self.ff + other.ff,
            dsp: self.dsp + other.dsp,
            bram: self.bram + other.bram,
        }
    }
}

/// One kind of FPGA.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// Its name, such as `xc7a100t`.
    pub name: String,
    /// Its family.
    pub family: Family,
    /// What dmagic may use of it.
    pub capacity: Resources,
}
