//! The formats once more, as an enum whose `FromStr` fails with this crate's
//! [`UnknownName`](crate::UnknownName). They correspond to those of `graph_files` by name.

use std::path::Path;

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
        /// DIMACS, as in its own challenges and in PACE. Read only.
        Dimacs = "dimacs",
        /// Graphviz's DOT.
        Dot = "dot",
        /// GraphML.
        GraphMl = "graphml",
        /// The Graph Modelling Language. Read only.
        Gml = "gml",
        /// Node-link JSON, as NetworkX, D3, Cytoscape and Graphology write it.
        Json = "json",
        /// A square table of weights, with or without labels. Read only.
        Matrix = "matrix",
        /// Matrix Market, sparse or dense. Read only.
        MatrixMarket = "mtx",
        /// Pajek's networks. Read only.
        Pajek = "pajek",
        /// Gephi's GEXF. Read only.
        Gexf = "gexf",
    }
}

impl Format {
    /// The format that the extension of `path` stands for, if any.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        graph_files::Format::from_path(path)?.name().parse().ok()
    }

    /// Whether [`write`](super::write()) can write this format.
    pub fn is_writable(self) -> bool {
        self.counterpart().is_writable()
    }

    pub(super) fn counterpart(self) -> graph_files::Format {
        self.name().parse().expect("both enums have the same names")
    }
}
