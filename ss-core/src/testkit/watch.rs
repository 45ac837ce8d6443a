//! What one long run can show of a [`Behaviour`].
//!
//! It refutes `every_step` for sure, and so it does the other statements if the run ends. If not,
//! it can only say that a statement did not come true in the rounds that it was given.

use std::{format, string::String, vec, vec::Vec};

use crate::behaviour::{Behaviour, Claim, Step};
use crate::daemon::Daemon;
use crate::model::configuration::Uncounted;
use crate::sim::Simulator;
use crate::{Legitimacy, Network};

/// What happens once may be left over from the start, so it must happen in each of these.
const LAPS: u32 = 3;

/// A stretch of a run in which all that should recur happens, and all that should last holds.
struct Lap<'a, S, W> {
    statements: &'a [(String, Claim<'a, S, W>)],
    /// By statement: whether it has yet to happen, in the whole or at each node.
    awaited: Vec<Vec<bool>>,
    first_round: u64,
    /// The statement whose failure last made the lap begin again.
    last_broken: Option<&'a str>,
}

impl<'a, S: 'static, W: 'static> Lap<'a, S, W> {
    fn new(behaviour: &'a Behaviour<'a, S, W>, nodes: usize, first_round: u64) -> Self {
        let awaited = behaviour.statements.iter().map(|(_, claim)| match claim {
            Claim::AgainAndAgain(_) => vec![true],
            Claim::AgainAndAgainAtEachNode(_) => vec![true; nodes],
            Claim::EveryStep(_) | Claim::InTheEndAlways(_) => Vec::new(),
        });
        let (statements, awaited) = (&behaviour.statements, awaited.collect());
        Self { statements, awaited, first_round, last_broken: None }
    }

    fn note(&mut self, step: Step<'_, S, W>, round: u64) {
        for ((name, claim), awaited) in self.statements.iter().zip(&mut self.awaited) {
            match claim {
                Claim::AgainAndAgain(happens) => awaited[0] = awaited[0] && !happens(step),
                Claim::AgainAndAgainAtEachNode(happens) => {
                    for (node, awaited) in step.nodes().zip(awaited) {
                        *awaited = *awaited && !happens(node);
                    }
                }
                Claim::InTheEndAlways(holds) if !holds(step.after()) => {
                    (self.first_round, self.last_broken) = (round, Some(name.as_str()));
                }
                Claim::InTheEndAlways(_) | Claim::EveryStep(_) => {}
            }
        }
    }

    fn is_complete(&self) -> bool {
        !self.awaited.iter().flatten().any(|&awaited| awaited)
    }

    fn complaint(&self, network: &Network<W>) -> Option<String> {
        let mut statements = self.statements.iter().zip(&self.awaited);
        let missing = statements.find_map(|((name, claim), awaited)| {
            let at = awaited.iter().position(|&awaited| awaited)?;
            Some(match claim {
                Claim::AgainAndAgain(_) => format!("{name:?} does not happen"),
                _ => format!("{name:?} does not happen at node {}", network.ids()[at]),
            })
        });
        missing.or_else(|| Some(format!("{:?} does not keep holding", self.last_broken?)))
    }
}

/// Runs on from a legitimate configuration. What should last must hold for `lasting` rounds in a
/// row, and a lap may take `patience` rounds more than that.
pub(super) fn watch<A: Legitimacy, D: Daemon<A>>(
    simulator: &mut Simulator<A, D>,
    behaviour: &Behaviour<'_, A::State, A::Weight>,
    lasting: u64,
    patience: u64,
) -> Result<(), String> {
    let nodes = simulator.network().node_count();
    for _ in 0..LAPS {
        let began = simulator.statistics().completed_rounds();
        let mut lap = Lap::new(behaviour, nodes, began);
        while !simulator.is_silent() {
            let round = observe_step(simulator, &mut lap)?;
            if lap.is_complete() && round - lap.first_round >= lasting.max(1) {
                break;
            }
            if round - began > lasting.saturating_add(patience) {
                let complaint = lap.complaint(simulator.network()).unwrap_or_default();
                return Err(format!("{complaint} within {} rounds", round - began));
            }
        }
    }
    if !simulator.is_silent() {
        return Ok(());
    }
    let (mut rest, last) = (Lap::new(behaviour, nodes, 0), simulator.configuration());
    rest.note(Step::new(last, last, &[]), 0);
    let complaint = rest.complaint(simulator.network());
    complaint.map_or(Ok(()), |complaint| Err(format!("{complaint} once no node is enabled")))
}

/// Takes a step and shows it to `lap`. Returns the rounds that have ended.
fn observe_step<A: Legitimacy, D: Daemon<A>>(
    simulator: &mut Simulator<A, D>,
    lap: &mut Lap<'_, A::State, A::Weight>,
) -> Result<u64, String> {
    let states = simulator.states().to_vec();
    let mut fired = simulator.step().ok_or("the daemon chose no node")?.fired().to_vec();
    fired.sort_unstable();
    require_legitimate(simulator)?;

    let statistics = simulator.statistics();
    let before =
        Uncounted::new(simulator.algorithm(), simulator.network(), |node| &states[node.get()]);
    let step = Step::new(before.configuration(), simulator.configuration(), &fired);
    for (name, claim) in lap.statements {
        if matches!(claim, Claim::EveryStep(obeys) if !obeys(step)) {
            return Err(format!("step {} breaks {name:?}", statistics.steps()));
        }
    }
    lap.note(step, statistics.completed_rounds());
    Ok(statistics.completed_rounds())
}

pub(super) fn require_legitimate<A: Legitimacy, D>(
    simulator: &Simulator<A, D>,
) -> Result<(), String> {
    if simulator.is_legitimate() {
        return Ok(());
    }
    let step = simulator.statistics().steps();
    Err(format!("no closure: step {step} left the legitimate configurations"))
}
