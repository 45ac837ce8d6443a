//! The [`Reader`], which takes a file through the stages: decode, detect, parse, build.

use std::fs;
use std::path::Path;

use crate::builder::GraphBuilder;
use crate::detect::{Detected, detect};
use crate::formats::{matrix, table};
use crate::rows::{self, Rows};
use crate::settings::{Settings, Spelling};
use crate::{Format, GraphFile, Note, ReadError, ReadErrorKind, Setting, WordLine, Zero, text};

/// Reads graph files; the [front page](crate) has an example. By default it detects the format and
/// the encoding, and takes weights from the attribute `weight` or the third column of a table.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    weight: Option<String>,
    ends: Option<[String; 2]>,
    names: Option<String>,
    encoding: Option<String>,
    zero: Option<Zero>,
    spelling: Spelling,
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
    /// use graph_files::Reader;
    ///
    /// let file = Reader::new().names("label").read(b"graph [ node [ id 0 label \"Ayr\" ] ]")?;
    /// assert_eq!(file.graph.nodes[0].name, "Ayr");
    /// # Ok::<(), graph_files::ReadError>(())
    /// ```
    pub fn names(self, attribute: impl Into<String>) -> Self {
        Self { names: Some(attribute.into()), ..self }
    }

    /// Sets the encoding, such as `windows-1251`, for files without a byte-order mark.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Sets what a zero off the diagonal of a matrix means. By default it is no link, and a note says
    /// so. Where a file lists its edges, a zero is always an edge's weight.
    ///
    /// ```
    /// use graph_files::{Reader, Zero};
    ///
    /// let distances = b",a,b,c\na,0,0,6\nb,0,0,6\nc,6,6,0\n";
    /// assert_eq!(Reader::new().read(distances)?.graph.edges.len(), 2);
    /// assert_eq!(Reader::new().zero(Zero::Link).read(distances)?.graph.edges.len(), 3);
    /// # Ok::<(), graph_files::ReadError>(())
    /// ```
    pub fn zero(self, meaning: Zero) -> Self {
        Self { zero: Some(meaning), ..self }
    }

    /// Sets how errors and notes word a setting that they recommend. By default they give the call
    /// that sets it.
    ///
    /// ```
    /// use graph_files::{Reader, Setting};
    ///
    /// let numbered_rows = b"0,a,b,4\n1,b,c,5\n";
    /// let advice = |reader: Reader| reader.read(numbered_rows).unwrap_err().to_string();
    /// assert!(advice(Reader::new()).ends_with(r#"`.ends("2", "3")`"#));
    /// assert!(advice(Reader::new().spell_settings(Setting::as_flag)).ends_with("`--ends 2 3`"));
    /// ```
    pub fn spell_settings(self, spell: fn(&Setting) -> String) -> Self {
        Self { spelling: Spelling(spell), ..self }
    }

    /// Reads the file at `path`. The format is detected from its content, or else from its extension.
    ///
    /// # Errors
    /// If it cannot be read, or is not a graph. The error names the file.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<GraphFile, ReadError> {
        self.open(path.as_ref())
    }

    /// Not generic, so that it is compiled once.
    fn open(&self, path: &Path) -> Result<GraphFile, ReadError> {
        let bytes =
            fs::read(path).map_err(|error| ReadError::new(ReadErrorKind::Io, error.to_string()));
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
        text::decode(bytes, self.encoding.as_deref())
    }

    fn parse(&self, bytes: &[u8], path: Option<&Path>) -> Result<GraphFile, ReadError> {
        let (text, notes) = self.read_text(bytes)?;
        let text = text.as_str();
        let settings = Settings {
            weight: self.weight.as_deref(),
            ends: self.ends.as_ref().map(|ends| ends.each_ref().map(String::as_str)),
            names: self.names.as_deref(),
            zero: self.zero,
            spelling: self.spelling,
        };
        let mut builder = GraphBuilder::new(text, settings, notes);
        let graph = &mut builder;
        match detect(text, self.format, path, settings)? {
            Detected::Plain(read) => read(text, graph),
            Detected::Matrix(grid) => matrix::read(&grid, graph),
            Detected::Edges { rows, doubts } => read_edges(rows, &doubts, graph),
        }?;
        builder.finish()
    }
}

/// Reads one edge from each row. Each doubt says what else the file may be. It becomes a note if
/// the rows can be read, and a part of the error if they cannot.
fn read_edges(
    rows: Rows<'_>,
    doubts: &[String],
    graph: &mut GraphBuilder<'_>,
) -> Result<(), ReadError> {
    for doubt in doubts {
        graph.remark(format!("read as a list of edges, but {doubt}"));
    }
    table::read(rows, graph)
        .map_err(|error| doubts.iter().fold(error, |error, doubt| error.with_hint(doubt)))
}
