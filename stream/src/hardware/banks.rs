//! Arrays of RAM banks that are read in another order than they are written.

use dmagic_estimate::{Item, Purpose};
use dmagic_verilog::{Ram, concat, constant};

use super::network::parity;
use super::stage::{Counter, Stage};
use crate::gf2::{Affine, ones};

/// Where one bank is written and read.
pub(super) struct Access {
    pub write_enable: String,
    pub write: String,
    pub read: String,
}

/// The counters of the beats written and read, and when the first steps. The second steps while `reading`.
pub(super) struct Cursors {
    pub writing: String,
    pub write: Counter,
    pub read: Counter,
}

impl Stage {
    /// Declares the counters of a memory that holds blocks of `beats`. [`Stage::trail`] drives `reading`.
    pub(super) fn cursors(&mut self, writing: &str, beats: usize) -> Cursors {
        self.module.section(Purpose::Control, "The beats written and read.");
        self.module.lines("reg reading;");
        let write = self.counter("write_beat", beats, writing);
        Cursors { writing: writing.to_owned(), write, read: self.counter("read_beat", beats, "reading") }
    }

    /// Reads a beat after each write that is `due`, and goes on to the block's end once `written` holds.
    pub(super) fn trail(&mut self, cursors: &Cursors, due: &str, written: &str) {
        self.module
            .section(Purpose::Control, "Reads trail the writes, and run on alone once the block is whole.");
        let last = cursors.read.is_last();
        self.drive_flag("reading", &format!("{due} || (reading && {written} && !({last}))"));
        self.module.charge(Item::Logic { width: 2, inputs: cursors.read.bits() + 2 });
    }

    /// Declares counters whose reads trail their writes by `lag` beats and one cycle.
    pub(super) fn trailing_cursors(&mut self, writing: &str, beats: usize, lag: usize) -> Cursors {
        let cursors = self.cursors(writing, beats);
        let due = format!("({writing} && {})", cursors.write.at_least(lag));
        self.trail(&cursors, &due, &cursors.read.at_least(beats - 1 - lag));
        cursors
    }

    /// Declares `write_half` and `read_half`, which toggle with each block.
    pub(super) fn halves(&mut self, cursors: &Cursors) {
        self.flag(
            "write_half",
            &format!("write_half ^ ({} && {})", cursors.writing, cursors.write.is_last()),
        );
        self.flag("read_half", &format!("read_half ^ (reading && {})", cursors.read.is_last()));
    }

    /// Adds a bank for each point, and gives the words read, a cycle after their addresses.
    /// A word may be read in the cycle in which it is overwritten only if `overwrites`.
    pub(super) fn banks(
        &mut self,
        points: &[String],
        accesses: &[Access],
        depth: usize,
        overwrites: bool,
    ) -> Vec<String> {
        self.module.section(Purpose::Memories, &format!("{} banks of {depth} words.", points.len()));
        self.hardware.banks += points.len();
        self.hardware.words += points.len() * depth;
        let mut words = Vec::new();
        for (bank, (point, access)) in points.iter().zip(accesses).enumerate() {
            let ram = Ram {
                name: &format!("bank{bank}"),
                width: self.bits,
                depth: depth as u32,
                storage: self.storage(depth),
                registered: true,
                write_enable: &format!("{} && {}", self.enable, access.write_enable),
                write_address: &access.write,
                write_data: point,
                read_enable: Some(self.enable),
                read_address: &access.read,
            };
            if overwrites {
                self.module.read_first_ram(ram)
            } else {
                self.module.ram(ram)
            }
            words.push(format!("bank{bank}_q"));
        }
        words
    }

    /// Addresses that write each block where the one before was read, so that a bank holds one block only.
    ///
    /// Each of `maps` takes an output beat and a bank to the input beat that is read there. The first block follows
    /// the first map, and a later one the second if `second_next` holds as the block before it is read.
    pub(super) fn in_place(&mut self, cursors: &Cursors, maps: &[&Affine], second_next: &str) -> Vec<Access> {
        match maps {
            [map] if map.is_own_inverse() => self.alternating(cursors, map),
            _ => self.evolving(cursors, maps, second_next),
        }
        let lane_bits = self.inputs.len().ilog2();
        let address = |side: &str, bank: u32| {
            let shares = ones(bank).map(|bit| format!(" ^ {side}_column{bit}"));
            format!("{side}_address{}", shares.collect::<String>())
        };
        self.module.charge(Item::Logic {
            width: 2 * (self.inputs.len() as u32 - 1) * cursors.read.bits(),
            inputs: 2,
        });
        let access = |bank| Access {
            write_enable: cursors.writing.clone(),
            write: address("write", bank),
            read: address("read", bank),
        };
        (0..1 << lane_bits).map(access).collect()
    }

    /// Declares, for the write and the read side, bank 0's `_address` and the `_column` of each bit of a bank.
    fn alternating(&mut self, cursors: &Cursors, map: &Affine) {
        self.module.section(
            Purpose::Control,
            "The permutation is its own inverse: blocks lie in order and permuted by turns.",
        );
        self.halves(cursors);
        let (lane_bits, bits) = (self.inputs.len().ilog2(), cursors.read.bits());
        for (side, beat, permuted) in
            [("write", &cursors.write, "write_half"), ("read", &cursors.read, "!read_half")]
        {
            let rows =
                (lane_bits..map.bits()).map(|bit| parity(&beat.name, map.matrix.row(bit) >> lane_bits));
            let mut image = concat(rows);
            if map.offset >> lane_bits != 0 {
                image = format!("({image}) ^ {}", constant(bits, map.offset >> lane_bits));
            }
            self.module.wire(
                &format!("{side}_address"),
                bits,
                format!("{permuted} ? {image} : {}", beat.name),
            );
            self.module.charge(Item::Mux { width: bits, inputs: 2 });
            for (bit, column) in map.matrix.0[..lane_bits as usize].iter().enumerate() {
                let value =
                    format!("{permuted} ? {} : {}", constant(bits, column >> lane_bits), constant(bits, 0));
                self.module.wire(&format!("{side}_column{bit}"), bits, value);
            }
        }
    }

    /// The same from a bit matrix in registers, which each block multiplies by its permutation.
    fn evolving(&mut self, cursors: &Cursors, maps: &[&Affine], second_next: &str) {
        self.module.section(
            Purpose::Control,
            "An address is the XOR of one column for each set bit of the bank and the beat. The columns that read\n\
             one block write the next, and are then multiplied by the permutation's bit matrix.",
        );
        let (lane_bits, bits, index_bits) = (self.inputs.len().ilog2(), cursors.read.bits(), maps[0].bits());
        // The constant is one more column, whose bit is always set.
        let has_offset = maps.iter().any(|map| map.offset != 0);
        let columns = 0..index_bits + u32::from(has_offset);
        let image = |map: &Affine, column: u32| {
            map.matrix.0.get(column as usize).copied().unwrap_or(map.offset | 1 << column)
        };
        let sum = |map: &Affine, column: u32| {
            ones(image(map, column)).map(|bit| format!("read_column{bit}")).collect::<Vec<_>>().join(" ^ ")
        };
        let beat_part = |index: u32| constant(bits, (index >> lane_bits) % (1 << bits));
        let each = |line: &dyn Fn(u32) -> String| {
            columns.clone().map(|column| format!("    {};\n", line(column))).collect::<String>()
        };
        let next = |column: u32| match maps {
            [first, second] => format!("{second_next} ? {} : {}", sum(second, column), sum(first, column)),
            _ => sum(maps[0], column),
        };
        columns.clone().for_each(|column| {
            self.module.lines(format!("reg [{}:0] write_column{column}, read_column{column};", bits - 1))
        });
        let write_ends = format!("{} && {}", cursors.writing, cursors.write.is_last());
        let read_ends = format!("reading && {}", cursors.read.is_last());
        for (reset, ends, update) in [
            (
                each(&|column| format!("write_column{column} <= {}", beat_part(1 << column))),
                write_ends,
                each(&|column| format!("write_column{column} <= read_column{column}")),
            ),
            (
                each(&|column| format!("read_column{column} <= {}", beat_part(image(maps[0], column)))),
                read_ends,
                each(&|column| format!("read_column{column} <= {}", next(column))),
            ),
        ] {
            let enable = self.enable;
            self.module.lines(format!(
                "always @(posedge clk)\n  if (rst) begin\n{reset}  end else if ({enable} && {ends}) begin\n{update}  end"
            ));
        }
        self.module.charge(Item::Delay { width: 2 * bits * columns.len() as u32, depth: 1 });
        for column in columns.clone() {
            let terms: u32 = maps.iter().map(|map| image(map, column).count_ones()).sum();
            self.module.charge(Item::Logic { width: bits, inputs: terms + maps.len() as u32 - 1 });
        }
        for (side, beat) in [("write", &cursors.write.name), ("read", &cursors.read.name)] {
            let chosen = (0..bits)
                .map(|bit| format!("({{{bits}{{{beat}[{bit}]}}}} & {side}_column{})", lane_bits + bit));
            let terms: Vec<String> =
                chosen.chain(has_offset.then(|| format!("{side}_column{index_bits}"))).collect();
            self.module.wire(&format!("{side}_address"), bits, terms.join("\n  ^ "));
            self.module.charge(Item::Logic { width: bits, inputs: 2 * bits + u32::from(has_offset) });
        }
    }
}
