//! From a network to a file.

use std::{fmt::Display, format, string::String, string::ToString, vec::Vec};

use graph_files::{DecimalError, Edge, Graph, Node, Position};

use super::format::Format;
use crate::{Legend, Network, NodeId};

/// Why a network cannot be written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The format is read only.
    #[error("{}", graph_files::WriteError::ReadOnly(.0.counterpart()))]
    ReadOnly(Format),
    /// The name would not come back unchanged.
    #[error("{format} cannot hold the name {}, which {reason}; json holds any name", quoted(name))]
    Name {
        /// The format.
        format: Format,
        /// The name.
        name: String,
        /// What is wrong with it there.
        reason: &'static str,
    },
    /// Two nodes have this name, and would come back as one.
    #[error("two nodes are called {}", quoted(.0))]
    DuplicateName(String),
    /// A weight does not display as a number.
    #[error("the weight {} {}", quoted(.0), .1)]
    Weight(String, DecimalError),
}

/// The user's text, quoted, escaped and cut short for a message.
fn quoted(text: &str) -> String {
    let start = String::from_iter(text.chars().take(60));
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// `network` as a file that reads back with the same names and weights, and in DOT, GraphML and
/// JSON the same coordinates. A table lists an isolated node as a self-loop. JSON has its edges
/// under both `links` and `edges`, since some programs look for the one and some for the other.
///
/// A table cannot hold an empty name, DOT cannot hold a backslash before a quote or at the end, and
/// only JSON holds every control character. In CSV and TSV, a name that a spreadsheet would run as
/// a formula gets a leading apostrophe, which the reader removes.
///
/// An edge list has no header; if its rows alone would be taken for another format, a comment
/// stands on top. From an edge list NetworkX reads no name with `#`, and igraph only ASCII.
///
/// An older build of the reader, one without `names`, refuses JSON with both lists. Remove either
/// list for it.
///
/// # Errors
/// If the format is read only, or cannot hold a name or a weight.
pub fn write<W: Display>(
    format: Format,
    network: &Network<W>,
    legend: &Legend,
) -> Result<String, WriteError> {
    let index = |id| network.index_of(id).map_or(0, |index| index.get());
    let mut edges = Vec::new();
    for (a, b, weight) in network.links() {
        let weight = weight.to_string();
        let exact = weight.parse().map_err(|error| WriteError::Weight(weight, error))?;
        edges.push(Edge::new([index(a), index(b)], exact));
    }
    write_graph(format, network.ids(), edges, legend)
}

/// The part of `write` that does not depend on the type of the weights, and so is compiled once.
fn write_graph(
    format: Format,
    ids: &[NodeId],
    edges: Vec<Edge>,
    legend: &Legend,
) -> Result<String, WriteError> {
    let node = |&id: &NodeId| {
        let mut node = Node::new(legend.name(id));
        node.position = legend.position(id).map(|at| Position { x: at.x, y: at.y });
        node
    };
    let graph = Graph::new(ids.iter().map(node).collect(), edges);
    graph_files::write(format.counterpart(), &graph).map_err(|error| match error {
        graph_files::WriteError::ReadOnly(_) => WriteError::ReadOnly(format),
        graph_files::WriteError::Name { name, reason, .. } => {
            WriteError::Name { format, name, reason }
        }
        graph_files::WriteError::DuplicateName(name) => WriteError::DuplicateName(name),
        other => unreachable!("a network's links end at its nodes, but {other}"),
    })
}
