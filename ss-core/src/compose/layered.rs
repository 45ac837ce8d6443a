use alloc::{format, string::String};

use super::{Layer, PartView, Stacked, holds_on_part};
use crate::{
    Algorithm, Change, Configuration, Corruptible, Legitimacy, Moves, Network, NodeId, Noise,
    Stage, View,
};

/// Whose rules a node of a [`Layered`] algorithm follows when both sides have one enabled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// The base's. Right for a base that falls silent.
    #[default]
    Base,
    /// The layer's. Right only if the layer falls silent even while the base keeps moving: one
    /// that follows a neighbour's ever-changing variable can starve the base.
    Top,
    /// Either: the daemon chooses. Weak fairness is per node, so a hostile daemon may starve a side.
    Equal,
    /// Both, in one move: each side reads the old configuration and writes its own variables. No
    /// weakly fair daemon can starve either, so this is right for a base that never rests.
    /// Such a move bears the name of the base's rule.
    Both,
}

/// The layer `L` running on top of the algorithm `B`; see the [module](super).
#[derive(Clone, Debug, Default)]
pub struct Layered<B, L> {
    pub(super) base: B,
    pub(super) layer: L,
    priority: Priority,
}

impl<B: Algorithm, L: Layer<B>> Layered<B, L> {
    /// Composes the two, with priority to `base`.
    pub fn new(base: B, layer: L) -> Self {
        Self { base, layer, priority: Priority::Base }
    }

    /// Sets the priority.
    #[must_use]
    pub fn priority(self, priority: Priority) -> Self {
        Self { priority, ..self }
    }

    /// The base algorithm.
    pub fn base(&self) -> &B {
        &self.base
    }

    /// The layer.
    pub fn layer(&self) -> &L {
        &self.layer
    }
}

pub(crate) fn base_of<B, T>(state: &Stacked<B, T>) -> &B {
    &state.base
}

/// Every move of the base with every move of the layer.
fn together<B: Clone, T: Clone>(base: &Moves<B>, top: &Moves<T>) -> Moves<Stacked<B, T>> {
    let pairs = base.as_slice().iter().flat_map(|base| {
        top.as_slice()
            .iter()
            .map(|top| base.rule.to(Stacked { base: base.state.clone(), top: top.state.clone() }))
    });
    pairs.collect()
}

impl<B: Algorithm, L: Layer<B>> Algorithm for Layered<B, L> {
    type State = Stacked<B::State, L::State>;
    type Weight = B::Weight;

    fn name(&self) -> String {
        format!("{} over {}", self.layer.name(), self.base.name())
    }

    fn clean_state(&self, id: NodeId) -> Self::State {
        Stacked { base: self.base.clean_state(id), top: self.layer.clean_state(id) }
    }

    #[inline]
    fn moves(&self, node: &impl View<Self::State, B::Weight>) -> Moves<Self::State> {
        let (state, stage) = (node.state(), node.first_changed_stage());
        let base = || {
            if stage == Stage::ABOVE_ALL {
                return Moves::none();
            }
            self.base.moves(&PartView::new(node, stage, base_of))
        };
        let top = || self.layer.moves(&self.base, node);
        let with_base = |base| Stacked { base, top: state.top.clone() };
        let with_top = |top| Stacked { base: state.base.clone(), top };
        match self.priority {
            Priority::Base => base().map(with_base).or_else(|| top().map(with_top)),
            Priority::Top => top().map(with_top).or_else(|| base().map(with_base)),
            Priority::Equal => base().map(with_base).and(top().map(with_top)),
            Priority::Both => match (base(), top()) {
                (base, top) if top.is_empty() => base.map(with_base),
                (base, top) if base.is_empty() => top.map(with_top),
                (base, top) => together(&base, &top),
            },
        }
    }

    #[inline]
    fn wakes(&self, change: Change<'_, Self::State>) -> impl Fn(NodeId, &Self::State) -> bool {
        let base_changed = change.before.base != change.after.base;
        let wakes_base = base_changed.then(|| self.base.wakes(change.map(base_of)));
        let wakes_layer = self.layer.wakes(&self.base, change);
        move |id, state| {
            wakes_base.as_ref().is_some_and(|wakes| wakes(id, &state.base))
                || wakes_layer(id, state)
        }
    }

    #[inline]
    fn stage(&self, change: Change<'_, Self::State>) -> Stage {
        if change.before.base == change.after.base {
            return Stage::ABOVE_ALL;
        }
        // A base that is itself layered answers `ABOVE_ALL` for its own top, which did change.
        Stage::new(self.base.stage(change.map(base_of)).height())
    }
}

impl<B: Legitimacy, L: Layer<B>> Legitimacy for Layered<B, L> {
    type Reference = (B::Reference, L::Reference);

    fn reference(&self, network: &Network<B::Weight>) -> Self::Reference {
        (self.base.reference(network), self.layer.reference(&self.base, network))
    }

    fn holds_at(
        &self,
        (base, top): &Self::Reference,
        node: &impl View<Self::State, B::Weight>,
    ) -> bool {
        self.base.holds_at(base, &PartView::new(node, Stage::FIRST, base_of))
            && self.layer.holds_at(&self.base, top, node)
    }

    fn holds(
        &self,
        (base, top): &Self::Reference,
        configuration: Configuration<'_, Self::State, B::Weight>,
    ) -> bool {
        holds_on_part(&self.base, base, configuration, base_of)
            && self.layer.holds(&self.base, top, configuration)
    }

    fn disturbs(&self, change: Change<'_, Self::State>) -> bool {
        let base = || self.base.disturbs(change.map(base_of));
        let top = || self.layer.disturbs(&self.base, change);
        match (change.before.base != change.after.base, change.before.top != change.after.top) {
            // Either side may have made a move that changes nothing, and called it routine.
            (false, false) => base() && top(),
            (base_moved, top_moved) => (base_moved && base()) || (top_moved && top()),
        }
    }
}

impl<B: Corruptible, L: Layer<B>> Corruptible for Layered<B, L> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, B::Weight>) -> Self::State {
        Stacked { base: self.base.arbitrary_state(noise), top: self.layer.arbitrary_state(noise) }
    }
}
