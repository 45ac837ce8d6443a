//! The states that a node can be in, written once for the checker and for faults.
//!
//! ```
//! use ss_core::domain::Domain;
//! use ss_core::{Network, NodeId};
//!
//! #[derive(Clone, Debug, PartialEq)]
//! struct State {
//!     parent: Option<NodeId>,
//!     depth: u8,
//! }
//!
//! let domain = Domain::from((Domain::pointer(), 0..4)).map(|(parent, depth)| State { parent, depth });
//!
//! // 0 -- 1 -- 2
//! let network = Network::from_pairs([(0, 1), (1, 2)])?;
//! assert_eq!(domain.values(&network, NodeId(1)).count(), 3 * 4);
//! # Ok::<(), ss_core::NetworkError>(())
//! ```
//!
//! Give the domain to a [`Protocol`](crate::protocol::Protocol), or return it from
//! [`Enumerable::domain`].

mod from;

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::fmt;

use crate::model::network::{Port, find_port};
use crate::{Algorithm, Corruptible, Network, NodeId, NodeIndex, Noise, Rng};

/// An algorithm whose states can be listed. That makes it [`Corruptible`] too: a fault draws from
/// the same domain that the checker lists.
pub trait Enumerable: Algorithm {
    /// Every state that a fault could leave. Drawing a state panics at a node that has none.
    fn domain(&self) -> Domain<Self::State>;
}

#[diagnostic::do_not_recommend]
impl<A: Enumerable> Corruptible for A {
    fn arbitrary_state(&self, noise: &mut Noise<'_, A::Weight>) -> A::State {
        self.domain().draw(noise)
    }
}

/// An algorithm whose configurations the checker can list: any [`Enumerable`] one, and a
/// [`Layered`](crate::compose::Layered) one whose parts can be listed.
///
/// Implement `Enumerable`, and use this trait as a bound. `Layered` cannot be `Enumerable` itself, as
/// it is [`Corruptible`] in its own way, also where its parts cannot be listed.
#[diagnostic::on_unimplemented(
    message = "the states of `{Self}` cannot be listed",
    note = "implement `Enumerable` for an algorithm or `EnumerableLayer` for a layer, or give the domain to `check_all`"
)]
pub trait Listable: Algorithm {
    /// Every state that a fault could leave.
    fn listed_states(&self) -> Domain<Self::State>;
}

#[diagnostic::do_not_recommend]
impl<A: Enumerable> Listable for A {
    fn listed_states(&self) -> Domain<A::State> {
        self.domain()
    }
}

type Values<'a, S> = Box<dyn Iterator<Item = S> + 'a>;
type List<S> = dyn Fn(Site<'_>) -> Values<'_, S> + Send + Sync;
type Draw<S> = dyn Fn(Site<'_>, &mut Rng) -> Option<S> + Send + Sync;

/// A finite set of values for each node. It is never stored, so it may be huge.
///
/// | For | Write |
/// | --- | --- |
/// | integers | `0..k`, `1..=n` |
/// | a list | `[false, true]`, a `Vec`, or `collect()` |
/// | several variables | a tuple of up to five domains, then [`map`](Self::map) |
/// | the variants of an enum | [`or`](Self::or) |
/// | a neighbour or nobody | [`pointer`](Self::pointer), [`any_pointer`](Self::any_pointer) |
/// | what depends on the node | [`per_node`](Self::per_node) |
///
/// The first three become a domain by `Domain::from`, or by themselves as an argument.
#[must_use]
pub struct Domain<S> {
    list: Arc<List<S>>,
    draw: Arc<Draw<S>>,
}

impl<S: 'static> Domain<S> {
    fn new(
        list: impl Fn(Site<'_>) -> Values<'_, S> + Send + Sync + 'static,
        draw: impl Fn(Site<'_>, &mut Rng) -> Option<S> + Send + Sync + 'static,
    ) -> Self {
        Self { list: Arc::new(list), draw: Arc::new(draw) }
    }

    /// A domain that depends on the node.
    ///
    /// A [`Protocol`](crate::protocol::Protocol) must find its default
    /// [clean state](crate::protocol::Protocol::clean) without a network. It asks for the domain of a
    /// node with no neighbours, and if that is empty, of one with as few made-up neighbours as it takes.
    ///
    /// ```
    /// # use ss_core::{domain::Domain, *};
    /// let colours = Domain::per_node(|site| 0..=site.neighbor_ids().len());
    /// assert!(colours.values(&Ring::new(5).network()?, NodeId(0)).eq([0, 1, 2]));
    /// # Ok::<(), NetworkError>(())
    /// ```
    pub fn per_node<D: Into<Self>>(domain: impl Fn(Site<'_>) -> D + Send + Sync + 'static) -> Self {
        let listed = Arc::new(domain);
        let drawn = Arc::clone(&listed);
        Self::new(
            move |site| (listed(site).into().list)(site),
            move |site, rng| (drawn(site).into().draw)(site, rng),
        )
    }

    /// Each value converted, as from a tuple to a struct.
    pub fn map<T: 'static>(self, convert: impl Fn(S) -> T + Send + Sync + 'static) -> Domain<T> {
        let convert = Arc::new(convert);
        let convert_drawn = Arc::clone(&convert);
        Domain::new(
            move |site| {
                let convert = Arc::clone(&convert);
                Box::new((self.list)(site).map(move |value| convert(value)))
            },
            move |site, rng| (self.draw)(site, rng).map(&*convert_drawn),
        )
    }

    /// These values, then those of `other`. A fault takes either side half of the time.
    ///
    /// ```
    /// # use ss_core::{domain::Domain, *};
    /// let timer = Domain::from([None]).or(Domain::from(1..=2).map(Some));
    /// assert!(timer.values(&Ring::new(5).network()?, NodeId(0)).eq([None, Some(1), Some(2)]));
    /// # Ok::<(), NetworkError>(())
    /// ```
    pub fn or(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        let draws = [self.draw, other.draw];
        Self::new(
            move |site| Box::new((self.list)(site).chain((other.list)(site))),
            move |site, rng| {
                let side = rng.below(2) as usize;
                draws[side](site, rng).or_else(|| draws[1 - side](site, rng))
            },
        )
    }

    /// The values at the node `id`; none if there is no such node.
    pub fn values<'a, W>(
        &self,
        network: &'a Network<W>,
        id: NodeId,
    ) -> impl Iterator<Item = S> + use<'a, S, W> {
        let site = network.index_of(id).map(|node| Site::new(network, node));
        site.map(&*self.list).into_iter().flatten()
    }

    /// A random value at the node [`Noise::id`].
    ///
    /// # Panics
    /// If the domain is empty there.
    pub fn draw<W>(&self, noise: &mut Noise<'_, W>) -> S {
        let site = Site::new(noise.network, noise.node);
        (self.draw)(site, noise.rng()).unwrap_or_else(|| site.has_no_value())
    }

    /// The first value of the node `id`, for a caller that does not know the network.
    ///
    /// The node is taken to be alone. If it then has no value, as with one value for each neighbour,
    /// it is given made-up neighbours, one more at a time.
    pub(crate) fn first(&self, id: NodeId) -> S {
        let alone = Site { id, ports: &[], by_id: &[Port { id, index: NodeIndex(0) }] };
        if let Some(value) = (self.list)(alone).next() {
            return value;
        }
        for degree in 1..=MOST_MADE_UP_NEIGHBOURS {
            let (ports, by_id) = made_up_star(id, degree);
            if let Some(value) = (self.list)(Site { id, ports: &ports, by_id: &by_id }).next() {
                return value;
            }
        }
        alone.has_no_value()
    }
}

/// A domain that is still empty with so many neighbours is taken to be empty for good.
const MOST_MADE_UP_NEIGHBOURS: u64 = 64;

/// The neighbours and all nodes, by rising id, of a star around `hub` whose leaves have the lowest
/// other ids.
fn made_up_star(hub: NodeId, leaves: u64) -> (Vec<Port>, Vec<Port>) {
    let mut ids = Vec::from_iter((0..=leaves).map(NodeId));
    ids[leaves as usize] = hub.max(NodeId(leaves));
    let all =
        Vec::from_iter(ids.into_iter().zip(0..).map(|(id, at)| Port { id, index: NodeIndex(at) }));
    (all.iter().copied().filter(|port| { port.id } != hub).collect(), all)
}

impl Domain<Option<NodeId>> {
    /// `None` or a neighbour, as papers assume of a pointer.
    pub fn pointer() -> Self {
        Self::per_node(|site| Vec::from_iter(site.pointers()))
    }

    /// Also what a real fault can leave in a [`pointer`](Self::pointer): the node itself, a node
    /// that is no neighbour, and an id that no node has. One of each stands for all.
    pub fn any_pointer() -> Self {
        Self::per_node(|site| {
            let ids = site.by_id.iter().map(|port| port.id);
            let distant = ids.clone().find(|&id| id != site.id && !site.is_linked_to(id));
            let after_last = ids.clone().next_back().and_then(|last| last.0.checked_add(1));
            let first_gap = || (0..).zip(ids).find(|&(free, id)| free != id.0).map(|gap| gap.0);
            let strays = [Some(site.id), distant, after_last.or_else(first_gap).map(NodeId)];
            Vec::from_iter(site.pointers().chain(strays.into_iter().filter(Option::is_some)))
        })
    }
}

impl<S> Clone for Domain<S> {
    fn clone(&self) -> Self {
        Self { list: Arc::clone(&self.list), draw: Arc::clone(&self.draw) }
    }
}

impl<S> fmt::Debug for Domain<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Domain").finish_non_exhaustive()
    }
}

/// The node whose domain [`Domain::per_node`] asks for.
#[derive(Clone, Copy, Debug)]
pub struct Site<'a> {
    id: NodeId,
    ports: &'a [Port],
    by_id: &'a [Port],
}

impl<'a> Site<'a> {
    fn new<W>(network: &'a Network<W>, node: NodeIndex) -> Self {
        Self { id: network.id(node), ports: network.adjacency(node).0, by_id: network.by_id() }
    }

    /// The node's id.
    pub fn id(self) -> NodeId {
        self.id
    }

    /// Its neighbours, by rising id.
    pub fn neighbor_ids(self) -> impl ExactSizeIterator<Item = NodeId> + use<'a> {
        self.ports.iter().map(|port| port.id)
    }

    /// The number of nodes in the network.
    pub fn node_count(self) -> usize {
        self.by_id.len()
    }

    fn is_linked_to(self, id: NodeId) -> bool {
        find_port(self.ports, id).is_some()
    }

    fn pointers(self) -> impl Iterator<Item = Option<NodeId>> {
        [None].into_iter().chain(self.neighbor_ids().map(Some))
    }

    fn has_no_value(self) -> ! {
        panic!("the domain is empty at node {}, with {} neighbours", self.id, self.ports.len())
    }
}
