//! Graph files: edge lists, CSV, TSV, square matrices, Matrix Market, DIMACS, Pajek, DOT, GraphML,
//! GEXF, GML and JSON.
//!
//! Needs the `io` feature.
//!
//! ```
//! use ss_core::io::{Format, Reader, Total, write};
//!
//! let file = Reader::new().read("To;From;km\r\nBonn;Köln;24,5\r\nKöln;Aachen;64\r\n".as_bytes())?;
//! let total: Total = file.network.links().map(|(_, _, weight)| *weight).sum();
//! assert_eq!(total.to_string(), "88.5");
//!
//! let dot = write(Format::Dot, &file.network, &file.legend)?;
//! assert!(dot.contains(r#""Köln" -- "Bonn" [weight=24.5]"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Reading takes time and memory in proportion to the file's size. No XML entity is fetched or
//! expanded; see also [`MAX_NESTING`] and [`MAX_EXPANSION`].

// A file passes through `text` (bytes to text), `detect` (what it is), one reader in `formats`, and
// the `collector` (the graph). `rows`, `numbers` and `python` split and read the cells of tables.
mod collector;
mod decimal;
mod detect;
mod error;
mod format;
mod formats;
mod naming;
mod note;
mod numbers;
mod python;
mod reader;
mod rows;
mod text;
mod total;
mod write;

pub use decimal::{Decimal, DecimalError};
pub use error::{ReadError, ReadErrorKind};
pub use format::Format;
pub use note::Note;
pub use reader::{GraphFile, Reader, WordLine};
pub use total::Total;
pub use write::{WriteError, write};

/// How deeply a file may nest its brackets or elements.
pub const MAX_NESTING: usize = 256;

/// A file may describe this many nodes and edges, plus four for each of its bytes. Only a count
/// in a header or a product of DOT subgraphs can get there.
pub const MAX_EXPANSION: usize = 1_000_000;
