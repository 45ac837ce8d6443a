//! Beam search for a long schedule of single moves.
//!
//! The *beam* is a set of configurations, none legitimate, that have all been reached in the same
//! number of steps. Its *width* is the most that it may hold.
//!
//! 1. Make every enabled move from every configuration of the beam, and drop the duplicates.
//! 2. The next beam is those with the most enabled nodes that are not legitimate. Ties go to
//!    the fewest *switches*, which are moves by a node that was already waiting before the last
//!    step; else the beam would fill with interleavings of the same independent moves.
//! 3. When none is left, trace the moves back from the last beam to a start.
//!
//! Unlike a daemon that looks one move ahead, it can follow a move that pays only much later. If
//! the beam never overflows and no node is overdue, the schedule is the longest from its starts.
//!
//! **Invariant.** Every path is a run that a simulator with the same seed repeats, draws included,
//! and in which an overdue node goes first.
//!
//! **Cost.** A step evaluates the rules around every enabled node of every configuration. Memory
//! is bounded by [`MAX_CELLS`] and [`MAX_HISTORY`].

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::keys::StateKeys;
use super::plan::ScriptedMove;
use super::policy::{AfterMove, around, patience};
use crate::model::configuration::Source;
use crate::model::dice::SeededDice;
use crate::model::legitimacy::holds_throughout;
use crate::model::rng::mix;
use crate::model::view::{States, is_enabled, moves_at};
use crate::{Configuration, Legitimacy, Network, NodeIndex, Rng};

/// The most states of nodes in a beam, unless one configuration has more.
const MAX_CELLS: u64 = 1 << 16;

/// The most moves that are remembered for tracing back, at 12 bytes each.
const MAX_HISTORY: u64 = 1 << 21;

/// The widest beam that stays within the bounds on memory for `steps` steps.
pub(super) fn max_width(nodes: usize, steps: u64) -> u64 {
    (MAX_CELLS / nodes.max(1) as u64).min(MAX_HISTORY / steps.max(1)).max(1)
}

/// One node in one configuration.
#[derive(Clone)]
struct Cell<S> {
    state: S,
    key: u64,
    /// Seeds the node's draws, as in the simulator.
    moves_made: u32,
    /// The step since which it has been enabled without moving.
    waiting_since: Option<u32>,
}

/// A configuration of the beam.
#[derive(Clone)]
struct Entry<S> {
    cells: Vec<Cell<S>>,
    /// The exclusive or of the cells' [keys](super::keys).
    hash: u64,
    enabled: usize,
    switches: u32,
    /// The index of the start that it descends from.
    start: usize,
    /// Where its last move is in the history.
    last_move: u32,
}

/// A move from an entry, whose configuration is written out only if it makes the next beam.
struct Successor<S> {
    parent: usize,
    by: ScriptedMove,
    state: S,
    key: u64,
    hash: u64,
    enabled: usize,
    switches: u32,
}

/// One beam search.
pub(super) struct Beam<'a, A: Legitimacy> {
    algorithm: &'a A,
    network: &'a Network<A::Weight>,
    reference: A::Reference,
    /// The seed of the rules' draws.
    seed: u64,
    width: usize,
    keys: StateKeys<A::State>,
    entries: Vec<Entry<A::State>>,
    /// Each move that led into a beam, with the place here of the move before it.
    history: Vec<(ScriptedMove, u32)>,
    steps: u32,
    /// How often it has evaluated a node, which is how a hunt measures its effort.
    pub(super) looks: u64,
}

impl<'a, A: Legitimacy> Beam<'a, A> {
    /// A search from those of `starts` that are not legitimate.
    pub(super) fn new(
        algorithm: &'a A,
        network: &'a Network<A::Weight>,
        starts: &[Vec<A::State>],
        seed: u64,
        width: usize,
    ) -> Self {
        let mut keys = StateKeys::new(network.node_count());
        let entry = |(start, states): (usize, &Vec<A::State>)| {
            let cell = |(node, state): (NodeIndex, &A::State)| Cell {
                state: state.clone(),
                key: keys.of(node, state),
                moves_made: 0,
                waiting_since: is_enabled(algorithm, network, &states[..], node).then_some(0),
            };
            let cells: Vec<_> = network.indices().zip(states).map(cell).collect();
            let hash = cells.iter().fold(0, |hash, cell| hash ^ cell.key);
            let enabled = cells.iter().filter(|cell| cell.waiting_since.is_some()).count();
            Entry { cells, hash, enabled, switches: 0, start, last_move: 0 }
        };
        let reference = algorithm.reference(network);
        let mut entries: Vec<_> = starts.iter().enumerate().map(entry).collect();
        entries
            .retain(|it| !holds_throughout(algorithm, &reference, Configuration::new(network, it)));
        Self {
            algorithm,
            network,
            reference,
            seed,
            width,
            entries,
            keys,
            history: Vec::new(),
            steps: 0,
            looks: (starts.len() * network.node_count()) as u64,
        }
    }

    /// Goes on until every move ends in a legitimate configuration or a limit is reached. Returns
    /// the index of a start, and the moves from it.
    pub(super) fn run(
        &mut self,
        max_steps: u64,
        max_looks: u64,
        rng: &mut Rng,
    ) -> (usize, Vec<ScriptedMove>) {
        while u64::from(self.steps) < max_steps
            && (self.history.len() + self.width) as u64 <= MAX_HISTORY
        {
            let successors = self.successors(max_looks);
            if !self.advance(successors, rng.next_u64()) {
                break;
            }
        }
        let Some(best) = self.entries.first() else { return (0, Vec::new()) };
        let (mut script, mut at) = (Vec::new(), best.last_move);
        for _ in 0..self.steps {
            let (by, before) = self.history[at as usize];
            script.push(by);
            at = before;
        }
        script.reverse();
        (best.start, script)
    }

    /// The distinct successors of the beam, or as many as `max_looks` pays for.
    fn successors(&mut self, max_looks: u64) -> Vec<Successor<A::State>> {
        let Self { algorithm, network, .. } = *self;
        let (mut successors, mut seen) = (Vec::new(), BTreeSet::new());
        for (parent, entry) in self.entries.iter().enumerate() {
            for node in entry.may_move(self.steps) {
                if self.looks >= max_looks {
                    return successors;
                }
                let cell = &entry.cells[node.get()];
                let dice = SeededDice::new(self.seed, network.id(node), cell.moves_made);
                let moves = moves_at(algorithm, network, entry, node, &dice);
                let switches = entry.switches + u32::from(cell.waiting_since != Some(self.steps));
                self.looks += 1;
                for (choice, next) in (0..).zip(moves.as_slice()) {
                    let key = self.keys.of(node, &next.state);
                    let hash = entry.hash ^ cell.key ^ key;
                    if !seen.insert(hash) {
                        continue;
                    }
                    let after = AfterMove { now: entry, mover: node, next: &next.state };
                    let mut enabled = entry.enabled;
                    for near in around(network, node) {
                        enabled += usize::from(is_enabled(algorithm, network, &after, near));
                        enabled -= usize::from(entry.cells[near.get()].waiting_since.is_some());
                        self.looks += 1;
                    }
                    let (by, state) = (ScriptedMove { node, choice }, next.state.clone());
                    successors.push(Successor { parent, by, state, key, hash, enabled, switches });
                }
            }
        }
        successors
    }

    /// Makes the best of `successors` the beam, unless all are legitimate. Says whether it did.
    fn advance(&mut self, mut successors: Vec<Successor<A::State>>, salt: u64) -> bool {
        successors.sort_by_cached_key(|next| {
            (Reverse(next.enabled), next.switches, mix(salt, next.hash))
        });
        let mut entries = Vec::new();
        for successor in successors {
            let by = successor.by;
            let mut entry = self.write_out(successor);
            let configuration = Configuration::new(self.network, &entry);
            if holds_throughout(self.algorithm, &self.reference, configuration) {
                continue;
            }
            self.history.push((by, entry.last_move));
            entry.last_move = self.history.len() as u32 - 1;
            entries.push(entry);
            if entries.len() == self.width {
                break;
            }
        }
        if entries.is_empty() {
            return false;
        }
        self.entries = entries;
        self.steps += 1;
        true
    }

    fn write_out(&mut self, successor: Successor<A::State>) -> Entry<A::State> {
        let Successor { parent, by, state, key, hash, enabled, switches } = successor;
        let mut entry = Entry { hash, enabled, switches, ..self.entries[parent].clone() };
        let cell = &mut entry.cells[by.node.get()];
        *cell = Cell { state, key, moves_made: cell.moves_made + 1, waiting_since: None };
        for near in around(self.network, by.node) {
            let waits = is_enabled(self.algorithm, self.network, &entry, near);
            let since = &mut entry.cells[near.get()].waiting_since;
            *since = waits.then(|| since.unwrap_or(self.steps + 1));
            self.looks += 1;
        }
        // Copying a node is far quicker than evaluating it.
        self.looks += entry.cells.len() as u64 / 4;
        entry
    }
}

impl<S> Entry<S> {
    /// The enabled nodes after `steps` steps, or only the most overdue if there are such.
    fn may_move(&self, steps: u32) -> impl Iterator<Item = NodeIndex> {
        let patience = patience(self.cells.len());
        let overdue = move |cell: &Cell<S>| {
            cell.waiting_since.map(|since| u64::from(steps - since).saturating_sub(patience))
        };
        let most = self.cells.iter().filter_map(overdue).max().unwrap_or(0);
        let first = (0..).zip(&self.cells).filter(move |(_, cell)| overdue(cell) == Some(most));
        first.map(|(node, _)| NodeIndex(node))
    }
}

impl<S> States<S> for Entry<S> {
    #[inline]
    fn at(&self, node: NodeIndex) -> &S {
        &self.cells[node.get()].state
    }
}

impl<S> Source<S> for Entry<S> {
    fn enabled_count(&self) -> usize {
        self.enabled
    }
}
