//! Three problems on an oriented ring, under the unfair central daemon.

use ss_core::behaviour::Behaviour;
use ss_core::check::{Fairness, Scheduler};
use ss_core::protocol::Node;
use ss_core::synthesis::Synthesis;
use ss_core::{NodeId, View};

/// What a rule may tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sees {
    /// Node 0, which sees one neighbour.
    First {
        other: u8,
        own: u8,
    },
    OneWay {
        left: u8,
        own: u8,
    },
    TwoWay {
        left: u8,
        own: u8,
        right: u8,
    },
    /// The node before node 0.
    Last {
        left: u8,
        own: u8,
        right: u8,
    },
}

/// The states to the left and right. One table serves rings of every size, so this goes by the
/// neighbours' ids: node 0 has the largest on its left, and the last node has node 0 on its right.
fn left_and_right(node: &Node<'_, u8>) -> (u8, u8) {
    let state_of = |id| node.neighbor(NodeId(id)).map(|neighbor| *neighbor.state);
    let states = || node.neighbors().map(|neighbor| *neighbor.state);
    let left = node.id().0.checked_sub(1).and_then(state_of).or(states().last());
    let right = state_of(node.id().0 + 1).or(states().next());
    (left.unwrap_or(0), right.unwrap_or(0))
}

/// All nodes are alike. In the end neighbours differ, and then no node moves.
pub fn colouring(states: u8, at_rest: &Goal) -> Synthesis<'_, Sees, u8> {
    let key = |node: &Node<'_, u8>| {
        let (left, right) = left_and_right(node);
        Sees::TwoWay { left, own: *node.state(), right }
    };
    Synthesis::new("colouring", 0..states, key)
        .legitimate_at_each_node(|node| node.neighbors().all(|other| other.state != node.state()))
        .behaviour(at_rest)
        .scheduler(Scheduler::Central)
        .fairness(Fairness::Unfair)
}

/// A node sees its left neighbour, and node 0 has rules of its own.
pub fn one_way(states: u8, circulation: &Goal) -> Synthesis<'_, Sees, u8> {
    let key = |node: &Node<'_, u8>| {
        let ((left, _), own) = (left_and_right(node), *node.state());
        if node.id() == NodeId(0) {
            Sees::First { other: left, own }
        } else {
            Sees::OneWay { left, own }
        }
    };
    token_ring(Synthesis::new("one-way token", 0..states, key), states, circulation)
}

/// Node 0 sees only node 1. The others see both neighbours, and the last has rules of its own.
pub fn two_way(states: u8, circulation: &Goal) -> Synthesis<'_, Sees, u8> {
    let key = |node: &Node<'_, u8>| {
        let ((left, right), own) = (left_and_right(node), *node.state());
        match node.id() {
            NodeId(0) => Sees::First { other: right, own },
            NodeId(id) if node.neighbor(NodeId(id + 1)).is_none() => {
                Sees::Last { left, own, right }
            }
            _ => Sees::TwoWay { left, own, right },
        }
    };
    token_ring(Synthesis::new("two-way token", 0..states, key), states, circulation)
}

/// One token need not stay one until the ring has settled, so every configuration counts as
/// legitimate, and the statements are the whole goal.
fn token_ring<'a>(
    problem: Synthesis<'a, Sees, u8>,
    states: u8,
    circulation: &'a Goal,
) -> Synthesis<'a, Sees, u8> {
    let problem = problem
        .legitimate(|_| true)
        .behaviour(circulation)
        .scheduler(Scheduler::Central)
        .fairness(Fairness::Unfair)
        .self_disabling();
    // More than seven states have too many renamings.
    if states <= 7 { problem.symmetric_states() } else { problem }
}

pub type Goal = Behaviour<'static, u8>;

pub fn at_rest() -> Goal {
    Behaviour::new().every_step("a proper colouring never moves", |_| false)
}

pub fn circulation() -> Goal {
    Behaviour::new()
        .in_the_end_always("exactly one token", |all| all.enabled_count() == 1)
        .again_and_again_at_each_node("every node moves", |node| node.moved())
}
