//! Lines that begin with `#` or `%` and have the shape of an edge.
//!
//! `#rust #go 3` may be an edge between two hashtags, or an edge that was commented out. It is read as
//! an edge if its first name is a node in other rows. It is also read as one if the file is a
//! spreadsheet's, or has other names with that mark, unless the name without its mark is a node.
//! Otherwise it is skipped. Either way the user gets a note.

use std::collections::HashSet;
use std::rc::Rc;

use super::columns::Columns;
use super::header::names_the_ends;
use crate::builder::GraphBuilder;
use crate::note::LineTally;
use crate::rows::{COMMENT_MARKS, Row, Rows};

/// Makes `rows` yield those comments that are edges, and leaves a note on the others that might be.
pub(super) fn keep_edges(
    rows: &mut Rows<'_>,
    columns: &Columns,
    header: Option<&Row<'_>>,
    graph: &mut GraphBuilder<'_>,
) {
    let (mut doubtful, mut has_prose) = (Vec::new(), false);
    for line in rows.comments() {
        match rows.split(line).filter(|row| is_like_an_edge(row, columns)) {
            Some(row) => doubtful.push(row),
            None => has_prose = true,
        }
    }
    if doubtful.is_empty() {
        return;
    }

    let ends = |row: Row<'_>| columns.ends.map(|column| String::from(row.cell(column)));
    let nodes: HashSet<String> = rows.ahead().flat_map(ends).collect();
    let sure_names = nodes.iter().map(String::as_str).chain(doubtful.iter().map(|row| row.cell(1)));
    let marks_in_names: HashSet<char> = sure_names.filter_map(attached_mark).collect();
    let has_plain_header = rows.dialect.separator().is_some()
        && header.is_some_and(|header| !header.place.text[..header.place.offset].ends_with('#'));

    let (mut edges, mut skipped) = (HashSet::new(), LineTally::default());
    for row in &doubtful {
        let (first, mark) = (row.cell(0), attached_mark(row.cell(0)));
        let is_linked = columns.ends.iter().any(|&column| nodes.contains(row.cell(column)));
        let has_weight = columns.weight.is_some_and(|column| row.has_value(column));
        // `# some roads` has the shape of an edge, but nothing else of one.
        if mark.is_none() && first.starts_with(COMMENT_MARKS) && !is_linked && !has_weight {
            continue;
        }
        let is_commented_out = nodes.contains(first.trim_start_matches(COMMENT_MARKS).trim_start());
        let is_likely_name = match mark {
            Some(mark) => {
                has_plain_header || rows.dialect.is_sheet() || marks_in_names.contains(&mark)
            }
            None => has_plain_header && !has_prose && columns.ends.contains(&0),
        };
        if nodes.contains(first) || is_likely_name && !is_commented_out {
            edges.insert(row.place.offset);
        } else {
            skipped.add(row.place);
        }
    }
    graph.remark_on(&skipped, "skipped as a comment; for an edge, put the first name in quotes");
    rows.rows_like_comments = Rc::new(edges);
}

fn is_like_an_edge(row: &Row<'_>, columns: &Columns) -> bool {
    let is_weight = |column| row.has_value(column) || row.cell(column).is_empty();
    row.cells.len() <= columns.names.len()
        && columns.ends.iter().all(|&column| !row.cell(column).is_empty())
        && columns.weight.is_none_or(is_weight)
        && (attached_mark(row.cell(0)).is_some() || !names_the_ends(row))
}

/// The mark of `#rust`, but not that of `# rust`.
fn attached_mark(name: &str) -> Option<char> {
    let is_attached =
        name.trim_start_matches(COMMENT_MARKS).starts_with(|c: char| !c.is_whitespace());
    name.chars().next().filter(|mark| COMMENT_MARKS.contains(mark) && is_attached)
}
