//! Worst and expected costs by brute force. Closure must hold, and there must be no deadlock.

use ss_core::adversary::Cost;

use super::naive_checker::{Decision, NaiveChecker, has};
use super::naive_simulator::NaiveRun;
use super::table::Number;

impl NaiveChecker<'_> {
    fn starts(&self) -> impl Iterator<Item = Number> {
        self.table.numbers().filter(|&at| has(self.starts, at))
    }

    /// Plays every run to its first legitimate configuration. `None` if their cost has no bound.
    pub fn worst(&self, cost: Cost) -> Option<u64> {
        // No bounded run can pay twice for leaving the same configuration.
        let bound = (self.table.numbers().end * self.table.nodes) as u64;
        let mut dearest = std::collections::BTreeMap::new();
        let mut open = Vec::from_iter(self.starts().map(NaiveRun::new));
        while let Some(run) = open.pop() {
            let spent = run.cost(cost);
            let waiting = if cost == Cost::Rounds { run.waiting.clone() } else { Vec::new() };
            let known = dearest.entry((run.at, waiting)).or_insert(None);
            if spent > bound {
                return None;
            } else if *known >= Some(spent) {
                continue;
            }
            *known = Some(spent);
            for one in self
                .decisions
                .iter()
                .filter(|one| one.from == run.at && !has(self.legitimate, run.at))
            {
                let movers = Vec::from_iter(one.moves.iter().map(|&(node, _)| node));
                open.extend(
                    one.chances.iter().map(|&(to, _)| run.clone().after(self.table, &movers, to)),
                );
            }
        }
        dearest.into_values().max().flatten()
    }

    /// By configuration. No daemon must be able to stay among the illegitimate ones.
    pub fn expected_steps(&self) -> Vec<f64> {
        if self.is_daemon_random {
            let mixed = Vec::from_iter(self.table.numbers().map(|at| self.random_decision(at)));
            return steps_under(&Vec::from_iter(mixed.iter().map(Option::as_ref)));
        }
        let value = |one: &Decision, values: &[f64]| {
            1.0 + one.chances.iter().map(|&(to, chance)| chance * values[to]).sum::<f64>()
        };
        let mut values = vec![0.0; self.table.numbers().end];
        loop {
            let best = |at| {
                let open =
                    self.decisions.iter().filter(|one| one.from == at && !has(self.legitimate, at));
                open.max_by(|a, b| value(a, &values).total_cmp(&value(b, &values)))
            };
            let next = steps_under(&Vec::from_iter(self.table.numbers().map(best)));
            if next.iter().zip(&values).all(|(new, old)| *new <= old * (1.0 + 1e-11) + 1e-11) {
                return next;
            }
            values = next;
        }
    }

    /// All decisions at `from` as one that picks among them; `None` where no steps are counted.
    fn random_decision(&self, from: Number) -> Option<Decision> {
        let all = Vec::from_iter(self.decisions.iter().filter(|one| one.from == from));
        let shares = all.iter().flat_map(|one| &one.chances);
        let chances = shares.map(|&(to, chance)| (to, chance / all.len() as f64)).collect();
        let counts = !all.is_empty() && !has(self.legitimate, from);
        counts.then_some(Decision { from, moves: Vec::new(), chances, targets: 0 })
    }

    pub fn most_among_starts(&self, values: &[f64]) -> f64 {
        self.starts().map(|at| values[at]).fold(0.0, f64::max)
    }
}

/// The expected steps if the daemon always decides alike, by Gauss and Jordan.
fn steps_under(policy: &[Option<&Decision>]) -> Vec<f64> {
    let size = policy.len();
    let mut rows = vec![vec![0.0; size + 1]; size];
    for (at, row) in rows.iter_mut().enumerate() {
        row[at] = 1.0;
        if let Some(decision) = policy[at] {
            decision.chances.iter().for_each(|&(to, chance)| row[to] -= chance);
            row[size] = 1.0;
        }
    }
    for at in 0..size {
        let pivot = Vec::from_iter(rows[at].iter().map(|entry| entry / rows[at][at]));
        for row in &mut rows {
            let factor = row[at];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[at] = pivot;
    }
    rows.iter().map(|row| row[size]).collect()
}
