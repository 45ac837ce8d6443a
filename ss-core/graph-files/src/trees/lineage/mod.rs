//! Trees that are written as paths from the top down: lineages of taxa, folders, dotted names.
//!
//! ```text
//! g1   d__Bacteria;p__Bacillota;g__Bacillus        d__Bacteria ─ p__Bacillota ┬ g__Bacillus ─ g1
//! g2   d__Bacteria;p__Bacillota;g__                                           └ g2
//! ```
//!
//! `layout` finds the columns, `confirm` checks that guess, and `steps` splits the paths. The rows go
//! into a trie, so a node is identified by its whole path: `uncultured` in two families is two nodes.
//! Each id hangs below its last step, or is that step if it has the same name.

mod confirm;
mod layout;
mod steps;

use std::borrow::Cow;

use self::layout::Layout;
pub(super) use self::layout::{detect, find};
pub(super) use self::steps::Paths;
use super::by_position::{ByPosition, Name};
use super::format::Settings;
use super::tree::TreeFile;
use crate::error::quoted;
use crate::note::LineTally;
use crate::numbers::is_digits;
use crate::rows::{Dialect, Row, SAMPLE};
use crate::{Note, ReadError};

/// Google's taxonomy has a dash behind each id, as in `7 - Pets > Birds`. This makes it a tab.
pub(super) fn with_tabs_behind_ids(text: &str) -> Cow<'_, str> {
    let mut paths = text.lines().take(SAMPLE).filter(|line| line.contains(" > ")).peekable();
    let has_id = |line: &str| line.split_once(" - ").is_some_and(|(id, _)| is_digits(id));
    match paths.peek().is_some() && paths.all(has_id) {
        true => text.split_inclusive('\n').map(|line| line.replacen(" - ", "\t", 1)).collect(),
        false => text.into(),
    }
}

pub(super) fn read(layout: Layout, settings: Settings) -> Result<TreeFile, ReadError> {
    let (mut trie, mut title) = (Trie::default(), LineTally::default());
    // Between spaces, any further cell would be the rest of a name.
    let width = match (&layout.header, layout.rows.dialect) {
        (Some(header), _) => header.width,
        (None, Dialect::Words) => layout.columns[0].max(layout.id.unwrap_or(1)) + 1,
        (None, _) => layout.width,
    };
    for row in layout.rows.clone() {
        let row = row?;
        match &layout.header {
            Some(header) if row.place.offset < header.place.offset => title.add(row.place),
            // Joined files repeat their header.
            Some(header) if header.cells == row.cells => {}
            _ if row.cells.len() > width => {
                let cause = format!("expected {width} cells, found {}", row.cells.len());
                return Err(row.place.syntax(cause + "; put tabs between them, or quotes around"));
            }
            _ => trie.insert(&row, &layout)?,
        }
    }
    trie.forest.remarks.extend(title.were("skipped as a title"));
    trie.forest.remarks.push(describe(&layout, settings));
    let (children, are_names) = (trie.children, layout.id.is_none());
    let mut file = trie.forest.finish();
    file.tree.paths = layout.sign.map(|sign| Paths { sign, children, are_names });
    file.notes.extend(file.tree.remark_on_roots().map(Note::Remark));
    Ok(file)
}

fn describe(layout: &Layout, settings: Settings) -> String {
    let header = layout.header.as_ref();
    let name = |&at: &usize| header.map_or((at + 1).to_string(), |row| quoted(row.cell(at)));
    let columns = Vec::from_iter(layout.columns.iter().map(name)).join(", ");
    let steps =
        layout.sign.map_or("a rank in each".into(), |it| format!("steps at {:?}", it.text()));
    let ids = layout.id.map_or("no ids".into(), |id| format!("ids from column {}", name(&id)));
    let advice = format!("a table of parents needs {}", settings.columns_setting());
    format!("read as lineages from column {columns}, with {steps} and {ids}; {advice}")
}

#[derive(Default)]
struct Trie {
    forest: ByPosition,
    children: steps::Children,
    /// For each name that has been an id so far, its node.
    ids: Vec<Option<u32>>,
}

impl Trie {
    fn child(&mut self, parent: Option<u32>, name: Name) -> u32 {
        *self.children.entry((parent, name.number() as u32)).or_insert_with(|| {
            let node = self.forest.add(parent.map(|parent| parent as usize));
            self.forest.set_name(node, name);
            node as u32
        })
    }

    fn insert(&mut self, row: &Row, layout: &Layout) -> Result<(), ReadError> {
        let id = layout.id.map(|column| row.cell(column));
        let lacks_path = layout.sign.is_some() && row.width <= layout.columns[0];
        if id == Some("") || lacks_path {
            return Err(row.place.expected("an id and a lineage", row.place.rest_of_line()));
        }
        let mut last: Option<(u32, Name)> = None;
        for &column in &layout.columns {
            for step in steps::split(row.cell(column), layout.sign) {
                let name = self.forest.intern(step);
                last = Some((self.child(last.map(|(node, _)| node), name), name));
            }
        }
        let Some(id) = id else { return Ok(()) };
        let name = self.forest.intern(id);
        let node = match last {
            Some((node, step)) if step == name => node,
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
