//! The rules on top of a host that is written with `ss-core`.

use alloc::{format, string::String};
use core::marker::PhantomData;

use ss_core::compose::{Layer, Layered, Stacked};
use ss_core::{Algorithm, Change, Moves, NodeId, Noise, View};

use super::{Variables, Word};
use crate::Host;
use crate::layer::{children, parent, wakes_relatives};

/// The host `H` with short labels. A node's state has the host's variables in `base`, and its
/// [`Variables`] in `top`.
pub type Labelled<H, W = u64> = Layered<H, Short<W>>;

/// The [rules](super::rules) as a layer; see [`Host::with_short_labels`].
///
/// It is silent. Its predicate holds when no rule is enabled and every node has a label, so a tree
/// that is too large for the word falls silent and is not legitimate.
#[derive(Clone, Copy, Debug)]
pub struct Short<W: Word = u64>(PhantomData<W>);

impl<W: Word> Default for Short<W> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

type State<H, W> = Stacked<<H as Algorithm>::State, Variables<W>>;

impl<H: Host, W: Word> Layer<H> for Short<W> {
    type State = Variables<W>;
    type Reference = ();

    fn name(&self) -> String {
        format!("short-labels-{}", W::WIDTH)
    }

    fn clean_state(&self, _: NodeId) -> Variables<W> {
        Variables::clean()
    }

    fn arbitrary_state(&self, noise: &mut Noise<'_, H::Weight>) -> Variables<W> {
        Variables::arbitrary(noise)
    }

    fn moves(&self, host: &H, node: &impl View<State<H, W>, H::Weight>) -> Moves<Variables<W>> {
        node.state().top.moves(node.id(), parent(host, node), &children(host, node).collect())
    }

    fn holds_at(&self, host: &H, (): &(), node: &impl View<State<H, W>, H::Weight>) -> bool {
        !node.state().top.label.is_none() && self.moves(host, node).is_empty()
    }

    fn wakes(
        &self,
        host: &H,
        change: Change<'_, State<H, W>>,
    ) -> impl Fn(NodeId, &State<H, W>) -> bool {
        let (before, after) = (&change.before.top, &change.after.top);
        let concerns_parent =
            (before.size.count, before.offset) != (after.size.count, after.offset);
        let concerns_children = (before.size.heavy, before.whole, before.label, &before.told)
            != (after.size.heavy, after.whole, after.label, &after.told);
        wakes_relatives(host, change, concerns_parent, concerns_children)
    }
}
