//! The three kinds of label, and their lookup, as layers on a [`Host`]. Each finds a node's parent
//! and children in the host's state, and leaves the rest to its own rules.

use alloc::{format, string::String};

use ss_core::compose::{Layer, Stacked};
use ss_core::{Algorithm, Change, Moves, NodeId, Noise, View};

use crate::lookup::{Lookup, SUMMARY, Summary, summary_target};
use crate::rules::{self, counts};
use crate::short::{self, Short, Word};
use crate::steady::{self, Steady};
use crate::{Host, NcaL, Variables};

/// A node's state under the host `H`, with the layer's variables `T` on top.
type State<H, T = Variables> = Stacked<<H as Algorithm>::State, T>;

/// NCA-L and steady labels differ only in their name and in the target of `Size`, which is a
/// function of the present size and the children's counts.
macro_rules! heavy_path_layer {
    ($layer:ty, $name:literal, $size_target:expr) => {
        impl<H: Host> Layer<H> for $layer {
            type State = Variables;
            type Reference = ();

            fn name(&self) -> String {
                $name.into()
            }

            fn clean_state(&self, id: NodeId) -> Variables {
                Variables::clean(id)
            }

            fn arbitrary_state(&self, noise: &mut Noise<'_, H::Weight>) -> Variables {
                Variables::arbitrary(noise)
            }

            #[inline]
            fn moves(&self, host: &H, node: &impl View<State<H>, H::Weight>) -> Moves<Variables> {
                let size = $size_target(node.state().top.size, counts(children(host, node)));
                node.state().top.moves_to(size, node.id(), parent(host, node))
            }

            fn holds_at(&self, host: &H, (): &(), node: &impl View<State<H>, H::Weight>) -> bool {
                let size = $size_target(node.state().top.size, counts(children(host, node)));
                node.state().top.is_at(size, node.id(), parent(host, node))
            }

            #[inline]
            fn wakes(
                &self,
                host: &H,
                change: Change<'_, State<H>>,
            ) -> impl Fn(NodeId, &State<H>) -> bool {
                let (before, after) = (&change.before.top, &change.after.top);
                let concerns_parent = before.size.count != after.size.count;
                let concerns_children =
                    before.size.heavy != after.size.heavy || before.label != after.label;
                wakes_relatives(host, change, concerns_parent, concerns_children)
            }
        }
    };
}

heavy_path_layer!(NcaL, "nca-l", |_present, children| rules::size_target(children));
heavy_path_layer!(Steady, "steady nca-l", steady::size_target);

impl<H: Host, W: Word> Layer<H> for Short<W> {
    type State = short::Variables<W>;
    type Reference = ();

    fn name(&self) -> String {
        format!("short-labels-{}", W::WIDTH)
    }

    fn clean_state(&self, _: NodeId) -> short::Variables<W> {
        short::Variables::clean()
    }

    fn arbitrary_state(&self, noise: &mut Noise<'_, H::Weight>) -> short::Variables<W> {
        short::Variables::arbitrary(noise)
    }

    fn moves(
        &self,
        host: &H,
        node: &impl View<State<H, Self::State>, H::Weight>,
    ) -> Moves<short::Variables<W>> {
        node.state().top.moves(node.id(), parent(host, node), &children(host, node).collect())
    }

    fn holds_at(
        &self,
        host: &H,
        (): &(),
        node: &impl View<State<H, Self::State>, H::Weight>,
    ) -> bool {
        !node.state().top.label.is_none() && self.moves(host, node).is_empty()
    }

    fn wakes(
        &self,
        host: &H,
        change: Change<'_, State<H, Self::State>>,
    ) -> impl Fn(NodeId, &State<H, Self::State>) -> bool {
        let (before, after) = (&change.before.top, &change.after.top);
        let concerns_parent =
            (before.size.count, before.offset) != (after.size.count, after.offset);
        let concerns_children = (before.size.heavy, before.whole, before.label, &before.told)
            != (after.size.heavy, after.whole, after.label, &after.told);
        wakes_relatives(host, change, concerns_parent, concerns_children)
    }
}

impl<H: Host> Layer<H> for Lookup {
    type State = Summary;
    type Reference = ();

    fn name(&self) -> String {
        "lookup".into()
    }

    fn clean_state(&self, id: NodeId) -> Summary {
        Summary::clean(id)
    }

    fn arbitrary_state(&self, noise: &mut Noise<'_, H::Weight>) -> Summary {
        Summary::arbitrary(noise)
    }

    fn moves(&self, host: &H, node: &impl View<State<H, Summary>, H::Weight>) -> Moves<Summary> {
        let target = summary_target(node.id(), children(host, node).map(|(_, summary)| summary));
        SUMMARY.when(target != node.state().top, || target)
    }

    fn holds_at(&self, host: &H, (): &(), node: &impl View<State<H, Summary>, H::Weight>) -> bool {
        self.moves(host, node).is_empty()
    }

    fn wakes(
        &self,
        host: &H,
        change: Change<'_, State<H, Summary>>,
    ) -> impl Fn(NodeId, &State<H, Summary>) -> bool {
        let concerns_parent = change.before.top != change.after.top;
        wakes_relatives(host, change, concerns_parent, false)
    }
}

/// The variables of the node's parent; `None` at a root, or if the parent is no neighbour.
#[inline]
fn parent<'a, H: Host, T: 'static>(
    host: &H,
    node: &'a impl View<Stacked<H::State, T>, H::Weight>,
) -> Option<&'a T> {
    let parent = node.neighbor(host.parent(node.id(), &node.state().base)?)?;
    Some(&parent.state.top)
}

/// The id and variables of each neighbour that names this node as its parent.
#[inline]
fn children<'a, H: Host, T: 'static>(
    host: &H,
    node: &'a impl View<Stacked<H::State, T>, H::Weight>,
) -> impl Iterator<Item = (NodeId, &'a T)> {
    let children =
        node.neighbors().filter(move |n| host.parent(n.id, &n.state.base) == Some(node.id()));
    children.map(|child| (child.id, &child.state.top))
}

/// Wakes the relatives that a change concerns. A new parent pointer concerns both parents.
#[inline]
fn wakes_relatives<H: Host, T>(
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
