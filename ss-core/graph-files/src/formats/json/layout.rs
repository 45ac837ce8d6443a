//! Where a JSON document keeps its nodes and links.

use super::content::{Content, end_names};
use super::frames;
use super::matrix::Matrix;
use super::value::{Json, Object, parse};
use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::formats::matrix::Confidence;
use crate::note::LineTally;

pub(super) fn find<'t>(
    text: &'t str,
    graph: &mut GraphBuilder<'_>,
) -> Result<Content<'t>, ReadError> {
    match &parse(text)?[..] {
        &[top] if top.is_array() => list(top.array("the document")?, graph),
        &[top] => document(top.object("the document")?, graph),
        lines => list(lines.to_vec(), graph),
    }
}

/// An object: node-link JSON, Cytoscape's `elements`, a wrapper around `graph`, or a data frame.
fn document<'t>(top: Object<'t>, graph: &mut GraphBuilder<'_>) -> Result<Content<'t>, ReadError> {
    let options = top.get("options").and_then(|options| options.object("").ok());
    graph.is_directed |= top.get("directed").is_some_and(|directed| directed.raw == "true")
        || options
            .and_then(|options| options.get("type"))
            .is_some_and(|kind| kind.raw == "\"directed\"");
    let links = match (top.get("links"), top.get("edges")) {
        (Some(links), Some(edges)) if links.text() != edges.text() => {
            return Err(edges
                .place
                .ambiguous("there are both \"links\" and \"edges\", and they differ"));
        }
        (links, edges) => links.or(edges),
    };
    if let Some(links) = links {
        let nodes = top.get("nodes").map(nodes).transpose()?;
        return Ok(Content::Lists {
            nodes,
            links: objects(links.array("the list of links")?, graph)?,
        });
    }

    let inner = top.get("graph").filter(|inner| inner.is_object() && top.get("nodes").is_none());
    match (top.get("elements"), inner) {
        (Some(elements), _) if elements.is_array() => list(elements.array("\"elements\"")?, graph),
        (Some(elements), _) => {
            // Cytoscape leaves out a list that is empty.
            let mut elements = elements.object("\"elements\"")?;
            if elements.get("edges").is_none() && elements.get("nodes").is_some() {
                elements.fields.push(("edges".into(), Json { raw: "[]", place: elements.place }));
            }
            document(elements, graph)
        }
        (None, Some(inner)) => document(inner.object("\"graph\"")?, graph),
        (None, None) if top.get("adjacency").is_some() => {
            let cause = "this is an adjacency list; save it with NetworkX's node_link_data";
            Err(top.place.unsupported(cause))
        }
        (None, None) => match frames::records(&top) {
            Some(records) => list(records.array("\"data\"")?, graph),
            None => frames::find(top, graph.settings),
        },
    }
}

/// Links, a matrix, or Cytoscape's nodes and links in one list.
fn list<'t>(items: Vec<Json<'t>>, graph: &mut GraphBuilder<'_>) -> Result<Content<'t>, ReadError> {
    match Matrix::of_arrays(&items, None) {
        Some((matrix, Confidence::Sure)) => return Ok(Content::Matrix(matrix)),
        Some((_, Confidence::Possible)) => {
            let setting = graph.settings.spelling.of_matrix_format();
            graph.remark(format!(
                "read as a list of edges, but this may be a matrix; if so, save it as CSV for {setting}"
            ));
        }
        _ => {}
    }
    let (mut nodes, mut links) = (Vec::new(), Vec::new());
    for item in objects(items, graph)? {
        let data = item.get("data").and_then(|data| data.object("").ok());
        let has_end = |object: &Object<'_>| {
            end_names(graph.settings).flatten().any(|end| object.get(end).is_some())
        };
        let is_node =
            !has_end(&item) && data.is_some_and(|data| data.get("id").is_some() && !has_end(&data));
        if is_node { nodes.push(item) } else { links.push(item) }
    }
    Ok(Content::Lists { nodes: (!nodes.is_empty()).then_some(nodes), links })
}

/// Turns each link into an object. It may also be `[source, target, weight]` or
/// `[source, target, {…}]`.
fn objects<'t>(
    links: Vec<Json<'t>>,
    graph: &mut GraphBuilder<'_>,
) -> Result<Vec<Object<'t>>, ReadError> {
    let mut long = LineTally::default();
    let object = |link: Json<'t>| {
        if !link.is_array() {
            return link.object("a link");
        }
        let items = link.array("a link")?;
        if items.len() > 3 {
            long.add(link.place);
        }
        let third =
            if items.get(2).is_some_and(|third| third.is_object()) { "data" } else { "weight" };
        Ok(Object::new(["source", "target", third].into_iter().zip(items), link.place))
    };
    let objects = links.into_iter().map(object).collect();
    graph.remark_on(&long, "read without the items of a link after the third");
    objects
}

/// Turns each node into an object. It may also be a bare id.
fn nodes<'t>(nodes: Json<'t>) -> Result<Vec<Object<'t>>, ReadError> {
    let object = |node: Json<'t>| {
        if node.is_object() {
            node.object("a node")
        } else {
            Ok(Object::new([("id", node)], node.place))
        }
    };
    nodes.array("\"nodes\"")?.into_iter().map(object).collect()
}
