//! The counts of nodes and edges that may stand on top of an edge list.

use std::{format, string::ToString, vec::Vec};

use super::rows::{Row, Rows};
use crate::io::ReadError;
use crate::io::collector::Collector;
use crate::io::error::Place;

pub(super) struct Counts<'t> {
    place: Place<'t>,
    nodes: usize,
    edges: Option<usize>,
    /// What the nodes may be numbered from.
    first_numbers: &'static [usize],
}

fn counts_in(row: &Row<'_>) -> Option<Vec<usize>> {
    let is_count = |cell: &str| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit());
    row.cells
        .iter()
        .map(|cell| is_count(cell).then(|| cell.parse().unwrap_or(usize::MAX)))
        .collect()
}

impl<'t> Counts<'t> {
    /// Takes the counts, if there are any.
    pub(super) fn take(
        text: &'t str,
        rows: &mut Rows<'t>,
        graph: &mut Collector<'_>,
    ) -> Result<Option<Self>, ReadError> {
        if !text.starts_with("%%MatrixMarket") {
            return Ok(Self::take_plain(rows, graph));
        }
        let size = rows.next().transpose()?;
        let place = size.as_ref().map_or(Place::of(text, text), |size| size.place);
        match size.as_ref().and_then(counts_in).as_deref() {
            Some(&[nodes, columns, edges]) if nodes == columns => {
                Ok(Some(Self { place, nodes, edges: Some(edges), first_numbers: &[1] }))
            }
            _ => Err(place
                .syntax("of Matrix Market files, only square matrices of coordinates are graphs")),
        }
    }

    /// Takes one or two lines of one number each, or a line `nodes edges` that cannot be an edge.
    fn take_plain(rows: &mut Rows<'t>, graph: &mut Collector<'_>) -> Option<Self> {
        let mut after = rows.clone();
        let first = after.next()?.ok()?;
        let (nodes, edges) = match counts_in(&first)?[..] {
            [nodes] => {
                let mut further = after.clone();
                match further.next().and_then(|second| counts_in(&second.ok()?)).as_deref() {
                    Some(&[edges]) => {
                        after = further;
                        (nodes, Some(edges))
                    }
                    _ => (nodes, None),
                }
            }
            [nodes, edges] => {
                let rest = || after.clone().flatten();
                let is_beyond =
                    |cell: &str| cell.parse::<usize>().is_ok_and(|number| number > nodes);
                if edges == 0
                    || rest().count() != edges
                    || rest().any(|row| is_beyond(row.cell(0)) || is_beyond(row.cell(1)))
                {
                    return None;
                }
                let line = first.place.line();
                if rest().any(|row| row.cells.len() < 3) {
                    graph.remark(format!("line {line} was read as an edge; if it holds counts, put each on a line of its own"));
                    return None;
                }
                graph.remark(format!("line {line} was read as the counts of nodes and edges"));
                (nodes, Some(edges))
            }
            _ => return None,
        };
        *rows = after;
        Some(Self { place: first.place, nodes, edges, first_numbers: &[0, 1] })
    }

    /// Adds the isolated nodes that the count implies, if the nodes are numbered from 0 or 1.
    pub(super) fn apply(
        self,
        graph: &mut Collector<'_>,
        edge_rows: usize,
    ) -> Result<(), ReadError> {
        match self.edges {
            Some(edges) => graph.expect_edges(edges),
            // A lone count may be that of the edges.
            None if self.nodes == edge_rows => return Ok(()),
            None => {}
        }
        graph.expand_by(self.nodes, self.place)?;
        let number =
            |name: &str| name.parse::<usize>().ok().filter(|number| number.to_string() == name);
        let are_all_in = |first: usize| {
            graph.names().all(|name| {
                number(name).is_some_and(|number| (first..first + self.nodes).contains(&number))
            })
        };
        match self.first_numbers.iter().copied().find(|&first| are_all_in(first)) {
            Some(first) => {
                (first..first + self.nodes).for_each(|number| _ = graph.node(&number.to_string()))
            }
            None if graph.names().len() == self.nodes => {}
            None => graph.remark(format!(
                "the header says {} nodes, but the edges name {}",
                self.nodes,
                graph.names().len()
            )),
        }
        Ok(())
    }
}
