//! The connected networks on the ids `0..n`, listed by brute force.
//!
//! A network is first a set of links, with one bit for each pair of nodes. To take each shape
//! once, the first set of a shape marks its images under all n! renumberings as known.

use std::{vec, vec::Vec};

use crate::Network;

/// Which networks of one size to list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Shapes {
    /// One order of ids for each shape, in place of all.
    pub(super) is_anonymous: bool,
    pub(super) has_only_trees: bool,
}

impl Shapes {
    /// By rising number of links.
    pub(super) fn networks(self, nodes: usize) -> impl Iterator<Item = Network> {
        let pairs = Vec::from_iter((0..nodes).flat_map(|b| (0..b).map(move |a| (a, b))));

        let mut sets = Vec::from_iter(0..1_usize << pairs.len());
        if self.has_only_trees {
            sets.retain(|set| set.count_ones() as usize + 1 == nodes);
        }
        sets.sort_by_key(|set| set.count_ones());
        if self.is_anonymous {
            keep_one_of_each_shape(&mut sets, &pairs, nodes);
        }
        let network = move |set: usize| {
            Network::new(0..nodes as u64, links(&pairs, set).map(|(a, b)| (a as u64, b as u64, ())))
                .expect("the pairs are distinct, and of the nodes")
        };
        sets.into_iter().map(network).filter(|network| network.component_count() == 1)
    }
}

/// Keeps the first of each class of isomorphic `sets` of links.
fn keep_one_of_each_shape(sets: &mut Vec<usize>, pairs: &[(usize, usize)], nodes: usize) {
    let (orders, mut is_known) = (orders(nodes), vec![false; 1 << pairs.len()]);
    let bit_of_link = |a: usize, b: usize| 1 << (a.max(b) * (a.max(b) - 1) / 2 + a.min(b));
    sets.retain(|&set| {
        if is_known[set] {
            return false;
        }
        for order in &orders {
            let renumbered = links(pairs, set).map(|(a, b)| bit_of_link(order[a], order[b]));
            is_known[renumbered.sum::<usize>()] = true;
        }
        true
    });
}

fn links(pairs: &[(usize, usize)], set: usize) -> impl Iterator<Item = (usize, usize)> {
    pairs.iter().enumerate().filter(move |(bit, _)| set >> bit & 1 == 1).map(|(_, &pair)| pair)
}

/// Every order of `0..count`, in lexicographic order.
pub(super) fn orders(count: usize) -> Vec<Vec<usize>> {
    let mut orders = (0..count).fold(vec![Vec::new()], |shorter, last| {
        let with_last = |order: &Vec<usize>, at| [&order[..at], &[last], &order[at..]].concat();
        shorter.iter().flat_map(|order| (0..=last).map(move |at| with_last(order, at))).collect()
    });
    orders.sort_unstable();
    orders
}
