//! A tree as the programs print it, in JSON or as text.

use std::fmt::Display;

use serde::{Serialize, Serializer, ser::Error};
use serde_json::value::RawValue;
use ss_core::io::{Decimal, Total};
use ss_core::sim::Simulator;
use ss_core::{Legend, Network, NodeId};
use ss_mst::{MstAlgorithm, Solution};

use crate::input::Number;
use crate::output::printable;

/// The most edges that the text shows.
const MAX_SHOWN: usize = 60;

/// Writes a number with all its digits, where a float would round it.
fn exact<S: Serializer>(number: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    RawValue::from_string(number.to_string()).map_err(S::Error::custom)?.serialize(serializer)
}

/// An edge, by the names of its ends.
#[derive(Debug, Serialize)]
pub struct Edge {
    source: String,
    target: String,
    #[serde(serialize_with = "exact")]
    weight: Decimal,
}

impl Edge {
    /// The edge from `source` to `target`.
    pub fn new(
        legend: &Legend,
        source: NodeId,
        target: NodeId,
        weight: impl Into<Decimal>,
    ) -> Self {
        Self {
            source: legend.name(source).into(),
            target: legend.name(target).into(),
            weight: weight.into(),
        }
    }

    /// The edge in words, with `sign` between its ends.
    pub fn describe(&self, sign: &str) -> String {
        format!("{} {sign} {} {}", printable(&self.source), printable(&self.target), self.weight)
    }
}

/// The JSON fields that describe a network and its tree.
#[derive(Debug, Serialize)]
pub struct TreeReport {
    /// The network's nodes.
    pub nodes: usize,
    /// Its links.
    pub edges: usize,
    /// Its connected components.
    pub components: usize,
    /// Whether the nodes' states are legitimate.
    pub stabilized: bool,
    /// The tree's weight.
    #[serde(serialize_with = "exact")]
    pub weight: Total,
    /// Each child with its parent.
    pub tree: Vec<Edge>,
    /// The largest label, in its compact encoding.
    pub max_label_bits: usize,
    /// The largest state, as it is sent over a link.
    pub max_state_bits: usize,
}

/// The size of `state` in postcard, as a datagram carries it.
pub fn state_bits(state: &impl Serialize) -> usize {
    8 * postcard::serialize_with_flavor(state, postcard::ser_flavors::Size::default()).unwrap_or(0)
}

/// The largest [`state_bits`] among `states`.
pub fn max_state_bits(states: &[impl Serialize]) -> usize {
    states.iter().map(state_bits).max().unwrap_or(0)
}

impl TreeReport {
    /// What the nodes of `simulator` hold.
    pub fn read<A: MstAlgorithm<Weight: Number, State: Serialize>, D>(
        simulator: &Simulator<A, D>,
        legend: &Legend,
    ) -> Self {
        let max_state_bits = max_state_bits(simulator.states());
        Self::new(simulator.network(), &Solution::read(simulator), max_state_bits, legend)
    }

    /// The report on `solution`, which was found on `network`.
    pub fn new<W: Number>(
        network: &Network<W>,
        solution: &Solution<W>,
        max_state_bits: usize,
        legend: &Legend,
    ) -> Self {
        let tree: Vec<Edge> = solution
            .edges()
            .map(|edge| Edge::new(legend, edge.child, edge.parent, *edge.weight))
            .collect();
        Self {
            nodes: network.node_count(),
            edges: network.link_count(),
            components: network.component_count(),
            stabilized: solution.is_stabilized(),
            weight: tree.iter().map(|edge| edge.weight).sum(),
            tree,
            max_label_bits: solution.max_label_bits(),
            max_state_bits,
        }
    }

    /// The tree and its weight, in columns.
    pub fn text(&self) -> String {
        if !self.stabilized {
            return "Not stabilized: the nodes do not hold the minimum spanning tree yet.".into();
        }
        let kind = match self.components {
            0 | 1 => "Minimum spanning tree".into(),
            parts => {
                format!("The network is disconnected: {parts} components.\nMinimum spanning forest")
            }
        };
        let mut text = format!("{kind} (child → parent), weight {}:", self.weight);
        let cells: Vec<String> =
            self.tree.iter().take(MAX_SHOWN).map(|edge| edge.describe("→")).collect();
        let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0) + 3;
        let rows = cells.len().div_ceil((80 / width).max(1));
        for row in 0..rows {
            let line: String = cells
                .iter()
                .skip(row)
                .step_by(rows)
                .map(|cell| format!("{cell:<width$}"))
                .collect();
            text += &format!("\n  {}", line.trim_end());
        }
        if self.tree.len() > MAX_SHOWN {
            text += &format!(
                "\n  … and {} more edges; --json gives them all",
                self.tree.len() - MAX_SHOWN
            );
        }
        text
    }
}

/// The JSON fields that describe a run.
#[derive(Debug, Serialize)]
pub struct RunReport {
    /// The rounds.
    pub rounds: u64,
    /// The daemon's steps.
    pub steps: u64,
    /// The moves.
    pub moves: u64,
    /// The seed that repeats the run.
    pub seed: u64,
}

impl RunReport {
    /// The cost in words, beside n² for a network of `nodes` nodes.
    pub fn text(&self, nodes: usize) -> String {
        format!(
            "{} rounds (n² = {}), {} steps, {} moves",
            self.rounds,
            (nodes as u64).pow(2),
            self.steps,
            self.moves
        )
    }
}
