//! Writing a network as a file.

mod table;

use std::{collections::HashSet, fmt::Display, format, string::String, string::ToString, vec::Vec};

use super::error::quoted;
use super::{Decimal, DecimalError, Format};
use crate::{Legend, Network, NodeId, Position};

/// Why a network cannot be written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The format is read only.
    #[error("{0} is only read; write edgelist, csv, tsv, dot, graphml or json")]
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

/// A network with its names, ready to be written.
struct Graph {
    nodes: Vec<Node>,
    /// The ends by their places among the nodes.
    edges: Vec<(usize, usize, Decimal)>,
}

struct Node {
    name: String,
    position: Option<Position>,
    is_isolated: bool,
}

/// `network` as a file that reads back with the same names and weights, and in DOT, GraphML and
/// JSON the same coordinates. A table lists an isolated node as a self-loop. JSON has its edges
/// under both `links` and `edges`, since some programs look for the one and some for the other.
///
/// # Errors
/// If the format is read only, or cannot hold a name or a weight.
pub fn write<W: Display>(
    format: Format,
    network: &Network<W>,
    legend: &Legend,
) -> Result<String, WriteError> {
    let mut seen = HashSet::new();
    let mut nodes = Vec::new();
    for (index, &id) in network.indices().zip(network.ids()) {
        let name = legend.name(id).into_owned();
        if !seen.insert(name.clone()) {
            return Err(WriteError::DuplicateName(name));
        }
        if let Some(reason) = objection(format, &name) {
            return Err(WriteError::Name { format, name, reason });
        }
        let position = legend.position(id).filter(|at| at.x.is_finite() && at.y.is_finite());
        nodes.push(Node { name, position, is_isolated: network.neighbors(index).len() == 0 });
    }
    let place = |id: NodeId| network.index_of(id).map_or(0, |index| index.get());
    let edge = |(a, b, weight): (NodeId, NodeId, &W)| {
        let weight = weight.to_string();
        weight
            .parse()
            .map(|exact| (place(a), place(b), exact))
            .map_err(|error| WriteError::Weight(weight, error))
    };
    let graph = Graph { nodes, edges: network.links().map(edge).collect::<Result<_, _>>()? };
    match format {
        Format::EdgeList => Ok(table::edge_list(&graph)),
        Format::Csv => Ok(table::sheet(&graph, ',')),
        Format::Tsv => Ok(table::sheet(&graph, '\t')),
        Format::Dot => Ok(dot(&graph)),
        Format::GraphMl => Ok(graphml(&graph)),
        Format::Json => Ok(json(&graph)),
        _ => Err(WriteError::ReadOnly(format)),
    }
}

/// Why the format cannot hold the name.
fn objection(format: Format, name: &str) -> Option<&'static str> {
    let is_illegal_in_xml =
        |c: char| (c < ' ' && !"\t\n\r".contains(c)) || c == '\u{fffe}' || c == '\u{ffff}';
    match format {
        _ if format == Format::Json || !format.is_writable() => None,
        _ if name.contains("\n\u{feff}") => Some("has a byte-order mark at the start of a line"),
        Format::GraphMl => name.contains(is_illegal_in_xml).then_some("has a control character"),
        _ if name.contains(['\0', '\r']) => Some("has a NUL or a carriage return"),
        Format::Dot => {
            let unpaired = name.replace("\\\\", "");
            (unpaired.ends_with('\\') || unpaired.contains("\\\"") || unpaired.contains("\\\n"))
                .then_some("has a backslash before a quote, a line end or its own end")
        }
        _ => name.is_empty().then_some("is empty"),
    }
}

impl Graph {
    /// Each node's name as a format spells it.
    fn names(&self, spell: impl Fn(&str) -> String) -> Vec<String> {
        self.nodes.iter().map(|node| spell(&node.name)).collect()
    }

    fn edges<'a>(
        &'a self,
        names: &'a [String],
    ) -> impl Iterator<Item = (&'a str, &'a str, Decimal)> {
        self.edges.iter().map(|&(a, b, weight)| (&*names[a], &*names[b], weight))
    }
}

fn dot(graph: &Graph) -> String {
    let names = graph.names(|name| format!("\"{}\"", name.replace('"', "\\\"")));
    let mut text = String::from("graph {\n");
    for (node, name) in graph.nodes.iter().zip(&names) {
        text += &format!("  {name}");
        // Graphviz would act on escapes and entities in the default label.
        if node.name.contains(['\\', '&']) {
            text += &format!(
                " [label=\"{}\"]",
                node.name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
            );
        }
        text.extend(node.position.map(|Position { x, y }| format!(" [pos=\"{x},{y}\"]")));
        text += ";\n";
    }
    for (a, b, weight) in graph.edges(&names) {
        // NetworkX would keep the quotes, but DOT has no exponents without them.
        let weight = weight.to_string();
        let quote = if weight.contains('e') { "\"" } else { "" };
        text += &format!("  {a} -- {b} [weight={quote}{weight}{quote}];\n");
    }
    text + "}\n"
}

fn graphml(graph: &Graph) -> String {
    let names = graph.names(|name| {
        let name = quick_xml::escape::escape(name);
        name.replace('\n', "&#10;").replace('\r', "&#13;").replace('\t', "&#9;")
    });
    let mut text = String::from(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
    );
    for (key, owner) in [("weight", "edge"), ("x", "node"), ("y", "node")] {
        text += &format!(
            "  <key id=\"{key}\" for=\"{owner}\" attr.name=\"{key}\" attr.type=\"double\"/>\n"
        );
    }
    text += "  <graph edgedefault=\"undirected\">\n";
    for (Node { position, .. }, name) in graph.nodes.iter().zip(&names) {
        let data = position.map(|Position { x, y }| {
            format!("<data key=\"x\">{x}</data><data key=\"y\">{y}</data>")
        });
        text += &format!("    <node id=\"{name}\">{}</node>\n", data.unwrap_or_default());
    }
    for (a, b, weight) in graph.edges(&names) {
        text += &format!(
            "    <edge source=\"{a}\" target=\"{b}\"><data key=\"weight\">{weight}</data></edge>\n"
        );
    }
    text + "  </graph>\n</graphml>\n"
}

fn json(graph: &Graph) -> String {
    let names = graph.names(|name| serde_json::Value::from(name).to_string());
    let node = |(Node { position, .. }, name): (&Node, &String)| {
        let place = position.map(|Position { x, y }| format!(", \"x\": {x}, \"y\": {y}"));
        format!("\n    {{\"id\": {name}{}}}", place.unwrap_or_default())
    };
    let link = |(a, b, weight): (&str, &str, Decimal)| {
        format!("\n    {{\"source\": {a}, \"target\": {b}, \"weight\": {weight}}}")
    };
    let (nodes, links) = (
        Vec::from_iter(graph.nodes.iter().zip(&names).map(node)).join(","),
        Vec::from_iter(graph.edges(&names).map(link)).join(","),
    );
    format!(
        "{{\n  \"directed\": false,\n  \"multigraph\": false,\n  \"graph\": {{}},\n  \"nodes\": [{nodes}\n  ],\n  \"links\": [{links}\n  ],\n  \"edges\": [{links}\n  ]\n}}\n"
    )
}
