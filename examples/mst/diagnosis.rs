//! What is wrong with a configuration, as far as one can see without knowing the tree.

use ss_core::NodeIndex;
use ss_core::sim::Simulator;
use ss_mst::MstAlgorithm;

pub fn diagnose<A: MstAlgorithm, D>(simulator: &Simulator<A, D>) -> String {
    let (network, all) = (simulator.network(), simulator.configuration());
    let is_real = |id, parent| network.weight(id, parent).is_some();
    let false_parents = all
        .iter()
        .filter(|&(id, state)| A::parent(state).is_some_and(|parent| !is_real(id, parent)))
        .count();
    let unknown_roots =
        all.iter().filter(|(_, state)| network.index_of(A::label(state).root()).is_none()).count();
    let roots = all.iter().filter(|(_, state)| A::parent(state).is_none()).count();
    let parent = |node| {
        A::parent(all.state_at(node))
            .filter(|&parent| is_real(network.id(node), parent))
            .and_then(|parent| network.index_of(parent))
    };
    format!(
        "{} of {} nodes break a rule. Roots: {roots}. Parent cycles: {}.\n  Parents that are no neighbours: {false_parents}. Labels whose root does not exist: {unknown_roots}.",
        simulator.enabled().len(),
        network.node_count(),
        count_cycles(network.indices(), parent),
    )
}

fn count_cycles(
    nodes: impl ExactSizeIterator<Item = NodeIndex>,
    parent: impl Fn(NodeIndex) -> Option<NodeIndex>,
) -> usize {
    let mut first_reached_from = vec![None; nodes.len()];
    let closes_a_cycle = |&start: &NodeIndex| {
        if first_reached_from[start.get()].is_some() {
            return false;
        }
        let mut walk = std::iter::successors(Some(start), |&node| parent(node));
        let met = walk.find_map(|node| first_reached_from[node.get()].replace(start));
        met == Some(start)
    };
    nodes.filter(closes_a_cycle).count()
}
