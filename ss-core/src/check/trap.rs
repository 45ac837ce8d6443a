//! Sets of configurations in which the daemon can keep a run for ever.
//!
//! A trap is strongly connected by decisions of the daemon that stay inside it however the dice
//! fall (an *end component*). Under weak fairness every node must also move, or be disabled,
//! somewhere in it; a run that goes round all of it is then fair.

use std::collections::{BTreeMap, VecDeque};
use std::{convert::Infallible, hash::Hash, vec, vec::Vec};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use super::expand::{Explorer, NodeSet};
use super::space::Id;
use super::{CheckError, Fairness};
use crate::Legitimacy;

/// A step, as its configuration and its place among that configuration's steps.
pub(super) type Hop = (Id, usize);

#[derive(Clone, Copy)]
struct Place {
    id: Id,
    enabled: NodeSet,
}

#[derive(Clone, Copy)]
struct Arrow {
    step: usize,
    movers: NodeSet,
    /// Steps that differ only in how the dice fell share this number.
    decision: usize,
}

pub(super) struct Trap {
    graph: DiGraph<Place, Arrow>,
    fairness: Fairness,
}

impl Trap {
    /// The traps among `members`.
    pub(super) fn find<A: Legitimacy<State: Eq + Hash>>(
        explorer: &mut Explorer<'_, A>,
        mut members: Vec<Id>,
    ) -> Result<Vec<Self>, CheckError> {
        members.sort_unstable();
        let (mut graph, mut escapes) = steps_among(explorer, &members)?;
        let mut component_of = vec![0; members.len()];
        let components = loop {
            graph.retain_edges(|graph, arrow| !escapes[graph[arrow].decision]);
            let components = kosaraju_scc(&graph);
            for (number, component) in components.iter().enumerate() {
                component.iter().for_each(|place| component_of[place.index()] = number);
            }
            let leaves = |from: NodeIndex, to: NodeIndex| {
                component_of[from.index()] != component_of[to.index()]
            };
            let leaving =
                graph.edge_references().filter(|arrow| leaves(arrow.source(), arrow.target()));
            if leaving.map(|arrow| escapes[arrow.weight().decision] = true).count() == 0 {
                break components;
            }
        };

        let fairness = explorer.checker.fairness;
        let is_trap = |component: &&Vec<NodeIndex>| {
            let arrows = || component.iter().flat_map(|&place| graph.edges(place));
            let starved = arrows().fold(NodeSet::MAX, |starved, arrow| {
                starved & graph[arrow.source()].enabled & !arrow.weight().movers
            });
            arrows().next().is_some() && (fairness == Fairness::Unfair || starved == 0)
        };
        let trap = |component: &Vec<NodeIndex>| Self {
            graph: subgraph(&graph, component.clone()),
            fairness,
        };
        Ok(components.iter().filter(is_trap).map(trap).collect())
    }

    pub(super) fn members(&self) -> impl ExactSizeIterator<Item = Id> {
        self.graph.raw_nodes().iter().map(|place| place.weight.id)
    }

    fn place_of(&self, id: Id) -> Option<NodeIndex> {
        self.graph
            .raw_nodes()
            .binary_search_by_key(&id, |place| place.weight.id)
            .ok()
            .map(NodeIndex::new)
    }

    /// A short cycle through the member `entry`, which is fair if it has to be.
    pub(super) fn cycle_from(&self, entry: Id) -> Vec<Hop> {
        let Some(home) = self.place_of(entry) else { return Vec::new() };
        let mut starved =
            if self.fairness == Fairness::Weak { self.graph[home].enabled } else { 0 };
        let relieved =
            |arrow: EdgeIndex, to: NodeIndex| self.graph[arrow].movers | !self.graph[to].enabled;
        let (mut at, mut cycle) = (home, Vec::new());
        while starved != 0 || at != home || cycle.is_empty() {
            let is_goal = |arrow, to| {
                if starved == 0 { to == home } else { relieved(arrow, to) & starved != 0 }
            };
            for (arrow, to) in self.shortest_way(at, is_goal) {
                cycle.push((self.graph[at].id, self.graph[arrow].step));
                starved &= !relieved(arrow, to);
                at = to;
            }
        }
        cycle
    }

    /// The arrows, each with its target, up to the nearest one that `is_goal`. A trap is strongly
    /// connected and fair, so there always is one.
    fn shortest_way(
        &self,
        from: NodeIndex,
        is_goal: impl Fn(EdgeIndex, NodeIndex) -> bool,
    ) -> Vec<(EdgeIndex, NodeIndex)> {
        let mut came_by: BTreeMap<NodeIndex, (EdgeIndex, NodeIndex)> = BTreeMap::new();
        let mut queue = VecDeque::from([from]);
        while let Some(mut at) = queue.pop_front() {
            for arrow in self.graph.edges(at) {
                if is_goal(arrow.id(), arrow.target()) {
                    let mut way = vec![(arrow.id(), arrow.target())];
                    while let Some(&(arrow, before)) = came_by.get(&at) {
                        way.push((arrow, at));
                        at = before;
                    }
                    way.reverse();
                    return way;
                }
                if arrow.target() != from && !came_by.contains_key(&arrow.target()) {
                    came_by.insert(arrow.target(), (arrow.id(), at));
                    queue.push_back(arrow.target());
                }
            }
        }
        unreachable!("a trap is strongly connected")
    }
}

/// The part of `graph` on `places`, which no arrow leaves. The places keep their order.
fn subgraph(graph: &DiGraph<Place, Arrow>, mut places: Vec<NodeIndex>) -> DiGraph<Place, Arrow> {
    places.sort_unstable();
    let mut part = DiGraph::new();
    places.iter().for_each(|&place| _ = part.add_node(graph[place]));
    let within = |place| NodeIndex::new(places.partition_point(|&other| other < place));
    for arrow in places.iter().flat_map(|&place| graph.edges(place)) {
        part.add_edge(within(arrow.source()), within(arrow.target()), *arrow.weight());
    }
    part
}

/// The steps between the sorted `members`, and for each decision whether it can lead elsewhere.
fn steps_among<A: Legitimacy<State: Eq + Hash>>(
    explorer: &mut Explorer<'_, A>,
    members: &[Id],
) -> Result<(DiGraph<Place, Arrow>, Vec<bool>), CheckError> {
    let mut graph = DiGraph::new();
    for &id in members {
        graph.add_node(Place { id, enabled: 0 });
    }
    let mut escapes = Vec::new();
    for from in graph.node_indices() {
        explorer.visit(graph[from].id)?;
        graph[from].enabled = explorer.enabled;
        let mut decisions: BTreeMap<Vec<(usize, u32)>, usize> = BTreeMap::new();
        let mut step = 0;
        let Ok(()) = explorer.steps(|edge| {
            let choices = edge.moves().map(|outcome| (outcome.node, outcome.choice)).collect();
            let decision = *decisions.entry(choices).or_insert_with(|| {
                escapes.push(false);
                escapes.len() - 1
            });
            let movers = edge.moves().fold(0, |movers, outcome| movers | 1 << outcome.node);
            match edge.space.find(edge.row).and_then(|to| members.binary_search(&to).ok()) {
                Some(to) => {
                    _ = graph.add_edge(from, NodeIndex::new(to), Arrow { step, movers, decision })
                }
                None => escapes[decision] = true,
            }
            step += 1;
            Ok::<_, Infallible>(())
        });
    }
    Ok((graph, escapes))
}
