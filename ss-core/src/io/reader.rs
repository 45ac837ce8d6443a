use std::{format, fs, path::Path, string::String, string::ToString, vec::Vec};

use super::collector::{Collector, Wanted};
use super::detect::{Kind, detect};
use super::formats::xml::{gexf, graphml};
use super::formats::{dimacs, dot, gml, json, matrix, matrix_market, pajek, table};
use super::{Decimal, Format, Note, ReadError, ReadErrorKind, rows, text};
use crate::{Legend, Network};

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

/// One line of a plain list; see [`Reader::read_words`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WordLine {
    /// The line's number, from 1.
    pub line: usize,
    /// Its words; at least one.
    pub words: Vec<String>,
}

/// Reads graph files; see the [module](super). By default it works out the format and the
/// encoding, and takes weights from the attribute `weight` or the third column of a table.
///
/// Messages speak of the settings as a command line would: `--ends` is [`ends`](Self::ends).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    weight: Option<String>,
    ends: Option<[String; 2]>,
    names: Option<String>,
    encoding: Option<String>,
}

impl Reader {
    /// A reader with the defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format, whatever the file looks like.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Sets the attribute or column that holds the weights, in any letter case. Some edge must
    /// have it. Columns without a header are `weight`, `4`, `5` and so on.
    pub fn weight(self, attribute: impl Into<String>) -> Self {
        Self { weight: Some(attribute.into()), ..self }
    }

    /// Sets the columns of a table that hold the two ends of each edge, by their names in its
    /// header or by their numbers from 1.
    pub fn ends(self, source: impl Into<String>, target: impl Into<String>) -> Self {
        Self { ends: Some([source.into(), target.into()]), ..self }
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
        Self { names: Some(attribute.into()), ..self }
    }

    /// Sets the encoding, such as `windows-1251`, for files without a byte-order mark.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Reads the file at `path`. Its content tells the format, and failing that its name.
    ///
    /// # Errors
    /// If it cannot be read, or is not a graph. The error names the file.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<GraphFile, ReadError> {
        let path = path.as_ref();
        let bytes = fs::read(path)
            .map_err(|error| ReadError::new(ReadErrorKind::Io, None, error.to_string()));
        bytes.and_then(|bytes| self.parse(&bytes, Some(path))).map_err(|error| error.in_file(path))
    }

    /// Reads a file's content.
    ///
    /// # Errors
    /// If it is not a graph.
    pub fn read(&self, bytes: &[u8]) -> Result<GraphFile, ReadError> {
        self.parse(bytes, None)
    }

    /// Reads a plain list, such as `child parent` lines, with the encodings, comments and quotes
    /// of an edge list.
    ///
    /// # Errors
    /// If the bytes are not text, or a quote is left open.
    pub fn read_words(&self, bytes: &[u8]) -> Result<Vec<WordLine>, ReadError> {
        rows::words(&self.read_text(bytes)?.0)
    }

    /// Decodes a file as the graph readers do, for a format of your own: the text, with `\n` line
    /// ends, and what to tell the user.
    ///
    /// # Errors
    /// If the bytes are not text.
    pub fn read_text(&self, bytes: &[u8]) -> Result<(String, Vec<Note>), ReadError> {
        let mut notes = Vec::new();
        Ok((text::decode(bytes, self.encoding.as_deref(), &mut notes)?, notes))
    }

    fn parse(&self, bytes: &[u8], path: Option<&Path>) -> Result<GraphFile, ReadError> {
        let (text, notes) = self.read_text(bytes)?;
        let text = text.as_str();
        let wanted = Wanted {
            weight: self.weight.as_deref(),
            ends: self.ends.as_ref().map(|ends| ends.each_ref().map(String::as_str)),
            names: self.names.as_deref(),
        };
        let mut collector = Collector::new(text, wanted, notes);
        let graph = &mut collector;
        match detect(text, self.format, path, wanted)? {
            Kind::Dimacs => dimacs::read(text, graph),
            Kind::Dot => dot::read(text, graph),
            Kind::Gexf => gexf::read(text, graph),
            Kind::Gml => gml::read(text, graph),
            Kind::GraphMl => graphml::read(text, graph),
            Kind::Json => json::read(text, graph),
            Kind::Matrix(grid) => matrix::read(&grid, graph),
            Kind::MatrixMarket => matrix_market::read(text, graph),
            Kind::Pajek => pajek::read(text, graph),
            Kind::Edges { rows, doubts } => {
                doubts.iter().for_each(|doubt| {
                    graph.remark(format!("read as a list of edges, but {doubt}"))
                });
                table::read(rows, graph).map_err(|error| {
                    doubts.iter().fold(error, |error, doubt| error.with_hint(doubt))
                })
            }
        }?;
        collector.finish()
    }
}
