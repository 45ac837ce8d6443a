//! A run that shows a failure, and its text.

use std::fmt::{self, Debug};
use std::{format, string::String, vec::Vec};

use crate::fields::fields;
use crate::model::activation::Activation;
use crate::{NodeId, Rule};

/// How a run goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// Its last step leaves the legitimate configurations.
    Closure,
    /// It ends in an illegitimate configuration with no enabled node.
    Deadlock,
    /// It ends in a cycle of illegitimate configurations.
    Livelock,
    /// It is a cycle of legitimate configurations.
    NeverSilent,
    /// Its last step breaks an [`every_step`](crate::behaviour::Behaviour::every_step) statement,
    /// or a lemma that something is [`closed`](crate::behaviour::Behaviour::closed) or
    /// [`decreases`](crate::behaviour::Behaviour::decreases).
    ForbiddenStep,
    /// What should happen [again and again](crate::behaviour::Behaviour::again_and_again) does not
    /// happen in its cycle, or where it ends.
    NeverAgain,
    /// What should hold [in the end](crate::behaviour::Behaviour::in_the_end_always) fails where
    /// its cycle begins, or, if the [cycle](Counterexample::cycle) is empty, where it ends.
    NeverSettles,
    /// It is a [worst run](crate::check::Report::worst_run), and so breaks every smaller bound.
    Slowest,
    /// The premise of a [`leads_to`](crate::behaviour::Behaviour::leads_to) holds on its way, and
    /// from there on the goal does not: neither on the path, nor in the cycle or where it ends.
    NeverReached,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Closure => "Closure fails: the last step leaves the legitimate configurations",
            Self::Deadlock => "Deadlock: the run ends illegitimate, with no node enabled",
            Self::Livelock => "Livelock: the cycle can repeat for ever, and is never legitimate",
            Self::NeverSilent => "Not silent: the cycle is legitimate, and can repeat for ever",
            Self::ForbiddenStep => "Forbidden step: the last step breaks a statement",
            Self::NeverAgain => "Never again: what should happen again and again stops for good",
            Self::NeverSettles => {
                "Wrong in the end: what should hold in the end fails, for good or again and again"
            }
            Self::Slowest => "Worst case: no run costs more before it is legitimate",
            Self::NeverReached => {
                "Never reached: a lemma's premise holds, and its goal never follows"
            }
        })
    }
}

/// One node's move in a counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition<S> {
    /// The node, and what the simulator needs to repeat the move.
    pub activation: Activation,
    /// The rule.
    pub rule: Rule,
    /// The node's state before.
    pub before: S,
    /// Its state after.
    pub after: S,
}

/// A run that breaks a property: a start, a path, and a cycle if there is one.
///
/// `Display` shows each step's nodes, rules and changed variables. To replay it, start a
/// simulator with [`build_from`](crate::sim::SimulatorBuilder::build_from) and give it each of
/// [`activations`](Self::activations) with [`replay`](crate::sim::Simulator::replay).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample<S> {
    pub(crate) failure: Failure,
    pub(crate) statement: Option<String>,
    pub(crate) node: Option<NodeId>,
    pub(crate) ids: Vec<NodeId>,
    pub(crate) start: Vec<S>,
    pub(crate) steps: Vec<Vec<Transition<S>>>,
    pub(crate) path_len: usize,
}

impl<S> Counterexample<S> {
    /// What goes wrong.
    pub fn failure(&self) -> Failure {
        self.failure
    }

    /// The name of the statement of behaviour that it breaks, if it is about one.
    pub fn statement(&self) -> Option<&str> {
        self.statement.as_deref()
    }

    /// The node at which it does, if the statement is about each node.
    pub fn node(&self) -> Option<NodeId> {
        self.node
    }

    /// The first configuration, in the network's order.
    pub fn start(&self) -> &[S] {
        &self.start
    }

    /// The steps up to the failure, or up to the cycle.
    pub fn path(&self) -> &[Vec<Transition<S>>] {
        &self.steps[..self.path_len]
    }

    /// The steps that lead back to where the path ended; none if the failure is no cycle.
    pub fn cycle(&self) -> &[Vec<Transition<S>>] {
        &self.steps[self.path_len..]
    }

    /// The path and one turn of the cycle, step by step, as the simulator takes them.
    pub fn activations(&self) -> impl Iterator<Item = Vec<Activation>> {
        self.steps
            .iter()
            .map(|step| step.iter().map(|transition| transition.activation.clone()).collect())
    }
}

impl<S: Debug> fmt::Display for Counterexample<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.failure, self.cycle()) {
            (Failure::NeverSettles, []) => {
                write!(f, "Ends wrong: no node is enabled, and what should hold in the end fails.")?
            }
            (Failure::NeverSettles, _) => {
                write!(f, "Never settles: what should hold in the end keeps failing.")?
            }
            (failure, _) => write!(f, "{failure}.")?,
        }
        if let Some(statement) = &self.statement {
            write!(f, "\nStatement: {statement}")?;
        }
        if let Some(node) = self.node {
            write!(f, " (at node {node})")?;
        }
        write!(f, "\nStart:")?;
        for (id, state) in self.ids.iter().zip(&self.start) {
            write!(f, "\n  node {id}: {}", variables(state))?;
        }
        for (at, step) in self.steps.iter().enumerate() {
            if at == self.path_len {
                write!(f, "\nCycle:")?;
            } else if at == 0 {
                write!(f, "\nPath:")?;
            }
            let mut heading = format!("step {}", at + 1);
            for transition in step {
                write!(
                    f,
                    "\n  {heading:<8} node {} {}: {}",
                    transition.activation.node,
                    transition.rule,
                    changes(&transition.before, &transition.after)
                )?;
                heading.clear();
            }
        }
        Ok(())
    }
}

fn variables(state: &dyn Debug) -> String {
    let variables: Vec<String> =
        fields(&state).iter().map(|(name, value)| format!("{name} = {value}")).collect();
    variables.join(", ")
}

/// The variables that differ, or else both states whole.
fn changes(old: &dyn Debug, new: &dyn Debug) -> String {
    let (before, after) = (fields(&old), fields(&new));
    // The variants of an enum may have different fields.
    if !before.iter().map(|field| &field.0).eq(after.iter().map(|field| &field.0)) {
        return format!("{old:?} → {new:?}");
    }
    let changed = before.iter().zip(&after).filter(|(before, after)| before != after);
    let changed: Vec<String> =
        changed.map(|((name, before), (_, after))| format!("{name} {before} → {after}")).collect();
    if changed.is_empty() { format!("{old:?} → {new:?}") } else { changed.join(", ") }
}
