//! Strategies for proptest. Ids are sparse, and in no order.

use core::{fmt::Debug, ops::RangeInclusive};
use std::vec::Vec;

use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, any, prop_oneof};

use super::RootedTree;
use super::blueprint::build_network;
use crate::daemon::{DaemonKind, Schedule};
use crate::{Corruptible, Network, arbitrary_states};

/// Indices of nodes wrap round, so this only has to exceed any sensible node count.
const INDICES: core::ops::Range<usize> = 0..4096;

fn ids() -> impl Strategy<Value = u64> {
    prop_oneof![4 => 0..20_u64, 2 => any::<u64>(), 1 => Just(u64::MAX)]
}

/// Networks of any shape, often disconnected, with a node count in `nodes`.
/// For no weights give `Just(())`; a narrow range gives ties.
pub fn networks<W: Ord + Clone + Debug>(
    nodes: RangeInclusive<usize>,
    weights: impl Strategy<Value = W> + Clone,
) -> impl Strategy<Value = Network<W>> {
    let link_to_earlier = proptest::option::weighted(0.8, (INDICES, weights.clone()));
    planned(nodes, link_to_earlier, weights)
}

/// Connected networks with a node count in `nodes`.
pub fn connected_networks<W: Ord + Clone + Debug>(
    nodes: RangeInclusive<usize>,
    weights: impl Strategy<Value = W> + Clone,
) -> impl Strategy<Value = Network<W>> {
    planned(nodes, (INDICES, weights.clone()).prop_map(Some), weights)
}

fn planned<W: Ord + Clone + Debug>(
    nodes: RangeInclusive<usize>,
    link_to_earlier: impl Strategy<Value = Option<(usize, W)>>,
    weights: impl Strategy<Value = W> + Clone,
) -> impl Strategy<Value = Network<W>> {
    let extra = |most| vec((INDICES, INDICES, weights.clone()), 0..=most);
    let extra = prop_oneof![extra(2), extra(2 * nodes.end())];
    (vec((ids(), link_to_earlier), nodes), extra)
        .prop_map(|(nodes, extra)| build_network(nodes, extra))
}

/// Rooted trees with a node count in `nodes`.
pub fn rooted_trees(nodes: RangeInclusive<usize>) -> impl Strategy<Value = RootedTree> {
    vec((ids(), INDICES), nodes).prop_map(|plan| RootedTree::build(&plan))
}

/// Each of `networks` with an arbitrary state of `algorithm` at every node.
pub fn configurations<A: Corruptible<Weight: Debug>>(
    algorithm: A,
    networks: impl Strategy<Value = Network<A::Weight>>,
) -> impl Strategy<Value = (Network<A::Weight>, Vec<A::State>)> {
    (networks, any::<u64>()).prop_map(move |(network, seed)| {
        let states = arbitrary_states(&algorithm, &network, seed);
        (network, states)
    })
}

/// Schedules that are arbitrary for up to `steps` steps.
pub fn schedules(steps: usize) -> impl Strategy<Value = Schedule> {
    let few_movers = any::<[u64; 2]>().prop_map(|[a, b]| a & b);
    vec(few_movers, 0..=steps).prop_map(Schedule::new)
}

/// The built-in daemons.
pub fn daemons() -> impl Strategy<Value = DaemonKind> {
    proptest::sample::select(DaemonKind::ALL)
}
