//! A forest of named nodes, as a file gives it.

use std::collections::HashMap;

use nca_label::{Forest, ForestError};

/// Why a file is refused: the line, where there is one, and the cause.
pub type Refusal = String;

/// A node's id is its place in `nodes`: the order in which the file first names it.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    ids: HashMap<String, usize>,
    /// Names that stand for no one node, each with a new name of one that had it.
    pub shared_names: HashMap<String, String>,
    /// Whether a name's underscores stand for spaces, as in Newick.
    pub has_underscores: bool,
    /// What to tell the user.
    pub notes: Vec<String>,
}

struct Node {
    name: String,
    /// With the line that gave it. A node that is said to be a root is its own parent.
    parent: Option<(usize, usize)>,
}

impl Tree {
    /// The node called `name`, which is added if it is new.
    pub fn add(&mut self, name: &str) -> usize {
        self.ids.get(name).copied().unwrap_or_else(|| {
            self.ids.insert(name.into(), self.nodes.len());
            self.nodes.push(Node { name: name.into(), parent: None });
            self.nodes.len() - 1
        })
    }

    /// Records what `line` says. A node that is its own parent is a root.
    pub fn set_parent(&mut self, child: usize, parent: usize, line: usize) -> Result<(), Refusal> {
        let node = &mut self.nodes[child];
        match *node.parent.get_or_insert((parent, line)) {
            (known, _) if known == parent => Ok(()),
            (known, first) if known == child => {
                Err(format!("line {line}: {:?} is a root on line {first}", node.name))
            }
            (_, first) => {
                Err(format!("line {line}: {:?} has another parent on line {first}", node.name))
            }
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn name(&self, node: usize) -> &str {
        &self.nodes[node].name
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.nodes[node].parent.map(|(parent, _)| parent).filter(|&parent| parent != node)
    }

    /// Each child with its parent.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.len()).filter_map(|child| Some((child, self.parent(child)?)))
    }

    pub fn root_count(&self) -> usize {
        self.len() - self.edges().count()
    }

    /// The nodes without a parent or a child.
    pub fn loners(&self) -> impl Iterator<Item = usize> {
        let mut is_linked = vec![false; self.len()];
        for (child, parent) in self.edges() {
            (is_linked[child], is_linked[parent]) = (true, true);
        }
        (0..self.len()).filter(move |&node| !is_linked[node])
    }

    /// The node that a query means by `name`.
    pub fn find(&self, name: &str) -> Result<usize, String> {
        if let Some(&node) = self.ids.get(name) {
            Ok(node)
        } else if let Some(example) = self.shared_names.get(name) {
            Err(format!("several nodes have the name {name:?}; name one, such as {example:?}"))
        } else {
            let respelled =
                (self.has_underscores && name.contains(' ')).then(|| name.replace(' ', "_"));
            let known = respelled
                .filter(|name| self.ids.contains_key(name) || self.shared_names.contains_key(name));
            known.map_or_else(
                || Err(format!("the tree has no node {name:?}")),
                |name| self.find(&name),
            )
        }
    }

    pub fn forest(&self) -> Result<Forest, Refusal> {
        if self.nodes.is_empty() {
            return Err("the file has no nodes".into());
        }
        let parents = Vec::from_iter((0..self.len()).map(|node| self.parent(node)));
        Forest::from_parents(&parents).map_err(|error| match error {
            ForestError::Cycle(id) => {
                let Node { name, parent } = &self.nodes[id.0 as usize];
                format!("line {}: {name:?} is on a cycle", parent.map_or(0, |(_, line)| line))
            }
            other => other.to_string(),
        })
    }
}
