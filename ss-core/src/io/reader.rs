use std::{fs, path::Path, string::String, string::ToString, vec::Vec};

use super::collector::{Collector, Wanted};
use super::formats::{dimacs, dot, gml, graphml, json, table};
use super::{Decimal, Format, Note, ReadError, ReadErrorKind, text};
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
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    weight: Option<String>,
    ends: Option<[String; 2]>,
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

    /// Sets the columns of a table that hold the two ends of each edge, by their names in its header.
    pub fn ends(self, source: impl Into<String>, target: impl Into<String>) -> Self {
        Self { ends: Some([source.into(), target.into()]), ..self }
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
        bytes
            .and_then(|bytes| self.parse(&bytes, Format::from_path(path)))
            .map_err(|error| error.in_file(path))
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
        table::words(&self.read_text(bytes)?.0)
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

    fn parse(&self, bytes: &[u8], by_name: Option<Format>) -> Result<GraphFile, ReadError> {
        let (text, notes) = self.read_text(bytes)?;
        let text = text.as_str();
        if text.trim().is_empty() {
            return Err(ReadError::new(ReadErrorKind::Syntax, None, "the file is empty"));
        }
        let ends = self.ends.as_ref().map(|ends| ends.each_ref().map(String::as_str));
        let mut collector =
            Collector::new(text, Wanted { weight: self.weight.as_deref(), ends }, notes);
        let graph = &mut collector;
        // `.txt` promises nothing, so such a table may have any separator.
        let by_name = by_name.filter(|&format| format != Format::EdgeList);
        match self.format.or_else(|| Format::from_content(text)).or(by_name) {
            Some(Format::Dimacs) => dimacs::read(text, graph),
            Some(Format::Dot) => dot::read(text, graph),
            Some(Format::GraphMl) => graphml::read(text, graph),
            Some(Format::Gml) => gml::read(text, graph),
            Some(Format::Json) => json::read(text, graph),
            kind @ (Some(Format::EdgeList | Format::Csv | Format::Tsv) | None) => {
                table::read(text, kind, graph)
            }
        }?;
        collector.finish()
    }
}
