//! The tests of `ss-core`, in one binary so that they link once.

extern crate alloc;

mod adversary;
mod algorithms;
mod anonymous;
mod checker;
mod composition;
mod daemons;
mod faults;
mod fields;
mod files;
mod graphs;
mod messages;
mod rounds;
mod short_form;
mod snapshots;
mod synthesis;
mod test_kit;
mod traces;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
