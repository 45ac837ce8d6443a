//! What the example programs share: their input, their output and their exit codes.

#[cfg(feature = "lessons")]
pub mod checking;
#[cfg(feature = "lessons")]
pub mod children;
mod cities;
pub mod input;
pub mod output;
pub mod report;
mod variant;

use std::process::ExitCode;

pub use variant::{AlgorithmArgs, Variant, check_limits};

/// Why a program gives up. The message is for its user.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// The exit code of a run: 0 if it reached its goal, 1 if it did not, and 2 after a failure,
/// which is printed.
pub fn exit_code(reached_goal: Result<bool, Failure>) -> ExitCode {
    match reached_goal {
        Ok(reached) => ExitCode::from(u8::from(!reached)),
        Err(failure) => {
            eprintln!("error: {failure}");
            ExitCode::from(2)
        }
    }
}

/// Parses a flag's probability.
///
/// # Errors
/// If `text` is no number, or is out of range.
pub fn probability(text: &str) -> Result<f64, Failure> {
    Ok(text.parse().ok().filter(|p| (0.0..=1.0).contains(p)).ok_or("give a number from 0 to 1")?)
}

/// The states that the nodes begin in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Start {
    /// Every node alone, as if just switched on
    Clean,
    /// Garbage in every variable
    Arbitrary,
}

/// The most bytes of memory that this process has had in use, where the system tells.
pub fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: u64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024)
}

/// Compiles and runs the code in the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    mod readme {}
    #[doc = include_str!("../../docs/tutorial.md")]
    mod tutorial {}
    #[doc = include_str!("../../docs/checker.md")]
    mod checker {}
    #[doc = include_str!("../../docs/synthesis.md")]
    mod synthesis {}
    #[doc = include_str!("../../docs/labels.md")]
    mod labels {}
    #[doc = include_str!("../../docs/mesh.md")]
    mod mesh {}
    #[doc = include_str!("../../docs/lookup.md")]
    mod lookup {}
    #[doc = include_str!("../../docs/mst.md")]
    mod mst {}
    #[doc = include_str!("../../docs/trees.md")]
    mod trees {}
    #[doc = include_str!("../../docs/graph-files.md")]
    mod graph_files {}
    #[doc = include_str!("../../docs/nca-tool.md")]
    mod nca_tool {}
    #[doc = include_str!("../../docs/deployment.md")]
    mod deployment {}
    #[doc = include_str!("../../docs/traces.md")]
    mod traces {}
}
