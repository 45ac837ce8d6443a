//! A token on each link, and a node fires only while it holds all of its own.
//!
//! A link's token is Dijkstra's ring on two nodes. The state that passes it also carries the
//! sender's inner state, and copies never go back in time, so whoever holds a token has a fresh
//! copy of that neighbour. All nodes take links in one order, by the smaller id and then by the
//! larger, so there is no deadlock.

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
/// /// A node is in the set just if no neighbour is.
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
    /// This end of each link's token, by rising id, without those that are 0. One bit would be too
    /// few, as the copies hold values too.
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

    /// In a corrupted list this may miss a counter, but it does so for both ends alike.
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

/// The node's counters once it has passed on the tokens that it holds and that `is_due`.
fn counters_after<S: 'static, W: 'static>(
    node: &impl View<Locked<S>, W>,
    is_due: impl Fn(&Neighbor<'_, Locked<S>, W>) -> bool,
) -> Vec<(NodeId, u8)> {
    let counters = node.neighbors().map(|neighbor| {
        let token = Token::of(node, &neighbor);
        (neighbor.id, if token.is_held() && is_due(&neighbor) { token.passed() } else { token.own })
    });
    counters.filter(|&(_, counter)| counter != 0).collect()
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
        // A node that waits is disabled while its inner rules are not, so no stage may be skipped.
        let wanted = self.0.moves(&PartView::new(node, Stage::FIRST, inner_of));
        let lacking = node.neighbors().find(|neighbor| !Token::of(node, neighbor).is_held());
        let awaits = lacking.map(|neighbor| neighbor.id).filter(|_| !wanted.is_empty());

        if !wanted.is_empty() && awaits.is_none() {
            let counters = counters_after(node, |neighbor| neighbor.state.awaits.is_some());
            return wanted.map(|inner| Locked { inner, counters: counters.clone(), awaits });
        }
        let counters = counters_after(node, |neighbor| {
            let is_kept = awaits.is_some_and(|next| neighbor.id < next);
            neighbor.state.awaits == Some(node.id()) && !is_kept
        });
        let own = node.state();
        let changes = awaits != own.awaits || counters != own.counters;
        LOCK.when(changes, || Locked { inner: own.inner.clone(), counters, awaits })
    }
}

/// The inner algorithm's predicate, on the inner states. In it,
/// [`enabled_count`](Configuration::enabled_count) counts the nodes with an inner rule enabled.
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
        // A list in order is the near miss.
        if !noise.rng().one_in(4) {
            counters.sort_by_key(|&(id, _)| id);
            counters.dedup_by_key(|&mut (id, _)| id);
        }
        Locked { inner, counters, awaits: noise.any_pointer() }
    }
}
