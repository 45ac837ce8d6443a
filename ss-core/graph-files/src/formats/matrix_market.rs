//! Matrix Market: a banner, `%` comments, the size, and then coordinates or a dense array.

use crate::ReadError;
use crate::builder::{Cell, GraphBuilder};
use crate::error::Place;
use crate::graph::NodeIndex;
use crate::numbers::parse_weight;
use crate::text::data_lines;

const BANNER: &str = "MatrixMarket";

/// The banner should have two `%`, and in some large collections has one.
pub(crate) fn recognizes(text: &str) -> bool {
    let name = text.trim_start().strip_prefix('%').map(|rest| rest.trim_start_matches('%'));
    name.and_then(|name| name.get(..BANNER.len()))
        .is_some_and(|name| name.eq_ignore_ascii_case(BANNER))
}

pub(crate) fn read(text: &str, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    let top = Place::of(text, text.trim_start());
    let banner: String = top.rest_of_line().to_lowercase();
    let has = |word| recognizes(text) && banner.split_whitespace().any(|said| said == word);
    if has("complex") || has("hermitian") {
        return Err(top.unsupported(
            "a complex matrix gives no weights; save its real parts or its magnitudes",
        ));
    }
    if has("skew-symmetric") {
        return Err(top.unsupported("a skew-symmetric matrix gives each edge two opposite weights; save its magnitudes as a symmetric one"));
    }

    let mut lines = data_lines(text, &['%', '#']);
    let size = lines.next().unwrap_or(&text[text.len()..]);
    let place = Place::of(text, size);
    let sizes =
        size.split_whitespace().map(|word| place.count(word)).collect::<Result<Vec<_>, _>>()?;
    let (nodes, entries) = match (&sizes[..], has("array")) {
        (&[rows, columns], true) | (&[rows, columns, _], false) if rows != columns => {
            return Err(place.unsupported(format!("only square matrices are graphs, and this one has {rows} rows and {columns} columns")));
        }
        (&[nodes, _], true) => (nodes, None),
        (&[nodes, _, entries], false) => (nodes, Some(entries)),
        (_, is_array) => {
            let expected = if is_array { "ROWS COLUMNS" } else { "ROWS COLUMNS ENTRIES" };
            return Err(place.expected(&format!("the size of the matrix as `{expected}`"), size));
        }
    };
    graph.count_implied(nodes, place)?;
    match entries {
        Some(entries) => {
            lines.try_for_each(|line| coordinate(Place::of(text, line), nodes, graph))?;
            graph.expect_edges(entries, graph.edge_count());
        }
        None => {
            let links = array(lines, place, nodes, has("symmetric"))?;
            graph.matrix(links);
        }
    }
    graph.number_nodes(1, nodes);
    Ok(())
}

/// Reads one entry of a sparse matrix. A stored zero is an edge of weight 0.
fn coordinate(place: Place, nodes: usize, graph: &mut GraphBuilder) -> Result<(), ReadError> {
    let line = place.rest_of_line().trim_end();
    let mut words = line.split_whitespace();
    let [Some(row), Some(column), value, None] = std::array::from_fn(|_| words.next()) else {
        return Err(place.expected("`ROW COLUMN VALUE`", line));
    };
    let (row, column) = (place.node_number(row, nodes)?, place.node_number(column, nodes)?);
    let [a, b] = [row, column].map(|number| graph.node(&number.to_string()));
    let weight = graph.weight(value.map(|value| ("weight", value)).as_slice(), place)?;
    graph.edge(a, b, weight);
    Ok(())
}

/// The values go down each column in turn; in a symmetric matrix, from the diagonal.
fn array<'t>(
    lines: impl Iterator<Item = &'t str>,
    size: Place<'_>,
    nodes: usize,
    is_symmetric: bool,
) -> Result<Vec<Cell>, ReadError> {
    let (mut values, mut links) = (lines.flat_map(str::split_whitespace), Vec::new());
    for column in 0..nodes {
        let first_row = if is_symmetric { column } else { 0 };
        for row in first_row..nodes {
            let value = values.next().ok_or_else(|| {
                size.syntax("the matrix has fewer values than this size needs; is it whole?")
            })?;
            links.push((
                NodeIndex(row),
                NodeIndex(column),
                parse_weight(value, Place::of(size.text, value))?,
            ));
        }
    }
    match values.next() {
        Some(value) => {
            Err(Place::of(size.text, value)
                .syntax("the matrix has more values than its size allows"))
        }
        None => Ok(links),
    }
}
