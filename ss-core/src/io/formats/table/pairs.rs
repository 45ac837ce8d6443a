//! The words by which a header names the two ends of an edge. They come in pairs.

use std::collections::HashMap;
use std::{format, string::String, vec::Vec};

use crate::io::rows::Row;

/// Opposite words that say "the ends of an edge".
const END_WORDS: [[&str; 2]; 10] = [
    ["source", "target"],
    ["src", "dst"],
    ["src", "tgt"],
    ["from", "to"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["sender", "receiver"],
    ["tail", "head"],
    ["u", "v"],
    START_END,
];

/// These say so too, but as often mean times.
const START_END: [&str; 2] = ["start", "end"];

/// Opposites that only tell two columns apart, as in `bus0` and `bus1`.
const COUNTERS: [[&str; 2]; 4] = [["0", "1"], ["1", "2"], ["a", "b"], ["i", "j"]];

/// What may stand beside such a word without changing its sense, the plainest first.
const NODE_WORDS: [&str; 5] = ["", "id", "node", "nodeid", "vertex"];

/// Beside such a word, these make the column a property of the end.
const PROPERTIES: &str =
    "x y z lat lon lng long latitude longitude time date year day timestamp weight";

/// Two columns that are named as opposites.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(super) columns: [usize; 2],
    /// The first of the two words.
    pub(super) family: &'static str,
    /// The rank of the rest of the names among the words for a node, if it is one.
    pub(super) plainness: Option<usize>,
}

impl Pair {
    /// Whether the names leave no doubt that the columns hold nodes.
    pub(super) fn is_plain(self) -> bool {
        self.plainness
            .is_some_and(|rank| rank > 0 || self.family != START_END[0] && !self.is_counted())
    }

    pub(super) fn is_counted(self) -> bool {
        COUNTERS.iter().any(|[first, _]| *first == self.family)
    }
}

/// A name in lower case, without spaces and signs.
pub(crate) fn bare(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn plainness(stem: &str) -> Option<usize> {
    NODE_WORDS.iter().position(|word| *word == stem)
}

/// The usual word for the given end that `name` consists of, with at most a word for a node.
fn usual_word(name: &str, side: usize) -> Option<&'static str> {
    let is_word = |word: &&str| name.strip_prefix(*word).and_then(plainness).is_some();
    let is_counter = |word: &&str| name.strip_prefix("node") == Some(word);
    END_WORDS
        .iter()
        .map(|words| words[side])
        .find(is_word)
        .or(COUNTERS[1..3].iter().map(|words| words[side]).find(is_counter))
}

/// Whether the row has a usual name for each end.
pub(super) fn has_usual_names(row: &Row<'_>) -> bool {
    let names: Vec<String> = row.texts().map(bare).collect();
    [0, 1].iter().all(|&side| names.iter().any(|name| usual_word(name, side).is_some()))
}

/// All pairs among the header's columns, from the left.
pub(crate) fn find(header: &Row<'_>) -> Vec<Pair> {
    let names: Vec<String> = header.texts().map(bare).collect();
    let columns: HashMap<&str, usize> =
        names.iter().enumerate().rev().map(|(column, name)| (&**name, column)).collect();
    let (mut pairs, mut is_paired) = (Vec::new(), std::vec![false; names.len()]);
    for (column, name) in names.iter().enumerate() {
        let partner = |&[first, second]: &[&'static str; 2]| {
            let in_front = name.strip_prefix(first).map(|stem| (stem, format!("{second}{stem}")));
            let behind = name.strip_suffix(first).map(|stem| (stem, format!("{stem}{second}")));
            let inside = name
                .strip_suffix("id")
                .and_then(|name| name.strip_suffix(first))
                .map(|stem| (stem, format!("{stem}{second}id")));
            [in_front, behind, inside]
                .into_iter()
                .flatten()
                .find_map(|(stem, other)| Some((first, stem, *columns.get(&*other)?)))
        };
        let Some((family, stem, other)) = END_WORDS.iter().chain(&COUNTERS).find_map(partner)
        else {
            continue;
        };
        // In `V1,V2,V3` the second column is spoken for.
        if !is_paired[column] && !PROPERTIES.split(' ').any(|property| property == stem) {
            pairs.push(Pair { columns: [column, other], family, plainness: plainness(stem) });
        }
        (is_paired[column], is_paired[other]) = (true, true);
    }
    pairs.extend(mixed_pairs(header, &is_paired));
    pairs.sort_by_key(|pair| pair.columns);
    pairs
}

/// Pairs of the words that are left without their own opposite, as in `source,destination`. If an
/// end has several such words, there are two pairs.
fn mixed_pairs(header: &Row<'_>, is_paired: &[bool]) -> Vec<Pair> {
    let [sources, targets] = [0, 1].map(|side| {
        let single = header.texts().enumerate().filter(|&(column, _)| !is_paired[column]);
        let whole = single
            .clone()
            .filter_map(|(column, name)| Some((column, usual_word(&bare(name), side)?, true)));
        // As in `Origin City`.
        let in_front = single.filter_map(|(column, name)| {
            let word = usual_word(&bare(name.split([' ', '_', '.']).next()?), side)?;
            (word.len() > 1 && !START_END.contains(&word)).then_some((column, word, false))
        });
        let whole: Vec<_> = whole.take(2).collect();
        if whole.is_empty() { in_front.take(1).collect() } else { whole }
    });
    let combinations =
        sources.iter().flat_map(|source| targets.iter().map(move |target| (source, target)));
    combinations
        .map(|(source, target)| Pair {
            columns: [source.0, target.0],
            family: if sources.len() > 1 { source.1 } else { target.1 },
            plainness: (source.2 && target.2).then_some(NODE_WORDS.len()),
        })
        .collect()
}
