//! Keeps the enabled nodes, their moves and the round up to date as states change.

use alloc::{vec, vec::Vec};
use core::mem;

use super::prefetch;
use crate::model::configuration::Source;
use crate::model::dice::SeededDice;
use crate::model::view::{PortView, States};
use crate::{Algorithm, Change, Configuration, Move, Moves, Network, NodeIndex, Rule, Stage};

const DISABLED: u32 = u32::MAX;

/// The bookkeeping of one node, in one place so that it costs one cache line.
#[derive(Clone, Copy)]
struct Ledger {
    /// The node's place in `enabled`, or `DISABLED`.
    slot: u32,
    /// Wraps; it only salts the node's dice.
    moves_made: u32,
    first_changed: Stage,
    /// Enabled when the round began, and neither moved nor disabled since.
    owes_round: bool,
    woken: bool,
    just_moved: bool,
}

#[derive(Clone)]
pub(crate) struct Engine<A: Algorithm> {
    pub(crate) algorithm: A,
    pub(crate) network: Network<A::Weight>,
    pub(super) states: Vec<A::State>,
    pub(crate) seed: u64,
    ledgers: Vec<Ledger>,
    enabled: Vec<NodeIndex>,
    /// The moves of `enabled[i]`. They are worked out before any node of a step writes, which
    /// is what makes all of them read the old configuration.
    pending: Vec<Moves<A::State>>,
    owing_round: usize,
    woken: Vec<NodeIndex>,
    newly_enabled: Vec<NodeIndex>,
    /// Whether the daemon saw the turn before this one, and so can go by `newly_enabled`.
    pub(super) daemon_in_step: bool,
}

impl<A: Algorithm> Engine<A> {
    pub(super) fn new(
        algorithm: A,
        network: Network<A::Weight>,
        states: Vec<A::State>,
        seed: u64,
    ) -> Self {
        let mut engine = Self {
            algorithm,
            network,
            states,
            seed,
            ledgers: Vec::new(),
            enabled: Vec::new(),
            pending: Vec::new(),
            owing_round: 0,
            woken: Vec::new(),
            newly_enabled: Vec::new(),
            daemon_in_step: false,
        };
        engine.restart(vec![0; engine.states.len()]);
        engine
    }

    /// Evaluates every node afresh and begins a round.
    pub(super) fn restart(&mut self, moves_made: Vec<u32>) {
        let ledger = |moves_made| Ledger {
            slot: DISABLED,
            moves_made,
            first_changed: Stage::FIRST,
            owes_round: false,
            woken: false,
            just_moved: false,
        };
        self.ledgers = moves_made.into_iter().map(ledger).collect();
        self.enabled.clear();
        self.pending.clear();
        self.pending.reserve_exact(self.states.len());
        self.newly_enabled.clear();
        for node in self.network.indices() {
            self.evaluate(node);
        }
        self.begin_round();
        self.daemon_in_step = false;
    }

    pub(crate) fn moves_made(&self) -> Vec<u32> {
        self.ledgers.iter().map(|ledger| ledger.moves_made).collect()
    }

    #[inline]
    pub(crate) fn enabled(&self) -> &[NodeIndex] {
        &self.enabled
    }

    #[inline]
    pub(crate) fn newly_enabled(&self) -> Option<&[NodeIndex]> {
        self.daemon_in_step.then_some(&self.newly_enabled)
    }

    #[inline]
    pub(crate) fn is_enabled(&self, node: NodeIndex) -> bool {
        self.ledgers.get(node.get()).is_some_and(|ledger| ledger.slot != DISABLED)
    }

    #[inline]
    pub(crate) fn moves_of(&self, node: NodeIndex) -> &[Move<A::State>] {
        let pending =
            self.ledgers.get(node.get()).and_then(|ledger| self.pending.get(ledger.slot as usize));
        pending.map_or(&[], Moves::as_slice)
    }

    /// Replaces the moves of an enabled node, as when its draws are dictated.
    pub(super) fn dictate(&mut self, node: NodeIndex, moves: Moves<A::State>) {
        self.pending[self.ledgers[node.get()].slot as usize] = moves;
    }

    #[inline]
    pub(crate) fn configuration(&self) -> Configuration<'_, A::State, A::Weight> {
        Configuration::new(&self.network, self)
    }

    /// Call at each turn of a loop over `nodes`. At the start of a block it prefetches in three
    /// passes, each of which reads only what the one before it asked for.
    #[inline]
    pub(super) fn look_ahead<T>(&self, nodes: &[T], at: usize, index: impl Fn(&T) -> NodeIndex) {
        if !at.is_multiple_of(prefetch::BLOCK)
            || size_of_val(self.states.as_slice()) <= prefetch::CACHED_BYTES
        {
            return;
        }
        let blocks = |ahead: usize| {
            let end = nodes.len().min(at + (ahead + 1) * prefetch::BLOCK);
            let start = if at == 0 { 0 } else { end.min(at + ahead * prefetch::BLOCK) };
            nodes[start..end].iter().map(&index).filter(|node| node.get() < self.ledgers.len())
        };
        for node in blocks(2) {
            prefetch::start(&self.ledgers, node.get());
            prefetch::start(self.network.ids(), node.get());
            prefetch::start(self.network.offsets(), node.get());
        }
        for node in blocks(1) {
            let (ports, weights) = self.network.adjacency(node);
            prefetch::start(ports, 0);
            prefetch::start(ports, ports.len());
            prefetch::start(weights, 0);
            prefetch::whole(&self.states, node.get());
            if self.is_enabled(node) {
                prefetch::whole(&self.pending, self.ledgers[node.get()].slot as usize);
            }
        }
        for node in blocks(0) {
            let ports = self.network.adjacency(node).0;
            for port in &ports[..ports.len().min(prefetch::MAX_NEIGHBORS)] {
                prefetch::start(&self.states, port.index.get());
                prefetch::start(&self.ledgers, port.index.get());
            }
        }
    }

    /// Makes one move of this step and wakes those whom it concerns, unless the node has no
    /// such move or has just made one.
    #[inline]
    pub(super) fn fire(
        &mut self,
        node: NodeIndex,
        choice: Option<u32>,
        report: impl FnOnce(&A, Rule, Change<'_, A::State>),
    ) {
        let Some(ledger) = self.ledgers.get_mut(node.get()).filter(|ledger| !ledger.just_moved)
        else {
            return;
        };
        let Some(moves) = self.pending.get_mut(ledger.slot as usize).map(Moves::as_mut_slice)
        else {
            return;
        };
        let id = self.network.id(node);
        let by_seed = || SeededDice::new(self.seed, id, ledger.moves_made).choose_move(moves.len());
        let choice = choice.map_or_else(by_seed, |choice| choice as usize);
        let Some(chosen) = moves.get_mut(choice) else { return };

        mem::swap(&mut self.states[node.get()], &mut chosen.state);
        let change = Change::new(id, &chosen.state, &self.states[node.get()]);
        ledger.just_moved = true;
        ledger.moves_made = ledger.moves_made.wrapping_add(1);
        self.owing_round -= usize::from(mem::take(&mut ledger.owes_round));

        let stage = self.algorithm.stage(change);
        let mut wake = |node: NodeIndex, ledger: &mut Ledger| {
            ledger.first_changed = ledger.first_changed.min(stage);
            if !mem::replace(&mut ledger.woken, true) {
                self.woken.push(node);
            }
        };
        wake(node, ledger);
        let may_enable = self.algorithm.wakes(change);
        for port in self.network.adjacency(node).0 {
            let ledger = &mut self.ledgers[port.index.get()];
            if ledger.slot != DISABLED
                || ledger.woken
                || may_enable(port.id, &self.states[port.index.get()])
            {
                wake(port.index, ledger);
            }
        }
        report(&self.algorithm, chosen.rule, change);
    }

    /// Evaluates the woken nodes, and says whether the round has ended.
    #[inline]
    pub(super) fn finish_step(&mut self) -> bool {
        self.newly_enabled.clear();
        // By rising index, so that the order of `enabled`, and with it the run, does not depend
        // on who was woken needlessly. It is also the order in memory.
        let mut woken = mem::take(&mut self.woken);
        if woken.len() > 16 && woken.len() > self.ledgers.len() / 8 {
            woken.clear();
            woken.extend(self.network.indices().filter(|node| self.ledgers[node.get()].woken));
        } else {
            woken.sort_unstable();
        }
        for (at, &node) in woken.iter().enumerate() {
            self.look_ahead(&woken, at, |&node| node);
            self.evaluate(node);
        }
        woken.clear();
        self.woken = woken;

        let round_ended = self.owing_round == 0;
        if round_ended {
            self.begin_round();
        }
        round_ended
    }

    #[inline]
    fn evaluate(&mut self, node: NodeIndex) {
        let ledger = &mut self.ledgers[node.get()];
        let dice = SeededDice::new(self.seed, self.network.id(node), ledger.moves_made);
        let view = PortView::with_dice(&self.network, self.states.as_slice(), node, dice);
        let moves = self.algorithm.moves(&PortView { stage: ledger.first_changed, ..view });
        ledger.woken = false;
        let just_moved = mem::take(&mut ledger.just_moved);

        if moves.is_empty() {
            ledger.first_changed = Stage::ABOVE_ALL;
            self.owing_round -= usize::from(mem::take(&mut ledger.owes_round));
            let slot = mem::replace(&mut ledger.slot, DISABLED);
            if slot != DISABLED {
                self.enabled.swap_remove(slot as usize);
                drop(self.pending.swap_remove(slot as usize));
                if let Some(moved_in) = self.enabled.get(slot as usize) {
                    self.ledgers[moved_in.get()].slot = slot;
                }
            }
        } else if ledger.slot == DISABLED {
            ledger.slot = self.enabled.len() as u32;
            self.enabled.push(node);
            self.pending.push(moves);
            self.newly_enabled.push(node);
        } else {
            self.pending[ledger.slot as usize] = moves;
            if just_moved {
                self.newly_enabled.push(node);
            }
        }
    }

    fn begin_round(&mut self) {
        self.owing_round = self.enabled.len();
        for node in &self.enabled {
            self.ledgers[node.get()].owes_round = true;
        }
    }
}

impl<A: Algorithm> States<A::State> for Engine<A> {
    #[inline]
    fn at(&self, node: NodeIndex) -> &A::State {
        &self.states[node.get()]
    }
}

impl<A: Algorithm> Source<A::State> for Engine<A> {
    #[inline]
    fn enabled_count(&self) -> usize {
        self.enabled.len()
    }
}

/// The part of an engine that cannot be worked out from the states.
#[cfg(feature = "snapshot")]
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Progress {
    moves_made: Vec<u32>,
    enabled: Vec<NodeIndex>,
    owing_round: Vec<NodeIndex>,
    newly_enabled: Option<Vec<NodeIndex>>,
}

#[cfg(feature = "snapshot")]
impl<A: Algorithm> Engine<A> {
    pub(super) fn progress(&self) -> Progress {
        Progress {
            moves_made: self.moves_made(),
            enabled: self.enabled.clone(),
            owing_round: self
                .enabled
                .iter()
                .copied()
                .filter(|node| self.ledgers[node.get()].owes_round)
                .collect(),
            newly_enabled: self.newly_enabled().map(<[_]>::to_vec),
        }
    }

    /// Takes up `progress`, or says that it does not fit these states under this algorithm.
    pub(super) fn resume(&mut self, progress: Progress) -> bool {
        if progress.moves_made.len() != self.states.len() {
            return false;
        }
        self.restart(progress.moves_made);
        let mut saved_enabled = progress.enabled.clone();
        saved_enabled.sort_unstable();
        let mut listed = progress.owing_round.iter().chain(progress.newly_enabled.iter().flatten());
        if saved_enabled != self.enabled || !listed.all(|&node| self.is_enabled(node)) {
            return false;
        }

        let mut pending = mem::take(&mut self.pending);
        for (node, slot) in progress.enabled.iter().zip(0..) {
            let ledger = &mut self.ledgers[node.get()];
            self.pending.push(mem::take(&mut pending[ledger.slot as usize]));
            (ledger.slot, ledger.owes_round) = (slot, false);
        }
        for node in &progress.owing_round {
            self.ledgers[node.get()].owes_round = true;
        }
        self.owing_round = self.ledgers.iter().filter(|ledger| ledger.owes_round).count();
        self.enabled = progress.enabled;
        self.daemon_in_step = progress.newly_enabled.is_some();
        self.newly_enabled = progress.newly_enabled.unwrap_or_default();
        true
    }
}
