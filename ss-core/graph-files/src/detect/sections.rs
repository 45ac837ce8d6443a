//! Recognizing METIS, TGF and LGL. Each of their lines looks like an edge, so they show only in how
//! the lines refer to each other. Each test is one pass, which most lists of edges leave at once.

use std::collections::HashSet;

use super::unsupported::{Evidence, Unsupported};
use crate::numbers::looks_numeric;

pub(super) fn candidates(text: &str) -> Vec<(Unsupported, Option<Evidence>)> {
    vec![
        (Unsupported::Metis, metis(text)),
        (Unsupported::Tgf, tgf(text)),
        (Unsupported::Lgl, lgl(text)),
    ]
}

/// METIS has `nodes edges [format [weights]]`, and then one line for each node with its neighbours.
/// The test is that every edge is listed from both ends, and that the counts are right.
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
    // The format is three binary flags, written as decimal digits.
    let [has_sizes, has_node_weights, has_edge_weights] =
        [format / 100, format / 10 % 10, format % 10];
    if edges == 0 || has_sizes.max(has_node_weights).max(has_edge_weights) > 1 {
        return None;
    }
    let before_neighbours = has_sizes.saturating_add(has_node_weights * node_weights);
    let mut arcs = HashSet::new();
    for (line, node) in lines.zip(1..) {
        for &other in numbers(line)?.iter().skip(before_neighbours).step_by(1 + has_edge_weights) {
            let is_new = arcs.insert((node, other));
            if !is_new || other == node || node.max(other) > nodes {
                return None;
            }
        }
    }
    let is_mutual = arcs.iter().all(|&(node, other)| arcs.contains(&(other, node)));
    (is_mutual && arcs.len() / 2 == edges).then_some(Evidence::Strong)
}

/// TGF has `id label` lines, a lone `#`, and edges between those ids.
fn tgf(text: &str) -> Option<Evidence> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let above = lines.clone().position(|line| line.starts_with('#')).filter(|&above| above > 0)?;
    let mut below = lines.clone().skip(above);
    below.next().filter(|&line| line == "#")?;
    let nodes = lines.take(above).map(str::split_whitespace);
    let ids: HashSet<&str> = nodes.clone().filter_map(|mut words| words.next()).collect();
    let joins_ids = |line: &str| line.split_whitespace().take(2).all(|end| ids.contains(end));
    let has_edges = below.clone().next().is_some() && below.all(joins_ids);
    if ids.len() < above || !has_edges {
        return Some(Evidence::Weak);
    }
    // If a label is also an id, the lines above the `#` may be edges as well.
    let has_id_as_label = nodes.filter_map(|mut words| words.nth(1)).any(|word| ids.contains(word));
    Some(if has_id_as_label { Evidence::Moderate } else { Evidence::Strong })
}

/// LGL has `# node` lines, each followed by `neighbour [weight]` lines.
fn lgl(text: &str) -> Option<Evidence> {
    let (mut heads, mut neighbours, mut head) = (HashSet::new(), HashSet::new(), None);
    let (mut has_lone_names, mut has_words) = (false, false);
    for line in text.lines() {
        let mut words = line.split_whitespace();
        match [words.next(), words.next(), words.next()] {
            [None, ..] => {}
            [Some("#"), Some(name), None] => {
                head = Some(name);
                heads.insert(name);
            }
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
        Evidence::Strong
    } else if has_words || heads.iter().all(|head| looks_numeric(head)) {
        Evidence::Moderate
    } else {
        Evidence::Weak
    })
}
