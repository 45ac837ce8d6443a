//! Tables with a child and its parent in each row: plain lists, CSV and TSV.

use std::collections::HashSet;

use super::columns::{self, Layout, Wanted};
use super::rows::{self, Row, Separator};
use super::tree::{Refusal, Tree};

/// Parents that mean none, unless a node has that name.
const NO_PARENT: [&str; 2] = ["NA", "-1"];
/// The same, as databases and data frames write it. In a plain list these are names.
const NULLS: [&str; 9] = ["NULL", "null", "None", "NaN", "nan", "N/A", "#N/A", "<NA>", "\\N"];

const SWAP_ADVICE: &str = "; if the parents come first, give --columns 2 1";

/// What one row says.
struct Entry<'r> {
    row: &'r Row,
    child: &'r str,
    /// Empty if the row names none.
    parent: &'r str,
}

pub fn read(text: &str, separator: Separator, wanted: Wanted<'_>) -> Result<Tree, Refusal> {
    let mut rows = rows::split(text, separator)?;
    drop_row_numbers(&mut rows, separator, wanted);
    let layout = columns::layout(&rows, separator, wanted)?;
    let header = layout.header.map(|at| rows[at].filled());
    // Joined files repeat their header.
    let data = rows[layout.header.map_or(0, |at| at + 1)..].iter();
    let data = data.filter(|row| Some(row.filled()) != header);
    let mut entries: Vec<Entry<'_>> =
        data.map(|row| entry(row, &layout, separator)).collect::<Result<_, _>>()?;

    let is_plain_list = separator == Separator::Blanks && header.is_none();
    if !is_plain_list {
        restore_integers(&mut entries);
    }
    let mut tree = build(&entries, is_plain_list)?;
    if let Separator::Sign(sign) = separator {
        refuse_unsplit_rows(&entries, sign)?;
    }
    if header.is_none() {
        tree.notes.extend(unknown_header(&entries));
    }
    if !is_plain_list {
        tree.notes.extend(several_roots(&tree));
    }
    Ok(tree)
}

/// R numbers the rows, and gives that column no heading.
fn drop_row_numbers(rows: &mut [Row], separator: Separator, wanted: Wanted<'_>) {
    let Some(at) = columns::find_header(rows, separator, wanted) else { return };
    let width = rows[at].cells.len();
    let is_numbered = |(row, number): (&Row, usize)| {
        row.cells.len() == width + 1
            && row.cell(0).parse() == Ok(number)
            && row.filled().len() > width
    };
    if rows[at + 1..].iter().zip(1..).all(is_numbered) {
        rows[at + 1..].iter_mut().for_each(|row| drop(row.cells.remove(0)));
    }
}

fn entry<'r>(row: &'r Row, layout: &Layout, separator: Separator) -> Result<Entry<'r>, Refusal> {
    let (line, found, width) = (row.line, row.filled().len(), layout.width);
    if found == 1 && width == 2 {
        return Ok(Entry { row, child: row.cell(0), parent: "" });
    }
    // Between blanks an empty cell leaves no trace, and the later ones move up.
    let lacks_only_the_parent = found + 1 == width && layout.parent == found;
    if found > width || separator == Separator::Blanks && found < width && !lacks_only_the_parent {
        return Err(match (layout.header, separator) {
            (None, Separator::Blanks) if width == 2 => format!(
                "line {line}: expected `child parent`, found {found} words; put a name with \
                 spaces in quotes, or choose --columns CHILD PARENT"
            ),
            (None, _) if width == 2 => format!(
                "line {line}: expected a child and its parent, found {found} cells; choose \
                 --columns CHILD PARENT"
            ),
            _ => format!("line {line}: expected {width} cells, found {found}"),
        });
    }
    let (child, parent) = (row.cell(layout.child), row.cell(layout.parent));
    if separator != Separator::Blanks {
        if child.is_empty() {
            let advice = if layout.header.is_none() { SWAP_ADVICE } else { "" };
            return Err(format!("line {line}: the child's name is empty{advice}"));
        }
        if child.contains('\n') || parent.contains('\n') {
            return Err(format!("line {line}: a name goes on in the next line; is a quote open?"));
        }
    }
    Ok(Entry { row, child, parent })
}

/// One empty parent makes pandas write all the others as `7.0`.
fn restore_integers(entries: &mut [Entry<'_>]) {
    let is_integer = |name: &str| name.parse::<i64>().is_ok();
    let is_affected = |&Entry { child, parent, .. }: &Entry<'_>| {
        let is_missing = parent.is_empty() || parent == "NA" || NULLS.contains(&parent);
        is_integer(child) && (is_missing || parent.strip_suffix(".0").is_some_and(is_integer))
    };
    if entries.iter().all(is_affected) {
        for Entry { parent, .. } in entries {
            *parent = parent.strip_suffix(".0").unwrap_or(parent);
        }
    }
}

fn build(entries: &[Entry<'_>], is_plain_list: bool) -> Result<Tree, Refusal> {
    let is_a_node = |name: &&str| entries.iter().any(|entry| entry.child == *name);
    let nulls = NULLS.into_iter().filter(|_| !is_plain_list);
    let markers =
        Vec::from_iter(NO_PARENT.into_iter().chain(nulls).filter(|name| !is_a_node(name)));

    let mut tree = Tree::default();
    for Entry { row, child, parent } in entries {
        let child = tree.add(child);
        if !parent.is_empty() {
            let parent = if markers.contains(parent) { child } else { tree.add(parent) };
            tree.set_parent(child, parent, row.line)
                .map_err(|refusal| refusal + swap_advice(entries))?;
        }
    }
    for name in NO_PARENT.into_iter().chain(NULLS) {
        // With one child it changes no answer whether this is a node.
        let mut children = entries.iter().filter(|entry| entry.parent == name);
        let Some(line) = children.nth(1).map(|second| second.row.line) else { continue };
        if markers.contains(&name) {
            tree.notes.push(format!(
                "line {line}: the parent {name} is read as none; if it is a node, give it a line of its own"
            ));
        } else if !is_a_node(&name) {
            tree.notes.push(format!(
                "line {line}: the parent {name} is read as a node; if it means none, write NA"
            ));
        }
    }
    Ok(tree)
}

/// Advice for a table in which no parent has two children, though some child has two parents.
fn swap_advice(entries: &[Entry<'_>]) -> &'static str {
    let mut seen = HashSet::new();
    if entries.iter().all(|entry| entry.parent.is_empty() || seen.insert(entry.parent)) {
        SWAP_ADVICE
    } else {
        ""
    }
}

/// A row of one cell is a root, unless it looks like a title or a row with another separator.
fn refuse_unsplit_rows(entries: &[Entry<'_>], sign: char) -> Result<(), Refusal> {
    let is_suspect = |entry: &&Entry<'_>| {
        entry.row.cells.len() == 1 && entry.child.contains([' ', '\t', ',', ';', '|'])
    };
    let suspects = Vec::from_iter(entries.iter().filter(is_suspect));
    if suspects.is_empty() {
        return Ok(());
    }
    let parents: HashSet<&str> = entries.iter().map(|entry| entry.parent).collect();
    suspects.iter().find(|entry| !parents.contains(entry.child)).map_or(Ok(()), |entry| {
        Err(format!(
            "line {}: expected {sign:?} between a child and its parent, or after a node that \
             stands alone",
            entry.row.line
        ))
    })
}

/// A note, if the first row has nothing to do with the others.
fn unknown_header(entries: &[Entry<'_>]) -> Option<String> {
    let (first, others) = entries.split_first().filter(|(_, others)| others.len() > 1)?;
    let names = [first.child, first.parent];
    let recurs = |entry: &Entry<'_>| names.contains(&entry.child) || names.contains(&entry.parent);
    (!first.parent.is_empty() && !others.iter().any(recurs)).then(|| {
        format!(
            "line {} is read as a tree by itself; if it is a header, give --columns {:?} {:?}",
            first.row.line, first.child, first.parent
        )
    })
}

/// A note, if there are several trees. A title or a misspelt parent shows as one more.
fn several_roots(tree: &Tree) -> Option<String> {
    const SHOWN: usize = 5;
    let roots = (0..tree.len()).filter(|&node| tree.parent(node).is_none());
    let names = Vec::from_iter(roots.take(SHOWN).map(|root| format!("{:?}", tree.name(root))));
    let count = tree.root_count();
    let more = if count > SHOWN { ", …" } else { "" };
    (count > 1).then(|| format!("{count} trees, with the roots {}{more}", names.join(", ")))
}
