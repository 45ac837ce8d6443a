//! Reading the rows of a table into a forest, once its two columns are known.
//!
//! The rows are streamed, and never kept. A parent such as `NA` means that there is none, unless a
//! node has that name. That shows only at the end, so in that rare case the rows are read again.

use std::collections::{HashSet, VecDeque};

use super::header::heads_children;
use crate::ReadError;
use crate::error::Place;
use crate::formats::table::pairs::normalized;
use crate::numbers::looks_numeric;
use crate::rows::{Dialect, Row, Rows};
use crate::trees::by_name::ByName;
use crate::trees::format::Settings;

/// Parents that mean none. In a plain list only the first `NULLS_IN_LISTS` do, and the others, which
/// databases and data frames write, are names.
const NULLS: [&str; 11] =
    ["NA", "-1", "NULL", "null", "None", "NaN", "nan", "N/A", "#N/A", "<NA>", "\\N"];
const NULLS_IN_LISTS: usize = 2;

pub(in crate::trees) fn is_null(cell: &str) -> bool {
    NULLS.contains(&cell)
}

/// `7` for `7.0`.
pub(super) fn without_point_zero(cell: &str) -> &str {
    cell.strip_suffix(".0").filter(|whole| is_integer(whole)).unwrap_or(cell)
}

fn is_integer(cell: &str) -> bool {
    cell.parse::<i64>().is_ok()
}

/// The next of the `rows`. They are split some way `ahead`, so that their names can be prefetched.
fn next_row<'t>(
    rows: &mut dyn Iterator<Item = Result<Row<'t>, ReadError>>,
    ahead: &mut VecDeque<Result<Row<'t>, ReadError>>,
    forest: &ByName<'_>,
    columns: Columns,
) -> Option<Result<Row<'t>, ReadError>> {
    const BATCH: usize = 32;
    if ahead.is_empty() {
        ahead.extend(rows.take(BATCH));
        let names = ahead.iter().flatten().flat_map(|row| columns.map(|column| row.cell(column)));
        forest.tree.names.prefetch(&Vec::from_iter(names));
    }
    ahead.pop_front()
}

/// The rows of a table, without its header.
pub(super) struct Body<'t> {
    pub(super) header: Option<Row<'t>>,
    rows: Rows<'t>,
    /// R numbers the rows, and gives that column no heading.
    has_row_numbers: bool,
    /// The most cells that a row may fill.
    pub(super) width: usize,
    pub(super) settings: Settings<'t>,
}

/// The columns of the child and of the parent.
type Columns = [usize; 2];

/// For each of the `NULLS`, the offsets of the first two rows that have it as the parent.
type NullUses = [Vec<usize>; NULLS.len()];

impl<'t> Body<'t> {
    pub(super) fn without_header(rows: Rows<'t>, settings: Settings<'t>) -> Self {
        Self { header: None, rows, has_row_numbers: false, width: 2, settings }
    }

    pub(super) fn below_header(header: Row<'t>, rows: Rows<'t>, settings: Settings<'t>) -> Self {
        let width = header.width;
        let is_numbered = |(row, number): (Row<'_>, usize)| {
            row.width == width + 1 && row.cells.len() > width && row.cell(0).parse() == Ok(number)
        };
        let has_row_numbers = rows.ahead().zip(1..).all(is_numbered);
        Self { header: Some(header), rows, has_row_numbers, width, settings }
    }

    /// The rows without their numbers, and without repeats of the header, as joined files have them.
    pub(super) fn rows(&self) -> impl Iterator<Item = Result<Row<'t>, ReadError>> {
        self.rows.clone().filter_map(|row| {
            let Ok(mut row) = row else { return Some(row) };
            if self.has_row_numbers {
                row.cells.remove(0);
                row.width -= 1;
            }
            self.header.as_ref().is_none_or(|header| header.cells != row.cells).then_some(Ok(row))
        })
    }

    fn is_plain_list(&self) -> bool {
        self.rows.dialect == Dialect::Words && self.header.is_none()
    }

    pub(super) fn read(&self, columns: Columns) -> Result<ByName<'t>, ReadError> {
        let usual = if self.is_plain_list() { &NULLS[..NULLS_IN_LISTS] } else { &NULLS[..] };
        let (mut forest, mut uses) = self.build(columns, usual)?;
        let is_a_child = |forest: &ByName<'_>, name| {
            forest.tree.names.find(name).is_some_and(|node| forest.has_row(node))
        };
        let nulls = Vec::from_iter(usual.iter().copied().filter(|name| !is_a_child(&forest, name)));
        if nulls.len() < usual.len() {
            (forest, uses) = self.build(columns, &nulls)?;
        }

        for (name, uses) in NULLS.into_iter().zip(uses) {
            // With one child, it changes no answer whether this is a node.
            let Some(&offset) = uses.get(1).filter(|_| !is_a_child(&forest, name)) else {
                continue;
            };
            let reading = match nulls.contains(&name) {
                true => "none; if it is a node, give it a line of its own",
                false => "a node; if it means none, write NA",
            };
            let line = Place { text: self.rows.text, offset }.line();
            forest.remarks.push(format!("line {line}: the parent {name} is read as {reading}"));
        }
        if self.header.is_none() {
            forest.remarks.extend(self.check_first_row(columns, &forest)?);
        }
        if !self.is_plain_list() {
            let remark = forest.tree.remark_on_roots();
            forest.remarks.extend(remark);
        }
        Ok(forest)
    }

    /// One pass over the rows, in which the parents `nulls` mean none.
    fn build(&self, columns: Columns, nulls: &[&str]) -> Result<(ByName<'t>, NullUses), ReadError> {
        let has_float_parents = !self.is_plain_list() && self.has_float_parents(columns);
        let (mut forest, mut uses) = (ByName::new(self.rows.text), NullUses::default());
        let mut unsplit_rows = Vec::new();
        let (mut rows, mut ahead) = (self.rows(), VecDeque::new());
        while let Some(row) = next_row(&mut rows, &mut ahead, &forest, columns) {
            let row = row?;
            self.check_shape(&row, columns)?;
            let [child, parent] = self.child_and_parent(&row, columns);
            let parent = if has_float_parents { without_point_zero(parent) } else { parent };
            let null = NULLS.iter().position(|&null| null == parent);
            if let Some(null) = null.filter(|&null| uses[null].len() < 2) {
                uses[null].push(row.place.offset);
            }

            let child_node = forest.child(child);
            if !parent.is_empty() {
                let is_root = null.is_some() && nulls.contains(&parent);
                let parent_node = if is_root { child_node } else { forest.node(parent) };
                let set = forest.set_parent(child_node, parent_node, row.place);
                set.map_err(|error| self.with_advice_to_swap(error, columns))?;
            } else if row.width == 1 && child.contains([' ', '\t', ',', ';', '|']) {
                unsplit_rows.push((child_node, row));
            }
        }
        self.refuse_unsplit_rows(&forest, &unsplit_rows)?;
        Ok((forest, uses))
    }

    /// The parent is empty if the row names none. A lone cell in a table of two columns is a root,
    /// whichever column it is in.
    fn child_and_parent<'r>(&self, row: &'r Row<'_>, columns: Columns) -> [&'r str; 2] {
        if self.is_lone_cell(row) {
            [row.cell(0), ""]
        } else {
            columns.map(|column| row.cell(column))
        }
    }

    fn is_lone_cell(&self, row: &Row<'_>) -> bool {
        row.cells.len() == 1 && self.width == 2
    }

    fn check_shape(&self, row: &Row<'_>, [child, parent]: Columns) -> Result<(), ReadError> {
        if self.is_lone_cell(row) {
            return Ok(());
        }
        let (found, width, is_words) =
            (row.cells.len(), self.width, self.rows.dialect == Dialect::Words);
        // Between spaces an empty cell leaves no trace, and the later ones move up.
        let lacks_only_the_parent = found + 1 == width && parent == found;
        let cause = if found > width || is_words && found < width && !lacks_only_the_parent {
            let setting = self.settings.columns_setting();
            match (self.header.is_none() && width == 2, is_words) {
                (true, true) => format!(
                    "expected `child parent`, found {found} words; put a name with spaces in quotes, or choose {setting}"
                ),
                (true, false) => format!(
                    "expected a child and its parent, found {found} cells; choose {setting}, or {} if each column is a rank",
                    self.settings.lineage_setting()
                ),
                (false, _) => format!("expected {width} cells, found {found}"),
            }
        } else if is_words {
            return Ok(());
        } else if row.cell(child).is_empty() {
            let advice = if self.header.is_none() { self.advice_to_swap() } else { String::new() };
            format!("the child's name is empty{advice}")
        } else if [child, parent].iter().any(|&column| row.cell(column).contains('\n')) {
            "a name goes on in the next line; is a quote open?".into()
        } else {
            return Ok(());
        };
        Err(row.place.syntax(cause))
    }

    /// Whether the children are integers, and every parent is written like `7.0`. One empty parent
    /// makes pandas do that.
    fn has_float_parents(&self, columns: Columns) -> bool {
        self.rows().flatten().all(|row| {
            let [child, parent] = self.child_and_parent(&row, columns);
            let is_missing = parent.is_empty() || is_null(parent) && !is_integer(parent);
            is_integer(child) && (is_missing || without_point_zero(parent) != parent)
        })
    }

    fn advice_to_swap(&self) -> String {
        format!(
            "; if the parents come first, give {}",
            self.settings.spelling.of("columns", &["2", "1"])
        )
    }

    /// Adds advice if no parent has two children, though some child has two parents.
    fn with_advice_to_swap(&self, error: ReadError, columns: Columns) -> ReadError {
        let mut seen = HashSet::new();
        let is_upside_down = self.rows().flatten().all(|row| {
            let [_, parent] = self.child_and_parent(&row, columns);
            parent.is_empty() || seen.insert(parent.to_owned())
        });
        if is_upside_down { error.followed_by(&self.advice_to_swap()) } else { error }
    }

    /// A row of one cell is a root. If it has spaces or signs and no children, it is more likely a
    /// title, or a row with another separator.
    fn refuse_unsplit_rows(
        &self,
        forest: &ByName<'_>,
        rows: &[(usize, Row<'_>)],
    ) -> Result<(), ReadError> {
        let Some(separator) = self.rows.dialect.separator().filter(|_| !rows.is_empty()) else {
            return Ok(());
        };
        let parents: HashSet<usize> = forest.edges().map(|(_, parent)| parent).collect();
        match rows.iter().find(|(node, _)| !parents.contains(node)) {
            Some((_, row)) => Err(row.place.syntax(format!(
                "expected {separator:?} between a child and its parent, or after a node that stands alone"
            ))),
            None => Ok(()),
        }
    }

    /// A first row that has nothing to do with the others may be a header, and gets a remark. It is
    /// an error if it also looks like one, and no parent is a child to confirm that these are links.
    fn check_first_row(
        &self,
        columns: Columns,
        forest: &ByName,
    ) -> Result<Option<String>, ReadError> {
        let mut rows = self.rows().flatten();
        let Some(first) = rows.next() else { return Ok(None) };
        let names = self.child_and_parent(&first, columns);
        let recurs = |row| self.child_and_parent(&row, columns).iter().any(|it| names.contains(it));
        if names[1].is_empty() || rows.any(recurs) || self.rows().flatten().count() < 3 {
            return Ok(None);
        }
        let give = |columns| self.settings.spelling.of("columns", columns);
        let advice = format!("if it is a header, give {}", give(&names));
        let is_confirmed = self.settings.columns.is_some() || !forest.is_flat();
        if !is_confirmed && self.is_like_header(&first, columns, forest) {
            let (as_link, as_paths) = (give(&["1", "2"]), self.settings.lineage_setting());
            return Err(first.place.ambiguous(format!(
                "this may be no tree, as no parent is a child and this row is unlike the rest; {advice}; if it is a link, {as_link}; for paths, {as_paths}"
            )));
        }
        Ok(Some(format!("line {} is read as a tree by itself; {advice}", first.place.line())))
    }

    fn is_like_header(&self, first: &Row, columns: Columns, forest: &ByName) -> bool {
        let (names, rows) = (self.child_and_parent(first, columns), self.rows().flatten().count());
        // Lists with spaces seldom have a header, so there only words above numbers suggest one.
        let is_sheet = !self.is_plain_list() || first.place.rest_of_line().contains('\t');
        let kind = |it: &str| (looks_numeric(it), is_sheet && it.starts_with(char::is_uppercase));
        // `price` is of another kind than `30` and `12`, and `city` than `Paris` and `Rome`.
        let stands_out = |side: usize| {
            let kinds = HashSet::<_>::from_iter(self.rows().flatten().skip(1).filter_map(|row| {
                let cell = self.child_and_parent(&row, columns)[side];
                (!cell.is_empty() && !is_null(cell)).then(|| kind(cell))
            }));
            !kinds.is_empty() && !kinds.contains(&kind(names[side]))
        };
        // No two rows share a name, as with countries and their capitals.
        let are_all_pairs = rows > 3 && forest.tree.node_count() == 2 * rows;
        let is_table = is_sheet && (are_all_pairs || heads_children(&normalized(names[0])));
        !names.concat().contains(char::is_numeric) && (is_table || stands_out(0) || stands_out(1))
    }
}
