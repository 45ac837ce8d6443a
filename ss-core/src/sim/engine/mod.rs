//! Keeps the enabled nodes, their moves and the round up to date as states change.

mod lockstep;

use alloc::{vec, vec::Vec};
use core::mem;

use super::agenda::Agenda;
use super::prefetch::{self, Task};
use crate::model::configuration::Source;
use crate::model::dice::SeededDice;
use crate::model::view::{PortView, States};
use crate::{Algorithm, Change, Configuration, Move, Moves, Network, NodeIndex, Rule, Stage};

pub(super) use lockstep::Plan;

/// What every move looks up about each neighbour. It is tiny, so as to stay in the cache.
#[derive(Clone, Copy)]
struct Flags {
    first_changed: Stage,
    bits: u8,
}

const ENABLED: u8 = 1;
const WOKEN: u8 = 2;
const JUST_MOVED: u8 = 4;
/// Enabled when the round began, and neither moved nor disabled since.
const OWES_ROUND: u8 = 8;

/// Fewer movers are no crowd, so that tests on small networks put the hints to work.
const MIN_CROWD: usize = 32;

impl Flags {
    /// Those of a node that has just been found disabled.
    const DISABLED: Self = Self { first_changed: Stage::ABOVE_ALL, bits: 0 };

    #[inline]
    fn has_any(self, bits: u8) -> bool {
        self.bits & bits != 0
    }
}

#[derive(Clone)]
pub(crate) struct Engine<A: Algorithm> {
    pub(crate) algorithm: A,
    pub(crate) network: Network<A::Weight>,
    pub(super) states: Vec<A::State>,
    pub(crate) seed: u64,
    /// By node. They wrap, as they only salt its dice.
    pub(crate) moves_made: Vec<u32>,
    flags: Vec<Flags>,
    /// Moves are worked out before any node of a step writes, which is what makes all of them
    /// read the old configuration.
    agenda: Agenda<A::State>,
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
            moves_made: vec![0; states.len()],
            algorithm,
            network,
            states,
            seed,
            flags: Vec::new(),
            agenda: Agenda::new(0),
            owing_round: 0,
            woken: Vec::new(),
            newly_enabled: Vec::new(),
            daemon_in_step: false,
        };
        engine.restart();
        engine
    }

    /// Evaluates every node afresh and begins a round.
    pub(super) fn restart(&mut self) {
        self.flags = vec![Flags { first_changed: Stage::FIRST, bits: WOKEN }; self.states.len()];
        self.agenda = Agenda::new(self.states.len());
        self.woken = self.network.indices().collect();
        self.owing_round = 0;
        self.finish_step();
        self.daemon_in_step = false;
    }

    #[inline]
    pub(crate) fn enabled(&self) -> &[NodeIndex] {
        self.agenda.nodes()
    }

    #[inline]
    pub(crate) fn newly_enabled(&self) -> Option<&[NodeIndex]> {
        self.daemon_in_step.then_some(&self.newly_enabled)
    }

    #[inline]
    pub(crate) fn is_enabled(&self, node: NodeIndex) -> bool {
        self.flags.get(node.get()).is_some_and(|flags| flags.has_any(ENABLED))
    }

    #[inline]
    pub(crate) fn moves_of(&self, node: NodeIndex) -> &[Move<A::State>] {
        self.agenda.get(node).map_or(&[], Moves::as_slice)
    }

    /// Replaces the moves of an enabled node, as when its draws are dictated.
    pub(super) fn dictate(&mut self, node: NodeIndex, moves: Moves<A::State>) {
        self.agenda.insert(node, moves);
    }

    #[inline]
    pub(crate) fn configuration(&self) -> Configuration<'_, A::State, A::Weight> {
        Configuration::new(&self.network, self)
    }

    /// Call at each turn of a loop over `nodes`. It prefetches for the next three blocks, each a
    /// stage further on, so that it reads only what it asked for a block before.
    #[inline(always)]
    pub(super) fn look_ahead<T>(
        &self,
        nodes: &[T],
        at: usize,
        index: impl Fn(&T) -> NodeIndex,
        task: Task,
    ) {
        let is_due =
            at == 0 || at.is_multiple_of(prefetch::BLOCK) && at + prefetch::BLOCK < nodes.len();
        if !is_due || size_of_val(self.states.as_slice()) <= prefetch::CACHED_BYTES {
            return;
        }
        let due = |ahead: usize| {
            let end = nodes.len().min(at + (ahead + 1) * prefetch::BLOCK);
            let start = if at == 0 { 0 } else { end.min(at + ahead * prefetch::BLOCK) };
            nodes[start..end].iter().map(&index).filter(|node| node.get() < self.states.len())
        };
        for node in due(3) {
            self.agenda.prefetch_place(node);
            prefetch::start(&self.moves_made, node.get());
            prefetch::start(self.network.ids(), node.get());
            prefetch::start(self.network.offsets(), node.get());
        }
        for node in due(2) {
            let (ports, weights) = self.network.adjacency(node);
            prefetch::ends(ports);
            prefetch::whole(&self.states, node.get());
            match task {
                Task::Fire => self.agenda.prefetch_moves(node),
                Task::Evaluate => prefetch::ends(weights),
            }
        }
        for node in due(1) {
            for port in self.network.adjacency(node).0.iter().take(prefetch::MAX_NEIGHBORS) {
                match task {
                    Task::Evaluate if size_of::<A::State>() <= prefetch::MAX_WHOLE_NEIGHBOR => {
                        prefetch::whole(&self.states, port.index.get());
                    }
                    _ => prefetch::start(&self.states, port.index.get()),
                }
            }
        }
    }

    /// Whether so many nodes move that a plain pass over all is cheaper than waking each one's
    /// neighbours. Larger states tend to come with hints, and with rules that cost more.
    #[inline]
    pub(super) fn is_crowd(&self, movers: usize) -> bool {
        size_of::<A::State>() <= 16
            && movers >= MIN_CROWD
            && movers >= (self.states.len() + self.network.link_count()) / 8
    }

    /// Makes one move of this step, unless the node has no such move or has just made one.
    /// Outside a crowd it wakes those whom the move concerns.
    #[inline]
    pub(super) fn fire<const IN_CROWD: bool>(
        &mut self,
        node: NodeIndex,
        choice: Option<u32>,
        report: impl FnOnce(&A, Rule, Change<'_, A::State>),
    ) {
        let Some(moves) = self.agenda.get_mut(node).map(Moves::as_mut_slice) else { return };
        let (id, flags, moves_made) =
            (self.network.id(node), &mut self.flags[node.get()], &mut self.moves_made[node.get()]);
        let by_seed = || match moves.len() {
            1 => 0,
            count => SeededDice::new(self.seed, id, *moves_made).choose_move(count),
        };
        let choice = choice.map_or_else(by_seed, |choice| choice as usize);
        let Some(chosen) = moves.get_mut(choice).filter(|_| !flags.has_any(JUST_MOVED)) else {
            return;
        };

        mem::swap(&mut self.states[node.get()], &mut chosen.state);
        let change = Change::new(id, &chosen.state, &self.states[node.get()]);
        *moves_made = moves_made.wrapping_add(1);
        self.owing_round -= usize::from(flags.has_any(OWES_ROUND));
        flags.bits = flags.bits & !OWES_ROUND | JUST_MOVED;
        if IN_CROWD {
            return report(&self.algorithm, chosen.rule, change);
        }

        let stage = self.algorithm.stage(change);
        let mut wake = |node: NodeIndex, flags: &mut Flags| {
            if !flags.has_any(WOKEN) {
                self.woken.push(node);
            }
            *flags =
                Flags { first_changed: flags.first_changed.min(stage), bits: flags.bits | WOKEN };
        };
        wake(node, flags);
        let may_enable = self.algorithm.wakes(change);
        for port in self.network.adjacency(node).0 {
            let flags = &mut self.flags[port.index.get()];
            if flags.has_any(ENABLED | WOKEN) || may_enable(port.id, &self.states[port.index.get()])
            {
                wake(port.index, flags);
            }
        }
        report(&self.algorithm, chosen.rule, change);
    }

    /// Evaluates the woken nodes, and says whether the round has ended.
    #[inline]
    pub(super) fn finish_step(&mut self) -> bool {
        self.newly_enabled.clear();
        // By rising index, so that the order of the enabled nodes, and with it the run, does not
        // depend on who was woken needlessly. It is also the order in memory.
        let mut woken = mem::take(&mut self.woken);
        if woken.len() > 16 && woken.len() > self.flags.len() / 16 {
            woken.clear();
            woken.extend(
                self.network.indices().filter(|node| self.flags[node.get()].has_any(WOKEN)),
            );
        } else {
            woken.sort_unstable();
        }
        for (at, &node) in woken.iter().enumerate() {
            self.look_ahead(&woken, at, |&node| node, Task::Evaluate);
            self.evaluate(node);
        }
        woken.clear();
        self.woken = woken;
        self.close_step()
    }

    /// As `finish_step` after a crowd has moved: evaluates every node.
    pub(super) fn finish_crowded_step(&mut self) -> bool {
        self.newly_enabled.clear();
        for node in self.network.indices() {
            self.flags[node.get()].first_changed = Stage::FIRST;
            self.evaluate(node);
        }
        self.close_step()
    }

    #[inline]
    fn close_step(&mut self) -> bool {
        self.agenda.shed_vacant();
        let round_ended = self.owing_round == 0;
        if round_ended {
            self.owing_round = self.agenda.nodes().len();
            self.agenda.nodes().iter().for_each(|node| self.flags[node.get()].bits |= OWES_ROUND);
        }
        round_ended
    }

    #[inline(always)]
    fn evaluate(&mut self, node: NodeIndex) {
        let flags = &mut self.flags[node.get()];
        let dice = SeededDice::new(self.seed, self.network.id(node), self.moves_made[node.get()]);
        let view = PortView::with_dice(&self.network, self.states.as_slice(), node, dice);
        let moves = self.algorithm.moves(&PortView { stage: flags.first_changed, ..view });
        if moves.is_empty() {
            self.owing_round -= usize::from(flags.has_any(OWES_ROUND));
            if flags.has_any(ENABLED) {
                self.agenda.remove(node);
            }
            *flags = Flags::DISABLED;
        } else {
            if self.agenda.insert(node, moves) || flags.has_any(JUST_MOVED) {
                self.newly_enabled.push(node);
            }
            flags.bits = flags.bits & OWES_ROUND | ENABLED;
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
        self.enabled().len()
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
        let owes_round = |node: &NodeIndex| self.flags[node.get()].has_any(OWES_ROUND);
        Progress {
            moves_made: self.moves_made.clone(),
            enabled: self.enabled().to_vec(),
            owing_round: self.enabled().iter().copied().filter(owes_round).collect(),
            newly_enabled: self.newly_enabled().map(<[_]>::to_vec),
        }
    }

    /// Takes up `progress`, or says that it does not fit these states under this algorithm.
    pub(super) fn resume(&mut self, progress: Progress) -> bool {
        if progress.moves_made.len() != self.states.len() {
            return false;
        }
        self.moves_made = progress.moves_made;
        self.restart();
        let mut saved_enabled = progress.enabled.clone();
        saved_enabled.sort_unstable();
        let mut listed = progress.owing_round.iter().chain(progress.newly_enabled.iter().flatten());
        if saved_enabled != self.enabled() || !listed.all(|&node| self.is_enabled(node)) {
            return false;
        }

        self.agenda.reorder(progress.enabled);
        self.flags.iter_mut().for_each(|flags| flags.bits &= !OWES_ROUND);
        progress.owing_round.iter().for_each(|node| self.flags[node.get()].bits |= OWES_ROUND);
        self.owing_round = self.flags.iter().filter(|flags| flags.has_any(OWES_ROUND)).count();
        self.daemon_in_step = progress.newly_enabled.is_some();
        self.newly_enabled = progress.newly_enabled.unwrap_or_default();
        true
    }
}
