//! The tests of `ss-mst`, in one binary so that they link once.

mod checked;
mod containment;
mod convergence;
mod faults;
mod graphs;
mod judge;
mod levels_alone;
mod limits;
mod local;
mod mesh;
mod messages;
mod passes;
mod samples;
mod starts;
mod transcript;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
