//! Finding a table's header, and which columns hold the child and the parent.

use std::collections::HashSet;

use super::rows::{Row, Separator};
use super::tree::Refusal;

/// What `--columns` gave: the child's and the parent's.
pub type Wanted<'a> = Option<&'a [String; 2]>;

/// How many rows of titles may stand above a header.
const MOST_TITLES: usize = 10;

const PARENTS: [&str; 6] = ["parent", "manager", "reportsto", "supervisor", "boss", "ancestor"];
const CHILDREN: [&str; 6] = ["child", "descendant", "node", "taxon", "employee", "category"];
/// Each may follow a word of the two lists above, or head the child's column by itself.
const KEYS: [&str; 7] = ["id", "taxid", "key", "code", "name", "label", "nodeid"];
/// Headers that fit either direction.
const ENDS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["src", "dst"]];

const ADVICE: &str = "name the columns with --columns CHILD PARENT";

pub struct Layout {
    /// The header's place among the rows.
    pub header: Option<usize>,
    pub child: usize,
    pub parent: usize,
    /// The most cells that a row may fill.
    pub width: usize,
}

/// `Parent ID` as `parentid`.
fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What follows one of `words` in `heading`, if that is a key, a child's word or nothing.
fn after<'h>(words: &[&str], heading: &'h str) -> Option<&'h str> {
    let rest = words.iter().find_map(|word| heading.strip_prefix(word));
    rest.filter(|rest| rest.is_empty() || KEYS.contains(rest) || CHILDREN.contains(rest))
}

fn heads_parents(heading: &str) -> bool {
    after(&PARENTS, heading).is_some()
}

fn heads_children(heading: &str) -> bool {
    KEYS.contains(&heading) || after(&CHILDREN, heading).is_some()
}

/// The place of a header that names a parent column, or the `wanted` ones.
pub fn find_header(rows: &[Row], separator: Separator, wanted: Wanted<'_>) -> Option<usize> {
    if let Some(wanted) = wanted.filter(|wanted| numbers(wanted).is_none()) {
        return rows.iter().take(MOST_TITLES).position(|row| named(row, wanted).is_some());
    }
    let is_title = |row: &&Row| separator != Separator::Blanks && row.filled().len() == 1;
    let at = rows.iter().take(MOST_TITLES).take_while(is_title).count();
    let (header, below) = rows[at..].split_first()?;
    let names = Vec::from_iter(header.cells.iter().filter(|cell| !cell.is_empty()));
    let headings = Vec::from_iter(names.iter().map(|cell| plain(cell)));
    let parent = headings.iter().position(|heading| heads_parents(heading))?;

    // `child parent` is also a fine first line of a list, and `Ann,manager` of a table.
    let is_like_a_list =
        headings.len() == 2 && [Separator::Blanks, Separator::Sign('\t')].contains(&separator);
    let mut data = below.iter().filter(|row| row.filled() != header.filled());
    let is_an_edge = match headings.len() {
        1 => true,
        2 if is_like_a_list && (below.is_empty() || !heads_children(&headings[1 - parent])) => true,
        2 => data.any(|row| row.cells.iter().any(|cell| names.contains(&cell))),
        _ => false,
    };
    (!is_an_edge).then_some(at)
}

pub fn layout(rows: &[Row], separator: Separator, wanted: Wanted<'_>) -> Result<Layout, Refusal> {
    let header = find_header(rows, separator, wanted);
    let width = header.map(|at| rows[at].cells.len());
    let ([child, parent], width) = match (wanted, header) {
        (Some(wanted), _) => {
            let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
            let columns = numbers(wanted).or_else(|| named(&rows[header?], wanted));
            let columns = columns.filter(|&[a, b]| a != b && a.max(b) < widest);
            let [child, parent] = wanted;
            let missing =
                || format!("--columns: there are no two columns {child:?} and {parent:?}");
            (columns.ok_or_else(missing)?, width.unwrap_or(widest))
        }
        (None, Some(at)) => (by_headings(&rows[at], &rows[at + 1..])?, rows[at].cells.len()),
        (None, None) => {
            refuse_open_direction(rows, separator)?;
            ([0, 1], 2)
        }
    };
    Ok(Layout { header, child, parent, width })
}

fn numbers(wanted: &[String; 2]) -> Option<[usize; 2]> {
    let column = |at: usize| wanted[at].parse::<usize>().ok()?.checked_sub(1);
    Some([column(0)?, column(1)?])
}

fn named(row: &Row, wanted: &[String; 2]) -> Option<[usize; 2]> {
    let column = |at: usize| {
        row.cells.iter().position(|cell| cell.to_lowercase() == wanted[at].to_lowercase())
    };
    Some([column(0)?, column(1)?])
}

fn by_headings(header: &Row, below: &[Row]) -> Result<[usize; 2], Refusal> {
    let headings = Vec::from_iter(header.cells.iter().map(|cell| plain(cell)));
    let columns = |is_wanted: &dyn Fn(&str) -> bool| {
        Vec::from_iter((0..headings.len()).filter(|&column| is_wanted(&headings[column])))
    };
    let parents = columns(&heads_parents);
    // `parent_id` goes with `id`, and `parent_name` with `child_name`.
    let paired = parents.iter().find_map(|&parent| {
        let key = after(&PARENTS, &headings[parent])?;
        let is_its_pair = |heading: &str| {
            heading.strip_prefix("child") == Some(key) || !key.is_empty() && heading == key
        };
        Some([*columns(&is_its_pair).first()?, parent])
    });
    let unclear = |role| {
        format!("line {}: the header does not tell the {role}'s column; {ADVICE}", header.line)
    };
    if let Some(paired) = paired {
        return Ok(paired);
    }
    let [parent] = parents[..] else { return Err(unclear("parent")) };
    let others = columns(&|heading| !heading.is_empty() && !heads_parents(heading));
    if let [only] = others[..] {
        return Ok([only, parent]);
    }
    // Of `id` and `name`, the one that the parents refer to.
    let referred: HashSet<&str> = below.iter().map(|row| row.cell(parent)).collect();
    let references = |&column: &usize| {
        below
            .iter()
            .map(|row| row.cell(column))
            .filter(|cell| !cell.is_empty() && referred.contains(cell))
            .count()
    };
    let child = columns(&heads_children).into_iter().rev().max_by_key(references);
    Ok([child.ok_or_else(|| unclear("child"))?, parent])
}

/// In a plain list `from to` is an edge like any other.
fn refuse_open_direction(rows: &[Row], separator: Separator) -> Result<(), Refusal> {
    let Some(first) = rows.first().filter(|_| separator != Separator::Blanks) else {
        return Ok(());
    };
    let headings = Vec::from_iter(first.cells.iter().map(|cell| plain(cell)));
    if ENDS.iter().any(|ends| ends.iter().all(|end| headings.iter().any(|heading| heading == end)))
    {
        return Err(format!(
            "line {}: the header does not tell which is the parent; {ADVICE}",
            first.line
        ));
    }
    Ok(())
}
