//! Building a forest from rows that name a child and its parent, in any order.
//!
//! Rows may contradict each other. A second parent is refused at once, and a cycle at the end.

use super::tree::{Tree, TreeFile};
use crate::error::{Place, quoted};
use crate::{Note, ReadError};

pub(super) struct ByName<'t> {
    text: &'t str,
    /// Until `finish` has checked it, this may have cycles.
    pub(super) tree: Tree,
    mentions: Vec<Mention>,
    pub(super) remarks: Vec<String>,
}

/// The most that the rows so far have said of a node.
#[derive(Clone, Copy, PartialEq)]
enum Mention {
    /// It is some node's parent, and has no row of its own.
    AsParent,
    /// It has a row, with an empty parent.
    Alone,
    /// The row at this offset gives its parent, or says that it is a root.
    WithParent(u32),
}

impl<'t> ByName<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, tree: Tree::default(), mentions: Vec::new(), remarks: Vec::new() }
    }

    /// The node called `name`, which is added as a root if it is new.
    pub(super) fn node(&mut self, name: &str) -> usize {
        let node = self.tree.names.intern(name);
        if node == self.mentions.len() {
            self.mentions.push(Mention::AsParent);
            self.tree.parents.push(node as u32);
        }
        node
    }

    /// The same, for the node that a row is about.
    pub(super) fn child(&mut self, name: &str) -> usize {
        let node = self.node(name);
        if self.mentions[node] == Mention::AsParent {
            self.mentions[node] = Mention::Alone;
        }
        node
    }

    /// Records what the row at `place` says. A node that is its own parent is a root.
    pub(super) fn set_parent(
        &mut self,
        child: usize,
        parent: usize,
        place: Place<'_>,
    ) -> Result<(), ReadError> {
        let Some(first) = self.row_of(child) else {
            self.mentions[child] = Mention::WithParent(place.offset as u32);
            self.tree.parents[child] = parent as u32;
            return Ok(());
        };
        let conflict = match self.tree.parents[child] as usize {
            known if known == parent => return Ok(()),
            known if known == child => "is a root",
            _ => "has another parent",
        };
        let name = quoted(&self.tree.name(child));
        Err(place.syntax(format!("{name} {conflict} on line {}", first.line())))
    }

    fn row_of(&self, node: usize) -> Option<Place<'t>> {
        let Mention::WithParent(offset) = self.mentions[node] else { return None };
        Some(Place { text: self.text, offset: offset as usize })
    }

    pub(super) fn has_row(&self, node: usize) -> bool {
        self.mentions[node] != Mention::AsParent
    }

    /// Each child with its parent.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.tree.node_count()).filter_map(|child| Some((child, self.tree.parent(child)?)))
    }

    /// Whether no parent is itself a child.
    pub(super) fn is_flat(&self) -> bool {
        self.edges().all(|(_, parent)| self.tree.parent(parent).is_none())
    }

    /// Walks upward from each node in turn, and marks what it passes with that node. A walk ends at
    /// a root or at a mark, so each node is passed once. If the mark is its own, it has closed a cycle.
    pub(super) fn check_cycles(&self) -> Result<(), ReadError> {
        let mut marks: Vec<Option<u32>> = vec![None; self.tree.node_count()];
        for start in 0..marks.len() {
            let mut next = Some(start);
            while let Some(node) = next.filter(|&node| marks[node].is_none()) {
                marks[node] = Some(start as u32);
                next = self.tree.parent(node);
            }
            if let Some(node) = next.filter(|&node| marks[node] == Some(start as u32)) {
                let place = self.row_of(node).expect("a node with a parent has a row");
                return Err(
                    place.syntax(format!("{} is on a cycle", quoted(&self.tree.name(node))))
                );
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<TreeFile, ReadError> {
        self.check_cycles()?;
        Ok(TreeFile {
            tree: self.tree,
            notes: self.remarks.into_iter().map(Note::Remark).collect(),
        })
    }
}
