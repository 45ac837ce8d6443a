//! From a file to a network.

use std::{path::Path, string::String, vec::Vec};

use graph_files::{Decimal, Graph, Note, ReadError, Setting, WordLine, Zero};

use super::format::Format;
use crate::{Legend, Network, NodeId, Position};

/// A graph as read. Its ids are `0..n`, in the order in which the file first names the nodes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GraphFile {
    /// The network. Isolated nodes stay, self-loops are dropped, and of parallel or opposite edges
    /// the lightest counts.
    pub network: Network<Decimal>,
    /// The nodes' names in the file, and their coordinates where it has them.
    pub legend: Legend,
    /// What to tell the user.
    pub notes: Vec<Note>,
}

impl GraphFile {
    fn new(file: graph_files::GraphFile) -> Self {
        let Graph { nodes, edges, .. } = file.graph;
        let id = |index: usize| NodeId(index as u64);
        let links = edges.into_iter().map(|edge| (id(edge.ends[0]), id(edge.ends[1]), edge.weight));
        let network = Network::new((0..nodes.len()).map(id), links)
            .expect("a graph as read is simple, and has fewer than 2^31 nodes and edges");
        let mut legend = Legend::new();
        for (index, node) in nodes.into_iter().enumerate() {
            legend.set_name(id(index), node.name);
            if let Some(graph_files::Position { x, y }) = node.position {
                legend.set_position(id(index), Position { x, y });
            }
        }
        Self { network, legend, notes: file.notes }
    }
}

/// Reads graph files; see the [module](super). By default it detects the format and the
/// encoding, and takes weights from the attribute `weight` or the third column of a table.
///
/// Messages speak of the settings as a command line would: `--ends` is [`ends`](Self::ends).
/// For another wording, convert a [`graph_files::Reader`] into this one.
///
/// # Formats that are refused
///
/// These are recognized, and the message says how to convert them: adjacency lists, SIF, METIS,
/// TGF, LGL, TSPLIB, SteinLib, TNTP, bipartite KONECT, tables of points, LEDA, UCINET's DL, GDF,
/// graph6, Newick, and lists of arrows or of Python tuples. Rows such as `1.1 2.1 4` are edges and
/// not points if their first two cells recur as the nodes of a graph do.
///
/// # Names
///
/// Pajek's nodes go by their labels, and D3's nodes without ids by their `name`, if all names
/// differ; `names("id")` keeps the ids. Edges always refer to ids, and a node that lacks the
/// attribute keeps its id. Names that differ only in letter case, in the form of a space, an
/// apostrophe or an accent, or in a final `.` or `.0` are different nodes, with a note.
///
/// # Tables
///
/// - A mixture of encodings is an error, and so are edges above a header.
/// - A key and then only numbers, as in allele profiles or a matrix that is not square, is refused.
/// - If pandas' header `0,1,2` could also be an edge, it is read as one, with a note.
/// - A line such as `#rust go 3` is an edge if other names begin with that `#` or `%`, or if it is
///   under the header of a CSV or TSV file. It is a comment if `rust` is a node, and in all other
///   cases. A note says which. A name in quotes is never a comment.
/// - A row with too few cells is refused if cells may have moved into the wrong columns. Otherwise
///   the last ones are taken as missing, with a note.
/// - A comma is a decimal comma if the separator is `;`, or if some value such as `1,5` cannot mean
///   thousands. Between semicolons `1.200` is 1.2, with a note. Other marks between thousands are
///   refused.
/// - A count that disagrees with the rows gets a note, as the file may be cut short.
///
/// # Matrices
///
/// With a header, labels may also stand behind the rows. PHYLIP's files may have wrapped rows, and
/// names that hold spaces or numbers or fill their ten characters. If all other values stand in one
/// triangle, the zeros in the other are never links. A zero that a sparse Matrix Market file lists
/// is always an edge.
///
/// # Other formats
///
/// In DOT, an edge that is stated again in a `strict` graph, or with the same `key`, updates the
/// first. Pajek's partitions and vectors are skipped. An XML attribute may be given only once in
/// its element.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reader(graph_files::Reader);

impl Default for Reader {
    fn default() -> Self {
        Self(graph_files::Reader::new().spell_settings(Setting::as_flag))
    }
}

/// Keeps all settings, and the way in which messages name them.
impl From<graph_files::Reader> for Reader {
    fn from(reader: graph_files::Reader) -> Self {
        Self(reader)
    }
}

impl Reader {
    /// A reader with the defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format, whatever the file looks like.
    pub fn format(self, format: Format) -> Self {
        Self(self.0.format(format.counterpart()))
    }

    /// Sets the attribute or column that holds the weights, in any letter case. Some edge must
    /// have it. Columns without a header are `weight`, `4`, `5` and so on.
    pub fn weight(self, attribute: impl Into<String>) -> Self {
        Self(self.0.weight(attribute))
    }

    /// Sets the columns of a table that hold the two ends of each edge, by their names in its
    /// header or by their numbers from 1.
    pub fn ends(self, source: impl Into<String>, target: impl Into<String>) -> Self {
        Self(self.0.ends(source, target))
    }

    /// Names the nodes by this attribute, in any letter case, and not by their ids. Some node must
    /// have it. Nodes that share a name stay apart, as `name (id)`.
    ///
    /// ```
    /// use ss_core::{NodeId, io::Reader};
    ///
    /// let file = Reader::new().names("label").read(b"graph [ node [ id 0 label \"Ayr\" ] ]")?;
    /// assert_eq!(file.legend.name(NodeId(0)), "Ayr");
    /// # Ok::<(), ss_core::io::ReadError>(())
    /// ```
    pub fn names(self, attribute: impl Into<String>) -> Self {
        Self(self.0.names(attribute))
    }

    /// Sets the encoding, such as `windows-1251`, for files without a byte-order mark.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self(self.0.encoding(label))
    }

    /// Sets what a zero off the diagonal of a matrix means. By default it is no link, and a note says
    /// so. In a distance matrix it is a link between identical samples: [`Zero::Link`].
    pub fn zero(self, meaning: Zero) -> Self {
        Self(self.0.zero(meaning))
    }

    /// Reads the file at `path`. The format is detected from its content, or else from its extension.
    ///
    /// # Errors
    /// If it cannot be read, or is not a graph. The error names the file.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<GraphFile, ReadError> {
        self.0.read_path(path).map(GraphFile::new)
    }

    /// Reads a file's content.
    ///
    /// # Errors
    /// If it is not a graph.
    pub fn read(&self, bytes: &[u8]) -> Result<GraphFile, ReadError> {
        self.0.read(bytes).map(GraphFile::new)
    }

    /// Reads a plain list, such as `child parent` lines, with the encodings, comments and quotes
    /// of an edge list.
    ///
    /// # Errors
    /// If the bytes are not text, or a quote is left open.
    pub fn read_words(&self, bytes: &[u8]) -> Result<Vec<WordLine>, ReadError> {
        self.0.read_words(bytes)
    }

    /// Decodes a file as the graph readers do, for a format of your own: the text, with `\n` line
    /// ends, and what to tell the user.
    ///
    /// # Errors
    /// If the bytes are not text.
    pub fn read_text(&self, bytes: &[u8]) -> Result<(String, Vec<Note>), ReadError> {
        self.0.read_text(bytes)
    }
}
