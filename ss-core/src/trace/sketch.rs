use std::{borrow::Cow, vec::Vec};

use crate::compose::{Layer, Layered, PartView, base_of};
use crate::{Algorithm, NodeId, Stage, View};

/// An algorithm that adds its own drawing to a trace; see [`Recorder::drawn`](super::Recorder::drawn).
pub trait Draw: Algorithm {
    /// What to draw for one node. It is asked again when that node moves, so it should use the
    /// node's own state and links, and not the neighbours' states.
    fn sketch(&self, node: &impl View<Self::State, Self::Weight>) -> Sketch;
}

/// The base's drawing.
impl<B: Draw, L: Layer<B>> Draw for Layered<B, L> {
    fn sketch(&self, node: &impl View<Self::State, B::Weight>) -> Sketch {
        self.base().sketch(&PartView::new(node, Stage::FIRST, base_of))
    }
}

/// A kind of line, with the name under which the page's key lists it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[must_use]
pub struct Stroke {
    pub(super) name: Cow<'static, str>,
    pub(super) rgb: [u8; 3],
    pub(super) width: u8,
    pub(super) arrow: bool,
}

impl Stroke {
    /// A plain line, two pixels wide. Wider lines are drawn under narrower ones.
    pub const fn new(name: &'static str, rgb: [u8; 3]) -> Self {
        Self { name: Cow::Borrowed(name), rgb, width: 2, arrow: false }
    }

    /// Sets the width in pixels.
    pub const fn width(mut self, pixels: u8) -> Self {
        self.width = pixels;
        self
    }

    /// Ends the line in an arrowhead.
    pub const fn arrow(mut self) -> Self {
        self.arrow = true;
        self
    }
}

/// The drawing of one node's state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Sketch {
    pub(super) group: Option<u64>,
    pub(super) lines: Vec<(NodeId, NodeId, Stroke)>,
}

impl Sketch {
    /// A grey node, and no lines.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the node the colour of all nodes with this `group`.
    pub fn colour(self, group: u64) -> Self {
        Self { group: Some(group), ..self }
    }

    /// Adds a line. It is left out unless both ends exist.
    pub fn line(mut self, from: NodeId, to: NodeId, stroke: Stroke) -> Self {
        self.lines.push((from, to, stroke));
        self
    }
}
