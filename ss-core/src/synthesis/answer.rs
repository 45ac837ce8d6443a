//! What a synthesis comes back with.

use std::fmt::{self, Debug};
use std::{format, string::String, sync::Arc, vec::Vec};

use crate::check::{CheckError, Limit};
use crate::protocol::{Node, Protocol};
use crate::{Moves, NodeId, Rule, View};

/// The one rule of every table.
pub(super) const MOVE: Rule = Rule::new("Move");

/// The most states whose every renaming is tried; these have 5,040.
pub(super) const MAX_RENAMED: usize = 7;

/// The user's function from a view to its key.
pub(super) type KeyOf<K, S, W> = Arc<dyn Fn(&Node<'_, S, W>) -> K + Send + Sync>;

/// The answer of a [`Synthesis`](super::Synthesis) with keys `K`, states `S` and weights `W`.
#[derive(Clone, Debug)]
#[must_use]
pub enum Answer<K, S, W = ()> {
    /// Rules that the checker has passed on every given network.
    Found(RuleTable<K, S, W>),
    /// No table passes on all the networks, under these assumptions.
    NoneExists(Assumptions),
    /// A limit was met first. Rules may or may not exist.
    Inconclusive(Limit),
}

/// Guarded rules as a table: a node whose view has one of the keys moves to that key's state,
/// unless it is in that state already. Any other node is disabled.
///
/// `Display` prints the table, and [`protocol`](Self::protocol) runs it.
#[derive(Clone)]
pub struct RuleTable<K, S, W = ()> {
    /// The name, the domain and legitimacy, with no rules.
    pub(super) goal: Protocol<S, W>,
    pub(super) key_of: KeyOf<K, S, W>,
    /// By rising key.
    pub(super) moves: Arc<[(K, S)]>,
}

impl<K, S, W> RuleTable<K, S, W> {
    /// Each key that has a move, rising, with its next state.
    pub fn moves(&self) -> &[(K, S)] {
        &self.moves
    }

    /// The rules as an algorithm for any runtime, with the domain and the legitimacy that were
    /// given. Its one rule is called `Move`.
    ///
    /// It runs on any network, but is known to stabilize only on those of the synthesis. A key
    /// that does not occur in those has no move.
    pub fn protocol(&self) -> Protocol<S, W>
    where
        K: Ord + Send + Sync + 'static,
        S: Clone + PartialEq + Send + Sync + 'static,
        W: Clone + 'static,
    {
        let (key_of, moves) = (self.key_of.clone(), self.moves.clone());
        self.goal.clone().with_rules(move |node| {
            let key = key_of(node);
            let Ok(at) = moves.binary_search_by(|(known, _)| known.cmp(&key)) else {
                return Moves::none();
            };
            MOVE.when(moves[at].1 != *node.state(), || moves[at].1.clone())
        })
    }
}

impl<K: Debug, S: Debug, W> fmt::Display for RuleTable<K, S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.moves.is_empty() {
            return f.write_str("No node ever moves.");
        }
        let guards = Vec::from_iter(self.moves.iter().map(|(key, _)| format!("{key:?}")));
        let width = guards.iter().map(|guard| guard.chars().count()).max().unwrap_or(0);
        for (guard, (_, next)) in guards.iter().zip(&*self.moves) {
            writeln!(f, "when {guard:<width$}  →  {next:?}")?;
        }
        f.write_str("Otherwise a node does not move.")
    }
}

impl<K: Debug, S: Debug, W> Debug for RuleTable<K, S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RuleTable").field("moves", &self.moves).finish_non_exhaustive()
    }
}

/// What the answer "none exists" rests on, beside the goal. Rules may exist if any of these is
/// relaxed. `Display` lists them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumptions(pub(super) Vec<String>);

impl Assumptions {
    /// Each assumption, in words.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }
}

impl fmt::Display for Assumptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("No rules exist, given that")?;
        self.iter().try_for_each(|assumption| write!(f, "\n  - {assumption}"))
    }
}

/// Why a synthesis could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SynthesisError {
    /// Without a network any table would pass.
    #[error("there is no network to find rules for")]
    NoNetworks,
    /// The key of this node depends on a random draw.
    #[error("the key of node {0} draws a random number; synthesis finds only rules without dice")]
    RandomKey(NodeId),
    /// An entry cannot be [fixed](super::Synthesis::fix) as asked.
    #[error("the entry of {key} cannot be fixed: {reason}")]
    #[non_exhaustive]
    BadEntry {
        /// The key, as `Debug` gives it.
        key: String,
        /// Why not.
        reason: &'static str,
    },
    /// [`symmetric_states`](super::Synthesis::symmetric_states) is set and cannot be used.
    #[error("the states cannot be renamed: {0}")]
    NotSymmetric(String),
    /// The key or the goal gave two answers for the same states.
    #[error(
        "the key or the goal gave two answers for the same states; they must depend on nothing else"
    )]
    Unrepeatable,
    /// The checker cannot take a network or the domain, or a closure panicked in it.
    #[error(transparent)]
    Check(#[from] CheckError),
}

/// Why a search ends early.
pub(super) enum Interruption {
    Limit(Limit),
    Error(SynthesisError),
}

impl From<Limit> for Interruption {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<SynthesisError> for Interruption {
    fn from(error: SynthesisError) -> Self {
        Self::Error(error)
    }
}
