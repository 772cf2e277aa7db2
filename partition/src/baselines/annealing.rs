//! Simulated annealing on KL-MH's cost.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::cost::{Cut, Routes};
use crate::netlist::Netlist;
use crate::start::deal;
use crate::{Placement, Problem};

const TEMPERATURES: u32 = 100;
/// The first and the last temperature, as shares of the mean rise of a random swap at the start.
/// Butterfly graphs freeze near a tenth of it, and time spent much hotter is lost.
const HOT: f64 = 0.15;
const COLD: f64 = 0.02;

/// The 4-norm of the loads: one number that, like the sorted vector, minds the busiest channels most.
fn energy(loads: &[i64]) -> f64 {
    loads.iter().map(|&load| (load as f64).powi(4)).sum::<f64>().sqrt().sqrt()
}

/// Anneals a random partition by swaps within a column, which keep every column balanced.
///
/// Its budget is 100 temperatures, falling geometrically, with `n^(4/3)` swaps tried at each for `n` operations.
pub fn annealing(problem: Problem<'_>, seed: u64) -> Placement {
    let (netlist, routes) = (Netlist::new(problem, false), Routes::new(problem));
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut cut = Cut::new(&netlist, &routes, &deal(&netlist, problem.units, Some(&mut random)));
    let columns: Vec<_> =
        netlist.column_ranges().iter().flat_map(|column| column.clone().map(|_| column.clone())).collect();
    if columns.is_empty() || routes.lanes == 0 {
        return netlist.placement(problem, &cut.devices);
    }
    // Tries a swap for each node, keeps those whose rise in energy is accepted, and so makes one sweep.
    let mut sweep = |cut: &mut Cut<'_>, accept: &mut dyn FnMut(f64, &mut ChaCha8Rng) -> bool| {
        let mut present = energy(&cut.loads);
        for (a, column) in columns.iter().enumerate() {
            let b = random.random_range(column.start as u32..column.end as u32) as usize;
            if cut.devices[a] != cut.devices[b] {
                let loads = cut.loads_after_swap(a, b);
                let next = energy(loads);
                if accept(next - present, &mut random) {
                    cut.swap(a, b);
                    present = next;
                }
            }
        }
    };

    let (mut rises, mut count) = (0.0, 0.0);
    sweep(&mut cut, &mut |rise, _| {
        (rises, count) = (rises + rise.abs(), count + 1.0);
        false
    });
    let mean_rise = if rises > 0.0 { rises / count } else { 1.0 };
    let sweeps = (columns.len() as f64).cbrt().ceil() as u32;
    let mut best = (cut.cost(), cut.devices.clone());
    for step in 0..TEMPERATURES {
        let temperature = mean_rise * HOT * (COLD / HOT).powf(f64::from(step) / f64::from(TEMPERATURES - 1));
        for _ in 0..sweeps {
            sweep(&mut cut, &mut |rise, random| {
                rise <= 0.0 || random.random::<f64>() < (-rise / temperature).exp()
            });
            if cut.cost() < best.0 {
                best = (cut.cost(), cut.devices.clone());
            }
        }
    }
    netlist.placement(problem, &best.1)
}
