//! GML: nested lists of `key value` pairs.
//!
//! A recursive-descent parser builds the tree of lists, and `read` then takes the nodes and after them
//! the edges from it, so an edge may stand before its nodes.

use std::borrow::Cow;

use html_escape::decode_html_entities;

use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::error::{Place, SECOND_GRAPH, quoted};
use crate::text::same_name;

/// A key with its value.
struct Entry<'t> {
    key: &'t str,
    /// Empty if the value is a list.
    scalar: Cow<'t, str>,
    is_string: bool,
    list: Vec<Entry<'t>>,
}

impl<'t> Entry<'t> {
    fn with_list(key: &'t str, list: Vec<Self>) -> Self {
        Self { key, scalar: "".into(), is_string: false, list }
    }

    fn all(&self, key: &str) -> impl Iterator<Item = &Self> + Clone {
        self.list.iter().filter(move |entry| same_name(entry.key, key))
    }

    fn pairs(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        self.list.iter().map(|entry| (entry.key, &*entry.scalar))
    }

    fn required(&self, key: &str, place: Place<'_>) -> Result<&Self, ReadError> {
        self.all(key).next().ok_or_else(|| place.syntax(format!("this {} has no {key}", self.key)))
    }
}

struct Tokens<'t> {
    text: &'t str,
    rest: &'t str,
}

impl<'t> Tokens<'t> {
    /// A bracket, a word, or a string with its quotes; empty at the end.
    fn next(&mut self) -> Result<&'t str, ReadError> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.trim_start_matches(|c| c != '\n').trim_start();
        }
        let length = match self.rest.chars().next() {
            Some('[' | ']') => 1,
            Some('"') => {
                2 + self.rest[1..].find('"').ok_or_else(|| {
                    Place::of(self.text, self.rest).syntax("this quote is never closed")
                })?
            }
            _ => self
                .rest
                .find(|c: char| c.is_whitespace() || c == '[' || c == ']')
                .unwrap_or(self.rest.len()),
        };
        let token;
        (token, self.rest) = self.rest.split_at(length);
        Ok(token)
    }

    /// The entries up to the bracket that closes this list, or at depth 0 to the end of the text.
    fn list(&mut self, depth: usize) -> Result<Vec<Entry<'t>>, ReadError> {
        let opened = Place::of(self.text, self.rest);
        opened.check_nesting(depth)?;
        let mut entries = Vec::new();
        loop {
            let key = self.next()?;
            let place = Place::of(self.text, key);
            match key {
                "" if depth > 0 => return Err(opened.syntax("this `[` is never closed")),
                "" => return Ok(entries),
                "]" if depth > 0 => return Ok(entries),
                _ if !is_key(key) => return Err(place.expected("a key", key)),
                _ => {}
            }
            entries.push(match self.next()? {
                "" | "]" => {
                    return Err(place.syntax(format!("the key {} has no value", quoted(key))));
                }
                "[" => Entry::with_list(key, self.list(depth + 1)?),
                scalar => Entry {
                    key,
                    scalar: decode_html_entities(scalar.trim_matches('"')),
                    is_string: scalar.starts_with('"'),
                    list: Vec::new(),
                },
            });
        }
    }
}

fn is_key(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Whether the text comes to `graph [` within a few pairs, such as `Creator "…"`.
pub(crate) fn recognizes(text: &str) -> bool {
    let mut tokens = Tokens { text, rest: text };
    let pairs = std::iter::from_fn(|| tokens.next().ok().zip(tokens.next().ok()));
    pairs
        .take(8)
        .take_while(|(key, _)| is_key(key))
        .any(|(key, value)| same_name(key, "graph") && value == "[")
}

pub(crate) fn read(text: &str, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    let file = Entry::with_list("file", Tokens { text, rest: text }.list(0)?);
    let mut graphs = file.all("graph");
    let body =
        graphs.next().ok_or_else(|| Place::of(text, text).syntax("there is no `graph [`"))?;
    if let Some(second) = graphs.next() {
        return Err(Place::of(text, second.key).syntax(SECOND_GRAPH));
    }
    graph.is_directed = body.all("directed").any(|entry| entry.scalar == "1");
    for node in body.all("node") {
        let place = Place::of(text, node.key);
        let name = node.required("id", place)?;
        let id = graph.declare(&name.scalar, place)?;
        // An id without quotes is an integer, so `01` is 1.
        if !name.is_string && graph.register_value(&name.scalar, id).is_some() {
            return Err(place.syntax(format!("two nodes have the id {}", quoted(&name.scalar))));
        }
        let graphics = node.all("graphics").flat_map(Entry::pairs);
        graph.describe(id, &Vec::from_iter(node.pairs().chain(graphics)));
    }
    for edge in body.all("edge") {
        let place = Place::of(text, edge.key);
        let [a, b] = ["source", "target"].map(|end| {
            let name = &edge.required(end, place)?.scalar;
            graph.find_by_value(name).map_or_else(|| graph.declared(name, place), Ok)
        });
        let wanted = graph.settings.weight_name();
        let weight_place =
            edge.all(wanted).next().map_or(place, |entry| Place::of(text, entry.key));
        let attributes =
            edge.pairs().filter(|(key, _)| !same_name(key, "source") && !same_name(key, "target"));
        let weight = graph.weight(&Vec::from_iter(attributes), weight_place)?;
        graph.edge(a?, b?, weight);
    }
    Ok(())
}
