//! Two ways to answer the counts that `holds` asks for.
//!
//! [`PlainCounter`] counts in one configuration, just as the explicit engine would. [`CaseRecorder`]
//! gives the same answers, and also works out which other configurations would give them. For that
//! it tries the user's test on every view of every node.

use std::cell::{Cell, RefCell};
use std::{vec, vec::Vec};

use super::diagram::Configurations;
use super::layout::Layout;
use super::rules::{Counter, Instance, NodeTest, Watched};
use crate::check::support::meter::Cutoff;

/// Shows a test only the views of `row`.
pub(super) struct PlainCounter<'r, 'a> {
    instance: &'r Instance<'a>,
    row: &'r [u32],
    /// How many views have been shown to tests.
    views: Cell<u64>,
    /// `holds` cannot be stopped midway, so the first error waits here until it returns.
    error: RefCell<Option<Cutoff>>,
}

impl<'r, 'a> PlainCounter<'r, 'a> {
    pub(super) fn new(instance: &'r Instance<'a>, row: &'r [u32]) -> Self {
        Self { instance, row, views: Cell::new(0), error: RefCell::new(None) }
    }

    /// How many views have been shown, or else the first error.
    pub(super) fn finish(self) -> Result<u64, Cutoff> {
        self.error.into_inner().map_or(Ok(self.views.get()), Err)
    }

    fn has_failed(&self) -> bool {
        self.error.borrow().is_some()
    }

    fn fail(&self, error: Cutoff) {
        self.error.borrow_mut().get_or_insert(error);
    }
}

impl Counter for PlainCounter<'_, '_> {
    fn enabled_count(&self) -> usize {
        self.count(&|row, node| {
            let mut has_move = false;
            self.instance.rules.moves(row, node, &mut |_, _| has_move = true)?;
            Ok(has_move)
        })
    }

    fn count(&self, test: NodeTest<'_>) -> usize {
        let (row, mut count) = (Watched::new(self.row), 0);
        self.views.set(self.views.get() + self.row.len() as u64);
        for node in 0..self.row.len() {
            match test(&row, node) {
                Ok(passes) => count += usize::from(passes),
                Err(error) => self.fail(error),
            }
        }
        count
    }
}

/// What the runs of `holds` share.
pub(super) struct Tallies<'t, 'a> {
    instance: &'t Instance<'a>,
    layout: &'t Layout<'a>,
    /// For each node, the configurations in which it is enabled.
    enabled: &'t [Configurations<'a>],
    /// Those made so far, as most runs ask for the same counts.
    known: RefCell<Vec<Tally<'a>>>,
    /// How many views have been tabulated for them.
    views: Cell<u64>,
}

impl<'t, 'a> Tallies<'t, 'a> {
    pub(super) fn new(
        instance: &'t Instance<'a>,
        layout: &'t Layout<'a>,
        enabled: &'t [Configurations<'a>],
    ) -> Self {
        Self { instance, layout, enabled, known: RefCell::default(), views: Cell::new(0) }
    }

    pub(super) fn views_tabulated(&self) -> u64 {
        self.views.get()
    }

    /// For each node, the configurations in which it passes `test`.
    fn passing(&self, test: NodeTest<'_>) -> Result<Vec<Configurations<'a>>, Cutoff> {
        let counted = |row: &Watched<'_>, node| {
            self.views.set(self.views.get() + 1);
            test(row, node)
        };
        let of_node = |node| self.layout.answering(&self.instance.tabulate_test(node, &counted)?);
        (0..self.enabled.len()).map(of_node).collect()
    }

    /// The configurations that are in exactly `count` of the sets `passing`.
    fn with_count(
        &self,
        passing: Vec<Configurations<'a>>,
        count: usize,
    ) -> Result<Configurations<'a>, Cutoff> {
        let mut tallies = self.known.borrow_mut();
        let known = tallies.iter().position(|tally| tally.passing == passing);
        self.layout.meter.work(tallies.len() as u64)?;
        let place = known.unwrap_or(tallies.len());
        if known.is_none() {
            tallies.push(Tally::new(self.layout, passing)?);
        }
        Ok(tallies[place].by_count[count].clone())
    }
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
    fn new(layout: &Layout<'a>, passing: Vec<Configurations<'a>>) -> Result<Self, Cutoff> {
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

/// Counts in one configuration, and narrows a set down to those that have the same counts.
pub(super) struct CaseRecorder<'r, 'a> {
    plain: PlainCounter<'r, 'a>,
    tallies: &'r Tallies<'r, 'a>,
    /// It gives up once [`Tallies::views_tabulated`] is above this.
    most_views: u64,
    /// `None` once it has given up.
    case: RefCell<Option<Configurations<'a>>>,
}

impl<'r, 'a> CaseRecorder<'r, 'a> {
    /// `row` is one of the configurations `among`.
    pub(super) fn new(
        tallies: &'r Tallies<'r, 'a>,
        row: &'r [u32],
        among: Configurations<'a>,
        most_views: u64,
    ) -> Self {
        let plain = PlainCounter::new(tallies.instance, row);
        Self { plain, tallies, most_views, case: RefCell::new(Some(among)) }
    }

    /// The configurations that have all counts so far, unless it has given up.
    pub(super) fn finish(self) -> Result<Option<Configurations<'a>>, Cutoff> {
        self.plain.finish().map(|_| self.case.into_inner())
    }

    fn is_recording(&self) -> bool {
        !self.plain.has_failed() && self.case.borrow().is_some()
    }

    /// Keeps the configurations that are in exactly `count` of the sets that `passing` gives.
    fn narrow(
        &self,
        count: usize,
        passing: &dyn Fn() -> Result<Vec<Configurations<'a>>, Cutoff>,
    ) -> Result<(), Cutoff> {
        if self.tallies.views_tabulated() > self.most_views {
            self.case.replace(None);
        }
        if !self.is_recording() {
            return Ok(());
        }
        // A test may count in its turn, so `case` must not be borrowed while it runs, and the
        // recording may have ended afterwards.
        let passing = passing()?;
        if self.is_recording()
            && let Some(case) = &mut *self.case.borrow_mut()
        {
            *case = case.and(&self.tallies.with_count(passing, count)?)?;
        }
        Ok(())
    }
}

impl Counter for CaseRecorder<'_, '_> {
    fn enabled_count(&self) -> usize {
        let count = self.plain.enabled_count();
        let narrowed = self.narrow(count, &|| Ok(self.tallies.enabled.into()));
        narrowed.unwrap_or_else(|error| self.plain.fail(error));
        count
    }

    fn count(&self, test: NodeTest<'_>) -> usize {
        let count = self.plain.count(test);
        let narrowed = self.narrow(count, &|| self.tallies.passing(test));
        narrowed.unwrap_or_else(|error| self.plain.fail(error));
        count
    }
}
