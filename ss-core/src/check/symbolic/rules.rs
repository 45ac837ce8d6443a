//! The algorithm's own rules: into tables, and back into the moves of a counterexample.

use std::{cell::Cell, format, hash::Hash, vec::Vec};

use super::runs::Run;
use super::table::{Domains, Table};
use crate::check::Refusal;
use crate::check::support::blame::view_in_words;
use crate::check::support::meter::Stop;
use crate::check::{CheckError, Counterexample, Failure, Scheduler, Transition};
use crate::model::dice::{Dice, SeededDice};
use crate::model::view::{PortView, States};
use crate::sim::Activation;
use crate::{Algorithm, Moves, NodeIndex};

/// They do roll, as a rule may draw until it likes the result.
struct WatchedDice {
    dice: SeededDice,
    had_a_choice: Cell<bool>,
}

impl Dice for WatchedDice {
    fn roll(&self, sides: u32) -> u32 {
        self.had_a_choice.set(self.had_a_choice.get() || sides > 1);
        self.dice.roll(sides)
    }
}

pub(super) struct Rules<'r, 'a, A: Algorithm> {
    pub(super) algorithm: &'r A,
    pub(super) domains: &'r Domains<'a, A::State, A::Weight>,
}

impl<'a, A: Algorithm<State: Eq + Hash>> Rules<'_, 'a, A> {
    fn moves(
        &self,
        states: &dyn States<A::State>,
        node: NodeIndex,
    ) -> Result<Moves<A::State>, Stop> {
        let (network, id) = (self.domains.network, self.domains.network.id(node));
        let dice = WatchedDice { dice: SeededDice::new(0, id, 0), had_a_choice: Cell::new(false) };
        let moves = self.algorithm.moves(&PortView::with_dice(network, states, node, &dice));
        if dice.had_a_choice.get() { Err(Refusal::Draws(id).into()) } else { Ok(moves) }
    }

    pub(super) fn tabulate(&self, node: NodeIndex) -> Result<Table<'a>, Stop> {
        let Domains { network, nodes, .. } = self.domains;
        self.domains.tabulate(node, &|states, numbers| {
            for next in self.moves(states, node)?.as_slice() {
                let leaves = || Refusal::LeavesDomain {
                    node: network.id(node),
                    view: view_in_words(network, states, node),
                    rule: next.rule,
                    state: format!("{:?}", next.state),
                };
                numbers.push(nodes[node.get()].find(&next.state).ok_or_else(leaves)?);
            }
            Ok(())
        })
    }

    pub(super) fn spell_out(
        &self,
        run: &Run<'_>,
        scheduler: Scheduler,
    ) -> Result<Counterexample<A::State>, Stop> {
        let network = self.domains.network;
        let (mut from, mut steps) = (&run.start, Vec::new());
        for hop in run.hops.iter() {
            let (before, after) = (self.domains.watch(from), self.domains.watch(&hop.to));
            let mut step = Vec::new();
            for node in network.indices() {
                let moves = self.moves(&before, node)?;
                let (before, after) = (before.at(node).clone(), after.at(node).clone());
                let must_move =
                    before != after || scheduler == Scheduler::Synchronous && !moves.is_empty();
                let may_idle = *from == hop.to
                    && step.is_empty()
                    && hop.mover.is_none_or(|it| it == node.get());
                match moves.as_slice().iter().zip(0..).find(|(next, _)| next.state == after) {
                    Some((next, choice)) if must_move || may_idle => {
                        let activation =
                            Activation { node: network.id(node), choice, draws: Vec::new() };
                        step.push(Transition { activation, rule: next.rule, before, after });
                    }
                    None if must_move => return Err(CheckError::Unrepeatable.into()),
                    _ => {}
                }
            }
            steps.push(Some(step).filter(|step| !step.is_empty()).ok_or(CheckError::Unrepeatable)?);
            from = &hop.to;
        }
        let start = self.domains.watch(&run.start);
        let is_cycle = matches!(run.failure, Failure::Livelock | Failure::NeverSilent);
        Ok(Counterexample {
            failure: run.failure,
            statement: None,
            node: None,
            ids: network.ids().into(),
            start: network.indices().map(|node| start.at(node).clone()).collect(),
            path_len: if is_cycle { 0 } else { steps.len() },
            steps,
        })
    }
}
