//! The layer that calls the user's rules, and so is compiled again for each algorithm.

use std::{cell::Cell, fmt::Debug, format, hash::Hash, string::String};

use super::rules::{Counter, SymbolicRules, Watched};
use crate::check::answer::{StateNumber, refusal::MAX_VIEWS};
use crate::check::support::blame::{blaming, panicked, view_in_words};
use crate::check::support::goal::holds_now;
use crate::check::support::interner::Interner;
use crate::check::support::meter::{Cutoff, Meter};
use crate::check::{CheckError, Refusal};
use crate::model::configuration::{LocalTest, Source};
use crate::model::dice::{Dice, SeededDice};
use crate::model::view::{PortView, States};
use crate::{Configuration, Legitimacy, Network, NodeId, NodeIndex, Rule};

/// Numbers the distinct states in the domain of the node `id`.
pub(super) fn read_domain<S: Clone + Eq + Hash>(
    id: NodeId,
    domain: &mut dyn Iterator<Item = S>,
    known: &mut Interner<'_, S>,
    meter: &Meter<'_>,
) -> Result<(), Cutoff> {
    let mut read = 0;
    for state in domain {
        read += 1;
        meter.work(2)?;
        if known.intern(&state)? >= MAX_VIEWS {
            return Err(Refusal::TooManyViews(id).into());
        }
        if read - u64::from(known.states.end()) > meter.most_repeats() {
            return Err(Refusal::EndlessDomain(id).into());
        }
    }
    if read == 0 { Err(CheckError::NoStarts.into()) } else { Ok(()) }
}

pub(super) struct Evaluator<'a, A: Legitimacy> {
    pub(super) algorithm: &'a A,
    pub(super) reference: A::Reference,
    pub(super) domains: Domains<'a, A::State, A::Weight>,
}

impl<A: Legitimacy<State: Eq + Hash>> SymbolicRules for Evaluator<'_, A> {
    fn moves(
        &self,
        row: &Watched<'_>,
        node: usize,
        each: &mut dyn FnMut(Rule, StateNumber),
    ) -> Result<(), Cutoff> {
        let Domains { network, nodes } = self.domains;
        let index = NodeIndex(node as u32);
        let id = network.id(index);
        let dice = WatchedDice { dice: SeededDice::new(0, id, 0), had_a_choice: Cell::new(false) };
        let mut enabled = crate::Moves::none();
        self.domains.ask(row, node, &mut |states, node| {
            enabled = self.algorithm.moves(&PortView::with_dice(network, states, node, &dice));
            true
        })?;
        if dice.had_a_choice.get() {
            return Err(Refusal::Draws(id).into());
        }
        for next in enabled.as_slice() {
            let Some(number) = nodes[node].find(&next.state) else {
                let view = view_in_words(network, &Typed { nodes, row }, index);
                let state = format!("{:?}", next.state);
                return Err(Refusal::LeavesDomain { node: id, view, rule: next.rule, state }.into());
            };
            each(next.rule, number);
        }
        Ok(())
    }

    fn holds_at(&self, row: &Watched<'_>, node: usize) -> Result<bool, Cutoff> {
        self.domains.ask(row, node, &mut |states, node| {
            self.algorithm
                .holds_at(&self.reference, &PortView::new(self.domains.network, states, node))
        })
    }

    fn holds(&self, row: &Watched<'_>, counter: &dyn Counter) -> bool {
        let source = Counted { domains: &self.domains, row, counter };
        holds_now(
            self.algorithm,
            &self.reference,
            Configuration::new(self.domains.network, &source),
        )
    }

    fn describe(&self, row: &[StateNumber]) -> String {
        let (Domains { network, nodes }, mut text) = (&self.domains, String::new());
        for (node, id) in network.ids().iter().enumerate() {
            let comma = if node == 0 { "" } else { ", " };
            text += &format!("{comma}{id}: {:?}", nodes[node].states[row[node] as usize]);
        }
        format!("{{{text}}}")
    }
}

/// What the numbers of nodes and states stand for.
pub(super) struct Domains<'a, S, W> {
    pub(super) network: &'a Network<W>,
    pub(super) nodes: &'a [Interner<'a, S>],
}

/// User's code that looks at the view of one node.
type Question<'q, S> = &'q mut dyn FnMut(&dyn States<S>, NodeIndex) -> bool;

impl<S: Debug + 'static, W: 'static> Domains<'_, S, W> {
    /// Asks `question` with the states that `row` stands for. A panic is blamed on `node`.
    fn ask(
        &self,
        row: &Watched<'_>,
        node: usize,
        question: Question<'_, S>,
    ) -> Result<bool, Cutoff> {
        let (states, node) = (Typed { nodes: self.nodes, row }, NodeIndex(node as u32));
        let answer = blaming(|culprit| {
            culprit.set(Some(node));
            question(&states, node)
        });
        answer.map_err(|panic| panicked(self.network, &states, panic))
    }
}

/// The states that a row stands for.
struct Typed<'t, S> {
    nodes: &'t [Interner<'t, S>],
    row: &'t Watched<'t>,
}

impl<S> States<S> for Typed<'_, S> {
    fn at(&self, node: NodeIndex) -> &S {
        &self.nodes[node.get()].states[self.row.state(node.get()) as usize]
    }
}

/// The configuration that `holds` is shown.
struct Counted<'c, S, W> {
    domains: &'c Domains<'c, S, W>,
    row: &'c Watched<'c>,
    counter: &'c dyn Counter,
}

impl<S, W> States<S> for Counted<'_, S, W> {
    fn at(&self, node: NodeIndex) -> &S {
        &self.domains.nodes[node.get()].states[self.row.state(node.get()) as usize]
    }
}

impl<S: Debug + 'static, W: 'static> Source<S> for Counted<'_, S, W> {
    fn enabled_count(&self) -> usize {
        self.counter.enabled_count()
    }

    fn count(&self, test: LocalTest<'_, S>) -> Option<usize> {
        Some(self.counter.count(&|row, node| {
            self.domains.ask(row, node, &mut |states, node| test(states, node))
        }))
    }
}

/// Dice that note whether a rule has drawn. They really roll, as a rule may draw until it likes
/// the result.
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
