//! Recognizing tables whose rows are something other than edges: arrows, adjacency lists, SIF, and
//! points. Each test looks at the first rows, and returns `None` if they rule its format out.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::unsupported::{Evidence, Unsupported};
use crate::formats::table::{header, pairs};
use crate::numbers::{is_digits, is_fraction, looks_numeric};
use crate::python;
use crate::rows::{Dialect, Row, Rows, SAMPLE, distinct};

const ARROWS: [&str; 9] = ["->", "--", "-->", "<->", "<-", "=>", "→", "↔", "-"];

/// The kinds of interaction that Cytoscape's manual and Pathway Commons use most.
const INTERACTIONS: &str =
    "pp pd pr rc cr gl pm mp interacts interacts-with interacts_with activates inhibits";

pub(super) fn candidates(rows: &Rows<'_>) -> Vec<(Unsupported, Option<Evidence>)> {
    if let Some((header, below)) = header::find(rows).or_else(|| coordinates_header(rows)) {
        vec![(Unsupported::Points, points_with_header(&header, &below.sample()))]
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
        vec![
            (Unsupported::Arrows, arrows(&words)),
            (Unsupported::AdjacencyList, colons(&words)),
            (Unsupported::MultilineAdjacencyList, multiline(&words)),
            (Unsupported::Sif, sif(&sample)),
            (Unsupported::AdjacencyList, adjacency(&sample, rows)),
            (Unsupported::Points, points_without_header(&sample, rows)),
        ]
    }
}

/// Whether there are rows, and all of them pass the test.
fn all(rows: &[Row<'_>], is_so: impl Fn(&Row<'_>) -> bool) -> bool {
    !rows.is_empty() && rows.iter().all(is_so)
}

/// `a -> b`, or `a->b`.
fn arrows(rows: &[Row<'_>]) -> Option<Evidence> {
    let is_apart =
        |row: &Row<'_>| row.cells.len() > 2 && ARROWS.contains(&row.cell(1)) && !row.is_quoted(1);
    let is_joined = |row: &Row<'_>| {
        ["->", "--", "→"].iter().any(|arrow| row.cell(0).contains(arrow))
            && (row.cells.len() == 1 || row.cells.len() == 2 && row.has_value(1))
    };
    all(rows, |row| is_apart(row) || is_joined(row)).then_some(Evidence::Strong)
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
    let count_lines = rows.iter().take(2).take_while(|row| row.texts().all(is_digits)).count();
    all(&rows[count_lines..], has_colon).then_some(Evidence::Strong)
}

/// `a 2`, and then that many lines like `b {'weight': 4}`.
fn multiline(rows: &[Row<'_>]) -> Option<Evidence> {
    let heads_a_list = |pair: &[Row<'_>]| {
        pair[0].cells.len() == 2
            && is_digits(pair[0].cell(1))
            && python::opens_dictionary(pair[1].cell(1))
    };
    rows.windows(2).any(heads_a_list).then_some(Evidence::Strong)
}

/// Cytoscape's SIF has `a interaction b c …`, or a lone node. Its second column holds a few words
/// that are never nodes.
fn sif(sample: &[Row<'_>]) -> Option<Evidence> {
    let links: Vec<Row<'_>> = sample.iter().filter(|row| row.cells.len() > 1).cloned().collect();
    let interactions = distinct(&links, 1);
    let is_link = |row: &Row<'_>| {
        row.cells.len() > 2 && !row.has_value(1) && !interactions.contains(row.cell(0))
    };
    if !all(&links, is_link) {
        return None;
    }
    let are_known =
        interactions.iter().all(|name| INTERACTIONS.split(' ').any(|known| known == *name));
    let ends_are_alike = all(&links, |row| row.has_value(0) == row.has_value(2));
    let ends_are_words = all(&links, |row| !row.texts().any(looks_numeric) && !row.has_value(2));
    let sources = distinct(&links, 0);
    let ends_meet = links.iter().any(|row| sources.contains(row.cell(2)));
    Some(match (are_known && ends_are_alike, ends_are_words) {
        (true, _) => Evidence::Strong,
        (false, true) if ends_meet && interactions.len() < links.len() => Evidence::Strong,
        (false, true) => Evidence::Moderate,
        (false, false) => Evidence::Weak,
    })
}

/// An adjacency list has `a b c …`. No node heads two rows, and the cells from the third on, which
/// would be an edge's weight and attributes, are nodes that head rows of their own.
fn adjacency(sample: &[Row<'_>], rows: &Rows<'_>) -> Option<Evidence> {
    let widths: BTreeSet<usize> = sample.iter().map(|row| row.cells.len()).collect();
    let is_name = |cell: &str| !cell.is_empty() && !is_fraction(cell) && !cell.starts_with('{');
    let has_repeated_head = distinct(sample, 0).len() < sample.len();
    if has_repeated_head || widths.iter().eq(&[2]) || !all(sample, |row| row.texts().all(is_name)) {
        return None;
    }

    // Each cell from the third on, with the head of its row.
    let mut later_cells =
        sample.iter().flat_map(|row| row.texts().skip(2).map(|cell| (row.cell(0), cell)));
    let mentioned: HashSet<&str> = later_cells.clone().map(|(_, cell)| cell).collect();
    let mut neighbours: HashMap<String, HashSet<String>> = HashMap::new();
    for row in rows.ahead().filter(|row| mentioned.contains(row.cell(0))) {
        let list = row.texts().skip(1).map(String::from).collect();
        if neighbours.insert(row.cell(0).into(), list).is_some() {
            return Some(Evidence::Weak);
        }
    }
    let all_have_rows = !mentioned.is_empty() && neighbours.len() == mentioned.len();
    let is_symmetric = all_have_rows
        && later_cells.all(|(head, other)| head != other && neighbours[other].contains(head));

    let has_words = mentioned.iter().any(|cell| !looks_numeric(cell));
    // Edges with and without a weight make two widths, and none has a single cell.
    let has_odd_widths = widths.contains(&1) || widths.len() > 2;
    // With four cells, a word may be an attribute after the weight.
    let has_word_as_weight = has_words && !widths.contains(&4);
    let is_ragged = widths.len() > 1;
    Some(if all_have_rows && (has_words || has_odd_widths) || is_symmetric && sample.len() > 3 {
        Evidence::Strong
    } else if is_symmetric || is_ragged && (all_have_rows || has_odd_widths || has_word_as_weight) {
        Evidence::Moderate
    } else {
        Evidence::Weak
    })
}

/// A first row such as `x,y`, which could be an edge, but has only numbers below it.
fn coordinates_header<'t>(rows: &Rows<'t>) -> Option<header::Found<'t>> {
    let mut below = rows.clone();
    let first = below.by_ref().take(SAMPLE).flatten().find(|row| row.cells.len() > 1)?;
    let sample = below.sample();
    let is_header = all(&sample, |row| row.texts().all(looks_numeric))
        && points_with_header(&first, &sample).is_some();
    is_header.then_some((first, below))
}

/// A header with coordinates, and with no pair of columns for the ends of an edge.
fn points_with_header(header: &Row<'_>, sample: &[Row<'_>]) -> Option<Evidence> {
    let names: Vec<String> = header.texts().map(pairs::normalized).collect();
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
        return Some(Evidence::Strong);
    }
    let (x, y) = find(&["x", "xcoord", "posx"]).zip(find(&["y", "ycoord", "posy"]))?;
    if !all(sample, |row| row.has_value(x) && row.has_value(y)) {
        return None;
    }
    let is_labelled = names[..x.min(y)].iter().any(|name| !name.is_empty());
    let has_fractions =
        sample.iter().any(|row| is_fraction(row.cell(x)) || is_fraction(row.cell(y)));
    Some(if is_labelled || has_fractions { Evidence::Strong } else { Evidence::Moderate })
}

/// `name x y`, or `x y`. The second column holds measurements: mostly fractions, none of which
/// appears in the first column, as a node would.
fn points_without_header(sample: &[Row<'_>], rows: &Rows<'_>) -> Option<Evidence> {
    let (firsts, seconds) = (distinct(sample, 0), distinct(sample, 1));
    let are_measures = 2 * seconds.iter().filter(|cell| is_fraction(cell)).count() > sample.len();
    let fits = are_measures
        && 2 * firsts.len() > sample.len()
        && !seconds.iter().any(|cell| is_fraction(cell) && firsts.contains(cell))
        && all(sample, |row| row.texts().skip(1).all(looks_numeric));
    if !fits {
        return None;
    }
    let is_sure = sample.len() > 2 && !would_be_connected(rows);
    Some(if is_sure { Evidence::Strong } else { Evidence::Moderate })
}

/// Whether the rows, read as edges, would meet at their nodes. Nodes may have names such as `1.1`,
/// but n connected edges have at most n + 1 of them, while n points have nearly 2n distinct values
/// in their first two columns. The line is drawn halfway.
fn would_be_connected(rows: &Rows<'_>) -> bool {
    let (mut edges, mut nodes) = (0, HashSet::new());
    for row in rows.ahead().filter(|row| row.cells.len() > 1) {
        edges += 1;
        nodes.extend(row.cells.into_iter().take(2));
    }
    2 * nodes.len() <= 3 * edges
}
