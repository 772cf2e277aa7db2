//! Puts the parts of a partition that knew nothing of the board onto its devices.

use std::collections::BTreeMap;

use crate::Cost;
use crate::cost::{Cut, Routes};
use crate::netlist::Netlist;

/// Up to this many parts, every mapping onto the devices is tried.
const EVERY_MAPPING: usize = 7;
/// With more parts, the most rounds of exchanging every two.
const MAPPING_ROUNDS: usize = 10;

/// Exchanges parts among devices of equal units, for the least cost.
pub(super) fn map_onto_board(
    netlist: &Netlist,
    routes: &Routes,
    units: &[u32],
    parts: &[u16],
) -> (Cost, Vec<u16>) {
    // The ends of the traffic are parts, and after them the devices' own fixed points.
    let devices = units.len();
    let end = |node: u32| {
        parts.get(node as usize).map_or_else(|| devices + node as usize - parts.len(), |&part| part.into())
    };
    let mut traffic = BTreeMap::new();
    netlist
        .all_edges()
        .for_each(|(a, b, values)| *traffic.entry((end(a), end(b))).or_insert(0) += i64::from(values));
    for net in &netlist.nets {
        let ends: std::collections::BTreeSet<usize> = net.sinks.iter().map(|&sink| end(sink)).collect();
        ends.into_iter().for_each(|to| *traffic.entry((end(net.source), to)).or_insert(0) += 1);
    }
    let cost = |mapping: &[u16]| {
        let device = |end: usize| mapping.get(end).copied().unwrap_or_else(|| (end - devices) as u16);
        let mut loads = vec![0; routes.lanes];
        traffic.iter().for_each(|(&(a, b), &values)| routes.charge(&mut loads, device(a), device(b), values));
        Cost::from_loads(loads)
    };
    let mut mapping: Vec<u16> = (0..devices as u16).collect();
    let mut best = (cost(&mapping), mapping.clone());
    if devices <= EVERY_MAPPING {
        permute(&mut mapping, 0, units, &mut |mapping| {
            best = best.clone().min((cost(mapping), mapping.to_vec()))
        });
    } else {
        let pairs =
            || (0..devices).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|&(a, b)| units[a] == units[b]);
        for _ in 0..MAPPING_ROUNDS {
            for (a, b) in pairs() {
                let mut trial = best.1.clone();
                trial.swap(a, b);
                best = best.min((cost(&trial), trial));
            }
            if best.1 == mapping {
                break;
            }
            mapping.clone_from(&best.1);
        }
    }
    let placed: Vec<u16> = parts.iter().map(|&part| best.1[usize::from(part)]).collect();
    (Cut::new(netlist, routes, &placed).cost(), placed)
}

/// Visits every order of `mapping[from..]` that keeps each part on a device of its size.
fn permute(mapping: &mut [u16], from: usize, units: &[u32], visit: &mut dyn FnMut(&[u16])) {
    if from == mapping.len() {
        return visit(mapping);
    }
    for other in (from..mapping.len()).filter(|&other| units[other] == units[from]) {
        mapping.swap(from, other);
        permute(mapping, from + 1, units, visit);
        mapping.swap(from, other);
    }
}
