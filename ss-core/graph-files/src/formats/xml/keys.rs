//! The attributes of nodes and edges. A document declares each once, with an id and a name, and
//! then refers to it by the id.

use std::collections::HashMap;

use super::element::{Element, Property};
use crate::builder::GraphBuilder;
use crate::limits::shortened_key;
use crate::text::same_name;
use crate::{Decimal, ReadError};

/// The attributes that a document declares.
#[derive(Default)]
pub(super) struct Keys<'a> {
    names: HashMap<&'a str, &'a str>,
    default_weight: Option<Decimal>,
}

impl<'a> Keys<'a> {
    /// Records the declaration `key`. `name_attribute` is the XML attribute that holds its name.
    pub(super) fn declare(
        &mut self,
        key: &'a Element<'_>,
        name_attribute: &str,
        is_for_edges: bool,
        graph: &mut GraphBuilder<'_>,
    ) -> Result<(), ReadError> {
        let id = key.required("id")?;
        let name = key.attribute(name_attribute).unwrap_or(id);
        self.names.insert(id, shortened_key(name));
        if let Some(default) = key.all("default").next().filter(|_| is_for_edges) {
            self.default_weight =
                graph.weight(&[(name, &*default.text)], default.place)?.or(self.default_weight);
        }
        Ok(())
    }

    pub(super) fn name(&self, id: &'a str) -> &'a str {
        self.names.get(id).copied().unwrap_or(id)
    }

    /// Adds the edge that `element` stands for.
    pub(super) fn add_edge(
        &self,
        element: &Element<'_>,
        properties: &[Property<'_>],
        graph: &mut GraphBuilder<'_>,
    ) -> Result<(), ReadError> {
        let [a, b] =
            ["source", "target"].map(|end| graph.declared(element.required(end)?, element.place));
        let wanted =
            properties.iter().rfind(|(name, ..)| same_name(name, graph.settings.weight_name()));
        let weight = graph
            .weight(&pairs(properties), wanted.map_or(element.place, |property| property.2))?;
        graph.edge(a?, b?, weight.or(self.default_weight));
        Ok(())
    }
}

pub(super) fn pairs<'a>(properties: &[Property<'a>]) -> Vec<(&'a str, &'a str)> {
    properties.iter().map(|&(name, value, _)| (name, value)).collect()
}
