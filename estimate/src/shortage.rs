//! What a device lacks.

use dmagic_topologies::{Part, Resources};

use crate::with_margin;

/// The resources of which a part has too few for an estimate, in words: empty if it fits.
pub fn shortage(estimate: Resources, part: &Part) -> String {
    let safe = with_margin(estimate, part.family).named();
    let rows = estimate.named().into_iter().zip(part.capacity.named()).zip(safe);
    let short = rows.filter(|((_, (_, held)), (_, safe))| safe > held).map(
        |(((name, needed), (_, held)), (_, safe))| {
            let name = name.to_uppercase();
            match needed > held {
                true => format!("needs {needed} {name} and has {held}, which is {} short", needed - held),
                false => format!(
                    "needs {needed} {name} and has {held}, which is {} short of a safe margin",
                    safe - held
                ),
            }
        },
    );
    short.collect::<Vec<_>>().join("; it ")
}
