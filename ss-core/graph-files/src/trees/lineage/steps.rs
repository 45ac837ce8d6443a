//! Splitting a path into its steps, and going between a node and its whole path.

use self::Sign::*;
use crate::numbers::is_digits;
use crate::trees::table::is_null;
use crate::trees::tree::Tree;

/// What stands between the steps.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    Arrow,
    Semicolon,
    Bar,
    Slash,
    Dot,
}

impl Sign {
    /// An earlier sign is less likely to be part of a name.
    pub(super) const ALL: [Self; 5] = [Arrow, Semicolon, Bar, Slash, Dot];

    pub(super) fn text(self) -> &'static str {
        [" > ", ";", "|", "/", "."][self as usize]
    }
}

/// The node below each parent that has the name of each number.
pub(super) type Children = hashbrown::HashMap<(Option<u32>, u32), u32, foldhash::fast::RandomState>;

/// The named steps of `path`, without their quotes. Without a sign it is one rank's cell.
pub(super) fn split(path: &str, sign: Option<Sign>) -> impl Iterator<Item = &str> {
    let root = (sign == Some(Slash) && path.starts_with('/')).then_some("/");
    let mut rest = Some(path).filter(|path| sign.is_some() || !is_null(path));
    let parts = std::iter::from_fn(move || {
        let text = rest?.trim_start();
        // A sign between quotes, or in the start of a web address, ends no step.
        let behind = text.strip_prefix('"').and_then(|inside| Some(inside.split_once('"')?.1));
        let tail = behind.or(text.strip_prefix("https://")).or(text.strip_prefix("http://"));
        let end = sign.and_then(|sign| tail.unwrap_or(text).split_once(sign.text()));
        rest = end.map(|(_, rest)| rest);
        let after_step = rest.zip(sign).map_or(0, |(rest, sign)| sign.text().len() + rest.len());
        Some(text[..text.len() - after_step].trim())
    });
    // Two ids that both lack a genus, as in `g__`, do not share one. A folder may have such a name.
    let are_taxa = matches!(sign, None | Some(Semicolon | Bar));
    let steps =
        parts.map(move |part| unquoted(if are_taxa { without_confidence(part) } else { part }));
    let is_unnamed = move |step: &str| are_taxa && matches!(step.as_bytes(), [_, b'_', b'_']);
    root.into_iter().chain(steps.filter(move |step| !step.is_empty() && !is_unnamed(step)))
}

fn unquoted(step: &str) -> &str {
    let inside = |quote| step.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or(inside('\'')).unwrap_or(step)
}

/// mothur writes a confidence behind each taxon, as in `Bacillus(98)`.
fn without_confidence(taxon: &str) -> &str {
    let split = taxon.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    split
        .filter(|(_, number)| number.len() <= 3 && is_digits(number))
        .map_or(taxon, |(name, _)| name)
}

/// Whole paths are not stored, as those of one long row would take quadratic space.
#[derive(Clone)]
pub(in crate::trees) struct Paths {
    pub(super) sign: Sign,
    pub(super) children: Children,
    /// The file has no ids, so its nodes go by their paths.
    pub(in crate::trees) are_names: bool,
}

impl Paths {
    pub(in crate::trees) fn find(&self, path: &str, tree: &Tree) -> Option<usize> {
        let below = |node, step| self.children.get(&(node, tree.names.find(step)? as u32)).copied();
        let mut steps = split(path, Some(self.sign));
        Some(steps.try_fold(None, |node, step| below(node, step).map(Some))?? as usize)
    }

    /// `None` if stray quotes keep the path from leading back to the node.
    pub(in crate::trees) fn of(&self, node: usize, tree: &Tree) -> Option<String> {
        let name_of = &tree.sharing.as_ref()?.name_of;
        let upward = std::iter::successors(Some(node), |&below| tree.parent(below));
        let mut steps =
            Vec::from_iter(upward.map(|node| match tree.names.get(name_of[node] as usize) {
                "/" if tree.parent(node).is_none() => String::new(),
                step if split(step, Some(self.sign)).eq([step]) => step.into(),
                step => format!("\"{step}\""),
            }));
        steps.reverse();
        let path = if steps == [""] { "/".into() } else { steps.join(self.sign.text()) };
        (self.find(&path, tree) == Some(node)).then_some(path)
    }
}
