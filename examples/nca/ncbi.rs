//! `nodes.dmp` of the NCBI taxonomy: `tax_id | parent tax_id | rank | … |`, with tabs around each bar.

use super::tree::{Refusal, Tree};

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

fn is_id(field: &str) -> bool {
    field.trim().parse::<u64>().is_ok()
}

/// Whether the first line is one of a dump, even if its tabs have become spaces.
pub fn recognizes(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| {
        let (first, rest) = line.split_once('|').unwrap_or_default();
        is_id(first)
            && first.ends_with(['\t', ' '])
            && rest.contains('|')
            && rest.starts_with(['\t', ' '])
    })
}

pub fn read(text: &str) -> Result<Tree, Refusal> {
    let mut tree = Tree::default();
    for (line, fields) in lines(text) {
        let mut fields = fields.splitn(3, '|').map(str::trim);
        // Without the bar after it, the parent may have been cut short.
        let (Some(child), Some(parent), Some(_)) = (fields.next(), fields.next(), fields.next())
        else {
            return Err(format!(
                "line {line}: expected `tax_id | parent tax_id |`, as in nodes.dmp"
            ));
        };
        if let Some(field) = [child, parent].into_iter().find(|field| !is_id(field)) {
            return Err(format!("line {line}: {field:?} is no tax_id; of a dump, give nodes.dmp"));
        }
        let (child, parent) = (tree.add(child), tree.add(parent));
        tree.set_parent(child, parent, line)?;
    }
    Ok(tree)
}
