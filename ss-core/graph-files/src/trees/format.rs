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
    /// Such as `((A,B)C,'it''s');`. A line of counts may stand on top, and lines may be wrapped anywhere.
    Newick,
    /// Newick inside a `trees` block, with a `translate` table or without.
    Nexus,
    /// A path from the top in each row: `g1,Bacteria;Bacillota`, `app.ui.Menu`, or a column for each rank.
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

    pub(super) fn lineage_setting(self) -> String {
        self.spelling.of_variant("format", "lineage", "TreeFormat::Lineage")
    }
}
