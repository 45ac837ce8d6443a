//! The simulator itself: it asks the daemon, fires the chosen nodes and keeps the statistics.

use alloc::{vec, vec::Vec};
use core::fmt;

use super::fault::SinceFault;
use super::monitor::Monitor;
use super::{Statistics, Step, Until};
use crate::daemon::{Daemon, Selection, Synchronous, Turn};
use crate::engine::{Engine, NextStep, prefetch::Task};
use crate::model::legitimacy::holds_throughout;
use crate::model::rng::mix;
use crate::{Configuration, Legitimacy, Network, NodeId, NodeIndex, Rng, Rule};

/// Runs the algorithm `A` under the daemon `D`; see the [module](super) for an example.
pub struct Simulator<A: Legitimacy, D = Synchronous> {
    pub(crate) engine: Engine<A>,
    pub(super) daemon: D,
    pub(super) selection: Selection,
    pub(super) statistics: Statistics,
    pub(super) since_fault: SinceFault,
    /// The links that partitions have cut and `Heal` will restore.
    pub(super) severed: Vec<(NodeId, NodeId, A::Weight)>,
    pub(super) legitimate_at: Option<u64>,
    reference: A::Reference,
    monitor: Monitor,
    fired: Vec<(NodeIndex, Rule)>,
}

impl<A: Legitimacy, D: Daemon<A>> Simulator<A, D> {
    pub(crate) fn new(
        algorithm: A,
        network: Network<A::Weight>,
        states: Vec<A::State>,
        daemon: D,
        seed: u64,
    ) -> Self {
        let statistics = Statistics::default();
        let mut simulator = Self {
            reference: algorithm.reference(&network),
            monitor: Monitor::new(&network),
            since_fault: SinceFault::new(&statistics, vec![false; network.node_count()]),
            engine: Engine::new(algorithm, network, states, seed),
            daemon,
            // The seed is hashed, so that a network generated from it is unrelated to the schedule.
            selection: Selection { chosen: Vec::new(), rng: Rng::new(mix(seed, 0)) },
            statistics,
            severed: Vec::new(),
            legitimate_at: None,
            fired: Vec::new(),
        };
        simulator.look_for_legitimacy();
        simulator
    }

    /// Takes one step, or returns `None` if no node is enabled or the daemon chooses none.
    #[inline]
    pub fn step(&mut self) -> Option<Step<'_, A>> {
        if self.is_silent() {
            return None;
        }
        self.selection.chosen.clear();
        self.daemon.select(&Turn(&self.engine), &mut self.selection);
        self.engine.daemon_is_current = self.take_selected_step();
        self.engine.daemon_is_current.then(|| self.last_step())
    }

    /// Moves the selected nodes, and says whether any could move.
    #[inline]
    pub(super) fn take_selected_step(&mut self) -> bool {
        self.fired.clear();
        if Engine::<A>::HAS_DENSE_STEPS && self.engine.is_dense(self.selection.chosen.len()) {
            return self.take_dense_step();
        }
        for (at, &(node, choice)) in self.selection.chosen.iter().enumerate() {
            self.engine.look_ahead(&self.selection.chosen, at, |chosen| chosen.0, Task::Fire);
            self.monitor.prefetch(node);
            self.engine.fire::<false>(node, choice, |algorithm, rule, change| {
                self.fired.push((node, rule));
                self.statistics.count_moves(rule, 1);
                self.monitor.note_move(node);
                let disturbed = &mut self.since_fault.disturbed[node.get()];
                *disturbed = *disturbed || algorithm.disturbs(change);
            });
        }
        if self.fired.is_empty() {
            return false;
        }
        self.statistics.count_step(self.engine.finish_step());
        self.look_for_legitimacy();
        true
    }

    /// The same step when most nodes move: all are evaluated, so none needs waking.
    #[inline(never)]
    fn take_dense_step(&mut self) -> bool {
        self.fire_without_waking();
        if self.fired.is_empty() {
            return false;
        }
        self.monitor.note_dense_step();
        self.statistics.count_step(self.engine.finish_dense_step());
        self.look_for_legitimacy();
        true
    }

    fn fire_without_waking(&mut self) {
        for &(node, choice) in &self.selection.chosen {
            self.engine.fire::<true>(node, choice, |algorithm, rule, change| {
                self.fired.push((node, rule));
                let disturbed = &mut self.since_fault.disturbed[node.get()];
                *disturbed = *disturbed || algorithm.disturbs(change);
            });
        }
        for alike in self.fired.chunk_by(|a, b| core::ptr::eq(a.1.name(), b.1.name())) {
            self.statistics.count_moves(alike[0].1, alike.len() as u64);
        }
    }

    /// Whether [`run_in_lockstep`](Self::run_in_lockstep) may take the next step.
    #[inline]
    pub(super) fn is_in_lockstep(&self) -> bool {
        self.engine.is_dense(self.enabled().len()) && self.daemon.is_synchronous()
    }

    /// Takes at least one and at most `most` synchronous steps that nobody observes, for as long as
    /// they are dense. Returns whether `goal` is [`Until::Legitimate`] and has been reached.
    #[inline(never)]
    pub(super) fn run_in_lockstep(&mut self, most: u64, goal: Until) -> bool {
        let is_reached = |this: &Self| goal == Until::Legitimate && this.legitimate_at.is_some();
        self.fired.clear();
        self.selection.chosen.clear();
        self.selection.extend(self.engine.enabled().iter().copied());
        self.fire_without_waking();
        let mut next = NextStep::new(self.states());
        // Each turn closes the step just taken, which needs the nodes that are enabled after it.
        // Finding those works out the next step too, and the turn ends by taking it.
        for taken in 1.. {
            self.engine.work_out_step(&mut next, &self.since_fault.disturbed);
            self.statistics.count_step(true);
            self.monitor.note_dense_step();
            self.look_for_legitimacy();
            if taken == most || is_reached(self) || !self.is_in_lockstep() {
                break;
            }
            core::mem::swap(&mut self.engine.states, &mut next.states);
            next.moves.iter().for_each(|&(rule, moves)| self.statistics.count_moves(rule, moves));
            next.disturbed.iter().for_each(|node| self.since_fault.disturbed[node.get()] = true);
        }
        self.engine.leave_lockstep();
        is_reached(self)
    }

    #[inline]
    pub(super) fn last_step(&self) -> Step<'_, A> {
        Step {
            engine: &self.engine,
            fired: &self.fired,
            statistics: &self.statistics,
            legitimate_at: self.legitimate_at,
        }
    }

    /// Notes this step if it is the first to be legitimate since the last fault.
    #[inline]
    fn look_for_legitimacy(&mut self) {
        if self.legitimate_at.is_none() && self.monitor.is_legitimate(&self.engine, &self.reference)
        {
            self.legitimate_at = Some(self.statistics.steps());
        }
    }

    /// Forgets `legitimate_at` if the algorithm has left the legitimate configurations since.
    pub(super) fn confirm_legitimacy(&mut self) {
        if self.legitimate_at.is_some()
            && !self.monitor.is_legitimate(&self.engine, &self.reference)
        {
            self.legitimate_at = None;
        }
    }

    /// Carries on after the algorithm, the network or states were changed from outside.
    pub(super) fn restart(&mut self) {
        self.engine.restart();
        self.reference = self.engine.algorithm.reference(&self.engine.network);
        self.monitor = Monitor::new(&self.engine.network);
        self.statistics.count_fault();
        self.since_fault = SinceFault::new(&self.statistics, vec![false; self.engine.states.len()]);
        self.legitimate_at = None;
        self.look_for_legitimacy();
    }
}

impl<A: Legitimacy, D> Simulator<A, D> {
    /// The algorithm.
    pub fn algorithm(&self) -> &A {
        &self.engine.algorithm
    }

    /// The network as it is now.
    pub fn network(&self) -> &Network<A::Weight> {
        &self.engine.network
    }

    /// The daemon.
    pub fn daemon(&self) -> &D {
        &self.daemon
    }

    /// Every node's state, in the network's order.
    pub fn states(&self) -> &[A::State] {
        &self.engine.states
    }

    /// The state of the node `id`, if there is one.
    pub fn state(&self, id: NodeId) -> Option<&A::State> {
        self.configuration().state(id)
    }

    /// All states, with the network.
    pub fn configuration(&self) -> Configuration<'_, A::State, A::Weight> {
        self.engine.configuration()
    }

    /// The nodes that have an enabled rule.
    pub fn enabled(&self) -> &[NodeIndex] {
        self.engine.enabled()
    }

    /// The cost of the whole run so far.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Whether no node is enabled.
    #[inline]
    pub fn is_silent(&self) -> bool {
        self.engine.enabled().is_empty()
    }

    /// The number of steps after which the configuration first was legitimate, since the start
    /// or the last fault. Steps are counted from the start.
    pub fn legitimate_at(&self) -> Option<u64> {
        self.legitimate_at
    }

    /// Whether the configuration is legitimate now. Once it has been, this takes a pass over the
    /// network, since closure is what a caller may be testing.
    pub fn is_legitimate(&self) -> bool {
        self.legitimate_at.is_some()
            && holds_throughout(self.algorithm(), &self.reference, self.configuration())
    }
}

impl<A: Legitimacy + Clone, D: Clone> Clone for Simulator<A, D> {
    fn clone(&self) -> Self {
        Self {
            engine: self.engine.clone(),
            daemon: self.daemon.clone(),
            selection: self.selection.clone(),
            statistics: self.statistics.clone(),
            since_fault: self.since_fault.clone(),
            severed: self.severed.clone(),
            legitimate_at: self.legitimate_at,
            reference: self.algorithm().reference(self.network()),
            monitor: self.monitor.clone(),
            fired: self.fired.clone(),
        }
    }
}

impl<A: Legitimacy, D> fmt::Debug for Simulator<A, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator")
            .field("algorithm", &self.algorithm().name())
            .field("statistics", &self.statistics)
            .field("configuration", &self.configuration())
            .finish_non_exhaustive()
    }
}
