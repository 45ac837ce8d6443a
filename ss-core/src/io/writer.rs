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

/// A node with its name as the format spells it.
struct Node {
    name: String,
    plain_name: String,
    position: Option<Position>,
    is_isolated: bool,
}

type Edge<'a> = (&'a str, &'a str, Decimal);

/// `network` as a file that reads back with the same names and weights, and in DOT, GraphML and
/// JSON the same coordinates. A table lists an isolated node as a self-loop.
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
        let plain_name = legend.name(id).into_owned();
        if !seen.insert(plain_name.clone()) {
            return Err(WriteError::DuplicateName(plain_name));
        }
        let name = spell(format, &plain_name).map_err(|reason| WriteError::Name {
            format,
            name: plain_name.clone(),
            reason,
        })?;
        let position = legend.position(id).filter(|at| at.x.is_finite() && at.y.is_finite());
        nodes.push(Node {
            name,
            plain_name,
            position,
            is_isolated: network.neighbors(index).len() == 0,
        });
    }
    let name = |id: NodeId| network.index_of(id).map_or("", |index| &nodes[index.get()].name);
    let edge = |(a, b, weight): (NodeId, NodeId, &W)| {
        let weight = weight.to_string();
        weight
            .parse()
            .map(|exact| (name(a), name(b), exact))
            .map_err(|error| WriteError::Weight(weight, error))
    };
    let edges = network.links().map(edge).collect::<Result<Vec<Edge<'_>>, _>>()?;
    match format {
        Format::EdgeList => Ok(table("# ", ' ', &nodes, &edges)),
        Format::Csv => Ok(table("", ',', &nodes, &edges)),
        Format::Tsv => Ok(table("", '\t', &nodes, &edges)),
        Format::Dot => Ok(dot(&nodes, &edges)),
        Format::GraphMl => Ok(graphml(&nodes, &edges)),
        Format::Json => Ok(json(&nodes, &edges)),
        Format::Dimacs | Format::Gml => Err(WriteError::ReadOnly(format)),
    }
}

/// Whether a spreadsheet would run the cell, or would once its apostrophes were gone.
pub(super) fn looks_like_formula(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'');
    cell.starts_with(['=', '+', '-', '@', '\t']) && cell.parse::<i64>().is_err()
}

/// Whether a list that began with the bare name could be taken for DOT or GML.
fn opens_other_format(name: &str) -> bool {
    ["strict", "graph", "digraph"].iter().any(|keyword| name.eq_ignore_ascii_case(keyword))
}

fn spell(format: Format, name: &str) -> Result<String, &'static str> {
    let is_table = matches!(format, Format::EdgeList | Format::Csv | Format::Tsv);
    let is_illegal_in_xml =
        |c: char| (c < ' ' && !"\t\n\r".contains(c)) || c == '\u{fffe}' || c == '\u{ffff}';
    match format {
        Format::Json | Format::Dimacs | Format::Gml => {
            Ok(serde_json::Value::from(name).to_string())
        }
        _ if name.contains("\n\u{feff}") => Err("has a byte-order mark at the start of a line"),
        Format::GraphMl if name.contains(is_illegal_in_xml) => Err("has a control character"),
        Format::GraphMl => Ok(quick_xml::escape::escape(name)
            .replace('\n', "&#10;")
            .replace('\r', "&#13;")
            .replace('\t', "&#9;")),
        _ if name.contains(['\0', '\r']) => Err("has a NUL or a carriage return"),
        _ if is_table && name.is_empty() => Err("is empty"),
        _ if is_table => {
            let guard =
                if format != Format::EdgeList && looks_like_formula(name) { "'" } else { "" };
            let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_.-+/:".contains(c))
                && !opens_other_format(name);
            Ok(if is_plain {
                format!("{guard}{name}")
            } else {
                format!("\"{guard}{}\"", name.replace('"', "\"\""))
            })
        }
        _ => {
            let unpaired = name.replace("\\\\", "");
            if unpaired.ends_with('\\') || unpaired.contains("\\\"") || unpaired.contains("\\\n") {
                return Err("has a backslash before a quote, a line end or its own end");
            }
            Ok(format!("\"{}\"", name.replace('"', "\\\"")))
        }
    }
}

fn table(header_mark: &str, separator: char, nodes: &[Node], edges: &[Edge<'_>]) -> String {
    let loops = nodes
        .iter()
        .filter(|node| node.is_isolated)
        .map(|node| (&*node.name, &*node.name, Decimal::default()));
    let mut text = format!("{header_mark}source{separator}target{separator}weight\n");
    text.extend(
        edges
            .iter()
            .copied()
            .chain(loops)
            .map(|(a, b, weight)| format!("{a}{separator}{b}{separator}{weight}\n")),
    );
    text
}

fn dot(nodes: &[Node], edges: &[Edge<'_>]) -> String {
    let mut text = String::from("graph {\n");
    for node in nodes {
        text += &format!("  {}", node.name);
        // Graphviz would act on escapes and entities in the default label.
        if node.plain_name.contains(['\\', '&']) {
            text += &format!(
                " [label=\"{}\"]",
                node.plain_name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
            );
        }
        text.extend(node.position.map(|Position { x, y }| format!(" [pos=\"{x},{y}\"]")));
        text += ";\n";
    }
    text.extend(
        edges.iter().map(|(a, b, weight)| format!("  {a} -- {b} [weight=\"{weight}\"];\n")),
    );
    text + "}\n"
}

fn graphml(nodes: &[Node], edges: &[Edge<'_>]) -> String {
    let mut text = String::from(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
    );
    for (key, owner) in [("weight", "edge"), ("x", "node"), ("y", "node")] {
        text += &format!(
            "  <key id=\"{key}\" for=\"{owner}\" attr.name=\"{key}\" attr.type=\"double\"/>\n"
        );
    }
    text += "  <graph edgedefault=\"undirected\">\n";
    for Node { name, position, .. } in nodes {
        let data = position.map(|Position { x, y }| {
            format!("<data key=\"x\">{x}</data><data key=\"y\">{y}</data>")
        });
        text += &format!("    <node id=\"{name}\">{}</node>\n", data.unwrap_or_default());
    }
    for (a, b, weight) in edges {
        text += &format!(
            "    <edge source=\"{a}\" target=\"{b}\"><data key=\"weight\">{weight}</data></edge>\n"
        );
    }
    text + "  </graph>\n</graphml>\n"
}

fn json(nodes: &[Node], edges: &[Edge<'_>]) -> String {
    let node = |Node { name, position, .. }: &Node| {
        let place = position.map(|Position { x, y }| format!(", \"x\": {x}, \"y\": {y}"));
        format!("\n    {{\"id\": {name}{}}}", place.unwrap_or_default())
    };
    let link = |(a, b, weight): &Edge<'_>| {
        format!("\n    {{\"source\": {a}, \"target\": {b}, \"weight\": {weight}}}")
    };
    let (nodes, links) = (
        Vec::from_iter(nodes.iter().map(node)).join(","),
        Vec::from_iter(edges.iter().map(link)).join(","),
    );
    format!(
        "{{\n  \"directed\": false,\n  \"multigraph\": false,\n  \"graph\": {{}},\n  \"nodes\": [{nodes}\n  ],\n  \"links\": [{links}\n  ]\n}}\n"
    )
}
