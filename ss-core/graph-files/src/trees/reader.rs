//! The [`TreeReader`].

use std::fs;
use std::path::Path;

use super::detect;
use super::format::{Settings, TreeFormat};
use super::tree::TreeFile;
use crate::settings::Spelling;
use crate::text::{self, Decoded};
use crate::{ReadError, ReadErrorKind, Setting};

/// Reads tree files; the [module](super) has an example. By default it detects the format, the
/// encoding, and the columns of a table.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TreeReader {
    format: Option<TreeFormat>,
    columns: Option<[String; 2]>,
    encoding: Option<String>,
    spelling: Spelling,
}

impl TreeReader {
    /// A reader with the defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format, whatever the file looks like.
    pub fn format(self, format: TreeFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Sets the columns of a table that hold each child and its parent, by their names in its header
    /// or by their numbers from 1. With [`TreeFormat::Lineage`] they hold the id and the path or its
    /// top rank; one column twice means that there are no ids.
    pub fn columns(self, child: impl Into<String>, parent: impl Into<String>) -> Self {
        Self { columns: Some([child.into(), parent.into()]), ..self }
    }

    /// Sets the encoding, such as `windows-1251`, for files without a byte-order mark.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// As [`Reader::spell_settings`](crate::Reader::spell_settings).
    pub fn spell_settings(self, spell: fn(&Setting) -> String) -> Self {
        Self { spelling: Spelling(spell), ..self }
    }

    /// Reads the file at `path`. If its content could be a list or CSV, the extension `.csv` decides.
    ///
    /// # Errors
    /// If it cannot be read, or is not a tree or forest. The error names the file.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<TreeFile, ReadError> {
        self.open(path.as_ref()).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Reads a file's content.
    ///
    /// # Errors
    /// If it is not a tree or forest, or has 4 GiB of text.
    pub fn read(&self, bytes: &[u8]) -> Result<TreeFile, ReadError> {
        self.parse(text::decode(bytes, self.encoding.as_deref())?, false)
    }

    fn open(&self, path: &Path) -> Result<TreeFile, ReadError> {
        let failure = |error: std::io::Error| ReadError::new(ReadErrorKind::Io, error.to_string());
        // The bytes are freed before the tree is built.
        let decoded = text::decode(&fs::read(path).map_err(failure)?, self.encoding.as_deref())?;
        let is_named_csv =
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
        self.parse(decoded, is_named_csv)
    }

    fn parse(&self, decoded: Decoded, is_named_csv: bool) -> Result<TreeFile, ReadError> {
        let (text, notes) = decoded;
        // There is at most one node or name more than there are bytes.
        if text.len() >= u32::MAX as usize {
            return Err(ReadError::new(ReadErrorKind::Limit, "a tree file must be under 4 GiB"));
        }
        let columns = self.columns.as_ref().map(|columns| columns.each_ref().map(String::as_str));
        let settings = Settings { columns, spelling: self.spelling };
        let mut file = detect::read(&text, self.format, is_named_csv, settings)?;
        if file.tree.node_count() == 0 {
            return Err(ReadError::syntax("the file has no nodes"));
        }
        file.tree.parents.shrink_to_fit();
        file.tree.names.shrink_to_fit();
        file.notes.splice(..0, notes);
        Ok(file)
    }
}
