//! An XML document as a tree of elements. Only XML's five entities and character references are
//! understood, so nothing is ever fetched or expanded.

use std::borrow::Cow;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::ReadError;
use crate::error::{Place, SECOND_GRAPH, quoted};
use crate::text::same_name;

/// An attribute of a node or an edge: its name, its value, and where that stands.
pub(super) type Property<'a> = (&'a str, &'a str, Place<'a>);

pub(super) struct Element<'t> {
    /// Without its namespace.
    pub(super) name: Cow<'t, str>,
    pub(super) place: Place<'t>,
    attributes: Vec<(Cow<'t, str>, Cow<'t, str>)>,
    pub(super) text: String,
    pub(super) children: Vec<Element<'t>>,
}

impl<'t> Element<'t> {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_ref())
    }

    pub(super) fn required(&self, name: &str) -> Result<&str, ReadError> {
        self.attribute(name)
            .ok_or_else(|| self.place.syntax(format!("this <{}> has no {name}", self.name)))
    }

    /// Its XML attributes, except `id`, `source` and `target`.
    pub(super) fn inline_properties(&self) -> impl Iterator<Item = Property<'_>> {
        let own = self
            .attributes
            .iter()
            .filter(|(name, _)| !["id", "source", "target"].contains(&name.as_ref()));
        own.map(|(name, value)| (name.as_ref(), value.as_ref(), self.place))
    }

    /// Its children of this name.
    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The first element at any depth inside it that `is_wanted`.
    pub(super) fn find(&self, is_wanted: &impl Fn(&Self) -> bool) -> Option<&Self> {
        self.children
            .iter()
            .find_map(|child| if is_wanted(child) { Some(child) } else { child.find(is_wanted) })
    }

    pub(super) fn only_graph(&self) -> Result<&Self, ReadError> {
        let mut graphs = self.all("graph");
        match (graphs.next(), graphs.next()) {
            (Some(only), None) => Ok(only),
            (None, _) => Err(self.place.syntax("there is no <graph>")),
            (_, Some(second)) => Err(second.place.syntax(SECOND_GRAPH)),
        }
    }
}

pub(crate) fn root_name(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(tag.local_name().into_inner().into());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// The document's root, which must be named after the `format`.
pub(super) fn parse<'t>(text: &'t str, format: &str) -> Result<Element<'t>, ReadError> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    // `open` is the stack of elements whose end tags are still to come.
    let (mut root, mut open) = (None, Vec::<Element<'_>>::new());
    loop {
        let place = Place { text, offset: reader.buffer_position() as usize };
        let event = reader.read_event().map_err(|error| {
            Place { text, offset: reader.error_position() as usize }
                .syntax(format!("not XML: {error}"))
        })?;
        match (event, open.last_mut()) {
            (Event::Start(_), None) if root.is_some() => return Err(place.syntax(SECOND_GRAPH)),
            (Event::Start(tag), parent) => {
                let element = element(&tag, place)?;
                if parent.is_none() && !same_name(&element.name, format) {
                    return Err(place.syntax(format!(
                        "not {format}: the document is a {}",
                        quoted(&element.name)
                    )));
                }
                open.push(element);
                place.check_nesting(open.len())?;
            }
            (Event::End(_), _) => {
                let mut closed = open.pop();
                closed.iter_mut().for_each(|element| element.children.shrink_to_fit());
                match open.last_mut() {
                    Some(parent) => parent.children.extend(closed),
                    None => root = closed,
                }
            }
            // The space between elements would take more memory than all the rest.
            (Event::Text(content), Some(element))
                if element.text.is_empty() && content.trim().is_empty() => {}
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
            (Event::Eof, None) => return root.ok_or_else(|| place.syntax("there is no <graph>")),
            _ => {}
        }
    }
}

fn element<'t>(tag: &BytesStart<'_>, place: Place<'t>) -> Result<Element<'t>, ReadError> {
    let keep = |part: &str| borrow_or_copy(place.text, part);
    let mut attributes = Vec::new();
    // The library's own check for repeats would take quadratic time.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| place.syntax(format!("not XML: {error}")))?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        let value =
            value.map_err(|error| place.syntax(format!("{error}; entities are never expanded")))?;
        attributes.push((keep(attribute.key.0), keep(&value)));
    }
    let mut names = Vec::from_iter(attributes.iter().map(|(name, _)| name.as_ref()));
    names.sort_unstable();
    if let Some(twice) = names.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(
            place.syntax(format!("not XML: the attribute {} is given twice", quoted(twice[0])))
        );
    }
    Ok(Element {
        name: keep(tag.local_name().into_inner()),
        place,
        attributes,
        text: String::new(),
        children: Vec::new(),
    })
}

/// `part` with the lifetime of the whole `text`. The XML library lends its slices of the text only
/// for one event, and copying each would take much of a reader's time and memory. A value with an
/// entity in it is no slice of the text, and is copied.
fn borrow_or_copy<'t>(text: &'t str, part: &str) -> Cow<'t, str> {
    let start = part.as_ptr().addr().wrapping_sub(text.as_ptr().addr());
    match text.get(start..).and_then(|rest| rest.get(..part.len())) {
        Some(slice) => Cow::Borrowed(slice),
        None => Cow::Owned(part.into()),
    }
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
