//! One worker's share of the synchronous rounds.

use std::{format, mem, string::String, vec, vec::Vec};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::exchange::{Exchange, read};
use super::{ClusterError, ClusterRun, Part, Stop, agree};
use crate::model::dice::SeededDice;
use crate::model::view::PortView;
use crate::{Algorithm, Change, Network, NodeId, NodeIndex, Stage};

pub(super) type Condition<S> = dyn Fn(NodeId, &S) -> bool + Send + Sync;

/// The states that one worker keeps copies of.
type Boundary<S> = Vec<(NodeId, S)>;

/// What all workers must agree on.
pub(super) struct Plan<A: Algorithm> {
    pub(super) algorithm: A,
    pub(super) seed: u64,
    pub(super) max_rounds: u64,
    pub(super) condition: Option<std::boxed::Box<Condition<A::State>>>,
    pub(super) gather: bool,
    /// The fingerprint of what all processes must have read alike.
    pub(super) input: Option<u32>,
    /// Takes the fingerprint of a weight, if weights are compared.
    pub(super) weigh: Option<fn(&A::Weight) -> u32>,
}

/// A worker's word on the present configuration, with the moves that it will make unless the
/// run stops there. So one exchange serves for both.
#[derive(Serialize, Deserialize)]
struct Letter<S> {
    enabled: u64,
    meets_condition: bool,
    boundary: Boundary<S>,
}

struct Share<'p, A: Algorithm> {
    plan: &'p Plan<A>,
    network: Network<A::Weight>,
    /// The worker's own nodes, then the copies of their foreign neighbours.
    states: Vec<A::State>,
    owners: Vec<usize>,
    /// These three are for the own nodes only.
    moves_made: Vec<u32>,
    first_changed: Vec<Stage>,
    is_woken: Vec<bool>,
    woken: Vec<NodeIndex>,
    short_of_condition: usize,
}

pub(super) fn run<A: Algorithm<State: Serialize + DeserializeOwned>>(
    plan: &Plan<A>,
    part: Part<A::State, A::Weight>,
    exchange: &mut Exchange<'_>,
) -> Result<ClusterRun<A::State>, ClusterError> {
    let workers = exchange.worker().count;
    let mut share = Share::new(plan, part);
    share.introduce(exchange)?;

    let (mut rounds, mut moves) = (0, 0);
    let stop = loop {
        let pending = share.evaluate();
        let boundaries =
            share.boundaries(pending.iter().map(|(node, state)| (*node, state)), workers);
        let meets_condition = plan.condition.is_some() && share.short_of_condition == 0;
        let letters = boundaries.into_iter().map(|boundary| Letter {
            enabled: pending.len() as u64,
            meets_condition,
            boundary,
        });
        let letters: Vec<Letter<A::State>> = exchange.swap(letters)?;

        let enabled: u64 = letters.iter().map(|letter| letter.enabled).sum();
        if letters.iter().all(|letter| letter.meets_condition) {
            break Stop::Condition;
        } else if enabled == 0 {
            break Stop::Silent;
        } else if rounds == plan.max_rounds {
            break Stop::RoundLimit;
        }
        (rounds, moves) = (rounds + 1, moves + enabled);
        for (node, state) in pending {
            share.make_move(node, state);
        }
        for (id, state) in letters.into_iter().flat_map(|letter| letter.boundary) {
            share.write(share.copy_of(id)?, state);
        }
    };

    let own = share.moves_made.len();
    let mut states: Vec<_> =
        share.network.ids().iter().copied().zip(share.states).take(own).collect();
    if plan.gather {
        let letters = (0..workers).map(|_| mem::take(&mut states));
        states = exchange.swap::<_, Vec<_>>(letters)?.into_iter().flatten().collect();
    }
    Ok(ClusterRun { stop, rounds, moves, states })
}

impl<'p, A: Algorithm<State: Serialize + DeserializeOwned>> Share<'p, A> {
    fn new(
        plan: &'p Plan<A>,
        Part { network, mut states, owners }: Part<A::State, A::Weight>,
    ) -> Self {
        let own = states.len();
        let short_of_condition = network
            .ids()
            .iter()
            .zip(&states)
            .filter(|&(&id, state)| !plan.is_met(id, state))
            .count();
        states.extend(network.ids()[own..].iter().map(|&id| plan.algorithm.clean_state(id)));
        Self {
            plan,
            woken: network.indices().take(own).collect(),
            network,
            states,
            owners,
            moves_made: vec![0; own],
            first_changed: vec![Stage::FIRST; own],
            is_woken: vec![true; own],
            short_of_condition,
        }
    }

    /// Swaps the starting states of the boundary, and checks that the workers fit together.
    fn introduce(&mut self, exchange: &mut Exchange<'_>) -> Result<(), ClusterError> {
        let settings = agree::settings(self.plan);
        let boundaries = self.boundaries(
            self.woken.iter().map(|&node| (node, &self.states[node.get()])),
            exchange.worker().count,
        );
        let letters =
            exchange.swap_unread(boundaries.into_iter().map(|boundary| (&settings, boundary)))?;
        agree::check_settings(&letters, exchange)?;
        if let Some(weigh) = self.plan.weigh {
            agree::check_weights(&self.network, &self.owners, weigh, exchange)?;
        }
        let mut missing = vec![true; self.owners.len()];
        for letter in letters {
            let (_, boundary): (String, Boundary<A::State>) = read(&letter)?;
            for (id, state) in boundary {
                let copy = self.copy_of(id)?.get();
                (self.states[copy], missing[copy - self.moves_made.len()]) = (state, false);
            }
        }
        match missing
            .iter()
            .zip(&self.network.ids()[self.moves_made.len()..])
            .find(|(missing, _)| **missing)
        {
            Some((_, id)) => Err(ClusterError::Mismatch(format!(
                "no other worker has node {id} with a link to this one"
            ))),
            None => Ok(()),
        }
    }

    fn copy_of(&self, id: NodeId) -> Result<NodeIndex, ClusterError> {
        let copy = self.network.index_of(id).filter(|node| node.get() >= self.moves_made.len());
        copy.ok_or_else(|| {
            ClusterError::Mismatch(format!(
                "node {id} is linked to this worker's part only in another's"
            ))
        })
    }

    /// The next state of every enabled node.
    fn evaluate(&mut self) -> Vec<(NodeIndex, A::State)> {
        self.woken.sort_unstable();
        let next = |node: NodeIndex| {
            let dice =
                SeededDice::new(self.plan.seed, self.network.id(node), self.moves_made[node.get()]);
            let view = PortView::with_dice(&self.network, self.states.as_slice(), node, &dice);
            let moves = self
                .plan
                .algorithm
                .moves(&PortView { stage: self.first_changed[node.get()], ..view });
            if moves.is_empty() {
                self.is_woken[node.get()] = false;
                self.first_changed[node.get()] = Stage::ABOVE_ALL;
            }
            let choice = dice.choose_move(moves.as_slice().len());
            Some((node, moves.into_move(choice)?.state))
        };
        let pending: Vec<_> = self.woken.drain(..).filter_map(next).collect();
        // Those who move stay woken.
        self.woken.extend(pending.iter().map(|(node, _)| node));
        pending
    }

    /// For each worker, those of `states` that it keeps a copy of.
    fn boundaries<'s>(
        &self,
        states: impl Iterator<Item = (NodeIndex, &'s A::State)>,
        workers: usize,
    ) -> Vec<Boundary<&'s A::State>> {
        let mut boundaries = vec![Vec::<(NodeId, _)>::new(); workers];
        for (node, state) in states {
            let id = self.network.id(node);
            let copies = self
                .network
                .neighbors(node)
                .filter_map(|(neighbor, _)| neighbor.get().checked_sub(self.moves_made.len()));
            for copy in copies {
                let boundary = boundaries
                    .get_mut(self.owners[copy])
                    .filter(|boundary| boundary.last().is_none_or(|last| last.0 != id));
                boundary.into_iter().for_each(|boundary| boundary.push((id, state)));
            }
        }
        boundaries
    }

    fn make_move(&mut self, node: NodeIndex, state: A::State) {
        let id = self.network.id(node);
        self.short_of_condition += usize::from(!self.plan.is_met(id, &state));
        self.short_of_condition -= usize::from(!self.plan.is_met(id, &self.states[node.get()]));
        self.moves_made[node.get()] = self.moves_made[node.get()].wrapping_add(1);
        self.write(node, state);
    }

    /// Writes a state, and wakes the own nodes that it concerns.
    fn write(&mut self, node: NodeIndex, state: A::State) {
        let before = mem::replace(&mut self.states[node.get()], state);
        let change = Change::new(self.network.id(node), &before, &self.states[node.get()]);
        let (stage, may_enable) =
            (self.plan.algorithm.stage(change), self.plan.algorithm.wakes(change));
        for other in self.network.neighbors(node).map(|(neighbor, _)| neighbor).chain([node]) {
            let Some(first_changed) = self.first_changed.get_mut(other.get()) else { continue };
            if self.is_woken[other.get()]
                || may_enable(self.network.id(other), &self.states[other.get()])
            {
                *first_changed = stage.min(*first_changed);
                if !mem::replace(&mut self.is_woken[other.get()], true) {
                    self.woken.push(other);
                }
            }
        }
    }
}

impl<A: Algorithm> Plan<A> {
    fn is_met(&self, id: NodeId, state: &A::State) -> bool {
        self.condition.as_ref().is_some_and(|condition| condition(id, state))
    }
}
