//! Turning the steps of a simulation into the frames of a trace.

use std::fmt::{self, Debug};
use std::{format, string::String, vec::Vec};

use super::data::Update;
use super::log::{Log, Shown};
use super::{Draw, Sketch, Trace, TraceError};
use crate::sim::{Simulator, Step};
use crate::{Algorithm, Configuration, Legend, Legitimacy, NodeIndex, Rule};

type All<'a, A> = Configuration<'a, <A as Algorithm>::State, <A as Algorithm>::Weight>;

/// Builds a [`Trace`] while a simulation runs; see the [module](super).
///
/// Variables are shown as the state's `Debug` gives them.
pub struct Recorder<A: Algorithm> {
    log: Log,
    sketch: fn(&A, All<'_, A>, NodeIndex) -> Sketch,
}

impl<A: Legitimacy<Weight: Debug>> Recorder<A> {
    /// A recorder that takes names and positions from `legend`, and lays out the rest by itself.
    pub fn new(legend: Legend) -> Self {
        Self { log: Log::new(legend), sketch: |_, _, _| Sketch::new() }
    }

    /// Adds the algorithm's own drawing.
    #[must_use]
    pub fn drawn(self) -> Self
    where
        A: Draw,
    {
        Self { sketch: |algorithm, all, node| algorithm.sketch(&all.view(node)), ..self }
    }

    /// Sets the most nodes, links and moves to record (500,000). A move takes about 130 bytes.
    #[must_use]
    pub fn limit(mut self, limit: usize) -> Self {
        self.log.limit = limit;
        self
    }

    /// Records the whole simulation as it stands. Call this first.
    pub fn start<D>(&mut self, simulator: &Simulator<A, D>) {
        self.log.document.title = simulator.algorithm().name();
        self.record_all(simulator, None);
    }

    /// Records the whole simulation after a fault, and marks the timeline with `description`.
    /// Call this after every change from outside.
    pub fn fault<D>(&mut self, simulator: &Simulator<A, D>, description: impl Into<String>) {
        self.record_all(simulator, Some(description.into()));
    }

    /// Records a step. Give it every step, from an observer.
    pub fn step(&mut self, step: &Step<'_, A>) {
        let Some(mut frame) = self.log.begin_step(step.statistics(), step.fired().len()) else {
            return;
        };
        frame.legitimate = step.legitimate_at().is_some();
        for &(node, rule) in step.fired() {
            frame.updates.push(self.update(
                step.algorithm(),
                step.configuration(),
                node,
                Some(rule),
            ));
        }
        self.log.document.frames.push(frame);
    }

    /// Whether the run has outgrown the limit, so that [`finish`](Self::finish) will fail.
    pub fn is_full(&self) -> bool {
        self.log.is_full()
    }

    /// The trace.
    ///
    /// # Errors
    /// If the run was too large, or its start, a step or a fault was not recorded.
    pub fn finish(self) -> Result<Trace, TraceError> {
        self.log.finish()
    }

    /// The trace of a checker's counterexample, with one turn of its cycle.
    ///
    /// # Errors
    /// If it was found for another algorithm or network.
    #[cfg(feature = "check")]
    pub fn counterexample(
        mut self,
        algorithm: A,
        network: crate::Network<A::Weight>,
        counterexample: &crate::check::Counterexample<A::State>,
    ) -> Result<Trace, TraceError> {
        let mismatch = |error: &dyn fmt::Display| TraceError::Mismatch(format!("{error}"));
        let start = counterexample.start().to_vec();
        let simulator = Simulator::builder(algorithm, network).build_from(start);
        let mut simulator = simulator.map_err(|error| mismatch(&error))?;
        self.start(&simulator);
        for activations in counterexample.activations() {
            self.step(&simulator.replay(&activations).map_err(|error| mismatch(&error))?);
            // A run takes closure for granted, but a counterexample may lose legitimacy again.
            if let Some(frame) = self.log.document.frames.last_mut() {
                frame.legitimate = simulator.is_legitimate();
            }
        }
        if !counterexample.cycle().is_empty()
            && let Some(frame) = self.log.document.frames.get_mut(counterexample.path().len())
        {
            frame.event = Some(
                "The cycle begins here; its last step leads back to this configuration".into(),
            );
        }
        let (name, failure) = (simulator.algorithm().name(), counterexample.failure());
        let statement = counterexample.statement().map(|statement| format!(" · {statement}"));
        Ok(self.finish()?.title(format!("{name} · {failure}{}", statement.unwrap_or_default())))
    }

    /// Adds a frame with every node and link.
    fn record_all<D>(&mut self, simulator: &Simulator<A, D>, event: Option<String>) {
        let (network, log) = (simulator.network(), &mut self.log);
        let items = network.node_count() + network.link_count();
        let Some(mut frame) = log.begin_frame(simulator.statistics(), items) else { return };
        (frame.event, frame.legitimate) = (event, simulator.is_legitimate());
        for &id in network.ids() {
            log.node_index(id);
        }
        let links = frame.links.insert(Vec::new());
        for (a, b, weight) in network.links() {
            links.push((log.node_index(a), log.node_index(b), format!("{weight:?}")));
        }
        for node in network.indices() {
            frame.updates.push(self.update(
                simulator.algorithm(),
                simulator.configuration(),
                node,
                None,
            ));
        }
        self.log.document.frames.push(frame);
    }

    fn update(
        &mut self,
        algorithm: &A,
        all: All<'_, A>,
        node: NodeIndex,
        rule: Option<Rule>,
    ) -> Update {
        let (network, sketch) = (all.network(), (self.sketch)(algorithm, all, node));
        let shown = Shown { id: network.id(node), state: all.state_at(node), rule, sketch };
        self.log.update(shown, &|id| network.index_of(id).is_some())
    }
}

impl<A: Algorithm> Debug for Recorder<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recorder")
            .field("size", &self.log.size)
            .field("limit", &self.log.limit)
            .finish_non_exhaustive()
    }
}
