//! Handing the smallest networks of a test to the checker, which follows every schedule.

use core::{fmt::Debug, time::Duration};
use std::{collections::BTreeSet, format, string::String, string::ToString, vec::Vec};

use super::erased::{Checkable, ErasedAlgorithm, Numbered, Numbering, numbered};
use super::watch::BehaviourOn;
use crate::behaviour::Behaviour;
use crate::check::{CheckError, Checker, Scheduler};
use crate::daemon::DaemonKind;
use crate::{Corruptible, Legitimacy, Network, NodeId, NodeIndex, Noise};

/// A node with more arbitrary states than these makes a case large.
const MAX_DOMAIN: usize = 100;

/// Drawing stops after this many draws for each state found. If all states are equally likely,
/// one is missed with odds of about e⁻¹⁶.
const DRAWS_PER_STATE: usize = 16;

/// Random draws multiply the steps beyond any estimate; this ends such a check.
const TIME_LIMIT: Duration = Duration::from_secs(10);

/// The distinct networks that a test has drawn, as far as they may be small enough.
pub(super) struct SmallCases<W> {
    networks: Vec<Network<W>>,
    seen: BTreeSet<String>,
    steps: u64,
}

impl<W: Clone + Debug + 'static> SmallCases<W> {
    /// Cases on which the checker may spend about `steps` steps in all.
    pub(super) fn new(steps: u64) -> Self {
        Self { networks: Vec::new(), seen: BTreeSet::new(), steps }
    }

    pub(super) fn offer(&mut self, network: &Network<W>) {
        // Weights need not be comparable, but can be printed.
        if sets_of_movers(network) <= self.steps && self.seen.insert(format!("{network:?}")) {
            self.networks.push(network.clone());
        }
    }

    /// Checks them from the smallest up, and returns the first that fails, with the cause.
    pub(super) fn check<A: Legitimacy<Weight = W> + Corruptible>(
        self,
        daemons: &[DaemonKind],
        algorithm: &dyn Fn(&Network<W>) -> A,
        behaviour: BehaviourOn<'_, '_, A::State, W>,
    ) -> Option<(Network<W>, String)> {
        let (mut cases, mut sizes) = (Vec::new(), Vec::new());
        for network in self.networks {
            let algorithm = algorithm(&network);
            if let Some((steps, domains)) = small_domains(&algorithm, &network, self.steps) {
                sizes.push((steps, network.link_count()));
                cases.push((network, algorithm, domains));
            }
        }

        let mut steps_left = self.steps;
        for at in smallest_first(&sizes) {
            let ((steps, _), (network, algorithm, domains)) = (sizes[at], &cases[at]);
            if steps > steps_left {
                break;
            }
            let numbering = Numbering::new(algorithm, network);
            let domains = network.ids().iter().zip(domains).map(|(&id, states)| {
                (id, Vec::from_iter(states.iter().map(|state| numbering.number(id, state.clone()))))
            });
            let behaviour = behaviour(network);
            let (domains, behaviour) = (Vec::from_iter(domains), numbered(&behaviour));
            let case = Case { algorithm: &numbering, network, domains, behaviour };
            if let Some(cause) = case.refutation(daemons, &mut steps_left) {
                return Some((network.clone(), cause));
            }
        }
        None
    }
}

/// The indices of `sizes`, from the smallest up.
fn smallest_first(sizes: &[(u64, usize)]) -> Vec<usize> {
    let mut order = Vec::from_iter(0..sizes.len());
    order.sort_by_key(|&at| sizes[at]);
    order
}

/// An estimate of the steps that a check explores, and each node's states; `None` if the estimate
/// is over `max_steps`.
fn small_domains<A: Corruptible>(
    algorithm: &A,
    network: &Network<A::Weight>,
    max_steps: u64,
) -> Option<(u64, Vec<Vec<A::State>>)> {
    let (mut steps, mut domains) = (sets_of_movers(network), Vec::new());
    for node in network.indices() {
        let domain = arbitrary_domain(algorithm, network, node)?;
        steps = steps.checked_mul(domain.len() as u64).filter(|&all| all <= max_steps)?;
        domains.push(domain);
    }
    Some((steps, domains))
}

/// The most steps that can leave one configuration, if each node has one move.
fn sets_of_movers<W>(network: &Network<W>) -> u64 {
    2_u64.saturating_pow(network.node_count() as u32)
}

/// The states that faults leave at `node`, found by drawing; `None` if they are many.
fn arbitrary_domain<A: Corruptible>(
    algorithm: &A,
    network: &Network<A::Weight>,
    node: NodeIndex,
) -> Option<Vec<A::State>> {
    let (mut states, mut draws) = (Vec::new(), 0);
    while draws < DRAWS_PER_STATE * (states.len() + 2) {
        let state = algorithm.arbitrary_state(&mut Noise::new(network, node, draws as u64));
        if !states.contains(&state) {
            states.push(state);
        }
        if states.len() > MAX_DOMAIN {
            return None;
        }
        draws += 1;
    }
    Some(states)
}

/// The schedulers all of whose steps one of `daemons` can take.
fn schedulers(daemons: &[DaemonKind]) -> Vec<Scheduler> {
    if daemons.contains(&DaemonKind::Distributed) {
        return [Scheduler::Distributed].into();
    }
    let pairs = [
        (DaemonKind::Synchronous, Scheduler::Synchronous),
        (DaemonKind::Central, Scheduler::Central),
    ];
    pairs.iter().filter(|pair| daemons.contains(&pair.0)).map(|pair| pair.1).collect()
}

/// One network's check, with the algorithm's types erased.
struct Case<'a, W> {
    algorithm: &'a dyn ErasedAlgorithm<W>,
    network: &'a Network<W>,
    domains: Vec<(NodeId, Vec<Numbered>)>,
    behaviour: Behaviour<'a, Numbered, W>,
}

impl<W: Clone + 'static> Case<'_, W> {
    /// The checker's counterexample as text, if it finds one. A check that comes to no verdict
    /// takes all of `steps_left`, as larger ones would fare no better.
    fn refutation(&self, daemons: &[DaemonKind], steps_left: &mut u64) -> Option<String> {
        let domain =
            |id| self.domains.iter().filter(move |own| own.0 == id).flat_map(|own| own.1.clone());
        for scheduler in schedulers(daemons) {
            let algorithm = Checkable(self.algorithm);
            let report = Checker::new(&algorithm, self.network)
                .scheduler(scheduler)
                .behaviour(&self.behaviour)
                .limit(u32::try_from(*steps_left).unwrap_or(u32::MAX))
                .time_limit(TIME_LIMIT)
                .check_all(domain);
            let spent = match report {
                _ if self.algorithm.has_overflowed() => u64::MAX,
                Ok(report) if report.stabilizes() => {
                    report.configurations().saturating_add(report.transitions())
                }
                Ok(report) if report.counterexample().is_some() => {
                    return Some(format!("random runs pass, but the checker finds:\n{report}"));
                }
                Err(panic @ CheckError::Panicked { .. }) => return Some(panic.to_string()),
                Ok(_) | Err(_) => u64::MAX,
            };
            *steps_left = steps_left.saturating_sub(spent);
        }
        None
    }
}
