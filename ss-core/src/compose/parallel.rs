use alloc::{format, string::String, vec::Vec};
use core::iter;

use super::{PartView, holds_on_part};
use crate::{
    Algorithm, Configuration, Corruptible, Legitimacy, Moves, Network, NodeId, Noise, Rule, Stage,
    View,
};

/// Gives a node as many states as there are instances, after a fault has changed their number.
const RESIZE: Rule = Rule::new("Resize");

/// Several instances of one algorithm that share the nodes, and know nothing of each other.
///
/// In a move each instance that is enabled moves, so none can starve another. The move bears the
/// name of the first one's rule. An instance with several moves draws one.
///
/// ```
/// use ss_core::compose::Parallel;
/// use ss_core::sim::{Budget, Simulator, Until};
/// # use ss_core::*;
#[doc = include_str!("../doc_fixture.md")]
///
/// let three = Parallel::new(Maximum, [Maximum, Maximum]);
/// let mut simulator = Simulator::builder(three, Ring::new(6).network()?).arbitrary_start().build();
/// assert!(simulator.run(Until::Legitimate, Budget::rounds(9)).is_reached());
/// let [here, there] = [0, 3].map(|id| simulator.state(NodeId(id)).unwrap());
/// assert_eq!(here.get(2), there.get(2));
/// # Ok::<(), ss_core::NetworkError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Parallel<A>(Each<A>);

/// One value for each instance of a [`Parallel`] algorithm, such as a node's states.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Each<T> {
    first: T,
    others: Vec<T>,
}

impl<T> Each<T> {
    /// That of the instance with this index. If there is none, as after a fault, the first stands in.
    #[inline]
    pub fn get(&self, instance: usize) -> &T {
        instance.checked_sub(1).and_then(|at| self.others.get(at)).unwrap_or(&self.first)
    }

    /// All of them, in order.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        iter::once(&self.first).chain(&self.others)
    }
}

impl<A> Parallel<A> {
    /// The instance `first`, and the `others` beside it.
    pub fn new(first: A, others: impl IntoIterator<Item = A>) -> Self {
        Self(Each { first, others: others.into_iter().collect() })
    }

    /// The instances.
    pub fn instances(&self) -> &Each<A> {
        &self.0
    }

    fn for_each<T>(&self, mut value: impl FnMut(usize, &A) -> T) -> Each<T> {
        let first = value(0, &self.0.first);
        Each { first, others: (1..).zip(&self.0.others).map(|(at, one)| value(at, one)).collect() }
    }

    fn fits<S>(&self, states: &Each<S>) -> bool {
        states.others.len() == self.0.others.len()
    }
}

impl<A: Algorithm> Algorithm for Parallel<A> {
    type State = Each<A::State>;
    type Weight = A::Weight;

    fn name(&self) -> String {
        format!("{} times {}", self.0.iter().count(), self.0.first.name())
    }

    fn clean_state(&self, id: NodeId) -> Self::State {
        self.for_each(|_, instance| instance.clean_state(id))
    }

    fn moves(&self, node: &impl View<Self::State, A::Weight>) -> Moves<Self::State> {
        let chosen = self.for_each(|at, instance| {
            let part = PartView::new(node, Stage::FIRST, move |all: &Self::State| all.get(at));
            let moves = instance.moves(&part);
            let count = moves.as_slice().len() as u32;
            moves.into_move(if count > 1 { node.draw(count) as usize } else { 0 })
        });
        let rule = chosen.iter().flatten().next().map(|first| first.rule);
        let Some(rule) = rule.or((!self.fits(node.state())).then_some(RESIZE)) else {
            return Moves::none();
        };
        rule.to(self.for_each(|at, _| match chosen.get(at) {
            Some(next) => next.state.clone(),
            None => node.state().get(at).clone(),
        }))
    }
}

impl<A: Legitimacy> Legitimacy for Parallel<A> {
    type Reference = Each<A::Reference>;

    fn reference(&self, network: &Network<A::Weight>) -> Self::Reference {
        self.for_each(|_, instance| instance.reference(network))
    }

    fn holds_at(
        &self,
        reference: &Self::Reference,
        node: &impl View<Self::State, A::Weight>,
    ) -> bool {
        self.fits(node.state())
            && self.0.iter().enumerate().all(|(at, instance)| {
                let part = PartView::new(node, Stage::FIRST, move |all: &Self::State| all.get(at));
                instance.holds_at(reference.get(at), &part)
            })
    }

    fn holds(
        &self,
        reference: &Self::Reference,
        configuration: Configuration<'_, Self::State, A::Weight>,
    ) -> bool {
        self.0.iter().enumerate().all(|(at, instance)| {
            holds_on_part(instance, reference.get(at), configuration, |all| all.get(at))
        })
    }
}

impl<A: Corruptible> Corruptible for Parallel<A> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, A::Weight>) -> Self::State {
        let mut states = self.for_each(|_, instance| instance.arbitrary_state(noise));
        if noise.rng().one_in(8) {
            let count = noise.rng().below(states.others.len() as u64 + 3) as usize;
            states.others.resize_with(count, || self.0.first.arbitrary_state(noise));
        }
        states
    }
}
