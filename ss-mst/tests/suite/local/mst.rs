//! The local MST as one of the three.

use proptest::prelude::*;
use ss_core::daemon::DaemonKind;
use ss_core::generate::Family;
use ss_core::sim::{Budget, Outcome, Simulator};
use ss_core::{Network, NodeId};
use ss_mst::local::{self, Bottlenecks, LocalMst, Tree};
use ss_mst::{MstAlgorithm, Options, Solution, SolveError, silent, solve};

use super::networks;
use crate::judge::{assert_minimal, assert_routes};

#[test]
fn it_solves_every_family_under_every_daemon() {
    for (family, nodes) in
        Family::ALL.iter().flat_map(|family| [0, 1, 2, 40].map(|nodes| (family, nodes)))
    {
        let network = family.generate(nodes, 2).unwrap();
        for &daemon in DaemonKind::ALL {
            let tree =
                local::solve(&network, Options::new().daemon(daemon).arbitrary_start()).unwrap();
            assert_minimal(&tree, &network);
            assert_routes(&tree, &network);
        }
    }
}

#[test]
fn the_other_two_route_by_their_heavy_children_too() {
    let network = Family::Sparse.generate(40, 1).unwrap();
    assert_routes(&solve(&network, Options::new()).unwrap(), &network);
    assert_routes(&silent::solve(&network, Options::new()).unwrap(), &network);
}

/// A path from node 0 whose weights fall all the way.
fn falling(links: u64) -> Network<u64> {
    Network::from_links((0..links).map(|at| (at, at + 1, links - at))).unwrap()
}

#[test]
fn a_list_may_fill_up_but_not_overflow() {
    assert_minimal(&local::solve(&falling(256), Options::new()).unwrap(), &falling(256));
    for links in [257, 100_000] {
        let error = local::solve(&falling(links), Options::new()).unwrap_err();
        assert!(matches!(error, SolveError::ListTooLong { node: NodeId(257), max_keys: 256, .. }));
        assert!(error.to_string().contains("silent"), "{error}");
    }
    let from_the_light_end =
        LocalMst::new().prefer_roots([257_u64]).solve(&falling(257), Options::new());
    assert_minimal(&from_the_light_end.unwrap(), &falling(257));
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn an_overflow_is_never_passed_off_and_the_judge_foresees_it(network in networks(12), max_keys in 1..4_usize, seed: u64) {
        let algorithm = LocalMst::from(Tree::new(Bottlenecks::with_max_keys(max_keys)));
        let fits = algorithm.check_limits(&network).is_ok();
        let mut simulator = Simulator::builder(algorithm, network.clone()).seed(seed).arbitrary_start().build();
        let outcome = simulator.recover(Budget::quadratic(12)).outcome;
        prop_assert_eq!(outcome, if fits { Outcome::Reached } else { Outcome::Deadlock });
        prop_assert_eq!(simulator.states().iter().all(|state| state.base.route.cost.overflow == 0), fits);
        if fits {
            assert_minimal(&Solution::read(&simulator), &network);
        }
    }
}
