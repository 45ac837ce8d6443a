//! The decoder: pairs of labels, and labels to forward between.

use nca_label::{Forest, Label, MAX_PAIRS, NextHop, Pair};
use ss_core::{NodeId, Rng};

use crate::cases::{Cases, Outcome};
use crate::near::{Near, label_of, pick};
use crate::sources::each;
use crate::text::Text;

const KINDS: [&str; 7] =
    ["Arrived", "Parent", "HeavyChild", "LightChild", "another tree", "forwarded", "kept"];

pub fn write(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    // Two labels may part in every way, at the front, just behind it, and at the very end.
    for shared in [0, 1, 2, 3, 7, MAX_PAIRS - 2] {
        let labels = continuations(shared);
        for (ours, theirs) in each![ours in &labels, theirs in &labels => (ours, theirs)] {
            write_case(cases, ours, theirs, &Vec::from_iter((0..3).map(|_| pick(rng, &labels))))?;
        }
    }
    for _ in 0..150 {
        let labels = labelled_forest(rng);
        let near = &mut Near { rng, centre: NodeId(0), owner: NodeId(1), edges: &[] };
        for damaged_one_in in [u64::MAX, 2].repeat(50) {
            let mut label = || {
                let label = pick(near.rng, &labels);
                if near.rng.one_in(damaged_one_in) { near.label(&label) } else { label }
            };
            let (ours, theirs, peers) = (label(), label(), [label(), label(), label(), label()]);
            write_case(cases, &ours, &theirs, &peers[..near.place(peers.len() + 1)])?;
        }
    }
    cases.finish(&KINDS)
}

/// Two cases: what `ours` tells of `theirs`, and to which of `peers` it forwards a packet for it.
fn write_case(cases: &mut Cases, ours: &Label, theirs: &Label, peers: &[Label]) -> Outcome {
    let hop = ours.next_hop(theirs);
    let nca = ours.nca(theirs).map(Label::from);
    let tests = (ours.same_tree(theirs), ours.is_ancestor_of(theirs));
    let answer = (nca, ours.distance(theirs), hop, tests, ours.depth());
    cases.write(hop.map_or("another tree", name), &(ours, theirs), &answer)?;

    let peers = Vec::from_iter(peers.iter().enumerate());
    let next = ours.forward(theirs, peers.iter().copied());
    cases.write(if next.is_some() { "forwarded" } else { "kept" }, &(ours, theirs, peers), &next)
}

/// All labels that have up to two more pairs after `shared` fixed ones. The pair (0, 0) is among
/// them, as it is also what a label holds beyond its end.
fn continuations(shared: usize) -> Vec<Label> {
    let pair = |head, distance| Some(Pair::new(NodeId(head), distance));
    let pairs = [pair(0, 0), pair(0, 1), pair(1, 0), pair(1, u32::MAX)];
    let mut endings =
        each![first in pairs, second in pairs.into_iter().chain([None]) => [first, second]];
    endings.extend((shared > 0).then_some([None, None]));
    let start = (0..shared).map(|at| Pair::new(NodeId(at as u64), at as u32 % 3));
    each![ending in endings => label_of(start.clone().chain(ending.into_iter().flatten()))]
}

/// The labels of a random forest, which may be bushy or nearly a path.
pub fn labelled_forest(rng: &mut Rng) -> Vec<Label> {
    let (nodes, reach) = (pick(rng, &[4, 12, 40, 120]), pick(rng, &[2, 8, usize::MAX]));
    let parent = |node: usize| {
        (node > 0 && !rng.one_in(40)).then(|| node - 1 - rng.below(reach.min(node) as u64) as usize)
    };
    let forest = Forest::from_parents(&Vec::from_iter((0..nodes).map(parent)));
    forest.expect("each parent comes before its child").labels().as_slice().to_vec()
}

fn name(hop: NextHop) -> &'static str {
    match hop {
        NextHop::Arrived => "Arrived",
        NextHop::Parent => "Parent",
        NextHop::HeavyChild => "HeavyChild",
        NextHop::LightChild(_) => "LightChild",
    }
}

impl Text for NextHop {
    fn write(&self, line: &mut String) {
        match *self {
            NextHop::LightChild(child) => (name(*self), child).write(line),
            _ => name(*self).write(line),
        }
    }
}
