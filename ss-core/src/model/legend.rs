use alloc::{
    borrow::Cow,
    collections::BTreeMap,
    string::{String, ToString},
};

use crate::NodeId;

/// Where a node is drawn: `x` grows eastward and `y` northward, in any unit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Position {
    /// The horizontal coordinate, or the longitude.
    pub x: f64,
    /// The vertical coordinate, or the latitude.
    pub y: f64,
}

/// What people know of a network's nodes and rules never see: names and positions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Legend {
    names: BTreeMap<NodeId, String>,
    positions: BTreeMap<NodeId, Position>,
}

impl Legend {
    /// A legend in which every node goes by its id and has no position.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the node `id`.
    pub fn set_name(&mut self, id: NodeId, name: impl Into<String>) {
        self.names.insert(id, name.into());
    }

    /// Places the node `id`.
    pub fn set_position(&mut self, id: NodeId, position: Position) {
        self.positions.insert(id, position);
    }

    /// The node's name, or its id in decimal if it has none.
    pub fn name(&self, id: NodeId) -> Cow<'_, str> {
        self.names.get(&id).map_or_else(|| id.to_string().into(), |name| name.as_str().into())
    }

    /// The node's position, if it has one.
    pub fn position(&self, id: NodeId) -> Option<Position> {
        self.positions.get(&id).copied()
    }

    /// The node among `ids` that goes by `name`, in one pass over them.
    pub fn find(&self, ids: &[NodeId], name: &str) -> Option<NodeId> {
        ids.iter().copied().find(|&id| self.name(id) == name)
    }
}
