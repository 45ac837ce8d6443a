//! The formats, with their names and extensions.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// Declares `Format` with `ALL` and `name`, so that each format is listed once.
macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)+) => {
        /// A graph file format.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)+
        }

        impl Format {
            /// Every format.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name that `Display` writes and `FromStr` reads.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }
    };
}

formats! {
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

impl Format {
    /// The format that the extension of `path` stands for, if any.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "txt" | "edges" | "el" | "ncol" => Some(Self::EdgeList),
            "gr" | "col" => Some(Self::Dimacs),
            "gv" => Some(Self::Dot),
            "xml" => Some(Self::GraphMl),
            "cyjs" => Some(Self::Json),
            "net" | "paj" => Some(Self::Pajek),
            other => other.parse().ok(),
        }
    }

    /// Whether [`write`](crate::write()) can write this format.
    pub fn is_writable(self) -> bool {
        matches!(
            self,
            Self::EdgeList | Self::Csv | Self::Tsv | Self::Dot | Self::GraphMl | Self::Json
        )
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let found = Self::ALL.iter().find(|known| known.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| UnknownFormat(name.into()))
    }
}

/// A name that no [`Format`] has. The message lists the known ones.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown format {0:?}; choose from {known}", known = known_names())]
pub struct UnknownFormat(String);

fn known_names() -> String {
    Vec::from_iter(Format::ALL.iter().map(|format| format.name())).join(", ")
}
