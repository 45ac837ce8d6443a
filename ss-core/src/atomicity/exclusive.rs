//! Local mutual exclusion, as in the dining philosophers: each link has a token, and a node fires
//! an inner rule only while it holds the tokens of all its links.
//!
//! # The token of a link
//!
//! It is Dijkstra's K-state ring (1974) on two nodes. Each end has a counter. The end with the
//! smaller id holds the token while the counters are equal, and passes it by incrementing its own.
//! The other end holds it while they differ, and passes it by copying. So whatever garbage is in
//! the counters, just one end holds the token.
//!
//! ```text
//!   node 1, counter 4                     node 2, counter 4
//!   | holds the token                     | an inner rule is enabled
//!   |<------------------------ awaits 1 --|
//!   |-- counter 5, inner state ---------->| 4 is not 5: holds the token, and fires
//!   | an inner rule is enabled            |
//!   |-- awaits 2 ------------------------>|
//!   |<----------- counter 5, inner state -|
//!   | 5 is 5: holds the token, and fires  |
//! ```
//!
//! # The steps of a node
//!
//! 1. With an inner rule enabled and all tokens held, it fires that rule. In the same move it
//!    passes a token to each neighbour that awaits any token, so that none starves.
//! 2. With an inner rule enabled and a token missing, it awaits the missing one of the neighbour
//!    with the smallest id. It keeps the tokens of smaller ids, and passes others on request.
//! 3. With no inner rule enabled, it awaits nothing, and passes any token on request.
//!
//! # Invariants
//!
//! - **No two neighbours fire at once,** as both would need the token between them.
//! - **No node fires on an old copy.** The state that passes a token also has the sender's inner
//!   state, which cannot change until the token is back, and copies never go back in time.
//! - **No deadlock.** A node that takes its links by the neighbour's id takes them in one global
//!   order: by the link's smaller id, and then by its larger. So no cycle of nodes can wait for
//!   each other. This is Dijkstra's resource hierarchy.
//!
//! An evaluation takes O(d log d) beyond the inner rules, at a node with d neighbours.

use alloc::{format, string::String, vec::Vec};

use crate::compose::{PartView, holds_on_part};
use crate::{
    Algorithm, Change, Configuration, Corruptible, Legitimacy, Moves, Neighbor, Network, NodeId,
    Noise, Rule, Stage, View,
};

/// Asks for a token, or passes some on, without firing.
const LOCK: Rule = Rule::new("Lock");

/// Runs an algorithm so that no two neighbours move at once, and none on an old copy.
///
/// Once the locks have stabilized, the inner moves form a weakly fair **central** schedule on the
/// true states, under any daemon and on real links. So check the inner algorithm with
/// `Scheduler::Central`, and deploy it wrapped. The wrapper falls silent when the inner algorithm
/// does. Inner moves keep their rules' names, and its own are called `Lock`.
///
/// ```
/// use ss_core::atomicity::Exclusive;
/// use ss_core::sim::{Budget, Simulator};
/// use ss_core::*;
///
/// /// A node is in the set if, and only if, no neighbour is.
/// struct IndependentSet;
///
/// fn is_content(node: &impl View<bool>) -> bool {
///     *node.state() != node.neighbors().any(|other| *other.state)
/// }
///
/// impl Algorithm for IndependentSet {
///     type State = bool;
///     type Weight = ();
///     fn name(&self) -> String { "independent set".into() }
///     fn clean_state(&self, _: NodeId) -> bool { false }
///     fn moves(&self, node: &impl View<bool>) -> Moves<bool> {
///         Rule::new("Flip").when(!is_content(node), || !node.state())
///     }
/// }
/// # impl Legitimacy for IndependentSet {
/// #     type Reference = ();
/// #     fn holds_at(&self, _: &(), node: &impl View<bool>) -> bool { is_content(node) }
/// #     fn holds(&self, _: &(), _: Configuration<'_, bool>) -> bool { true }
/// # }
///
/// // Under the synchronous daemon all nodes join together, leave together, and so on for ever.
/// let (ring, budget) = (Ring::new(6).network()?, Budget::rounds(100));
/// assert!(!Simulator::builder(IndependentSet, ring.clone()).build().recover(budget).outcome.is_reached());
///
/// let mut wrapped = Simulator::builder(Exclusive::new(IndependentSet), ring).build();
/// assert!(wrapped.recover(budget).outcome.is_reached());
/// assert!(wrapped.states()[0].inner);
/// # Ok::<(), NetworkError>(())
/// ```
///
/// # How it is judged
///
/// A configuration is legitimate exactly if its **inner states** are legitimate for the inner
/// algorithm. Tokens and requests are not looked at, since in shared memory any values of them are
/// safe: of the two ends of a link, just one holds the token. With corrupted copies both ends may
/// hold it until the locks have stabilized, and legitimacy does not see that.
///
/// So a legitimate configuration need not be silent yet, as `Lock` moves may be left. And where
/// the inner predicate asks for [`enabled_count`](Configuration::enabled_count), it is told how
/// many nodes have an *inner* rule enabled. Such a node counts even while it waits for a token and
/// cannot fire. A node with no inner rule enabled does not count, even if it has a `Lock` move.
///
/// # Limits
///
/// - Exclusion holds only while both ends see the link. It lapses for a moment at a start, a
///   restart or a healed partition.
/// - A node that crashes with a token stalls its neighbours, and through them maybe all, until
///   its links time out.
/// - Nobody starves, but nodes that are always enabled get uneven shares.
/// - The state grows by an id and a byte for each neighbour, and an inner move may wait a round
///   trip for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exclusive<A>(A);

/// A node's variables under [`Exclusive`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Locked<S> {
    /// The inner algorithm's variables.
    pub inner: S,
    /// This end's counter for each link, by rising id, without those that are 0. One bit would do in
    /// shared memory, but Dijkstra's ring needs more values than its copies and datagrams can hold.
    counters: Vec<(NodeId, u8)>,
    /// The neighbour whose token the node needs next.
    awaits: Option<NodeId>,
}

impl<A> Exclusive<A> {
    /// Wraps `inner`.
    pub const fn new(inner: A) -> Self {
        Self(inner)
    }

    /// The algorithm inside.
    pub const fn inner(&self) -> &A {
        &self.0
    }
}

impl<S> Locked<S> {
    /// The state `inner`, with clean locks.
    pub const fn new(inner: S) -> Self {
        Self { inner, counters: Vec::new(), awaits: None }
    }

    /// In a corrupted list that is out of order, the search may miss a counter and give 0. That is
    /// harmless: both ends search the same list, and so see the same value.
    fn counter(&self, neighbor: NodeId) -> u8 {
        let found = self.counters.binary_search_by_key(&neighbor, |&(id, _)| id);
        found.map_or(0, |at| self.counters[at].1)
    }
}

/// One link's token, as one end sees it.
struct Token {
    own: u8,
    theirs: u8,
    is_at_smaller_end: bool,
}

impl Token {
    fn of<S: 'static, W: 'static>(
        node: &impl View<Locked<S>, W>,
        neighbor: &Neighbor<'_, Locked<S>, W>,
    ) -> Self {
        Self {
            own: node.state().counter(neighbor.id),
            theirs: neighbor.state.counter(node.id()),
            is_at_smaller_end: node.id() < neighbor.id,
        }
    }

    fn is_held(&self) -> bool {
        (self.own == self.theirs) == self.is_at_smaller_end
    }

    /// The counter that gives a held token away.
    fn passed(&self) -> u8 {
        if self.is_at_smaller_end { self.own.wrapping_add(1) } else { self.theirs }
    }
}

/// The node's counters once it has passed on the tokens that it holds and should pass.
fn counters_after<S: 'static, W: 'static>(
    node: &impl View<Locked<S>, W>,
    should_pass: impl Fn(&Neighbor<'_, Locked<S>, W>) -> bool,
) -> Vec<(NodeId, u8)> {
    let counters = node.neighbors().map(|neighbor| {
        let token = Token::of(node, &neighbor);
        let passes = token.is_held() && should_pass(&neighbor);
        (neighbor.id, if passes { token.passed() } else { token.own })
    });
    counters.filter(|&(_, counter)| counter != 0).collect()
}

/// The neighbour with the smallest id whose token the node does not hold.
fn first_missing_token<S: 'static, W: 'static>(node: &impl View<Locked<S>, W>) -> Option<NodeId> {
    let missing = node.neighbors().find(|neighbor| !Token::of(node, neighbor).is_held());
    missing.map(|neighbor| neighbor.id)
}

fn inner_of<S>(state: &Locked<S>) -> &S {
    &state.inner
}

impl<A: Algorithm> Algorithm for Exclusive<A> {
    type State = Locked<A::State>;
    type Weight = A::Weight;

    fn name(&self) -> String {
        format!("exclusive {}", self.0.name())
    }

    fn clean_state(&self, id: NodeId) -> Self::State {
        Locked::new(self.0.clean_state(id))
    }

    fn moves(&self, node: &impl View<Self::State, A::Weight>) -> Moves<Self::State> {
        // All stages are evaluated. The hint that lets early ones be skipped assumes that they were
        // disabled when the node last was, but a node that waits for a token is disabled anyway.
        let inner_moves = self.0.moves(&PartView::new(node, Stage::FIRST, inner_of));
        let awaits = if inner_moves.is_empty() { None } else { first_missing_token(node) };

        // Step 1.
        if !inner_moves.is_empty() && awaits.is_none() {
            let counters = counters_after(node, |neighbor| neighbor.state.awaits.is_some());
            return inner_moves.map(|inner| Locked { inner, counters: counters.clone(), awaits });
        }
        // Steps 2 and 3.
        let counters = counters_after(node, |neighbor| {
            let is_requested = neighbor.state.awaits == Some(node.id());
            let is_kept = awaits.is_some_and(|awaited| neighbor.id < awaited);
            is_requested && !is_kept
        });
        let own = node.state();
        let changes = awaits != own.awaits || counters != own.counters;
        LOCK.when(changes, || Locked { inner: own.inner.clone(), counters, awaits })
    }
}

/// The inner algorithm's predicate, on the inner states; see
/// [how it is judged](Exclusive#how-it-is-judged).
impl<A: Legitimacy> Legitimacy for Exclusive<A> {
    type Reference = A::Reference;

    fn reference(&self, network: &Network<A::Weight>) -> A::Reference {
        self.0.reference(network)
    }

    fn holds_at(&self, reference: &A::Reference, node: &impl View<Self::State, A::Weight>) -> bool {
        self.0.holds_at(reference, &PartView::new(node, Stage::FIRST, inner_of))
    }

    fn holds(
        &self,
        reference: &A::Reference,
        configuration: Configuration<'_, Self::State, A::Weight>,
    ) -> bool {
        holds_on_part(&self.0, reference, configuration, inner_of)
    }

    fn disturbs(&self, change: Change<'_, Self::State>) -> bool {
        change.before.inner != change.after.inner && self.0.disturbs(change.map(inner_of))
    }
}

impl<A: Corruptible> Corruptible for Exclusive<A> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, A::Weight>) -> Self::State {
        let inner = self.0.arbitrary_state(noise);
        let mut counters: Vec<(NodeId, u8)> = (0..noise.any_number(64))
            .map(|_| (noise.any_id(), noise.any_number(u8::MAX.into()) as u8))
            .collect();
        // Mostly in order: such garbage looks valid, and is the harder to recover from.
        if !noise.rng().one_in(4) {
            counters.sort_by_key(|&(id, _)| id);
            counters.dedup_by_key(|&mut (id, _)| id);
        }
        Locked { inner, counters, awaits: noise.any_pointer() }
    }
}
