//! The layer that calls the user's rules, and so is compiled again for each algorithm.

use std::{cell::RefCell, hash::Hash, ops::Range, vec::Vec};

use super::dice::EveryDraw;
use super::rules::{Evaluation, ExplicitRules, GOAL, NumberedMove, PREMISE};
use super::space::NO_SHIFT;
use crate::behaviour::{Claim, Step};
use crate::check::question::MAX_OUTCOMES;
use crate::check::support::NodeSet;
use crate::check::support::blame::{Blame, blaming, panicked};
use crate::check::support::goal::holds_now;
use crate::check::support::interner::Interner;
use crate::check::support::meter::{Cutoff, Meter};
use crate::check::{CheckError, Checker};
use crate::model::configuration::{Source, Uncounted};
use crate::model::view::{PortView, States};
use crate::{Configuration, Legitimacy, Moves, NodeIndex};

pub(super) struct Evaluator<'a, A: Legitimacy> {
    checker: &'a Checker<'a, A>,
    reference: A::Reference,
    nodes: RefCell<Vec<Interner<'a, A::State>>>,
    dice: RefCell<EveryDraw>,
}

impl<'a, A: Legitimacy<State: Eq + Hash>> Evaluator<'a, A> {
    pub(super) fn new(checker: &'a Checker<'a, A>, meter: &'a Meter<'a>) -> Self {
        Self {
            checker,
            reference: checker.algorithm.reference(checker.network),
            nodes: RefCell::new(Interner::for_each_node(checker.network.node_count(), meter)),
            dice: RefCell::default(),
        }
    }

    #[inline]
    pub(super) fn intern(&self, node: usize, state: &A::State) -> Result<u32, Cutoff> {
        self.nodes.borrow_mut()[node].intern(state)
    }

    pub(super) fn state(&self, node: usize, number: u32) -> A::State {
        self.nodes.borrow()[node].states[number as usize].clone()
    }

    /// Shows `look` the configuration of a row that has not been evaluated.
    fn with_configuration<R>(
        &self,
        row: &[u32],
        look: impl FnOnce(Configuration<'_, A::State, A::Weight>) -> R,
    ) -> R {
        let states = Row { nodes: &self.nodes.borrow(), row, enabled: 0 };
        let Checker { algorithm, network, .. } = self.checker;
        look(Uncounted::new(*algorithm, network, |node| states.at(node)).configuration())
    }

    /// Adds the node's outcomes for every sequence of draws.
    #[inline(always)]
    fn evaluate_node(
        &self,
        nodes: &mut [Interner<'_, A::State>],
        here: &mut Evaluation,
        node: NodeIndex,
        dice: &mut EveryDraw,
    ) -> Result<(), Cutoff> {
        let Checker { algorithm, network, .. } = self.checker;
        let first = here.outcomes.len();
        for tried in 0..MAX_OUTCOMES {
            let states = Row { nodes, row: &here.row, enabled: 0 };
            let moves = algorithm.moves(&PortView::with_dice(network, &states, node, &*dice));
            if tried == 0 && !dice.was_rolled() {
                return here.add(node, &moves, 0..0, 1.0, &mut nodes[node.get()]);
            }
            if dice.is_exhausted() {
                break;
            }
            let (earlier, now) = (&here.outcomes[first..], moves.as_slice());
            if earlier.len() != tried * now.len()
                || now.iter().zip(earlier).any(|(a, b)| a.rule != b.rule)
            {
                return Err(CheckError::RandomGuard(network.id(node)).into());
            }
            let start = here.draws.len() as u32;
            here.draws.extend(dice.draws());
            let draws = start..here.draws.len() as u32;
            here.add(node, &moves, draws, dice.probability(), &mut nodes[node.get()])?;
            if !dice.advance() {
                here.merge_equal_outcomes(first);
                return Ok(());
            }
        }
        Err(CheckError::TooManyOutcomes(network.id(node)).into())
    }

    #[cold]
    fn panicked(&self, row: &[u32], panic: Blame) -> Cutoff {
        let states = Row { nodes: &self.nodes.borrow(), row, enabled: 0 };
        panicked(self.checker.network, &states, panic)
    }
}

impl Evaluation {
    #[inline(always)]
    fn add<S: Clone + Eq + Hash>(
        &mut self,
        node: NodeIndex,
        moves: &Moves<S>,
        draws: Range<u32>,
        probability: f64,
        states: &mut Interner<'_, S>,
    ) -> Result<(), Cutoff> {
        for (next, choice) in moves.as_slice().iter().zip(0..) {
            self.enabled |= 1 << node.get();
            self.outcomes.push(NumberedMove {
                node: node.get(),
                choice,
                rule: next.rule,
                state: states.intern(&next.state)?,
                probability,
                draws: draws.clone(),
                shift: NO_SHIFT,
            });
        }
        Ok(())
    }
}

impl<A: Legitimacy<State: Eq + Hash>> ExplicitRules for Evaluator<'_, A> {
    fn evaluate(&self, here: &mut Evaluation) -> Result<(), Cutoff> {
        here.enabled = 0;
        here.outcomes.clear();
        here.draws.clear();
        let evaluated = blaming(|culprit| {
            let (nodes, dice) = (&mut **self.nodes.borrow_mut(), &mut *self.dice.borrow_mut());
            for node in self.checker.network.indices() {
                culprit.set(Some(node));
                self.evaluate_node(nodes, here, node, dice)
                    .inspect_err(|_| *dice = EveryDraw::default())?;
            }
            Ok(())
        });
        evaluated.unwrap_or_else(|panic| Err(self.panicked(&here.row, panic)))
    }

    fn passes_filter(&self, row: &[u32]) -> bool {
        self.checker.filter.as_ref().is_none_or(|filter| self.with_configuration(row, filter.0))
    }

    fn is_legitimate(&self, here: &Evaluation) -> Result<bool, Cutoff> {
        let Checker { algorithm, network, .. } = self.checker;
        let states = Row { nodes: &self.nodes.borrow(), row: &here.row, enabled: here.enabled };
        let holds = blaming(|culprit| {
            let holds_at = |node| {
                culprit.set(Some(node));
                algorithm.holds_at(&self.reference, &PortView::new(network, &states, node))
            };
            network.indices().all(holds_at) && {
                culprit.set(None);
                holds_now(*algorithm, &self.reference, Configuration::new(network, &states))
            }
        });
        holds.map_err(|panic| self.panicked(&here.row, panic))
    }

    fn test(
        &self,
        statement: usize,
        here: &Evaluation,
        outcomes: &[u32],
        after: &[u32],
    ) -> NodeSet {
        let before = Row { nodes: &self.nodes.borrow(), row: &here.row, enabled: here.enabled };
        let before = Configuration::new(self.checker.network, &before);
        let (claim, fired) = (&self.checker.statements()[statement].1, here.fired(outcomes));
        self.with_configuration(after, |after| test_claim(claim, Step::new(before, after, &fired)))
    }
}

/// See [`ExplicitRules::test`].
fn test_claim<S: 'static, W: 'static>(claim: &Claim<'_, S, W>, step: Step<'_, S, W>) -> NodeSet {
    let bit = |holds, bit| if holds { bit } else { 0 };
    match claim {
        Claim::EveryStep(obeys) => PREMISE | bit(obeys(step), GOAL),
        Claim::Decreases { applies, .. } if !applies(step) => 0,
        Claim::Decreases { falls, .. } => PREMISE | bit(falls(step), GOAL),
        Claim::AgainAndAgain(happens) => happens(step).into(),
        Claim::AgainAndAgainAtEachNode(test) => {
            let mut passing = 0;
            for (place, node) in step.nodes().enumerate() {
                passing |= NodeSet::from(test(node)) << place;
            }
            passing
        }
        Claim::InTheEndAlways(test) => test(step.before()).into(),
        Claim::Closed(holds) => PREMISE | bit(holds(step.after()), GOAL),
        Claim::LeadsTo { premise, goal } => {
            bit(premise(step.before()), PREMISE) | bit(goal(step.before()), GOAL)
        }
    }
}

/// The states that a row stands for.
struct Row<'r, 'a, S> {
    nodes: &'r [Interner<'a, S>],
    row: &'r [u32],
    enabled: NodeSet,
}

impl<S> States<S> for Row<'_, '_, S> {
    #[inline]
    fn at(&self, node: NodeIndex) -> &S {
        &self.nodes[node.get()].states[self.row[node.get()] as usize]
    }
}

impl<S> Source<S> for Row<'_, '_, S> {
    fn enabled_count(&self) -> usize {
        self.enabled.count_ones() as usize
    }
}
