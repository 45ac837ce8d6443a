//! Showing an algorithm its own part of a larger state.

use core::marker::PhantomData;

use crate::model::configuration::Uncounted;
use crate::{Configuration, Legitimacy, Neighbor, NodeId, Stage, View};

pub(crate) struct PartView<'a, V, S, F> {
    whole: &'a V,
    part: F,
    stage: Stage,
    whole_state: PhantomData<fn(&S)>,
}

impl<'a, V, S, F> PartView<'a, V, S, F> {
    #[inline]
    pub(crate) fn new<T>(whole: &'a V, stage: Stage, part: F) -> Self
    where
        F: Fn(&S) -> &T,
    {
        Self { whole, part, stage, whole_state: PhantomData }
    }
}

impl<S: 'static, T: 'static, W: 'static, V: View<S, W>, F: Fn(&S) -> &T> View<T, W>
    for PartView<'_, V, S, F>
{
    #[inline]
    fn id(&self) -> NodeId {
        self.whole.id()
    }

    #[inline]
    fn state(&self) -> &T {
        (self.part)(self.whole.state())
    }

    #[inline]
    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, T, W>> {
        self.whole.neighbors().map(|n| Neighbor::new(n.id, (self.part)(n.state), n.weight))
    }

    #[inline]
    fn neighbor(&self, id: NodeId) -> Option<Neighbor<'_, T, W>> {
        self.whole.neighbor(id).map(|n| Neighbor::new(id, (self.part)(n.state), n.weight))
    }

    fn draw(&self, sides: u32) -> u32 {
        self.whole.draw(sides)
    }

    #[inline]
    fn first_changed_stage(&self) -> Stage {
        self.stage
    }
}

/// The global predicate of `algorithm`, on its part of `whole`.
pub(crate) fn holds_on_part<A: Legitimacy, S: 'static>(
    algorithm: &A,
    reference: &A::Reference,
    whole: Configuration<'_, S, A::Weight>,
    part: impl Fn(&S) -> &A::State,
) -> bool {
    let source = Uncounted::new(algorithm, whole.network(), |node| part(whole.state_at(node)));
    algorithm.holds(reference, source.configuration())
}
