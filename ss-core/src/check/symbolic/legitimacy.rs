//! The set of legitimate configurations, read off the algorithm's own predicate.
//!
//! `holds_at` is tabulated like a rule. `holds` may look at everything, so it is explored as in
//! concolic testing, by one concrete run for each path through it:
//!
//! 1. Take a configuration that is still open, and run `holds` on it.
//! 2. Note each state that it reads and each count that it asks for, with the answer.
//! 3. The configurations that give all those answers are a *case*. `holds` must say the same of
//!    each, so the whole case is settled. Go back to step 1.
//!
//! The cases are disjoint. There are at most n + 1 if `holds` asks for one count, and as many as
//! configurations if it reads every state.

use std::{cell::RefCell, vec, vec::Vec};

use super::diagram::Configurations;
use super::layout::Layout;
use super::rules::{Counter, Instance, NodeTest, Watched};
use crate::check::answer::refusal::MAX_CASES;
use crate::check::support::meter::Stop;
use crate::check::{CheckError, Refusal};

/// `enabled` has, for each node, the configurations in which it is enabled.
pub(super) fn legitimate<'a>(
    instance: &Instance<'a>,
    layout: &Layout<'a>,
    enabled: &[Configurations<'a>],
) -> Result<Configurations<'a>, Stop> {
    // `holds` may rely on `holds_at`, so it is shown no configuration that fails that.
    let mut open = layout.everything()?;
    for passing in passing(instance, layout, &|row, node| instance.rules.holds_at(row, node))? {
        open = open.and(&passing)?;
    }

    let (mut legitimate, tallies) = (layout.diagrams.empty(), &RefCell::new(Vec::new()));
    for _ in 0..=MAX_CASES {
        let Some(row) = layout.first(&open) else { return Ok(legitimate) };
        let (watched, case) = (Watched::new(&row), RefCell::new(Ok(open.clone())));
        let recorder = CaseRecorder { instance, layout, enabled, row: &row, tallies, case };
        let holds = instance.rules.holds(&watched, &recorder);
        let case = recorder.case.into_inner()?.and(&layout.like(&row, watched.nodes_read())?)?;
        if layout.first(&case).as_ref() != Some(&row) {
            return Err(CheckError::Unrepeatable.into());
        }
        open = open.minus(&case)?;
        if holds {
            legitimate = legitimate.or(&case)?;
        }
    }
    Err(Refusal::UnreadableGoal.into())
}

/// For each node, the configurations in which it passes `test`.
fn passing<'a>(
    instance: &Instance<'a>,
    layout: &Layout<'a>,
    test: NodeTest<'_>,
) -> Result<Vec<Configurations<'a>>, Stop> {
    (0..instance.ids.len())
        .map(|node| layout.answering(&instance.tabulate_test(node, test)?))
        .collect()
}

/// The configurations, sorted by how many nodes pass some test.
struct Tally<'a> {
    /// For each node, where it passes.
    passing: Vec<Configurations<'a>>,
    /// Where exactly 0 nodes pass, exactly 1, and so on.
    by_count: Vec<Configurations<'a>>,
}

impl<'a> Tally<'a> {
    /// Takes in one node after the other. Where it passes, the count so far rises by one.
    fn new(layout: &Layout<'a>, passing: Vec<Configurations<'a>>) -> Result<Self, Stop> {
        let mut by_count = vec![layout.everything()?];
        for &node in layout.order.iter().rev() {
            let mut risen = layout.diagrams.empty();
            for exactly in &mut by_count {
                let rising = exactly.and(&passing[node])?;
                *exactly = exactly.minus(&rising)?.or(&risen)?;
                risen = rising;
            }
            by_count.push(risen);
        }
        Ok(Self { passing, by_count })
    }
}

/// Counts in the configuration `row`, and narrows `case` to those that have the same counts.
struct CaseRecorder<'r, 'a> {
    instance: &'r Instance<'a>,
    layout: &'r Layout<'a>,
    enabled: &'r [Configurations<'a>],
    row: &'r [u32],
    /// Those of all runs so far, as most runs ask for the same counts.
    tallies: &'r RefCell<Vec<Tally<'a>>>,
    /// `holds` cannot be stopped midway, so an error waits here until it returns.
    case: RefCell<Result<Configurations<'a>, Stop>>,
}

impl<'a> CaseRecorder<'_, 'a> {
    /// Counts the nodes that pass `test`, whose sets `passing` gives.
    fn record(
        &self,
        test: NodeTest<'_>,
        passing: &dyn Fn() -> Result<Vec<Configurations<'a>>, Stop>,
    ) -> usize {
        // A test that fails here fails in `passing` too, which reports it.
        let passes = |&node: &usize| test(&Watched::new(self.row), node).unwrap_or(false);
        let count = (0..self.row.len()).filter(passes).count();
        if self.case.borrow().is_ok() {
            // A test may count in its turn, so `case` must not be borrowed while it runs.
            let same_count = passing().and_then(|passing| self.with_count(passing, count));
            let mut case = self.case.borrow_mut();
            if let Ok(so_far) = &*case {
                *case = same_count.and_then(|same_count| so_far.and(&same_count));
            }
        }
        count
    }

    fn with_count(
        &self,
        passing: Vec<Configurations<'a>>,
        count: usize,
    ) -> Result<Configurations<'a>, Stop> {
        let mut tallies = self.tallies.borrow_mut();
        let known = tallies.iter().position(|tally| tally.passing == passing);
        self.layout.meter.work(tallies.len() as u64)?;
        let place = known.unwrap_or(tallies.len());
        if known.is_none() {
            tallies.push(Tally::new(self.layout, passing)?);
        }
        Ok(tallies[place].by_count[count].clone())
    }
}

impl Counter for CaseRecorder<'_, '_> {
    fn enabled_count(&self) -> usize {
        let is_enabled = |row: &Watched<'_>, node| {
            let mut has_move = false;
            self.instance.rules.moves(row, node, &mut |_, _| has_move = true)?;
            Ok(has_move)
        };
        self.record(&is_enabled, &|| Ok(self.enabled.into()))
    }

    fn count(&self, test: NodeTest<'_>) -> usize {
        self.record(test, &|| passing(self.instance, self.layout, test))
    }
}
