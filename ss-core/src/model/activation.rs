use alloc::vec::Vec;

use crate::NodeId;

/// One node's part in a dictated step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activation {
    /// The node.
    pub node: NodeId,
    /// Which of its enabled moves it makes.
    pub choice: u32,
    /// What its random draws give; 0 once these run out.
    pub draws: Vec<u32>,
}

impl Activation {
    /// The node `id` makes its first enabled move.
    pub fn new(id: impl Into<NodeId>) -> Self {
        Self { node: id.into(), choice: 0, draws: Vec::new() }
    }
}
