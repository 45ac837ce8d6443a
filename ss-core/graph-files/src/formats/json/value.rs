//! JSON values, which stay raw text until needed, so that numbers are exact and have a line.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::ReadError;
use crate::error::Place;
use crate::text::find_attribute;

/// Where Cytoscape, Graphology and the JSON Graph Format keep the attributes of a node or a link.
const INNER: [&str; 4] = ["data", "attributes", "metadata", "position"];

/// A value of the document.
#[derive(Clone, Copy)]
pub(super) struct Json<'t> {
    pub(super) raw: &'t str,
    pub(super) place: Place<'t>,
}

/// Fields by their names, without those that are null.
pub(super) struct Object<'t> {
    pub(super) fields: Vec<(String, Json<'t>)>,
    pub(super) place: Place<'t>,
}

/// The values of a text: one, or one on each line.
pub(super) fn parse(text: &str) -> Result<Vec<Json<'_>>, ReadError> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    values
        .map(|raw| raw.map(|raw| Json::within(text, raw)).map_err(|error| explain(text, &error)))
        .collect()
}

fn explain(text: &str, error: &serde_json::Error) -> ReadError {
    let cause = error.to_string();
    let cause = cause.split(" at line ").next().unwrap_or_default();
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let cause = match line.as_bytes().get(error.column().saturating_sub(1)) {
        Some(b'/') => "JSON has no comments",
        Some(b'}' | b']') if cause == "key must be a string" => "a comma follows the last item",
        _ => cause,
    };
    ReadError::syntax(format!("not JSON at column {}: {cause}", error.column()))
        .at_line(error.line())
}

impl<'t> Json<'t> {
    fn within(text: &'t str, raw: &'t RawValue) -> Self {
        Self { raw: raw.get(), place: Place::of(text, raw.get()) }
    }

    pub(super) fn is_object(self) -> bool {
        self.raw.starts_with('{')
    }

    pub(super) fn is_array(self) -> bool {
        self.raw.starts_with('[')
    }

    pub(super) fn is_number(self) -> bool {
        self.raw.starts_with(|c: char| c == '-' || c.is_ascii_digit())
    }

    /// The fields keep the order of the file.
    pub(super) fn object(self, what: &str) -> Result<Object<'t>, ReadError> {
        let fields: BTreeMap<String, &RawValue> = serde_json::from_str(self.raw)
            .map_err(|_| self.place.syntax(format!("{what} must be an object")))?;
        let fields =
            fields.into_iter().map(|(key, value)| (key, Self::within(self.place.text, value)));
        let mut object = Object::new(fields, self.place);
        object.fields.sort_by_key(|(_, value)| value.place.offset);
        Ok(object)
    }

    pub(super) fn array(self, what: &str) -> Result<Vec<Self>, ReadError> {
        let items: Vec<&RawValue> = serde_json::from_str(self.raw)
            .map_err(|_| self.place.syntax(format!("{what} must be an array")))?;
        Ok(items.into_iter().map(|item| Self::within(self.place.text, item)).collect())
    }

    /// A string's content, or anything else as written, without its white space.
    pub(super) fn text(self) -> String {
        serde_json::from_str(self.raw).unwrap_or_else(|_| self.raw.split_whitespace().collect())
    }
}

impl<'t> Object<'t> {
    pub(super) fn new(
        fields: impl IntoIterator<Item = (impl Into<String>, Json<'t>)>,
        place: Place<'t>,
    ) -> Self {
        let fields = fields.into_iter().filter(|(_, value)| value.raw != "null");
        Self { fields: fields.map(|(key, value)| (key.into(), value)).collect(), place }
    }

    /// The field called `key`, in any letter case.
    pub(super) fn get(&self, key: &str) -> Option<Json<'t>> {
        find_attribute(self.fields.iter().map(|(name, value)| (name.as_str(), *value)), key)
    }

    /// Adds the fields of the objects under the keys `INNER`. Its own fields override them.
    pub(super) fn flatten(mut self) -> Result<Self, ReadError> {
        for key in INNER {
            if let Some(object) = self.get(key).filter(|value| value.is_object()) {
                self.fields.splice(..0, object.object(key)?.fields);
            }
        }
        Ok(self)
    }

    pub(super) fn texts(&self) -> Vec<(&str, String)> {
        self.fields.iter().map(|(key, value)| (key.as_str(), value.text())).collect()
    }
}

/// Checks the nesting, and quotes the bare `NaN` and `Infinity` that Python writes, which do no
/// harm unless they are weights.
pub(super) fn quote_non_finite(text: &str) -> Result<String, ReadError> {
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
