//! Writes cases for `docs/proofs/Compare`: questions, each with the answer of the Rust code.
//!
//! A case is one line, with a tab before the answer. This one gives NCA-L the view of node 7,
//! which has no neighbours and a wrong count:
//!
//! ```text
//! (nca-l (7 (None ((5 None) ((7 0)))) ()))    (Size (None ((1 None) ((7 0)))))
//! ```
//!
//! `sources` says where the views come from. The count of cases for each rule goes to the standard
//! error, and the program fails if a rule has few.

mod cases;
mod decoder;
mod labels;
mod legitimacy;
mod local;
mod mesh;
mod near;
mod paper;
mod paper_views;
mod router;
mod scene;
mod silent;
mod sources;
mod text;

use std::process::ExitCode;

use ss_core::Rng;

use crate::cases::{Cases, Outcome};

/// Writes all the cases of one algorithm.
type Writer = fn(&mut Cases, &mut Rng) -> Outcome;

const SUBJECTS: [(&str, Writer); 12] = [
    ("decoder", decoder::write),
    ("nca-l", labels::write_nca_l),
    ("steady", labels::write_steady),
    ("silent-mst", silent::write),
    ("hops", local::write_hops),
    ("distance", local::write_distance),
    ("bottlenecks", local::write_bottlenecks),
    ("ss-mst", paper::write),
    ("legitimacy", legitimacy::write),
    ("mesh-layers", mesh::write_layers),
    ("query", mesh::write_queries),
    ("router", router::write),
];

fn main() -> ExitCode {
    let outcome = run(&Vec::from_iter(std::env::args().skip(1)));
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(arguments: &[String]) -> Outcome {
    let names = SUBJECTS.map(|(name, _)| name);
    let usage = || format!("usage: proof-cases SEED [{}]...", names.join(" | "));
    let (seed, chosen) = arguments.split_first().ok_or_else(usage)?;
    let seed = seed.parse().map_err(|_| format!("the seed {seed:?} is no number of 64 bits"))?;
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("there are no cases for {unknown:?}\n{}", usage()).into());
    }
    for (name, write) in SUBJECTS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            // Each starts from the seed, so its cases are the same whichever others are chosen.
            write(&mut Cases::new(name), &mut Rng::new(seed))?;
        }
    }
    Ok(())
}
