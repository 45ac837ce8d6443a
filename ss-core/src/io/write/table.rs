//! Edge lists, CSV and TSV. Other programs keep quotes as part of a name, so there are few.

use std::{collections::HashSet, format, string::String, vec::Vec};

use super::Graph;
use crate::io::formats::table::looks_like_formula;
use crate::io::{Decimal, GraphFile, Reader};

/// Bare lines, which NetworkX and igraph take, unless the names would make those read as something
/// else. A comment on top and quotes around all odd names then leave no doubt.
pub(super) fn edge_list(graph: &Graph) -> String {
    let needs_quotes =
        |name: &str| name.contains(char::is_whitespace) || name.starts_with(['"', '#', '%']);
    let bare = rows(graph, ' ', |name| quote_if(needs_quotes(name), name));
    if Reader::new().read(bare.as_bytes()).is_ok_and(|file| is_same(graph, &file)) {
        return bare;
    }
    let is_plain = |name: &str| {
        name.chars().all(|c| c.is_alphanumeric() || "_.+/".contains(c))
            && !["strict", "graph", "digraph"]
                .iter()
                .any(|keyword| name.eq_ignore_ascii_case(keyword))
    };
    format!("# source target weight\n{}", rows(graph, ' ', |name| quote_if(!is_plain(name), name)))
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
    format!("source{separator}target{separator}weight\n{}", rows(graph, separator, spell))
}

fn quote_if(is_needed: bool, name: &str) -> String {
    if is_needed { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.into() }
}

fn rows(graph: &Graph, separator: char, spell: impl Fn(&str) -> String) -> String {
    let names = graph.names(spell);
    let isolated = graph.nodes.iter().zip(&names).filter(|(node, _)| node.is_isolated);
    let loops = isolated.map(|(_, name)| (&**name, &**name, Decimal::default()));
    graph
        .edges(&names)
        .chain(loops)
        .map(|(a, b, weight)| format!("{a}{separator}{b}{separator}{weight}\n"))
        .collect()
}

fn is_same(graph: &Graph, file: &GraphFile) -> bool {
    fn sorted<N: Ord>(edges: impl Iterator<Item = (N, N, Decimal)>) -> Vec<(N, N, Decimal)> {
        let mut edges = Vec::from_iter(
            edges.map(|(a, b, weight)| if a < b { (a, b, weight) } else { (b, a, weight) }),
        );
        edges.sort_unstable();
        edges
    }
    let name = |place: usize| graph.nodes[place].name.as_str().into();
    let read = file
        .network
        .links()
        .map(|(a, b, &weight)| (file.legend.name(a), file.legend.name(b), weight));
    let names: HashSet<_> = file.network.ids().iter().map(|&id| file.legend.name(id)).collect();
    names == (0..graph.nodes.len()).map(name).collect()
        && sorted(read)
            == sorted(graph.edges.iter().map(|&(a, b, weight)| (name(a), name(b), weight)))
}
