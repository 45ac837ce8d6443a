use core::fmt;

use crate::model::gathered::Node;
use crate::model::view::{PortView, States, is_enabled};
use crate::{Algorithm, Network, NodeId, NodeIndex, View};

/// A question about one node and its neighbours, whose states it is given.
pub(crate) type LocalTest<'a, S> = &'a dyn Fn(&dyn States<S>, NodeIndex) -> bool;

/// Whatever holds the states behind a [`Configuration`].
pub(crate) trait Source<S>: States<S> {
    fn enabled_count(&self) -> usize;

    /// How many nodes pass `test`, if the source has a better way than asking them one by one.
    fn count(&self, _test: LocalTest<'_, S>) -> Option<usize> {
        None
    }
}

/// The states of all nodes, as daemons, observers and legitimacy predicates see them.
pub struct Configuration<'a, S, W = ()> {
    network: &'a Network<W>,
    source: &'a dyn Source<S>,
}

impl<'a, S: 'static, W: 'static> Configuration<'a, S, W> {
    #[inline]
    pub(crate) fn new(network: &'a Network<W>, source: &'a dyn Source<S>) -> Self {
        Self { network, source }
    }

    /// The network.
    pub fn network(&self) -> &'a Network<W> {
        self.network
    }

    /// The state of the node `id`, if there is one.
    pub fn state(&self, id: NodeId) -> Option<&'a S> {
        self.network.index_of(id).map(|node| self.state_at(node))
    }

    /// The state of the node at `node`.
    #[inline]
    pub fn state_at(&self, node: NodeIndex) -> &'a S {
        self.source.at(node)
    }

    /// Every node's id and state, in the network's order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (NodeId, &'a S)> + use<'a, S, W> {
        let this = *self;
        self.network.indices().map(move |node| (this.network.id(node), this.state_at(node)))
    }

    /// What the node at `node` sees. Its random draws are all 0.
    pub fn view(&self, node: NodeIndex) -> impl View<S, W> + use<'a, S, W> {
        PortView::new(self.network, self.source as &dyn States<S>, node)
    }

    /// How many nodes have an enabled rule. The simulator and the checker know this already;
    /// inside a composed algorithm it takes a pass over the network.
    #[inline]
    pub fn enabled_count(&self) -> usize {
        self.source.enabled_count()
    }

    /// How many nodes pass `test`, which takes a pass over the network.
    ///
    /// The symbolic check can read a [`holds`](crate::Legitimacy::holds) that counts in this way
    /// on a network of any size. It shows `test` every view, also those of no legitimate node, so
    /// `test` must have no side effects.
    ///
    /// ```
    /// # use ss_core::{protocol::Protocol, *};
    /// let idle = Protocol::<bool>::new("idle", [false, true], |_| Moves::none());
    /// let one_leader = idle.legitimate(|all| all.count_where(|node| *node.state()) == 1);
    /// let ring = Ring::new(3).network()?;
    /// assert!(is_legitimate(&one_leader, &ring, &[false, true, false]));
    /// assert!(!is_legitimate(&one_leader, &ring, &[true, true, false]));
    /// # Ok::<(), NetworkError>(())
    /// ```
    pub fn count_where(&self, test: impl Fn(&Node<'_, S, W>) -> bool) -> usize {
        self.count(&|states, node| Node::show(&PortView::new(self.network, states, node), &test))
    }

    pub(crate) fn count(&self, test: LocalTest<'_, S>) -> usize {
        let one_by_one = || self.network.indices().filter(|&node| test(self.source, node)).count();
        self.source.count(test).unwrap_or_else(one_by_one)
    }
}

impl<S, W> Clone for Configuration<'_, S, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, W> Copy for Configuration<'_, S, W> {}

impl<S: fmt::Debug + 'static, W: 'static> fmt::Debug for Configuration<'_, S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// States that no simulator keeps count of: enabled nodes are counted when asked for.
pub(crate) struct Uncounted<'a, A: Algorithm, F> {
    algorithm: &'a A,
    network: &'a Network<A::Weight>,
    state_at: F,
}

impl<'a, A: Algorithm, F: Fn(NodeIndex) -> &'a A::State> Uncounted<'a, A, F> {
    pub(crate) fn new(algorithm: &'a A, network: &'a Network<A::Weight>, state_at: F) -> Self {
        Self { algorithm, network, state_at }
    }

    pub(crate) fn configuration(&self) -> Configuration<'_, A::State, A::Weight> {
        Configuration::new(self.network, self)
    }
}

impl<'a, A: Algorithm, F: Fn(NodeIndex) -> &'a A::State> States<A::State> for Uncounted<'a, A, F> {
    fn at(&self, node: NodeIndex) -> &A::State {
        (self.state_at)(node)
    }
}

impl<'a, A: Algorithm, F: Fn(NodeIndex) -> &'a A::State> Source<A::State> for Uncounted<'a, A, F> {
    fn enabled_count(&self) -> usize {
        let nodes = self.network.indices();
        nodes.filter(|&node| is_enabled(self.algorithm, self.network, self, node)).count()
    }
}
