//! The simulator's core: it keeps the enabled nodes, their moves and the round up to date as
//! states change. Daemons read it, and [`sim`](crate::sim) drives it.
//!
//! A step has two phases:
//!
//! 1. **Fire.** Each chosen node takes the state that was worked out for it before the step, so
//!    all of them have read the old configuration. It *wakes* itself and those neighbours that its
//!    move may concern, which the algorithm's `wakes` hint can narrow down.
//! 2. **Evaluate.** The rules run at each woken node, by rising index. The node enters or leaves
//!    the enabled set, which stores its moves for a later step.
//!
//! **Invariant.** Between steps, the enabled set holds exactly what the rules would give at every
//! node. Its order depends on the run alone, and not on who was woken needlessly, so hints never
//! change a run.
//!
//! **Cost.** A step takes time in proportion to the degrees of the woken nodes. When most nodes
//! move, waking costs more than it saves, so a *dense* step evaluates all nodes in one pass.
//! [`lockstep`] goes further for the synchronous daemon.

mod enabled;
mod lockstep;
pub(crate) mod prefetch;
#[cfg(feature = "snapshot")]
mod progress;

use alloc::{vec, vec::Vec};
use core::mem;

use crate::model::configuration::Source;
use crate::model::dice::SeededDice;
use crate::model::view::{PortView, States};
use crate::{Algorithm, Change, Configuration, Move, Moves, Network, NodeIndex, Rule, Stage};
use enabled::EnabledSet;
use prefetch::Task;

pub(crate) use lockstep::NextStep;
#[cfg(feature = "snapshot")]
pub(crate) use progress::RoundProgress;

/// What every move looks up about each neighbour. It is tiny, so as to stay in the cache.
#[derive(Clone, Copy)]
struct Flags {
    /// The lowest stage that has changed in or around the node since it was last disabled.
    first_changed: Stage,
    bits: u8,
}

const ENABLED: u8 = 1;
/// To be evaluated at the end of this step.
const WOKEN: u8 = 2;
const JUST_MOVED: u8 = 4;
/// Enabled when the round began, and neither moved nor disabled since. The round ends when no
/// node is pending.
const PENDING: u8 = 8;

/// A step with fewer movers is never dense, so that tests on small networks put the hints to work.
const MIN_DENSE_MOVERS: usize = 32;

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
    pub(crate) states: Vec<A::State>,
    pub(crate) seed: u64,
    /// How often each node has moved. The counts may wrap, as they only seed its random draws.
    pub(crate) moves_made: Vec<u32>,
    flags: Vec<Flags>,
    enabled: EnabledSet<A::State>,
    /// How many nodes are [`PENDING`].
    pending: usize,
    woken: Vec<NodeIndex>,
    newly_enabled: Vec<NodeIndex>,
    /// Whether the daemon chose the last step. Only then can it bring its own records up to date
    /// from `newly_enabled`.
    pub(crate) daemon_is_current: bool,
}

impl<A: Algorithm> Engine<A> {
    /// Whether steps can be dense at all. Larger states tend to come with hints, and with rules
    /// that cost more than waking does. Test this first, so that for them no such code is compiled.
    pub(crate) const HAS_DENSE_STEPS: bool = size_of::<A::State>() <= 16;

    pub(crate) fn new(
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
            enabled: EnabledSet::new(0),
            pending: 0,
            woken: Vec::new(),
            newly_enabled: Vec::new(),
            daemon_is_current: false,
        };
        engine.restart();
        engine
    }

    /// Evaluates every node afresh and begins a round.
    pub(crate) fn restart(&mut self) {
        self.flags = vec![Flags { first_changed: Stage::FIRST, bits: WOKEN }; self.states.len()];
        self.enabled = EnabledSet::new(self.states.len());
        self.woken = self.network.indices().collect();
        self.pending = 0;
        self.finish_step();
        self.daemon_is_current = false;
    }

    #[inline]
    pub(crate) fn enabled(&self) -> &[NodeIndex] {
        self.enabled.nodes()
    }

    #[inline]
    pub(crate) fn newly_enabled(&self) -> Option<&[NodeIndex]> {
        self.daemon_is_current.then_some(&self.newly_enabled)
    }

    #[inline]
    pub(crate) fn is_enabled(&self, node: NodeIndex) -> bool {
        self.flags.get(node.get()).is_some_and(|flags| flags.has_any(ENABLED))
    }

    #[inline]
    pub(crate) fn moves_of(&self, node: NodeIndex) -> &[Move<A::State>] {
        self.enabled.get(node).map_or(&[], Moves::as_slice)
    }

    /// Replaces the moves of an enabled node, as a replay does when it gives the random draws.
    pub(crate) fn replace_moves(&mut self, node: NodeIndex, moves: Moves<A::State>) {
        self.enabled.insert(node, moves);
    }

    #[inline]
    pub(crate) fn configuration(&self) -> Configuration<'_, A::State, A::Weight> {
        Configuration::new(&self.network, self)
    }

    /// Call at each turn `at` of a loop over `nodes`, to prefetch for the turns to come.
    ///
    /// A neighbour's state is three lookups away, so this is a pipeline of three stages. Each
    /// block of nodes goes through one stage at a time, which reads only what the stage before
    /// has asked for.
    #[inline(always)]
    pub(crate) fn look_ahead<T>(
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
        let block = |ahead: usize| {
            let end = nodes.len().min(at + (ahead + 1) * prefetch::BLOCK);
            // The first turn fills the pipeline.
            let start = if at == 0 { 0 } else { end.min(at + ahead * prefetch::BLOCK) };
            nodes[start..end].iter().map(&index).filter(|node| node.get() < self.states.len())
        };
        // First the tables that are indexed by the node,
        for node in block(3) {
            self.enabled.prefetch_position(node);
            prefetch::start(&self.moves_made, node.get());
            prefetch::start(self.network.ids(), node.get());
            prefetch::start(self.network.offsets(), node.get());
        }
        // then its links and its own state,
        for node in block(2) {
            let (ports, weights) = self.network.adjacency(node);
            prefetch::ends(ports);
            prefetch::whole(&self.states, node.get());
            match task {
                Task::Fire => self.enabled.prefetch_moves(node),
                Task::Evaluate => prefetch::ends(weights),
            }
        }
        // and last its neighbours' states.
        for node in block(1) {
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

    /// Whether so many nodes move that one pass over all is cheaper than waking each one's
    /// neighbours, given [`HAS_DENSE_STEPS`](Self::HAS_DENSE_STEPS).
    #[inline]
    pub(crate) fn is_dense(&self, movers: usize) -> bool {
        movers >= MIN_DENSE_MOVERS && movers >= (self.states.len() + self.network.link_count()) / 8
    }

    /// Makes one move of this step, and shows it to `report`; unless the node has no such move or
    /// has just made one. Without a `choice`, the seed picks among the node's moves.
    #[inline]
    pub(crate) fn fire<const IS_DENSE: bool>(
        &mut self,
        node: NodeIndex,
        choice: Option<u32>,
        report: impl FnOnce(&A, Rule, Change<'_, A::State>),
    ) {
        let Some(moves) = self.enabled.get_mut(node).map(Moves::as_mut_slice) else { return };
        let id = self.network.id(node);
        let (flags, moves_made) = (&mut self.flags[node.get()], &mut self.moves_made[node.get()]);
        let by_seed = || match moves.len() {
            1 => 0,
            count => SeededDice::new(self.seed, id, *moves_made).choose_move(count),
        };
        let choice = choice.map_or_else(by_seed, |choice| choice as usize);
        let Some(chosen) = moves.get_mut(choice).filter(|_| !flags.has_any(JUST_MOVED)) else {
            return;
        };

        // The stored move is spent, so it can hold the old state, and nothing is cloned.
        mem::swap(&mut self.states[node.get()], &mut chosen.state);
        let change = Change::new(id, &chosen.state, &self.states[node.get()]);
        *moves_made = moves_made.wrapping_add(1);
        self.pending -= usize::from(flags.has_any(PENDING));
        flags.bits = (flags.bits & !PENDING) | JUST_MOVED;
        if IS_DENSE {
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
            // The hint speaks only of disabled neighbours. An enabled one's moves may be stale now.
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
    pub(crate) fn finish_step(&mut self) -> bool {
        self.newly_enabled.clear();
        let mut woken = mem::take(&mut self.woken);
        if woken.len() > 1 {
            sort_woken(&mut woken, &self.flags);
        }
        for (at, &node) in woken.iter().enumerate() {
            self.look_ahead(&woken, at, |&node| node, Task::Evaluate);
            self.evaluate(node);
        }
        woken.clear();
        self.woken = woken;
        self.close_step()
    }

    /// As `finish_step`, for a dense step: evaluates every node.
    pub(crate) fn finish_dense_step(&mut self) -> bool {
        self.newly_enabled.clear();
        for node in self.network.indices() {
            self.flags[node.get()].first_changed = Stage::FIRST;
            self.evaluate(node);
        }
        self.close_step()
    }

    /// Begins a new round if this one has ended, and says whether it had.
    #[inline]
    fn close_step(&mut self) -> bool {
        self.enabled.shrink_if_sparse();
        let round_ended = self.pending == 0;
        if round_ended {
            self.pending = self.enabled.nodes().len();
            for node in self.enabled.nodes() {
                self.flags[node.get()].bits |= PENDING;
            }
        }
        round_ended
    }

    /// Runs the rules at `node`, and files the result in the enabled set.
    #[inline(always)]
    fn evaluate(&mut self, node: NodeIndex) {
        let flags = &mut self.flags[node.get()];
        let dice = SeededDice::new(self.seed, self.network.id(node), self.moves_made[node.get()]);
        let view = PortView::with_dice(&self.network, self.states.as_slice(), node, dice);
        let moves = self.algorithm.moves(&PortView { stage: flags.first_changed, ..view });
        if moves.is_empty() {
            self.pending -= usize::from(flags.has_any(PENDING));
            if flags.has_any(ENABLED) {
                self.enabled.remove(node);
            }
            *flags = Flags::DISABLED;
        } else {
            if self.enabled.insert(node, moves) || flags.has_any(JUST_MOVED) {
                self.newly_enabled.push(node);
            }
            flags.bits = (flags.bits & PENDING) | ENABLED;
        }
    }
}

/// Puts the woken nodes in the order of their indices, which the module's invariant needs, and
/// which is also their order in memory. If they are many, a scan of the flags beats sorting.
fn sort_woken(woken: &mut Vec<NodeIndex>, flags: &[Flags]) {
    if woken.len() > 16 && woken.len() > flags.len() / 16 {
        let flagged = (0..).zip(flags).filter(|(_, flags)| flags.has_any(WOKEN));
        woken.clear();
        woken.extend(flagged.map(|(node, _)| NodeIndex(node)));
    } else {
        woken.sort_unstable();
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
