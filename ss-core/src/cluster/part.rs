use std::collections::{BTreeMap, BTreeSet};
use std::vec::Vec;

use crate::{Network, NetworkError, NodeId, NodeIndex};

/// Which worker of how many. Workers are numbered process by process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Worker {
    /// This worker's number, from 0.
    pub index: usize,
    /// The workers in the whole cluster.
    pub count: usize,
}

/// One worker's nodes with their starting states, and their links.
#[derive(Clone, Debug)]
pub struct Part<S, W = ()> {
    /// The worker's own nodes, then their neighbours on other workers.
    pub(super) network: Network<W>,
    pub(super) states: Vec<S>,
    /// The worker of each of those neighbours.
    pub(super) owners: Vec<usize>,
}

impl<S, W: Clone> Part<S, W> {
    /// A part from data that the worker has loaded by itself: its `nodes`, every link with an end
    /// among them once, and which worker has any other node.
    ///
    /// # Errors
    /// If a node or link is repeated, or a link is a loop.
    pub fn new(
        nodes: impl IntoIterator<Item = (NodeId, S)>,
        links: impl IntoIterator<Item = (NodeId, NodeId, W)>,
        owner: impl Fn(NodeId) -> usize,
    ) -> Result<Self, NetworkError> {
        let (ids, states): (Vec<NodeId>, Vec<S>) = nodes.into_iter().unzip();
        let own: BTreeSet<NodeId> = ids.iter().copied().collect();
        let links: Vec<_> =
            links.into_iter().filter(|(a, b, _)| own.contains(a) || own.contains(b)).collect();
        let ends = links.iter().flat_map(|link| [link.0, link.1]);
        let foreign: BTreeMap<NodeId, usize> =
            ends.filter(|id| !own.contains(id)).map(|id| (id, owner(id))).collect();
        let network = Network::new(ids.into_iter().chain(foreign.keys().copied()), links)?;
        Ok(Self { network, states, owners: foreign.into_values().collect() })
    }

    /// The share of `worker` when the nodes of `network` are dealt out in runs of equal length.
    /// The boundary is small if neighbours stand near each other in the network's order.
    ///
    /// # Errors
    /// None for a part of a network; the type is that of [`new`](Self::new).
    pub fn cut(
        network: &Network<W>,
        worker: Worker,
        mut start: impl FnMut(NodeIndex) -> S,
    ) -> Result<Self, NetworkError> {
        let share = network.node_count().div_ceil(worker.count);
        let own = network.indices().filter(|node| node.get() / share == worker.index);
        let links = network.links().map(|(a, b, weight)| (a, b, weight.clone()));
        let owner = |id| network.index_of(id).map_or(0, |node| node.get() / share);
        Self::new(own.map(|node| (network.id(node), start(node))), links, owner)
    }
}
