//! First partitions, which give each device its share of every column.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::netlist::Netlist;
use crate::{Placement, Problem};

/// The linear horizontal partition: each column is cut from top to bottom, in proportion to the devices' units.
pub fn linear(problem: Problem<'_>) -> Placement {
    let netlist = Netlist::new(problem, false);
    netlist.placement(problem, &deal(&netlist, problem.units, None))
}

/// Deals out each column's nodes, from top to bottom or else shuffled.
pub(crate) fn deal(netlist: &Netlist, units: &[u32], mut shuffle: Option<&mut ChaCha8Rng>) -> Vec<u16> {
    let all_units: u64 = units.iter().copied().map(u64::from).sum();
    let mut devices = vec![0; netlist.nodes()];
    for column in netlist.column_ranges() {
        let weight: u64 = netlist.weights[column.clone()].iter().copied().map(u64::from).sum();
        let mut nodes: Vec<usize> = column.collect();
        if let Some(random) = &mut shuffle {
            nodes.shuffle(random);
        }
        let (mut dealt, mut device, mut units_so_far) = (0, 0, u64::from(units[0]));
        for node in nodes {
            while dealt * all_units >= units_so_far * weight && device + 1 < units.len() {
                device += 1;
                units_so_far += u64::from(units[device]);
            }
            devices[node] = device as u16;
            dealt += u64::from(netlist.weights[node]);
        }
    }
    devices
}
