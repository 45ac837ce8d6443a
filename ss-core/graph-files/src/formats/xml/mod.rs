//! GraphML and GEXF. `element` parses the text into a tree, `keys` resolves the attributes that the
//! document declares, and each format then walks the tree once for its nodes and edges.

mod element;
pub(crate) mod gexf;
pub(crate) mod graphml;
mod keys;

pub(crate) use self::element::root_name;
