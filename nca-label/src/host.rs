//! What a protocol must say to carry labels, and the ways to put them and their lookup on it.

use ss_core::compose::{Layer, Layered, Parallel};
use ss_core::{Algorithm, NodeId};

use crate::lookup::{Lookup, WithLookup};
use crate::{Forest, short, steady};

/// A protocol that maintains a rooted tree or forest, and so can carry labels.
///
/// The labels become right once the parent pointers have stopped changing and form no cycle.
pub trait Host: Algorithm {
    /// The parent of the node `id` in `state`. A parent that is no neighbour counts as none.
    fn parent(&self, id: NodeId, state: &Self::State) -> Option<NodeId>;

    /// This protocol with NCA-L on top. The host's rules have priority, so it must fall silent.
    /// If it never rests, add `.priority(`[`Priority::Both`](ss_core::compose::Priority)`)`.
    ///
    /// Under `Priority::Equal` a daemon can starve either side. Do not give NCA-L priority over a
    /// host that can form a cycle of parents: the sizes would count up and starve the host.
    fn with_labels(self) -> Labelled<Self>
    where
        Self: Sized,
    {
        Layered::new(self, NcaL)
    }

    /// As [`with_labels`](Self::with_labels), with [steady labels](steady): a small change to the
    /// tree changes few of them.
    fn with_steady_labels(self) -> steady::Labelled<Self>
    where
        Self: Sized,
    {
        Layered::new(self, steady::Steady)
    }

    /// As [`with_labels`](Self::with_labels), with [short labels](short) in the word `W`.
    ///
    /// ```
    /// use nca_label::{Forest, Host, NodeId};
    /// use ss_core::sim::{Budget, Simulator, Until};
    ///
    /// let forest = Forest::from_parents(&[None, Some(0), Some(0), Some(2)])?;
    /// let (labels, network) = (forest.short_labels::<u64>()?, forest.network()?);
    ///
    /// let protocol = forest.with_short_labels::<u64>();
    /// let mut simulator = Simulator::builder(protocol, network).arbitrary_start().build();
    /// assert!(simulator.run(Until::Legitimate, Budget::rounds(10)).is_reached());
    /// assert_eq!(simulator.state(NodeId(3)).map(|state| state.top.label), labels.get(NodeId(3)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn with_short_labels<W: short::Word>(self) -> short::Labelled<Self, W>
    where
        Self: Sized,
    {
        Layered::new(self, short::Short::default())
    }

    /// This protocol with the summaries by which a node [finds a label by id](crate::lookup).
    ///
    /// They read only the parent pointers, so they go above or below any kind of label. As in
    /// [`with_labels`](Self::with_labels), the rules below have priority. With
    /// [`Priority::Both`](ss_core::compose::Priority) the summaries move beside them.
    ///
    /// ```
    /// use nca_label::{Forest, Host, LabelledState, NodeId, lookup::SummarizedState};
    /// use ss_core::sim::{Budget, Simulator, Until};
    ///
    /// let forest = Forest::from_parents(&[None, Some(0), Some(0), Some(2)])?;
    /// let network = forest.network()?;
    ///
    /// let protocol = forest.with_labels().with_lookup();
    /// let mut simulator = Simulator::builder(protocol, network).arbitrary_start().build();
    /// assert!(simulator.run(Until::Legitimate, Budget::rounds(9)).is_reached());
    ///
    /// let two = simulator.state(NodeId(2)).unwrap();
    /// assert_eq!(two.label().to_string(), "(0,1)");
    /// assert!(two.summary().may_contain(NodeId(3)) && !two.summary().may_contain(NodeId(1)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn with_lookup(self) -> WithLookup<Self>
    where
        Self: Sized,
    {
        Layered::new(self, Lookup)
    }
}

/// The host `H` with labels. A node's state has the host's variables in `base`, and its
/// [`Variables`](crate::Variables) in `top`.
pub type Labelled<H> = Layered<H, NcaL>;

/// NCA-L as a layer; see [`Host::with_labels`].
///
/// It is silent, and right within 2(h + 1) rounds on a tree of height h. Its predicate holds
/// when every `size` and `label` equals its target.
#[derive(Clone, Copy, Debug, Default)]
pub struct NcaL;

impl Host for Forest {
    fn parent(&self, id: NodeId, (): &()) -> Option<NodeId> {
        self.parent_of(id)
    }
}

/// A host with a layer on it has the same tree, so it can carry another.
impl<H: Host, L: Layer<H>> Host for Layered<H, L> {
    #[inline]
    fn parent(&self, id: NodeId, state: &Self::State) -> Option<NodeId> {
        self.base().parent(id, &state.base)
    }
}

/// Of several trees, a layer gets the first.
impl<H: Host> Host for Parallel<H> {
    fn parent(&self, id: NodeId, state: &Self::State) -> Option<NodeId> {
        self.instances().get(0).parent(id, state.get(0))
    }
}
