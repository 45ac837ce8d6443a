//! Anonymous networks: what a rule sees, also after faults, and in each runtime.

use std::collections::BTreeSet;
use std::time::Duration;

use proptest::strategy::Just;
use ss_core::anonymous::{Port, PortNumbering};
use ss_core::atomicity::Cached;
use ss_core::check::Checker;
use ss_core::daemon::{Central, DaemonKind};
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, VirtualNetwork};
use ss_core::protocol::Protocol;
use ss_core::sim::{Budget, Fault, Simulator};
use ss_core::testkit::{StabilizationTest, strategy};
use ss_core::*;

use crate::algorithms::{matching, path};

type Pointer = Option<Port>;

/// Whether the pointers are a maximal matching of `network`, judged by ids.
fn is_maximal_matching(
    ports: &PortNumbering,
    network: &Network,
    pointer: impl Fn(NodeId) -> Pointer,
) -> bool {
    let points = |a, b| pointer(a) == Some(ports.port(a, b));
    let has_partner = |a| network.neighbor_ids(a).any(|b| points(a, b) && points(b, a));
    network.ids().iter().all(|&id| pointer(id).is_none() || has_partner(id))
        && network.links().all(|(a, b, ())| has_partner(a) || has_partner(b))
}

#[test]
fn a_rule_sees_states_and_weights_by_port() {
    let network =
        Network::from_links([(5, 1, 'a'), (5, 9, 'b'), (5, 3, 'c'), (3, 9, 'd')]).unwrap();
    let ports = PortNumbering::by_key(&network, |_, neighbor| std::cmp::Reverse(neighbor));
    let note_down = Protocol::anonymous("note down", &ports, [String::new()], |node| {
        let seen = node.neighbors().map(|other| {
            assert_eq!(node.neighbor(other.port).map(|same| same.state), Some(other.state));
            format!(" {}{}{}:{}", other.port.0, other.weight, other.back_port.0, other.state)
        });
        assert!(node.neighbor(Port(node.neighbors().len() as u64)).is_none());
        Rule::new("Note").to(node.state().clone() + &String::from_iter(seen))
    });
    let start = Vec::from_iter(network.ids().iter().map(NodeId::to_string));
    let mut simulator = Simulator::builder(note_down, network).build_from(start).unwrap();
    simulator.step();
    assert_eq!(
        simulator.states(),
        ["1 0a2:5", "3 0d1:9 1c1:5", "5 0b0:9 1c1:3 2a0:1", "9 0b0:5 1d0:3"]
    );
}

#[test]
fn random_numberings_are_of_every_kind_and_repeat() {
    let ring = Ring::new(4).network().unwrap();
    let random = |seed| PortNumbering::random(&ring, seed);
    assert_eq!(BTreeSet::from_iter((0..200).map(|seed| format!("{:?}", random(seed)))).len(), 16);
    assert_eq!(random(3), random(3));
}

#[test]
fn a_link_that_was_not_numbered_gets_a_port_of_its_own() {
    let last = u64::MAX;
    let ports = PortNumbering::random(&Network::from_pairs([(2, 1), (2, last - 1)]).unwrap(), 0);
    let from =
        |node| [0, 3, last - 2, last].map(|neighbor| ports.port(NodeId(node), NodeId(neighbor)).0);
    assert_eq!(from(2), [2, 4, last - 1, last]);
    assert_eq!(from(77), [0, 3, last - 2, last]);
}

#[test]
fn a_pointer_may_lead_to_any_port_whether_its_link_is_down_or_new() {
    let ports = PortNumbering::random(&path(3), 0);
    let pointers = |network: &Network| {
        let values = ports.pointer().values(network, NodeId(1));
        Vec::from_iter(values.map(|pointer| pointer.map(|port| port.0)))
    };
    assert_eq!(pointers(&path(3)), [None, Some(0), Some(1)]);
    let changed = Network::from_pairs([(1, 2), (1, 7)]).unwrap();
    assert_eq!(pointers(&changed), [None, Some(0), Some(1), Some(7)]);
}

/// Two changes of the links and nodes, which may well be impossible, and a corruption.
fn random_faults(rng: &mut Rng) -> Vec<Fault> {
    let fault = |_| {
        let [a, b] = [(); 2].map(|()| NodeId(rng.below(10)));
        match rng.below(9) {
            0..=2 => Fault::AddLink(a, b, ()),
            3 | 4 => Fault::RemoveLink(a, b),
            5 => Fault::AddNode(a),
            6 => Fault::RemoveNode(a),
            7 => Fault::Partition(vec![a, b]),
            _ => Fault::Heal,
        }
    };
    (0..2).map(fault).chain([Fault::CorruptRandom(1)]).collect()
}

#[test]
fn the_simulator_recovers_from_changes_of_the_network() {
    let mut struck = 0;
    for seed in 0..20 {
        let (network, rng) = (Ring::new(7).network().unwrap(), &mut Rng::new(seed));
        let ports = PortNumbering::random(&network, seed);
        let builder = Simulator::builder(matching(&ports), network).daemon(Central);
        let mut simulator = builder.seed(seed).arbitrary_start().build();
        for _ in 0..60 {
            struck += usize::from(simulator.strike(random_faults(rng)).is_ok());
            assert!(simulator.recover(Budget::rounds(100)).outcome.is_reached());
            let pointer = |id| *simulator.state(id).unwrap();
            assert!(is_maximal_matching(&ports, simulator.network(), pointer), "seed {seed}");
        }
    }
    assert!(struck > 100, "{struck}");
}

#[test]
fn a_link_that_fails_disturbs_no_pair_on_another() {
    // Were the ports renumbered, the pointer of the hub would lead elsewhere.
    let star = Network::from_pairs([(0, 1), (0, 2), (0, 3)]).unwrap();
    let ports = PortNumbering::by_key(&star, |_, _| ());
    let start = vec![Some(Port(1)), None, Some(Port(0)), None];
    let mut simulator = Simulator::builder(matching(&ports), star).build_from(start).unwrap();
    for fault in [Fault::Partition(vec![NodeId(1)]), Fault::Heal] {
        simulator.strike([fault]).unwrap();
        assert!(simulator.is_silent() && simulator.is_legitimate());
    }
}

#[test]
fn nodes_that_pass_messages_find_a_matching() {
    let network = Family::Sparse.generate(12, 1).unwrap().unweighted();
    let ports = PortNumbering::random(&network, 1);
    let links = Conditions::new().loss(0.1).delay(Duration::ZERO..=Duration::from_millis(80));
    let mut net = VirtualNetwork::new(matching(&ports), network, Config::new(), links);
    let (a, b, ()) = ports.network().links().next().unwrap();
    let newcomer = NodeId(500);
    for faults in [
        vec![Fault::CorruptRandom(12)],
        vec![Fault::RemoveLink(a, b), Fault::AddNode(newcomer), Fault::AddLink(a, newcomer, ())],
    ] {
        net.strike(faults).unwrap();
        assert!(net.run_until_stable(Duration::from_secs(10), Duration::from_secs(300)).is_some());
        assert!(is_maximal_matching(&ports, net.network(), |id| *net.node(id).unwrap().state()));
    }
}

#[test]
fn the_checker_takes_old_copies_of_anonymous_nodes() {
    let ports = PortNumbering::by_key(&path(3), |_, neighbor| std::cmp::Reverse(neighbor));
    let learn = Protocol::<Pointer>::anonymous("learn", &ports, ports.pointer(), |node| {
        let back_port = node.neighbor(Port(0)).map(|other| other.back_port);
        Rule::new("Learn").when(*node.state() != back_port, || back_port)
    })
    .legitimate(|all| all.iter().map(|(_, port)| *port).eq([1, 0, 0].map(|at| Some(Port(at)))));
    assert!(Checker::new(&learn, ports.network()).check().unwrap().stabilizes());
    let cached = Cached::new(learn, ports.network());
    let domain = |id| ports.pointer().values(ports.network(), id);
    assert!(cached.checker().check_all(|id| cached.domain(id, domain)).unwrap().stabilizes());
}

#[test]
fn the_test_kit_passes_the_matching_only_if_nodes_take_turns() {
    let under = |daemons| {
        let test = StabilizationTest::new().cases(64).checker_steps(20_000).daemons(daemons);
        test.run(strategy::networks(0..=7, Just(())), |network| {
            matching(&PortNumbering::random(network, 1))
        })
    };
    under(&[DaemonKind::Central]).unwrap();
    assert!(under(&[DaemonKind::Synchronous]).unwrap_err().network().unwrap().node_count() >= 3);
}
