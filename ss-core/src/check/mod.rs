//! The model checker: every schedule, from every start that you give it.
//!
//! Needs the `check` feature.
//!
//! It decides closure, deadlock, convergence, silence and any [behaviour](Checker::behaviour) that
//! you state. It finds the exact [worst case](Checker::worst) in steps, moves and rounds, and the
//! [expected steps](Checker::expected_steps). [`Topologies`] does so on every small network.
//! With the `symbolic` feature, `Checker::check_symbolically` reaches larger ones.
//!
//! States are compared whole. For randomized rules, convergence means with probability 1 against a
//! daemon that chooses before the dice fall.
//!
//! ```
//! use ss_core::check::{Checker, Fairness, Scheduler, Verdict};
//! # use ss_core::*;
#![doc = include_str!("../doc_fixture.md")]
//!
//! let network = Ring::new(4).network()?;
//! let checker = Checker::new(&Maximum, &network).scheduler(Scheduler::Central).fairness(Fairness::Unfair);
//! let report = checker.check_all(|_| 0..3)?;
//!
//! assert_eq!(report.verdict(), Verdict::Stabilizes);
//! assert_eq!(report.configurations(), 81);
//! assert!(report.silence().holds());
//! println!("{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blame;
mod checker;
mod conclude;
mod costs;
mod counterexample;
mod daemon;
mod dice;
mod error;
mod evidence;
mod explorer;
mod limits;
mod memory;
mod region;
mod report;
mod rows;
mod rules;
mod search;
mod space;
mod starts;
mod statements;
mod survey;
#[cfg(feature = "symbolic")]
mod symbolic;
mod topologies;
mod trap;
mod witness;
mod words;

pub use checker::Checker;
pub use costs::NoFigure;
pub use counterexample::{Counterexample, Failure, Transition};
pub use daemon::{Fairness, Scheduler};
pub use error::CheckError;
pub use limits::{Limit, Progress};
pub use report::{Finding, Report, Starts, Verdict};
pub use survey::{Survey, SurveyedSize};
#[cfg(feature = "symbolic")]
pub use symbolic::Refusal;
pub use topologies::Topologies;
