//! Read/write atomicity (Dolev, Israeli and Moran, 1993), as an algorithm in shared memory.
//!
//! Each copy becomes a node of its own, whose one rule is to take the state of the node that it
//! copies. An original node runs its rules on those in place of its neighbours. For a link between
//! `a` and `b`, with arrows from what is read to its reader:
//!
//! ```text
//!   a --> (datagram from a to b) --> copy of a at b --> b
//!   a <-- copy of b at a <-- (datagram from b to a) <-- b
//! ```
//!
//! The checker is fair to nodes. Since each copy is one, a fair run refreshes every copy in the end.
//! The cost is in the configurations: each copy multiplies their number by that of a node's states.

use alloc::{format, string::String, vec::Vec};
use core::{fmt, hash::Hash};

use super::wiring::{Role, Wired, Wiring};
use crate::check::{Checker, Scheduler};
use crate::model::configuration::Uncounted;
use crate::model::legitimacy::{Goal, holds_throughout};
use crate::{
    Algorithm, Configuration, Corruptible, Legitimacy, Moves, Neighbor, Network, NodeId, Noise,
    Rule, View,
};

const READ: Rule = Rule::new("Read");
const SEND: Rule = Rule::new("Send");

/// An algorithm on cached copies (read/write atomicity), for the checker. Needs `check`.
///
/// A step either refreshes one node's copy of one neighbour, or fires a rule on a node's copies.
/// An algorithm that fails here needs [`Exclusive`](super::Exclusive) on real links.
///
/// ```
/// use ss_core::atomicity::Cached;
/// # use ss_core::*;
#[doc = include_str!("../doc_fixture.md")]
///
/// let cached = Cached::new(Maximum, &Ring::new(3).network()?);
/// let report = cached.checker().check_all(|id| cached.domain(id, |_| 0..2))?;
/// assert!(report.stabilizes());
/// assert_eq!(report.configurations(), 1 << (3 + 6)); // three states and six copies
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Each copy is a node of the [network](Self::network) that is checked, so it counts toward the
/// checker's limits, and a fair daemon must refresh every copy in the end.
///
/// # How it is judged
///
/// Nodes with right states but wrong copies may yet move to wrong states. So a configuration is
/// legitimate if the nodes' own states are, both there and in every configuration that can follow.
/// Every [`Checker`] of it therefore has [`lasting_goal`](Checker::lasting_goal) set.
///
/// Anyone else who asks, such as a simulator, pays for a search each time that the own states are
/// right. It looks as far as a checker can by default, and so not at all beyond 64 nodes and copies.
pub struct Cached<A: Legitimacy> {
    algorithm: A,
    original: Network<A::Weight>,
    reference: A::Reference,
    /// The `(reader, neighbour)` that have a copy, in rising order.
    copied: Vec<(NodeId, NodeId)>,
    has_datagrams: bool,
    wiring: Wiring,
}

/// A node's state or a copy of it, under [`Cached`]. Its `Debug` text says which.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Register<S> {
    /// The state that it holds.
    pub state: S,
    role: Role,
}

impl<A: Legitimacy<State: Eq + Hash>> Cached<A> {
    /// `algorithm` on `network`, where each node has a copy of each neighbour.
    pub fn new(algorithm: A, network: &Network<A::Weight>) -> Self {
        let mut copied: Vec<_> = network.links().flat_map(|(a, b, _)| [(a, b), (b, a)]).collect();
        copied.sort_unstable();
        Self {
            reference: algorithm.reference(network),
            algorithm,
            original: network.clone(),
            wiring: Wiring::new(&network.unweighted(), &copied, false),
            copied,
            has_datagrams: false,
        }
    }

    /// Keeps a copy only where `reads(node, neighbor)`; other neighbours are seen as they are.
    /// Leaving out what the rules never read changes no verdict, and shrinks the check greatly.
    #[must_use]
    pub fn only(mut self, mut reads: impl FnMut(NodeId, NodeId) -> bool) -> Self {
        self.copied.retain(|&(node, neighbor)| reads(node, neighbor));
        self.rewired()
    }

    /// Puts a datagram on the way to each copy, so that a state may be old when it arrives.
    ///
    /// The links of `net` can do no worse while they are up, because they accept only one of the
    /// datagrams under way. The check is harder to pass with this, and much larger.
    #[must_use]
    pub fn with_datagrams(self) -> Self {
        Self { has_datagrams: true, ..self }.rewired()
    }

    /// A checker that takes one read or write at a time, with weak fairness.
    pub fn checker(&self) -> Checker<'_, Self> {
        Checker::new(self, &self.wiring.network).scheduler(Scheduler::Central)
    }

    /// The domain of the node or copy `id`, given the `domain` of each original node.
    pub fn domain<I: IntoIterator<Item = A::State>, F: FnOnce(NodeId) -> I>(
        &self,
        id: NodeId,
        domain: F,
    ) -> impl Iterator<Item = Register<A::State>> + use<A, I, F> {
        let role = self.wiring.role(id);
        domain(role.owner()).into_iter().map(move |state| Register { state, role })
    }

    /// The only network that this runs on: the original nodes, and after them one for each copy.
    pub fn network(&self) -> &Network {
        &self.wiring.network
    }

    fn rewired(self) -> Self {
        let wiring = Wiring::new(&self.original.unweighted(), &self.copied, self.has_datagrams);
        Self { wiring, ..self }
    }
}

impl<A: Legitimacy> Cached<A> {
    fn own_states_hold(&self, all: Configuration<'_, Register<A::State>>) -> bool {
        let own = Uncounted::new(&self.algorithm, &self.original, |node| &all.state_at(node).state);
        all.network().ids() == self.wiring.network.ids()
            && holds_throughout(&self.algorithm, &self.reference, own.configuration())
    }
}

impl<A: Legitimacy> Algorithm for Cached<A> {
    type State = Register<A::State>;
    type Weight = ();

    fn name(&self) -> String {
        format!("{} on cached copies", self.algorithm.name())
    }

    fn clean_state(&self, id: NodeId) -> Self::State {
        let role = self.wiring.role(id);
        Register { state: self.algorithm.clean_state(role.owner()), role }
    }

    fn moves(&self, node: &impl View<Self::State>) -> Moves<Self::State> {
        let Some(Wired { role, sources }) = self.wiring.node(node.id()) else {
            return Moves::none();
        };
        let refresh = |rule: Rule| match node.neighbor(sources[0]) {
            Some(source) if source.state.state != node.state().state => {
                rule.to(source.state.state.clone())
            }
            _ => Moves::none(),
        };
        let moves = match role {
            Role::Own(_) => self.algorithm.moves(&Copies { cached: self, node, sources }),
            Role::Datagram { .. } => refresh(SEND),
            Role::Copy { .. } => refresh(READ),
        };
        moves.map(|state| Register { state, role: *role })
    }
}

impl<A: Legitimacy<State: Eq + Hash>> Legitimacy for Cached<A> {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, Self::State>) -> bool {
        let mut states = all.iter().map(|(_, state)| state);
        self.own_states_hold(all) && !self.checker().finds_goal_lost_from(&mut states)
    }

    fn goal_that_must_last(&self) -> Option<Goal<Self>> {
        Some(Self::own_states_hold)
    }
}

impl<A: Legitimacy + Corruptible> Corruptible for Cached<A> {
    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> Self::State {
        let role = self.wiring.role(noise.id());
        let Some(owner) = self.original.index_of(role.owner()) else {
            return self.clean_state(noise.id());
        };
        let noise = &mut Noise::new(&self.original, owner, noise.rng().next_u64());
        Register { state: self.algorithm.arbitrary_state(noise), role }
    }
}

/// The view that the rules get: the original links, with copies at their far ends.
struct Copies<'a, A: Legitimacy, V> {
    cached: &'a Cached<A>,
    node: &'a V,
    sources: &'a [NodeId],
}

impl<A: Legitimacy, V: View<Register<A::State>>> View<A::State, A::Weight> for Copies<'_, A, V> {
    fn id(&self) -> NodeId {
        self.node.id()
    }

    fn state(&self) -> &A::State {
        &self.node.state().state
    }

    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, A::State, A::Weight>> {
        let original = &self.cached.original;
        let links = original.index_of(self.id()).into_iter().flat_map(|at| original.neighbors(at));
        links.zip(self.sources).filter_map(|((neighbor, weight), &source)| {
            let copy = &self.node.neighbor(source)?.state.state;
            Some(Neighbor::new(original.id(neighbor), copy, weight))
        })
    }

    fn draw(&self, sides: u32) -> u32 {
        self.node.draw(sides)
    }
}

// Counterexamples name a variable by its field, so the field says whose copy this is.
impl<S: fmt::Debug> fmt::Debug for Register<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let field = match self.role {
            Role::Own(_) => return self.state.fmt(f),
            Role::Datagram { of, to } => format!("datagram_from_{of}_to_{to}"),
            Role::Copy { of, at } => format!("copy_of_{of}_at_{at}"),
        };
        f.debug_struct("Register").field(&field, &self.state).finish()
    }
}

impl<A: Legitimacy> fmt::Debug for Cached<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cached")
            .field("algorithm", &self.algorithm.name())
            .field("copied", &self.copied)
            .field("has_datagrams", &self.has_datagrams)
            .finish_non_exhaustive()
    }
}
