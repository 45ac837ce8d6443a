//! The counts of nodes and edges that may stand on top of an edge list.

use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::error::Place;
use crate::numbers::is_digits;
use crate::rows::{Row, Rows};

pub(super) struct Counts<'t> {
    place: Place<'t>,
    nodes: usize,
    edges: Option<usize>,
}

/// The row's cells as counts, if all are. In `8 #nodes` the second cell is a comment and not a name,
/// if the edges below have only numbers in that column.
fn counts_in(row: &Row<'_>, below: &Rows<'_>) -> Option<Vec<usize>> {
    let is_tagged = |row: &Row<'_>| row.cell(1).starts_with('#');
    let has_comment = is_tagged(row) && !row.is_quoted(1) && !row.has_value(2) && {
        let mut edges = below.ahead().skip(1).peekable();
        edges.peek().is_some() && edges.all(|row| is_digits(row.cell(1)))
    };
    let cells = row.texts().take(if has_comment { 1 } else { usize::MAX });
    cells.map(|cell| is_digits(cell).then(|| cell.parse().unwrap_or(usize::MAX))).collect()
}

impl<'t> Counts<'t> {
    /// Takes one or two lines of one number each, or a line `nodes edges` or `nodes nodes edges`
    /// that agrees with the rest of the file.
    pub(super) fn take(rows: &mut Rows<'t>, graph: &mut GraphBuilder<'_>) -> Option<Self> {
        let mut below = rows.clone();
        let first = below.next()?.ok()?;
        let line = first.place.line();
        let ends = |row: Row<'_>| [0, 1].map(|column| row.cell(column).parse::<usize>().ok());
        let numbered_ends = below.ahead().flat_map(ends);
        let fit = |nodes, edges| {
            edges > 0
                && numbered_ends.clone().flatten().all(|end| end <= nodes)
                && below.ahead().count() == edges
        };
        let (nodes, edges) = match counts_in(&first, &below)?[..] {
            [nodes] => {
                let mut further = below.clone();
                let second = further.next().and_then(|second| counts_in(&second.ok()?, &further));
                if first.cells.len() > 1 {
                    graph.remark(format!("line {line} was read as a count and a comment"));
                }
                match second.as_deref() {
                    Some(&[edges]) => {
                        *rows = further;
                        return Some(Self { place: first.place, nodes, edges: Some(edges) });
                    }
                    _ => (nodes, None),
                }
            }
            [nodes, edges] if fit(nodes, edges) => {
                if below.ahead().any(|row| row.cells.len() < 3) {
                    graph.remark(format!("line {line} was read as an edge; if it holds counts, put each on a line of its own"));
                    return None;
                }
                (nodes, Some(edges))
            }
            // Matrix Market without its banner. As an edge this would be a self-loop.
            [nodes, columns, edges]
                if nodes == columns
                    && fit(nodes, edges)
                    && numbered_ends.clone().all(|end| end.is_some()) =>
            {
                let has = |number| numbered_ends.clone().any(|end| end == Some(number));
                match (has(0), has(nodes)) {
                    // The nodes 0 to n would be one too many.
                    (true, true) => return None,
                    (true, false) => {}
                    // Adding the last node makes `apply` count from 1, as Matrix Market does.
                    (false, _) => _ = graph.node(first.cell(0)),
                }
                (nodes, Some(edges))
            }
            _ => return None,
        };
        if edges.is_some() {
            graph.remark(format!("line {line} was read as the counts of nodes and edges"));
        }
        *rows = below;
        Some(Self { place: first.place, nodes, edges })
    }

    /// Adds the isolated nodes that the count implies, if the nodes are numbered from 0 or 1.
    pub(super) fn apply(self, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
        match self.edges {
            Some(edges) => graph.expect_edges(edges, graph.edge_count()),
            // A lone count may be that of the edges.
            None if self.nodes == graph.edge_count() => return Ok(()),
            None => {}
        }
        graph.count_implied(self.nodes, self.place)?;
        let number =
            |name: &str| name.parse::<usize>().ok().filter(|number| number.to_string() == name);
        let are_all_in = |first: usize| {
            graph.ids().all(|name| {
                number(name).is_some_and(|number| (first..first + self.nodes).contains(&number))
            })
        };
        match (0..2).find(|&first| are_all_in(first)) {
            Some(first) => graph.number_nodes(first, self.nodes),
            None if graph.node_count() == self.nodes => {}
            None => graph.remark(format!(
                "the header says {} nodes, but the edges name {}",
                self.nodes,
                graph.node_count()
            )),
        }
        Ok(())
    }
}
