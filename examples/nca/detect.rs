//! Telling a tree file's format.

use std::path::Path;

use super::columns::{Wanted, find_header};
use super::rows::{self, Separator};
use super::tree::{Refusal, Tree};
use super::{ncbi, newick, table};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// `child parent` lines
    List,
    /// Cells between commas, semicolons or bars
    Csv,
    /// Cells between tabs
    Tsv,
    /// Such as ((A,B)C,D);
    Newick,
    /// The NCBI taxonomy's nodes.dmp
    Ncbi,
}

/// Of two that split as many lines, the earlier is less likely to be part of a name.
const SIGNS: [char; 4] = ['\t', ';', ',', '|'];

/// How many lines are searched for a header.
const SAMPLE: usize = 50;

pub fn read(
    text: &str,
    path: &Path,
    format: Option<Format>,
    wanted: Wanted<'_>,
) -> Result<Tree, Refusal> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let format = match format {
        Some(format) => format,
        None => {
            refuse_other_formats(text)?;
            if newick::recognizes(text) {
                Format::Newick
            } else if wanted.is_none() && ncbi::recognizes(text) {
                Format::Ncbi
            } else {
                return check_links(text, read_any_table(text, extension == "csv", wanted)?);
            }
        }
    };
    let table = |separator| table::read(text, separator, wanted);
    match format {
        Format::List => table(Separator::Blanks),
        Format::Tsv => table(Separator::Sign('\t')),
        Format::Csv => {
            let signs = &SIGNS[1..];
            let sign = sign_of_header(text, signs, wanted).or_else(|| commonest_sign(text, signs));
            table(Separator::Sign(sign.unwrap_or(',')))
        }
        Format::Newick | Format::Ncbi if wanted.is_some() => {
            Err("--columns is for tables, and this is not one".into())
        }
        Format::Newick => newick::read(text),
        Format::Ncbi => ncbi::read(text),
    }
}

fn refuse_other_formats(text: &str) -> Result<(), Refusal> {
    let start = text.trim_start();
    let words = String::from_iter(start.chars().filter(|c| !c.is_whitespace()).take(200));
    let begins = |starts: &[&str]| starts.iter().any(|s| words.to_lowercase().starts_with(s));
    let first_line = start.lines().next().unwrap_or_default();
    let format = if begins(&["#nexus"]) && first_line.trim().len() == "#nexus".len() {
        "NEXUS"
    } else if begins(&["<?xml", "<!doctype", "<phyloxml", "<nexml", "<graphml"]) {
        "XML"
    } else if begins(&["{\"", "[{\"", "[[\""])
        || begins(&["[["]) && start.trim_end().ends_with("]]") && words.contains("],[")
    {
        "JSON"
    } else if begins(&["digraph", "graph", "strict"])
        && words.contains('{')
        && start.trim_end().ends_with('}')
    {
        "DOT"
    } else {
        return Ok(());
    };
    let line = 1 + text[..text.len() - start.len()].matches('\n').count();
    Err(format!(
        "line {line}: this is {format}; save the tree as Newick, or as rows of child and parent"
    ))
}

/// Names in a plain list may hold commas, and names in a CSV file spaces, so some files can be
/// read both ways.
fn read_any_table(text: &str, is_named_csv: bool, wanted: Wanted<'_>) -> Result<Tree, Refusal> {
    let read = |separator| table::read(text, separator, wanted);
    if let Some(sign) = sign_of_header(text, &SIGNS, wanted) {
        return read(Separator::Sign(sign));
    }
    let Some(sign) = commonest_sign(text, &SIGNS) else { return read(Separator::Blanks) };
    let splits_most_lines = 2 * lines_with(text, sign) >= content_lines(text).count();
    let mut list = match read(Separator::Blanks) {
        Ok(list) => list,
        Err(refusal) if !splits_most_lines => return read(Separator::Sign(sign)).or(Err(refusal)),
        Err(_) => return read(Separator::Sign(sign)),
    };
    if sign == '\t' || !(0..list.len()).any(|node| list.name(node).contains(sign)) {
        return Ok(list);
    }
    if is_named_csv && splits_most_lines || is_table_in_disguise(&list, sign) {
        return read(Separator::Sign(sign));
    }
    // The wrong reading tears names apart, so fewer of them meet.
    match read(Separator::Sign(sign)) {
        Ok(table) if table.root_count() < list.root_count() => return Ok(table),
        _ if splits_most_lines => list.notes.push(format!(
            "{sign:?} is read as part of the names; if it separates them, give --format csv"
        )),
        _ => {}
    }
    Ok(list)
}

/// Whether the list's lines are mostly like `b,a`, or all like `b, a`.
fn is_table_in_disguise(list: &Tree, sign: char) -> bool {
    let is_torn = |(child, parent)| {
        let (child, parent) = (list.name(child), list.name(parent));
        child.ends_with(sign) && !parent.ends_with(sign)
            || parent.starts_with(sign) && !child.starts_with(sign)
    };
    let unsplit = list.loners().filter(|&node| list.name(node).contains(sign));
    // Bars end names such as `gi|7|`.
    sign != '|' && list.edges().all(is_torn) || unsplit.count() > list.edges().count()
}

fn sign_of_header(text: &str, signs: &[char], wanted: Wanted<'_>) -> Option<char> {
    let lines = text.split_inclusive('\n').skip_while(|line| line.trim().is_empty());
    let sample = String::from_iter(lines.take(SAMPLE));
    signs.iter().copied().find(|&sign| {
        let separator = Separator::Sign(sign);
        rows::split(&sample, separator)
            .is_ok_and(|rows| find_header(&rows, separator, wanted).is_some())
    })
}

fn commonest_sign(text: &str, signs: &[char]) -> Option<char> {
    let counts = signs.iter().rev().map(|&sign| (sign, lines_with(text, sign)));
    counts.filter(|&(_, lines)| lines > 0).max_by_key(|&(_, lines)| lines).map(|(sign, _)| sign)
}

fn content_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'))
}

/// The lines that have `sign` outside quotes. Tabs at either end of a line do not count.
fn lines_with(text: &str, sign: char) -> usize {
    let has_sign = |line: &&str| line.trim().split('"').step_by(2).any(|part| part.contains(sign));
    content_lines(text).filter(has_sign).count()
}

/// A file in a format that we do not know reads as one node a line.
fn check_links(text: &str, mut tree: Tree) -> Result<Tree, Refusal> {
    if tree.edges().next().is_some() {
        return Ok(tree);
    }
    let indent = |line: &str| line.len() - line.trim_start().len();
    let first_indent = content_lines(text).next().map(indent);
    for (number, line) in
        (1..).zip(text.lines()).filter(|(_, line)| content_lines(line).count() > 0)
    {
        let found = if Some(indent(line)) != first_indent {
            "an indented outline"
        } else if line.contains("->") {
            "an arrow"
        } else if line.contains(");") {
            "Newick with other text around it"
        } else {
            continue;
        };
        return Err(format!("line {number}: expected `child parent`, found {found}"));
    }
    if tree.len() > 1 {
        tree.notes.push("no line gives a parent, so each node is a tree by itself".into());
    }
    Ok(tree)
}
