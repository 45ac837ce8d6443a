//! Graph files as [`Network`](crate::Network)s: edge lists, CSV, TSV, square matrices, Matrix
//! Market, DIMACS, Pajek, DOT, GraphML, GEXF, GML and JSON.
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
//!
//! The crate [`graph_files`] does the reading and writing. This module only converts between its
//! graphs and networks with a [`Legend`](crate::Legend).

mod format;
mod reader;
mod write;

pub use format::Format;
pub use graph_files::{
    Decimal, DecimalError, MAX_EXPANSION, MAX_NESTING, Note, ReadError, ReadErrorKind, Total,
    WordLine, Zero,
};
pub use reader::{GraphFile, Reader};
pub use write::{WriteError, write};
