//! Steps and rounds, word for word from `docs/model.md`.

use ss_core::adversary::Cost;
use ss_core::check::Scheduler;

use super::table::{Number, Table};

/// Whether `scheduler` may move just `movers`, which are sorted.
pub fn may_move(table: &Table, scheduler: Scheduler, at: Number, movers: &[usize]) -> bool {
    let enabled = table.enabled(at);
    !movers.is_empty()
        && movers.is_sorted_by(|a, b| a < b)
        && movers.iter().all(|node| enabled.contains(node))
        && match scheduler {
            Scheduler::Central => movers.len() == 1,
            Scheduler::Distributed => true,
            Scheduler::Synchronous => movers == enabled,
            Scheduler::LocallyCentral => {
                movers.iter().all(|&a| movers.iter().all(|&b| !table.are_linked(a, b)))
            }
            other => panic!("the naive simulator does not know the {other} scheduler"),
        }
}

/// One node's move: the node, which of its moves it makes, and its next state.
pub type Made = (usize, usize, u8);

#[derive(Clone, Debug)]
pub struct NaiveRun {
    pub at: Number,
    pub steps: u64,
    pub moves: u64,
    pub rounds: u64,
    /// The nodes that the round under way waits for.
    pub waiting: Vec<usize>,
}

impl NaiveRun {
    pub fn new(at: Number) -> Self {
        Self { at, steps: 0, moves: 0, rounds: 0, waiting: Vec::new() }
    }

    /// The run after one more step. Panics unless that is possible.
    pub fn after_checked(self, table: &Table, scheduler: Scheduler, made: &[Made]) -> Self {
        let (old, movers) = (self.at, Vec::from_iter(made.iter().map(|made| made.0)));
        assert!(may_move(table, scheduler, old, &movers), "{movers:?} cannot move at {old}");
        let mut to = old;
        for &(node, choice, state) in made {
            assert!(table.moves_at(old, node)[choice].iter().flatten().any(|&face| face == state));
            to = table.with(to, node, state);
        }
        self.after(table, &movers, to)
    }

    pub fn after(mut self, table: &Table, movers: &[usize], to: Number) -> Self {
        if self.waiting.is_empty() {
            self.waiting = table.enabled(self.at);
            self.rounds += 1;
        }
        let enabled = table.enabled(to);
        self.waiting.retain(|node| !movers.contains(node) && enabled.contains(node));
        Self { at: to, steps: self.steps + 1, moves: self.moves + movers.len() as u64, ..self }
    }

    pub fn cost(&self, cost: Cost) -> u64 {
        match cost {
            Cost::Steps => self.steps,
            Cost::Moves => self.moves,
            _ => self.rounds,
        }
    }
}
