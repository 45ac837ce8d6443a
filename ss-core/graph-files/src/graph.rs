//! The graph that is read or written.

use crate::{Decimal, Note};

/// What a [`Reader`](crate::Reader) makes of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GraphFile {
    /// The graph. Its nodes have distinct names, and are in the order in which the file first
    /// mentions them. Its edges are sorted by their ends, the smaller first.
    ///
    /// Isolated nodes stay, self-loops are dropped, and of parallel or opposite edges the lightest
    /// is kept. There are fewer than 2³¹ nodes, and fewer than 2³¹ edges.
    pub graph: Graph,
    /// What to tell the user.
    pub notes: Vec<Note>,
}

/// An undirected graph with named nodes and weighted edges.
///
/// ```
/// use graph_files::{Edge, Format, Graph, Node, write};
///
/// let nodes = vec![Node::new("Ayr"), Node::new("Bath")];
/// let graph = Graph::new(nodes, vec![Edge::new([0, 1], 580.into())]);
/// assert_eq!(write(Format::EdgeList, &graph)?, "Ayr Bath 580\n");
/// # Ok::<(), graph_files::WriteError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// The nodes.
    pub nodes: Vec<Node>,
    /// The edges.
    pub edges: Vec<Edge>,
}

impl Graph {
    /// The graph with these nodes and edges.
    pub fn new(nodes: Vec<Node>, edges: Vec<Edge>) -> Self {
        Self { nodes, edges }
    }
}

/// A node of a [`Graph`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Its name.
    pub name: String,
    /// Its coordinates, if it has any.
    pub position: Option<Position>,
}

impl Node {
    /// A node without coordinates.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), position: None }
    }
}

/// An edge of a [`Graph`]. Edges are ordered by their ends, and then by weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Edge {
    /// Its two ends, as indices into [`Graph::nodes`].
    pub ends: [usize; 2],
    /// Its weight.
    pub weight: Decimal,
}

impl Edge {
    /// The edge between the nodes at these indices.
    pub fn new(ends: [usize; 2], weight: Decimal) -> Self {
        Self { ends, weight }
    }
}

/// Where a node is drawn: `x` grows eastward and `y` northward, in any unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// The horizontal coordinate, or the longitude.
    pub x: f64,
    /// The vertical coordinate, or the latitude.
    pub y: f64,
}

/// A node's index in [`Graph::nodes`]. The parsers use this type so that they cannot mix it up with
/// the number that a file gives the node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeIndex(pub(crate) usize);
