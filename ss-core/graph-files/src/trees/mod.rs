//! Reads rooted trees and forests: tables of children and parents, Newick, NEXUS, lineages, and the
//! NCBI taxonomy.
//!
//! Needs the `trees` feature.
//!
//! ```
//! use graph_files::trees::TreeReader;
//!
//! let file = TreeReader::new().read(b"emp_id,name,manager_id\n7,Ann,\n8,Bob,7\n9,Cy,8\n")?;
//! let tree = &file.tree;
//! let manager = tree.parent(tree.find("9")?).unwrap();
//! assert_eq!(tree.name(manager), "8");
//! assert_eq!(
//!     file.notes[0].to_string(),
//!     r#"the children are from the column "emp_id", and their parents from "manager_id""#
//! );
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here recurses, so a tree may be of any depth. Reading takes time and memory in proportion
//! to the file's size.
//!
//! The stages are those of a graph file, with the same decoding and the same splitting of rows. In
//! `src/trees/`, `detect.rs` picks one of the parsers. Where a name identifies a node, as in a
//! table, the parser fills a `ByName`. Where names may repeat or be missing, as in Newick, it fills
//! a `ByPosition`.

mod by_name;
mod by_position;
mod detect;
mod format;
mod lineage;
mod names;
mod ncbi;
mod newick;
mod nexus;
mod reader;
mod scanner;
mod table;
mod tree;

pub use format::TreeFormat;
pub use reader::TreeReader;
pub use tree::{FindError, Tree, TreeFile};
