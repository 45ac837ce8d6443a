//! DIMACS: `c` comments, one `p KIND NODES EDGES` line, then `a` arcs or `e` edges. PACE's
//! challenges leave out the `e`.

use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::error::{Place, quoted};
use crate::graph::NodeIndex;
use crate::numbers::is_digits;
use crate::text::data_lines;

/// Problems whose lines of bare numbers are clauses or sets.
const NO_GRAPHS: [&str; 3] = ["cnf", "wcnf", "hs"];

pub(crate) fn recognizes(text: &str) -> bool {
    let words: Vec<&str> =
        data_lines(text, &['c']).next().unwrap_or("").split_whitespace().take(5).collect();
    matches!(words[..], ["p", kind, nodes, edges] if !is_digits(kind) && is_digits(nodes) && is_digits(edges))
}

pub(crate) fn read(text: &str, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    let mut lines = data_lines(text, &['c'])
        .map(|line| (Vec::from_iter(line.split_whitespace()), Place::of(text, line)));
    let (problem, place) = lines.find(|(words, _)| words[0] != "n").ok_or_else(|| {
        Place { text, offset: text.len() }.syntax("there is no `p KIND NODES EDGES` line")
    })?;
    let ["p", kind, nodes, edges] = problem[..] else {
        return Err(place.expected("`p KIND NODES EDGES`", place.rest_of_line()));
    };
    if NO_GRAPHS.contains(&kind) {
        return Err(
            place.unsupported(format!("a DIMACS problem of the kind {} is no graph", quoted(kind)))
        );
    }
    let (nodes, edges) = (place.count(nodes)?, place.count(edges)?);
    graph.count_implied(nodes, place)?;
    graph.number_nodes(1, nodes);

    for (words, place) in lines {
        let (a, b, weight) = match words[..] {
            // Values of nodes, and the geometry and parameters that the graph was made from.
            ["n" | "d" | "v" | "x", ..] => continue,
            ["a" | "e", a, b, ref weight @ ..] if weight.len() <= 1 => (a, b, weight.first()),
            [a, b, ref weight @ ..] if is_digits(a) && weight.len() <= 1 => (a, b, weight.first()),
            _ => return Err(place.expected("`a FROM TO WEIGHT`", place.rest_of_line())),
        };
        let [a, b] =
            [a, b].map(|end| place.node_number(end, nodes).map(|number| NodeIndex(number - 1)));
        let attribute = weight.map(|&weight| ("weight", weight));
        let weight = graph.weight(attribute.as_slice(), place)?;
        graph.edge(a?, b?, weight);
        graph.is_directed |= words[0] == "a";
    }
    graph.expect_edges(edges, graph.edge_count());
    Ok(())
}
