//! Labels of one word.

mod decoder;
mod formats;
mod host;
mod protocol;

use nca_label::Forest;
use ss_core::Rng;

/// Gives the parent of each node but the first.
type Shape = fn(u64, &mut Rng) -> u64;

const PATH: Shape = |node, _| node - 1;
const STAR: Shape = |_, _| 0;
const BINARY: Shape = |node, _| (node - 1) / 2;
const RANDOM: Shape = |node, rng| rng.below(node);
const SHAPES: [Shape; 6] = [
    PATH,
    STAR,
    RANDOM,
    BINARY,
    |node, _| (node - 1) / 3,
    // Binomial: the most light edges on one way.
    |node, _| node & (node - 1),
];

fn tree(nodes: u64, shape: Shape, seed: u64) -> Forest {
    let rng = &mut Rng::new(seed);
    Forest::new((0..nodes).map(|node| (node, (node > 0).then(|| shape(node, rng))))).unwrap()
}
