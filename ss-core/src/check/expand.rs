//! From one configuration to all that can follow it.

use std::cell::{Cell, RefCell};
use std::{hash::Hash, vec, vec::Vec};

use super::space::{Id, Space};
use super::{CheckError, Checker, Scheduler};
use crate::model::configuration::Source;
use crate::model::dice::Dice;
use crate::model::view::{PortView, States};
use crate::{Configuration, Legitimacy, NodeIndex, Rule};

pub(super) const MAX_NODES: usize = NodeSet::BITS as usize;
pub(super) const MAX_OUTCOMES: usize = 4096;

/// One bit for each node.
pub(super) type NodeSet = u64;

/// One thing that one node can do: a move, with one result of its draws.
pub(super) struct Outcome {
    pub(super) node: usize,
    pub(super) choice: u32,
    pub(super) rule: Rule,
    pub(super) draws: Vec<u32>,
    pub(super) state: u32,
}

/// A cursor on the state space: [`visit`](Self::visit) a configuration, then walk its steps.
pub(super) struct Explorer<'a, A: Legitimacy> {
    pub(super) checker: &'a Checker<'a, A>,
    pub(super) space: Space<A::State>,
    reference: A::Reference,
    pub(super) row: Vec<u32>,
    pub(super) enabled: NodeSet,
    /// By node.
    outcomes: Vec<Outcome>,
    dice: EveryDraw,
    next_row: Vec<u32>,
    picked: Vec<usize>,
}

/// One step from the visited configuration.
pub(super) struct Edge<'a, S> {
    pub(super) space: &'a mut Space<S>,
    /// Where it leads.
    pub(super) row: &'a [u32],
    outcomes: &'a [Outcome],
    picked: &'a [usize],
}

impl<S> Edge<'_, S> {
    pub(super) fn moves(&self) -> impl Iterator<Item = &Outcome> {
        self.picked.iter().map(|&at| &self.outcomes[at])
    }
}

impl<'a, A: Legitimacy<State: Eq + Hash>> Explorer<'a, A> {
    pub(super) fn new(checker: &'a Checker<'a, A>, space: Space<A::State>) -> Self {
        let row = vec![0; checker.network.node_count()];
        Self {
            reference: checker.algorithm.reference(checker.network),
            checker,
            space,
            next_row: row.clone(),
            row,
            enabled: 0,
            outcomes: Vec::new(),
            dice: EveryDraw::default(),
            picked: Vec::new(),
        }
    }

    /// Evaluates every node of the configuration `id`.
    pub(super) fn visit(&mut self, id: Id) -> Result<(), CheckError> {
        self.space.load(id, &mut self.row);
        self.enabled = 0;
        self.outcomes.clear();
        self.checker.network.indices().try_for_each(|node| self.evaluate(node))
    }

    #[inline]
    fn evaluate(&mut self, node: NodeIndex) -> Result<(), CheckError> {
        let Checker { algorithm, network, .. } = self.checker;
        let first = self.outcomes.len();
        let mut move_count = None;
        for _ in 0..MAX_OUTCOMES {
            let moves = algorithm.moves(&PortView::with_dice(network, &*self, node, &self.dice));
            let moves = moves.as_slice();
            let same_rules = || {
                moves
                    .iter()
                    .zip(&self.outcomes[first..])
                    .all(|(now, before)| now.rule == before.rule)
            };
            if move_count
                .replace(moves.len())
                .is_some_and(|count| count != moves.len() || !same_rules())
            {
                return Err(CheckError::RandomGuard(network.id(node)));
            }
            for (next, choice) in moves.iter().zip(0..) {
                let state = self.space.intern_state(node.get(), &next.state);
                self.outcomes.push(Outcome {
                    node: node.get(),
                    choice,
                    rule: next.rule,
                    draws: self.dice.draws(),
                    state,
                });
                self.enabled |= 1 << node.get();
            }
            if !self.dice.advance() {
                return Ok(());
            }
        }
        Err(CheckError::TooManyOutcomes(network.id(node)))
    }

    /// Whether the visited configuration is legitimate.
    #[inline]
    pub(super) fn is_legitimate(&self) -> bool {
        let Checker { algorithm, network, .. } = self.checker;
        network
            .indices()
            .all(|node| algorithm.holds_at(&self.reference, &PortView::new(network, self, node)))
            && algorithm.holds(&self.reference, Configuration::new(network, self))
    }

    /// Shows `each` every step that the daemon may take from the visited configuration, until it
    /// returns an error. Steps that leave a node out come before those that move it.
    #[inline]
    pub(super) fn steps<E>(
        &mut self,
        mut each: impl FnMut(Edge<'_, A::State>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.next_row.copy_from_slice(&self.row);
        self.picked.clear();
        if self.checker.scheduler != Scheduler::Central {
            return self.combine(0, &mut each);
        }
        (0..self.outcomes.len()).try_for_each(|at| self.picking(at, |this| each(this.edge())))
    }

    /// Recurses once for each enabled node, whose outcomes begin at `from`.
    fn combine<E>(
        &mut self,
        from: usize,
        each: &mut impl FnMut(Edge<'_, A::State>) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(&Outcome { node, .. }) = self.outcomes.get(from) else {
            return if self.picked.is_empty() { Ok(()) } else { each(self.edge()) };
        };
        let end =
            from + self.outcomes[from..].iter().take_while(|outcome| outcome.node == node).count();
        if self.checker.scheduler == Scheduler::Distributed {
            self.combine(end, each)?;
        }
        (from..end).try_for_each(|at| self.picking(at, |this| this.combine(end, each)))
    }

    #[inline]
    fn picking<R>(&mut self, at: usize, then: impl FnOnce(&mut Self) -> R) -> R {
        let Outcome { node, state, .. } = self.outcomes[at];
        self.next_row[node] = state;
        self.picked.push(at);
        let result = then(self);
        self.picked.pop();
        self.next_row[node] = self.row[node];
        result
    }

    #[inline]
    fn edge(&mut self) -> Edge<'_, A::State> {
        Edge {
            space: &mut self.space,
            row: &self.next_row,
            outcomes: &self.outcomes,
            picked: &self.picked,
        }
    }
}

impl<A: Legitimacy> States<A::State> for Explorer<'_, A> {
    #[inline]
    fn at(&self, node: NodeIndex) -> &A::State {
        self.space.state(node.get(), self.row[node.get()])
    }
}

impl<A: Legitimacy> Source<A::State> for Explorer<'_, A> {
    fn enabled_count(&self) -> usize {
        self.enabled.count_ones() as usize
    }
}

/// Dice that go through every sequence of draws, as an odometer does.
#[derive(Default)]
struct EveryDraw {
    /// Each draw's `(value, sides)`.
    wheels: RefCell<Vec<(u32, u32)>>,
    rolled: Cell<usize>,
}

impl EveryDraw {
    #[inline]
    fn draws(&mut self) -> Vec<u32> {
        self.wheels.get_mut().iter().map(|&(value, _)| value).collect()
    }

    /// Goes to the next sequence, or resets and returns false after the last.
    #[inline]
    fn advance(&mut self) -> bool {
        self.rolled.set(0);
        let wheels = self.wheels.get_mut();
        while let Some((value, sides)) = wheels.pop() {
            if value + 1 < sides {
                wheels.push((value + 1, sides));
                return true;
            }
        }
        false
    }
}

impl Dice for EveryDraw {
    fn roll(&self, sides: u32) -> u32 {
        let at = self.rolled.replace(self.rolled.get() + 1);
        let mut wheels = self.wheels.borrow_mut();
        if at == wheels.len() {
            wheels.push((0, sides));
        }
        wheels[at].0
    }
}
