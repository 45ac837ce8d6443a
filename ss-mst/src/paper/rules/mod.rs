//! The eight rules of SS-MST, under the paper's names.
//!
//! The source has a file for each concern: `cycles.rs` (`Correct`), `wave.rs` (`Dist`, `End`),
//! `labels.rs` (`Size`, `Label`), `blue.rs` (`Min`, `Merge`) and `red.rs` (`Rec`).

// Each guard scans the neighbours for itself. Most evaluations end early, so one scan shared by all
// guards is a tenth slower.

mod blue;
mod cycles;
mod labels;
mod node;
mod red;
mod wake;
mod wave;

pub use nca_label::rules::{LABEL, SIZE};
use ss_core::{Moves, Rule, View};

pub(crate) use node::MstNode;
pub(crate) use wake::{may_enable, stage};

use crate::{Phase, State, Weight};

/// Breaks cycles, and mends distances and stray phases.
pub const CORRECT: Rule = Rule::new("Correct");
/// Carries a re-rooting wave outward.
pub const DIST: Rule = Rule::new("Dist");
/// Takes the new parent as the wave returns, or cuts a red edge.
pub const END: Rule = Rule::new("End");
/// Reports the lightest outgoing edge toward the root.
pub const MIN: Rule = Rule::new("Min");
/// The blue rule: passes the root's choice down to that edge.
pub const MERGE: Rule = Rule::new("Merge");
/// The red rule's pass: finds tree edges that are not the lightest across their cut.
pub const REC: Rule = Rule::new("Rec");

/// What one line of the rules says: `None` if it does not apply, else a move or [`wait`].
type Line<W> = Option<Moves<State<W>>>;

/// The line applies, and the node is disabled.
#[inline]
fn wait<W>() -> Line<W> {
    Some(Moves::none())
}

/// The first of the lines that applies. A chain of `or_else` would copy the state at every link.
macro_rules! first_that_applies {
    ($($line:expr),+ $(,)?) => {{
        $(if let Some(moves) = $line {
            return moves;
        })+
        Moves::none()
    }};
}

#[inline]
pub(crate) fn moves<W: Weight>(view: &impl View<State<W>, W>) -> Moves<State<W>> {
    let node = MstNode::new(view);
    match node.state.phase {
        Phase::Moving { parent, distance } => {
            first_that_applies![node.correct_wave(parent, distance), node.end(parent, distance)]
        }
        _ => first_that_applies![
            node.correct(),
            node.dist(),
            node.size(),
            node.label(),
            node.min(),
            node.merge(),
            node.rec()
        ],
    }
}
