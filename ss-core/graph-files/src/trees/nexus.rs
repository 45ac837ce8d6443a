//! NEXUS: commands that end in `;`, some of which hold a tree in Newick.
//!
//! ```text
//! #NEXUS
//! begin taxa;   taxlabels Homo Pan Gorilla;          end;
//! begin trees;  translate 1 Homo, 2 Pan, 3 Gorilla;
//!               tree best = [&R] ((1,2),3);          end;
//! ```
//!
//! A leaf is named by its entry in `translate`. Without that table, a number stands for that one of
//! the `taxlabels`. Every other command is skipped.
//!
//! Several trees in one file are alternatives over the same taxa, such as samples from a posterior,
//! and no forest. So only the first is read, and a note says so.

use super::by_position::ByPosition;
use super::newick::{self, Translation};
use super::scanner::Scanner;
use super::tree::TreeFile;
use crate::ReadError;
use crate::error::Place;

const MARK: &str = "#nexus";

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
    let (mut forest, mut block) = (ByPosition::new(), String::new());
    let (mut translation, mut trees) = (Translation::new(), 0_usize);
    loop {
        let command = scanner.nexus_word()?.to_lowercase();
        match (block.as_str(), command.as_str()) {
            (_, "") if scanner.rest.is_empty() => break,
            (_, ";") => {}
            (_, "begin") => block = scanner.nexus_word()?.to_lowercase(),
            (_, "taxlabels") if trees == 0 => {
                translation = taxon_numbers(&mut scanner, &mut forest)?
            }
            ("trees", "translate") if trees == 0 => {
                read_translation(&mut scanner, &mut translation, &mut forest)?;
            }
            ("trees", "tree" | "utree") if trees == 0 => {
                skip_tree_name(&mut scanner)?;
                newick::read_tree(&mut scanner, &translation, &mut forest)?;
                trees = 1;
            }
            ("trees", "tree" | "utree") => {
                skip_command(&mut scanner)?;
                trees += 1;
            }
            _ => skip_command(&mut scanner)?,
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

/// Takes the command's semicolon if it comes next. The end of the text ends a command too.
fn take_end(scanner: &mut Scanner<'_>) -> Result<bool, ReadError> {
    Ok(scanner.take(b';')? || scanner.rest.is_empty())
}

fn skip_command(scanner: &mut Scanner<'_>) -> Result<(), ReadError> {
    while !take_end(scanner)? {
        scanner.nexus_word()?;
    }
    Ok(())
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

/// Reads `taxlabels`, and translates 1 to the first, 2 to the second, and so on. A number that is
/// itself a label stays as it is.
fn taxon_numbers(
    scanner: &mut Scanner<'_>,
    forest: &mut ByPosition,
) -> Result<Translation, ReadError> {
    let mut labels = Vec::new();
    while !take_end(scanner)? {
        labels.push(scanner.nexus_word()?);
    }
    let numbered = labels.iter().zip(1_usize..);
    let mut translation = Translation::from_iter(
        numbered.map(|(label, number)| (number.to_string(), forest.intern(label))),
    );
    for label in &labels {
        translation.remove(&**label);
    }
    Ok(translation)
}

/// Reads `key name, key name, … ;`, in place of any numbers from `taxlabels`.
fn read_translation(
    scanner: &mut Scanner<'_>,
    translation: &mut Translation,
    forest: &mut ByPosition,
) -> Result<(), ReadError> {
    translation.clear();
    while !take_end(scanner)? {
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
