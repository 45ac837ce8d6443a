//! Telling what stands between the cells of a table.

use std::{format, string::String, vec::Vec};

use crate::io::Format;
use crate::io::formats::table::header::names_the_ends;
use crate::io::numbers::{is_digits, looks_numeric};
use crate::io::rows::{Dialect, Row, Rows, SAMPLE};

/// The score of a row that is a sound edge without a weight.
const SOUND: usize = 3;

/// The dialects that a table may have, the likeliest first.
pub(super) fn dialects(format: Option<Format>) -> [Dialect; 5] {
    let tabs = if format.is_some() { Dialect::Sheet('\t') } else { Dialect::Tabs };
    [tabs, Dialect::Sheet(';'), Dialect::Sheet(','), Dialect::Sheet('|'), Dialect::Spaces]
}

/// The rows under the dialect in which they look most like edges, and a doubt if another gives
/// sound edges too.
pub(super) fn choose<'t>(text: &'t str, dialects: &[Dialect; 5]) -> (Rows<'t>, Option<String>) {
    let [tabs, .., spaces] = *dialects;
    let samples = dialects.map(|dialect| (dialect, sample(&Rows::new(text, dialect))));
    let score = |dialect, row: &Row<'_>| match score(row, dialect == spaces) {
        // A file named as a table is split into words only if nothing else will do.
        1..SAMPLE if dialect == spaces && tabs.is_sheet() => 1,
        score => score,
    };
    let totals = samples.iter().map(|(dialect, rows)| {
        (*dialect, rows.iter().map(|row| score(*dialect, row)).sum::<usize>())
    });
    // Reversed, so that of equals the first wins.
    let best = totals.rev().filter(|&(_, total)| total > 0).max_by_key(|&(_, total)| total);
    let chosen = match best.map_or(spaces, |(dialect, _)| dialect) {
        Dialect::Spaces if has_gaps(&samples[0].1) => tabs,
        best => best,
    };

    let own = samples.iter().find(|(dialect, _)| *dialect == chosen).filter(|_| chosen != tabs);
    let rival = own.and_then(|(_, own)| {
        samples[1..].iter().find(|(dialect, rows)| is_rival(*dialect, rows, own))
    });
    let doubt = rival
        .filter(|(rival, _)| *rival != spaces || !tabs.is_sheet())
        .map(|&(rival, _)| doubt(rival, chosen));
    (Rows::new(text, chosen), doubt)
}

fn doubt(rival: Dialect, chosen: Dialect) -> String {
    let [rival, chosen] = [rival, chosen]
        .map(|dialect| dialect.separator().map_or("spaces".into(), |mark| format!("`{mark}`")));
    format!("the cells may end at {rival} and not at {chosen}; a header would tell")
}

/// The first rows; where all lines look like comments, those, since they may still be edges.
fn sample<'t>(rows: &Rows<'t>) -> Vec<Row<'t>> {
    let sample = rows.sample();
    if sample.is_empty() {
        rows.comments().take(SAMPLE).filter_map(|line| rows.split(line)).collect()
    } else {
        sample
    }
}

/// Whether `rows` are sound edges as well, and others than the `chosen` ones.
fn is_rival(dialect: Dialect, rows: &[Row<'_>], chosen: &[Row<'_>]) -> bool {
    let is_edge = |row: &Row<'_>| {
        let splits_a_number = dialect.separator() == Some(',')
            && is_digits(row.cell(1))
            && chosen.iter().all(|row| row.has_value(2));
        (SOUND..SAMPLE).contains(&score(row, dialect.separator().is_none()))
            && !row.cell(0).ends_with([',', ';', '|'])
            && !splits_a_number
    };
    rows.iter().all(is_edge) && rows.iter().zip(chosen).any(|(row, other)| row.cells != other.cells)
}

fn score(row: &Row<'_>, is_words: bool) -> usize {
    let is_unsplit = is_words && row.texts().any(|cell| cell.contains([',', ';', '|']));
    match row.cells.len() {
        _ if names_the_ends(row) && !is_unsplit => 4 * SAMPLE,
        _ if row.cell(0).is_empty() || row.cell(1).is_empty() => 0,
        2 => SOUND,
        _ if row.has_value(2) || !is_words && row.texts().any(looks_numeric) => SOUND + 1,
        _ => SOUND - 1,
    }
}

/// Whether a row has as many tabs as a full one, and an empty cell between them. Taking such tabs
/// for mere space would shift the cells after the gap.
fn has_gaps(rows: &[Row<'_>]) -> bool {
    // The header has no name for an index.
    let filled = |row: &Row<'_>| {
        let heads_index = row.cell(0).is_empty()
            && names_the_ends(row)
            && rows.iter().any(|row| !row.cell(0).is_empty());
        row.texts().filter(|cell| !cell.is_empty()).count() + usize::from(heads_index)
    };
    let full = rows
        .iter()
        .map(|row| (filled(row), row.cells.len()))
        .max()
        .filter(|&(filled, _)| filled > 2);
    full.is_some_and(|(most, width)| {
        rows.iter().any(|row| row.cells.len() == width && filled(row) < most)
    })
}
