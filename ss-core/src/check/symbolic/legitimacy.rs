//! The set of legitimate configurations, read off the algorithm's own predicate.
//!
//! `holds_at` is tabulated like a rule. `holds` may look at everything, so it is explored as in
//! concolic testing, by one concrete run for each path through it:
//!
//! 1. Take a configuration that is still open, and run `holds` on it.
//! 2. Note each state that it reads and each count that it asks for, with the answer (`counts`).
//! 3. The configurations that give all those answers are a *case*. `holds` must say the same of
//!    each, so the whole case is settled. Go back to step 1.
//!
//! The cases are disjoint. There are at most n + 1 if `holds` asks for one count, and as many as
//! configurations if it reads every state.
//!
//! **Side effects.** Step 3 is true only if `holds` learns nothing from a count but the number. A
//! test that writes to a `Cell` breaks that, and in step 2 it even sees views that are in no one
//! configuration. Nothing can rule this out, so each case is spot-checked: `holds` is run plainly on
//! some of its configurations, and the check is refused if it says otherwise there.
//!
//! **Counts inside counts** make step 2 dear, as the inner test is tabulated for each view of the
//! outer one. So once tabulating has cost more than running `holds` on every open configuration
//! would, that is done instead. This takes at most about twice as long as the better of the two.

use std::vec::Vec;

use super::counts::{CaseRecorder, PlainCounter, Tallies};
use super::diagram::Configurations;
use super::layout::Layout;
use super::rules::{Instance, Watched};
use super::table::AnswerTable;
use crate::Rng;
use crate::check::answer::refusal::MAX_CASES;
use crate::check::support::meter::{Cutoff, Work};
use crate::check::{CheckError, Refusal};

/// A thorough spot check takes a case's first configurations, and as many at random.
const SAMPLES: usize = 128;

/// Only so many cases get one, so that a predicate with very many stays quick to read.
const THOROUGH_CASES: usize = 256;

/// How many configurations are listed at a time.
const BATCH: usize = 1024;

/// For each node, `holds_at` has the table of that test, and `enabled` where the node is enabled.
pub(super) fn legitimate<'a>(
    instance: &Instance<'a>,
    layout: &Layout<'a>,
    holds_at: Vec<AnswerTable<'a>>,
    enabled: &[Configurations<'a>],
) -> Result<Configurations<'a>, Cutoff> {
    // `holds` may rely on `holds_at`, so it is shown no configuration that fails that.
    let mut open: Configurations<'a> = layout.everything()?;
    for table in holds_at {
        open = open.and(&layout.answering(&table)?)?;
    }

    let (reader, tallies) = (Reader { instance, layout }, Tallies::new(instance, layout, enabled));
    let (mut legitimate, mut open_count) = (layout.diagrams.empty(), u64::MAX);
    for cases in 0..=MAX_CASES {
        let Some(row) = layout.first(&open) else { return Ok(legitimate) };
        let (holds, views) = instance.holds_plainly(&row)?;
        // Counting is slow, and an old count is still an upper bound.
        if cases == 0 || cases.is_power_of_two() {
            open_count = open.count()?.saturated();
        }
        let cost_of_listing = open_count.saturating_mul(views.max(row.len() as u64));

        let (watched, views_before) = (Watched::new(&row), tallies.views_tabulated());
        let recorder = CaseRecorder::new(&tallies, &row, open.clone(), cost_of_listing);
        let holds_when_recorded = instance.rules.holds(&watched, &recorder);
        let Some(same_counts) = recorder.finish()? else {
            return legitimate.or(&reader.one_by_one(open)?);
        };
        let case = same_counts.and(&layout.like(&row, watched.nodes_read())?)?;
        if holds_when_recorded != holds {
            return Err(instance.misread(&row));
        }
        if layout.first(&case).as_ref() != Some(&row) {
            return Err(CheckError::Unrepeatable.into());
        }
        let has_tabulated = tallies.views_tabulated() > views_before;
        reader.spot_check(&case, holds, has_tabulated && cases < THOROUGH_CASES)?;

        open = open.minus(&case)?;
        if holds {
            legitimate = legitimate.or(&case)?;
        }
    }
    Err(Refusal::UnreadableGoal.into())
}

/// Runs `holds` on real configurations.
struct Reader<'r, 'a> {
    instance: &'r Instance<'a>,
    layout: &'r Layout<'a>,
}

impl<'a> Reader<'_, 'a> {
    /// Refuses unless `holds` says `expected` of the last configuration of `case`, and of many more
    /// if the check `is_thorough`. The caller has tried the first.
    fn spot_check(
        &self,
        case: &Configurations<'a>,
        expected: bool,
        is_thorough: bool,
    ) -> Result<(), Cutoff> {
        let mut rows = if is_thorough { self.layout.list(case, SAMPLES) } else { Vec::new() };
        if rows.len() == SAMPLES {
            let mut rng = Rng::new(0);
            let at_random = &mut |choices: usize| rng.below(choices as u64) as usize;
            rows.extend((0..SAMPLES).filter_map(|_| self.layout.pick(case, at_random)));
        }
        rows.extend(self.layout.pick(case, &mut |choices| choices - 1));
        for row in rows {
            if self.instance.holds_plainly(&row)?.0 != expected {
                return Err(self.instance.misread(&row));
            }
        }
        Ok(())
    }

    /// The configurations of `open` of which `holds` is true.
    fn one_by_one(&self, mut open: Configurations<'a>) -> Result<Configurations<'a>, Cutoff> {
        let mut legitimate = self.layout.diagrams.empty();
        while !open.is_empty() {
            let (rows, mut passing) = (self.layout.list(&open, BATCH), Vec::new());
            open = open.minus(&self.layout.set_of(&rows)?)?;
            for row in rows {
                if self.instance.holds_plainly(&row)?.0 {
                    passing.push(row);
                }
            }
            legitimate = legitimate.or(&self.layout.set_of(&passing)?)?;
        }
        Ok(legitimate)
    }
}

impl Instance<'_> {
    /// Refuses unless the user's predicate, run on `row` alone, says `expected`.
    pub(super) fn confirm_legitimacy(&self, row: &[u32], expected: bool) -> Result<(), Cutoff> {
        let mut is_legitimate = true;
        for node in 0..row.len() {
            is_legitimate = is_legitimate && self.rules.holds_at(&Watched::new(row), node)?;
        }
        is_legitimate = is_legitimate && self.holds_plainly(row)?.0;
        if is_legitimate == expected { Ok(()) } else { Err(self.misread(row)) }
    }

    /// What `holds` says of `row` if it sees nothing else, and how many views its counts took.
    fn holds_plainly(&self, row: &[u32]) -> Result<(bool, u64), Cutoff> {
        let counter = PlainCounter::new(self, row);
        let holds = self.rules.holds(&Watched::new(row), &counter);
        let views = counter.finish()?;
        self.meter.work(4 * (views + row.len() as Work))?;
        Ok((holds, views))
    }

    fn misread(&self, row: &[u32]) -> Cutoff {
        Refusal::SideEffect { configuration: self.rules.describe(row) }.into()
    }
}
