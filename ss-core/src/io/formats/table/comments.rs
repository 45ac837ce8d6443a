//! Lines that begin with `#` or `%` and have the shape of an edge. They are edges between names
//! such as `#rust` if the file gives a sign of that, and else edges that were commented out.

use std::collections::HashSet;
use std::{rc::Rc, string::String, vec::Vec};

use super::columns::Columns;
use super::header::names_the_ends;
use crate::io::collector::Collector;
use crate::io::note::Tally;
use crate::io::rows::{MARKS, Row, Rows};

/// Makes `rows` yield those comments that are edges, and tells of the others that might be.
pub(super) fn spare_edges(
    rows: &mut Rows<'_>,
    columns: &Columns,
    header: Option<&Row<'_>>,
    graph: &mut Collector<'_>,
) {
    let lines =
        rows.comments().map(|line| rows.split(line).filter(|row| is_like_an_edge(row, columns)));
    let mut has_prose = false;
    let doubtful: Vec<Row<'_>> =
        lines.inspect(|row| has_prose |= row.is_none()).flatten().collect();
    if doubtful.is_empty() {
        return;
    }

    let ends = |row: Row<'_>| columns.ends.map(|column| String::from(row.cell(column)));
    let nodes: HashSet<String> = rows.ahead().flat_map(ends).collect();
    let sure_names = nodes.iter().map(String::as_str).chain(doubtful.iter().map(|row| row.cell(1)));
    let marks_in_names: HashSet<char> = sure_names.filter_map(glued_mark).collect();
    let is_table = rows.dialect.separator().is_some()
        && header.is_some_and(|header| !header.place.text[..header.place.offset].ends_with('#'));

    let (mut edges, mut skipped) = (HashSet::new(), Tally::default());
    for row in &doubtful {
        let (first, mark) = (row.cell(0), glued_mark(row.cell(0)));
        let is_linked = columns.ends.iter().any(|&column| nodes.contains(row.cell(column)));
        if mark.is_none()
            && first.starts_with(MARKS)
            && !is_linked
            && !columns.weight.is_some_and(|column| row.has_value(column))
        {
            continue;
        }
        let is_commented_out = nodes.contains(first.trim_start_matches(MARKS).trim_start());
        let is_likely_name = match mark {
            Some(mark) => is_table || rows.dialect.is_sheet() || marks_in_names.contains(&mark),
            None => is_table && !has_prose && columns.ends.contains(&0),
        };
        if nodes.contains(first) || is_likely_name && !is_commented_out {
            edges.insert(row.place.offset);
        } else {
            skipped.add(row.place);
        }
    }
    graph.remark_on(&skipped, "skipped as a comment; for an edge, put the first name in quotes");
    rows.no_comments = Rc::new(edges);
}

fn is_like_an_edge(row: &Row<'_>, columns: &Columns) -> bool {
    let is_weight = |column| row.has_value(column) || row.cell(column).is_empty();
    row.cells.len() <= columns.names.len()
        && columns.ends.iter().all(|&column| !row.cell(column).is_empty())
        && columns.weight.is_none_or(is_weight)
        && (glued_mark(row.cell(0)).is_some() || !names_the_ends(row))
}

/// The mark of `#rust`, but not that of `# rust`.
fn glued_mark(name: &str) -> Option<char> {
    let is_glued = name.trim_start_matches(MARKS).starts_with(|c: char| !c.is_whitespace());
    name.chars().next().filter(|mark| MARKS.contains(mark) && is_glued)
}
