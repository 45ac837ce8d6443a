//! The level rule: each level is a function of the one below.

use alloc::{string::String, vec::Vec};
use core::marker::PhantomData;

use nca_label::Host;
use ss_core::{
    Algorithm, Change, Configuration, Corruptible, Legitimacy, Moves, Network, NodeId, Noise,
    Stage, View,
};

use super::level::arbitrary_levels;
use super::{LEVEL, Level, MAX_LEVELS};
use crate::{Key, Out, TrueForest, Weight};

type Levels<W> = Vec<Level<W>>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Boruvka<W>(pub(super) PhantomData<fn(W)>);

/// The node's parent in the tree: its top level's, once that level is the last.
#[inline]
pub(super) fn tree_parent<W>(levels: &[Level<W>]) -> Option<NodeId> {
    levels.last().filter(|top| matches!(top.chosen, Out::None))?.parent
}

/// The parent that the node should have above level `below`, or `None` if it should have no
/// level there. The pointers between the old root and the chosen edge turn toward that edge.
#[inline]
fn parent_above<W: Weight>(node: &impl View<Levels<W>, W>, below: usize) -> Option<Option<NodeId>> {
    let level = &node.state()[below];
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
    let parent = at.checked_sub(1).map_or(Some(None), |below| parent_above(node, below))?;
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
        Vec::new()
    }

    /// Mends the lowest level that differs from its target, and drops those above.
    #[inline]
    fn moves(&self, node: &impl View<Levels<W>, W>) -> Moves<Levels<W>> {
        let levels = node.state();
        for at in node.first_changed_stage().height()..=levels.len() {
            let target = target(node, at);
            if target.as_ref() != levels.get(at) {
                return LEVEL.to(levels[..at].iter().cloned().chain(target).collect());
            }
        }
        Moves::none()
    }

    #[inline]
    fn wakes(&self, change: Change<'_, Levels<W>>) -> impl Fn(NodeId, &Levels<W>) -> bool {
        let at = self.stage(change).height();
        move |_, levels| at <= levels.len()
    }

    #[inline]
    fn stage(&self, Change { before, after, .. }: Change<'_, Levels<W>>) -> Stage {
        Stage::new(before.iter().zip(after).take_while(|(before, after)| before == after).count())
    }
}

impl<W: Weight> Corruptible for Boruvka<W> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, W>) -> Levels<W> {
        arbitrary_levels(noise)
    }
}

impl<W: Weight> Legitimacy for Boruvka<W> {
    type Reference = TrueForest;

    fn reference(&self, network: &Network<W>) -> TrueForest {
        TrueForest::of(network)
    }

    fn holds_at(&self, _: &TrueForest, node: &impl View<Levels<W>, W>) -> bool {
        node.state().last().is_some_and(|top| top.chosen == Out::None)
            && self.moves(node).is_empty()
    }

    fn holds(&self, forest: &TrueForest, configuration: Configuration<'_, Levels<W>, W>) -> bool {
        let edge = |(id, levels): (NodeId, &Levels<W>)| {
            tree_parent(levels).map(|parent| (id.min(parent), id.max(parent)))
        };
        forest.is_exactly(configuration.iter().filter_map(edge).collect())
    }
}

impl<W: Weight> Host for Boruvka<W> {
    #[inline]
    fn parent(&self, _: NodeId, levels: &Levels<W>) -> Option<NodeId> {
        tree_parent(levels)
    }
}
