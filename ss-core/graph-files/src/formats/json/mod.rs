//! JSON, in the many layouts that libraries give a graph.
//!
//! 1. `value` checks the syntax, and keeps each value as raw text until it is needed.
//! 2. `layout` finds where the document keeps its nodes and links. It leaves tables, as pandas writes
//!    them, to `frames`, and squares of numbers to `matrix`. The result is a `Content`.
//! 3. This module adds the nodes, works out whether links refer to them by id or by position, and
//!    adds the links.
//!
//! A value is parsed once for each level above it that is opened, and those are few.

mod content;
mod frames;
mod layout;
mod matrix;
mod value;

use std::collections::HashSet;

use self::content::{Content, end_names};
use self::value::{Json, Object};
use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::graph::NodeIndex;

pub(crate) fn recognizes(text: &str) -> bool {
    let mut signs = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        [signs.next(), signs.next(), signs.next()].map(Option::unwrap_or_default),
        ['{', '"' | '}', _] | ['[', '{', '"' | '}'] | ['[', '[', '"' | '-' | '0'..='9']
    )
}

pub(crate) fn read(text: &str, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    let text = &value::quote_non_finite(text)?;
    let (nodes, links) = match layout::find(text, graph)? {
        Content::Matrix(matrix) => return matrix.read(text, graph),
        Content::Lists { nodes, links } => (nodes, links),
    };
    let links = links.into_iter().map(Object::flatten).collect::<Result<Vec<_>, _>>()?;
    let ends = links.iter().map(|link| ends_of(link, graph)).collect::<Result<Vec<_>, _>>()?;
    let numbers = nodes.map(|nodes| read_nodes(nodes, &ends, graph)).transpose()?;
    for (mut link, ends) in links.into_iter().zip(ends) {
        let [a, b] = ends.map(|end| resolve(end, numbers, graph));
        let place =
            link.get(graph.settings.weight_name()).map_or(link.place, |weight| weight.place);
        link.fields.retain(|(_, it)| ends.iter().all(|end| end.place.offset != it.place.offset));
        let weight = graph.weight(&borrowed(&link.texts()), place)?;
        graph.edge(a?, b?, weight);
    }
    Ok(())
}

fn borrowed<'a>(attributes: &'a [(&str, String)]) -> Vec<(&'a str, &'a str)> {
    attributes.iter().map(|(key, value)| (*key, value.as_str())).collect()
}

fn ends_of<'t>(link: &Object<'t>, graph: &GraphBuilder<'_>) -> Result<[Json<'t>; 2], ReadError> {
    end_names(graph.settings)
        .find_map(|[source, target]| Some([link.get(source)?, link.get(target)?]))
        .ok_or_else(|| {
            let missing = if link.get("source").is_some() { "target" } else { "source" };
            let setting = graph.settings.spelling.of("ends", &[]);
            link.place.syntax(format!("this link has no {missing:?}; {setting} names other fields"))
        })
}

/// What a number at the end of a link means.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    AreIds,
    /// As in D3, where nodes need no ids.
    ArePositions,
}

/// Adds the nodes. A node's id is its `id` field, or else a `key` by which the links refer to it, or
/// else its `name` if all names differ, or else its position.
fn read_nodes(
    nodes: Vec<Object<'_>>,
    ends: &[[Json<'_>; 2]],
    graph: &mut GraphBuilder<'_>,
) -> Result<Numbers, ReadError> {
    let has_own_ids = nodes.iter().any(|node| node.get("id").is_some());
    let nodes = nodes.into_iter().map(Object::flatten).collect::<Result<Vec<_>, _>>()?;
    let values = |key| -> HashSet<String> {
        nodes.iter().filter_map(|node| Some(node.get(key)?.text())).collect()
    };
    // Any other field holds the ids only if the links speak of the nodes by it.
    let is_referred_to = |key: &&'static str| {
        let values = values(*key);
        !values.is_empty() && ends.iter().flatten().all(|end| values.contains(&end.text()))
    };
    let id_key =
        if has_own_ids { Some("id") } else { ["id", "key"].into_iter().find(is_referred_to) };
    let has_distinct_names = id_key.is_none() && values("name").len() == nodes.len();
    for (position, node) in nodes.iter().enumerate() {
        let name = match id_key.or(has_distinct_names.then_some("name")) {
            Some(key) => Some(node.get(key).ok_or_else(|| {
                node.place.syntax(format!("this node has no {key:?}, though others have"))
            })?),
            None => None,
        };
        let id =
            graph.declare(&name.map_or_else(|| position.to_string(), Json::text), node.place)?;
        if let Some(number) = name.filter(|name| name.is_number()) {
            graph.register_value(number.raw, id);
        }
        graph.describe(id, &borrowed(&node.texts()));
    }
    let has_numeric_ids = id_key.is_some() && graph.ids().any(|name| name.parse::<f64>().is_ok());
    Ok(if has_numeric_ids { Numbers::AreIds } else { Numbers::ArePositions })
}

/// The node at one end of a link. `numbers` is `None` if the file lists no nodes.
fn resolve(
    mut end: Json<'_>,
    numbers: Option<Numbers>,
    graph: &mut GraphBuilder<'_>,
) -> Result<NodeIndex, ReadError> {
    // D3's force layout puts the nodes themselves in the links.
    if end.is_object() {
        let node = end.object("a link's end")?;
        end = ["id", "index", "name"]
            .iter()
            .find_map(|key| node.get(key))
            .ok_or_else(|| end.place.syntax("this end of a link has no \"id\""))?;
    }
    // JSON has one kind of number, so `1.0` is `1`.
    let position = end.raw.strip_suffix(".0").unwrap_or(end.raw).parse::<usize>();
    let by_value = graph.find_by_value(end.raw).filter(|_| end.is_number());
    match (numbers, position, by_value) {
        (Some(Numbers::ArePositions), Ok(position), _) if position < graph.node_count() => {
            Ok(NodeIndex(position))
        }
        (Some(Numbers::ArePositions), Ok(position), _) => {
            Err(end.place.syntax(format!("there is no node at position {position}")))
        }
        (.., Some(known)) => Ok(known),
        (Some(_), ..) => graph.declared(&end.text(), end.place),
        (None, ..) => {
            let id = graph.node(&end.text());
            graph.register_value(end.raw, id);
            Ok(id)
        }
    }
}
