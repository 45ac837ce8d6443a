//! Edge lists, CSV and TSV. Other programs keep quotes as part of a name, so names are quoted
//! only where they must be.

use std::collections::HashSet;

use crate::formats::table::looks_like_formula;
use crate::{Decimal, Graph, Reader};

/// Writes bare lines, which NetworkX and igraph take, and checks that they read back as `graph`.
/// Odd names can make them read as something else, such as a header or DOT. Then it writes a
/// comment on top and quotes around all odd names, which leaves no doubt.
pub(super) fn edge_list(graph: &Graph) -> String {
    let needs_quotes =
        |name: &str| name.contains(char::is_whitespace) || name.starts_with(['"', '#', '%']);
    let bare = rows(graph, ' ', &|name| quote_if(needs_quotes(name), name));
    if Reader::new().read(bare.as_bytes()).is_ok_and(|file| is_same(graph, &file.graph)) {
        return bare;
    }
    let is_plain = |name: &str| {
        name.chars().all(|c| c.is_alphanumeric() || "_.+/".contains(c))
            && !["strict", "graph", "digraph"]
                .iter()
                .any(|keyword| name.eq_ignore_ascii_case(keyword))
    };
    format!("# source target weight\n{}", rows(graph, ' ', &|name| quote_if(!is_plain(name), name)))
}

pub(super) fn sheet(graph: &Graph, separator: char) -> String {
    let spell = |name: &str| {
        let needs_quotes = name.contains([',', ';', '\t', '|', '"', '\n'])
            || name.starts_with(['#', '%', '(', '\u{feff}'])
            || name.trim() != name;
        match looks_like_formula(name) {
            true => quote_if(true, &format!("'{name}")),
            false => quote_if(needs_quotes, name),
        }
    };
    format!("source{separator}target{separator}weight\n{}", rows(graph, separator, &spell))
}

fn quote_if(is_needed: bool, name: &str) -> String {
    if is_needed { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.into() }
}

/// A row for each edge, and then a self-loop for each isolated node.
fn rows(graph: &Graph, separator: char, spell: &dyn Fn(&str) -> String) -> String {
    let names = graph.spelled_names(spell);
    let mut is_isolated = vec![true; names.len()];
    graph.edges.iter().flat_map(|edge| edge.ends).for_each(|end| is_isolated[end] = false);
    let isolated = names.iter().zip(is_isolated).filter(|&(_, is_isolated)| is_isolated);
    let loops = isolated.map(|(name, _)| (&**name, &**name, Decimal::default()));
    graph
        .named_edges(&names)
        .chain(loops)
        .map(|(a, b, weight)| format!("{a}{separator}{b}{separator}{weight}\n"))
        .collect()
}

/// Whether two graphs have the same names and the same edges between them, in any order.
fn is_same(one: &Graph, other: &Graph) -> bool {
    fn names(graph: &Graph) -> HashSet<&str> {
        graph.nodes.iter().map(|node| node.name.as_str()).collect()
    }
    fn sorted_edges(graph: &Graph) -> Vec<(&str, &str, Decimal)> {
        let mut edges = Vec::from_iter(graph.edges.iter().map(|edge| {
            let [a, b] = edge.ends.map(|end| graph.nodes[end].name.as_str());
            (a.min(b), a.max(b), edge.weight)
        }));
        edges.sort_unstable();
        edges
    }
    names(one) == names(other) && sorted_edges(one) == sorted_edges(other)
}
