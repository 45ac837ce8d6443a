//! What one change of the network does to a tree at rest.

use nca_label::Forest;
use proptest::prelude::*;
use ss_core::daemon::DaemonKind;
use ss_core::generate::Family;
use ss_core::sim::{Budget, Fault, Simulator};
use ss_core::testkit::strategy;
use ss_core::{Network, NodeId, Rng};
use ss_mst::local::LocalMst;
use ss_mst::{MstAlgorithm, Solution};

use super::any_metric::AnyMetric::{self, Distance, Hops};
use super::networks;

/// A link fails, comes or changes its weight; or a node fails, or joins with up to three links.
fn any_change(network: &Network<u64>, rng: &mut Rng) -> Vec<Fault<u64>> {
    let links: Vec<_> = network.links().map(|(a, b, _)| (a, b)).collect();
    let heaviest = network.links().map(|(_, _, &weight)| weight).max().unwrap_or(0);
    let (mut ids, weight) = (network.ids().to_vec(), rng.below(heaviest + 2));
    rng.shuffle(&mut ids);
    match (rng.below(6), rng.pick(&links), &ids[..]) {
        (0 | 1, Some(&(a, b)), _) => vec![Fault::RemoveLink(a, b)],
        (2, Some(&(a, b)), _) => vec![Fault::SetWeight(a, b, weight)],
        (3, _, &[a, ..]) => vec![Fault::RemoveNode(a)],
        (4, _, &[a, b, ..]) if network.weight(a, b).is_none() => vec![Fault::AddLink(a, b, weight)],
        _ => {
            let new = (rng.below(8)..).map(NodeId).find(|id| !ids.contains(id)).unwrap();
            ids.truncate(1 + rng.below(3) as usize);
            let links = ids.iter().map(|&old| Fault::AddLink(new, old, rng.below(heaviest + 2)));
            [Fault::AddNode(new)].into_iter().chain(links).collect()
        }
    }
}

fn never_loops(metric: AnyMetric, network: &Network<u64>, daemon: DaemonKind, seed: u64) {
    let mut simulator = Simulator::builder(metric.tree(), network.clone())
        .daemon(daemon.daemon())
        .seed(seed)
        .build();
    let (rng, budget) = (&mut Rng::new(seed), Budget::rounds(1000));
    assert!(simulator.recover(budget).outcome.is_reached());
    for _ in 0..8 {
        let change = any_change(simulator.network(), rng);
        simulator.strike(change.clone()).unwrap();
        let recovery = simulator.recover_observed(budget, |step| {
            let all = step.configuration();
            let exists = |&parent: &NodeId| all.state(parent).is_some();
            let forest =
                Forest::new(all.iter().map(|(id, place)| (id, place.parent.filter(exists))));
            assert!(forest.is_ok(), "after {change:?}: {forest:?}");
        });
        assert!(recovery.outcome.is_reached());
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn no_single_change_makes_a_loop_at_any_step(network in networks(20), daemon in strategy::daemons(), seed: u64) {
        never_loops(Hops, &network, daemon, seed);
        never_loops(Distance, &network, daemon, seed);
        never_loops(AnyMetric::BOTTLENECKS, &network, daemon, seed);
        never_loops(AnyMetric::Bottlenecks { max_keys: 2 }, &network, daemon, seed);
    }
}

#[test]
fn a_joining_leaf_disturbs_only_its_ancestors_and_relabels_nobody() {
    let mut stable =
        Simulator::builder(LocalMst::new(), Family::Sparse.generate(300, 1).unwrap()).build();
    stable.recover(Budget::quadratic(300));
    let (before, leaf) = (Solution::read(&stable), NodeId(300));
    let mut kept_all_labels = 0;
    for host in (0..300).step_by(6).map(NodeId) {
        let mut simulator = stable.clone();
        simulator.strike([Fault::AddNode(leaf), Fault::AddLink(leaf, host, 5)]).unwrap();
        let disturbed = simulator.recover(Budget::quadratic(300)).disturbed as u64;
        let keeps_label = |&id| before.label(id) == simulator.state(id).map(LocalMst::label);
        if stable.network().ids().iter().all(keeps_label) {
            kept_all_labels += 1;
            assert_eq!(disturbed, before.label(host).unwrap().depth() + 2);
        }
    }
    assert!(kept_all_labels >= 45, "{kept_all_labels} of 50");
}

#[test]
fn an_invented_root_is_not_believed() {
    let network = Network::from_links((10..60_u64).map(|id| (id, id + 1, 1_u64))).unwrap();
    let mut simulator = Simulator::builder(LocalMst::new(), network).build();
    simulator.recover(Budget::quadratic(50));
    let mut state = simulator.state(NodeId(60)).unwrap().clone();
    (state.base.parent, state.base.route.root) = (None, NodeId(0));
    simulator.set_state(NodeId(60), state).unwrap();
    let recovery = simulator.recover_observed(Budget::quadratic(50), |step| {
        let believes =
            |id| step.configuration().state(NodeId(id)).unwrap().base.route.root == NodeId(0);
        assert!(!(10..60).any(believes));
    });
    assert!(recovery.outcome.is_reached());
}
