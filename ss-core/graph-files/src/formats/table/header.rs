//! Finding the header of a table, and the title above it.
//!
//! A row of words may be a header or an edge. Three tests are tried in turn:
//!
//! 1. `with_known_names`: a row that names both ends, such as `from,to`, with no edge above it.
//! 2. `in_comment`: such a row in the comment just above the first edge.
//! 3. `with_other_names`: a first row that differs in kind from the rows below it.
//!
//! The main sign of an edge is that one of its ends appears again further down, as nodes do and column
//! names do not. If no header is found, an odd first row gets a note or an error.

use super::pairs;
use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::error::Place;
use crate::note::LineTally;
use crate::numbers::{counts_from, is_blank, is_digits, looks_numeric};
use crate::rows::{Row, Rows, SAMPLE, distinct};
use crate::settings::Settings;
use crate::text::same_name;

/// A header, and the rows below it.
pub(crate) type Found<'t> = (Row<'t>, Rows<'t>);

/// Whether the row has the usual names of both ends, and no weight of its own.
pub(crate) fn names_the_ends(row: &Row<'_>) -> bool {
    !row.has_value(2) && pairs::has_usual_names(row)
}

/// The columns that have these names.
pub(crate) fn by_name(row: &Row<'_>, names: [&str; 2]) -> Option<[usize; 2]> {
    let [source, target] =
        names.map(|name| row.texts().position(|cell| same_name(cell.trim(), name)));
    Some([source?, target?])
}

/// The columns that have these numbers, from 1, in a table of that `width`.
pub(crate) fn by_number(numbers: [&str; 2], width: usize) -> Option<[usize; 2]> {
    let [source, target] = numbers.map(|number| {
        number.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width)
    });
    Some([source?, target?])
}

/// Whether `row` is the header again, as where files were joined.
pub(super) fn repeats(header: &Row<'_>, row: &Row<'_>) -> bool {
    let [mut names, mut cells] =
        [header, row].map(|row| row.texts().skip_while(|cell| cell.is_empty()));
    names.all(|name| cells.next().is_some_and(|cell| same_name(name, cell)))
        && cells.next().is_none()
}

/// Takes the header and any title from the top of `rows`.
pub(super) fn take<'t>(
    rows: &mut Rows<'t>,
    graph: &mut GraphBuilder<'_>,
) -> Result<Option<Row<'t>>, ReadError> {
    let found = with_known_names(rows, graph.settings.ends)
        .or_else(|| in_comment(rows, graph.settings))
        .or_else(|| with_other_names(rows));
    let Some((mut header, mut below)) = found else {
        return check_first_row(rows, graph).map(|()| None);
    };
    let mut title = LineTally::default();
    rows.ahead()
        .take_while(|row| row.place.offset < header.place.offset)
        .for_each(|row| title.add(row.place));
    graph.remark_on(
        &title,
        &format!("skipped as a title above the header on line {}", header.place.line()),
    );
    below.name_columns = header.cells.len();
    if has_row_names(&header, &below) {
        graph.remark(
            "the header is one cell short, so the first column was taken for the names of the rows"
                .into(),
        );
        header.cells.insert(0, "".into());
        header.width += 1;
    }
    *rows = below;
    Ok(Some(header))
}

/// The header, unless it is in a comment.
pub(crate) fn find<'t>(rows: &Rows<'t>) -> Option<Found<'t>> {
    with_known_names(rows, None).or_else(|| with_other_names(rows))
}

/// Whether either end of `row` is an end further down, in a row that is no header itself.
fn has_end_below(row: &Row<'_>, below: &Rows<'_>) -> bool {
    let ends = [row.cell(0), row.cell(1)];
    below.ahead().any(|other| {
        let met = [other.cell(0), other.cell(1)].map(|end| ends.contains(&end));
        let is_header = || {
            repeats(row, &other) && !row.has_value(2) || met == [true; 2] && names_the_ends(&other)
        };
        met.contains(&true) && !is_header()
    })
}

/// The first row that names both ends, if no edge stands above it.
fn with_known_names<'t>(rows: &Rows<'t>, asked_for: Option<[&str; 2]>) -> Option<Found<'t>> {
    let (mut below, mut above) = (rows.clone(), Vec::<Row<'_>>::new());
    while above.len() < SAMPLE {
        let row = below.next()?.ok()?;
        let is_candidate = match asked_for {
            Some(numbers) if by_number(numbers, row.cells.len()).is_some() => {
                names_the_ends(&row) || above.is_empty() && numbers_columns(&row)
            }
            Some(names) => by_name(&row, names).is_some(),
            None => names_the_ends(&row),
        };
        // In a list without weights, `u v` and `source target` are also fine edges.
        let is_an_edge = || {
            asked_for.is_none_or(|names| by_name(&row, names).is_none())
                && row.cells.len() == 2
                && (above.iter().any(|title| title.cells.len() == 2) || has_end_below(&row, &below))
        };
        if is_candidate && !is_an_edge() {
            return (!are_edges(&above, &row, &below)).then_some((row, below));
        }
        above.push(row);
    }
    None
}

/// Whether the rows above a header are edges and no title. One row with a weight may be a title
/// that ends in a number, unless its ends are met again or the header has no column for it.
fn are_edges(above: &[Row<'_>], header: &Row<'_>, below: &Rows<'_>) -> bool {
    let mut weighted =
        above.iter().filter(|row| row.has_value(2) && row.cells.len() <= header.cells.len().max(3));
    let is_weighted_below = || below.ahead().next().is_none_or(|next| next.has_value(2));
    match (weighted.next(), weighted.next()) {
        (None, _) => false,
        (Some(_), Some(_)) => true,
        (Some(only), None) => {
            let lacks_its_column = header.cells.len() == 2;
            lacks_its_column && (above.len() > 1 || is_weighted_below())
                || has_end_below(only, below)
        }
    }
}

/// A header with names of its own, below any one-cell titles.
fn with_other_names<'t>(rows: &Rows<'t>) -> Option<Found<'t>> {
    let mut below = rows.clone();
    let row = below.by_ref().take(SAMPLE).flatten().find(|row| row.cells.len() > 1)?;
    let is_words = row.texts().all(|cell| {
        !looks_numeric(cell) && !cell.starts_with(['{', '#']) && !same_name(cell, "n/a")
    });
    let weight = row.texts().position(|cell| same_name(cell, "weight"));
    let heads_numbers = || {
        below.ahead().next().is_some_and(|next| {
            row.cells.len() > 2
                && (next.cells.len() == row.cells.len() || has_row_names(&row, &below))
                && next.texts().any(looks_numeric)
        })
    };
    let has_weight_after_ends = weight.is_some_and(|column| column > 1);
    let stands_out = || {
        (weight.is_some() || heads_numbers() || is_unlike_the_rest(&row, &below))
            && !has_end_below(&row, &below)
    };
    // The labels of a matrix are met again in front of its rows.
    let heads_matrix = || {
        row.cells.len() > 3
            && heads_numbers()
            && below.sample().iter().all(|row| row.has_value(2) || is_blank(row.cell(2)))
    };
    let is_header = is_numbered_by_pandas(&row, &below)
        || is_words && (has_weight_after_ends || stands_out() || heads_matrix());
    is_header.then_some((row, below))
}

/// Whether a row of words, such as R's `V1,V2`, is of another kind than the rows below it.
fn is_unlike_the_rest(row: &Row<'_>, below: &Rows<'_>) -> bool {
    let sample = Vec::from_iter(below.sample().into_iter().filter(|other| !repeats(row, other)));
    let Some(next) = sample.first() else { return false };
    let mut cells = sample.iter().flat_map(Row::texts);
    let is_table = below.dialect.separator().is_some() || row.is_quoted(0);
    // The common part of two neighbouring names such as `V1,V2`.
    let pair = pairs::find(row).into_iter().map(|pair| pair.columns).find(|&[a, b]| a + 1 == b);
    let stem = pair.map(|[first, _]| row.cell(first).trim_end_matches(['0', '1', 'a', 'A']));
    if cells.clone().all(is_digits) {
        return stem.is_some_and(|stem| !stem.is_empty()) || is_table && sample.len() > 1;
    }
    if is_table && sample.len() > 2 && sample.iter().all(|row| row.has_value(1)) {
        return true;
    }
    // `ID1,ID2` says that its columns hold nodes, unless the nodes below have such names too.
    if let Some(stem) = stem.map(pairs::normalized).filter(|stem| pairs::means_node(stem)) {
        return !cells.any(|cell| pairs::normalized(cell).starts_with(&stem));
    }
    // `gene1,gene2` heads a table, but not above `gene3,gene4` or `host1,host2`.
    stem.filter(|stem| stem.len() > 2 || ["V", "X"].contains(stem)).is_some_and(|stem| {
        is_table
            && pairs::find(next).iter().all(|pair| pair.node_word_rank == Some(0))
            && !cells.any(|cell| cell.starts_with(stem))
    })
}

/// Whether the cells are `0,1,2` or `,0,1,2`, as pandas heads columns that have no names.
fn numbers_columns(row: &Row<'_>) -> bool {
    row.cells.len() > 1 && counts_from(0, row.texts().skip(usize::from(row.cell(0).is_empty())))
}

/// Whether the row is pandas' `0,1,2`. That is a valid edge too, so it counts as a header only with
/// an index column before it, or with nothing but words as the ends below it.
fn is_numbered_by_pandas(row: &Row<'_>, below: &Rows<'_>) -> bool {
    let has_only_words_below = || {
        let mut below = below.ahead().filter(|other| !repeats(row, other)).peekable();
        below.peek().is_some()
            && below.all(|row| !looks_numeric(row.cell(0)) && !looks_numeric(row.cell(1)))
    };
    below.dialect.separator().is_some()
        && numbers_columns(row)
        && (row.cell(0).is_empty() || has_only_words_below())
}

/// A header in the comment just above the first row, as NumPy writes it. It counts only where it
/// says more than the order of the columns does.
pub(crate) fn in_comment<'t>(rows: &Rows<'t>, settings: Settings<'_>) -> Option<Found<'t>> {
    let first = rows.clone().next()?.ok()?;
    let comment =
        rows.text[..first.place.offset].trim_end().rsplit('\n').next()?.strip_prefix('#')?;
    let header = Row { place: Place::of(rows.text, comment), ..rows.split(comment)? };
    let ends = match settings.ends {
        Some(names) => by_name(&header, names).filter(|_| !header.texts().all(looks_numeric))?,
        None => {
            pairs::find(&header)
                .iter()
                .find(|pair| pair.node_word_rank.is_some() && names_the_ends(&header))?
                .columns
        }
    };
    let says_more = ends[0].max(ends[1]) > 1
        || header.texts().any(|cell| same_name(cell, settings.weight_name()));
    (says_more && header.cells.len() == first.cells.len().max(3)).then(|| (header, rows.clone()))
}

/// Whether each row has a name in front for which the header has no cell, as R and pandas write it.
///
/// Rows are also one cell longer than the header if the last column has no name, or if a decimal
/// comma splits a number. So the first cells must look like row names as well.
fn has_row_names(header: &Row<'_>, below: &Rows<'_>) -> bool {
    let sample = below.sample();
    let names = || sample.iter().map(|row| row.cell(0));
    let is_one_longer = |row: &Row<'_>| row.width == header.width + 1;
    if !sample.iter().any(|row| row.cells.len() > header.cells.len())
        || !sample.iter().all(is_one_longer)
        || distinct(&sample, 0).len() < sample.len()
    {
        return false;
    }
    let are_counted = counts_from(0, names()) || counts_from(1, names());
    let are_quoted = header.is_quoted(0) && sample.iter().all(|row| row.is_quoted(0));
    let are_words_next = sample.iter().all(|row| !row.has_value(1) && !row.has_value(2));
    let is_indented = header.place.rest_of_line().starts_with(' ');
    let may_split_numbers = below.dialect.separator() == Some(',')
        && sample.iter().all(|row| is_digits(row.cell(header.width)));

    // R quotes row names even where it leaves the numbers beside them bare.
    let is_written_by_r = are_quoted && (are_words_next || !sample[0].is_quoted(1));
    let are_numbers_before_words = names().all(is_digits) && are_words_next;
    let has_full_header = header.cells.len() > 2 && (are_quoted || !may_split_numbers);
    is_written_by_r || are_numbers_before_words || are_counted && (is_indented || has_full_header)
}

/// In a table without a header, a first row that is unlike the others may be a title, counts, or a
/// header after all. It gets a note, or an error if it would hardly make an edge.
fn check_first_row(rows: &Rows<'_>, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    let mut below = rows.clone();
    let (Some(Ok(first)), Some(second)) = (below.next(), below.ahead().next()) else {
        return Ok(());
    };
    let is_word = |cell: &str| !looks_numeric(cell) && (first.cells.len() == 2 || cell.len() > 1);
    let is_wordy = first.texts().take(2).any(is_word);
    let is_lone_words = is_wordy && !has_end_below(&first, &below);
    let heads_numbers =
        || is_wordy && below.ahead().all(|row| is_digits(row.cell(0)) && is_digits(row.cell(1)));
    let is_lone_unweighted = first.cells.len() == 2 && below.ahead().all(|row| row.cells.len() > 2);
    let may_head_columns = rows.dialect.separator() == Some(',') && numbers_columns(&first);
    let is_set_apart = rows.text[first.place.offset..second.place.offset].contains("\n\n");
    if is_set_apart && is_lone_words && is_lone_unweighted {
        let cause =
            "this may be a title or an edge without a weight; put # before it, or give it a weight";
        return Err(first.place.ambiguous(cause));
    }
    if is_lone_words && first.cells.len() > second.cells.len().max(2) && !first.has_value(2) {
        return Err(first
            .place
            .syntax("this is unlike the edges below it; if it is a title, put `# ` before it"));
    }
    if is_lone_words || is_lone_unweighted || may_head_columns || heads_numbers() {
        graph.remark(format!(
            "line {} was read as an edge; if it is a header, a title or counts, put `# ` before it",
            first.place.line()
        ));
    }
    Ok(())
}
