//! Finding a table's header, and what its headings say of the child and the parent.
//!
//! A header is known by a heading for the parents, such as `parent`, `manager_id` or `reports to`.
//! Headings are compared in lower case, without spaces and signs.

use crate::ReadError;
use crate::error::quoted;
use crate::formats::table::header::{Found, by_name, by_number};
use crate::formats::table::pairs::normalized;
use crate::numbers::looks_numeric;
use crate::rows::{Dialect, Row, Rows};
use crate::trees::format::Settings;

/// How many rows of titles may stand above a header.
const MOST_TITLES: usize = 10;

const PARENTS: [&str; 7] =
    ["parent", "manager", "reportsto", "supervisor", "boss", "ancestor", "mgr"];
const CHILDREN: [&str; 6] = ["child", "descendant", "node", "taxon", "employee", "category"];
/// Each may follow a word of the two lists above, or head the child's column by itself.
const KEYS: [&str; 7] = ["id", "taxid", "key", "code", "name", "label", "nodeid"];
/// Headers that fit either direction.
const ENDS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["src", "dst"]];

/// How clearly a heading names a role. The clearest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Clarity {
    /// `parent`, `parent_id`.
    Exact,
    /// `parents`, `parent_ids`.
    Plural,
    /// `parent_org_id`, `line_manager`.
    Loose,
}

fn singular(heading: &str) -> &str {
    if heading == "children" { "child" } else { heading.strip_suffix('s').unwrap_or(heading) }
}

/// What follows one of `words` in `heading`, if that is a key, a child's word or nothing.
fn after<'h>(words: &[&str], heading: &'h str) -> Option<&'h str> {
    let rest = words.iter().find_map(|word| heading.strip_prefix(word));
    rest.filter(|rest| rest.is_empty() || KEYS.contains(rest) || CHILDREN.contains(rest))
}

fn heads_parents(heading: &str) -> Option<Clarity> {
    // `manager2` is more likely a node.
    let has_word = |word: &&str| {
        (heading.starts_with(word) || heading.ends_with(word))
            && !heading.contains(char::is_numeric)
    };
    if after(&PARENTS, heading).is_some() {
        Some(Clarity::Exact)
    } else if after(&PARENTS, singular(heading)).is_some() {
        Some(Clarity::Plural)
    } else {
        PARENTS.iter().any(has_word).then_some(Clarity::Loose)
    }
}

pub(super) fn heads_children(heading: &str) -> bool {
    let is_exact = |heading| KEYS.contains(&heading) || after(&CHILDREN, heading).is_some();
    is_exact(heading) || is_exact(singular(heading))
}

/// The kind of value that a heading ends in: `id` for `emp_id`.
fn key_of(heading: &str) -> Option<&'static str> {
    KEYS.into_iter().find(|key| singular(heading).ends_with(key))
}

fn headings(header: &Row<'_>) -> Vec<String> {
    header.texts().map(normalized).collect()
}

/// The columns that are most clearly headed as the parents'.
pub(in crate::trees) fn parent_columns(header: &Row<'_>) -> Vec<usize> {
    let clarities = Vec::from_iter(headings(header).iter().map(|heading| heads_parents(heading)));
    let best = clarities.iter().flatten().min();
    (0..clarities.len())
        .filter(|&column| best.is_some() && clarities[column].as_ref() == best)
        .collect()
}

/// The header and the rows below it. It has the `wanted` columns if those are names, and else a
/// heading for the parents.
pub(in crate::trees) fn find<'t>(rows: &Rows<'t>, wanted: Option<[&str; 2]>) -> Option<Found<'t>> {
    let mut below = rows.clone();
    let mut top = below.by_ref().take(MOST_TITLES + 1).flatten();
    if let Some(names) = wanted.filter(|&wanted| by_number(wanted, usize::MAX).is_none()) {
        let header = top.find(|row| by_name(row, names).is_some())?;
        return Some((header, below));
    }
    let has_titles = rows.dialect != Dialect::Words;
    let row = top.find(|row| !has_titles || row.cells.len() > 1)?;
    is_header(&row, &below, wanted.is_some()).then_some((row, below))
}

/// `child parent` is also a valid first line of a list, and `Ann,manager` of a table.
fn is_header(row: &Row<'_>, below: &Rows<'_>, has_chosen_columns: bool) -> bool {
    let Some(&parent) = parent_columns(row).first() else { return false };
    let parent_heading = normalized(row.cell(parent));
    let is_loose = heads_parents(&parent_heading) == Some(Clarity::Loose);
    if is_loose && (has_chosen_columns || row.texts().any(looks_numeric)) {
        return false;
    }
    let others =
        row.texts().enumerate().filter(|&(column, cell)| column != parent && !cell.is_empty());
    let other = match others.map(|(_, cell)| cell).collect::<Vec<_>>()[..] {
        [] => return false,
        [_] if is_loose && below.dialect == Dialect::Words => return false,
        [other] => other,
        _ => return true,
    };

    // Two cells are an edge if either is a node further down.
    let is_like_a_list = matches!(below.dialect, Dialect::Words | Dialect::Csv('\t'));
    let other_heading = normalized(other);
    let is_part_of_parent = other_heading.len() > 2 && parent_heading.contains(&other_heading);
    let is_named_as_child = heads_children(&other_heading) || is_loose && is_part_of_parent;
    if is_like_a_list && below.clone().next().is_none()
        || (is_like_a_list || is_loose) && !is_named_as_child
    {
        return false;
    }
    let names = [other, row.cell(parent)];
    // Searching the text is much quicker than splitting it, and mostly settles the matter.
    let may_recur = names.iter().any(|name| name.contains('"') || below.rest().contains(name));
    let recurs =
        |data: Row<'_>| data.cells != row.cells && data.texts().any(|cell| names.contains(&cell));
    !(may_recur && below.ahead().any(recurs))
}

/// The columns that the user has set, in a table of this `width`. They may be the same.
pub(in crate::trees) fn chosen_columns(
    wanted: [&str; 2],
    header: Option<&Row<'_>>,
    width: usize,
) -> Option<[usize; 2]> {
    let columns = by_number(wanted, usize::MAX).or_else(|| by_name(header?, wanted));
    columns.filter(|&[child, parent]| child.max(parent) < width)
}

pub(in crate::trees) fn no_such_columns(wanted: [&str; 2]) -> ReadError {
    let [child, parent] = wanted.map(quoted);
    ReadError::syntax(format!("there are no two columns {child} and {parent}"))
}

/// Refuses a header such as `from,to`. In a plain list `from to` is an edge like any other.
pub(super) fn refuse_open_direction(
    rows: &Rows<'_>,
    settings: Settings<'_>,
) -> Result<(), ReadError> {
    let Some(first) = rows.ahead().next().filter(|_| rows.dialect != Dialect::Words) else {
        return Ok(());
    };
    let headings = headings(&first);
    if ENDS.iter().any(|ends| ends.iter().all(|end| headings.iter().any(|heading| heading == end)))
    {
        return Err(unclear(&first, "the header does not tell which is the parent", settings));
    }
    Ok(())
}

pub(super) fn unclear(header: &Row<'_>, cause: &str, settings: Settings<'_>) -> ReadError {
    header.place.ambiguous(format!("{cause}; name the columns with {}", settings.columns_setting()))
}

/// What its heading says for a column as the child's. The best hint is the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hint {
    /// It is the parent's heading without the parent: `id` or `child_id` beside `parent_id`.
    Counterpart,
    /// It is a usual heading for children, such as `node` or `name`.
    Usual,
    /// It ends in a word such as `id` or `name`.
    Keyed,
    /// It has another kind of key than the parent's heading: `name` beside `manager_id`.
    OtherKey,
    None,
}

/// A column that may hold the children.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) column: usize,
    pub(super) hint: Hint,
    /// Its heading leaves no doubt, as `child_id` or `node` does.
    pub(super) is_named_outright: bool,
}

/// The parent's column, and the candidates for the child's, the best hint first. `None` if the header
/// has parents of two kinds, such as `manager` and `supervisor`.
pub(super) fn roles(header: &Row<'_>) -> Option<(usize, Vec<Candidate>)> {
    let (headings, parents) = (headings(header), parent_columns(header));
    let has_counterpart = |&&parent: &&usize| {
        headings.iter().any(|heading| hint(heading, &headings[parent]) == Hint::Counterpart)
    };
    let word = |parent: usize| PARENTS.iter().position(|word| headings[parent].contains(word));
    let are_one_kind = parents.iter().all(|&parent| word(parent) == word(parents[0]));
    // Looking at a few keeps the time linear in the width of the header.
    let parent = *parents
        .iter()
        .take(8)
        .find(has_counterpart)
        .or(parents.first().filter(|_| are_one_kind))?;

    // A column without a heading only numbers the rows.
    let others = (0..headings.len())
        .filter(|column| !headings[*column].is_empty() && parents.binary_search(column).is_err());
    let mut candidates = Vec::from_iter(others.map(|column| {
        let heading = headings[column].as_str();
        let is_named_outright =
            CHILDREN.contains(&singular(heading)) || after(&CHILDREN[..2], heading).is_some();
        Candidate { column, hint: hint(heading, &headings[parent]), is_named_outright }
    }));
    candidates.sort_by_key(|candidate| candidate.hint);
    Some((parent, candidates))
}

fn hint(heading: &str, parent_heading: &str) -> Hint {
    let (heading, parent_heading) = (singular(heading), singular(parent_heading));
    let is_counterpart =
        PARENTS.iter().filter_map(|word| parent_heading.strip_prefix(singular(word))).any(|rest| {
            heading.strip_prefix("child") == Some(rest) || !rest.is_empty() && heading == rest
        });
    match (key_of(heading), key_of(parent_heading)) {
        _ if is_counterpart => Hint::Counterpart,
        _ if heads_parents(heading).is_some() => Hint::None,
        (Some(key), Some(parent_key)) if key != parent_key => Hint::OtherKey,
        _ if heads_children(heading) => Hint::Usual,
        (Some(_), _) => Hint::Keyed,
        (None, _) => Hint::None,
    }
}
