//! The trace format. Whatever repeats is stored once in a table and named by its place there.

use std::{format, string::String, string::ToString, vec::Vec};

use serde::{Deserialize, Serialize};

use super::Stroke;

pub(super) const FORMAT: &str = "ss-core trace";
pub(super) const VERSION: u32 = 1;

/// Why there is no trace.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// The run has more than the [limit](super::Recorder::limit).
    #[error("the run is too large to record: it has more than {0} nodes, links and moves")]
    TooLarge(usize),
    /// [`Recorder::start`](super::Recorder::start) was not called first.
    #[error("the recording has no start")]
    NoStart,
    /// A step or a fault before this step was not shown to the recorder.
    #[error("the recording misses a step or a fault before step {0}")]
    Gap(u64),
    /// The counterexample does not replay on this algorithm and network.
    #[error("the counterexample is not one of this algorithm and network: {0}")]
    Mismatch(String),
    /// The format version is not one that this release reads.
    #[error("the trace has format version {0}, and this release reads up to version {VERSION}")]
    UnsupportedVersion(u32),
    /// The text is not a whole trace.
    #[error("not a trace, or a damaged one: {0}")]
    Damaged(String),
}

/// A recorded run, independent of the algorithm's types. Made by a [`Recorder`](super::Recorder).
#[derive(Clone, Debug, PartialEq)]
pub struct Trace(pub(super) Document);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Document {
    pub(super) format: String,
    pub(super) version: u32,
    pub(super) title: String,
    /// Every node that is there at any time.
    pub(super) nodes: Vec<PlacedNode>,
    pub(super) rules: Vec<String>,
    /// Each `(name, value)`.
    pub(super) variables: Vec<(String, String)>,
    pub(super) strokes: Vec<Stroke>,
    pub(super) frames: Vec<Frame>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct PlacedNode {
    /// In decimal, since JavaScript's numbers cannot hold every id.
    pub(super) id: String,
    pub(super) name: String,
    /// From 0 to 1, with y growing downward.
    pub(super) x: f64,
    pub(super) y: f64,
}

/// The start, a fault, or a step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Frame {
    pub(super) step: u64,
    pub(super) round: u64,
    pub(super) legitimate: bool,
    /// Marked on the timeline.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) event: Option<String>,
    /// `(node, node, weight)`. A frame that has them also lists every node that is there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) links: Option<Vec<(usize, usize, String)>>,
    pub(super) updates: Vec<Update>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Update {
    pub(super) node: usize,
    pub(super) rule: Option<usize>,
    pub(super) variables: Vec<usize>,
    /// In degrees.
    pub(super) hue: Option<u16>,
    /// `(node, node, stroke)`.
    pub(super) lines: Vec<(usize, usize, usize)>,
}

impl Trace {
    /// Replaces the title, which is the algorithm's name at first.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.0.title = title.into();
        self
    }

    /// The trace in its versioned JSON format.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.0).expect("a trace has only strings, numbers and lists")
    }

    /// Reads [`to_json`](Self::to_json).
    ///
    /// # Errors
    /// If the text is not a whole trace, or is of a later version.
    pub fn from_json(json: &str) -> Result<Self, TraceError> {
        #[derive(Deserialize)]
        struct Preamble {
            format: String,
            version: u32,
        }
        let json = json.trim_start_matches('\u{feff}');
        let damaged = |error: serde_json::Error| TraceError::Damaged(error.to_string());
        let Preamble { format, version } = serde_json::from_str(json).map_err(damaged)?;
        if format != FORMAT {
            return Err(TraceError::Damaged(format!("its format is {format:?}")));
        }
        if version != VERSION {
            return Err(TraceError::UnsupportedVersion(version));
        }
        let document: Document = serde_json::from_str(json).map_err(damaged)?;
        if document.frames.first().is_none_or(|first| first.links.is_none()) {
            return Err(TraceError::NoStart);
        }
        match document.frames.iter().position(|frame| !document.has_all_of(frame)) {
            Some(frame) => Err(TraceError::Damaged(format!(
                "frame {frame} refers to something that is not there"
            ))),
            None => Ok(Self(document)),
        }
    }
}

impl Document {
    fn has_all_of(&self, frame: &Frame) -> bool {
        let are_nodes = |a: usize, b: usize| a.max(b) < self.nodes.len();
        let is_sound = |update: &Update| {
            update.node < self.nodes.len()
                && update.rule.is_none_or(|rule| rule < self.rules.len())
                && update.variables.iter().all(|&variable| variable < self.variables.len())
                && update
                    .lines
                    .iter()
                    .all(|&(a, b, stroke)| are_nodes(a, b) && stroke < self.strokes.len())
        };
        frame.links.iter().flatten().all(|link| are_nodes(link.0, link.1))
            && frame.updates.iter().all(is_sound)
    }
}
