use std::collections::BTreeSet;
use std::fmt::Debug;

use ss_core::check::Checker;
use ss_core::daemon::{Central, Daemon, DaemonKind, Lazy};
use ss_core::domain::{Domain, Enumerable};
use ss_core::generate::Path;
use ss_core::protocol::{Node, Protocol};
use ss_core::sim::{Budget, Simulator};
use ss_core::*;

use crate::algorithms::*;

/// The values at node 1 of the path 0 - 1 - 2 - 3, after checking that faults draw just those.
fn values<S: Ord + Debug + 'static>(domain: impl Into<Domain<S>>) -> Vec<S> {
    let (domain, network) = (domain.into(), path(4));
    let node = network.index_of(NodeId(1)).unwrap();
    let drawn = (0..1000).map(|seed| domain.draw(&mut Noise::new(&network, node, seed)));
    assert_eq!(BTreeSet::from_iter(drawn), domain.values(&network, NodeId(1)).collect());
    domain.values(&network, NodeId(1)).collect()
}

#[test]
fn a_domain_lists_what_it_draws() {
    assert_eq!(values(-1..2), [-1, 0, 1]);
    assert_eq!(values(254..=u8::MAX), [254, 255]);
    assert_eq!(values((0..2, ['a', 'b'])), [(0, 'a'), (0, 'b'), (1, 'a'), (1, 'b')]);
    assert_eq!(values((0..2, 0..1, 0..3, [()], 5..7)).len(), 12);
    assert_eq!(values(Domain::from(0..0).or([7]).or(1..3).map(|x| 2 * x)), [14, 2, 4]);
    assert_eq!(values(Domain::per_node(|site| site.id().0..site.node_count() as u64)), [1, 2, 3]);
    let ids = |domain| {
        Vec::from_iter(values(domain).into_iter().map(|to: Option<NodeId>| to.map(u64::from)))
    };
    assert_eq!(ids(Domain::pointer()), [None, Some(0), Some(2)]);
    assert_eq!(ids(Domain::any_pointer()), [None, Some(0), Some(2), Some(1), Some(3), Some(4)]);
}

#[test]
fn huge_and_empty_domains_take_no_time() {
    let network = Network::from_pairs([(0, u64::MAX)]).unwrap();
    let huge = Domain::from((0..=u64::MAX, i64::MIN..=i64::MAX, 0..u64::MAX));
    assert_eq!(huge.values(&network, NodeId(0)).nth(2), Some((0, i64::MIN, 2)));
    let (a, _, c) = huge.draw(&mut Noise::new(&network, network.indices().next().unwrap(), 1));
    assert!(a.min(c) > u32::MAX.into());
    assert_eq!(Domain::from((huge.clone(), 0..0)).values(&network, NodeId(0)).next(), None);
    assert_eq!(huge.values(&network, NodeId(5)).next(), None);
    assert_eq!(Domain::any_pointer().values(&network, NodeId(0)).last(), Some(Some(NodeId(1))));
}

#[test]
#[should_panic(expected = "the domain is empty at node 0")]
fn drawing_from_an_empty_domain_names_the_node() {
    arbitrary_states(&dijkstra(3, 0), &path(3), 1);
}

#[test]
fn a_domain_that_needs_neighbours_has_a_clean_state() {
    let clean = |domain: Domain<u32>| {
        let idle = Protocol::new("idle", domain, |_| Moves::none());
        Simulator::builder(idle, Ring::new(3).network().unwrap()).build().states().to_vec()
    };
    let degree = |site: ss_core::domain::Site<'_>| site.neighbor_ids().len() as u32;
    assert_eq!(clean(Domain::per_node(move |site| 0..degree(site))), [0; 3]);
    assert_eq!(clean(Domain::per_node(|site| 2..site.node_count() as u32)), [2; 3]);
    // A value of a node that is alone comes first, and no node is its own neighbour.
    assert_eq!(clean(Domain::per_node(move |site| [7 + degree(site)])), [7; 3]);
    let ids = Domain::per_node(|site| Vec::from_iter(site.neighbor_ids().map(|id| id.0 as u32)));
    assert_eq!(clean(ids), [1, 0, 0]);
}

#[test]
#[should_panic(expected = "the domain is empty at node 0")]
fn a_domain_that_is_always_empty_has_no_clean_state() {
    dijkstra(3, 0).clean_state(NodeId(0));
}

#[test]
fn the_short_ring_is_dijkstras() {
    let check = |nodes, k| {
        let (ring, network) = (dijkstra(nodes, k), Ring::new(nodes).network().unwrap());
        Checker::new(&ring, &network).check_all(|id| ring.domain().values(&network, id)).unwrap()
    };
    assert_eq!((check(4, 4).worst_steps(), check(4, 4).configurations()), (Some(13), 256));
    assert!(check(4, 3).counterexample().is_some());
}

#[test]
fn closures_give_the_same_run_as_the_traits() {
    let short = Protocol::new("dice", 0..=255, |node| DICE.moves(node))
        .legitimate_at_each_node(|node| DICE.holds_at(&(), node));
    // The hub has more neighbours than fit inline.
    let star = Network::from_pairs((1..20).map(|leaf| (0, leaf))).unwrap();
    let mut short =
        Simulator::builder(short, star.clone()).daemon(DaemonKind::Lazy).seed(2).build();
    let mut long = Simulator::builder(DICE, star).daemon(Lazy::default()).seed(2).build();
    assert_eq!(short.recover(Budget::UNLIMITED), long.recover(Budget::UNLIMITED));
    assert!(short.states() == long.states() && short.statistics().moves() > 0);
}

#[test]
fn conditions_add_up_and_the_default_is_silence() {
    let countdown = Protocol::new("countdown", 0..=9, |node| COUNTDOWN.moves(node));
    let passing = |protocol: &Protocol<u8>| {
        Vec::from_iter((0..6).filter(|&state| is_legitimate(protocol, &path(1), &[state])))
    };
    assert_eq!(passing(&countdown), [0]);
    let even = countdown.legitimate_at_each_node(|node| node.state() % 2 == 0);
    assert_eq!(passing(&even), [0, 2, 4]);
    let without = |value| move |all: Configuration<'_, u8>| all.state(NodeId(0)) != Some(&value);
    assert_eq!(passing(&even.legitimate(without(0)).legitimate(without(4))), [2]);
}

#[test]
fn rules_read_weights_and_clean_states_can_be_set() {
    let lightest = Protocol::new("lightest", 3..9, |node: &Node<u8, u8>| {
        let lightest = node.neighbors().map(|other| *other.weight).min().unwrap_or(0);
        RULE.when(*node.state() != lightest, || lightest)
    });
    let network = Network::from_links([(0, 1, 7), (1, 2, 5)]).unwrap();
    assert_eq!(clean_states(&lightest, &network), [3, 3, 3]);
    let mut simulator = Simulator::builder(lightest.clean(|id| id.0 as u8), network).build();
    assert_eq!(simulator.states(), [0, 1, 2]);
    simulator.step();
    assert_eq!(simulator.states(), [7, 5, 5]);
}

#[test]
fn left_and_right_wrap_on_a_ring_and_end_on_a_path() {
    let (ring, line) = (Ring::new(3), Path::new(3));
    let start = vec![10, 11, 12];
    let simulator = Simulator::builder(MAXIMUM, ring.network().unwrap()).build_from(start).unwrap();
    let seen = Vec::from_iter(simulator.network().indices().map(|node| {
        let node = &simulator.configuration().view(node);
        [ring.left(node), ring.right(node), line.left(node), line.right(node)]
            .map(|state| state.copied().unwrap_or(0))
    }));
    assert_eq!(seen, [[12, 11, 0, 11], [10, 12, 10, 12], [11, 10, 11, 0]]);
}

/// Ways of naming a daemon that a conversion in `daemon`, or a kind that is one, would break.
#[test]
fn daemons_are_still_inferred_and_coerced() {
    let builder = || Simulator::builder(MAXIMUM, path(2));
    let inferred: Simulator<_, Lazy> = builder().daemon(Default::default()).build();
    let coerced = builder().daemon::<Box<dyn Daemon<Toy>>>(Box::new(Central)).build();
    let names = Vec::from_iter(DaemonKind::ALL.iter().map(|kind| kind.name()));
    assert!(names.contains(&Daemon::<Toy>::name(inferred.daemon())));
    assert!(names.contains(&coerced.daemon().name()));
}
