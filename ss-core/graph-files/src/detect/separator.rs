//! Finding what separates the cells of a table.
//!
//! The first 50 rows are split in each of five dialects. Each row scores by how much it looks like
//! an edge, and the dialect with the highest total wins. A header that names both ends outweighs
//! all other rows. If another dialect gives valid edges too, the user is told of the doubt.

use crate::Format;
use crate::formats::table::header::names_the_ends;
use crate::numbers::{is_digits, looks_numeric};
use crate::rows::{Dialect, Row, Rows, SAMPLE};

// The scores of a row.
const NO_EDGE: usize = 0;
const LAST_RESORT: usize = 1;
const EDGE_WITH_EXTRA_WORDS: usize = 2;
const EDGE: usize = 3;
const WEIGHTED_EDGE: usize = 4;
const HEADER: usize = WEIGHTED_EDGE * SAMPLE;

/// A dialect, and the first rows as it splits them.
struct Reading<'t> {
    dialect: Dialect,
    rows: Vec<Row<'t>>,
}

/// The dialects that a table may have, the likeliest first.
pub(super) fn dialects(format: Option<Format>) -> [Dialect; 5] {
    let tabs = if format.is_some() { Dialect::Sheet('\t') } else { Dialect::Tabs };
    [tabs, Dialect::Sheet(';'), Dialect::Sheet(','), Dialect::Sheet('|'), Dialect::Spaces]
}

/// The rows in the dialect in which they look most like edges, and a doubt if another dialect gives
/// valid edges too.
pub(super) fn choose<'t>(text: &'t str, dialects: &[Dialect; 5]) -> (Rows<'t>, Option<String>) {
    let readings =
        dialects.map(|dialect| Reading { dialect, rows: sample(&Rows::new(text, dialect)) });
    let [tabs, .., spaces] = &readings;
    // A file that is named as CSV or TSV is split into words only if nothing else will do.
    let is_last_resort = |dialect| dialect == Dialect::Spaces && tabs.dialect.is_sheet();
    let total = |reading: &Reading<'_>| -> usize {
        let row_score = |row| match score(row, reading.dialect) {
            EDGE_WITH_EXTRA_WORDS..=WEIGHTED_EDGE if is_last_resort(reading.dialect) => LAST_RESORT,
            score => score,
        };
        reading.rows.iter().map(row_score).sum()
    };

    let (mut best, mut best_total) = (spaces, 0);
    for reading in &readings {
        let total = total(reading);
        if total > best_total {
            (best, best_total) = (reading, total);
        }
    }
    if best.dialect == Dialect::Spaces && has_gaps(&tabs.rows) {
        best = tabs;
    }

    // Names hardly ever hold tabs, so tabs leave no doubt.
    let rivals = if best.dialect == tabs.dialect { &[] } else { &readings[1..] };
    let rival = rivals.iter().find(|other| is_rival(other, best));
    let doubt = rival
        .filter(|rival| !is_last_resort(rival.dialect))
        .map(|rival| doubt(rival.dialect, best.dialect));
    (Rows::new(text, best.dialect), doubt)
}

fn doubt(rival: Dialect, chosen: Dialect) -> String {
    let [rival, chosen] = [rival, chosen]
        .map(|dialect| dialect.separator().map_or("spaces".into(), |mark| format!("`{mark}`")));
    format!("the cells may end at {rival} and not at {chosen}; a header would tell")
}

/// The first rows. If every line looks like a comment, these lines are taken, as they may be edges.
fn sample<'t>(rows: &Rows<'t>) -> Vec<Row<'t>> {
    let sample = rows.sample();
    if sample.is_empty() {
        rows.comments().take(SAMPLE).filter_map(|line| rows.split(line)).collect()
    } else {
        sample
    }
}

/// Whether the `other` reading gives only valid edges, and not the same as the `best` one.
fn is_rival(other: &Reading<'_>, best: &Reading<'_>) -> bool {
    let is_edge = |row: &Row<'_>| {
        // `a b 1,5` is not an edge from `a b 1` to `5`.
        let splits_a_number = other.dialect.separator() == Some(',')
            && is_digits(row.cell(1))
            && best.rows.iter().all(|row| row.has_value(2));
        matches!(score(row, other.dialect), EDGE | WEIGHTED_EDGE)
            && !row.cell(0).ends_with([',', ';', '|'])
            && !splits_a_number
    };
    let differs = other.rows.iter().zip(&best.rows).any(|(one, other)| one.cells != other.cells);
    differs && other.rows.iter().all(is_edge)
}

fn score(row: &Row<'_>, dialect: Dialect) -> usize {
    let is_words = dialect.separator().is_none();
    let is_unsplit = is_words && row.texts().any(|cell| cell.contains([',', ';', '|']));
    match row.cells.len() {
        _ if names_the_ends(row) && !is_unsplit => HEADER,
        _ if row.cell(0).is_empty() || row.cell(1).is_empty() => NO_EDGE,
        2 => EDGE,
        _ if row.has_value(2) || !is_words && row.texts().any(looks_numeric) => WEIGHTED_EDGE,
        _ => EDGE_WITH_EXTRA_WORDS,
    }
}

/// Whether a row has as many tabs as the fullest row, and an empty cell between them. Taking such
/// tabs for mere space would shift the cells after the gap.
fn has_gaps(rows: &[Row<'_>]) -> bool {
    let has_first_column = rows.iter().any(|row| !row.cell(0).is_empty());
    let filled = |row: &Row<'_>| {
        // A header leaves the cell above an index column empty, and that is no gap.
        let heads_index = has_first_column && row.cell(0).is_empty() && names_the_ends(row);
        row.texts().filter(|cell| !cell.is_empty()).count() + usize::from(heads_index)
    };
    let Some((most, width)) = rows.iter().map(|row| (filled(row), row.cells.len())).max() else {
        return false;
    };
    most > 2 && rows.iter().any(|row| row.cells.len() == width && filled(row) < most)
}
