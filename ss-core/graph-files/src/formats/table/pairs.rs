//! The names by which a header marks the two ends of an edge.
//!
//! They come in pairs that differ only in two opposite words: `from_city` and `to_city`, `bus0` and
//! `bus1`. The rest of the name, here `city` or `bus`, is the pair's *stem*. Names are compared in
//! lower case, without spaces and signs. A hash table finds each name's partner, so the search is
//! linear in the size of the header.

use std::collections::HashMap;

use crate::rows::Row;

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

/// These may mean the ends too, but as often mean times.
const START_END: [&str; 2] = ["start", "end"];

/// Opposites that only tell two columns apart, as in `bus0` and `bus1`.
const COUNTERS: [[&str; 2]; 4] = [["0", "1"], ["1", "2"], ["a", "b"], ["i", "j"]];

/// Stems that only say "node", in the order in which they are preferred.
const NODE_WORDS: [&str; 5] = ["", "id", "node", "nodeid", "vertex"];

/// Stems that make the column a property of an end, as in `from_lat`, and not the end itself.
const PROPERTIES: &str =
    "x y z lat lon lng long latitude longitude time date year day timestamp weight";

/// Two columns that are named as opposites.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(super) columns: [usize; 2],
    /// The first of the two opposite words, which tells one kind of pair from another.
    pub(super) first_word: &'static str,
    /// The stem's index in `NODE_WORDS`, if it is one of them. A lower rank is a better pair.
    pub(super) node_word_rank: Option<usize>,
}

impl Pair {
    /// Whether the names leave no doubt that the columns hold nodes.
    pub(super) fn is_certain(self) -> bool {
        match self.node_word_rank {
            None => false,
            // Without a stem, `start,end` and `a,b` may be anything.
            Some(0) => self.first_word != START_END[0] && !self.has_counters(),
            Some(_) => true,
        }
    }

    pub(super) fn has_counters(self) -> bool {
        COUNTERS.iter().any(|[first, _]| *first == self.first_word)
    }
}

/// A name in lower case, without spaces and signs.
pub(crate) fn normalized(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn node_word_rank(stem: &str) -> Option<usize> {
    NODE_WORDS.iter().position(|word| *word == stem)
}

/// Whether a normalized stem is a word for a node, such as `id`.
pub(super) fn means_node(stem: &str) -> bool {
    !stem.is_empty() && NODE_WORDS.contains(&stem)
}

/// The usual word for the given end that `name` consists of, with at most a word for a node.
fn usual_word(name: &str, side: usize) -> Option<&'static str> {
    let is_word = |word: &&str| name.strip_prefix(*word).and_then(node_word_rank).is_some();
    let is_counter = |word: &&str| name.strip_prefix("node") == Some(word);
    END_WORDS
        .iter()
        .map(|words| words[side])
        .find(is_word)
        .or(COUNTERS[1..3].iter().map(|words| words[side]).find(is_counter))
}

/// Whether the row has a usual name for each end.
pub(super) fn has_usual_names(row: &Row<'_>) -> bool {
    let names: Vec<String> = row.texts().map(normalized).collect();
    [0, 1].iter().all(|&side| names.iter().any(|name| usual_word(name, side).is_some()))
}

/// All pairs among the header's columns, from the left.
pub(crate) fn find(header: &Row<'_>) -> Vec<Pair> {
    let names: Vec<String> = header.texts().map(normalized).collect();
    let columns: HashMap<&str, usize> =
        names.iter().enumerate().rev().map(|(column, name)| (&**name, column)).collect();
    let (mut pairs, mut is_paired) = (Vec::new(), vec![false; names.len()]);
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
        let Some((first_word, stem, other)) = END_WORDS.iter().chain(&COUNTERS).find_map(partner)
        else {
            continue;
        };
        // In `V1,V2,V3` the second column has its partner, and does not pair with the third.
        if !is_paired[column] && !PROPERTIES.split(' ').any(|property| property == stem) {
            pairs.push(Pair {
                columns: [column, other],
                first_word,
                node_word_rank: node_word_rank(stem),
            });
        }
        (is_paired[column], is_paired[other]) = (true, true);
    }
    pairs.extend(mixed_pairs(header, &is_paired));
    pairs.sort_by_key(|pair| pair.columns);
    pairs
}

/// A column that is named like one end of an edge, and has no partner with the opposite word.
struct LoneEnd {
    column: usize,
    word: &'static str,
    /// The word is all of the name, and not just its start as in `Origin City`.
    is_whole_name: bool,
}

/// At most two columns that are named as the source (`side` 0) or the target (`side` 1).
fn lone_ends(header: &Row<'_>, is_paired: &[bool], side: usize) -> Vec<LoneEnd> {
    let unpaired = header.texts().enumerate().filter(|&(column, _)| !is_paired[column]);
    let by_whole_name = |(column, name)| {
        Some(LoneEnd { column, word: usual_word(&normalized(name), side)?, is_whole_name: true })
    };
    let by_first_word = |(column, name): (usize, &str)| {
        let word = usual_word(&normalized(name.split([' ', '_', '.']).next()?), side)?;
        let is_distinctive = word.len() > 1 && !START_END.contains(&word);
        is_distinctive.then_some(LoneEnd { column, word, is_whole_name: false })
    };
    let whole = Vec::from_iter(unpaired.clone().filter_map(by_whole_name).take(2));
    if whole.is_empty() { unpaired.filter_map(by_first_word).take(1).collect() } else { whole }
}

/// Pairs of words that are not each other's opposites, as in `source,destination`. If one end has
/// two candidates there are two pairs, of different kinds, and the header is ambiguous.
fn mixed_pairs(header: &Row<'_>, is_paired: &[bool]) -> Vec<Pair> {
    let [sources, targets] = [0, 1].map(|side| lone_ends(header, is_paired, side));
    let mut pairs = Vec::new();
    for source in &sources {
        for target in &targets {
            let are_whole_names = source.is_whole_name && target.is_whole_name;
            pairs.push(Pair {
                columns: [source.column, target.column],
                first_word: if sources.len() > 1 { source.word } else { target.word },
                node_word_rank: are_whole_names.then_some(NODE_WORDS.len()),
            });
        }
    }
    pairs
}
