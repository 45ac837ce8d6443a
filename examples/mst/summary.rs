//! All that `mst` prints, as JSON or as text.

use serde::Serialize;
use ss_core::sim::{Recovery, Statistics};
use ss_core::{Legend, Network};
use ss_examples::input::Number;
use ss_examples::output::printable;
use ss_examples::report::{Edge, RunReport, TreeReport};
use ss_mst::Replacement;

#[derive(Serialize)]
pub struct Summary {
    #[serde(skip)]
    pub heading: String,
    #[serde(skip)]
    pub at_first: String,
    #[serde(skip)]
    pub statistics: Statistics,
    #[serde(flatten)]
    pub tree: TreeReport,
    #[serde(flatten)]
    pub run: RunReport,
    #[serde(flatten)]
    pub recovery: Option<RecoveryReport>,
    /// Left out unless asked for, and null if the budget ran out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replacements: Option<Option<Vec<ReplacementReport>>>,
}

/// The numbers are null if the faults never struck.
#[derive(Serialize)]
pub struct RecoveryReport {
    #[serde(skip)]
    line: String,
    recovery_rounds: Option<u64>,
    recovery_moves: Option<u64>,
    recovery_disturbed: Option<usize>,
}

impl RecoveryReport {
    pub fn new(faults: String, recovery: Option<Recovery>) -> Self {
        let line = match recovery {
            Some(Recovery { rounds, moves, disturbed, .. }) => {
                format!(
                    "Then: {}.\n  Since: {rounds} rounds, {moves} moves, {disturbed} nodes disturbed.",
                    printable(&faults)
                )
            }
            None => "The faults never struck.".into(),
        };
        Self {
            line,
            recovery_rounds: recovery.map(|recovery| recovery.rounds),
            recovery_moves: recovery.map(|recovery| recovery.moves),
            recovery_disturbed: recovery.map(|recovery| recovery.disturbed),
        }
    }
}

#[derive(Serialize)]
pub struct ReplacementReport {
    #[serde(flatten)]
    tree_edge: Option<Edge>,
    /// Null for a bridge.
    replacement: Option<Edge>,
}

impl ReplacementReport {
    pub fn new<W: Number>(found: &Replacement<W>, network: &Network<W>, legend: &Legend) -> Self {
        Self {
            tree_edge: network
                .weight(found.child, found.parent)
                .map(|&weight| Edge::new(legend, found.child, found.parent, weight)),
            replacement: found
                .replacement
                .map(|edge| Edge::new(legend, edge.ends().0, edge.ends().1, *edge.weight())),
        }
    }

    fn line(&self) -> String {
        let instead = self
            .replacement
            .as_ref()
            .map_or("none, it is a bridge".into(), |edge| edge.describe("–"));
        format!(
            "  {}: {instead}",
            self.tree_edge.as_ref().map(|edge| edge.describe("→")).unwrap_or_default()
        )
    }
}

impl Summary {
    /// Whether all that was asked for was found within the budget.
    pub fn is_complete(&self) -> bool {
        self.tree.stabilized && !matches!(self.replacements, Some(None))
    }

    pub fn text(&self) -> String {
        let TreeReport { nodes, edges, max_label_bits, max_state_bits, .. } = self.tree;
        let by_rule: Vec<String> = self
            .statistics
            .moves_by_rule()
            .map(|(rule, moves)| format!("{rule} {moves}"))
            .collect();
        let mut lines = vec![printable(&self.heading), format!("At first: {}", self.at_first)];
        lines.extend(self.recovery.as_ref().map(|recovery| recovery.line.clone()));
        lines.push(format!("{}\nNetwork: {nodes} nodes, {edges} links. Largest label: {max_label_bits} bits; state: {max_state_bits} bits.", self.tree.text()));
        lines.push(format!("Cost: {}, by rule:\n  {}", self.run.text(nodes), by_rule.join(", ")));
        match &self.replacements {
            Some(Some(all)) => lines.extend(
                ["Replacement edges:".into()]
                    .into_iter()
                    .chain(all.iter().map(ReplacementReport::line)),
            ),
            Some(None) => {
                lines.push("The budget ran out before the replacement edges were found.".into())
            }
            None => {}
        }
        lines.join("\n")
    }
}
