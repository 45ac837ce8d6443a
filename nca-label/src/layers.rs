//! NCA-L on top of a host that is written with `ss-core`.

use alloc::string::String;

use ss_core::compose::{Layer, Layered, Stacked};
use ss_core::{Algorithm, Change, Moves, NodeId, Noise, View};

use crate::rules::{counts, size_target};
use crate::{Variables, short, steady};

/// A protocol that maintains a rooted tree or forest, and so can carry labels.
///
/// The labels become right once the parent pointers have stopped changing and form no cycle.
pub trait Host: Algorithm {
    /// The parent of the node `id` in `state`. A parent that is no neighbour counts as none.
    fn parent(&self, id: NodeId, state: &Self::State) -> Option<NodeId>;

    /// This protocol with NCA-L on top. The host's rules have priority, so it must fall silent.
    /// If it never rests, add `.priority(`[`Priority::Both`](ss_core::compose::Priority)`)`.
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
}

/// The host `H` with labels. A node's state has the host's variables in `base`, and its
/// [`Variables`] in `top`.
pub type Labelled<H> = Layered<H, NcaL>;

/// NCA-L as a layer; see [`Host::with_labels`].
///
/// It is silent, and right within 2(h + 1) rounds on a tree of height h. Its predicate holds
/// when every `size` and `label` equals its target.
#[derive(Clone, Copy, Debug, Default)]
pub struct NcaL;

pub(crate) type State<H> = Stacked<<H as Algorithm>::State, Variables>;

#[inline]
pub(crate) fn parent<'a, H: Host, T: 'static>(
    host: &H,
    node: &'a impl View<Stacked<H::State, T>, H::Weight>,
) -> Option<&'a T> {
    let parent = node.neighbor(host.parent(node.id(), &node.state().base)?)?;
    Some(&parent.state.top)
}

#[inline]
pub(crate) fn children<'a, H: Host, T: 'static>(
    host: &H,
    node: &'a impl View<Stacked<H::State, T>, H::Weight>,
) -> impl Iterator<Item = (NodeId, &'a T)> {
    let children =
        node.neighbors().filter(move |n| host.parent(n.id, &n.state.base) == Some(node.id()));
    children.map(|child| (child.id, &child.state.top))
}

/// Wakes the relatives that a change concerns. A new parent pointer concerns both parents.
#[inline]
pub(crate) fn wakes_relatives<H: Host, T>(
    host: &H,
    change: Change<'_, Stacked<H::State, T>>,
    concerns_parent: bool,
    concerns_children: bool,
) -> impl Fn(NodeId, &Stacked<H::State, T>) -> bool {
    let Change { node, before, after, .. } = change;
    let parents = [before, after].map(|state| host.parent(node, &state.base));
    let concerns_parents = concerns_parent || parents[0] != parents[1];
    move |id, state| {
        (concerns_parents && parents.contains(&Some(id)))
            || (concerns_children && host.parent(id, &state.base) == Some(node))
    }
}

impl<H: Host> Layer<H> for NcaL {
    type State = Variables;
    type Reference = ();

    fn name(&self) -> String {
        "nca-l".into()
    }

    fn clean_state(&self, id: NodeId) -> Variables {
        Variables::clean(id)
    }

    fn arbitrary_state(&self, noise: &mut Noise<'_, H::Weight>) -> Variables {
        Variables::arbitrary(noise)
    }

    #[inline]
    fn moves(&self, host: &H, node: &impl View<State<H>, H::Weight>) -> Moves<Variables> {
        let size = size_target(counts(children(host, node)));
        node.state().top.moves_to(size, node.id(), parent(host, node))
    }

    fn holds_at(&self, host: &H, (): &(), node: &impl View<State<H>, H::Weight>) -> bool {
        let size = size_target(counts(children(host, node)));
        node.state().top.is_at(size, node.id(), parent(host, node))
    }

    #[inline]
    fn wakes(&self, host: &H, change: Change<'_, State<H>>) -> impl Fn(NodeId, &State<H>) -> bool {
        let (before, after) = (&change.before.top, &change.after.top);
        let concerns_children =
            before.size.heavy != after.size.heavy || before.label != after.label;
        wakes_relatives(host, change, before.size.count != after.size.count, concerns_children)
    }
}
