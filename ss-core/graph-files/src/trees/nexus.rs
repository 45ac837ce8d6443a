//! NEXUS: commands that end in `;`, some of which hold a tree in Newick.
//!
//! ```text
//! #NEXUS
//! begin taxa;   taxlabels Homo Pan Gorilla;          end;
//! begin trees;  translate 1 Homo, 2 Pan, 3 Gorilla;
//!               tree best = [&R] ((1,2),3);          end;
//! ```
//!
//! A leaf is named by its entry in `translate`. Any other number stands for that one of the taxa:
//! those of the block that `link` names, or else the last `taxlabels`, or else the rows of a `matrix`.
//! Every other command is skipped.
//!
//! Several trees in one file are alternatives over the same taxa, such as samples from a posterior,
//! and no forest. So only the first is read, and a note says so.

use std::{borrow::Cow, mem::take};

use super::by_position::ByPosition;
use super::newick::{self, Translation};
use super::scanner::Scanner;
use super::tree::TreeFile;
use crate::ReadError;
use crate::error::Place;

const MARK: &str = "#nexus";

type Words<'t> = Vec<Cow<'t, str>>;

/// The text after the mark that opens the file.
fn after_mark(text: &str) -> Option<&str> {
    let (start, rest) = text.trim_start().split_at_checked(MARK.len())?;
    start.eq_ignore_ascii_case(MARK).then_some(rest)
}

/// The mark is also a comment in a list, so it must stand alone or before a block.
pub(super) fn recognizes(text: &str) -> bool {
    after_mark(text).is_some_and(|rest| {
        let next_word = Scanner::new(text, rest).nexus_word();
        rest.lines().next().is_none_or(|line| line.trim().is_empty())
            || next_word.is_ok_and(|word| word.eq_ignore_ascii_case("begin"))
    })
}

pub(super) fn read(text: &str) -> Result<TreeFile, ReadError> {
    let mut scanner = Scanner::new(text, after_mark(text).unwrap_or(text));
    let (mut forest, mut block) = (ByPosition::default(), String::new());
    let (mut translation, mut trees) = (Translation::new(), 0_usize);
    // The words that describe this block, such as its title; and each list of taxa, after such words.
    let (mut described, mut taxa) = (Vec::new(), Vec::new());
    loop {
        let command = scanner.nexus_word()?.to_lowercase();
        match (block.as_str(), command.as_str()) {
            (_, "") if scanner.rest.is_empty() => break,
            (_, ";") => {}
            (_, "begin") => (block, described) = (scanner.nexus_word()?.to_lowercase(), Vec::new()),
            (_, "title" | "link" | "dimensions" | "format") => {
                described.push(command.into());
                described.extend(words(&mut scanner)?.into_iter().filter(|word| word != "="));
            }
            (_, "taxlabels") => taxa.push((take(&mut described), words(&mut scanner)?)),
            ("data" | "characters", "matrix") if taxa.is_empty() => {
                taxa.push((Vec::new(), row_names(&mut scanner, &described)?));
            }
            ("trees", "translate") if trees == 0 => {
                read_translation(&mut scanner, &mut translation, &mut forest)?;
            }
            ("trees", "tree" | "utree") if trees == 0 => {
                let link = value(&described, "taxa").filter(|_| taxa.len() > 1);
                let linked =
                    taxa.iter().rfind(|(it, _)| link.is_none() || value(it, "title") == link);
                if taxa.len() > 1 && link.is_none() {
                    forest.remarks.push("no `link` names the taxa, so they are the last".into());
                } else if taxa.len() > 1 && linked.is_none() {
                    return Err(scanner.place().syntax("no taxa have the title that `link` names"));
                }
                let labels = linked.map_or(&[][..], |(_, labels)| labels);
                add_numbers(labels, &mut translation, &mut forest);
                skip_tree_name(&mut scanner)?;
                newick::read_tree(&mut scanner, &translation, &mut forest)?;
                trees = 1;
            }
            ("trees", "tree" | "utree") => {
                words(&mut scanner)?;
                trees += 1;
            }
            _ => _ = words(&mut scanner)?,
        }
    }
    if trees == 0 {
        let cause = "this is NEXUS, but it has no `tree` in a `trees` block";
        return Err(Place::of(text, text.trim_start()).syntax(cause));
    }
    if trees > 1 {
        forest.remarks.push(format!("the file has {trees} trees, and the first was read"));
    }
    Ok(newick::finish(&scanner, forest))
}

fn words<'t>(scanner: &mut Scanner<'t>) -> Result<Words<'t>, ReadError> {
    let mut words = Vec::new();
    while !scanner.take_end()? {
        words.push(scanner.nexus_word()?);
    }
    Ok(words)
}

/// The word after `key`, in lower case and with underscores for its spaces.
fn value(words: &Words, key: &str) -> Option<String> {
    let at = words.iter().position(|word| word.eq_ignore_ascii_case(key))?;
    Some(words.get(at + 1).map_or("", |word| word).to_lowercase().replace(' ', "_"))
}

/// The taxa of a `matrix`. A row ends after `nchar` states, or with its line if rows are interleaved.
/// If the counts do not work out, there are none.
fn row_names<'t>(scanner: &mut Scanner<'t>, format: &Words) -> Result<Words<'t>, ReadError> {
    let is_by_lines = value(format, "interleave").is_some_and(|word| word != "no")
        || value(format, "continuous").is_some();
    let count = value(format, "nchar").filter(|_| !is_by_lines);
    let length: Option<usize> = count.and_then(|count| count.parse().ok());
    let (mut names, mut states, mut is_in_set, mut before) = (Vec::new(), 0, false, scanner.rest);
    while !scanner.take_end()? {
        let is_new_line = before[..before.len() - scanner.rest.len()].contains('\n');
        before = scanner.rest;
        let word = scanner.nexus_word()?;
        if names.is_empty() || length.map_or(is_new_line, |length| states == length) {
            names.push(word);
            states = 0;
        } else {
            // A set such as `{AG}` is one state.
            for sign in word.chars() {
                is_in_set = "({".contains(sign) || is_in_set && !")}".contains(sign);
                states += usize::from(!is_in_set);
            }
        }
    }
    Ok(if length.is_none_or(|length| states == length) { names } else { Vec::new() })
}

/// Takes `[*] name =`.
fn skip_tree_name(scanner: &mut Scanner<'_>) -> Result<(), ReadError> {
    while !scanner.take(b'=')? {
        if scanner.rest.is_empty() || scanner.rest.starts_with([';', '(']) {
            return Err(scanner.unexpected("'=' after the name of a tree in NEXUS"));
        }
        scanner.nexus_word()?;
    }
    scanner.skip_blanks()?;
    if scanner.rest.is_empty() { Err(scanner.unexpected("a tree in NEXUS")) } else { Ok(()) }
}

/// Translates 1 to the first label, and so on, unless that number is a key or a label already.
fn add_numbers(labels: &[Cow<str>], translation: &mut Translation, forest: &mut ByPosition) {
    let numbered = labels.iter().zip(1_usize..).map(|(label, number)| (number.to_string(), label));
    for (key, label) in labels.iter().map(|label| (label.to_string(), label)).chain(numbered) {
        translation.entry(key).or_insert_with(|| forest.intern(label));
    }
}

/// Reads `key name, key name, … ;`.
fn read_translation(
    scanner: &mut Scanner<'_>,
    translation: &mut Translation,
    forest: &mut ByPosition,
) -> Result<(), ReadError> {
    translation.clear();
    while !scanner.take_end()? {
        let (place, key) = (scanner.place(), scanner.nexus_word()?);
        scanner.skip_blanks()?;
        if scanner.rest.is_empty() || scanner.rest.starts_with([',', ';']) {
            return Err(Scanner::unexpected_at(place, "a key and a name in NEXUS's `translate`"));
        }
        let name = forest.intern(&scanner.nexus_word()?);
        if translation.insert(key.into(), name).is_some_and(|earlier| earlier != name) {
            return Err(Scanner::error_at(place, "NEXUS's `translate` has this key twice"));
        }
        if !scanner.take(b',')? && !scanner.rest.starts_with(';') {
            return Err(scanner.unexpected("',' or ';' in NEXUS's `translate`"));
        }
    }
    Ok(())
}
