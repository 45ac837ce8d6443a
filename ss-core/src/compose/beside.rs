use alloc::string::String;

use super::{Layer, PartView, Stacked, holds_on_part};
use crate::{
    Algorithm, Change, Configuration, Corruptible, Legitimacy, Moves, Network, NodeId, Noise,
    Stage, View,
};

/// A whole algorithm as a [`Layer`] that ignores its base, so that the two share the nodes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Beside<A>(pub A);

fn top_of<B, T>(state: &Stacked<B, T>) -> &T {
    &state.top
}

impl<B: Algorithm, A: Legitimacy<Weight = B::Weight> + Corruptible> Layer<B> for Beside<A> {
    type State = A::State;
    type Reference = A::Reference;

    fn name(&self) -> String {
        self.0.name()
    }

    fn clean_state(&self, id: NodeId) -> A::State {
        self.0.clean_state(id)
    }

    fn arbitrary_state(&self, noise: &mut Noise<'_, B::Weight>) -> A::State {
        self.0.arbitrary_state(noise)
    }

    fn moves(
        &self,
        _: &B,
        node: &impl View<Stacked<B::State, A::State>, B::Weight>,
    ) -> Moves<A::State> {
        self.0.moves(&PartView::new(node, Stage::FIRST, top_of))
    }

    fn reference(&self, _: &B, network: &Network<B::Weight>) -> A::Reference {
        self.0.reference(network)
    }

    fn holds_at(
        &self,
        _: &B,
        reference: &A::Reference,
        node: &impl View<Stacked<B::State, A::State>, B::Weight>,
    ) -> bool {
        self.0.holds_at(reference, &PartView::new(node, Stage::FIRST, top_of))
    }

    fn holds(
        &self,
        _: &B,
        reference: &A::Reference,
        configuration: Configuration<'_, Stacked<B::State, A::State>, B::Weight>,
    ) -> bool {
        holds_on_part(&self.0, reference, configuration, top_of)
    }

    fn disturbs(&self, _: &B, change: Change<'_, Stacked<B::State, A::State>>) -> bool {
        self.0.disturbs(change.map(top_of))
    }
}
