//! Each copy as a node of its own, so that fairness to nodes is fairness to every read and write.

use alloc::{format, string::String, vec, vec::Vec};
use core::{fmt, hash::Hash};
use std::sync::{Mutex, PoisonError};

use super::outlook::Outlook;
use crate::check::{Checker, Scheduler};
use crate::model::configuration::Uncounted;
use crate::model::legitimacy::holds_throughout;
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
/// Right states with wrong copies need not stay right. So a configuration is legitimate if the
/// nodes' own states are, and will be whatever happens next. That is found by a search, which
/// remembers up to ten million configurations and takes any further ones at face value. A pass
/// does not rest on it, as the checker tests closure by itself.
pub struct Cached<A: Legitimacy> {
    algorithm: A,
    original: Network<A::Weight>,
    reference: A::Reference,
    /// The `(reader, neighbour)` that have a copy, in rising order.
    copied: Vec<(NodeId, NodeId)>,
    has_datagrams: bool,
    /// The original's nodes, and then the copies and datagrams.
    network: Network,
    /// For each of those, what it is and which of them it reads.
    wiring: Vec<(Place, Vec<NodeId>)>,
    outlook: Mutex<Outlook<Register<A::State>>>,
}

/// A node's state or a copy of it, under [`Cached`]. Its `Debug` text says which.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Register<S> {
    /// The state that it holds.
    pub state: S,
    place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Own(NodeId),
    Datagram { of: NodeId, to: NodeId },
    Copy { of: NodeId, at: NodeId },
}

impl Place {
    fn owner(self) -> NodeId {
        match self {
            Self::Own(of) | Self::Datagram { of, .. } | Self::Copy { of, .. } => of,
        }
    }
}

impl<A: Legitimacy<State: Eq + Hash>> Cached<A> {
    /// `algorithm` on `network`, where each node has a copy of each neighbour.
    pub fn new(algorithm: A, network: &Network<A::Weight>) -> Self {
        let mut copied: Vec<_> = network.links().flat_map(|(a, b, _)| [(a, b), (b, a)]).collect();
        copied.sort_unstable();
        let unwired = Self {
            reference: algorithm.reference(network),
            algorithm,
            original: network.clone(),
            copied,
            has_datagrams: false,
            network: network.unweighted(),
            wiring: Vec::new(),
            outlook: Mutex::default(),
        };
        unwired.wired()
    }

    /// Keeps a copy only where `reads(node, neighbor)`; other neighbours are seen as they are.
    /// Leaving out what the rules never read changes no verdict, and shrinks the check greatly.
    #[must_use]
    pub fn only(mut self, mut reads: impl FnMut(NodeId, NodeId) -> bool) -> Self {
        self.copied.retain(|&(node, neighbor)| reads(node, neighbor));
        self.wired()
    }

    /// Puts a datagram on the way to each copy, so that a state may be old when it arrives.
    ///
    /// This is all that the links of `net` can do while they are up: of the datagrams under way,
    /// they accept only one. It is harder to pass, and much larger.
    #[must_use]
    pub fn with_datagrams(self) -> Self {
        Self { has_datagrams: true, ..self }.wired()
    }

    /// A checker that takes one read or write at a time, with weak fairness.
    pub fn checker(&self) -> Checker<'_, Self> {
        Checker::new(self, &self.network).scheduler(Scheduler::Central)
    }

    /// The domain of the node or copy `id`, given the `domain` of each original node.
    pub fn domain<I: IntoIterator<Item = A::State>, F: FnOnce(NodeId) -> I>(
        &self,
        id: NodeId,
        domain: F,
    ) -> impl Iterator<Item = Register<A::State>> + use<A, I, F> {
        let place = self.place(id);
        domain(place.owner()).into_iter().map(move |state| Register { state, place })
    }

    /// The only network that this runs on: the original nodes, and after them one for each copy.
    pub fn network(&self) -> &Network {
        &self.network
    }

    fn wired(self) -> Self {
        let ids = self.original.ids();
        let largest = ids.iter().max().map_or(0, |id| id.0);
        let mut spare_ids = (1..)
            .map(|beyond| NodeId(largest.wrapping_add(beyond)))
            .filter(|&id| self.original.index_of(id).is_none());
        let mut added = Vec::new();
        let mut add = |place, source| {
            let id = spare_ids.next().expect("a network has fewer nodes than there are ids");
            added.push((id, (place, vec![source])));
            id
        };
        let mut source = |at, of| match self.copied.binary_search(&(at, of)) {
            Err(_) => of,
            Ok(_) if self.has_datagrams => {
                let datagram = add(Place::Datagram { of, to: at }, of);
                add(Place::Copy { of, at }, datagram)
            }
            Ok(_) => add(Place::Copy { of, at }, of),
        };
        let own = ids.iter().map(|&at| {
            let sources = self.original.neighbor_ids(at).map(|of| source(at, of));
            (at, (Place::Own(at), sources.collect()))
        });
        let own: Vec<_> = own.collect();
        let (ids, wiring): (Vec<NodeId>, Vec<_>) = own.into_iter().chain(added).unzip();

        let reads = ids.iter().zip(&wiring).flat_map(|(&id, (_, sources))| {
            sources.iter().map(move |&source| (id.min(source), id.max(source), ()))
        });
        let links = alloc::collections::BTreeSet::from_iter(reads);
        let network = Network::new(ids, links).expect("a network small enough to check");
        Self { network, wiring, outlook: Mutex::default(), ..self }
    }
}

impl<A: Legitimacy> Cached<A> {
    fn wiring_of(&self, id: NodeId) -> Option<&(Place, Vec<NodeId>)> {
        Some(&self.wiring[self.network.index_of(id)?.get()])
    }

    fn place(&self, id: NodeId) -> Place {
        self.wiring_of(id).map_or(Place::Own(id), |&(place, _)| place)
    }

    fn own_states_hold(&self, all: Configuration<'_, Register<A::State>>) -> bool {
        let own = Uncounted::new(&self.algorithm, &self.original, |node| &all.state_at(node).state);
        holds_throughout(&self.algorithm, &self.reference, own.configuration())
    }
}

impl<A: Legitimacy> Algorithm for Cached<A> {
    type State = Register<A::State>;
    type Weight = ();

    fn name(&self) -> String {
        format!("{} on cached copies", self.algorithm.name())
    }

    fn clean_state(&self, id: NodeId) -> Self::State {
        let place = self.place(id);
        Register { state: self.algorithm.clean_state(place.owner()), place }
    }

    fn moves(&self, node: &impl View<Self::State>) -> Moves<Self::State> {
        let Some((place, sources)) = self.wiring_of(node.id()) else { return Moves::none() };
        let refresh = |rule: Rule| match node.neighbor(sources[0]) {
            Some(source) if source.state.state != node.state().state => {
                rule.to(source.state.state.clone())
            }
            _ => Moves::none(),
        };
        let moves = match place {
            Place::Own(_) => self.algorithm.moves(&Copies { cached: self, node, sources }),
            Place::Datagram { .. } => refresh(SEND),
            Place::Copy { .. } => refresh(READ),
        };
        moves.map(|state| Register { state, place: *place })
    }
}

impl<A: Legitimacy<State: Eq + Hash>> Legitimacy for Cached<A> {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, Self::State>) -> bool {
        all.network().ids() == self.network.ids() && self.own_states_hold(all) && {
            let mut outlook = self.outlook.lock().unwrap_or_else(PoisonError::into_inner);
            outlook.lasts(self, all, |later| self.own_states_hold(later))
        }
    }
}

impl<A: Legitimacy + Corruptible> Corruptible for Cached<A> {
    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> Self::State {
        let place = self.place(noise.id());
        let Some(owner) = self.original.index_of(place.owner()) else {
            return self.clean_state(noise.id());
        };
        let noise = &mut Noise::new(&self.original, owner, noise.rng().next_u64());
        Register { state: self.algorithm.arbitrary_state(noise), place }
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
        let field = match self.place {
            Place::Own(_) => return self.state.fmt(f),
            Place::Datagram { of, to } => format!("datagram_from_{of}_to_{to}"),
            Place::Copy { of, at } => format!("copy_of_{of}_at_{at}"),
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
