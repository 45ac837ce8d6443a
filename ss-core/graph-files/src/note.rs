//! What the reader tells the user about a file that it has read.

use std::fmt;

use crate::error::{Place, quoted};

/// A change that the reader made to the file's graph, or a guess that it made. Show it to the user.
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

/// Lines that get the same remark: the first of them, and how many there are.
#[derive(Default)]
pub(crate) struct LineTally<'t> {
    first: Option<Place<'t>>,
    count: usize,
}

impl<'t> LineTally<'t> {
    pub(crate) fn add(&mut self, place: Place<'t>) {
        self.first.get_or_insert(place);
        self.count += 1;
    }

    /// "line 3 was …" or "line 3 and 2 more were …", if there are any.
    pub(crate) fn were(&self, what: &str) -> Option<String> {
        let line = self.first?.line();
        Some(match self.count - 1 {
            0 => format!("line {line} was {what}"),
            more => format!("line {line} and {more} more were {what}"),
        })
    }
}

/// Lists the file's attributes of some `kind`, such as "node".
pub(crate) fn list_attributes(kind: &str, all: &[String]) -> String {
    let mut names: Vec<String> = all.iter().take(40).map(|name| quoted(name)).collect();
    names.extend((all.len() > names.len()).then(|| "…".into()));
    match names.is_empty() {
        true => format!("the file has no {kind} attribute"),
        false => format!("the file's {kind} attributes are {}", names.join(", ")),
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
                    list_attributes("numeric edge", numeric_attributes)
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
