//! What the nodes are called: by their ids, or by an attribute.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::{format, string::String, vec::Vec};

use unicode_normalization::UnicodeNormalization;

use super::error::quoted;
use super::note::list_attributes;
use super::text::same_name;
use super::{Note, ReadError, ReadErrorKind};
use crate::NodeId;

pub(super) struct Naming<'t> {
    asked_for: Option<&'t str>,
    /// The attribute that names the nodes in this format, unless another is asked for.
    pub(super) usual: Option<&'static str>,
    given: HashMap<NodeId, String>,
    attributes: BTreeSet<String>,
    /// An attribute that tells more than the ids do.
    suggestion: Option<String>,
}

impl<'t> Naming<'t> {
    pub(super) fn new(asked_for: Option<&'t str>) -> Self {
        let (given, attributes) = Default::default();
        Self { asked_for, usual: None, given, attributes, suggestion: None }
    }

    /// Looks at a node's attributes. A name in the very case asked for goes first, and of repeats
    /// the last.
    pub(super) fn see<'a>(
        &mut self,
        id: NodeId,
        attributes: impl Iterator<Item = (&'a str, &'a str)>,
        is_its_id: impl Fn(&str) -> bool,
    ) {
        let mut attributes = attributes
            .map(|(name, value)| (name, value.trim()))
            .filter(|(_, value)| !value.is_empty());
        let Some(wanted) = self.asked_for.or(self.usual) else {
            let is_telling = |&(name, value): &(&str, &str)| {
                (same_name(name, "label") || same_name(name, "name")) && !is_its_id(value)
            };
            if self.suggestion.is_none() {
                self.suggestion = attributes.find(is_telling).map(|(name, _)| name.into());
            }
            return;
        };
        let found = attributes
            .inspect(|&(name, _)| {
                if !self.attributes.contains(name) {
                    self.attributes.insert(name.into());
                }
            })
            .filter(|(name, _)| same_name(name, wanted))
            .max_by_key(|&(name, _)| name == wanted);
        self.given.extend(found.map(|(_, value)| (id, value.into())));
    }

    /// The names of the nodes that have these ids. No two are the same.
    pub(super) fn apply(
        self,
        ids: Vec<String>,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<String>, ReadError> {
        let mut remark = |remark| notes.push(Note::Remark(remark));
        if let Some(attribute) = &self.suggestion {
            remark(format!(
                "the nodes go by their ids; `--names {attribute}` calls them by that attribute"
            ));
        }
        if self.given.is_empty() {
            let Some(missing) = self.asked_for.filter(|name| !same_name(name, "id")) else {
                return Ok(ids);
            };
            let known = list_attributes("node", &Vec::from_iter(self.attributes));
            let cause = format!("no node has the attribute {}; {known}", quoted(missing));
            return Err(ReadError::new(ReadErrorKind::Names, None, cause));
        }
        if self.given.len() < ids.len() {
            remark(format!(
                "{} of the nodes have no name, and go by their ids",
                ids.len() - self.given.len()
            ));
        }

        let plain =
            (0..).map(NodeId).zip(&ids).map(|(node, id)| self.given.get(&node).unwrap_or(id));
        let mut bearers: HashMap<&String, usize> = HashMap::new();
        plain.clone().for_each(|name| *bearers.entry(name).or_default() += 1);
        if let Some(shared) = plain.clone().find(|name| bearers[name] > 1) {
            remark(format!(
                "nodes that share a name, such as {}, have their ids added to it",
                quoted(shared)
            ));
        }
        let tell_apart = |(name, id): (&String, &String)| match bearers[name] {
            1 => name.clone(),
            _ => format!("{name} ({id})"),
        };
        let names: Vec<String> = plain.zip(&ids).map(tell_apart).collect();
        let mut seen = HashSet::new();
        if let Some(twice) = names.iter().find(|&name| !seen.insert(name)) {
            let cause =
                format!("two nodes would be called {}; `--names id` keeps the ids", quoted(twice));
            return Err(ReadError::new(ReadErrorKind::Ambiguous, None, cause));
        }
        Ok(names)
    }
}

/// Notes on names that are likely one node written in two ways.
pub(super) fn look_alikes(names: &[String]) -> impl Iterator<Item = Note> {
    let by_spelling = twins(names, |name| {
        let core = name.strip_suffix(".0").unwrap_or(name).trim().trim_end_matches('.');
        let straighten = |c| match c {
            '‘' | '’' => '\'',
            '‐'..='—' => '-',
            _ => c,
        };
        (!name.is_ascii() || core != name).then(|| core.nfkc().map(straighten).collect())
    });
    let by_case =
        twins(names, |name| name.contains(char::is_uppercase).then(|| name.to_lowercase()));
    let causes = ["how a space, a sign, a letter or a number is written", "letter case"];
    [by_spelling, by_case].into_iter().zip(causes).filter_map(|(twins, cause)| {
        let [a, b] = twins?.map(quoted);
        Some(Note::Remark(format!("{a} and {b} are two nodes that differ only in {cause}")))
    })
}

/// Two names with the same plain form. `simplify` may pass over a name that is plain.
fn twins(names: &[String], simplify: impl Fn(&str) -> Option<String>) -> Option<[&str; 2]> {
    let mut by_plain_form: HashMap<String, &str> = HashMap::new();
    let both_unusual =
        names.iter().find_map(|name| Some([by_plain_form.insert(simplify(name)?, name)?, name]));
    both_unusual.or_else(|| {
        let pairs = names.iter().filter_map(|name| Some([name.as_str(), by_plain_form.get(name)?]));
        pairs.into_iter().find(|[plain, unusual]| plain != unusual)
    })
}
