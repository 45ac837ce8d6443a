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
//!
//! # How a file is read
//!
//! | Stage | In `src/` | Its job |
//! | --- | --- | --- |
//! | decode | `text.rs` | turns the bytes into text with `\n` line ends |
//! | detect | `detect/` | decides which format the text has; no later stage changes that |
//! | parse | `formats/` | one parser for each format, which hands nodes and edges to the builder |
//! | build | `builder.rs` | names the nodes, picks the weights, merges parallel edges, and collects the notes |
//!
//! `reader.rs` calls the four in turn. The formats that are tables share `rows.rs`, which splits
//! text into cells, and `numbers.rs`, which reads the numbers in them.
//!
//! # Adding a format
//!
//! `formats/dimacs.rs` is the shortest parser, and a good one to copy.
//!
//! 1. In `format.rs`, add a variant and its name at the end of [`Format`], and its extensions to
//!    [`Format::from_path`]. If other kinds of table bear those extensions too, list the format in
//!    `format_by_extension`, in `detect/mod.rs`, so that the content decides.
//! 2. Write `formats/NAME.rs`, and list it in `formats/mod.rs`. Its `read(text, graph)` calls the
//!    `GraphBuilder`: `node` or `declare` for each node, `weight` and then `edge` for each edge, and
//!    `remark` for each guess. Errors come from a `Place`, which knows its line. Before you act on a
//!    count from the file, pass it to `count_implied`, which enforces the size limit.
//! 3. If the format's first lines are unmistakable, give it a `recognizes(text)`, and list that in
//!    `RECOGNIZERS`, in `detect/openings.rs`. An XML format is told by its root element instead, in
//!    `format_of`. If the format is refused so far, remove it from `detect/unsupported.rs`; the
//!    compiler and the tests then show what else named it.
//! 4. Follow the compiler: `detect/mod.rs` needs to name your `read`.
//! 5. To write the format too, add a function in `write/mod.rs`, call it from `write`, and say in
//!    `objection` which names it cannot hold. Name the format in [`Format::is_writable`], so that the
//!    round-trip test covers it, and in the message of [`WriteError::ReadOnly`].
//! 6. Add a small file to `tests/suite/formats.rs`, and list it in `tests/suite/damage.rs`, which
//!    corrupts it in thousands of ways.
//! 7. Outside this crate, add the same variant at the end of the enum in `ss-core/src/io/format.rs`
//!    (a test fails until you do), and a case to `examples/benches/files.rs`.
//! 8. Name it where users look: in `docs/graph-files.md`, at the top of this page and of
//!    `ss-core/src/io/mod.rs`, and in the help of `--format` in `examples/src/input.rs`. A format that
//!    is written also goes into the help and the error of `--output` in `examples/mst/files.rs`.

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
