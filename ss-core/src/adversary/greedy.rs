//! A daemon that looks one move ahead, along a potential function.

use alloc::collections::BTreeMap;
use core::fmt;

use crate::daemon::{Daemon, Selection, Turn};
use crate::model::configuration::Uncounted;
use crate::{Algorithm, Configuration, NodeIndex};

/// A central daemon that makes the move after which a potential function is largest.
///
/// The potential should measure how far a configuration is from legitimate. Each step evaluates
/// it once for every enabled move. The daemon sees the results of random draws before it chooses,
/// and is unfair unless given a [`patience`](Self::patience).
#[derive(Clone)]
pub struct Greedy<F> {
    potential: F,
    patience: u64,
    /// For each enabled node, the steps that it has been passed over.
    waited: BTreeMap<NodeIndex, u64>,
}

impl<F> Greedy<F> {
    /// The daemon that maximizes `potential`.
    pub fn new<S, W, P: Ord>(potential: F) -> Self
    where
        F: FnMut(Configuration<'_, S, W>) -> P,
    {
        Self { potential, patience: u64::MAX, waited: BTreeMap::new() }
    }

    /// Makes the daemon weakly fair: a node that has been passed over `steps` times in a row goes
    /// before those that have not.
    #[must_use]
    pub fn patience(self, steps: u64) -> Self {
        Self { patience: steps, ..self }
    }
}

impl<A: Algorithm, P: Ord, F: FnMut(Configuration<'_, A::State, A::Weight>) -> P> Daemon<A>
    for Greedy<F>
{
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        let waited = |node| {
            self.waited
                .get(node)
                .filter(|_| turn.newly_enabled().is_some())
                .map_or(0, |steps| steps + 1)
        };
        self.waited = turn.enabled().iter().map(|node| (*node, waited(node))).collect();

        let now = turn.configuration();
        let candidates = self.waited.iter().flat_map(|(&node, &waited)| {
            turn.moves(node)
                .iter()
                .enumerate()
                .map(move |(choice, next)| (node, waited, choice, &next.state))
        });
        let best = candidates.max_by_key(|&(mover, waited, _, next)| {
            let state_at = |node| if node == mover { next } else { now.state_at(node) };
            let then = Uncounted::new(turn.algorithm(), turn.network(), state_at);
            (waited.checked_sub(self.patience), (self.potential)(then.configuration()))
        });
        if let Some((node, _, choice, _)) = best {
            self.waited.remove(&node);
            selection.push_move(node, choice);
        }
    }

    fn name(&self) -> &str {
        "greedy"
    }
}

impl<F> fmt::Debug for Greedy<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Greedy").field("patience", &self.patience).finish_non_exhaustive()
    }
}
