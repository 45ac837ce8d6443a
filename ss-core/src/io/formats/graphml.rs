//! GraphML. Nested graphs are flattened. Only XML's five entities and character references are
//! understood, so nothing is ever fetched or expanded.

use std::collections::HashMap;
use std::{format, string::String, string::ToString, vec::Vec};

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::io::ReadError;
use crate::io::collector::{Collector, same_name};
use crate::io::error::{Place, quoted};

type Pairs = Vec<(String, String)>;

/// An open element.
struct Element<'t> {
    name: String,
    place: Place<'t>,
    attributes: Pairs,
    text: String,
    /// Its `<data>` children as key ids and values, or a `<key>`'s `<default>`.
    data: Vec<(String, String, Place<'t>)>,
}

impl Element<'_> {
    fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    fn required(&self, name: &str) -> Result<&str, ReadError> {
        self.attribute(name)
            .ok_or_else(|| self.place.syntax(format!("this <{}> has no {name}", self.name)))
    }
}

/// The elements that matter, as they were closed.
#[derive(Default)]
struct Document<'t> {
    keys: Vec<Element<'t>>,
    nodes: Vec<Element<'t>>,
    edges: Vec<Element<'t>>,
    graphs: usize,
    is_directed: bool,
}

pub(in crate::io) fn read(text: &str, graph: &mut Collector<'_>) -> Result<(), ReadError> {
    let document = parse(text)?;
    graph.is_directed = document.is_directed;

    let (mut key_names, mut default_weight) = (HashMap::new(), None);
    for key in &document.keys {
        let id = key.required("id")?;
        let name = key.attribute("attr.name").unwrap_or(id);
        // Cut short, since a name is looked at once for every use of its id.
        key_names.insert(id, name.char_indices().nth(256).map_or(name, |(end, _)| &name[..end]));
        if let ([(_, default, place)], None | Some("edge" | "all")) =
            (&key.data[..], key.attribute("for"))
        {
            default_weight = graph.weight([(name, default.as_str())], *place)?.or(default_weight);
        }
    }
    let name_of = |key: &'_ str| -> String { key_names.get(key).copied().unwrap_or(key).into() };
    let named_data = |element: &Element<'_>| -> Pairs {
        let inline = element
            .attributes
            .iter()
            .filter(|(name, _)| !["id", "source", "target"].contains(&name.as_str()));
        inline
            .cloned()
            .chain(element.data.iter().map(|(key, value, _)| (name_of(key), value.clone())))
            .collect()
    };

    for node in &document.nodes {
        let id = graph.declare(node.required("id")?, node.place)?;
        graph.locate(id, borrowed(&named_data(node)));
    }
    for edge in &document.edges {
        let [a, b] =
            ["source", "target"].map(|end| graph.declared(edge.required(end)?, edge.place));
        let wanted = graph.wanted.weight_name();
        let place = edge
            .data
            .iter()
            .find(|(key, ..)| same_name(&name_of(key), wanted))
            .map_or(edge.place, |data| data.2);
        let weight = graph.weight(borrowed(&named_data(edge)), place)?;
        graph.edge(a?, b?, weight.or(default_weight));
    }
    Ok(())
}

fn borrowed(pairs: &Pairs) -> impl Iterator<Item = (&str, &str)> + Clone {
    pairs.iter().map(|(name, value)| (name.as_str(), value.as_str()))
}

fn parse(text: &str) -> Result<Document<'_>, ReadError> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut document, mut open) = (Document::default(), Vec::<Element<'_>>::new());
    loop {
        let place = Place { text, offset: reader.buffer_position() as usize };
        let event = reader.read_event();
        let event = event.map_err(|error| {
            Place { text, offset: reader.error_position() as usize }
                .syntax(format!("not XML: {error}"))
        })?;
        match (event, open.last_mut()) {
            (Event::Start(tag), parent) => {
                let element = element(&tag, place)?;
                if parent.is_none() && element.name != "graphml" {
                    return Err(place.syntax(format!(
                        "not GraphML: the document is a {}",
                        quoted(&element.name)
                    )));
                }
                open.push(element);
                place.check_nesting(open.len())?;
            }
            (Event::End(_), _) => {
                if let Some(element) = open.pop() {
                    document.close(element, &mut open)?;
                }
            }
            (Event::Text(content), Some(element)) => element.text.push_str(&content),
            (Event::CData(content), Some(element)) => element.text.push_str(&content),
            (Event::GeneralRef(reference), Some(element)) => {
                element.text.push_str(&resolve(&reference, place)?)
            }
            (Event::Eof, Some(element)) => {
                return Err(element
                    .place
                    .syntax(format!("this <{}> is never closed", element.name)));
            }
            (Event::Eof, None) if document.graphs == 0 => {
                return Err(place.syntax("there is no <graph>"));
            }
            (Event::Eof, None) => return Ok(document),
            _ => {}
        }
    }
}

fn element<'t>(tag: &BytesStart<'_>, place: Place<'t>) -> Result<Element<'t>, ReadError> {
    let mut attributes = Pairs::new();
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| place.syntax(format!("not XML: {error}")))?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        let value =
            value.map_err(|error| place.syntax(format!("{error}; entities are never expanded")))?;
        attributes.push((attribute.key.0.into(), value.into_owned()));
    }
    Ok(Element {
        name: tag.local_name().into_inner().into(),
        place,
        attributes,
        text: String::new(),
        data: Vec::new(),
    })
}

fn resolve(reference: &BytesRef<'_>, place: Place<'_>) -> Result<String, ReadError> {
    let character =
        reference.resolve_char_ref().ok().flatten().map(|character| character.to_string());
    let resolved = character.or_else(|| resolve_xml_entity(reference).map(String::from));
    resolved.ok_or_else(|| {
        place.syntax(format!(
            "the entity {} is not one of XML's own; entities are never expanded",
            quoted(reference)
        ))
    })
}

impl<'t> Document<'t> {
    fn close(&mut self, element: Element<'t>, open: &mut [Element<'t>]) -> Result<(), ReadError> {
        let depth = open.len();
        let Some((parent, further_out)) = open.split_last_mut() else { return Ok(()) };
        match (parent.name.as_str(), element.name.as_str()) {
            ("graphml", "key") => self.keys.push(element),
            ("graph", "node") => self.nodes.push(element),
            ("graph", "edge") => {
                self.is_directed |= element.attribute("directed") == Some("true");
                self.edges.push(element);
            }
            ("graph", "hyperedge") => {
                return Err(element.place.syntax("hyperedges are not supported"));
            }
            (_, "graph") => {
                self.is_directed |= element.attribute("edgedefault") == Some("directed");
                self.graphs += usize::from(depth == 1);
                if self.graphs > 1 {
                    return Err(element.place.syntax("a second graph; a file may hold only one"));
                }
            }
            ("graphml" | "node", "node" | "edge") => {
                return Err(element
                    .place
                    .syntax(format!("this <{}> is not inside a <graph>", element.name)));
            }
            ("key", "default") => parent.data.push((String::new(), element.text, element.place)),
            ("node" | "edge", "data") => {
                parent.data.push((element.required("key")?.into(), element.text, element.place))
            }
            // yEd keeps a node's coordinates deep inside its data, with y growing downward.
            (_, "Geometry") => {
                let y = element.attribute("y").and_then(|y| y.parse::<f64>().ok());
                if let (Some(node), Some(x), Some(y)) = (
                    further_out.iter_mut().rfind(|outer| outer.name == "node"),
                    element.attribute("x"),
                    y,
                ) {
                    node.attributes.push(("pos".into(), format!("{x},{}", -y)));
                }
            }
            _ => {}
        }
        Ok(())
    }
}
