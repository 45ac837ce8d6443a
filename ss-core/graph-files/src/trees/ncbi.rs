//! `nodes.dmp` of the NCBI taxonomy: `tax_id | parent tax_id | rank | … |`, with tabs around each bar.

use super::by_name::ByName;
use super::tree::TreeFile;
use crate::ReadError;
use crate::error::{Place, quoted};
use crate::text::data_lines;

fn is_id(field: &str) -> bool {
    field.trim().parse::<u64>().is_ok()
}

/// Whether the first line is one of a dump, even if its tabs have become spaces.
pub(super) fn recognizes(text: &str) -> bool {
    data_lines(text, &['#']).next().is_some_and(|line| {
        let (first, rest) = line.split_once('|').unwrap_or_default();
        is_id(first)
            && first.ends_with(['\t', ' '])
            && rest.contains('|')
            && rest.starts_with(['\t', ' '])
    })
}

pub(super) fn read(text: &str) -> Result<TreeFile, ReadError> {
    let mut forest = ByName::new(text);
    for line in data_lines(text, &['#']) {
        let place = Place::of(text, line);
        let mut fields = line.splitn(3, '|').map(str::trim);
        // Without the bar after it, the parent may have been cut short.
        let (Some(child), Some(parent), Some(_)) = (fields.next(), fields.next(), fields.next())
        else {
            return Err(place.syntax("expected `tax_id | parent tax_id |`, as in nodes.dmp"));
        };
        if let Some(field) = [child, parent].into_iter().find(|field| !is_id(field)) {
            let cause = format!("{} is no tax_id; of a dump, give nodes.dmp", quoted(field));
            return Err(place.syntax(cause));
        }
        let (child, parent) = (forest.child(child), forest.node(parent));
        forest.set_parent(child, parent, place)?;
    }
    forest.finish()
}
