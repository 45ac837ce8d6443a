//! Which networks and port numberings a survey takes.

use std::collections::BTreeSet;
use std::panic::{RefUnwindSafe, UnwindSafe};

use ss_core::adversary::Cost;
use ss_core::anonymous::{Port, PortNumbering};
use ss_core::check::*;
use ss_core::generate::Family;
use ss_core::sim::Simulator;
use ss_core::*;

use crate::algorithms::{MAXIMUM, matching, path};

/// For each of the nodes `0..n`, its neighbours by rising port.
pub type Wiring = Vec<Vec<usize>>;

/// Every list of distinct numbers below `count`.
fn lists(count: usize) -> Vec<Vec<usize>> {
    let mut lists = vec![Vec::new()];
    for at in 0.. {
        let Some(list) = lists.get(at).cloned() else { break };
        let unused = (0..count).filter(|next| !list.contains(next));
        lists.extend(unused.map(|next| [&list[..], &[next]].concat()));
    }
    lists
}

/// Gives each node every list of others, and keeps what is symmetric and connected.
pub fn naive_wirings(nodes: usize) -> Vec<Wiring> {
    let mut wirings: Vec<Wiring> = vec![Vec::new()];
    for node in 0..nodes {
        let mut longer = Vec::new();
        for list in lists(nodes).into_iter().filter(|list| !list.contains(&node)) {
            let fits = |wiring: &&Wiring| {
                (0..node).all(|other| wiring[other].contains(&node) == list.contains(&other))
            };
            let with_list = |wiring: &Wiring| wiring.iter().chain([&list]).cloned().collect();
            longer.extend(wirings.iter().filter(fits).map(with_list));
        }
        wirings = longer;
    }
    wirings.retain(|wiring| walk_from(wiring, 0).len() == nodes);
    wirings
}

/// The nodes in the order in which a breadth-first search by rising port meets them.
fn walk_from(wiring: &Wiring, start: usize) -> Vec<usize> {
    let mut met = vec![start];
    for at in 0..wiring.len() {
        for &next in met.get(at).map_or(&[][..], |&node| &wiring[node]) {
            if !met.contains(&next) {
                met.push(next);
            }
        }
    }
    met
}

/// The same for all isomorphic wirings. A walk names the nodes without looking at their ids, so
/// it is enough to try each start. The library tries automorphisms instead.
fn canonical(wiring: &Wiring) -> Wiring {
    let renamed = |start| {
        let walk = walk_from(wiring, start);
        let name = |node: &usize| walk.iter().position(|met| met == node).unwrap();
        walk.iter().map(|&node| wiring[node].iter().map(name).collect()).collect()
    };
    (0..wiring.len()).map(renamed).min().unwrap()
}

fn wiring_of(ports: &PortNumbering) -> Wiring {
    let by_port = |&node: &NodeId| {
        let neighbors = ports.network().neighbor_ids(node);
        let at = |port| neighbors.clone().find(|&to| ports.port(node, to) == Port(port as u64));
        (0..neighbors.clone().count()).map(|port| at(port).unwrap().0 as usize).collect()
    };
    ports.network().ids().iter().map(by_port).collect()
}

fn wirings(topologies: &Topologies) -> Vec<Wiring> {
    topologies.numberings().unwrap().map(|ports| wiring_of(&ports)).collect()
}

fn sorted(wirings: impl IntoIterator<Item = Wiring>) -> Vec<Wiring> {
    let mut wirings = Vec::from_iter(wirings);
    wirings.sort();
    wirings
}

fn of_size(nodes: usize) -> Topologies {
    Topologies::new(nodes..=nodes)
}

/// The anonymous numberings must be one of each class of `all`.
fn assert_one_of_each_class(topologies: Topologies, all: &[Wiring]) {
    let classes = BTreeSet::from_iter(all.iter().map(canonical));
    assert_eq!(sorted(wirings(&topologies.anonymous()).iter().map(canonical)), sorted(classes));
}

#[test]
fn the_numberings_are_those_of_a_naive_enumeration() {
    for (nodes, count) in [(1, 1), (2, 1), (3, 14), (4, 2568)] {
        let naive = naive_wirings(nodes);
        assert_eq!(naive.len(), count);
        assert_one_of_each_class(of_size(nodes), &naive);
        assert_eq!(sorted(wirings(&of_size(nodes))), sorted(naive));
    }
    let sparse = of_size(5).filter(|network| network.link_count() <= 5);
    assert_one_of_each_class(sparse.clone(), &wirings(&sparse));
}

#[test]
fn the_numberings_of_trees_and_rings_are_as_many_as_is_known() {
    let count = |topologies: Topologies| topologies.numberings().unwrap().count();
    // There are (3n − 3)! / (2n − 1)! labelled trees with ports, by Prüfer's code.
    assert_eq!([3, 4, 5].map(|nodes| count(of_size(nodes).trees())), [6, 72, 1320]);
    // A node's first port gives it a direction, so these are the ways to orient a cycle's nodes,
    // up to turning and flipping it.
    let is_ring =
        |network: &Network| network.indices().all(|node| network.neighbors(node).len() == 2);
    let rings = [3, 4, 5, 6].map(|nodes| count(of_size(nodes).anonymous().filter(is_ring)));
    assert_eq!(rings, [2, 4, 4, 9]);
}

/// A class with k automorphisms holds n!/k numberings, and all classes together must hold
/// ∏ degree! for each network.
#[test]
#[ignore = "deep: run in release mode"]
fn the_classes_of_larger_numberings_add_up() {
    let factorial = |count: usize| (1..=count).product::<usize>();
    for (topologies, nodes, class_count, total) in [
        (of_size(4), 4, 119, 2568),
        (of_size(5), 5, 126_555, 15_185_928),
        (of_size(4).trees(), 4, 4, 72),
        (of_size(5).trees(), 5, 11, 1320),
        (of_size(6).trees(), 6, 49, 32_760),
        (of_size(7).trees(), 7, 204, 1_028_160),
    ] {
        let numberings_of = |network: Network| -> usize {
            network.indices().map(|node| factorial(network.neighbors(node).len())).product()
        };
        let all = topologies.networks().unwrap().map(numberings_of).sum::<usize>();

        let classes = wirings(&topologies.anonymous());
        let size = |wiring: &Wiring| {
            let first = walk_from(wiring, 0);
            let is_automorphism = |&start: &usize| {
                let walk = walk_from(wiring, start);
                let image = |node: &usize| walk[first.iter().position(|met| met == node).unwrap()];
                (0..nodes).all(|node| {
                    wiring[node].iter().map(image).eq(wiring[image(&node)].iter().copied())
                })
            };
            factorial(nodes) / (0..nodes).filter(is_automorphism).count()
        };
        assert_eq!(classes.iter().map(size).sum::<usize>(), all);
        assert_eq!(BTreeSet::from_iter(classes.iter().map(canonical)).len(), classes.len());
        assert_eq!((classes.len(), all), (class_count, total));
    }
}

#[test]
fn a_synchronous_matching_livelocks_on_ports_that_no_order_of_ids_gives() {
    let check = |ports: &PortNumbering| {
        Checker::new(&matching(ports), ports.network()).scheduler(Scheduler::Synchronous).check()
    };
    let by_id = |network: &Network| check(&PortNumbering::by_key(network, |_, neighbor| neighbor));
    assert!(Topologies::new(1..=4).check(by_id).unwrap().stabilizes());

    let is_ring = |network: &Network| network.indices().all(|at| network.neighbors(at).len() == 2);
    for (topologies, nodes) in [
        (Topologies::new(1..=5), 3),
        (of_size(4), 4),
        (of_size(4).anonymous(), 4),
        (of_size(4).anonymous().filter(is_ring), 4),
    ] {
        let survey = topologies.check_numberings(check).unwrap();
        let (ports, report) = survey.smallest_failure().unwrap();
        assert_eq!((ports.network().node_count(), ports.network().link_count()), (nodes, nodes));
        assert!(survey.to_string().contains(&format!("The smallest that fails is {ports:?}.")));

        let run = report.counterexample().unwrap();
        assert_eq!(run.failure(), Failure::Livelock);
        let builder = Simulator::builder(matching(ports), ports.network().clone());
        let mut simulator = builder.build_from(run.start().to_vec()).unwrap();
        for _ in 0..20 {
            assert!(simulator.step().is_some() && !simulator.is_legitimate());
        }
    }

    // Of the 16 numberings of a ring of 4, just those fail whose first ports lead one way round.
    for ports in of_size(4).filter(is_ring).numberings().unwrap() {
        let wiring = wiring_of(&ports);
        let goes_round = (0..4).all(|node| wiring[wiring[node][0]][0] != node);
        let expected = if goes_round { Verdict::Fails } else { Verdict::Stabilizes };
        assert_eq!(check(&ports).unwrap().verdict(), expected, "{ports:?}");
    }
    assert!(
        Topologies::new(1..=5).anonymous().trees().check_numberings(check).unwrap().stabilizes()
    );
}

#[test]
fn filters_leave_as_many_networks_as_is_known() {
    let count = |topologies: Topologies| topologies.networks().unwrap().count();
    assert_eq!([1, 2, 3, 4, 5, 6].map(|n| count(of_size(n).trees())), [1, 1, 3, 16, 125, 1296]);
    assert_eq!([4, 5, 6].map(|nodes| count(of_size(nodes).trees().anonymous())), [2, 3, 6]);
    let wide = |hops| of_size(5).anonymous().filter(move |all| all.diameter() == Some(hops));
    assert_eq!([1, 2, 3, 4].map(|hops| count(wide(hops))), [1, 14, 5, 1]);
    assert_eq!(count(wide(2).filter(|network| network.link_count() == 4)), 1);
}

#[test]
fn a_loop_over_the_networks_checks_a_bound_in_the_diameter() {
    for network in Topologies::new(1..=5).anonymous().networks().unwrap() {
        let checker = Checker::new(&MAXIMUM, &network).scheduler(Scheduler::Synchronous);
        let rounds = checker.worst(Cost::Rounds).check_all(|_| 0..2).unwrap().worst(Cost::Rounds);
        assert_eq!(rounds.ok(), network.diameter().map(|hops| hops as u64), "{network:?}");
    }
}

#[test]
fn only_a_connected_network_has_a_diameter() {
    assert_eq!([0, 1, 2, 9].map(|nodes| path(nodes).diameter()), [None, Some(0), Some(1), Some(8)]);
    assert_eq!(Family::Ring.generate(9, 1).unwrap().diameter(), Some(4));
    assert_eq!(Network::from_pairs([(0, 1), (2, 3)]).unwrap().diameter(), None);
}

#[test]
fn a_survey_of_nothing_is_no_pass() {
    let check = |ports: &PortNumbering| Checker::new(&matching(ports), ports.network()).check();
    let none = of_size(3).trees().filter(|network| network.link_count() == 3);
    assert_eq!(none.check_numberings(check).err(), Some(CheckError::NoNetworks));
    let on_ids = |network: &Network| Checker::new(&MAXIMUM, network).check_all(|_| 0..2);
    assert_eq!(none.check(on_ids).err(), Some(CheckError::NoNetworks));
    assert_eq!(of_size(8).networks().err(), Some(CheckError::Sizes(8..=8)));
    assert_eq!(of_size(0).numberings().err(), Some(CheckError::Sizes(0..=0)));

    let error = of_size(2).check_numberings::<u8>(|_| Err(CheckError::NoStarts)).unwrap_err();
    assert!(error.to_string().starts_with("on PortNumbering {0: [1], 1: [0]}: there is no"));
}

#[test]
fn filtered_topologies_are_still_plain_values() {
    fn copy<T: Clone + Eq + Send + Sync + UnwindSafe + RefUnwindSafe>(value: &T) -> T {
        value.clone()
    }
    let filtered = of_size(3).filter(|_| true);
    assert_eq!(copy(&filtered), filtered);
    assert_ne!(of_size(3).filter(|_| false), filtered);
}
