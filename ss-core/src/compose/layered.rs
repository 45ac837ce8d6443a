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
    /// The layer's. Right for a base that never rests, under a layer that falls silent on any input.
    Top,
    /// Either: the daemon chooses. Weak fairness is per node, so a hostile daemon may starve a side.
    Equal,
}

/// The layer `L` running on top of the algorithm `B`; see the [module](super).
#[derive(Clone, Debug, Default)]
pub struct Layered<B, L> {
    base: B,
    layer: L,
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

fn base_of<B, T>(state: &Stacked<B, T>) -> &B {
    &state.base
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
            let moves = self.base.moves(&PartView::new(node, stage, base_of));
            moves.map(|base| Stacked { base, top: state.top.clone() })
        };
        let top = || {
            self.layer.moves(&self.base, node).map(|top| Stacked { base: state.base.clone(), top })
        };
        match self.priority {
            Priority::Base => base().or_else(top),
            Priority::Top => top().or_else(base),
            Priority::Equal => base().and(top()),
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
        change.before.top != change.after.top || self.base.disturbs(change.map(base_of))
    }
}

impl<B: Corruptible, L: Layer<B>> Corruptible for Layered<B, L> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, B::Weight>) -> Self::State {
        Stacked { base: self.base.arbitrary_state(noise), top: self.layer.arbitrary_state(noise) }
    }
}

/// The base's drawing.
#[cfg(feature = "trace")]
impl<B: crate::trace::Draw, L: Layer<B>> crate::trace::Draw for Layered<B, L> {
    fn sketch(&self, node: &impl View<Self::State, B::Weight>) -> crate::trace::Sketch {
        self.base.sketch(&PartView::new(node, Stage::FIRST, base_of))
    }
}
