//! Lineages, as GTDB, QIIME, SILVA and mothur write them: an id, and its taxa from the top down.
//!
//! ```text
//! g1   d__Bacteria;p__Bacillota;g__Bacillus        d__Bacteria ─ p__Bacillota ┬ g__Bacillus ─ g1
//! g2   d__Bacteria;p__Bacillota;g__                                           └ g2
//! ```
//!
//! The rows are inserted into a trie, so a taxon is identified by its whole lineage: `uncultured` in
//! two families is two nodes. A rank without a name, such as `g__`, is left out, since two ids
//! that both lack a genus do not share one. Each id hangs below its last taxon, or is that taxon if
//! it has the same name.

use std::collections::HashSet;

use hashbrown::HashMap;

use super::by_position::{ByPosition, Name};
use super::format::Settings;
use super::table::header;
use super::tree::TreeFile;
use crate::error::quoted;
use crate::note::LineTally;
use crate::numbers::is_digits;
use crate::rows::{Dialect, Row, Rows, SAMPLE};
use crate::{Note, ReadError, ReadErrorKind};

/// Between semicolons, a spreadsheet puts quotes around each lineage.
const DIALECTS: [Dialect; 4] =
    [Dialect::Csv('\t'), Dialect::Csv(','), Dialect::Csv(';'), Dialect::Words];

/// Parts of the usual headings for lineages.
const HEADINGS: [&str; 5] = ["tax", "lineage", "classification", "path", "ancestor"];

/// How a file's rows are split, and which cells hold the id and the lineage.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    dialect: Dialect,
    id: usize,
    lineage: usize,
}

/// The named taxa of a lineage, without mothur's confidence in brackets.
fn taxa(lineage: &str) -> impl Iterator<Item = &str> {
    let is_named = |taxon: &&str| !matches!(taxon.as_bytes(), [] | [_, b'_', b'_']);
    lineage.split(';').map(|taxon| without_confidence(taxon.trim())).filter(is_named)
}

fn without_confidence(taxon: &str) -> &str {
    let split = taxon.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    split
        .filter(|(_, number)| number.len() <= 3 && is_digits(number))
        .map_or(taxon, |(name, _)| name)
}

/// Each layout that the first rows allow, with those rows. The lineages are in the first column that
/// has semicolons in half of the rows, and the ids in the first other column, which must have none.
/// Lineages may stand before the ids only under a header.
fn candidates(text: &str) -> impl Iterator<Item = (Layout, Vec<Row<'_>>)> {
    DIALECTS.into_iter().filter_map(|dialect| {
        let sample = Rows::new(text, dialect).sample();
        let with_semicolons =
            |column: usize| sample.iter().filter(|row| row.cell(column).contains(';')).count();
        let width = sample.iter().map(|row| row.cells.len()).max().filter(|&width| width > 1)?;
        let lineage = (0..width).find(|&column| 2 * with_semicolons(column) >= sample.len())?;
        let layout = Layout { dialect, id: usize::from(lineage == 0), lineage };
        let is_order_known = lineage > 0 || header_index(&sample, layout).is_some();
        (with_semicolons(layout.id) == 0 && is_order_known).then_some((layout, sample))
    })
}

/// The layout, if the text is a table of lineages rather than one of children and parents.
pub(super) fn detect(text: &str) -> Option<Layout> {
    if !text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .take(SAMPLE)
        .any(|line| line.contains(';'))
    {
        return None;
    }
    let is_convincing = |(layout, sample): &(Layout, Vec<Row<'_>>)| {
        let lineages = Vec::from_iter(sample.iter().map(|row| row.cell(layout.lineage)));
        let tops = HashSet::<_>::from_iter(lineages.iter().map(|lineage| taxa(lineage).next()));
        // `Doe, J;Roe, A` is a child and its parent, so two taxa are enough only after a tab.
        let are_lineages = lineages.iter().any(|lineage| taxa(lineage).count() > 2)
            || layout.dialect == DIALECTS[0] && tops.len() < lineages.len();
        // Beside a column of parents, semicolons only separate the items of some list.
        let parent_columns = header::find(&Rows::new(text, layout.dialect), None)
            .map_or(Vec::new(), |(header, _)| header::parent_columns(&header));
        let is_semicolon_table = header::find(&Rows::new(text, Dialect::Csv(';')), None).is_some();
        are_lineages
            && !is_semicolon_table
            && parent_columns.iter().all(|&column| column == layout.lineage)
    };
    candidates(text).find(is_convincing).map(|(layout, _)| layout)
}

/// The layout of a text that is said to hold lineages.
pub(super) fn require(text: &str, settings: Settings<'_>) -> Result<Layout, ReadError> {
    let Some(wanted) = settings.columns else {
        let cause = "expected an id and then a lineage such as `a;b;c` in each row";
        let layout = candidates(text).next().map(|(layout, _)| layout);
        return layout.ok_or_else(|| ReadError::new(ReadErrorKind::Syntax, None, cause));
    };
    let layout = |dialect| {
        let first = Rows::new(text, dialect).next()?.ok()?;
        let [id, lineage] = header::chosen_columns(wanted, Some(&first), first.width)?;
        Some(Layout { dialect, id, lineage })
    };
    DIALECTS.into_iter().find_map(layout).ok_or_else(|| header::no_such_columns(wanted))
}

pub(super) fn read(text: &str, layout: Layout) -> Result<TreeFile, ReadError> {
    let mut rows = Rows::new(text, layout.dialect);
    let sample = rows.sample();
    let mut trie =
        Trie { forest: ByPosition::new(), children: HashMap::default(), ids: Vec::new() };
    let header = header_index(&sample, layout).map(|index| {
        let mut title = LineTally::default();
        sample[..index].iter().for_each(|row| title.add(row.place));
        trie.forest.remarks.extend(title.were("skipped as a title"));
        rows.nth(index);
        &sample[index]
    });
    trie.forest.remarks.push(header.map_or("read as ids with their lineages".into(), |header| {
        let [id, lineage] = [layout.id, layout.lineage].map(|column| quoted(header.cell(column)));
        format!("the ids are from the column {id}, and their lineages from {lineage}")
    }));

    // Between spaces, any further cell would be the rest of a taxon's name.
    let width = match layout.dialect {
        Dialect::Words => 1 + layout.id.max(layout.lineage),
        _ => header.or(sample.first()).map_or(0, |first| first.width),
    };
    for row in rows {
        let row = row?;
        if row.cells.len() > width {
            return Err(row.place.syntax(format!(
                "expected {width} cells, found {}; put a tab before each lineage, or quotes around it",
                row.cells.len()
            )));
        }
        // Joined files repeat their header.
        if header.is_none_or(|header| header.cells != row.cells) {
            trie.insert(&row, layout)?;
        }
    }
    let mut file = trie.forest.finish();
    file.notes.extend(file.tree.remark_on_roots().map(Note::Remark));
    Ok(file)
}

/// The header is the last row above all lineages that has something other than a taxon in their
/// column. A row may have a single taxon there, if little is known of its id.
fn header_index(sample: &[Row<'_>], layout: Layout) -> Option<usize> {
    let cells = Vec::from_iter(sample.iter().map(|row| row.cell(layout.lineage)));
    let (above, lineages) = cells.split_at(cells.iter().position(|cell| cell.contains(';'))?);
    let is_taxon = |cell: &str| {
        cell.is_empty()
            || cell.contains("__")
            || ["unassigned", "unclassified", "unknown"].contains(&cell.to_lowercase().as_str())
            || lineages.iter().any(|other| other.contains(';') && taxa(other).next() == Some(cell))
    };
    // Below the first row it takes a usual heading, so that no row of data is skipped as a title.
    let is_usual = |cell: &str| HEADINGS.iter().any(|word| cell.to_lowercase().contains(word));
    (0..above.len())
        .rfind(|&index| !is_taxon(above[index]) && (index == 0 || is_usual(above[index])))
}

struct Trie {
    forest: ByPosition,
    /// The node of each name below each parent.
    children: HashMap<(Option<u32>, Name), u32, foldhash::fast::RandomState>,
    /// For each name that has been an id so far, its node.
    ids: Vec<Option<u32>>,
}

impl Trie {
    fn child(&mut self, parent: Option<u32>, name: Name) -> u32 {
        *self.children.entry((parent, name)).or_insert_with(|| {
            let node = self.forest.add(parent.map(|parent| parent as usize));
            self.forest.set_name(node, name);
            node as u32
        })
    }

    fn insert(&mut self, row: &Row<'_>, layout: Layout) -> Result<(), ReadError> {
        let id = row.cell(layout.id);
        if id.is_empty() || row.width <= layout.lineage.max(layout.id) {
            let cause =
                format!("expected an id and a lineage, found {}", quoted(row.place.rest_of_line()));
            return Err(row.place.syntax(cause));
        }
        let mut last: Option<(u32, Name)> = None;
        for taxon in taxa(row.cell(layout.lineage)) {
            let name = self.forest.intern(taxon);
            last = Some((self.child(last.map(|(node, _)| node), name), name));
        }
        let name = self.forest.intern(id);
        let node = match last {
            Some((node, taxon)) if taxon == name => node,
            _ => self.child(last.map(|(node, _)| node), name),
        };
        self.forest.prefer(node as usize);
        self.ids.resize(self.ids.len().max(name.number() + 1), None);
        if *self.ids[name.number()].get_or_insert(node) != node {
            return Err(row.place.syntax(format!("{} has another lineage further up", quoted(id))));
        }
        Ok(())
    }
}
