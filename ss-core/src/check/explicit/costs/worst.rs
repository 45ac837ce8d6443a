//! The worst case in steps, moves or rounds, and a run that reaches it.

use std::vec::Vec;

use super::known_target;
use super::rounds::Rounds;
use crate::check::CheckError;
use crate::check::explicit::daemon::CONTINUE;
use crate::check::explicit::evidence::Route;
use crate::check::explicit::explorer::Hop;
use crate::check::explicit::search::{DepthFirstSearch, Mark};
use crate::check::explicit::space::Id;
use crate::check::support::NodeSet;
use crate::check::support::memory::{Index, List, hash};
use crate::check::support::meter::Cutoff;
use crate::model::cost::Cost;

/// The most that a run can still cost, by its configuration.
enum RemainingCosts<'a> {
    /// The marks have them.
    Steps,
    Moves(List<'a, u64>),
    Rounds(Rounds<'a>),
}

impl RemainingCosts<'_> {
    fn at_start(&self, marks: &[Mark], id: usize) -> u64 {
        match self {
            Self::Steps => marks[id].worst.into(),
            Self::Moves(moves) => moves[id],
            Self::Rounds(rounds) => rounds.at_start(id),
        }
    }

    /// The same for a run that now moves `movers`, gets to `id`, and still owes `waiting` a turn.
    fn after_step(&self, marks: &[Mark], movers: NodeSet, id: usize, waiting: NodeSet) -> u64 {
        self.at_start(marks, id)
            + match self {
                Self::Steps => 1,
                Self::Moves(_) => movers.count_ones().into(),
                Self::Rounds(rounds) => rounds.has_time_for(id, waiting).into(),
            }
    }
}

/// A point that a slowest run can get to.
#[derive(Clone, Copy)]
struct Stage {
    id: Id,
    /// The nodes that have not moved in the round under way.
    waiting: NodeSet,
    earlier: u32,
    /// The outcome that led here, if one node moved alone.
    lone_move: Option<u32>,
}

impl<'a> DepthFirstSearch<'a> {
    /// The worst case and its run; `None` if rounds have no bound. Steps and moves must have one.
    pub(super) fn slowest(&mut self, cost: Cost) -> Result<Option<(u64, Route)>, Cutoff> {
        let table = match cost {
            Cost::Steps => RemainingCosts::Steps,
            Cost::Moves => RemainingCosts::Moves(self.most_moves()?),
            Cost::Rounds => match self.most_rounds()? {
                Some(rounds) => RemainingCosts::Rounds(rounds),
                None => return Ok(None),
            },
        };
        let figure = |start: Id| table.at_start(&self.marks, start as usize);
        let start = self.starts().rev().max_by_key(|&start| figure(start));
        let start = start.ok_or(CheckError::NoStarts)?;
        let (figure, hops) = (figure(start), self.follow(&table, start)?);
        Ok(Some((figure, Route { start, path_len: hops.len(), hops })))
    }

    fn most_moves(&mut self) -> Result<List<'a, u64>, Cutoff> {
        let mut moves = List::filled(self.meter, self.marks.len(), 0)?;
        for member in self.finished.iter() {
            self.explorer.visit(member.id)?;
            let mut most = 0;
            let _ = self.explorer.successors(|mut edge| {
                most = most.max(edge.outcomes.len() as u64 + moves[known_target(&mut edge)?]);
                CONTINUE
            })?;
            moves[member.id as usize] = most;
        }
        Ok(moves)
    }

    /// Takes only steps that keep the worst case within reach. Inside one round those can run in a
    /// circle, so this is a depth-first search, though one that seldom turns back.
    fn follow(&mut self, table: &RemainingCosts<'_>, start: Id) -> Result<Vec<Hop>, Cutoff> {
        let meter = self.meter;
        let (mut stages, mut known) = (List::new(meter), Index::new(meter));
        let (mut open, mut best) = (List::new(meter), List::new(meter));
        best.push(Stage { id: start, waiting: 0, earlier: 0, lone_move: None })?;
        let key = |stage: &Stage| (stage.id, stage.waiting);
        let mut last = loop {
            for stage in best.iter() {
                let hashed = hash(&key(stage));
                if known.find(hashed, |other| key(&stages[other]) == key(stage)).is_none() {
                    stages.push(*stage)?;
                    open.push(known.add(hashed, |other| hash(&key(&stages[other])))?)?;
                }
            }
            let earlier = open.pop().ok_or(CheckError::Unrepeatable)?;
            let Stage { id, waiting, .. } = stages[earlier as usize];
            if self.marks[id as usize].is_legitimate() {
                break earlier;
            }
            self.explorer.visit(id)?;
            let enabled = self.explorer.at.here.enabled;
            let waiting = if waiting & enabled == 0 { enabled } else { waiting & enabled };
            let mut most = 0;
            best.truncate(0);
            let _ = self.explorer.successors(|mut edge| {
                let (to, movers) = (known_target(&mut edge)?, edge.movers());
                let waiting = waiting & !movers;
                let figure = table.after_step(&self.marks, movers, to, waiting);
                if figure > most {
                    best.truncate(0);
                    most = figure;
                }
                if figure == most {
                    let lone_move = Some(edge.outcomes[0]).filter(|_| edge.outcomes.len() == 1);
                    best.push(Stage { id: to as Id, waiting, earlier, lone_move })?;
                }
                CONTINUE
            })?;
        };
        let mut hops = Vec::new();
        while last != 0 {
            let Stage { id, earlier, lone_move, .. } = stages[last as usize];
            hops.push(Hop {
                from: stages[earlier as usize].id,
                to: id,
                moves: Vec::from_iter(lone_move),
            });
            last = earlier;
        }
        hops.reverse();
        Ok(hops)
    }
}
