//! The mesh as users get it, on one tree and on three. All figures but the last are in virtual time,
//! and the same on any machine.

mod at_rest;
mod faults;
mod memory;
mod scenes;
mod testbed;
mod udp;

use std::ops::RangeInclusive;

use ss_benches::is_wanted;
use ss_core::Network;
use ss_core::generate::Family;

use faults::Kind::{Broadcast, New, Standing};
use faults::{Case, Trouble};
use testbed::SECOND;

const SEEDS: RangeInclusive<u64> = 1..=3;

fn thousand(family: Family, seed: u64) -> Network {
    family.generate(1000, seed).expect("a small network").unweighted()
}

fn row(name: &str, print: impl FnOnce(&str)) {
    let name = format!("mesh, {name}:");
    if is_wanted(&name) {
        print(&name);
    }
}

fn main() {
    row("memory over a million messages", memory::rows);
    for (family, stretch) in [(Family::Grid, 1.2), (Family::Geometric, 1.2), (Family::Sparse, 1.35)]
    {
        row(&format!("at rest on {family}:1000"), |name| at_rest::rows(name, family, stretch));
    }
    let cases: [(_, _, _, &[_]); 4] = [
        (
            "a fault a second",
            Trouble::Churn(SECOND),
            90,
            &[(Standing, 1, 99.7), (New, 1, 99.2), (Broadcast, 1, 99.9)],
        ),
        (
            "ten faults a second",
            Trouble::Churn(SECOND / 10),
            30,
            &[(Standing, 1, 88.0), (New, 1, 75.0), (Standing, 10, 99.0), (New, 10, 99.0)],
        ),
        ("a root dies", Trouble::RootDies, 10, &[(Standing, 1, 99.5), (New, 1, 99.5)]),
        ("every link loses 10%", Trouble::Loss(0.1), 20, &[(Standing, 5, 99.5), (New, 5, 99.5)]),
    ];
    for (name, trouble, seconds, targets) in cases {
        row(name, |name| faults::rows(name, &Case { trouble, seconds, targets }));
    }
    row("a death on the way in a 5 x 5 grid", scenes::death_on_the_way);
    row("a bridge that loses 50%", scenes::lossy_bridge);
    row("a link that loses 35%", scenes::lossy_link);
    row("three hops of UDP", udp::rows);
}
