//! The level rule: each level is a function of the one below.

use alloc::string::String;
use core::marker::PhantomData;

use nca_label::Host;
use ss_core::{
    Algorithm, Change, Configuration, Corruptible, Legitimacy, Moves, Network, NodeId, Noise,
    Stage, View,
};

use super::{LEVEL, Level, Levels, MAX_LEVELS};
use crate::{Key, Out, TrueForest, Weight};

#[derive(Clone, Copy, Debug)]
pub(super) struct Boruvka<W>(pub(super) PhantomData<fn(W)>);

/// The parent that the node should have above level `below`, or `None` if it should have no
/// level there. The pointers between the old root and the chosen edge turn toward that edge.
#[inline]
fn parent_above<W: Weight>(node: &impl View<Levels<W>, W>, below: usize) -> Option<Option<NodeId>> {
    let level = node.state().get(below)?;
    let chosen = level.chosen.edge().filter(|_| below + 1 < MAX_LEVELS)?;
    if level.chosen != level.best {
        return Some(level.parent);
    }
    let across = chosen.far_end(node.id()).and_then(|far| node.neighbor(far));
    if let Some(across) = across.filter(|across| across.weight == chosen.weight()) {
        let theirs =
            &across.state.get(below).filter(|theirs| theirs.chosen != Out::Unknown)?.chosen;
        let is_new_root = *theirs == level.chosen && node.id() < across.id;
        return Some((!is_new_root).then_some(across.id));
    }
    let reported_it =
        |theirs: &Level<W>| theirs.parent == Some(node.id()) && theirs.best == level.best;
    node.neighbors()
        .find(|peer| peer.state.get(below).is_some_and(reported_it))
        .map(|child| Some(child.id))
}

/// The lightest edge from the node's subtree out of the fragment of `root`, at level `at`.
#[inline]
fn best<W: Weight>(node: &impl View<Levels<W>, W>, at: usize, root: NodeId) -> Out<&W> {
    // First the neighbours that lag behind, as their top levels are the cheapest to read.
    if node.neighbors().any(|peer| {
        peer.state.len() <= at + 1 && peer.state.get(at).is_none_or(|top| top.root.is_none())
    }) {
        return Out::Unknown;
    }
    let mut lightest = Out::None;
    for peer in node.neighbors() {
        let Some(theirs @ Level { root: Some(their_root), .. }) = peer.state.get(at) else {
            return Out::Unknown;
        };
        match (theirs.parent == Some(node.id()), *their_root == root) {
            (true, true) => lightest = lightest.min(theirs.best.as_ref()),
            (true, false) => return Out::Unknown,
            (false, true) => {}
            (false, false) => {
                lightest = lightest.min(Out::Edge(Key::new(peer.weight, node.id(), peer.id)))
            }
        }
    }
    lightest
}

/// What level `at` should be, given the levels below; `None` if it should not exist.
#[inline]
fn target<W: Weight>(node: &impl View<Levels<W>, W>, at: usize) -> Option<Level<W>> {
    let parent = match at.checked_sub(1) {
        None => None,
        // Nothing below has changed, so the parent, or the lack of a level, still stands.
        Some(below) if below < node.first_changed_stage().height() => node.state().get(at)?.parent,
        Some(below) => parent_above(node, below)?,
    };
    let parents_level =
        parent.map(|parent| node.neighbor(parent).and_then(|parent| parent.state.get(at)));
    let root = parents_level.map_or(Some(node.id()), |level| level?.root);
    let best = root.map_or(Out::Unknown, |root| best(node, at, root));
    let chosen = match parents_level {
        Some(level) if best != Out::Unknown => {
            level.map_or(Out::Unknown, |level| level.chosen.as_ref())
        }
        _ => best,
    };
    Some(Level { parent, root, best: best.cloned(), chosen: chosen.cloned() })
}

impl<W: Weight> Algorithm for Boruvka<W> {
    type State = Levels<W>;
    type Weight = W;

    fn name(&self) -> String {
        "boruvka".into()
    }

    fn clean_state(&self, _: NodeId) -> Levels<W> {
        Levels::from_iter([])
    }

    /// Mends the lowest level that differs from its target, and drops those above.
    #[inline]
    fn moves(&self, node: &impl View<Levels<W>, W>) -> Moves<Levels<W>> {
        let levels = node.state();
        for at in node.first_changed_stage().height()..=levels.len() {
            let target = target(node, at);
            if target.as_ref() != levels.get(at) {
                return LEVEL.to(levels.ending_with(at, target));
            }
        }
        Moves::none()
    }

    #[inline]
    fn wakes(&self, change: Change<'_, Levels<W>>) -> impl Fn(NodeId, &Levels<W>) -> bool {
        let (Change { node, before, after, .. }, at) = (change, self.stage(change).height());
        // To its neighbours, a level that knows nothing is the same as none.
        let blank = |level: &&Level<W>| {
            level.root.is_none() && level.best == Out::Unknown && level.chosen == Out::Unknown
        };
        let [old, new] = [before, after].map(|levels| levels.get(at).filter(|level| !blank(level)));
        let is_top = before.len().max(after.len()) <= at + 1;
        let kept_place = old
            .zip(new)
            .filter(|(old, new)| is_top && (old.parent, old.root) == (new.parent, new.root));
        let concerns_nobody = is_top && old.is_none() && new.is_none();
        move |id, levels| {
            let Some(theirs) = levels.get(at).filter(|_| !concerns_nobody) else { return false };
            let is_child = theirs.parent == Some(node);
            match kept_place {
                // Only the parent reads `best`; `chosen` is read by children and across an edge.
                Some((old, new)) => {
                    let is_across =
                        || theirs.chosen.edge().is_some_and(|edge| edge.far_end(id) == Some(node));
                    new.parent == Some(id) || old.chosen != new.chosen && (is_child || is_across())
                }
                // Without a root a node reads only its parent's.
                None => theirs.root.is_some() || is_child,
            }
        }
    }

    #[inline]
    fn stage(&self, Change { before, after, .. }: Change<'_, Levels<W>>) -> Stage {
        Stage::new(before.agreement(after))
    }
}

impl<W: Weight> Corruptible for Boruvka<W> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, W>) -> Levels<W> {
        Levels::arbitrary(noise)
    }
}

/// The tree is right. That no level differs from its target is added by `SilentMst`.
impl<W: Weight> Legitimacy for Boruvka<W> {
    type Reference = TrueForest;

    fn reference(&self, network: &Network<W>) -> TrueForest {
        TrueForest::of(network)
    }

    fn holds_at(&self, _: &TrueForest, node: &impl View<Levels<W>, W>) -> bool {
        node.state().is_complete()
    }

    fn holds(&self, forest: &TrueForest, configuration: Configuration<'_, Levels<W>, W>) -> bool {
        let edge = |(id, levels): (NodeId, &Levels<W>)| {
            levels.tree_parent().map(|parent| (id.min(parent), id.max(parent)))
        };
        forest.is_exactly(configuration.iter().filter_map(edge).collect())
    }
}

impl<W: Weight> Host for Boruvka<W> {
    #[inline]
    fn parent(&self, _: NodeId, levels: &Levels<W>) -> Option<NodeId> {
        levels.tree_parent()
    }
}
