//! Telling the format from a file's name and from its content.

use std::{path::Path, vec::Vec};

use super::formats::{dot, gml};
use crate::names::named_enum;

named_enum! {
    /// A graph file format.
    pub enum Format as "format" {
        /// `u v [weight]` lines.
        EdgeList = "edgelist",
        /// A table with commas, semicolons, tabs or bars between its cells.
        Csv = "csv",
        /// A table with tabs between its cells.
        Tsv = "tsv",
        /// DIMACS, as in the shortest-path challenge. Read only.
        Dimacs = "dimacs",
        /// Graphviz's DOT.
        Dot = "dot",
        /// GraphML.
        GraphMl = "graphml",
        /// The Graph Modelling Language. Read only.
        Gml = "gml",
        /// Node-link JSON, as NetworkX and D3 write it.
        Json = "json",
    }
}

impl Format {
    /// The format that the extension of `path` stands for, if any.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "txt" | "edges" | "el" => Some(Self::EdgeList),
            "gr" | "col" => Some(Self::Dimacs),
            "gv" => Some(Self::Dot),
            "xml" => Some(Self::GraphMl),
            other => other.parse().ok(),
        }
    }

    /// Whether [`write`](super::write) can write this format.
    pub fn is_writable(self) -> bool {
        !matches!(self, Self::Dimacs | Self::Gml)
    }

    /// The format whose unmistakable opening `text` has. Tables have none.
    pub(super) fn from_content(text: &str) -> Option<Self> {
        let start = text.trim_start();
        let opens_object = |rest: &str| {
            rest.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
        };
        if ["<?xml", "<graphml", "<!"].iter().any(|opening| start.starts_with(opening)) {
            Some(Self::GraphMl)
        } else if opens_object(start)
            || start.strip_prefix('[').is_some_and(|rest| opens_object(rest.trim_start()))
        {
            Some(Self::Json)
        } else if dot::opens(text) {
            Some(Self::Dot)
        } else if gml::opens(text) {
            Some(Self::Gml)
        } else {
            opens_dimacs(text).then_some(Self::Dimacs)
        }
    }
}

fn opens_dimacs(text: &str) -> bool {
    let mut lines = text.lines().map(|line| line.split_whitespace().take(5).collect::<Vec<_>>());
    let is_count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let first = lines.find(|words| !matches!(words[..], [] | ["c", ..]));
    first.is_some_and(|words| matches!(words[..], ["p", kind, nodes, edges] if !is_count(kind) && is_count(nodes) && is_count(edges)))
}
