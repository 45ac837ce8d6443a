//! Node-link JSON. Values stay raw text until needed, so that numbers are exact and have a line.

use std::collections::{BTreeMap, BTreeSet};
use std::{format, string::String, string::ToString, vec::Vec};

use serde_json::value::RawValue;

use crate::NodeId;
use crate::io::collector::{Collector, same_name};
use crate::io::error::Place;
use crate::io::{ReadError, ReadErrorKind};

/// A value of the document.
#[derive(Clone, Copy)]
struct Json<'t> {
    raw: &'t str,
    place: Place<'t>,
}

struct Object<'t>(Vec<(String, Json<'t>)>);

impl<'t> Json<'t> {
    fn part(self, raw: &'t RawValue) -> Self {
        Self { raw: raw.get(), place: Place::of(self.place.text, raw.get()) }
    }

    fn object(self, what: &str) -> Result<Object<'t>, ReadError> {
        let fields: BTreeMap<String, &RawValue> = serde_json::from_str(self.raw)
            .map_err(|_| self.place.syntax(format!("{what} must be an object")))?;
        Ok(Object(
            fields
                .into_iter()
                .map(|(key, value)| (key, self.part(value)))
                .filter(|(_, value)| value.raw != "null")
                .collect(),
        ))
    }

    fn array(self, what: &str) -> Result<Vec<Self>, ReadError> {
        let items: Vec<&RawValue> = serde_json::from_str(self.raw)
            .map_err(|_| self.place.syntax(format!("{what} must be an array")))?;
        Ok(items.into_iter().map(|item| self.part(item)).collect())
    }

    /// A string's content, or anything else as written, less its white space.
    fn text(self) -> String {
        serde_json::from_str(self.raw).unwrap_or_else(|_| self.raw.split_whitespace().collect())
    }
}

impl<'t> Object<'t> {
    fn get(&self, key: &str) -> Option<Json<'t>> {
        let matching = self.0.iter().filter(|(name, _)| same_name(name, key));
        matching.max_by_key(|(name, _)| name == key).map(|&(_, value)| value)
    }

    fn texts(&self) -> Vec<(&str, String)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value.text())).collect()
    }
}

pub(in crate::io) fn read(text: &str, graph: &mut Collector<'_>) -> Result<(), ReadError> {
    let text = &quote_non_finite(text)?;
    let raw: &RawValue = serde_json::from_str(text).map_err(|error| {
        let cause = error.to_string();
        let cause = cause.split(" at line ").next().unwrap_or_default();
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let cause = match line.as_bytes().get(error.column().saturating_sub(1)) {
            Some(b'/') => "JSON has no comments",
            Some(b'}' | b']') if cause == "key must be a string" => "a comma follows the last item",
            _ => cause,
        };
        ReadError::new(
            ReadErrorKind::Syntax,
            Some(error.line()),
            format!("not JSON at column {}: {cause}", error.column()),
        )
    })?;
    let top = Json { raw: raw.get(), place: Place::of(text, raw.get()) };
    let (nodes, links) = if top.raw.starts_with('[') {
        (None, top)
    } else {
        let fields = top.object("the document")?;
        graph.is_directed = fields.get("directed").is_some_and(|directed| directed.raw == "true");
        match (fields.get("links"), fields.get("edges")) {
            (Some(links), None) | (None, Some(links)) => (fields.get("nodes"), links),
            (None, None) => {
                return Err(top
                    .place
                    .syntax("not node-link JSON: there is neither \"links\" nor \"edges\""));
            }
            (Some(_), Some(edges)) => {
                return Err(edges
                    .place
                    .error(ReadErrorKind::Ambiguous, "there are both \"links\" and \"edges\""));
            }
        }
    };

    let naming = nodes.map(|nodes| read_nodes(&nodes.array("\"nodes\"")?, graph)).transpose()?;
    for link in links.array("the list of links")? {
        let fields = if link.raw.starts_with('[') {
            Object(
                ["source", "target", "weight"]
                    .map(String::from)
                    .into_iter()
                    .zip(link.array("a link")?)
                    .collect(),
            )
        } else {
            link.object("a link")?
        };
        let [a, b] = [["source", "from"], ["target", "to"]].map(|keys| {
            let end = keys.iter().find_map(|key| fields.get(key));
            resolve(
                end.ok_or_else(|| link.place.syntax(format!("this link has no {:?}", keys[0])))?,
                naming,
                graph,
            )
        });
        let attributes = fields.texts();
        let attributes =
            attributes.iter().filter(|(key, _)| !["source", "target", "from", "to"].contains(key));
        let place = fields.get(graph.wanted.weight_name()).unwrap_or(link).place;
        let weight = graph.weight(attributes.map(|(key, value)| (*key, value.as_str())), place)?;
        graph.edge(a?, b?, weight);
    }
    Ok(())
}

/// What a number at the end of a link means.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    AreIds,
    /// As in D3, where nodes need no ids.
    ArePositions,
}

fn read_nodes<'t>(nodes: &[Json<'t>], graph: &mut Collector<'_>) -> Result<Numbers, ReadError> {
    let fields = |node: &Json<'t>| {
        if node.raw.starts_with('{') {
            node.object("a node")
        } else {
            Ok(Object(std::vec![("id".into(), *node)]))
        }
    };
    let objects = nodes.iter().map(fields).collect::<Result<Vec<_>, _>>()?;
    let has_ids = objects.iter().any(|node| node.get("id").is_some());
    let names: BTreeSet<String> =
        objects.iter().filter_map(|node| Some(node.get("name")?.text())).collect();
    for (position, (node, object)) in nodes.iter().zip(&objects).enumerate() {
        let name = match (object.get("id"), object.get("name")) {
            (Some(id), _) => id.text(),
            _ if has_ids => {
                return Err(node.place.syntax("this node has no \"id\", though others have"));
            }
            (None, Some(name)) if names.len() == nodes.len() => name.text(),
            (None, _) => position.to_string(),
        };
        let id = graph.declare(&name, node.place)?;
        graph.locate(id, object.texts().iter().map(|(key, value)| (*key, value.as_str())));
    }
    let has_numeric_ids = has_ids && graph.names().any(|name| name.parse::<f64>().is_ok());
    Ok(if has_numeric_ids { Numbers::AreIds } else { Numbers::ArePositions })
}

fn resolve(
    mut end: Json<'_>,
    numbers: Option<Numbers>,
    graph: &mut Collector<'_>,
) -> Result<NodeId, ReadError> {
    // D3's force layout puts the nodes themselves in the links.
    if end.raw.starts_with('{') {
        let node = end.object("a link's end")?;
        end = ["id", "index", "name"]
            .iter()
            .find_map(|key| node.get(key))
            .ok_or_else(|| end.place.syntax("this end of a link has no \"id\""))?;
    }
    match (numbers, end.raw.parse::<usize>()) {
        (None, _) => Ok(graph.node(&end.text())),
        (Some(Numbers::ArePositions), Ok(position)) if position < graph.names().len() => {
            Ok(NodeId(position as u64))
        }
        (Some(Numbers::ArePositions), Ok(position)) => {
            Err(end.place.syntax(format!("there is no node at position {position}")))
        }
        (Some(_), _) => graph.declared(&end.text(), end.place),
    }
}

/// Checks the nesting, and quotes the bare `NaN` and `Infinity` that Python writes, which do no
/// harm unless they are weights.
fn quote_non_finite(text: &str) -> Result<String, ReadError> {
    let (mut depth, mut in_string, mut escaped) = (0_usize, false, false);
    let (mut mended, mut copied) = (String::with_capacity(text.len()), 0);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            _ if in_string || offset < copied => {}
            b'[' | b'{' => {
                depth += 1;
                Place { text, offset }.check_nesting(depth)?;
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'N' | b'I' | b'-' => {
                if let Some(word) = ["NaN", "Infinity", "-Infinity"]
                    .into_iter()
                    .find(|word| text[offset..].starts_with(word))
                {
                    mended.extend([&text[copied..offset], "\"", word, "\""]);
                    copied = offset + word.len();
                }
            }
            _ => {}
        }
    }
    Ok(mended + &text[copied..])
}
