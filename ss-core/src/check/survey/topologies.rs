//! Every connected network of a few nodes.

use std::{boxed::Box, format, ops::RangeInclusive, vec, vec::Vec};

use super::results::Survey;
use crate::Network;
use crate::check::question::MAX_SURVEYED;
use crate::check::{CheckError, Report};

/// All connected networks of some sizes, with the ids `0..n` in every order.
///
/// | Nodes | 1 | 2 | 3 | 4 | 5 | 6 | 7 |
/// | --- | --- | --- | --- | --- | --- | --- | --- |
/// | networks | 1 | 1 | 4 | 38 | 728 | 26,704 | 1,866,256 |
/// | if [`anonymous`](Self::anonymous) | 1 | 1 | 2 | 6 | 21 | 112 | 853 |
///
/// ```
/// use ss_core::adversary::Cost;
/// use ss_core::check::{Checker, Topologies};
/// # use ss_core::*;
#[doc = include_str!("../../doc_fixture.md")]
///
/// let survey = Topologies::new(1..=4).check(|network| Checker::new(&Maximum, network).check_all(|_| 0..2))?;
/// assert!(survey.stabilizes());
/// assert_eq!(survey.sizes()[3].worst(Cost::Steps), Ok(3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Topologies {
    nodes: RangeInclusive<usize>,
    is_anonymous: bool,
}

impl Topologies {
    /// The networks with these numbers of `nodes`, which may go up to 7.
    pub fn new(nodes: RangeInclusive<usize>) -> Self {
        Self { nodes, is_anonymous: false }
    }

    /// Takes one order of ids for each shape. That covers the others only if the algorithm has no
    /// root, compares no ids, and does not prefer its first neighbour.
    pub fn anonymous(self) -> Self {
        Self { is_anonymous: true, ..self }
    }

    /// Runs `check` on each network, by rising nodes and then links, until one fails.
    ///
    /// # Errors
    /// If the sizes are none or too large; or the first error of `check`, with its network.
    pub fn check<S>(
        &self,
        mut check: impl FnMut(&Network) -> Result<Report<S>, CheckError>,
    ) -> Result<Survey<S>, CheckError> {
        let sizes = *self.nodes.start().max(&1)..=*self.nodes.end();
        if sizes.is_empty() || *sizes.end() > MAX_SURVEYED {
            return Err(CheckError::Sizes(self.nodes.clone()));
        }
        let mut survey = Survey::new();
        for network in self.all_networks(sizes) {
            let report = check(&network).map_err(|cause| CheckError::OnNetwork {
                network: format!("{network:?}"),
                cause: cause.into(),
            })?;
            if survey.add(network, report).is_break() {
                break;
            }
        }
        Ok(survey)
    }

    fn all_networks(&self, sizes: RangeInclusive<usize>) -> Box<dyn Iterator<Item = Network> + '_> {
        Box::new(sizes.flat_map(|nodes| self.networks(nodes)))
    }

    /// A network is first a set of links, with one bit for each pair of nodes.
    fn networks(&self, nodes: usize) -> impl Iterator<Item = Network> {
        let pairs = Vec::from_iter((0..nodes).flat_map(|b| (0..b).map(move |a| (a, b))));

        let mut sets = Vec::from_iter(0..1_usize << pairs.len());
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

/// Keeps the first of each class of isomorphic `sets` of links, which must begin as all of them.
fn keep_one_of_each_shape(sets: &mut Vec<usize>, pairs: &[(usize, usize)], nodes: usize) {
    let (orders, mut is_known) = (orders(nodes), vec![false; sets.len()]);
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

/// Every order of `0..count`.
fn orders(count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |shorter, last| {
        let with_last = |order: &Vec<usize>, at| [&order[..at], &[last], &order[at..]].concat();
        shorter.iter().flat_map(|order| (0..=last).map(move |at| with_last(order, at))).collect()
    })
}
