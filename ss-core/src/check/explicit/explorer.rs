//! From one configuration to all that can follow it.
//!
//! Most of a check needs only the distinct *successors*. Fairness and dice need the daemon's
//! *decisions* (some nodes, and a move for each), each with an *edge* for every way that the dice
//! can fall. There are far more of those.

use std::{vec, vec::Vec};

use super::daemon::{BREAK, CONTINUE, Daemon, Flow};
use super::rules::{Evaluation, ExplicitRules, NumberedMove};
use super::space::{Id, NO_SHIFT, Shift, Space, Word};
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Meter, Work};
use crate::check::support::{NodeSet, contains};
use crate::check::{CheckError, Count, Scheduler};

/// The work of asking for one node's moves.
const EVALUATION: Work = 4;

const MAX_PREFETCHED: usize = 32;

/// A step that a counterexample takes.
#[derive(Clone)]
pub(super) struct Hop {
    pub(super) from: Id,
    pub(super) to: Id,
    /// An outcome of each of its moves; none if any step between the two will do.
    pub(super) moves: Vec<u32>,
}

/// A cursor on the state space: [`visit`](Self::visit) a configuration, then walk its steps.
pub(super) struct Explorer<'a> {
    pub(super) at: Cursor<'a>,
    pub(super) daemon: Daemon<'a>,
    offered: Vec<u32>,
    /// For each move of a decision, the outcome of its draws.
    drawn: Vec<u32>,
}

/// The visited configuration, in its space.
pub(super) struct Cursor<'a> {
    pub(super) rules: &'a dyn ExplicitRules,
    pub(super) meter: &'a Meter<'a>,
    pub(super) space: Space<'a>,
    pub(super) here: Evaluation,
    id: Id,
    /// Its packed row, if all that can follow are packed too. The shifts are then those of this word.
    word: Option<Word>,
    next_row: Vec<u32>,
    /// Words that are to be fetched from memory together, each with its place in a list of targets.
    prefetched: Vec<(u32, Word)>,
}

/// One step from the visited configuration.
pub(super) struct Edge<'e, 'a> {
    at: &'e mut Cursor<'a>,
    /// By rising node.
    pub(super) outcomes: &'e [u32],
    target: Target,
}

/// What arithmetic tells of where a step leads.
#[derive(Clone, Copy)]
enum Target {
    Numbered(Id),
    Packed(Word),
    /// Its row must be written out.
    Unknown,
}

/// What the daemon chooses before the dice fall.
pub(super) struct Decision<'e, 'a> {
    at: &'e mut Cursor<'a>,
    /// The first outcome of each move.
    pub(super) moves: &'e [u32],
    drawn: &'e mut Vec<u32>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(
        rules: &'a dyn ExplicitRules,
        daemon: Daemon<'a>,
        nodes: usize,
        meter: &'a Meter<'a>,
    ) -> Self {
        let here = Evaluation { row: vec![0; nodes], ..Evaluation::default() };
        let at = Cursor {
            rules,
            meter,
            space: Space::new(nodes, meter),
            here,
            id: 0,
            word: None,
            next_row: vec![0; nodes],
            prefetched: Vec::new(),
        };
        Self { at, daemon, offered: Vec::new(), drawn: Vec::new() }
    }

    /// Evaluates every node of the configuration `id`.
    #[inline]
    pub(super) fn visit(&mut self, id: Id) -> Result<(), Cutoff> {
        self.visit_unmetered(id)?;
        let here = &self.at.here;
        self.at.meter.work(EVALUATION * (here.row.len() + here.draws.len()) as Work)
    }

    /// [`visit`](Self::visit), even after a limit has been met.
    #[inline]
    pub(super) fn visit_unmetered(&mut self, id: Id) -> Result<(), Cutoff> {
        let Cursor { rules, space, here, .. } = &mut self.at;
        space.load(id, &mut here.row);
        rules.evaluate(here)?;
        let word = space.word(id).filter(|_| {
            here.outcomes.iter_mut().all(|outcome| {
                let shift = space.word_shift(outcome.node, here.row[outcome.node], outcome.state);
                shift.map(|shift| outcome.shift = shift).is_some()
            })
        });
        if word.is_none() {
            for outcome in &mut here.outcomes {
                outcome.shift =
                    space.shift(id, outcome.node, here.row[outcome.node], outcome.state);
            }
        }
        (self.at.id, self.at.word) = (id, word);
        Ok(())
    }

    /// Shows `each` one edge to every configuration that can come next; and to the present
    /// one, an edge for each node whose move can change nothing.
    #[inline]
    pub(super) fn successors(&mut self, mut each: impl FnMut(Edge<'_, 'a>) -> Flow) -> Flow {
        let Self { at, daemon, drawn, .. } = self;
        let Evaluation { row, outcomes, .. } = &at.here;
        if daemon.moves_all() && !outcomes.is_empty() && !at.here.has_alternatives() {
            drawn.clear();
            drawn.extend(0..outcomes.len() as u32);
            return at.show(drawn, outcomes.iter().map(|outcome| outcome.shift).sum(), &mut each);
        }
        let mut idle = Vec::new();
        daemon.clear();
        for (outcome, place) in outcomes.iter().zip(0..) {
            // Unless all nodes must move, a move that changes nothing adds only a loop.
            if outcome.state == row[outcome.node] && !daemon.moves_all() {
                idle.push(place);
            } else {
                daemon.offer(outcome, place);
            }
        }
        if at.here.has_alternatives() {
            daemon.drop_repeated_states(outcomes);
        }
        daemon.give_up_if_too_many();
        for alone in idle {
            if at.show(&[alone], NO_SHIFT, &mut each)?.is_break() {
                return BREAK;
            }
        }
        daemon.select(|outcomes, shift| at.show(outcomes, shift, &mut each))
    }

    /// Adds the [`successors`](Self::successors) to `targets`. Those without a number get one.
    #[inline]
    pub(super) fn list_successors(&mut self, targets: &mut List<'_, Id>) -> Flow {
        self.at.prefetched.clear();
        let listed = self.successors(
            #[inline(always)]
            |mut edge| edge.list_target(targets).and(CONTINUE),
        )?;
        self.at.number_prefetched(targets).map(|()| listed)
    }

    /// Shows `each` the decisions whose moves are all `wanted`, but for two kinds that add
    /// nothing: a move with the outcomes of an earlier one is left out, and a move that changes
    /// nothing is made alone if the scheduler allows.
    pub(super) fn decisions(
        &mut self,
        wanted: impl Fn(&[NumberedMove]) -> bool,
        each: impl FnMut(Decision<'_, 'a>) -> Flow,
    ) -> Flow {
        self.decide(true, wanted, each)
    }

    /// [`decisions`](Self::decisions) with those two kinds too, which a statement can tell apart.
    pub(super) fn every_decision(
        &mut self,
        wanted: impl Fn(&[NumberedMove]) -> bool,
        each: impl FnMut(Decision<'_, 'a>) -> Flow,
    ) -> Flow {
        self.decide(false, wanted, each)
    }

    fn decide(
        &mut self,
        merges: bool,
        wanted: impl Fn(&[NumberedMove]) -> bool,
        mut each: impl FnMut(Decision<'_, 'a>) -> Flow,
    ) -> Flow {
        let Self { at, daemon, offered, drawn, .. } = self;
        let (here, mut first, mut idle) = (&at.here, 0, Vec::new());
        daemon.clear();
        for of_node in here.outcomes.chunk_by(|a, b| a.node == b.node) {
            offered.clear();
            for next in of_node.chunk_by(NumberedMove::is_same_move) {
                let is_twin = |&earlier: &u32| {
                    let odds = |outcome: &NumberedMove| (outcome.state, outcome.probability);
                    here.outcomes_of(earlier).iter().map(odds).eq(next.iter().map(odds))
                };
                let is_idle = matches!(next, [only] if only.state == here.row[only.node]);
                if merges && is_idle && !daemon.moves_all() {
                    idle.push(first);
                } else if wanted(next) && !(merges && offered.iter().any(is_twin)) {
                    offered.push(first);
                    daemon.offer(&next[0], first);
                }
                first += next.len() as u32;
            }
            if offered.is_empty() && daemon.moves_all() {
                return CONTINUE;
            }
        }
        for alone in idle {
            if each(Decision { at, moves: &[alone], drawn })?.is_break() {
                return BREAK;
            }
        }
        daemon.select(|moves, _| each(Decision { at, moves, drawn }))
    }

    /// The decision of the visited configuration that makes `moves`.
    pub(super) fn decision<'e>(&'e mut self, moves: &'e [u32]) -> Result<Decision<'e, 'a>, Cutoff> {
        if moves.iter().any(|&first| first as usize >= self.at.here.outcomes.len()) {
            return Err(CheckError::Unrepeatable.into());
        }
        Ok(Decision { at: &mut self.at, moves, drawn: &mut self.drawn })
    }

    /// How many steps the visited configuration has, counting each move and each outcome,
    /// if a formula gives that.
    #[inline]
    pub(super) fn step_count(&self) -> Option<Count> {
        let outcomes = &self.at.here.outcomes;
        let by_node = outcomes.chunk_by(|a, b| a.node == b.node).map(|all| all.len() as u64);
        Some(match self.daemon.scheduler {
            Scheduler::Central => Count::new(outcomes.len() as u64),
            Scheduler::Distributed => Count::product(by_node.map(|count| count + 1)).less_one(),
            Scheduler::Synchronous if !self.at.here.has_alternatives() => {
                Count::new((!outcomes.is_empty()).into())
            }
            Scheduler::Synchronous => Count::product(by_node),
            Scheduler::LocallyCentral => return None,
        })
    }

    /// Looks at where `hop` begins, and gives the places of the outcomes that it takes.
    pub(super) fn outcomes_of(&mut self, hop: &Hop) -> Result<Vec<usize>, Cutoff> {
        self.visit_unmetered(hop.from)?;
        let Cursor { space, here, next_row, .. } = &mut self.at;
        space.load(hop.to, next_row);
        let arrives = |outcome: &NumberedMove| outcome.state == next_row[outcome.node];
        let taken: Option<Vec<usize>> = if !hop.moves.is_empty() {
            let of =
                |&one: &u32| Some(one as usize + here.outcomes_of(one).iter().position(arrives)?);
            hop.moves.iter().map(of).collect()
        } else if hop.from == hop.to && !self.daemon.moves_all() {
            here.outcomes.iter().position(arrives).map(|idle| vec![idle])
        } else {
            let must_move = |&node: &usize| {
                here.row[node] != next_row[node]
                    || self.daemon.moves_all() && contains(here.enabled, node)
            };
            let of = |node| here.outcomes.iter().position(|one| one.node == node && arrives(one));
            (0..next_row.len()).filter(must_move).map(of).collect()
        };
        taken.filter(|taken| !taken.is_empty()).ok_or(CheckError::Unrepeatable.into())
    }
}

impl<'a> Cursor<'a> {
    /// Keeps a place in `targets` for the number of `word`, which is looked up with the next ones.
    #[inline(always)]
    fn list_later(&mut self, word: Word, targets: &mut List<'_, Id>) -> Result<(), Cutoff> {
        self.prefetched.push((targets.end(), word));
        targets.push(0)?;
        if self.prefetched.len() < MAX_PREFETCHED {
            Ok(())
        } else {
            self.number_prefetched(targets)
        }
    }

    #[inline]
    fn number_prefetched(&mut self, targets: &mut [Id]) -> Result<(), Cutoff> {
        // Back to back, more of these are under way at once.
        self.prefetched.iter().for_each(|&(_, word)| self.space.prefetch(word));
        for &(place, word) in &self.prefetched {
            targets[place as usize] = self.space.intern_word(word)?;
        }
        self.prefetched.clear();
        Ok(())
    }

    /// [`ExplicitRules::test`] on the step in which no node moves.
    pub(super) fn test_at_rest(&self, statement: usize) -> NodeSet {
        self.rules.test(statement, &self.here, &[], &self.here.row)
    }

    #[inline(always)]
    fn show(
        &mut self,
        outcomes: &[u32],
        shift: Shift,
        each: &mut impl FnMut(Edge<'_, 'a>) -> Flow,
    ) -> Flow {
        let target = match self.word {
            Some(word) => Target::Packed(word.wrapping_add(shift.0)),
            None => self.space.shifted(self.id, shift).map_or(Target::Unknown, Target::Numbered),
        };
        let is_numbered = matches!(target, Target::Numbered(_));
        self.meter.work(if is_numbered { 1 } else { EVALUATION + self.next_row.len() as Work })?;
        each(Edge { at: self, outcomes, target })
    }
}

impl Edge<'_, '_> {
    #[inline]
    pub(super) fn movers(&self) -> NodeSet {
        self.at.here.nodes_of(self.outcomes)
    }

    /// Its chance, once the daemon has decided.
    pub(super) fn probability(&self) -> f64 {
        self.outcomes
            .iter()
            .map(|&place| self.at.here.outcomes[place as usize].probability)
            .product()
    }

    /// [`ExplicitRules::test`] on this step.
    pub(super) fn test(&mut self, statement: usize) -> Result<NodeSet, Cutoff> {
        self.write_row();
        let Cursor { rules, meter, here, next_row, .. } = self.at;
        meter.work(EVALUATION * next_row.len() as Work)?;
        Ok(rules.test(statement, here, self.outcomes, next_row))
    }

    /// Where it leads, if that has a number.
    #[inline]
    pub(super) fn target(&mut self) -> Option<Id> {
        match self.target {
            Target::Numbered(id) => Some(id),
            Target::Packed(word) => self.at.space.find_word(word),
            Target::Unknown => {
                self.write_row();
                self.at.space.find(&self.at.next_row)
            }
        }
    }

    /// Adds where it leads to `targets`, at once or by way of [`Cursor::number_prefetched`].
    #[inline(always)]
    fn list_target(&mut self, targets: &mut List<'_, Id>) -> Result<(), Cutoff> {
        let id = match self.target {
            Target::Numbered(id) => id,
            Target::Packed(word) => return self.at.list_later(word, targets),
            Target::Unknown => self.number_row()?,
        };
        targets.push(id)
    }

    #[inline(never)]
    fn number_row(&mut self) -> Result<Id, Cutoff> {
        self.write_row();
        self.at.space.intern(&self.at.next_row)
    }

    #[inline]
    fn write_row(&mut self) {
        let Cursor { here, next_row, .. } = self.at;
        next_row.copy_from_slice(&here.row);
        for &place in self.outcomes {
            let outcome = &here.outcomes[place as usize];
            next_row[outcome.node] = outcome.state;
        }
    }
}

impl<'a> Decision<'_, 'a> {
    #[inline]
    pub(super) fn movers(&self) -> NodeSet {
        self.at.here.nodes_of(self.moves)
    }

    /// Shows `each` one edge for every way that the dice can fall.
    #[inline]
    pub(super) fn edges(&mut self, mut each: impl FnMut(Edge<'_, 'a>) -> Flow) -> Flow {
        self.drawn.clear();
        self.drawn.extend(self.moves);
        loop {
            let outcomes = &self.at.here.outcomes;
            let shift = self.drawn.iter().map(|&place| outcomes[place as usize].shift).sum();
            if self.at.show(self.drawn, shift, &mut each)?.is_break() {
                return BREAK;
            }
            // An odometer: advance the first move that has another outcome, and reset those before.
            let here = &self.at.here;
            let has_next = |&place: &u32| {
                let next = here.outcomes.get(place as usize + 1);
                next.is_some_and(|next| next.is_same_move(&here.outcomes[place as usize]))
            };
            let wheel =
                if here.draws.is_empty() { None } else { self.drawn.iter().position(has_next) };
            let Some(wheel) = wheel else { return CONTINUE };
            self.drawn[wheel] += 1;
            self.drawn[..wheel].copy_from_slice(&self.moves[..wheel]);
        }
    }
}
