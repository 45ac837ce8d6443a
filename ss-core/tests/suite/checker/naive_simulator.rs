//! Steps and rounds, word for word from `docs/model.md`.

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

    /// Panics unless the step is possible.
    pub fn step(&mut self, table: &Table, scheduler: Scheduler, made: &[Made]) {
        let (old, movers) = (self.at, Vec::from_iter(made.iter().map(|made| made.0)));
        assert!(may_move(table, scheduler, old, &movers), "{movers:?} cannot move at {old}");
        for &(node, choice, state) in made {
            assert!(table.moves_at(old, node)[choice].iter().flatten().any(|&face| face == state));
            self.at = table.with(self.at, node, state);
        }
        if self.waiting.is_empty() {
            self.waiting = table.enabled(old);
            self.rounds += 1;
        }
        let enabled = table.enabled(self.at);
        self.waiting.retain(|node| !movers.contains(node) && enabled.contains(node));
        self.steps += 1;
        self.moves += made.len() as u64;
    }
}
