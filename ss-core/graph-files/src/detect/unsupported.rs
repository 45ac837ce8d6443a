//! The formats that we recognize but do not read, each with a way to convert it.

use std::path::Path;

use crate::{ReadError, ReadErrorKind};

/// How strongly a file's content speaks for one of these formats.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// It counts only if the extension agrees.
    Weak,
    /// A list of edges may look the same. The file is read as one, with a note.
    Moderate,
    /// The file is refused.
    Strong,
}

/// Declares `Unsupported` with each format's name and remedy, so that each is listed once.
macro_rules! unsupported {
    ($($variant:ident = $name:literal: $remedy:literal,)+) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum Unsupported {
            $($variant,)+
        }

        const NAMES_AND_REMEDIES: &[(&str, &str)] = &[$(($name, $remedy)),+];
    };
}

unsupported! {
    AdjacencyList = "an adjacency list":
        r#"convert it with awk '!/^#/ {gsub(/[:,]/, " "); for (i = 2; i <= NF; i++) print $1, $i}'"#,
    Arrows = "a list of arrows": "remove them, or make it DOT by putting `digraph { }` around it",
    BipartiteKonect = "a bipartite KONECT network":
        r#"tell its two sides apart with awk '!/^%/ {print "a" $1, "b" $2, $3}'"#,
    Gdf = "a GDF file": "export it from Gephi as GEXF",
    Graph6 = "a graph6 or sparse6 file":
        "convert it with NetworkX's read_graph6 or read_sparse6, and write_edgelist",
    Leda = "a LEDA file": "convert it with NetworkX's read_leda and write_edgelist",
    Lgl = "an LGL file": "convert it with awk '/^#/ {from = $2; next} NF {print from, $0}'",
    Metis = "a METIS file":
        "convert it with awk '!/^%/ && n++ {for (i = 1; i <= NF; i++) print n - 1, $i}', or with `i += 2` and `$i, $(i + 1)` if its edges have weights",
    MultilineAdjacencyList = "a multi-line adjacency list":
        "convert it with NetworkX's read_multiline_adjlist and write_edgelist",
    Newick = "a Newick tree": "write it as `child parent length` lines",
    Points = "a table of points":
        "save their distances as a square matrix, as from SciPy's squareform(pdist(points))",
    Sif = "a SIF file":
        r"convert it with awk '{for (i = 3; i <= NF; i++) print $1, $i}', adding -F'\t' -v OFS='\t' if it has tabs",
    SteinLib = "a SteinLib file":
        r#"convert it with awk '$1 == "E" || $1 == "A" {print $2, $3, $4}'"#,
    Tgf = "a TGF file": "keep its edges with sed '1,/^#/d'",
    Tntp = "a TNTP road network":
        "keep its links and their lengths with awk '$1 ~ /^[0-9]/ {print $1, $2, $4}'",
    TspLib = "a TSPLIB file":
        "convert it with tsplib95's load(file).get_graph() and NetworkX's write_weighted_edgelist",
    Tuples = "a list of Python tuples": "write each edge on a line of its own, without brackets",
    Ucinet = "a UCINET DL file": "convert it with igraph's Read_DL and write_graphml",
}

impl Unsupported {
    pub(super) fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "adjlist" => Self::AdjacencyList,
            "g6" | "s6" => Self::Graph6,
            "lgl" => Self::Lgl,
            "metis" => Self::Metis,
            "nwk" | "newick" => Self::Newick,
            "sif" => Self::Sif,
            "tgf" => Self::Tgf,
            _ => return None,
        })
    }

    pub(super) fn refusal(self) -> ReadError {
        let (name, remedy) = NAMES_AND_REMEDIES[self as usize];
        ReadError::new(
            ReadErrorKind::Unsupported,
            format!("this is {name}, which is not read; {remedy}"),
        )
    }

    pub(super) fn doubt(self) -> String {
        let (name, remedy) = NAMES_AND_REMEDIES[self as usize];
        format!("this may be {name}; if so, {remedy}")
    }
}
