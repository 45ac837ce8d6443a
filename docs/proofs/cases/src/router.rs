//! The router's choice of the next hop, on several trees.

use nca_label::Label;
use nca_label::router::{Candidate, next_hop};
use ss_core::{NodeId, Rng};

use crate::cases::{Cases, Outcome};
use crate::decoder::labelled_forest;
use crate::near::{Near, pick};

const KINDS: [&str; 5] = ["destination", "nearer", "costly", "on fewer trees", "stuck"];

pub fn write(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    for _ in 0..300 {
        let trees = Vec::from_iter((0..pick(rng, &[1, 2, 3, 3, 4])).map(|_| labelled_forest(rng)));
        for _ in 0..50 {
            write_case(cases, &trees, rng)?;
        }
    }
    cases.finish(&KINDS)
}

/// A label from each tree. Now and then one is damaged, or the last tree is missing.
fn labels(trees: &[Vec<Label>], rng: &mut Rng) -> Vec<Label> {
    let count = trees.len() - usize::from(rng.one_in(20));
    let near = &mut Near { rng, centre: NodeId(0), owner: NodeId(1), edges: &[] };
    let label = |tree: &Vec<Label>| {
        let label = pick(near.rng, tree);
        if near.rng.one_in(20) { near.label(&label) } else { label }
    };
    trees[..count].iter().map(label).collect()
}

fn write_case(cases: &mut Cases, trees: &[Vec<Label>], rng: &mut Rng) -> Outcome {
    let (destination, own) = (NodeId(rng.below(12)), labels(trees, rng));
    let address = labels(trees, rng).into_iter().map(|label| (!rng.one_in(6)).then_some(label));
    let address = Vec::from_iter(address);
    let mut peers =
        Vec::from_iter((0..rng.below(6)).map(|id| (NodeId(id), labels(trees, rng), rng.one_in(3))));
    rng.shuffle(&mut peers);

    let candidates = Vec::from_iter(peers.iter().map(|&(id, ref labels, is_costly)| Candidate {
        id,
        labels: labels.iter().collect(),
        is_costly,
    }));
    let mut trusted = address.clone();
    let next = next_hop(destination, &mut trusted, &Vec::from_iter(&own), &candidates);
    let kind = match candidates.iter().find(|candidate| Some(candidate.id) == next) {
        None => "stuck",
        Some(_) if trusted != address => "on fewer trees",
        Some(chosen) if chosen.is_costly => "costly",
        Some(chosen) if chosen.id == destination => "destination",
        Some(_) => "nearer",
    };
    cases.write(kind, &(destination, &address, &own, &peers), &(next, trusted))
}
