//! How synthesis tiles a memory or a product with a family's hard cells.
//!
//! These are rules, not fits: they make the same choices as Yosys, so the counts of DSPs and block RAMs are exact.

use dmagic_topologies::Family;

use crate::Storage;

/// One way to set up one kind of RAM cell.
#[derive(Clone, Copy, Debug)]
struct Shape {
    width: u32,
    depth: u32,
    /// The bits under one write enable. Slices of different address ranges share a cell only in such bytes.
    byte: u32,
    /// What the mapper believes a cell costs.
    cost: f64,
    /// The part of that cost which it waives for bits left unused.
    waived: f64,
    /// The block RAMs, or the LUTs, that a cell occupies.
    size: u32,
}

/// A memory cut into cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tiling {
    /// The block RAMs, or the LUTs, in all.
    pub size: u32,
    /// The address ranges, among which logic has to choose.
    pub ranges: u32,
}

/// The shapes of a block of `size` 18-kbit RAMs, up to `widest` bits a word.
fn block_shapes(size: u32, widest: u32, cost: f64, has_bytes: bool) -> impl Iterator<Item = Shape> {
    let widths = [1, 2, 4, 9, 18, 36, 72].into_iter().take_while(move |&width| width <= widest);
    widths.enumerate().map(move |(step, width)| Shape {
        width,
        depth: (size << 14) >> step,
        byte: if has_bytes { width.min(9) } else { width },
        cost,
        waived: 0.0,
        size,
    })
}

fn blocks(family: Family, reads: u32) -> Vec<Shape> {
    // The widest shape takes both ports' pins, and so leaves one read.
    let widest = if reads == 1 { 36 } else { 18 };
    match family {
        Family::Virtex2Pro => block_shapes(1, 36, 129.0, false).collect(),
        Family::Ecp5 => block_shapes(1, widest, 128.0, true).collect(),
        _ => {
            let cascade = block_shapes(4, 1, 513.0, true).filter(|_| family == Family::Series7);
            let true_dual = block_shapes(1, 18, 129.0, true).chain(block_shapes(2, 36, 257.0, true));
            let simple_dual =
                block_shapes(1, widest, 129.0, true).chain(block_shapes(2, 2 * widest, 257.0, true));
            true_dual.chain(cascade).chain(simple_dual).collect()
        }
    }
}

fn distributed(family: Family) -> Vec<Shape> {
    let shape = |width, depth, cost, waived, size| Shape { width, depth, byte: width, cost, waived, size };
    match family {
        Family::Virtex2Pro => {
            vec![shape(1, 16, 5.0, 0.0, 2), shape(1, 32, 9.0, 0.0, 4), shape(1, 64, 17.0, 0.0, 8)]
        }
        Family::Ecp5 => vec![shape(4, 16, 4.0, 0.0, 6)],
        Family::Series7 => vec![
            shape(4, 32, 8.0, 8.0, 4),
            shape(2, 64, 8.0, 8.0, 4),
            shape(1, 128, 8.0, 8.0, 4),
            shape(6, 32, 8.0, 7.0, 4),
            shape(3, 64, 8.0, 7.0, 4),
        ],
        _ => vec![
            shape(8, 32, 16.0, 16.0, 8),
            shape(4, 64, 16.0, 16.0, 8),
            shape(2, 128, 16.0, 16.0, 8),
            shape(1, 256, 16.0, 16.0, 8),
            shape(14, 32, 16.0, 16.0, 8),
            shape(7, 64, 16.0, 16.0, 8),
        ],
    }
}

/// The tiling of least cost, the first of equals.
fn cheapest(shapes: &[Shape], width: u32, depth: u32, reads: u32, written: bool) -> Tiling {
    let tile = |shape: &Shape| {
        let ranges = depth.div_ceil(shape.depth).max(1);
        let padded = if written { width.next_multiple_of(shape.byte) } else { width };
        let cells = (ranges * padded).div_ceil(shape.width);
        let used = f64::from(ranges * width) / f64::from(shape.width);
        let switches = (ranges - 1) * width * reads + if written && ranges > 1 { ranges } else { 0 };
        let cost =
            (shape.cost - shape.waived) * f64::from(cells) + shape.waived * used + 0.5 * f64::from(switches);
        (cost, Tiling { size: cells * shape.size, ranges })
    };
    shapes.iter().map(tile).min_by(|a, b| a.0.total_cmp(&b.0)).expect("every family has RAM cells").1
}

/// A RAM with one write port and one read port.
pub(crate) fn ram(family: Family, storage: Storage, width: u32, depth: u32) -> Tiling {
    let shapes = if storage == Storage::Block { blocks(family, 1) } else { distributed(family) };
    cheapest(&shapes, width, depth, 1, true)
}

/// A table in block RAM.
pub(crate) fn rom(family: Family, width: u32, depth: u32, ports: u32) -> Tiling {
    cheapest(&blocks(family, ports), width, depth, ports, false)
}

/// The slices of each operand of a signed product, the wider first. Each pair of slices takes a DSP.
/// A product too small for a DSP has none.
pub(crate) fn multiplier(family: Family, a: u32, b: u32) -> Option<(u32, u32)> {
    let (wide, narrow) = (a.max(b), a.min(b));
    // Where the block multiplies signed numbers only, each lower slice gives up a bit for its sign.
    let (port, step, least_product) = match family {
        Family::Virtex2Pro => (18, 17, 9),
        Family::Ecp5 => (18, 18, 0),
        Family::Series7 => (25, 17, 9),
        _ => (27, 17, 9),
    };
    // A last slice of one bit is left to logic.
    let slices = |bits: u32, port: u32| {
        let lower = bits.saturating_sub(port).div_ceil(step);
        lower + u32::from(bits - lower * step > 1)
    };
    (narrow >= 2 && wide + narrow >= least_product).then(|| (slices(wide, port), slices(narrow, 18)))
}
