//! Writing a graph as a file.

mod table;

use std::collections::HashSet;

use crate::error::quoted;
use crate::{Decimal, Edge, Format, Graph, Node, Position};

/// Why a graph cannot be written.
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
    /// An edge ends at this index, and the graph has no node there.
    #[error("an edge ends at the index {0}, where the graph has no node")]
    NoSuchNode(usize),
}

/// `graph` as a file that reads back with the same names and weights, and in DOT, GraphML and JSON
/// with the same coordinates. [`Graph`] has an example.
///
/// A table lists an isolated node as a self-loop. JSON has its edges under both `links` and
/// `edges`, since some programs look for the one and some for the other.
///
/// # Errors
/// If the format is read only or cannot hold a name, or if the graph has a name twice or an edge
/// to a node that it lacks.
pub fn write(format: Format, graph: &Graph) -> Result<String, WriteError> {
    check(format, graph)?;
    match format {
        Format::EdgeList => Ok(table::edge_list(graph)),
        Format::Csv => Ok(table::sheet(graph, ',')),
        Format::Tsv => Ok(table::sheet(graph, '\t')),
        Format::Dot => Ok(dot(graph)),
        Format::GraphMl => Ok(graphml(graph)),
        Format::Json => Ok(json(graph)),
        _ => Err(WriteError::ReadOnly(format)),
    }
}

fn check(format: Format, graph: &Graph) -> Result<(), WriteError> {
    let mut seen = HashSet::new();
    for Node { name, .. } in &graph.nodes {
        if !seen.insert(name) {
            return Err(WriteError::DuplicateName(name.clone()));
        }
        if let Some(reason) = objection(format, name) {
            return Err(WriteError::Name { format, name: name.clone(), reason });
        }
    }
    let mut ends = graph.edges.iter().flat_map(|edge| edge.ends);
    ends.find(|&end| end >= graph.nodes.len())
        .map_or(Ok(()), |end| Err(WriteError::NoSuchNode(end)))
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
    fn spelled_names(&self, spell: &dyn Fn(&str) -> String) -> Vec<String> {
        self.nodes.iter().map(|node| spell(&node.name)).collect()
    }

    /// Each edge with its ends taken from `names`.
    fn named_edges<'a>(
        &'a self,
        names: &'a [String],
    ) -> impl Iterator<Item = (&'a str, &'a str, Decimal)> {
        self.edges.iter().map(|&Edge { ends: [a, b], weight }| (&*names[a], &*names[b], weight))
    }
}

impl Node {
    /// No format has a way to write NaN or infinity as a coordinate.
    fn finite_position(&self) -> Option<Position> {
        self.position.filter(|at| at.x.is_finite() && at.y.is_finite())
    }
}

fn dot(graph: &Graph) -> String {
    let names = graph.spelled_names(&|name| format!("\"{}\"", name.replace('"', "\\\"")));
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
        text.extend(node.finite_position().map(|Position { x, y }| format!(" [pos=\"{x},{y}\"]")));
        text += ";\n";
    }
    for (a, b, weight) in graph.named_edges(&names) {
        // NetworkX would keep the quotes, but DOT has no exponents without them.
        let weight = weight.to_string();
        let quote = if weight.contains('e') { "\"" } else { "" };
        text += &format!("  {a} -- {b} [weight={quote}{weight}{quote}];\n");
    }
    text + "}\n"
}

fn graphml(graph: &Graph) -> String {
    let names = graph.spelled_names(&|name| {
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
    for (node, name) in graph.nodes.iter().zip(&names) {
        let data = node.finite_position().map(|Position { x, y }| {
            format!("<data key=\"x\">{x}</data><data key=\"y\">{y}</data>")
        });
        text += &format!("    <node id=\"{name}\">{}</node>\n", data.unwrap_or_default());
    }
    for (a, b, weight) in graph.named_edges(&names) {
        text += &format!(
            "    <edge source=\"{a}\" target=\"{b}\"><data key=\"weight\">{weight}</data></edge>\n"
        );
    }
    text + "  </graph>\n</graphml>\n"
}

fn json(graph: &Graph) -> String {
    let names = graph.spelled_names(&|name| serde_json::Value::from(name).to_string());
    let node = |(node, name): (&Node, &String)| {
        let place =
            node.finite_position().map(|Position { x, y }| format!(", \"x\": {x}, \"y\": {y}"));
        format!("\n    {{\"id\": {name}{}}}", place.unwrap_or_default())
    };
    let link = |(a, b, weight): (&str, &str, Decimal)| {
        format!("\n    {{\"source\": {a}, \"target\": {b}, \"weight\": {weight}}}")
    };
    let (nodes, links) = (
        Vec::from_iter(graph.nodes.iter().zip(&names).map(node)).join(","),
        Vec::from_iter(graph.named_edges(&names).map(link)).join(","),
    );
    format!(
        "{{\n  \"directed\": false,\n  \"multigraph\": false,\n  \"graph\": {{}},\n  \"nodes\": [{nodes}\n  ],\n  \"links\": [{links}\n  ],\n  \"edges\": [{links}\n  ]\n}}\n"
    )
}
