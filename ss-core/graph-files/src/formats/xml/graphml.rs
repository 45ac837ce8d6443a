//! GraphML. Nested graphs are flattened.

use super::element::{Element, Property, parse};
use super::keys::{Keys, pairs};
use crate::ReadError;
use crate::builder::GraphBuilder;

pub(crate) fn read(text: &str, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    let root = parse(text, "GraphML")?;
    let mut keys = Keys::default();
    for key in root.all("key") {
        keys.declare(
            key,
            "attr.name",
            matches!(key.attribute("for"), None | Some("edge" | "all")),
            graph,
        )?;
    }
    root.only_graph()?;
    // An edge may come before its nodes.
    let mut edges = Vec::new();
    visit(&root, &keys, &mut edges, graph)?;
    edges.into_iter().try_for_each(|edge| keys.add_edge(edge, &properties(edge, &keys)?, graph))
}

/// Adds the nodes inside `parent`, the inner ones first, and gathers the edges.
fn visit<'a, 't>(
    parent: &'a Element<'t>,
    keys: &Keys<'_>,
    edges: &mut Vec<&'a Element<'t>>,
    graph: &mut GraphBuilder<'_>,
) -> Result<(), ReadError> {
    for element in &parent.children {
        visit(element, keys, edges, graph)?;
        let place = element.place;
        match (parent.name.as_ref(), element.name.as_ref()) {
            ("graph", "node") => add_node(element, keys, graph)?,
            ("graph", "edge") => {
                graph.is_directed |= element.attribute("directed") == Some("true");
                edges.push(element);
            }
            (_, "graph") => {
                graph.is_directed |= element.attribute("edgedefault") == Some("directed")
            }
            ("graph", "hyperedge") => return Err(place.syntax("hyperedges are not supported")),
            ("graph" | "node", "locator") => {
                return Err(place.unsupported("a <locator> leaves the content to another file, which is never fetched; read that one"));
            }
            ("graphml" | "node", name @ ("node" | "edge")) => {
                return Err(place.syntax(format!("this <{name}> is not inside a <graph>")));
            }
            _ => {}
        }
    }
    Ok(())
}

fn add_node(
    node: &Element<'_>,
    keys: &Keys<'_>,
    graph: &mut GraphBuilder<'_>,
) -> Result<(), ReadError> {
    let id = graph.declare(node.required("id")?, node.place)?;
    // yEd keeps a node's coordinates deep inside its data, with y growing downward.
    let geometry = node.all("data").find_map(|data| data.find(&|inner| inner.name == "Geometry"));
    let position = geometry.and_then(|geometry| {
        Some(format!(
            "{},{}",
            geometry.attribute("x")?,
            -geometry.attribute("y")?.parse::<f64>().ok()?
        ))
    });
    let mut attributes = Vec::from_iter(position.as_deref().map(|position| ("pos", position)));
    attributes.extend(pairs(&properties(node, keys)?));
    graph.describe(id, &attributes);
    Ok(())
}

/// yEd's label, and then the element's own attributes and data. Of repeated names the last counts,
/// so these override the label.
fn properties<'a>(
    element: &'a Element<'_>,
    keys: &Keys<'a>,
) -> Result<Vec<Property<'a>>, ReadError> {
    let is_label = |inner: &Element<'_>| {
        ["NodeLabel", "EdgeLabel", "Label.Text"].contains(&inner.name.as_ref())
            && !inner.text.is_empty()
    };
    let label = element.all("data").find_map(|data| data.find(&is_label));
    let mut properties =
        Vec::from_iter(label.map(|label| ("label", label.text.as_str(), label.place)));
    properties.extend(element.inline_properties());
    for data in element.all("data") {
        let name = keys.name(data.required("key")?);
        if !(label.is_some() && data.text.is_empty()) {
            properties.push((name, &data.text, data.place));
        }
    }
    Ok(properties)
}
