use std::collections::HashMap;
use std::fmt::{self, Debug};
use std::{format, string::String, string::ToString, vec::Vec};

use super::data::{Document, FORMAT, Frame, Node, Update, VERSION};
use super::{Draw, Sketch, Trace, TraceError, layout};
use crate::fields::fields;
use crate::model::rng::mix;
use crate::sim::{Simulator, Statistics, Step};
use crate::{Algorithm, Configuration, Legend, Legitimacy, NodeId, NodeIndex, Rule};

type All<'a, A> = Configuration<'a, <A as Algorithm>::State, <A as Algorithm>::Weight>;

/// Builds a [`Trace`] while a simulation runs; see the [module](super).
///
/// Variables are shown as the state's `Debug` gives them.
pub struct Recorder<A: Algorithm> {
    legend: Legend,
    sketch: fn(&A, All<'_, A>, NodeIndex) -> Sketch,
    limit: usize,
    size: usize,
    /// The steps and faults of the run at the last frame.
    recorded: (u64, u64),
    first_gap: Option<u64>,
    document: Document,
    node_places: HashMap<NodeId, usize>,
    variable_places: HashMap<(String, String), usize>,
    positions: Vec<Option<crate::Position>>,
}

impl<A: Legitimacy<Weight: Debug>> Recorder<A> {
    /// A recorder that takes names and positions from `legend`, and lays out the rest by itself.
    pub fn new(legend: Legend) -> Self {
        Self {
            legend,
            sketch: |_, _, _| Sketch::new(),
            limit: 500_000,
            size: 0,
            recorded: (0, 0),
            first_gap: None,
            document: Document { format: FORMAT.into(), version: VERSION, ..Document::default() },
            node_places: HashMap::new(),
            variable_places: HashMap::new(),
            positions: Vec::new(),
        }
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
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    /// Records the whole simulation as it stands. Call this first.
    pub fn start<D>(&mut self, simulator: &Simulator<A, D>) {
        self.document.title = simulator.algorithm().name();
        self.record_all(simulator, None);
    }

    /// Records the whole simulation after a fault, and marks the timeline with `description`.
    /// Call this after every change from outside.
    pub fn fault<D>(&mut self, simulator: &Simulator<A, D>, description: impl Into<String>) {
        self.record_all(simulator, Some(description.into()));
    }

    /// Records a step. Give it every step, from an observer.
    pub fn step(&mut self, step: &Step<'_, A>) {
        let (steps, faults) = (step.statistics().steps(), step.statistics().faults());
        if core::mem::replace(&mut self.recorded, (steps, faults)) != (steps - 1, faults) {
            self.first_gap.get_or_insert(steps);
        }
        if self.has_room_for(step.fired().len()) {
            let updates = step.fired().iter().map(|&(node, rule)| {
                self.update(step.algorithm(), step.configuration(), node, Some(rule))
            });
            let frame = Frame {
                updates: updates.collect(),
                ..frame(step.statistics(), step.legitimate_at().is_some())
            };
            self.document.frames.push(frame);
        }
    }

    /// Whether the run has outgrown the limit, so that [`finish`](Self::finish) will fail.
    pub fn is_full(&self) -> bool {
        self.size > self.limit
    }

    /// The trace.
    ///
    /// # Errors
    /// If the run was too large, or its start, a step or a fault was not recorded.
    pub fn finish(mut self) -> Result<Trace, TraceError> {
        if self.is_full() {
            return Err(TraceError::TooLarge(self.limit));
        }
        let frames = &self.document.frames;
        frames.first().and_then(|first| first.links.as_ref()).ok_or(TraceError::NoStart)?;
        self.first_gap.map_or(Ok(()), |step| Err(TraceError::Gap(step)))?;
        let links = frames
            .iter()
            .flat_map(|frame| frame.links.iter().flatten())
            .map(|link| (link.0, link.1));
        for (node, [x, y]) in
            self.document.nodes.iter_mut().zip(layout::arrange(&self.positions, links))
        {
            (node.x, node.y) = (x, y);
        }
        Ok(Trace(self.document))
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
        let simulator =
            Simulator::builder(algorithm, network).build_from(counterexample.start().to_vec());
        let mut simulator = simulator.map_err(|error| TraceError::Mismatch(error.to_string()))?;
        self.start(&simulator);
        for activations in counterexample.activations() {
            self.step(
                &simulator
                    .replay(&activations)
                    .map_err(|error| TraceError::Mismatch(error.to_string()))?,
            );
            // Legitimacy may be lost again here, which a run otherwise takes for granted.
            self.document
                .frames
                .last_mut()
                .into_iter()
                .for_each(|frame| frame.legitimate = simulator.is_legitimate());
        }
        if let Some(frame) = self
            .document
            .frames
            .get_mut(counterexample.path().len())
            .filter(|_| !counterexample.cycle().is_empty())
        {
            frame.event = Some(
                "The cycle begins here; its last step leads back to this configuration".into(),
            );
        }
        let (name, failure) = (simulator.algorithm().name(), counterexample.failure());
        let statement = counterexample.statement().map(|statement| format!(" · {statement}"));
        Ok(self.finish()?.title(format!("{name} · {failure}{}", statement.unwrap_or_default())))
    }

    fn has_room_for(&mut self, more: usize) -> bool {
        self.size = self.size.saturating_add(more);
        !self.is_full()
    }

    fn record_all<D>(&mut self, simulator: &Simulator<A, D>, event: Option<String>) {
        let network = simulator.network();
        self.recorded = (simulator.statistics().steps(), simulator.statistics().faults());
        if !self.has_room_for(network.node_count() + network.link_count()) {
            return;
        }
        network.ids().iter().for_each(|&id| _ = self.place_of(id));
        let links = network
            .links()
            .map(|(a, b, weight)| (self.place_of(a), self.place_of(b), format!("{weight:?}")))
            .collect();
        let updates = network
            .indices()
            .map(|node| self.update(simulator.algorithm(), simulator.configuration(), node, None))
            .collect();
        self.document.frames.push(Frame {
            event,
            links: Some(links),
            updates,
            ..frame(simulator.statistics(), simulator.is_legitimate())
        });
    }

    fn place_of(&mut self, id: NodeId) -> usize {
        *self.node_places.entry(id).or_insert_with(|| {
            self.positions.push(self.legend.position(id));
            self.document.nodes.push(Node {
                id: id.to_string(),
                name: self.legend.name(id).into(),
                x: 0.0,
                y: 0.0,
            });
            self.document.nodes.len() - 1
        })
    }

    fn update(
        &mut self,
        algorithm: &A,
        all: All<'_, A>,
        node: NodeIndex,
        rule: Option<Rule>,
    ) -> Update {
        let place = self.place_of(all.network().id(node));
        let Document { rules, variables, strokes, .. } = &mut self.document;
        let variable_place = |variable| {
            *self.variable_places.entry(variable).or_insert_with_key(|variable| {
                variables.push(variable.clone());
                variables.len() - 1
            })
        };
        let Sketch { group, lines } = (self.sketch)(algorithm, all, node);
        let end = |id| all.network().index_of(id).and(self.node_places.get(&id).copied());
        let line = |(from, to, stroke)| {
            Some((end(from)?, end(to).filter(|_| from != to)?, place_in(strokes, stroke)))
        };
        Update {
            node: place,
            rule: rule.map(|rule| place_in(rules, rule.name().into())),
            variables: fields(all.state_at(node)).into_iter().map(variable_place).collect(),
            hue: group.map(hue),
            lines: lines.into_iter().filter_map(line).collect(),
        }
    }
}

/// Steps of the golden angle keep the colours of small groups far apart.
fn hue(group: u64) -> u16 {
    let group = if group < 1 << 32 { group } else { mix(group, 0) >> 32 };
    ((group * 137 + 210) % 360) as u16
}

fn frame(statistics: &Statistics, legitimate: bool) -> Frame {
    Frame { step: statistics.steps(), round: statistics.rounds(), legitimate, ..Frame::default() }
}

/// Where `item` stands in a short table, to which it is added if it is new.
fn place_in<T: PartialEq>(table: &mut Vec<T>, item: T) -> usize {
    table.iter().position(|known| *known == item).unwrap_or_else(|| {
        table.push(item);
        table.len() - 1
    })
}

impl<A: Algorithm> Debug for Recorder<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recorder")
            .field("size", &self.size)
            .field("limit", &self.limit)
            .finish_non_exhaustive()
    }
}
