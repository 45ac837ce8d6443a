//! Synthesis: finding rules that stabilize on given networks, or showing that there are none.
//!
//! Needs the `synthesis` feature.
//!
//! You say what a node may hold, what it may tell apart, and what must come true. The rules are a
//! table, with a next state or no move for each *key* that you derive from a node's view.
//!
//! ```
//! use ss_core::check::{Fairness, Scheduler};
//! use ss_core::synthesis::{Answer, Synthesis};
//! use ss_core::*;
//!
//! // A node sees its own colour, and which colours its neighbours have.
//! let colouring = |colours: u8| {
//!     Synthesis::new("colouring", 0..colours, |node| {
//!         (*node.state(), node.neighbors().fold(0_u8, |seen, other| seen | 1 << other.state))
//!     })
//!     .legitimate_at_each_node(|node| node.neighbors().all(|other| other.state != node.state()))
//!     .scheduler(Scheduler::Central)
//!     .fairness(Fairness::Unfair)
//! };
//! let rings = [Ring::new(3).network()?, Ring::new(4).network()?];
//!
//! let Answer::Found(rules) = colouring(3).solve(&rings)? else { panic!("three colours do") };
//! println!("{rules}");
//! assert!(matches!(colouring(2).solve(&rings)?, Answer::NoneExists(_)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Rules that are found for some networks may fail on any other, even on the next larger ring.
//!
//! # The method
//!
//! It is counterexample-guided inductive synthesis (CEGIS):
//!
//! 1. A SAT solver proposes a table. If none is left, no rules exist.
//! 2. The [checker](crate::check) tries it on the networks, smallest first, so that nearly all
//!    candidates fail cheaply. If it passes on all, it is the answer.
//! 3. Each counterexample rests on a few entries of the table. The solver learns that not all of
//!    those may stay as they are, and step 1 follows.
//!
//! **Invariant:** every table that the solver has ruled out has a counterexample, or breaks one of
//! your settings. **Cost:** one check or more for each candidate. At worst the candidates are
//! exponentially many in the keys, and the solver may take exponential time to find the next.

// Each of these imports only from those above it.
//
//     views      every view of every node, with its key; from here on, states and keys are numbers
//     nogood     facts about a table's entries, and sets of them that no solution can have
//     solver     the SAT solver, which proposes tables
//     explain    from a counterexample to the facts that it rests on
//     search     the loop above, and the removal of needless moves
//
// `problem` has the settings, and `answer` what comes back.

mod answer;
mod budget;
mod explain;
mod nogood;
mod problem;
mod search;
mod solver;
mod views;

pub use answer::{Answer, Assumptions, RuleTable, SynthesisError};
pub use budget::Progress;
pub use problem::Synthesis;
