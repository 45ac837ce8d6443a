//! Runtime monitoring: what one long run can show of a [`Behaviour`].
//!
//! A step that breaks `every_step` refutes it. The other statements are about endless runs, so the
//! run is cut into *windows*. A window closes once all that should happen again and again has
//! happened in it, and all that should hold in the end has held for enough rounds in a row.
//!
//! A window that does not close in time fails the test, which is evidence and no proof. A run that
//! falls silent is judged for sure, as its last configuration repeats for ever.
//!
//! Lemmas speak of a run before it is legitimate too, and are watched in `lemmas`.

use std::{format, string::String, vec, vec::Vec};

use crate::behaviour::{Behaviour, Claim, Step};
use crate::daemon::Daemon;
use crate::model::configuration::Uncounted;
use crate::sim::Simulator;
use crate::{Legitimacy, Network};

/// Gives the statements for a network.
pub(super) type BehaviourOn<'f, 'a, S, W> = &'f dyn Fn(&Network<W>) -> Behaviour<'a, S, W>;

/// This many windows must close, since what happens only once may be left over from the start.
const WINDOWS: u32 = 3;

/// A stretch of a run in which all that should recur happens, and all that should last holds.
struct Window<'a, S, W> {
    statements: &'a [(String, Claim<'a, S, W>)],
    /// By statement: whether it has yet to happen, in the whole or at each node.
    awaited: Vec<Vec<bool>>,
    /// Since this round, all that should last has held.
    holding_since: u64,
    /// The last statement of that kind to fail.
    last_broken: Option<&'a str>,
}

impl<'a, S: 'static, W: 'static> Window<'a, S, W> {
    fn new(behaviour: &'a Behaviour<'a, S, W>, nodes: usize, holding_since: u64) -> Self {
        let awaited = behaviour.statements.iter().map(|(_, claim)| match claim {
            Claim::AgainAndAgain(_) => vec![true],
            Claim::AgainAndAgainAtEachNode(_) => vec![true; nodes],
            _ => Vec::new(),
        });
        let (statements, awaited) = (&behaviour.statements, awaited.collect());
        Self { statements, awaited, holding_since, last_broken: None }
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
                    (self.holding_since, self.last_broken) = (round, Some(name.as_str()));
                }
                _ => {}
            }
        }
    }

    fn is_complete(&self) -> bool {
        !self.awaited.iter().flatten().any(|&awaited| awaited)
    }

    /// In words, a statement that keeps this window open.
    fn unmet(&self, network: &Network<W>) -> Option<String> {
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
/// row, and a window may take `patience` rounds more than that.
pub(super) fn watch<A: Legitimacy, D: Daemon<A>>(
    simulator: &mut Simulator<A, D>,
    behaviour: &Behaviour<'_, A::State, A::Weight>,
    lasting: u64,
    patience: u64,
) -> Result<(), String> {
    let nodes = simulator.network().node_count();
    for _ in 0..WINDOWS {
        let began = simulator.statistics().completed_rounds();
        let mut window = Window::new(behaviour, nodes, began);
        while !simulator.is_silent() {
            let round = observe_step(simulator, &mut window)?;
            if window.is_complete() && round - window.holding_since >= lasting.max(1) {
                break;
            }
            if round - began > lasting.saturating_add(patience) {
                let unmet = window.unmet(simulator.network()).unwrap_or_default();
                return Err(format!("{unmet} within {} rounds", round - began));
            }
        }
    }
    if !simulator.is_silent() {
        return Ok(());
    }
    let (mut at_rest, last) = (Window::new(behaviour, nodes, 0), simulator.configuration());
    at_rest.note(Step::new(last, last, &[]), 0);
    let unmet = at_rest.unmet(simulator.network());
    unmet.map_or(Ok(()), |unmet| Err(format!("{unmet} once no node is enabled")))
}

/// Takes a step and shows it to `window`. Returns the rounds that have ended.
fn observe_step<A: Legitimacy, D: Daemon<A>>(
    simulator: &mut Simulator<A, D>,
    window: &mut Window<'_, A::State, A::Weight>,
) -> Result<u64, String> {
    take_step(simulator, |simulator, step| {
        require_legitimate(simulator)?;
        let statistics = simulator.statistics();
        for (name, claim) in window.statements {
            if matches!(claim, Claim::EveryStep(obeys) if !obeys(step)) {
                return Err(format!("step {} breaks {name:?}", statistics.steps()));
            }
        }
        window.note(step, statistics.completed_rounds());
        Ok(statistics.completed_rounds())
    })
}

/// Takes a step, and shows it to `look` as statements see it.
pub(super) fn take_step<A: Legitimacy, D: Daemon<A>, T>(
    simulator: &mut Simulator<A, D>,
    look: impl FnOnce(&Simulator<A, D>, Step<'_, A::State, A::Weight>) -> Result<T, String>,
) -> Result<T, String> {
    let states = simulator.states().to_vec();
    let mut fired = simulator.step().ok_or("the daemon chose no node")?.fired().to_vec();
    fired.sort_unstable();
    let before =
        Uncounted::new(simulator.algorithm(), simulator.network(), |node| &states[node.get()]);
    look(simulator, Step::new(before.configuration(), simulator.configuration(), &fired))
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
