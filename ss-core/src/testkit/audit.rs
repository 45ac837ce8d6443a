//! A plain simulator that evaluates every node at every step, run beside the tuned one.

use std::{collections::BTreeSet, format, string::String, vec::Vec};

use crate::daemon::Daemon;
use crate::model::dice::SeededDice;
use crate::model::view::PortView;
use crate::sim::Simulator;
use crate::{Legitimacy, Moves, NodeIndex, is_legitimate};

/// The tuned simulator and the plain one disagree.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "after step {step}, {what}; suspect the algorithm's `wakes` or `stage`, or a rule that reads more than its view"
)]
pub struct Discrepancy {
    step: u64,
    what: String,
}

/// Takes up to `steps` steps, and checks each against a plain simulator that keeps its own states
/// and evaluates every node and the whole predicate every time. They must agree on all that a
/// daemon sees, on the states, on the rounds and on the step of legitimacy.
///
/// # Errors
/// At the first disagreement.
pub fn audit<A: Legitimacy, D: Daemon<A>>(
    simulator: &mut Simulator<A, D>,
    steps: u64,
) -> Result<(), Discrepancy> {
    let mut plain = Plain::beside(simulator);
    plain.compare(simulator)?;
    for _ in 0..steps {
        let Some(step) = simulator.step() else { break };
        let movers: Vec<NodeIndex> = step.fired().iter().map(|&(node, _)| node).collect();
        plain.step(simulator, &movers)?;
        plain.compare(simulator)?;
    }
    Ok(())
}

/// The plain simulator. It has no daemon, and follows the moves that the tuned one makes.
struct Plain<S> {
    states: Vec<S>,
    moves_made: Vec<u32>,
    moves: Vec<Moves<S>>,
    /// In the order that daemons must see. A pass by rising index appends each newly enabled node,
    /// and swap-removes each disabled one.
    enabled: Vec<NodeIndex>,
    /// The nodes that have yet to move or be disabled in this round. `None` until a round is known
    /// to begin, as an audit may start in the middle of one.
    pending: Option<BTreeSet<NodeIndex>>,
    completed_rounds: u64,
    legitimate_at: Option<u64>,
}

impl<S: Clone + PartialEq + core::fmt::Debug + 'static> Plain<S> {
    fn beside<A: Legitimacy<State = S>, D>(simulator: &Simulator<A, D>) -> Self {
        let statistics = simulator.statistics();
        let mut plain = Self {
            states: simulator.states().to_vec(),
            moves_made: simulator.engine.moves_made.clone(),
            moves: Vec::new(),
            enabled: simulator.enabled().to_vec(),
            pending: None,
            completed_rounds: statistics.completed_rounds(),
            legitimate_at: simulator.legitimate_at().filter(|&step| step < statistics.steps()),
        };
        plain.evaluate(simulator);
        if statistics.rounds() == statistics.completed_rounds() {
            plain.pending = Some(plain.enabled.iter().copied().collect());
        }
        plain
    }

    fn evaluate<A: Legitimacy<State = S>, D>(&mut self, simulator: &Simulator<A, D>) {
        let (algorithm, network) = (simulator.algorithm(), simulator.network());
        self.moves.clear();
        for node in network.indices() {
            let dice = SeededDice::new(
                simulator.engine.seed,
                network.id(node),
                self.moves_made[node.get()],
            );
            let moves =
                algorithm.moves(&PortView::with_dice(network, self.states.as_slice(), node, dice));
            match (self.enabled.iter().position(|&other| other == node), moves.is_empty()) {
                (None, false) => self.enabled.push(node),
                (Some(at), true) => _ = self.enabled.swap_remove(at),
                _ => {}
            }
            self.moves.push(moves);
        }
        if self.legitimate_at.is_none() && is_legitimate(algorithm, network, &self.states) {
            self.legitimate_at = Some(simulator.statistics().steps());
        }
    }

    fn step<A: Legitimacy<State = S>, D>(
        &mut self,
        simulator: &Simulator<A, D>,
        movers: &[NodeIndex],
    ) -> Result<(), Discrepancy> {
        for node in movers {
            let made = self.moves[node.get()]
                .as_slice()
                .iter()
                .find(|open| open.state == simulator.states()[node.get()]);
            let made = made.ok_or_else(|| {
                discrepancy(simulator, "a node made a move that was not open to it".into())
            })?;
            self.states[node.get()] = made.state.clone();
            self.moves_made[node.get()] = self.moves_made[node.get()].wrapping_add(1);
        }
        self.evaluate(simulator);

        let round_ended = match &mut self.pending {
            Some(pending) => {
                pending.retain(|node| !movers.contains(node) && self.enabled.contains(node));
                pending.is_empty()
            }
            None => simulator.statistics().completed_rounds() > self.completed_rounds,
        };
        if round_ended {
            self.completed_rounds += 1;
            self.pending = Some(self.enabled.iter().copied().collect());
        }
        Ok(())
    }

    fn compare<A: Legitimacy<State = S>, D>(
        &self,
        simulator: &Simulator<A, D>,
    ) -> Result<(), Discrepancy> {
        for node in simulator.network().indices() {
            let (tuned, plain) =
                (simulator.engine.moves_of(node), self.moves[node.get()].as_slice());
            if tuned != plain {
                let id = simulator.network().id(node);
                return Err(discrepancy(
                    simulator,
                    format!("node {id} was given the moves {tuned:?}, but has {plain:?}"),
                ));
            }
        }
        let agreements = [
            ("the states differ", simulator.states() == self.states),
            ("the enabled nodes differ", simulator.enabled() == self.enabled),
            (
                "the rounds differ",
                simulator.statistics().completed_rounds() == self.completed_rounds,
            ),
            ("the step of legitimacy differs", simulator.legitimate_at() == self.legitimate_at),
        ];
        agreements
            .iter()
            .find(|(_, agree)| !agree)
            .map_or(Ok(()), |&(what, _)| Err(discrepancy(simulator, what.into())))
    }
}

fn discrepancy<A: Legitimacy, D>(simulator: &Simulator<A, D>, what: String) -> Discrepancy {
    Discrepancy { step: simulator.statistics().steps(), what }
}
