//! What the nodes are called: by their ids, or by an attribute such as `label`.
//!
//! Whatever the file holds, no two nodes end up with the same name.

use std::collections::{BTreeSet, HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::error::quoted;
use crate::graph::NodeIndex;
use crate::note::list_attributes;
use crate::settings::Settings;
use crate::text::{find_attribute, same_name};
use crate::{Note, ReadError, ReadErrorKind};

#[derive(Default)]
pub(crate) struct Naming<'t> {
    settings: Settings<'t>,
    /// The attribute that names the nodes in this format, unless the user chooses another.
    pub(crate) default_attribute: Option<&'static str>,
    /// Each node's value of the naming attribute, if it has one.
    given: HashMap<NodeIndex, String>,
    /// All node attributes, to list them if the chosen one is missing.
    attributes: BTreeSet<String>,
    /// An attribute that would make better names than the ids do.
    suggestion: Option<String>,
}

impl<'t> Naming<'t> {
    pub(crate) fn new(settings: Settings<'t>) -> Self {
        Self { settings, ..Self::default() }
    }

    /// Looks for the node's name among its attributes.
    pub(crate) fn describe(
        &mut self,
        node: NodeIndex,
        attributes: &[(&str, &str)],
        is_its_id: &dyn Fn(&str) -> bool,
    ) {
        let trimmed = attributes.iter().map(|&(name, value)| (name, value.trim()));
        let mut filled = trimmed.filter(|(_, value)| !value.is_empty());
        if let Some(chosen) = self.settings.names.or(self.default_attribute) {
            for (name, _) in filled.clone() {
                if !self.attributes.contains(name) {
                    self.attributes.insert(name.into());
                }
            }
            self.given.extend(find_attribute(filled, chosen).map(|name| (node, name.into())));
        } else if self.suggestion.is_none() {
            let is_better_name = |&(name, value): &(&str, &str)| {
                (same_name(name, "label") || same_name(name, "name")) && !is_its_id(value)
            };
            self.suggestion = filled.find(is_better_name).map(|(name, _)| name.into());
        }
    }

    /// The names of the nodes that have these ids.
    pub(crate) fn finish(
        self,
        ids: Vec<String>,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<String>, ReadError> {
        if let Some(attribute) = &self.suggestion {
            let setting = self.settings.spelling.of("names", &[attribute]);
            notes.push(Note::Remark(format!(
                "the nodes go by their ids; {setting} calls them by that attribute"
            )));
        }
        if self.given.is_empty() {
            let Some(missing) = self.settings.names.filter(|name| !same_name(name, "id")) else {
                return Ok(ids);
            };
            let known = list_attributes("node", &Vec::from_iter(self.attributes));
            let cause = format!("no node has the attribute {}; {known}", quoted(missing));
            return Err(ReadError::new(ReadErrorKind::Names, cause));
        }
        if self.given.len() < ids.len() {
            notes.push(Note::Remark(format!(
                "{} of the nodes have no name, and go by their ids",
                ids.len() - self.given.len()
            )));
        }
        self.distinct_names(&ids, notes)
    }

    /// Each node's given name, or else its id. A name that several nodes have becomes `name (id)`.
    fn distinct_names(
        &self,
        ids: &[String],
        notes: &mut Vec<Note>,
    ) -> Result<Vec<String>, ReadError> {
        let preferred =
            ids.iter().enumerate().map(|(node, id)| self.given.get(&NodeIndex(node)).unwrap_or(id));
        let mut uses: HashMap<&String, usize> = HashMap::new();
        preferred.clone().for_each(|name| *uses.entry(name).or_default() += 1);
        if let Some(shared) = preferred.clone().find(|name| uses[name] > 1) {
            notes.push(Note::Remark(format!(
                "nodes that share a name, such as {}, have their ids added to it",
                quoted(shared)
            )));
        }
        let make_distinct = |(name, id): (&String, &String)| match uses[name] {
            1 => name.clone(),
            _ => format!("{name} ({id})"),
        };
        let names: Vec<String> = preferred.zip(ids).map(make_distinct).collect();

        // Another node may have been called `name (id)` all along.
        let mut seen = HashSet::new();
        if let Some(twice) = names.iter().find(|&name| !seen.insert(name)) {
            let setting = self.settings.spelling.of("names", &["id"]);
            let cause =
                format!("two nodes would be called {}; {setting} keeps the ids", quoted(twice));
            return Err(ReadError::new(ReadErrorKind::Ambiguous, cause));
        }
        Ok(names)
    }
}

/// Notes on names that are likely one node written in two ways.
pub(crate) fn look_alikes(names: &[String]) -> Vec<Note> {
    let checks: [(Normalize, &str); 2] = [
        (normal_spelling, "how a space, a sign, a letter or a number is written"),
        (normal_case, "letter case"),
    ];
    let note = |(normalize, difference)| {
        let [a, b] = find_collision(names, normalize)?.map(quoted);
        Some(Note::Remark(format!("{a} and {b} are two nodes that differ only in {difference}")))
    };
    checks.into_iter().filter_map(note).collect()
}

/// A name's normal form. `None` says that the name is in normal form already, as most are, and
/// saves copying it.
type Normalize = fn(&str) -> Option<String>;

/// Unicode's NFKC, with straight apostrophes and hyphens, and without a final `.` or `.0`.
fn normal_spelling(name: &str) -> Option<String> {
    let core = name.strip_suffix(".0").unwrap_or(name).trim().trim_end_matches('.');
    let straighten = |c| match c {
        '‘' | '’' => '\'',
        '‐'..='—' => '-',
        _ => c,
    };
    (!name.is_ascii() || core != name).then(|| core.nfkc().map(straighten).collect())
}

fn normal_case(name: &str) -> Option<String> {
    name.contains(char::is_uppercase).then(|| name.to_lowercase())
}

/// Two names with the same normal form. Either both were changed by `normalize`, or one of them is
/// the normal form of the other.
fn find_collision(names: &[String], normalize: Normalize) -> Option<[&str; 2]> {
    let mut by_normal_form: HashMap<String, &str> = HashMap::new();
    for name in names {
        if let Some(earlier) = normalize(name).and_then(|form| by_normal_form.insert(form, name)) {
            return Some([earlier, name]);
        }
    }
    names.iter().find_map(|name| {
        let other = *by_normal_form.get(name)?;
        (other != name).then_some([name.as_str(), other])
    })
}
