//! Every port numbering of one network, by orderly generation (Read, 1978).
//!
//! A numbering is one order of neighbours for each node, so an odometer with a digit for each node
//! runs through all ∏ degree! of them, in lexicographic order.
//!
//! Two numberings are alike if an automorphism of the network turns one into the other. To take
//! one of each class, a numbering is kept only if no automorphism turns it into a smaller one.
//! Such a comparison often ends after the first few digits. Then it rules out every numbering that
//! begins with those digits, and the odometer skips them all.

use std::{cmp::Ordering, vec, vec::Vec};

use super::shapes::orders;
use crate::anonymous::PortNumbering;
use crate::{Network, NodeId};

/// The numberings of a network whose ids are `0..n`, in that order.
pub(super) struct Numberings {
    network: Network,
    /// For each node, every order of its neighbours.
    choices: Vec<Vec<Vec<usize>>>,
    /// For each node, which of its choices the next numbering takes; `None` after the last.
    digits: Option<Vec<usize>>,
    automorphisms: Vec<Automorphism>,
}

/// A renumbering of the nodes that keeps the links.
struct Automorphism {
    image: Vec<usize>,
    preimage: Vec<usize>,
}

impl Numberings {
    pub(super) fn all(network: Network) -> Self {
        let choices = network.indices().map(|node| {
            let neighbors = Vec::from_iter(network.neighbors(node).map(|(other, ())| other.get()));
            let arranged = |order: Vec<usize>| order.iter().map(|&at| neighbors[at]).collect();
            orders(neighbors.len()).into_iter().map(arranged).collect()
        });
        let (choices, digits) = (choices.collect(), Some(vec![0; network.node_count()]));
        Self { network, choices, digits, automorphisms: Vec::new() }
    }

    /// One of each class of numberings that differ only in the ids of the nodes.
    pub(super) fn up_to_isomorphism(network: Network) -> Self {
        Self { automorphisms: automorphisms(&network), ..Self::all(network) }
    }

    /// If `automorphism` turns the numbering of `digits` into a smaller one, the last digit that
    /// it takes to see that.
    fn refutation(&self, digits: &[usize], automorphism: &Automorphism) -> Option<usize> {
        let neighbors = |node: usize| self.choices[node][digits[node]].iter().copied();
        let mut last_read = 0;
        for (node, &source) in automorphism.preimage.iter().enumerate() {
            last_read = last_read.max(node).max(source);
            match neighbors(source).map(|other| automorphism.image[other]).cmp(neighbors(node)) {
                Ordering::Less => return Some(last_read),
                Ordering::Equal => {}
                Ordering::Greater => return None,
            }
        }
        None
    }

    /// The first numbering after all those that begin with `digits[..=last]`.
    fn skip_past(&self, mut digits: Vec<usize>, last: usize) -> Option<Vec<usize>> {
        let turning = (0..=last).rfind(|&node| digits[node] + 1 < self.choices[node].len())?;
        digits[turning] += 1;
        digits[turning + 1..].fill(0);
        Some(digits)
    }

    fn numbering(&self, digits: &[usize]) -> PortNumbering {
        PortNumbering::arranged(self.network.clone(), &mut |NodeId(node), neighbors| {
            let chosen = &self.choices[node as usize][digits[node as usize]];
            for (neighbor, &id) in neighbors.iter_mut().zip(chosen) {
                *neighbor = NodeId(id as u64);
            }
        })
    }
}

impl Iterator for Numberings {
    type Item = PortNumbering;

    fn next(&mut self) -> Option<PortNumbering> {
        let mut digits = self.digits.take()?;
        while let Some(last) = self.automorphisms.iter().find_map(|by| self.refutation(&digits, by))
        {
            digits = self.skip_past(digits, last)?;
        }
        let (numbering, last) = (self.numbering(&digits), digits.len() - 1);
        self.digits = self.skip_past(digits, last);
        Some(numbering)
    }
}

/// Those that leave the first nodes in place come first, as their refutations skip the most.
fn automorphisms(network: &Network) -> Vec<Automorphism> {
    let keeps_links = |order: &Vec<usize>| {
        let moved = |NodeId(id)| NodeId(order[id as usize] as u64);
        network.links().all(|(a, b, ())| network.weight(moved(a), moved(b)).is_some())
    };
    let with_inverse = |preimage: Vec<usize>| {
        let mut image = vec![0; preimage.len()];
        for (node, &source) in preimage.iter().enumerate() {
            image[source] = node;
        }
        Automorphism { image, preimage }
    };
    orders(network.node_count()).into_iter().filter(keeps_links).map(with_inverse).collect()
}
