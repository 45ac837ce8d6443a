//! The formats of trees, and the settings that their parsers see.

use crate::settings::Spelling;

/// A format in which trees are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TreeFormat {
    /// `child parent` lines.
    List,
    /// A child and its parent in each row, with commas, semicolons or bars between the cells.
    Csv,
    /// The same with tabs.
    Tsv,
    /// Such as `((A,B)C,D);`.
    Newick,
    /// Newick inside a `trees` block, with a `translate` table or without.
    Nexus,
    /// An id and its lineage in each row, such as `g1,Bacteria;Bacillota;Bacilli`.
    Lineage,
    /// The NCBI taxonomy's `nodes.dmp`.
    Ncbi,
}

#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    /// The columns of the child and of its parent, if the user has set them.
    pub(super) columns: Option<[&'a str; 2]>,
    pub(super) spelling: Spelling,
}

impl Settings<'_> {
    /// The setting `columns`, as a message names it.
    pub(super) fn columns_setting(self) -> String {
        self.spelling.of("columns", &["CHILD", "PARENT"])
    }
}
