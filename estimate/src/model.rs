//! From items to resources.

use dmagic_topologies::{Family, Part, Resources};

use crate::{Area, Inventory, Item, Storage, blocks};

/// The share by which LUTs and flip-flops may exceed their estimate in a design that is said to fit.
const MARGIN: f64 = 0.10;

fn lut_inputs(family: Family) -> u32 {
    if matches!(family, Family::Virtex2Pro | Family::Ecp5) { 4 } else { 6 }
}

/// The LUTs of one bit of a multiplexer.
fn mux_luts(family: Family, inputs: u32) -> f64 {
    match (inputs, lut_inputs(family)) {
        (0 | 1, _) => 0.0,
        (2, _) => 1.0,
        (_, 4) => 0.75 * f64::from(inputs),
        _ => f64::from((inputs - 1).div_ceil(3)),
    }
}

/// What one item takes of a part of the given family.
pub fn price(item: Item, family: Family) -> Resources {
    let logic = |lut: f64, ff: u32| Resources { lut: lut.round() as u64, ff: ff.into(), dsp: 0, bram: 0 };
    let choice = |width: u32, inputs| f64::from(width) * mux_luts(family, inputs);
    let k = lut_inputs(family);
    match item {
        Item::Delay { width, depth } if depth >= 3 && family != Family::Ecp5 => {
            logic(f64::from(width * depth.div_ceil(if k == 4 { 16 } else { 32 })), 0)
        }
        Item::Delay { width, depth } => logic(0.0, width * depth),
        Item::Adder { width } => logic(width.into(), 0),
        Item::Incrementer { width } => logic(if family == Family::Ecp5 { width.into() } else { 0.0 }, 0),
        Item::Counter { width } => logic(f64::from(width) / 2.0 + 1.0, width),
        Item::Mux { width, inputs } => logic(choice(width, inputs), 0),
        Item::Logic { width, inputs } => {
            logic(f64::from(width * inputs.saturating_sub(1).div_ceil(k - 1)), 0)
        }
        Item::Multiplier { a, b } => match blocks::multiplier(family, a, b) {
            Some((rows, columns)) => Resources {
                dsp: (rows * columns).into(),
                ..logic(f64::from((rows * columns - 1) * (a + b) * 2 / 3), 0)
            },
            None => logic(f64::from(a * b), 0),
        },
        Item::Ram { width, depth, storage, registered } => {
            let tiling = blocks::ram(family, storage, width, depth);
            let switches = choice(width, tiling.ranges) + f64::from(tiling.ranges - 1);
            match storage {
                Storage::Block => Resources { bram: tiling.size.into(), ..logic(switches, 0) },
                Storage::Distributed => {
                    logic(switches + f64::from(tiling.size), width * u32::from(registered))
                }
            }
        }
        Item::Rom { width, depth, storage: Storage::Block, ports } => {
            let tiling = blocks::rom(family, width, depth, ports);
            Resources { bram: tiling.size.into(), ..logic(choice(width * ports, tiling.ranges), 0) }
        }
        Item::Rom { width, depth, storage: Storage::Distributed, ports } => {
            let leaves = f64::from(depth.div_ceil(1 << k));
            logic(f64::from(width * ports) * if leaves > 4.0 { 1.3 * leaves } else { leaves }, width * ports)
        }
    }
}

/// What a circuit takes of a part.
pub fn estimate(inventory: &Inventory, part: &Part) -> Area {
    let mut area = Area::default();
    for &(purpose, item) in inventory {
        let cost = price(item, part.family);
        let share = area.items.entry(purpose).or_default();
        *share = *share + cost;
        area.total = area.total + cost;
    }
    let needed = with_margin(area.total).named();
    area.fits = needed.iter().zip(part.capacity.named()).all(|(needed, held)| needed.1 <= held.1);
    area
}

/// The most that a circuit with this estimate may turn out to take: what [`Area::fits`] holds against the part.
pub fn with_margin(estimate: Resources) -> Resources {
    let padded = |count: u64| (count as f64 * (1.0 + MARGIN)).ceil() as u64;
    Resources { lut: padded(estimate.lut), ff: padded(estimate.ff), ..estimate }
}
