//! Showing an algorithm its own part of a larger state.

use core::marker::PhantomData;

use crate::model::configuration::{LocalTest, Source};
use crate::model::view::{States, is_enabled};
use crate::{Algorithm, Configuration, Legitimacy, Neighbor, NodeId, NodeIndex, Stage, View};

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
    let source = PartSource { algorithm, whole, part };
    algorithm.holds(reference, Configuration::new(whole.network(), &source))
}

/// Hands every count on to the whole, where the symbolic check can see it.
struct PartSource<'a, A: Algorithm, S, F> {
    algorithm: &'a A,
    whole: Configuration<'a, S, A::Weight>,
    part: F,
}

impl<A: Algorithm, S: 'static, F: Fn(&S) -> &A::State> PartSource<'_, A, S, F> {
    fn count_in_whole(&self, test: LocalTest<'_, A::State>) -> usize {
        self.whole.count(&|whole, node| test(&PartStates { whole, part: &self.part }, node))
    }
}

impl<A: Algorithm, S: 'static, F: Fn(&S) -> &A::State> States<A::State>
    for PartSource<'_, A, S, F>
{
    fn at(&self, node: NodeIndex) -> &A::State {
        (self.part)(self.whole.state_at(node))
    }
}

impl<A: Algorithm, S: 'static, F: Fn(&S) -> &A::State> Source<A::State>
    for PartSource<'_, A, S, F>
{
    fn enabled_count(&self) -> usize {
        let network = self.whole.network();
        self.count_in_whole(&|states, node| is_enabled(self.algorithm, network, states, node))
    }

    fn count(&self, test: LocalTest<'_, A::State>) -> Option<usize> {
        Some(self.count_in_whole(test))
    }
}

struct PartStates<'a, S, F> {
    whole: &'a dyn States<S>,
    part: F,
}

impl<S, T, F: Fn(&S) -> &T> States<T> for PartStates<'_, S, F> {
    fn at(&self, node: NodeIndex) -> &T {
        (self.part)(self.whole.at(node))
    }
}
