//! What a link costs the trees, by its measured loss and flaps.
//!
//! To give a bad link up would split the network if it is the only bridge. As a heavy link in a tree
//! of shortest paths, it is used exactly if nothing better exists. Each change of a weight is a fault
//! for the trees to repair, so there are few classes, far apart, and a link changes class reluctantly.

use ss_core::net::LinkStatus;

/// The weight of a link in a [`Mesh`](super::Mesh): 1 if it is clean, 256 if it loses over a fifth
/// of its datagrams or has timed out repeatedly, and 65,536 if it loses about half.
pub type Cost = u32;

pub(super) const CLEAN: Cost = 1;

/// A link enters a class at these figures, and stays in it until it is below the lower ones.
struct Class {
    cost: Cost,
    loss_percent: Thresholds,
    flaps: Thresholds,
}

struct Thresholds {
    to_stay: u8,
    to_enter: u8,
}

/// The worst first. The estimate of a true loss of 10% has a standard deviation of under 3 points,
/// so such a link stays clean.
const CLASSES: [Class; 2] = [
    Class {
        cost: 1 << 16,
        loss_percent: Thresholds { to_stay: 32, to_enter: 48 },
        flaps: Thresholds { to_stay: 4, to_enter: 6 },
    },
    Class {
        cost: 1 << 8,
        loss_percent: Thresholds { to_stay: 12, to_enter: 22 },
        flaps: Thresholds { to_stay: 2, to_enter: 3 },
    },
];

/// This end's weight of a `link` that had the weight `present`. The rules see the larger of the two ends'.
pub(super) fn of(link: &LinkStatus<Cost>, present: Cost) -> Cost {
    let is_in = |class: &&Class| {
        let reaches = |figure: u8, thresholds: &Thresholds| {
            figure >= if present >= class.cost { thresholds.to_stay } else { thresholds.to_enter }
        };
        reaches(link.loss_percent.unwrap_or(0), &class.loss_percent)
            || reaches(link.flaps, &class.flaps)
    };
    CLASSES.iter().find(is_in).map_or(CLEAN, |class| class.cost)
}
