//! Tables whose rows are something other than edges.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::{string::String, vec::Vec};

use super::Evidence;
use super::foreign::Foreign;
use crate::io::formats::table::{header, pairs};
use crate::io::numbers::{is_digits, is_fraction, looks_numeric};
use crate::io::python;
use crate::io::rows::{Dialect, Row, Rows};

const ARROWS: [&str; 9] = ["->", "--", "-->", "<->", "<-", "=>", "→", "↔", "-"];

/// The kinds of interaction that Cytoscape's manual and Pathway Commons use most.
const INTERACTIONS: &str =
    "pp pd pr rc cr gl pm mp interacts interacts-with interacts_with activates inhibits";

pub(super) fn tell(rows: &Rows<'_>) -> Vec<(Foreign, Evidence)> {
    let found = if let Some((header, below)) = header::find(rows) {
        std::vec![(Foreign::Points, named_points(&header, &below.sample()))]
    } else {
        // Counts and titles on top say nothing of the rest.
        let sample: Vec<Row<'_>> =
            rows.sample().into_iter().skip_while(|row| row.cells.len() == 1).collect();
        // Between separators, colons and dashes may be parts of names.
        let has_long_names =
            |row: &Row<'_>| row.cell(1).contains(' ') || !row.has_value(1) && row.has_value(2);
        let is_table = rows.dialect.separator().is_some() && sample.iter().any(has_long_names);
        let words =
            if is_table { Vec::new() } else { Rows::new(rows.text, Dialect::Spaces).sample() };
        std::vec![
            (Foreign::Arrows, arrows(&words)),
            (Foreign::AdjacencyList, colons(&words)),
            (Foreign::MultilineAdjacencyList, multiline(&words)),
            (Foreign::Sif, sif(&sample)),
            (Foreign::AdjacencyList, adjacency(&sample, rows)),
            (Foreign::Points, bare_points(&sample)),
        ]
    };
    found.into_iter().filter_map(|(foreign, evidence)| Some((foreign, evidence?))).collect()
}

fn all(rows: &[Row<'_>], is_so: impl Fn(&Row<'_>) -> bool) -> bool {
    !rows.is_empty() && rows.iter().all(is_so)
}

fn column<'r>(rows: &'r [Row<'_>], column: usize) -> HashSet<&'r str> {
    rows.iter().map(|row| row.cell(column)).collect()
}

/// `a -> b`, or `a->b`.
fn arrows(rows: &[Row<'_>]) -> Option<Evidence> {
    let is_apart =
        |row: &Row<'_>| row.cells.len() > 2 && ARROWS.contains(&row.cell(1)) && !row.is_quoted(1);
    let is_joined = |row: &Row<'_>| {
        ["->", "--", "→"].iter().any(|arrow| row.cell(0).contains(arrow))
            && (row.cells.len() == 1 || row.cells.len() == 2 && row.has_value(1))
    };
    all(rows, |row| is_apart(row) || is_joined(row)).then_some(Evidence::Plain)
}

/// `a: b c`.
fn colons(rows: &[Row<'_>]) -> Option<Evidence> {
    let has_colon = |row: &Row<'_>| {
        row.cell(1) == ":"
            || row.cell(0).ends_with(':')
                && !row.cell(0).contains('{')
                && !row.cell(1).ends_with(':')
                && !row.is_quoted(0)
    };
    let below_counts =
        &rows[rows.iter().take(2).take_while(|row| row.texts().all(is_digits)).count()..];
    all(below_counts, has_colon).then_some(Evidence::Plain)
}

/// `a 2`, and then that many lines like `b {'weight': 4}`.
fn multiline(rows: &[Row<'_>]) -> Option<Evidence> {
    let heads_a_list = |pair: &[Row<'_>]| {
        pair[0].cells.len() == 2
            && is_digits(pair[0].cell(1))
            && python::opens_dictionary(pair[1].cell(1))
    };
    rows.windows(2).any(heads_a_list).then_some(Evidence::Plain)
}

/// `a interaction b c …`, or a lone node.
fn sif(sample: &[Row<'_>]) -> Option<Evidence> {
    let links: Vec<Row<'_>> = sample.iter().filter(|row| row.cells.len() > 1).cloned().collect();
    let interactions = column(&links, 1);
    let is_link = |row: &Row<'_>| {
        row.cells.len() > 2 && !row.has_value(1) && !interactions.contains(row.cell(0))
    };
    all(&links, is_link).then_some(())?;
    let are_known =
        interactions.iter().all(|name| INTERACTIONS.split(' ').any(|known| known == *name));
    let ends_are_alike = all(&links, |row| row.has_value(0) == row.has_value(2));
    let ends_are_words = all(&links, |row| !row.texts().any(looks_numeric) && !row.has_value(2));
    let sources = column(&links, 0);
    let ends_meet = links.iter().any(|row| sources.contains(row.cell(2)));
    Some(match (are_known && ends_are_alike, ends_are_words) {
        (true, _) => Evidence::Plain,
        (false, true) if ends_meet && interactions.len() < links.len() => Evidence::Plain,
        (false, true) => Evidence::Doubtful,
        (false, false) => Evidence::Faint,
    })
}

/// `a b c …`: each node has one row, and what would be weights are nodes with rows of their own.
fn adjacency(sample: &[Row<'_>], rows: &Rows<'_>) -> Option<Evidence> {
    let widths: BTreeSet<usize> = sample.iter().map(|row| row.cells.len()).collect();
    let is_name = |cell: &str| !cell.is_empty() && !is_fraction(cell) && !cell.starts_with('{');
    if column(sample, 0).len() < sample.len()
        || widths.iter().eq(&[2])
        || !all(sample, |row| row.texts().all(is_name))
    {
        return None;
    }
    let later = sample.iter().flat_map(|row| row.texts().skip(2).map(|cell| (row.cell(0), cell)));
    let needed: HashSet<&str> = later.clone().map(|(_, cell)| cell).collect();
    let mut lists: HashMap<String, HashSet<String>> = HashMap::new();
    for row in rows.ahead().filter(|row| needed.contains(row.cell(0))) {
        if lists
            .insert(row.cell(0).into(), row.texts().skip(1).map(String::from).collect())
            .is_some()
        {
            return Some(Evidence::Faint);
        }
    }
    let is_closed = !needed.is_empty() && lists.len() == needed.len();
    let is_mutual = is_closed
        && later.clone().all(|(head, other)| head != other && lists[other].contains(head));
    let has_words = needed.iter().any(|cell| !looks_numeric(cell));
    let is_ragged = widths.len() > 1;
    let has_lone_node = widths.contains(&1);
    let is_unlike_edges = has_words || has_lone_node || widths.len() > 2;
    Some(if is_closed && is_unlike_edges || is_mutual && sample.len() > 3 {
        Evidence::Plain
    } else if is_mutual
        || is_ragged
            && (is_closed || has_lone_node || widths.len() > 2 || has_words && !widths.contains(&4))
    {
        Evidence::Doubtful
    } else {
        Evidence::Faint
    })
}

/// A header with coordinates, and with no pair of columns for the ends of an edge.
fn named_points(header: &Row<'_>, sample: &[Row<'_>]) -> Option<Evidence> {
    let names: Vec<String> = header.texts().map(pairs::bare).collect();
    let find = |known: &[&str]| {
        names.iter().position(|name| known.contains(&name.trim_end_matches("deg")))
    };
    if !pairs::find(header).is_empty() || find(&["weight"]).is_some() {
        return None;
    }
    if find(&["lat", "latitude", "northing"])
        .and(find(&["lon", "lng", "long", "longitude", "easting"]))
        .is_some()
    {
        return Some(Evidence::Plain);
    }
    let (x, y) = find(&["x", "xcoord", "posx"]).zip(find(&["y", "ycoord", "posy"]))?;
    all(sample, |row| row.has_value(x) && row.has_value(y)).then_some(())?;
    let is_labelled = names[..x.min(y)].iter().any(|name| !name.is_empty());
    let has_fractions =
        sample.iter().any(|row| is_fraction(row.cell(x)) || is_fraction(row.cell(y)));
    Some(if is_labelled || has_fractions { Evidence::Plain } else { Evidence::Doubtful })
}

/// `name x y`, or `x y`: the second cells are measures, which are never met again as nodes.
fn bare_points(sample: &[Row<'_>]) -> Option<Evidence> {
    let (firsts, seconds) = (column(sample, 0), column(sample, 1));
    let are_measures = 2 * seconds.iter().filter(|cell| is_fraction(cell)).count() > sample.len();
    let fits = are_measures
        && 2 * firsts.len() > sample.len()
        && !seconds.iter().any(|cell| is_fraction(cell) && firsts.contains(cell))
        && all(sample, |row| row.texts().skip(1).all(looks_numeric));
    fits.then_some(if sample.len() > 2 { Evidence::Plain } else { Evidence::Doubtful })
}
