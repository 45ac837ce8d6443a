//! The legitimate configurations, read off the algorithm's own predicate.
//!
//! `holds_at` is tabulated. `holds` is run on one configuration while all that it asks is noted. It
//! must say the same of every configuration that gives those answers, so that case is settled, and
//! the next run takes a configuration outside it.

use std::{cell::RefCell, fmt::Debug, hash::Hash, vec, vec::Vec};

use super::diagram::Configurations;
use super::layout::Layout;
use super::table::{Domains, Watched};
use crate::check::CheckError;
use crate::check::Refusal;
use crate::check::answer::refusal::MAX_CASES;
use crate::check::support::meter::Stop;
use crate::model::configuration::{LocalTest, Source};
use crate::model::view::{PortView, States, is_enabled};
use crate::{Configuration, Legitimacy, NodeIndex};

/// `enabled` has, by node, the configurations in which it is.
pub(super) fn legitimate<'a, A: Legitimacy<State: Eq + Hash>>(
    algorithm: &A,
    domains: &Domains<'a, A::State, A::Weight>,
    layout: &Layout<'a>,
    enabled: &[Configurations<'a>],
) -> Result<Configurations<'a>, Stop> {
    let network = domains.network;
    let reference = &algorithm.reference(network);
    let holds_at = |states: &dyn States<A::State>, node| {
        algorithm.holds_at(reference, &PortView::new(network, states, node))
    };
    // `holds` may rely on `holds_at`, so it sees no other configuration.
    let mut open = layout.everything()?;
    for passing in passing(domains, layout, &holds_at)? {
        open = open.and(&passing)?;
    }

    let (mut legitimate, tallies) = (layout.diagrams.empty(), RefCell::new(Vec::new()));
    for _ in 0..=MAX_CASES {
        let Some(row) = layout.first(&open) else { return Ok(legitimate) };
        let (states, case) = (domains.watch(&row), RefCell::new(Ok(open.clone())));
        let unwatched = domains.watch(&row);
        let enabled_count = network
            .indices()
            .filter(|&node| is_enabled(algorithm, network, &unwatched, node))
            .count();
        let witness = Witness {
            domains,
            layout,
            enabled,
            row: &row,
            enabled_count,
            states,
            tallies: &tallies,
            case,
        };
        let holds = algorithm.holds(reference, Configuration::new(network, &witness));
        let case = witness.case.into_inner()?.and(&layout.like(&row, witness.states.seen())?)?;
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

/// By node, the configurations in which it passes `test`.
fn passing<'a, S: Clone + Debug + Eq + Hash + 'static, W: 'static>(
    domains: &Domains<'a, S, W>,
    layout: &Layout<'a>,
    test: LocalTest<'_, S>,
) -> Result<Vec<Configurations<'a>>, Stop> {
    domains
        .network
        .indices()
        .map(|node| layout.answering(&domains.tabulate_test(node, test)?))
        .collect()
}

/// The configurations, sorted by how many nodes pass some test.
struct Tally<'a> {
    passing: Vec<Configurations<'a>>,
    by_count: Vec<Configurations<'a>>,
}

impl<'a> Tally<'a> {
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

/// One configuration, which narrows `case` to those that answer as it does.
struct Witness<'w, 'a, S, W> {
    domains: &'w Domains<'a, S, W>,
    layout: &'w Layout<'a>,
    enabled: &'w [Configurations<'a>],
    row: &'w [u32],
    enabled_count: usize,
    states: Watched<'w, 'a, S>,
    tallies: &'w RefCell<Vec<Tally<'a>>>,
    case: RefCell<Result<Configurations<'a>, Stop>>,
}

impl<'a, S, W> Witness<'_, 'a, S, W> {
    /// `holds` cannot be stopped, so an error waits in `case`.
    fn narrow(
        &self,
        count: usize,
        passing: impl FnOnce() -> Result<Vec<Configurations<'a>>, Stop>,
    ) {
        if self.case.borrow().is_err() {
            return;
        }
        // A test may count in its turn, and so change `case`.
        let passing = passing();
        let mut case = self.case.borrow_mut();
        if let Ok(so_far) = &*case {
            *case = passing.and_then(|passing| so_far.and(&self.with_count(passing, count)?));
        }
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

impl<S, W> States<S> for Witness<'_, '_, S, W> {
    fn at(&self, node: NodeIndex) -> &S {
        self.states.at(node)
    }
}

impl<S: Clone + Debug + Eq + Hash + 'static, W: 'static> Source<S> for Witness<'_, '_, S, W> {
    fn enabled_count(&self) -> usize {
        self.narrow(self.enabled_count, || Ok(self.enabled.into()));
        self.enabled_count
    }

    fn count(&self, test: LocalTest<'_, S>) -> Option<usize> {
        let unwatched = self.domains.watch(self.row);
        let count = self.domains.network.indices().filter(|&node| test(&unwatched, node)).count();
        self.narrow(count, || passing(self.domains, self.layout, test));
        Some(count)
    }
}
