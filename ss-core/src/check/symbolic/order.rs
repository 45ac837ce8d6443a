//! Choosing the order of the nodes in the diagrams, which can change their size a thousandfold.
//!
//! At each cut between two levels, a diagram must remember all that the nodes above have to do with
//! the nodes below. So its width is about exponential in the number of dependencies that cross the
//! cut, and the *cost* of an order is the sum of that over all cuts. To find the least cost is a
//! variant of the cutwidth problem, which is NP-hard, so this is a beam search:
//!
//! 1. Extend each prefix in the beam by each node that it lacks.
//! 2. Keep the cheapest extensions, but only one of any that look alike.
//! 3. Repeat until the prefixes are whole orders, and take the cheapest.
//!
//! Ties never go by how the nodes are numbered, as long as anything else tells them apart. Each node
//! gets a *colour* from its rules and its surroundings (colour refinement), and ties go by colours.
//!
//! Cost: n levels of n extensions for each of at most 64 prefixes, which are sorted.

use std::{vec, vec::Vec};

use super::table::members;
use crate::check::support::meter::{Cutoff, Meter, Work};
use crate::check::support::{NodeSet, contains};
use crate::model::rng::mix;

/// The most prefixes to keep.
const BEAM: usize = 64;

/// The unit of a cut's cost. The preferences in [`Graph::extend`] cost 1 each, and so break ties.
const CUT: u128 = 1 << 8;

/// What matters of one node for its place in the order.
pub(super) struct Profile {
    /// The nodes whose states make a difference to it.
    pub(super) depends_on: NodeSet,
    /// Those of them that make a difference to its rules.
    pub(super) follows: NodeSet,
    /// Equal for nodes that follow the same rules.
    pub(super) fingerprint: u64,
}

/// The nodes, from the top level of a diagram down.
pub(super) fn choose(nodes: &[Profile], meter: &Meter<'_>) -> Result<Vec<usize>, Cutoff> {
    let graph = Graph::new(nodes);
    let mut beam = vec![(Vec::new(), Prefix::default())];
    for _ in 0..nodes.len() {
        meter.work((beam.len() * nodes.len()) as Work)?;
        let mut extensions = Vec::new();
        for (parent, (order, prefix)) in beam.iter().enumerate() {
            for node in (0..nodes.len()).filter(|&node| !contains(prefix.nodes, node)) {
                extensions.push((graph.extend(prefix, order.last().copied(), node), parent, node));
            }
        }
        extensions.sort_by_key(|(prefix, ..)| (prefix.outlook(), prefix.shape));

        let mut kept: Vec<(Vec<usize>, Prefix)> = Vec::new();
        for (prefix, parent, node) in extensions {
            if kept.len() == BEAM {
                break;
            }
            if kept.iter().all(|(_, other)| other.shape != prefix.shape) {
                kept.push(([&beam[parent].0[..], &[node]].concat(), prefix));
            }
        }
        beam = kept;
    }
    Ok(beam.swap_remove(0).0)
}

/// The first nodes of an order.
#[derive(Clone, Copy, Default)]
struct Prefix {
    nodes: NodeSet,
    /// The dependencies between these nodes and the others, in both directions.
    crossing: u32,
    cost: u128,
    /// A hash of the colours of the nodes and of the dependencies among them.
    shape: u64,
}

impl Prefix {
    /// The cost so far, and that of a few more cuts, as a wide cut does not narrow at once.
    fn outlook(&self) -> u128 {
        self.cost + 8 * cost_of_cut(self.crossing)
    }
}

/// About 2 to the power of half of `crossing`, as most links are a dependency each way.
fn cost_of_cut(crossing: u32) -> u128 {
    (CUT * u128::from(2 + crossing % 2)) << (crossing / 2).min(100)
}

/// Who depends on whom. Each list has an entry for each node.
struct Graph {
    inputs: Vec<NodeSet>,
    readers: Vec<NodeSet>,
    /// The readers whose rules depend on it.
    followers: Vec<NodeSet>,
    colours: Vec<u64>,
    /// Whether no other node has its rules, as with a root.
    is_special: Vec<bool>,
}

impl Graph {
    fn new(nodes: &[Profile]) -> Self {
        let (mut inputs, mut readers) = (Vec::new(), vec![0; nodes.len()]);
        let mut followers = vec![0; nodes.len()];
        for (node, profile) in nodes.iter().enumerate() {
            inputs.push(profile.depends_on & !(1 << node));
            members(inputs[node]).for_each(|input| readers[input] |= 1 << node);
            members(profile.follows).for_each(|input| followers[input] |= 1 << node);
        }
        let colours = Vec::from_iter(nodes.iter().map(|node| node.fingerprint));
        let is_unique = |own: &u64| colours.iter().filter(|&other| other == own).count() == 1;
        let is_special = colours.iter().map(is_unique).collect();
        let mut graph = Self { inputs, readers, followers, colours, is_special };
        (0..nodes.len()).for_each(|_| graph.refine_colours());
        graph
    }

    /// Mixes the colours of its inputs and its readers into each node's own.
    fn refine_colours(&mut self) {
        let refined = |node: usize| {
            let with_inputs = mix(self.colours[node], self.sum_of_colours(self.inputs[node]));
            mix(with_inputs, self.sum_of_colours(self.readers[node]))
        };
        self.colours = (0..self.colours.len()).map(refined).collect();
    }

    fn sum_of_colours(&self, nodes: NodeSet) -> u64 {
        members(nodes).map(|node| self.colours[node]).fold(0, u64::wrapping_add)
    }

    /// `prefix`, which ends with `last`, and then `node`.
    fn extend(&self, prefix: &Prefix, last: Option<usize>, node: usize) -> Prefix {
        let (inputs, readers) = (self.inputs[node], self.readers[node]);
        let (inputs_above, readers_above) = (inputs & prefix.nodes, readers & prefix.nodes);
        let closed = inputs_above.count_ones() + readers_above.count_ones();
        let opened = inputs.count_ones() + readers.count_ones() - closed;
        let crossing = prefix.crossing + opened - closed;

        // All orders round a ring have the same cuts, but not the same diagrams. It is best to begin
        // at the root, to go from neighbour to neighbour, and to put a node below those that it
        // follows: on a token ring, the wrong way round costs ten times the size.
        let is_out_of_turn = match last {
            None => !self.is_special[node],
            Some(last) => !contains(inputs | readers, last),
        };
        let followers_above = self.followers[node] & prefix.nodes;
        let penalty = u128::from(is_out_of_turn) + u128::from(followers_above.count_ones());

        // A sum does not depend on the order of its terms, so the shape is that of the set.
        let mut shape = prefix.shape.wrapping_add(self.colours[node]);
        for input in members(inputs_above) {
            shape = shape.wrapping_add(mix(self.colours[input], self.colours[node]));
        }
        for reader in members(readers_above) {
            shape = shape.wrapping_add(mix(self.colours[node], self.colours[reader]));
        }
        let cost = prefix.cost + cost_of_cut(crossing) + penalty;
        Prefix { nodes: prefix.nodes | 1 << node, crossing, cost, shape }
    }
}
