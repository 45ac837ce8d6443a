//! Choosing the child's column: the one that holds the values to which the parent's column refers.
//!
//! ```text
//! id   emp_id   name   manager_id        The managers are 101 and 102. `emp_id` has a row for both,
//! 1    101      Ann                      and `id` and `name` for neither, so `emp_id` it is,
//! 2    102      Bob    101               although the heading `id` is the better hint.
//! 3    103      Cy     102
//! ```
//!
//! 1. For each column, count the distinct parents that it lacks. One is excused if no row is a root,
//!    since a root needs no row.
//! 2. Drop the columns for which too little speaks: see `Census::allows`. If none is left, the file is
//!    refused.
//! 3. The column that lacks the fewest wins, and of equals the one with the best heading. A column
//!    that makes no forest, such as one of repeated values, gives way to the next.
//!
//! Mostly the best heading lacks no parent, and one pass over the rows shows that. Otherwise two more
//! passes count for all columns at once.

use super::body::{Body, is_null, without_point_zero};
use super::header::{self, Candidate, Hint};
use crate::ReadError;
use crate::error::quoted;
use crate::numbers::is_digits;
use crate::rows::Row;
use crate::trees::by_name::ByName;
use crate::trees::names::Names;

/// How many columns are tried at most, since each try reads the whole table.
const MOST_TRIES: usize = 8;

/// How well a column accounts for the distinct parents.
#[derive(Clone, Copy)]
struct Fit {
    /// The parents that have a row, if this column names the rows.
    held: usize,
    /// Those that have none.
    missing: usize,
    has_root_row: bool,
}

impl Fit {
    fn of(forest: &ByName<'_>) -> Self {
        let mut is_parent = vec![false; forest.tree.node_count()];
        forest.edges().for_each(|(_, parent)| is_parent[parent] = true);
        let parents = (0..is_parent.len()).filter(|&node| is_parent[node]);
        let held = parents.clone().filter(|&parent| forest.has_row(parent)).count();
        let has_root_row = forest.tree.roots().any(|root| forest.has_row(root));
        Self { held, missing: parents.count() - held, has_root_row }
    }

    fn lacking(self) -> usize {
        self.missing.saturating_sub(usize::from(!self.has_root_row))
    }
}

/// The fit of every column.
struct Census {
    fits: Vec<Fit>,
    /// The parents are numbers and no row marks a root, so a column of levels or weights may well
    /// hold one of them by chance.
    may_match_by_chance: bool,
}

impl Census {
    /// A column without a hint in its heading must hold half of the parents. One with a hint may hold
    /// none, as the table may list only leaves, unless a row for a root shows that it does not. With
    /// several parents, its heading must then have no rival.
    fn allows(&self, candidate: Candidate, is_only_hint: bool) -> bool {
        let Fit { held, missing, has_root_row } = self.fits[candidate.column];
        if candidate.hint == Hint::None {
            return held >= missing && held > usize::from(self.may_match_by_chance);
        }
        let may_list_only_leaves =
            !has_root_row && (missing == 1 || is_only_hint || candidate.hint == Hint::Counterpart);
        held > 0 || missing == 0 || may_list_only_leaves || candidate.is_named_outright
    }
}

pub(super) fn read<'t>(body: &Body<'t>, header: &Row<'_>) -> Result<ByName<'t>, ReadError> {
    let unclear = |cause: &str| header::unclear(header, cause, body.settings);
    let (parent, candidates) = header::roles(header)
        .ok_or_else(|| unclear("the header does not tell the parent's column"))?;
    let name = |column| quoted(header.cell(column));
    let (child, mut forest) = match candidates[..] {
        [only] if header.texts().filter(|cell| !cell.is_empty()).count() == 2 => {
            return body.read([only.column, parent]);
        }
        [only] => (only.column, body.read([only.column, parent])?),
        _ => choose(body, parent, candidates)?.ok_or_else(|| {
            unclear(&format!(
                "the header does not tell the child's column, and no column holds the values of {}",
                name(parent)
            ))
        })?,
    };
    let remark = format!(
        "the children are from the column {}, and their parents from {}",
        name(child),
        name(parent)
    );
    forest.remarks.insert(0, remark);
    Ok(forest)
}

/// The child's column and its forest, or `None` if no column fits.
fn choose<'t>(
    body: &Body<'t>,
    parent: usize,
    mut candidates: Vec<Candidate>,
) -> Result<Option<(usize, ByName<'t>)>, ReadError> {
    let try_column = |child| {
        let forest = body.read([child, parent])?;
        forest.check_cycles().map(|()| forest)
    };
    let Some(&favourite) = candidates.first() else { return Ok(None) };
    if let Ok(forest) = try_column(favourite.column) {
        let fit = Fit::of(&forest);
        if fit.held > 0 && fit.lacking() == 0 {
            return Ok(Some((favourite.column, forest)));
        }
    }

    // Beside a column called `child`, a column of weights may hold the parents by chance.
    if favourite.hint == Hint::Counterpart && favourite.is_named_outright {
        candidates.retain(|candidate| candidate.hint != Hint::None);
    }
    let census = count_parents(body, parent)?;
    let hints = candidates.iter().filter(|candidate| candidate.hint != Hint::None).count();
    candidates.retain(|candidate| census.allows(*candidate, hints == 1));
    let rank = |candidate: &Candidate| {
        let fit = census.fits[candidate.column];
        (fit.lacking(), fit.held == 0 && candidate.hint != Hint::Counterpart)
    };
    // The sort is stable, so equals stay in the order of their hints.
    candidates.sort_by_key(rank);

    // If a column with a hint fails, the fault is likely in the data. Only its equals are tried then.
    let (mut failed_hint, mut error): (Option<Candidate>, Option<ReadError>) = (None, None);
    for candidate in candidates.into_iter().take(MOST_TRIES) {
        if failed_hint
            .is_some_and(|failed| rank(&failed) < rank(&candidate) || candidate.hint == Hint::None)
        {
            break;
        }
        match try_column(candidate.column) {
            Ok(forest) => return Ok(Some((candidate.column, forest))),
            Err(failure) if failed_hint.is_none() && candidate.hint != Hint::None => {
                (failed_hint, error) = (Some(candidate), Some(failure));
            }
            Err(failure) => error = error.or(Some(failure)),
        }
    }
    error.map_or(Ok(None), Err)
}

/// Step 1.
fn count_parents(body: &Body<'_>, parent: usize) -> Result<Census, ReadError> {
    let (mut parents, mut has_empty_parent) = (Names::default(), false);
    for row in body.rows() {
        match row?.cell(parent) {
            cell if cell.is_empty() || is_null(cell) => has_empty_parent = true,
            cell => _ = parents.intern(without_point_zero(cell)),
        }
    }

    let mut held: Vec<Vec<usize>> = vec![Vec::new(); body.width];
    let mut has_root_row = vec![has_empty_parent; body.width];
    for row in body.rows() {
        let row = row?;
        let own_parent = parents.find(without_point_zero(row.cell(parent)));
        for (column, cell) in row.texts().enumerate().take(body.width) {
            if let Some(found) = parents.find(without_point_zero(cell)) {
                held[column].push(found);
                has_root_row[column] |= Some(found) == own_parent;
            }
        }
    }
    let fit = |(mut held, has_root_row): (Vec<usize>, bool)| {
        held.sort_unstable();
        held.dedup();
        Fit { held: held.len(), missing: parents.len() - held.len(), has_root_row }
    };
    let are_numbers = (0..parents.len()).all(|parent| is_digits(parents.get(parent)));
    let fits = held.into_iter().zip(has_root_row).map(fit).collect();
    Ok(Census { fits, may_match_by_chance: are_numbers && !has_empty_parent })
}
