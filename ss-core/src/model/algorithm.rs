use alloc::string::String;
use core::fmt::Debug;

use crate::{Moves, NodeId, View};

/// A distributed algorithm as guarded rules. The simulator, the checker, the message-passing
/// node and the cluster all run this one implementation; the [front page](crate) has an example.
///
/// Constants, such as a distinguished root or a table by node id, are fields of the
/// implementing type, where no fault reaches them. Any value of [`State`](Self::State) is a
/// possible fault, so [`moves`](Self::moves) must not panic, overflow or loop on one.
pub trait Algorithm {
    /// One node's variables.
    type State: Clone + PartialEq + Debug + 'static;

    /// What a link carries; `()` if nothing.
    type Weight: Clone + 'static;

    /// Tells this algorithm from others in snapshots, traces and datagrams.
    fn name(&self) -> String;

    /// The state of a node that has just been switched on.
    fn clean_state(&self, id: NodeId) -> Self::State;

    /// The enabled rules of one node, each with the state that it leads to.
    /// The result must depend on `self` and `node` alone.
    fn moves(&self, node: &impl View<Self::State, Self::Weight>) -> Moves<Self::State>;

    /// Optional, for speed: which disabled neighbours `change` may enable.
    ///
    /// The returned test gets a disabled neighbour's id and state. It may say no only if that
    /// neighbour is sure to stay disabled. The test kit checks this.
    fn wakes(&self, change: Change<'_, Self::State>) -> impl Fn(NodeId, &Self::State) -> bool {
        let _ = change;
        |_, _| true
    }

    /// Optional, for speed, if the state is a pile of stages whose rules read no higher stage:
    /// the lowest stage that `change` touches. Rules may then skip the stages below
    /// [`View::first_changed_stage`].
    fn stage(&self, change: Change<'_, Self::State>) -> Stage {
        let _ = change;
        Stage::FIRST
    }
}

/// One node's move, as its neighbours see it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Change<'a, S> {
    /// The node that moved.
    pub node: NodeId,
    /// Its state before.
    pub before: &'a S,
    /// Its state after.
    pub after: &'a S,
}

impl<'a, S> Change<'a, S> {
    /// The move of `node` from `before` to `after`.
    #[inline]
    pub fn new(node: NodeId, before: &'a S, after: &'a S) -> Self {
        Self { node, before, after }
    }

    /// The same move, seen on one part of the state.
    #[inline]
    pub fn map<T>(self, part: impl Fn(&'a S) -> &'a T) -> Change<'a, T> {
        Change::new(self.node, part(self.before), part(self.after))
    }
}

impl<S> Clone for Change<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Change<'_, S> {}

/// A height in a state that is built in stages; see [`Algorithm::stage`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stage(u8);

impl Stage {
    /// The lowest stage: anything may have changed.
    pub const FIRST: Self = Self(0);

    /// Above every stage that [`new`](Self::new) gives: none of them has changed.
    pub(crate) const ABOVE_ALL: Self = Self(u8::MAX);

    /// The stage at `height`. Heights from 254 up are one stage.
    #[inline]
    pub const fn new(height: usize) -> Self {
        Self(if height < u8::MAX as usize { height as u8 } else { u8::MAX - 1 })
    }

    /// The number of stages below this one.
    #[inline]
    pub fn height(self) -> usize {
        self.0.into()
    }
}
