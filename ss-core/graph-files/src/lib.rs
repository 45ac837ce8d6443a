//! Reads and writes graph files: edge lists, CSV, TSV, square matrices, Matrix Market, DIMACS,
//! Pajek, DOT, GraphML, GEXF, GML and JSON.
//!
//! A [`Reader`] takes bytes, and gives named nodes, weighted edges and notes. The notes tell the
//! user of every guess that the reader had to make. [`write()`] turns a graph back into a file.
//!
//! ```
//! use graph_files::{Format, Reader, Total, write};
//!
//! let file = Reader::new().read("To;From;km\r\nBonn;Köln;24,5\r\nKöln;Aachen;64\r\n".as_bytes())?;
//! let total: Total = file.graph.edges.iter().map(|edge| edge.weight).sum();
//! assert_eq!(total.to_string(), "88.5");
//! assert_eq!(file.notes[0].to_string(), r#"the weights are from the column "km""#);
//!
//! let dot = write(Format::Dot, &file.graph)?;
//! assert!(dot.contains(r#""Köln" -- "Bonn" [weight=24.5]"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Reading takes time and memory in proportion to the file's size, apart from sorting the edges.
//! No XML entity is fetched or expanded; see also [`MAX_NESTING`] and [`MAX_EXPANSION`].
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `trees` | the module `trees`, which reads rooted trees: tables of parents, Newick, NEXUS, lineages |
//! | `serde` | serializing a [`Decimal`] |

// A file is read in four stages, which `reader.rs` calls in order:
//
//     text.rs      decodes the bytes into text with `\n` line ends
//     detect/      decides which format the text has; no later stage changes that
//     formats/     one parser for each format, which hands nodes and edges to the builder
//     builder.rs   names the nodes, picks the weights, merges parallel edges, and collects the notes
//
// The formats that are tables share `rows.rs`, which splits text into cells, and `numbers.rs`,
// which reads the numbers in them.

mod builder;
mod decimal;
mod detect;
mod error;
mod format;
mod formats;
mod graph;
mod limits;
mod naming;
mod note;
mod numbers;
mod python;
mod reader;
mod rows;
mod settings;
mod text;
mod total;
#[cfg(feature = "trees")]
pub mod trees;
mod write;

pub use decimal::{Decimal, DecimalError};
pub use error::{ReadError, ReadErrorKind};
pub use format::{Format, UnknownFormat};
pub use graph::{Edge, Graph, GraphFile, Node, Position};
pub use limits::{MAX_EXPANSION, MAX_NESTING};
pub use note::Note;
pub use reader::Reader;
pub use rows::WordLine;
pub use settings::{Setting, Zero};
pub use total::Total;
pub use write::{WriteError, write};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
