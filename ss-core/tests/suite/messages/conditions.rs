//! Single links and nodes of a virtual network that differ from the rest.

use std::time::Duration;

use ss_core::net::{Conditions, Config, LinkProblem, VirtualNetwork};
use ss_core::sim::Fault;
use ss_core::{NetworkError, NodeId};

use super::{millis, seconds};
use crate::algorithms::*;

fn problems(net: &VirtualNetwork<Toy>) -> Vec<Option<LinkProblem>> {
    net.nodes().flat_map(|node| node.links()).map(|link| link.problem).collect()
}

#[test]
fn one_link_or_one_direction_has_its_own_conditions() {
    use LinkProblem::*;
    let [a, b, c] = [0, 1, 2].map(NodeId);
    let dead = || Conditions::new().loss(1.0);
    let mut net = VirtualNetwork::new(MAXIMUM, path(3), Config::new(), Conditions::new());
    net.set_one_way_conditions(a, b, dead()).unwrap();
    net.run_for(seconds(12));
    assert_eq!(problems(&net), [Some(Unanswered), Some(Silent), None, None]);

    net.set_conditions(Conditions::new());
    net.set_link_conditions(c, b, dead()).unwrap();
    net.run_for(seconds(12));
    assert_eq!(problems(&net), [None, None, Some(Silent), Some(Silent)]);

    let unknown = Err(NetworkError::UnknownNode(NodeId(9)));
    assert_eq!(net.set_link_conditions(a, NodeId(9), dead()), unknown);
    assert_eq!(net.slow_down(NodeId(9), seconds(1)), unknown);
}

#[test]
fn a_slow_node_runs_only_in_its_turns() {
    let slow = NodeId(2);
    let mut net = VirtualNetwork::new(RESTLESS, path(3), Config::new(), Conditions::new());
    net.slow_down(slow, millis(100)).unwrap();
    // The node's index changes.
    net.strike([Fault::RemoveNode(NodeId(0))]).unwrap();
    let mut turns = Vec::new();
    net.run_watching(seconds(1), |now, node| turns.extend((node.id() == slow).then_some(now)));
    turns.dedup();
    assert_eq!(turns, Vec::from_iter((0..=10).map(|turn| millis(100 * turn))));

    let moves = |net: &VirtualNetwork<Toy>| Vec::from_iter(net.nodes().map(|n| n.traffic().moves));
    assert_eq!(moves(&net), [501, 11]);
    net.slow_down(slow, Duration::ZERO).unwrap();
    net.run_for(seconds(1));
    assert_eq!(moves(&net), [1001, 511]);
}
