//! The forest that is read, and how its nodes are found by name.

use std::borrow::Cow;
use std::fmt;

use super::lineage::Paths;
use super::names::Names;
use crate::Note;
use crate::error::quoted;

/// What a [`TreeReader`](super::TreeReader) makes of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeFile {
    /// The tree, or several.
    pub tree: Tree,
    /// What to tell the user.
    pub notes: Vec<Note>,
}

/// A rooted tree or forest. Its nodes are numbered from 0, in the order in which the file first
/// mentions them, and have distinct names.
///
/// Newick and lineages may leave a node without a name, or give several nodes the same one. Such a
/// node's name gets `@` and the node's number counted from 1: the root of `(A,B);` is `@1`, and a
/// node with the support value 95 may be `95@7`. In a file of paths without ids, a node's name is its
/// whole path, such as `app.ui`.
#[derive(Clone, Default)]
pub struct Tree {
    /// A root is its own parent.
    pub(super) parents: Vec<u32>,
    /// The names in the file. Without `sharing`, a node's number is that of its name.
    pub(super) names: Names,
    pub(super) sharing: Option<Sharing>,
    pub(super) paths: Option<Paths>,
}

/// Which nodes have which names, in a format where names may repeat.
#[derive(Clone, Default)]
pub(super) struct Sharing {
    /// For each node, the number of its name in the file.
    pub(super) name_of: Vec<u32>,
    /// For each name, the nodes that have it.
    pub(super) bearers: Vec<Bearers>,
    /// Some name in the file has an `@`, and so may clash with a numbered one.
    pub(super) may_clash: bool,
    /// Spaces and underscores stand for each other, as in Newick.
    pub(super) has_underscores: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Bearers {
    None,
    One(u32),
    /// Several nodes have the name, and this is the one that a user means by it.
    Preferred(u32),
    /// Several nodes have it, such as this one, and none is preferred.
    Ambiguous(u32),
}

/// Why a name stands for no single node.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FindError {
    /// No node has this name.
    #[error("the tree has no node {}", quoted(.0))]
    Unknown(String),
    /// The file gives the name to several nodes.
    #[error("several nodes have the name {}; name one, such as {}", quoted(name), quoted(example))]
    Ambiguous {
        /// The name.
        name: String,
        /// The numbered name of one of those nodes.
        example: String,
    },
}

impl Tree {
    /// The number of nodes. A file that is read has at least one.
    pub fn node_count(&self) -> usize {
        self.parents.len()
    }

    /// The parent of `node`, or `None` for a root.
    ///
    /// # Panics
    /// If `node` is not below [`node_count`](Self::node_count).
    #[inline]
    pub fn parent(&self, node: usize) -> Option<usize> {
        Some(self.parents[node] as usize).filter(|&parent| parent != node)
    }

    /// The nodes without a parent, in order.
    pub fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.node_count()).filter(|&node| self.parent(node).is_none())
    }

    /// The name of `node`, by which [`find`](Self::find) finds it.
    ///
    /// # Panics
    /// If `node` is not below [`node_count`](Self::node_count).
    pub fn name(&self, node: usize) -> Cow<'_, str> {
        let Some(sharing) = &self.sharing else { return self.names.get(node).into() };
        let number = sharing.name_of[node] as usize;
        let given = self.names.get(number);
        if let Some(paths) = self.paths.as_ref().filter(|paths| paths.are_names) {
            if let Some(path) = paths.of(node, self) {
                return path.into();
            }
        } else if !given.is_empty() && matches!(sharing.bearers[number], Bearers::One(_)) {
            return given.into();
        }
        let mut numbered = format!("{given}@{}", node + 1);
        while sharing.may_clash && self.names.find(&numbered).is_some() {
            numbered.push('\'');
        }
        numbered.into()
    }

    /// The node that a user means by `name`, in expected constant time.
    ///
    /// In Newick and NEXUS, spaces and underscores stand for each other, and a leaf is found by its
    /// name even if inner nodes have the same number as their support value. In lineages, an id is
    /// found even if a taxon has the same name, and a node by its whole path or its last step.
    ///
    /// # Errors
    /// If no node has the name, or several have.
    pub fn find(&self, name: &str) -> Result<usize, FindError> {
        let mut bearers = self.bearers(name);
        if let Some(paths) = &self.paths
            && (paths.are_names || matches!(bearers, Bearers::None))
            && let Some(node) = paths.find(name, self)
        {
            return Ok(node);
        }
        if self.sharing.as_ref().is_some_and(|sharing| sharing.has_underscores) {
            for (written, meant) in [(' ', "_"), ('_', " ")] {
                if matches!(bearers, Bearers::None) && name.contains(written) {
                    bearers = self.bearers(&name.replace(written, meant));
                }
            }
        }
        match bearers {
            Bearers::One(node) | Bearers::Preferred(node) => Ok(node as usize),
            Bearers::None => Err(FindError::Unknown(name.into())),
            Bearers::Ambiguous(node) => {
                let example = self.name(node as usize).into_owned();
                Err(FindError::Ambiguous { name: name.into(), example })
            }
        }
    }

    fn bearers(&self, name: &str) -> Bearers {
        let one = |node: usize| Bearers::One(node as u32);
        match (self.names.find(name), &self.sharing) {
            (found, None) => found.map_or(Bearers::None, one),
            (Some(number), Some(sharing)) if !name.is_empty() => sharing.bearers[number],
            (_, Some(_)) => self.find_numbered(name).map_or(Bearers::None, one),
        }
    }

    /// A name such as `95@7` is not stored anywhere, as it holds its node's number.
    fn find_numbered(&self, name: &str) -> Option<usize> {
        let (_, number) = name.trim_end_matches('\'').rsplit_once('@')?;
        let node = number.parse::<usize>().ok()?.checked_sub(1)?;
        (node < self.node_count() && self.name(node) == name).then_some(node)
    }

    /// A remark that names the roots, if there are several. A title or a misspelt parent shows as
    /// one more.
    pub(super) fn remark_on_roots(&self) -> Option<String> {
        const SHOWN: usize = 5;
        let count = self.roots().count();
        let names = Vec::from_iter(self.roots().take(SHOWN).map(|root| quoted(&self.name(root))));
        let more = if count > SHOWN { ", …" } else { "" };
        (count > 1).then(|| format!("{count} trees, with the roots {}{more}", names.join(", ")))
    }
}

/// Each node's name, with that of its parent.
impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |node| (self.name(node), self.parent(node).map(|parent| self.name(parent)));
        f.debug_map().entries((0..self.node_count()).map(entry)).finish()
    }
}
