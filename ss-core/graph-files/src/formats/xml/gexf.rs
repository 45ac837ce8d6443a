//! Gephi's GEXF. Nested nodes are flattened, and times are ignored.

use super::element::{Element, Property, parse};
use super::keys::{Keys, pairs};
use crate::ReadError;
use crate::builder::GraphBuilder;

pub(crate) fn read(text: &str, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    let root = parse(text, "GEXF")?;
    let body = root.only_graph()?;
    if body.attribute("mode") == Some("dynamic") {
        graph.remark("the graph changes over time; every edge counts, with its last weight".into());
    }
    let (mut node_keys, mut edge_keys) = (Keys::default(), Keys::default());
    for group in body.all("attributes") {
        let is_for_edges = group.attribute("class") == Some("edge");
        let keys = if is_for_edges { &mut edge_keys } else { &mut node_keys };
        group
            .all("attribute")
            .try_for_each(|key| keys.declare(key, "title", is_for_edges, graph))?;
    }
    let mut edges = Vec::new();
    visit(body, &node_keys, &mut edges, graph)?;
    let usual_type = body.attribute("defaultedgetype");
    for edge in edges {
        graph.is_directed |= edge.attribute("type").or(usual_type) == Some("directed");
        edge_keys.add_edge(edge, &properties(edge, &edge_keys)?, graph)?;
    }
    Ok(())
}

/// Adds the nodes inside `parent`, and gathers the edges.
fn visit<'a, 't>(
    parent: &'a Element<'t>,
    keys: &Keys<'_>,
    edges: &mut Vec<&'a Element<'t>>,
    graph: &mut GraphBuilder<'_>,
) -> Result<(), ReadError> {
    for element in &parent.children {
        match (parent.name.as_ref(), element.name.as_ref()) {
            ("nodes", "node") => {
                let id = graph.declare(element.required("id")?, element.place)?;
                let mut properties = properties(element, keys)?;
                properties.extend(element.all("position").flat_map(Element::inline_properties));
                graph.describe(id, &pairs(&properties));
            }
            ("edges", "edge") => edges.push(element),
            (_, name @ ("node" | "edge")) => {
                return Err(element.place.syntax(format!("this <{name}> is not inside <{name}s>")));
            }
            _ => {}
        }
        visit(element, keys, edges, graph)?;
    }
    Ok(())
}

fn properties<'a>(
    element: &'a Element<'_>,
    keys: &Keys<'a>,
) -> Result<Vec<Property<'a>>, ReadError> {
    let values = element.all("attvalues").flat_map(|values| values.all("attvalue")).map(|value| {
        // Version 1.0 says `id`.
        let key = value.attribute("id").map_or_else(|| value.required("for"), Ok)?;
        Ok((keys.name(key), value.required("value")?, value.place))
    });
    element.inline_properties().map(Ok).chain(values).collect()
}
