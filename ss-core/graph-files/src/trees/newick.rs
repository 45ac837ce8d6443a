//! Newick, such as `((A:0.1,'B b')C,D);`.
//!
//! ```text
//! tree   node ;
//! node   [( node , node … )] [name] [:length]
//! ```
//!
//! One pass reads it, with a stack of the open brackets in place of recursion. A node is added when
//! its bracket opens, and is named when that closes.

use std::collections::HashMap;

use super::by_position::{ByPosition, Name};
use super::scanner::Scanner;
use super::tree::TreeFile;
use crate::ReadError;
use crate::error::{Place, quoted};
use crate::numbers::is_digits;

/// The names that leaves get in place of those in the text.
pub(super) type Translation = HashMap<String, Name>;

/// The text below any lines of `#` comments, and below the line of counts that PHYLIP and PAML
/// write. That line is returned too.
fn below_preamble(text: &str) -> (&str, Option<Place<'_>>) {
    let is_comment = |line: &&str| line.trim().is_empty() || line.starts_with('#');
    let body = &text[text.split_inclusive('\n').take_while(is_comment).map(str::len).sum()..];
    let (first, below) = body.split_once('\n').unwrap_or((body, ""));
    let has_counts = first.split_whitespace().all(is_digits)
        && below.trim_start().starts_with(['(', '['])
        && below.trim_end().ends_with(';');
    if has_counts { (below, Some(Place::of(text, first))) } else { (body, None) }
}

/// Whether `text` is Newick, valid or not, rather than a list of names such as `(0,1)`.
pub(super) fn recognizes(text: &str) -> bool {
    let (body, _) = below_preamble(text);
    let mut scanner = Scanner::new(text, body);
    if scanner.skip_blanks().is_err() || !scanner.rest.starts_with('(') {
        return is_below_a_title(text);
    }
    // A list closes its brackets within each name, and has two names on some line.
    let mut has_two_names = false;
    for line in body.lines().map(str::trim).filter(|line| !line.starts_with('#')).take(100) {
        let mut depth = 0_i64;
        for (at, byte) in line.bytes().enumerate() {
            match byte {
                b'(' => depth += 1,
                b')' => depth -= 1,
                b';' if depth == 0 && !line[at + 1..].starts_with(char::is_alphanumeric) => {
                    return true;
                }
                b' ' | b'\t' | b',' if depth == 0 => has_two_names = true,
                _ => {}
            }
        }
        if depth != 0 {
            // Newick has commas or an end, and a list's names may have a stray bracket.
            let has_comma =
                |line: &str| line.split('#').next().is_some_and(|code| code.contains(','));
            return text.trim_end().ends_with(';') || text.lines().any(has_comma);
        }
    }
    !has_two_names
}

/// Whether other text stands before a tree. That is no table either, and is refused as Newick.
fn is_below_a_title(text: &str) -> bool {
    let Some((first, rest)) =
        text.trim_end().ends_with(';').then(|| text.split_once(';')).flatten()
    else {
        return false;
    };
    ['(', ',', ')'].iter().all(|&sign| first.contains(sign))
        && rest.lines().next().is_none_or(|after| after.trim().is_empty())
        && first.lines().any(|line| line.starts_with('(') || line.contains("= ("))
}

/// Reads every tree in `text`. The last may lack its semicolon.
pub(super) fn read(text: &str) -> Result<TreeFile, ReadError> {
    let (body, counts) = below_preamble(text);
    let (mut scanner, mut forest) = (Scanner::new(text, body), ByPosition::default());
    if let Some(counts) = counts {
        forest.remarks.push(format!("line {} was skipped as a line of counts", counts.line()));
    }
    scanner.skip_blanks()?;
    while !scanner.rest.is_empty() {
        read_tree(&mut scanner, &Translation::new(), &mut forest)?;
        scanner.skip_blanks()?;
    }
    Ok(finish(&scanner, forest))
}

pub(super) fn finish(scanner: &Scanner<'_>, mut forest: ByPosition) -> TreeFile {
    let what = "joined to the next, as a name or a number goes on there";
    forest.remarks.extend(scanner.wrapped.were(what));
    forest.has_underscores = true;
    forest.finish()
}

/// Reads one tree, with its semicolon.
pub(super) fn read_tree(
    scanner: &mut Scanner<'_>,
    translation: &Translation,
    forest: &mut ByPosition,
) -> Result<(), ReadError> {
    // The nodes whose brackets are open, each with the offset just behind its bracket.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut tags = HashMap::new();
    loop {
        let node = forest.add(open.last().map(|&(parent, _)| parent));
        if scanner.take(b'(')? {
            open.push((node, scanner.place().offset));
            continue;
        }
        name_node(scanner, node, Some(translation), &mut tags, forest)?;
        // Close brackets until a comma begins the next node.
        loop {
            let Some(&(parent, offset)) = open.last() else { return end_tree(scanner) };
            if scanner.take(b',')? {
                break;
            } else if scanner.take(b')')? {
                open.pop();
                name_node(scanner, parent, None, &mut tags, forest)?;
            } else if scanner.rest.is_empty() || scanner.rest.starts_with(';') {
                let bracket = Place { offset, ..scanner.place() };
                return Err(bracket.syntax("a Newick bracket here is never closed"));
            } else {
                return Err(scanner.unexpected("',' or ')' in Newick"));
            }
        }
    }
}

fn end_tree(scanner: &mut Scanner<'_>) -> Result<(), ReadError> {
    if scanner.take_end()? { Ok(()) } else { Err(scanner.unexpected("';' in Newick")) }
}

/// Takes a node's name and lengths. `leaf_names` is `None` for an inner node: its number is a
/// support value, and is not translated.
fn name_node(
    scanner: &mut Scanner<'_>,
    node: usize,
    leaf_names: Option<&Translation>,
    tags: &mut HashMap<String, bool>,
    forest: &mut ByPosition,
) -> Result<(), ReadError> {
    scanner.skip_blanks()?;
    let place = scanner.place();
    let name = match scanner.quoted()? {
        Some(name) => name,
        None => match scanner.unquoted()? {
            name if is_hybrid(&name, leaf_names.is_some(), tags) => {
                let cause = format!("{} is a hybrid, so this network is no tree", quoted(&name));
                return Err(Scanner::error_at(place, &cause));
            }
            name => name,
        },
    };
    let translated = leaf_names.and_then(|translation| translation.get(&*name).copied());
    let interned = translated.unwrap_or_else(|| forest.intern(&name));
    forest.set_name(node, interned);
    if leaf_names.is_some() && is_like_support(&name) {
        forest.prefer(node);
    }
    skip_lengths(scanner)
}

/// Extended Newick writes a node with two parents twice, once as a leaf, with a tag such as `#H1`,
/// `#LGT1`, `#R1` or `#1`. Names such as `clone#1`, and PAML's marks on branches, only look alike.
/// `tags` has those met so far in this tree, each with whether a leaf had it.
fn is_hybrid(name: &str, is_leaf: bool, tags: &mut HashMap<String, bool>) -> bool {
    let Some((stem, tag)) = name.rsplit_once('#') else { return false };
    let number = tag.trim_start_matches(char::is_alphabetic);
    let kind = &tag[..tag.len() - number.len()];
    let key = if ["LGT", "R"].contains(&kind) { tag } else { name };
    let is_second = tags.insert(key.into(), is_leaf).is_some_and(|was_leaf| was_leaf || is_leaf);
    is_digits(number) && (kind == "H" || is_second || is_leaf && stem.is_empty())
}

/// Such as `95`, `0.9` or `80/95`.
fn is_like_support(name: &str) -> bool {
    name.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'/'))
}

/// Some programs write a support and a probability after the length, and any may be empty.
fn skip_lengths(scanner: &mut Scanner<'_>) -> Result<(), ReadError> {
    while scanner.take(b':')? {
        scanner.skip_blanks()?;
        let (place, length) = (scanner.place(), scanner.unquoted()?);
        if !["", "NA"].contains(&&*length) && length.parse::<f64>().is_err() {
            return Err(Scanner::unexpected_at(place, "a branch length in Newick"));
        }
    }
    Ok(())
}
