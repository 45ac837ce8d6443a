//! Detecting a tree file's format, and calling its parser.
//!
//! NEXUS, Newick and the NCBI's dump are known by their first lines. Anything else holds paths, or is
//! a table of children and parents, whose separator is that of its header, if it has one.
//!
//! Without a header, a table may be ambiguous: names in a plain list may hold commas, and names in
//! CSV may hold spaces. Then it is read both ways. The wrong reading tears names apart, so that
//! fewer of them meet, and it gives more trees.

use super::by_name::ByName;
use super::format::{Settings, TreeFormat};
use super::table::{self, header};
use super::tree::TreeFile;
use super::{lineage, ncbi, newick, nexus};
use crate::error::Place;
use crate::rows::{Dialect, Rows, SAMPLE};
use crate::text::data_lines;
use crate::{ReadError, ReadErrorKind};

/// Of two separators that split as many lines, the earlier is less likely to be part of a name.
const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];

pub(super) fn read(
    text: &str,
    format: Option<TreeFormat>,
    is_named_csv: bool,
    settings: Settings<'_>,
) -> Result<TreeFile, ReadError> {
    let format = match format {
        Some(format) => Some(format),
        None => format_by_opening(text, settings)?,
    };
    let tabbed = lineage::with_tabs_behind_ids(text);
    let table = |dialect| table::read(text, dialect, settings)?.finish();
    match format {
        Some(TreeFormat::List) => table(Dialect::Words),
        Some(TreeFormat::Tsv) => table(Dialect::Csv('\t')),
        Some(TreeFormat::Csv) => {
            let separators = &SEPARATORS[1..];
            let separator = separator_of_header(text, separators, settings)
                .or_else(|| commonest_separator(text, separators).map(|(separator, _)| separator));
            table(Dialect::Csv(separator.unwrap_or(',')))
        }
        Some(TreeFormat::Lineage) => {
            let cause = "expected a column of paths such as `a;b;c`, or a column for each rank";
            let missing = ReadError::syntax(cause);
            lineage::read(lineage::find(&tabbed, settings.columns).ok_or(missing)?, settings)
        }
        Some(_) if settings.columns.is_some() => {
            let cause =
                format!("{} is for tables, and this is not one", settings.columns_setting());
            Err(ReadError::syntax(cause))
        }
        Some(TreeFormat::Newick) => newick::read(text),
        Some(TreeFormat::Nexus) => nexus::read(text),
        Some(TreeFormat::Ncbi) => ncbi::read(text),
        None => {
            let table = || read_any_table(text, is_named_csv, settings);
            // A parent that is itself a child confirms the table.
            let is_confirmed = || table().is_ok_and(|forest| !forest.is_flat());
            let paths = lineage::detect(&tabbed);
            match paths.filter(|_| settings.columns.is_none() && !is_confirmed()) {
                Some(layout) => lineage::read(layout, settings),
                None => check_links(text, table()?)?.finish(),
            }
        }
    }
}

/// `None` for a table. It is an error if the text opens as a format that is not read.
fn format_by_opening(text: &str, settings: Settings<'_>) -> Result<Option<TreeFormat>, ReadError> {
    if nexus::recognizes(text) {
        return Ok(Some(TreeFormat::Nexus));
    }
    if let Some(other) = unsupported(text) {
        let cause =
            format!("this is {other}; save the tree as Newick, or as rows of child and parent");
        return Err(Place::of(text, text.trim_start()).unsupported(cause));
    }
    Ok(if newick::recognizes(text) {
        Some(TreeFormat::Newick)
    } else {
        (settings.columns.is_none() && ncbi::recognizes(text)).then_some(TreeFormat::Ncbi)
    })
}

fn unsupported(text: &str) -> Option<&'static str> {
    let start =
        String::from_iter(text.chars().filter(|c| !c.is_whitespace()).take(200)).to_lowercase();
    let begins = |openings: &[&str]| openings.iter().any(|opening| start.starts_with(opening));
    let ends = |ending| text.trim_end().ends_with(ending);
    if begins(&["<?xml", "<!doctype", "<phyloxml", "<nexml", "<graphml"]) {
        Some("XML")
    } else if begins(&["{\"", "[{\"", "[[\""])
        || begins(&["[["]) && ends("]]") && start.contains("],[")
    {
        Some("JSON")
    } else if begins(&["digraph", "graph", "strict"]) && start.contains('{') && ends("}") {
        Some("DOT")
    } else {
        None
    }
}

fn read_any_table<'t>(
    text: &'t str,
    is_named_csv: bool,
    settings: Settings<'t>,
) -> Result<ByName<'t>, ReadError> {
    let as_list = || table::read(text, Dialect::Words, settings);
    if let Some(separator) = separator_of_header(text, &SEPARATORS, settings) {
        return table::read(text, Dialect::Csv(separator), settings);
    }
    let Some((separator, split_lines)) = commonest_separator(text, &SEPARATORS) else {
        return as_list();
    };
    let as_csv = || table::read(text, Dialect::Csv(separator), settings);
    // As a list, a text without blanks would have no links.
    if text.is_ascii() && !text.contains(' ') && !text.contains('\t') {
        return as_csv();
    }
    let splits_most_lines = || 2 * split_lines >= data_lines(text, &['#']).count();
    let mut list = match as_list() {
        Ok(list) => list,
        Err(_) if splits_most_lines() => return as_csv(),
        Err(list_error) => return as_csv().or(Err(list_error)),
    };
    if separator == '\t' || !list.tree.names.have(separator) {
        return Ok(list);
    }
    if is_named_csv && splits_most_lines() || is_misread_csv(&list, separator) {
        return as_csv();
    }
    match as_csv() {
        Ok(csv) if csv.tree.roots().count() < list.tree.roots().count() => return Ok(csv),
        Err(doubt) if doubt.kind() == ReadErrorKind::Ambiguous && splits_most_lines() => {
            return Err(doubt);
        }
        _ if splits_most_lines() => list.remarks.push(format!(
            "{separator:?} is read as part of the names; if it separates them, give {}",
            settings.spelling.of_variant("format", "csv", "TreeFormat::Csv")
        )),
        _ => {}
    }
    Ok(list)
}

/// Whether the list's lines are mostly like `b,a`, or all like `b, a`.
fn is_misread_csv(list: &ByName<'_>, separator: char) -> bool {
    let name = |node| list.tree.names.get(node);
    let is_torn = |(child, parent)| {
        let (child, parent) = (name(child), name(parent));
        child.ends_with(separator) && !parent.ends_with(separator)
            || parent.starts_with(separator) && !child.starts_with(separator)
    };
    let mut has_child = vec![false; list.tree.node_count()];
    list.edges().for_each(|(_, parent)| has_child[parent] = true);
    let unsplit =
        list.tree.roots().filter(|&root| !has_child[root] && name(root).contains(separator));
    // Bars end names such as `gi|7|`.
    separator != '|' && list.edges().all(is_torn) || unsplit.count() > list.edges().count()
}

/// The separator with which the first lines have a header.
fn separator_of_header(text: &str, separators: &[char], settings: Settings<'_>) -> Option<char> {
    let blank = text.len() - text.trim_start().len();
    let sample: usize = text[blank..].split_inclusive('\n').take(SAMPLE).map(str::len).sum();
    separators.iter().copied().find(|&separator| {
        let rows = Rows::new(&text[..blank + sample], Dialect::Csv(separator));
        header::find(&rows, settings.columns).is_some()
    })
}

/// The separator that splits the most lines, and how many those are.
fn commonest_separator(text: &str, separators: &[char]) -> Option<(char, usize)> {
    let present = separators.iter().filter(|&&separator| text.contains(separator));
    let counts = present.map(|&separator| (separator, lines_with(text, separator)));
    // Of equals `max_by_key` returns the last, so this goes backward.
    counts.rev().filter(|&(_, lines)| lines > 0).max_by_key(|&(_, lines)| lines)
}

/// The lines that have `separator` outside quotes. Tabs at either end of a line do not count.
fn lines_with(text: &str, separator: char) -> usize {
    let has_separator = |line: &&str| {
        let mut is_quoted = false;
        line.chars().any(|c| {
            is_quoted ^= c == '"';
            c == separator && !is_quoted
        })
    };
    data_lines(text, &['#']).filter(has_separator).count()
}

/// A file in a format that we do not know reads as one node a line. Refuse it if it shows a sign of
/// such a format, and else leave a remark.
fn check_links<'t>(text: &str, mut forest: ByName<'t>) -> Result<ByName<'t>, ReadError> {
    if forest.edges().next().is_some() {
        return Ok(forest);
    }
    let indent =
        |line: &str| text[..Place::of(text, line).offset].rsplit('\n').next().map(str::len);
    let first_indent = data_lines(text, &['#']).next().map(indent);
    for line in data_lines(text, &['#']) {
        let found = if Some(indent(line)) != first_indent {
            "an indented outline"
        } else if line.contains("->") {
            "an arrow"
        } else if line.contains(");") {
            "Newick with other text around it"
        } else {
            continue;
        };
        return Err(Place::of(text, line).syntax(format!("expected `child parent`, found {found}")));
    }
    if forest.tree.node_count() > 1 {
        forest.remarks.push("no line gives a parent, so each node is a tree by itself".into());
    }
    Ok(forest)
}
