//! What makes one route better than another.

use alloc::string::String;
use core::fmt::Debug;

use ss_core::Noise;

use crate::Key;

/// The cost of a route over links that carry `W`. A lower cost is better.
///
/// Two laws must hold for **all** costs, garbage included, wherever the extensions exist:
///
/// 1. `extend(c, link) > c`.
/// 2. If `c <= d`, then `extend(c, link) <= extend(d, link)`.
///
/// With the first law alone, a [`Tree`](super::Tree) falls silent as a forest, from any state and
/// under any daemon. Costs need no bound, and `extend` may return `None` anywhere. The routes are
/// then the best ones to the right root if the second law holds too, and the network fits the
/// metric: on n nodes, `extend` returns a cost all along each path of up to n links from
/// [`zero`](Self::zero), even a path that repeats nodes. A limit on hops, say, can leave a far node
/// as a root of its own. Both claims are proved in Coq, as is that [`Hops`], [`Distance`] and
/// [`Bottlenecks`](super::Bottlenecks) obey the laws and fit every network of fewer than 2³² nodes.
///
/// Mind rounding: sums of floats break the first law, and the second if a hop count breaks their
/// ties.
///
/// ```
/// use ss_core::sim::{Budget, Simulator};
/// use ss_core::{Network, NodeId, Noise};
/// use ss_mst::Key;
/// use ss_mst::local::{Metric, Tree};
///
/// /// As few metered links as can be, and then as few hops.
/// struct Thrifty;
///
/// impl Metric<bool> for Thrifty {
///     type Cost = (u32, u32);
///
///     fn name(&self) -> String {
///         "thrifty".into()
///     }
///
///     fn zero(&self) -> (u32, u32) {
///         (0, 0)
///     }
///
///     fn extend(&self, &(metered, hops): &(u32, u32), link: Key<&bool>) -> Option<(u32, u32)> {
///         Some((metered.checked_add(u32::from(**link.weight()))?, hops.checked_add(1)?))
///     }
///
///     fn arbitrary_cost(&self, noise: &mut Noise<'_, bool>) -> (u32, u32) {
///         (noise.any_u32(), noise.any_u32())
///     }
/// }
///
/// let network = Network::from_links([(1, 2, false), (2, 3, false), (1, 3, true)])?;
/// let mut simulator = Simulator::builder(Tree::new(Thrifty), network).arbitrary_start().build();
/// simulator.recover(Budget::rounds(100));
/// assert_eq!(simulator.state(NodeId(3)).unwrap().parent, Some(NodeId(2)));
/// # Ok::<(), ss_core::NetworkError>(())
/// ```
pub trait Metric<W> {
    /// The cost of a route.
    type Cost: Ord + Clone + Debug + 'static;

    /// Tells this metric's trees from others in snapshots, traces and datagrams.
    fn name(&self) -> String;

    /// The cost of a root's route to itself.
    fn zero(&self) -> Self::Cost;

    /// The cost of a route that is longer by `link`, or `None` if there is none, as on overflow.
    fn extend(&self, cost: &Self::Cost, link: Key<&W>) -> Option<Self::Cost>;

    /// Any cost that a fault could leave.
    fn arbitrary_cost(&self, noise: &mut Noise<'_, W>) -> Self::Cost;
}

/// The fewest links: a breadth-first tree. Weights are ignored.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hops;

impl<W> Metric<W> for Hops {
    type Cost = u32;

    fn name(&self) -> String {
        "hops".into()
    }

    fn zero(&self) -> u32 {
        0
    }

    #[inline]
    fn extend(&self, hops: &u32, _: Key<&W>) -> Option<u32> {
        hops.checked_add(1)
    }

    fn arbitrary_cost(&self, noise: &mut Noise<'_, W>) -> u32 {
        noise.any_u32()
    }
}

/// The least sum of weights, and then the fewest links: a tree of shortest paths.
///
/// Weights are unsigned integers, and may be zero. Scale others with
/// [`Network::map_weights`](ss_core::Network::map_weights).
#[derive(Clone, Copy, Debug, Default)]
pub struct Distance;

/// A route's cost under [`Distance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Length {
    /// The sum of the weights, so wide that only garbage overflows it.
    pub sum: u128,
    /// The links.
    pub hops: u32,
}

impl<W: Clone + Into<u64>> Metric<W> for Distance {
    type Cost = Length;

    fn name(&self) -> String {
        "distance".into()
    }

    fn zero(&self) -> Length {
        Length { sum: 0, hops: 0 }
    }

    #[inline]
    fn extend(&self, length: &Length, link: Key<&W>) -> Option<Length> {
        let weight: u64 = W::clone(link.weight()).into();
        Some(Length {
            sum: length.sum.checked_add(weight.into())?,
            hops: length.hops.checked_add(1)?,
        })
    }

    fn arbitrary_cost(&self, noise: &mut Noise<'_, W>) -> Length {
        let sum = if noise.rng().one_in(4) {
            u128::from(noise.any_number(u64::MAX)) << 64 | u128::from(noise.any_number(u64::MAX))
        } else {
            // A sum of real weights is the near miss.
            let links = noise.rng().below(5);
            (0..links)
                .filter_map(|_| noise.any_weight())
                .map(|weight| u128::from(weight.clone().into()))
                .sum()
        };
        Length { sum, hops: noise.any_u32() }
    }
}
