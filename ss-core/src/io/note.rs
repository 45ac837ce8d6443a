use std::{fmt, format, string::String, vec::Vec};

use super::error::quoted;

/// Something that the reader did to the file's graph, and that its owner should hear of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// Edges without a weight were given 1.
    Unweighted {
        /// How many.
        edges: usize,
        /// The edge attributes that hold numbers, and so could serve as the weight.
        numeric_attributes: Vec<String>,
    },
    /// This many parallel or opposite edges gave way to the lightest between their ends.
    MergedParallel(usize),
    /// This many self-loops were dropped; their nodes stay.
    DroppedSelfLoops(usize),
    /// The file is directed.
    IgnoredDirections,
    /// The reader had to judge something, such as an encoding or a header, or saw something odd.
    Remark(String),
}

pub(super) fn list_attributes(numeric: &[String]) -> String {
    let mut names: Vec<String> = numeric.iter().take(40).map(|name| quoted(name)).collect();
    names.extend((numeric.len() > names.len()).then(|| "…".into()));
    match names.is_empty() {
        true => "the file has no numeric edge attribute".into(),
        false => format!("the file's numeric edge attributes are {}", names.join(", ")),
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        match self {
            Self::Unweighted { edges, numeric_attributes } => {
                write!(
                    f,
                    "{edges} edge{} without a weight counted as 1; {}",
                    plural(*edges),
                    list_attributes(numeric_attributes)
                )
            }
            Self::MergedParallel(edges) => write!(
                f,
                "merged {edges} parallel or opposite edge{}, keeping the lightest",
                plural(*edges)
            ),
            Self::DroppedSelfLoops(loops) => {
                write!(f, "dropped {loops} self-loop{}", plural(*loops))
            }
            Self::IgnoredDirections => f.write_str("the file is directed; directions are ignored"),
            Self::Remark(remark) => f.write_str(remark),
        }
    }
}
