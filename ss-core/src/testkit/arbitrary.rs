//! Generators for quickcheck. A network has at most `Gen::size` nodes.

use core::fmt::{self, Debug};
use std::{boxed::Box, vec::Vec};

use quickcheck::{Arbitrary, Gen};

use super::RootedTree;
use super::blueprint::build_network;
use crate::daemon::Schedule;
use crate::{Algorithm, Corruptible, Network, NodeId, arbitrary_states};

impl<W: Arbitrary + Ord> Arbitrary for Network<W> {
    fn arbitrary(g: &mut Gen) -> Self {
        let hang = |(id, earlier, weight, luck): (u64, usize, W, u8)| {
            (id, (luck % 8 != 1).then_some((earlier, weight)))
        };
        build_network(Vec::arbitrary(g).into_iter().map(hang).collect(), Vec::arbitrary(g))
    }

    /// Without one node, then without one link.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let links: Vec<(NodeId, NodeId, W)> =
            self.links().map(|(a, b, weight)| (a, b, weight.clone())).collect();
        let ids = self.ids().to_vec();
        let smaller = (0..ids.len() + links.len()).filter_map(move |dropped| {
            let gone = ids.get(dropped).copied();
            let stays = |id: NodeId| Some(id) != gone;
            let kept = links
                .iter()
                .zip(ids.len()..)
                .filter(|((a, b, _), at)| *at != dropped && stays(*a) && stays(*b));
            Self::new(
                ids.iter().copied().filter(|&id| stays(id)),
                kept.map(|(link, _)| link.clone()),
            )
            .ok()
        });
        Box::new(smaller)
    }
}

/// Never empty.
impl Arbitrary for RootedTree {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut plan = Vec::arbitrary(g);
        plan.push(Arbitrary::arbitrary(g));
        Self::build(&plan)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let place = |id| self.parents().iter().position(|&(node, _)| Some(node) == id).unwrap_or(0);
        let plan: Vec<(u64, usize)> =
            self.parents().iter().map(|&(node, parent)| (node.0, place(parent))).collect();
        Box::new(plan.shrink().filter(|plan| !plan.is_empty()).map(|plan| Self::build(&plan)))
    }
}

impl Arbitrary for Schedule {
    fn arbitrary(g: &mut Gen) -> Self {
        Self { steps: Arbitrary::arbitrary(g) }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.steps.shrink().map(|steps| Self { steps }))
    }
}

/// A network with an arbitrary state of the algorithm `A` at every node.
#[derive(Clone)]
#[non_exhaustive]
pub struct AnyStart<A: Algorithm> {
    /// The network.
    pub network: Network<A::Weight>,
    /// The states, in the network's order.
    pub states: Vec<A::State>,
    seed: u64,
}

impl<A: Corruptible + Default> AnyStart<A> {
    fn new(network: Network<A::Weight>, seed: u64) -> Self {
        Self { states: arbitrary_states(&A::default(), &network, seed), network, seed }
    }
}

impl<A: Corruptible<Weight: Arbitrary + Ord> + Default + Clone + 'static> Arbitrary
    for AnyStart<A>
{
    fn arbitrary(g: &mut Gen) -> Self {
        Self::new(Network::arbitrary(g), u64::arbitrary(g))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let seed = self.seed;
        Box::new(self.network.shrink().map(move |network| Self::new(network, seed)))
    }
}

impl<A: Algorithm<Weight: Debug>> Debug for AnyStart<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyStart")
            .field("network", &self.network)
            .field("states", &self.states)
            .finish()
    }
}
