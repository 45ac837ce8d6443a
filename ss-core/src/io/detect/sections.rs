//! Formats whose lines look like edges, and which show only in how the lines hang together.

use std::collections::HashSet;
use std::vec::Vec;

use super::Evidence;
use super::foreign::Foreign;
use crate::io::numbers::looks_numeric;

pub(super) fn tell(text: &str) -> impl Iterator<Item = (Foreign, Evidence)> {
    let found =
        [(Foreign::Metis, metis(text)), (Foreign::Tgf, tgf(text)), (Foreign::Lgl, lgl(text))];
    found.into_iter().filter_map(|(foreign, evidence)| Some((foreign, evidence?)))
}

/// `nodes edges [format [weights]]`, and then each node's neighbours on a line, which must agree.
fn metis(text: &str) -> Option<Evidence> {
    let numbers = |line: &str| {
        line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<usize>>>()
    };
    let mut lines = text.trim_start().lines().filter(|line| !line.starts_with('%'));
    let (nodes, edges, format, node_weights) = match numbers(lines.next()?)?[..] {
        [nodes, edges] => (nodes, edges, 0, 1),
        [nodes, edges, format] => (nodes, edges, format, 1),
        [nodes, edges, format, node_weights] => (nodes, edges, format, node_weights),
        _ => return None,
    };
    let [has_sizes, has_node_weights, has_edge_weights] =
        [format / 100, format / 10 % 10, format % 10];
    if edges == 0 || has_sizes.max(has_node_weights).max(has_edge_weights) > 1 {
        return None;
    }
    let before_neighbours = has_sizes.saturating_add(has_node_weights * node_weights);
    let mut arcs = HashSet::new();
    for (line, node) in lines.zip(1..) {
        for &other in numbers(line)?.iter().skip(before_neighbours).step_by(1 + has_edge_weights) {
            if node.max(other) > nodes || other == node || !arcs.insert((node, other)) {
                return None;
            }
        }
    }
    let is_mutual = arcs.iter().all(|&(node, other)| arcs.contains(&(other, node)));
    (is_mutual && arcs.len() / 2 == edges).then_some(Evidence::Plain)
}

/// `id label` lines, a lone `#`, and edges between those ids.
fn tgf(text: &str) -> Option<Evidence> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let above = lines.clone().position(|line| line.starts_with('#')).filter(|&above| above > 0)?;
    let mut below = lines.clone().skip(above);
    below.next().filter(|&line| line == "#")?;
    let nodes = lines.take(above).map(str::split_whitespace);
    let ids: HashSet<&str> = nodes.clone().filter_map(|mut words| words.next()).collect();
    let joins_ids = |line: &str| line.split_whitespace().take(2).all(|end| ids.contains(end));
    Some(if ids.len() < above || below.clone().next().is_none() || !below.all(joins_ids) {
        Evidence::Faint
    } else if nodes.filter_map(|mut words| words.nth(1)).any(|label| ids.contains(label)) {
        Evidence::Doubtful
    } else {
        Evidence::Plain
    })
}

/// `# node` lines, each followed by `neighbour [weight]` lines.
fn lgl(text: &str) -> Option<Evidence> {
    let (mut heads, mut neighbours, mut head) = (HashSet::new(), HashSet::new(), None);
    let (mut has_lone_names, mut has_words) = (false, false);
    for line in text.lines() {
        let mut words = line.split_whitespace();
        match [words.next(), words.next(), words.next()] {
            [None, ..] => {}
            [Some("#"), Some(name), None] => _ = heads.insert(*head.insert(name)),
            [Some(name), weight, None]
                if name != head?
                    && !name.contains(['#', ',', ';'])
                    && weight.is_none_or(looks_numeric) =>
            {
                neighbours.insert(name);
                has_lone_names |= weight.is_none() && heads.len() > 1;
                has_words |= !looks_numeric(name);
            }
            _ => return None,
        }
    }
    Some(if has_lone_names || heads.len() > 1 && !heads.is_disjoint(&neighbours) {
        Evidence::Plain
    } else if has_words || heads.iter().all(|head| looks_numeric(head)) {
        Evidence::Doubtful
    } else {
        Evidence::Faint
    })
}
