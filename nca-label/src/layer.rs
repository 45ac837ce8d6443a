//! NCA-L on top of a host that is written with `ss-core`.

use alloc::string::String;

use ss_core::compose::{Layer, Layered, Stacked};
use ss_core::{Algorithm, Change, Moves, NodeId, Noise, View};

use crate::rules::{counts, size_target};
use crate::{Variables, steady};

/// A protocol that maintains a rooted tree or forest, and so can carry labels.
///
/// The labels become right once the parent pointers have stopped changing and form no cycle.
pub trait Host: Algorithm {
    /// The parent of the node `id` in `state`. A parent that is no neighbour counts as none.
    fn parent(&self, id: NodeId, state: &Self::State) -> Option<NodeId>;

    /// This protocol with NCA-L on top. The host's rules have priority, so it must fall silent.
    /// If it never rests, add `.priority(`[`Priority::Equal`](ss_core::compose::Priority)`)`.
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
pub(crate) fn parent<'a, H: Host>(
    host: &H,
    node: &'a impl View<State<H>, H::Weight>,
) -> Option<&'a Variables> {
    let parent = node.neighbor(host.parent(node.id(), &node.state().base)?)?;
    Some(&parent.state.top)
}

#[inline]
pub(crate) fn children<'a, H: Host>(
    host: &H,
    node: &'a impl View<State<H>, H::Weight>,
) -> impl Iterator<Item = (NodeId, &'a Variables)> {
    let children =
        node.neighbors().filter(move |n| host.parent(n.id, &n.state.base) == Some(node.id()));
    children.map(|child| (child.id, &child.state.top))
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
        let Change { node, before, after, .. } = change;
        let parents = [before, after].map(|state| host.parent(node, &state.base));
        let concerns_parents =
            parents[0] != parents[1] || before.top.size.count != after.top.size.count;
        let concerns_children =
            before.top.size.heavy != after.top.size.heavy || before.top.label != after.top.label;
        move |id, state| {
            (concerns_parents && parents.contains(&Some(id)))
                || (concerns_children && host.parent(id, &state.base) == Some(node))
        }
    }
}
