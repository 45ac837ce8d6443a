//! The symbolic engine, which works on whole sets of configurations and never lists them.
//!
//! This is symbolic model checking with decision diagrams (Burch and others,
//! 1990). A set of configurations is a diagram, and so is the set of all steps. The *preimage* of a
//! set, which is all configurations with a step into it, then takes one operation.
//!
//! 1. Try each node's rules on each of its views (`table`).
//! 2. Choose an order of the nodes (`order`), and join the tables into the set of steps (`system`).
//! 3. Read the set of legitimate configurations off the user's predicate (`legitimacy`).
//! 4. Decide each property (`decide`). Closure fails if a legitimate configuration is in the
//!    preimage of the others, and a deadlock is an illegitimate one with no node enabled. A fair
//!    cycle of illegitimate configurations is a livelock, and one of legitimate ones breaks silence.
//!
//! **A fair cycle** is found by shrinking a set (`fixpoints`). First drop, again and again, each
//! configuration with no step into the set. Then, for each node in turn, drop each configuration from
//! which no run within the set can *serve* that node: give it what the fairness in question owes it,
//! such as a move. Repeat both until nothing changes. No fair cycle loses a configuration, and if
//! anything remains, it holds one, though some of it may only lead there. So `runs` picks a strongly
//! connected part that no step within the set leaves, and walks round it so as to serve every node.
//!
//! **If only the verdict is wanted,** `cycles` finds the livelocks in place of the first of those
//! loops. It counts no steps, and so can use saturation (`reach`), which keeps the diagrams far smaller.
//!
//! The cost depends on the sizes of the diagrams, not on the number of configurations. Only
//! `evaluator` and `calls` know the algorithm's type; the others see it through `rules`.

mod calls;
mod counts;
mod cycles;
mod decide;
mod diagram;
mod evaluator;
mod fixpoints;
mod layout;
mod legitimacy;
mod order;
mod reach;
mod rules;
mod runs;
mod system;
mod table;
mod witness;
