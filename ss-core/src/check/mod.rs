//! The model checker: every schedule, from every start that you give it.
//!
//! Needs the `check` feature.
//!
//! It decides closure, deadlock, convergence, silence and any [behaviour](Checker::behaviour) or
//! lemma that you state, also under a [random daemon](Checker::random_daemon), which tells whether
//! an algorithm is weakly stabilizing. It finds the exact [worst case](Checker::worst) in steps,
//! moves and rounds, and the [expected steps](Checker::expected_steps).
//! [`Topologies`] does so on every small network.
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

// A map for maintainers. Imports run one way, from right to left:
//
//     question  ←  answer  ←  support  ←  explicit, symbolic
//                     ↑
//                  survey
//
//     question/   what is asked: `Checker` and its settings
//     answer/     what comes back: `Report`, `Counterexample`, `CheckError`
//     support/    what the engines share: the meter, metered tables, numbers for states
//     explicit/   the engine that visits configurations one by one
//     symbolic/   the engine that works on sets of them, as decision diagrams
//     survey/     one check on every small network, or on every port numbering of each
//
// Both engines see states only as numbers. Each has one thin layer, `evaluator.rs`, that calls the
// user's rules; keep all else free of type parameters, so that it is compiled once.
//
// docs/contributing.md says how to add a scheduler.

mod question;

mod answer;
mod explicit;
mod support;
mod survey;
#[cfg(feature = "symbolic")]
mod symbolic;

#[cfg(feature = "symbolic")]
pub use answer::refusal::Refusal;
pub use answer::{
    CheckError, Count, Counterexample, Failure, Finding, NoFigure, Report, Starts, Transition,
    Verdict,
};
pub use question::{Checker, Fairness, Limit, Progress, Scheduler};
pub use survey::{Survey, SurveyedSize, Topologies};
