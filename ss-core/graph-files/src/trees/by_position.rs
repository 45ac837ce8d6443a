//! Building a forest from the top down, where a node's position identifies it and its name may be
//! missing or shared. A parent is added before its children, so there can be no cycle.

use super::names::Names;
use super::tree::{Bearers, Sharing, Tree, TreeFile};
use crate::Note;

pub(super) struct ByPosition {
    parents: Vec<u32>,
    names: Names,
    name_of: Vec<u32>,
    /// For each node, whether a user who gives its name means it, and not another of that name.
    is_preferred: Vec<bool>,
    pub(super) has_underscores: bool,
    pub(super) remarks: Vec<String>,
}

/// A name that has been interned.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Name(u32);

impl Name {
    /// Names are numbered from 0, without gaps.
    pub(super) fn number(self) -> usize {
        self.0 as usize
    }
}

const NO_NAME: Name = Name(0);

impl Default for ByPosition {
    fn default() -> Self {
        let mut names = Names::default();
        names.intern("");
        let (parents, name_of, is_preferred, remarks) = Default::default();
        Self { parents, names, name_of, is_preferred, has_underscores: false, remarks }
    }
}

impl ByPosition {
    pub(super) fn intern(&mut self, name: &str) -> Name {
        if name.is_empty() { NO_NAME } else { Name(self.names.intern(name) as u32) }
    }

    /// Adds a node, without a name so far.
    pub(super) fn add(&mut self, parent: Option<usize>) -> usize {
        let node = self.parents.len();
        self.parents.push(parent.unwrap_or(node) as u32);
        self.name_of.push(NO_NAME.0);
        self.is_preferred.push(false);
        node
    }

    pub(super) fn set_name(&mut self, node: usize, name: Name) {
        self.name_of[node] = name.0;
    }

    pub(super) fn prefer(&mut self, node: usize) {
        self.is_preferred[node] = true;
    }

    pub(super) fn finish(mut self) -> TreeFile {
        self.name_of.shrink_to_fit();
        let sharing = Sharing {
            bearers: self.bearers(),
            name_of: self.name_of,
            may_clash: self.names.have('@'),
            has_underscores: self.has_underscores,
        };
        let (parents, names) = (self.parents, self.names);
        let tree = Tree { parents, names, sharing: Some(sharing), paths: None };
        TreeFile { tree, notes: self.remarks.into_iter().map(Note::Remark).collect() }
    }

    /// For each name, its only node, or else its only preferred node.
    fn bearers(&self) -> Vec<Bearers> {
        let mut bearers = vec![Bearers::None; self.names.len()];
        for (node, &name) in (0..).zip(&self.name_of) {
            let so_far = &mut bearers[name as usize];
            *so_far = match *so_far {
                Bearers::None => Bearers::One(node),
                Bearers::One(other) | Bearers::Preferred(other) | Bearers::Ambiguous(other) => {
                    match [other, node].map(|node| self.is_preferred[node as usize]) {
                        [true, true] => Bearers::Ambiguous(other),
                        [false, true] => Bearers::Preferred(node),
                        // Two preferred nodes have made it ambiguous already.
                        [true, false] if matches!(so_far, Bearers::Ambiguous(_)) => *so_far,
                        [true, false] => Bearers::Preferred(other),
                        [false, false] => Bearers::Ambiguous(other),
                    }
                }
            };
        }
        bearers
    }
}
