//! Type erasure: any algorithm, in the one form that the test kit gives to the checker.
//!
//! The test kit asks neither `Eq` nor `Hash` of a state, so each node's states are interned: kept
//! once, and numbered as they are met. Erasing their type also spares each test its own copy of the checker to compile.

use core::any::Any;
use core::cell::{Cell, RefCell};
use core::fmt::{self, Debug};
use core::hash::{Hash, Hasher};
use std::{boxed::Box, rc::Rc, string::String, vec, vec::Vec};

use crate::behaviour::{Behaviour, Claim, NodeStep, Step};
use crate::compose::PartView;
use crate::model::configuration::Source;
use crate::model::legitimacy::holds_throughout;
use crate::model::view::States;
use crate::protocol::Node;
use crate::{Algorithm, Configuration, Legitimacy, Moves, Network, NodeId, NodeIndex, Stage, View};

/// Numbering takes time linear in a node's states, so runs may not lead to more than these.
const MAX_STATES: usize = 1000;

trait Value: Any + Debug {}

impl<S: Any + Debug> Value for S {}

/// A state of an erased type, with its number among the states of its node.
#[derive(Clone)]
pub(super) struct Numbered {
    number: usize,
    value: Rc<dyn Value>,
}

impl Numbered {
    fn get<S: 'static>(&self) -> &S {
        let value: &dyn Any = &*self.value;
        value.downcast_ref().expect("the states of one check have one type")
    }
}

impl PartialEq for Numbered {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.value, &other.value)
    }
}

impl Eq for Numbered {}

impl Hash for Numbered {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.number.hash(hasher);
    }
}

impl Debug for Numbered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

/// An algorithm on one network, whatever its type.
pub(super) trait ErasedAlgorithm<W> {
    fn name(&self) -> String;
    fn clean_state(&self, id: NodeId) -> Numbered;
    fn moves(&self, node: &Node<'_, Numbered, W>) -> Moves<Numbered>;
    fn holds(&self, all: Configuration<'_, Numbered, W>) -> bool;

    /// Whether some node had too many states. If so, the answers since then mean nothing.
    fn has_overflowed(&self) -> bool;
}

/// An algorithm with the states that each of its nodes has had so far.
pub(super) struct Numbering<'a, A: Legitimacy> {
    algorithm: &'a A,
    network: &'a Network<A::Weight>,
    reference: A::Reference,
    met: RefCell<Vec<Vec<Numbered>>>,
    has_overflowed: Cell<bool>,
}

impl<'a, A: Legitimacy> Numbering<'a, A> {
    pub(super) fn new(algorithm: &'a A, network: &'a Network<A::Weight>) -> Self {
        let met = RefCell::new(vec![Vec::new(); network.node_count()]);
        let reference = algorithm.reference(network);
        Self { algorithm, network, reference, met, has_overflowed: Cell::new(false) }
    }

    pub(super) fn number(&self, id: NodeId, state: A::State) -> Numbered {
        let node = self.network.index_of(id).expect("the checker has the same network");
        let met = &mut self.met.borrow_mut()[node.get()];
        if let Some(known) = met.iter().find(|known| *known.get::<A::State>() == state) {
            return known.clone();
        }
        if met.len() == MAX_STATES {
            self.has_overflowed.set(true);
            return met[0].clone();
        }
        let new = Numbered { number: met.len(), value: Rc::new(state) };
        met.push(new.clone());
        new
    }
}

impl<A: Legitimacy> ErasedAlgorithm<A::Weight> for Numbering<'_, A> {
    fn name(&self) -> String {
        self.algorithm.name()
    }

    fn clean_state(&self, id: NodeId) -> Numbered {
        self.number(id, self.algorithm.clean_state(id))
    }

    fn moves(&self, node: &Node<'_, Numbered, A::Weight>) -> Moves<Numbered> {
        if self.has_overflowed() {
            return Moves::none();
        }
        let moves = self.algorithm.moves(&PartView::new(node, Stage::FIRST, Numbered::get));
        moves.map(|state| self.number(node.id(), state))
    }

    fn holds(&self, all: Configuration<'_, Numbered, A::Weight>) -> bool {
        holds_throughout(self.algorithm, &self.reference, Revealed(all).configuration())
    }

    fn has_overflowed(&self) -> bool {
        self.has_overflowed.get()
    }
}

/// Lets the checker run an [`ErasedAlgorithm`] algorithm.
pub(super) struct Checkable<'a, W>(pub(super) &'a dyn ErasedAlgorithm<W>);

impl<W: Clone + 'static> Algorithm for Checkable<'_, W> {
    type State = Numbered;
    type Weight = W;

    fn name(&self) -> String {
        self.0.name()
    }

    fn clean_state(&self, id: NodeId) -> Numbered {
        self.0.clean_state(id)
    }

    fn moves(&self, node: &impl View<Numbered, W>) -> Moves<Numbered> {
        Node::show(node, &|node| self.0.moves(node))
    }
}

impl<W: Clone + 'static> Legitimacy for Checkable<'_, W> {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, Numbered, W>) -> bool {
        self.0.holds(all)
    }
}

/// A configuration of numbered states, seen as one of the states themselves.
struct Revealed<'a, W>(Configuration<'a, Numbered, W>);

impl<W: 'static> Revealed<'_, W> {
    fn configuration<S: 'static>(&self) -> Configuration<'_, S, W> {
        Configuration::new(self.0.network(), self)
    }
}

impl<S: 'static, W: 'static> States<S> for Revealed<'_, W> {
    fn at(&self, node: NodeIndex) -> &S {
        self.0.state_at(node).get()
    }
}

impl<S: 'static, W: 'static> Source<S> for Revealed<'_, W> {
    fn enabled_count(&self) -> usize {
        self.0.enabled_count()
    }
}

/// The same statements, about numbered states.
pub(super) fn numbered<'a, S: 'static, W: 'static>(
    behaviour: &'a Behaviour<'_, S, W>,
) -> Behaviour<'a, Numbered, W> {
    behaviour.statements.iter().fold(Behaviour::new(), |all, (name, claim)| match claim {
        Claim::EveryStep(obeys) => all.every_step(name, move |step| reveal(step, obeys)),
        Claim::AgainAndAgain(happens) => {
            all.again_and_again(name, move |step| reveal(step, happens))
        }
        Claim::AgainAndAgainAtEachNode(happens) => all
            .again_and_again_at_each_node(name, move |at| {
                reveal(at.step, |step| happens(NodeStep { step, node: at.node }))
            }),
        Claim::InTheEndAlways(holds) => {
            all.in_the_end_always(name, move |now| holds(Revealed(now).configuration()))
        }
        Claim::Closed(holds) => all.closed(name, move |now| holds(Revealed(now).configuration())),
        Claim::LeadsTo { premise, goal } => all.leads_to(
            name,
            move |now| premise(Revealed(now).configuration()),
            move |now| goal(Revealed(now).configuration()),
        ),
        Claim::Decreases { applies, falls } => {
            let claim = Claim::Decreases {
                applies: Box::new(move |step| reveal(step, applies)),
                falls: Box::new(move |step| reveal(step, falls)),
            };
            all.and(name.clone(), claim)
        }
    })
}

fn reveal<S: 'static, W: 'static>(
    step: Step<'_, Numbered, W>,
    to: impl Fn(Step<'_, S, W>) -> bool,
) -> bool {
    let (before, after) = (Revealed(step.before()), Revealed(step.after()));
    to(Step::new(before.configuration(), after.configuration(), step.fired))
}
