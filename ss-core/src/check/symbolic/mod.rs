//! The second engine: it handles sets of configurations, and never lists them.

mod decide;
mod diagram;
mod fixpoints;
mod goal;
mod layout;
mod rules;
mod runs;
mod system;
mod table;

use std::{hash::Hash, vec::Vec};

use super::question::MAX_NODES;
use crate::check::support::meter::{Meter, Stop, within_limits};
use crate::check::{CheckError, Checker, NoFigure, Refusal, Report};
use crate::domain::Enumerable;
use crate::{Legitimacy, NodeId};
use decide::{Decider, blank_report};
use layout::Layout;
use rules::Rules;
use system::System;
use table::Domains;

impl<A: Legitimacy<State: Eq + Hash>> Checker<'_, A> {
    /// [`check`](Self::check) on decision diagrams, which can hold billions of configurations if
    /// views are small and the network is thin, as a ring or a tree is. Needs the `symbolic` feature.
    ///
    /// It decides closure, deadlock, convergence, silence and the worst steps, under every scheduler
    /// and fairness. The limits on memory and time hold; that on configurations does not apply.
    ///
    /// It reads the algorithm's own legitimacy. On a large network,
    /// [`holds`](Legitimacy::holds) should ask for [`enabled_count`](crate::Configuration::enabled_count),
    /// [`count_where`](crate::Configuration::count_where) and few single states.
    ///
    /// ```
    /// use ss_core::check::Checker;
    /// # use ss_core::{protocol::Protocol, *};
    ///
    /// let maximum = Protocol::new("maximum", 0..3, |node| {
    ///     let largest = node.neighbors().map(|other| *other.state).max().unwrap_or(0);
    ///     Rule::new("Adopt").when(largest > *node.state(), || largest)
    /// });
    /// let report = Checker::new(&maximum, &Ring::new(21).network()?).check_symbolically()?;
    /// assert!(report.stabilizes());
    /// assert_eq!(report.configurations(), 10_460_353_203);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// With a [`Refusal`] if it cannot take the algorithm or a setting, and else as `check`.
    pub fn check_symbolically(&self) -> Result<Report<A::State>, CheckError>
    where
        A: Enumerable,
    {
        let domain = self.algorithm.domain();
        self.check_all_symbolically(|id| domain.values(self.network, id))
    }

    /// [`check_symbolically`](Self::check_symbolically) for another `domain`, which no rule may leave.
    ///
    /// # Errors
    /// As `check_symbolically`.
    pub fn check_all_symbolically<I>(
        &self,
        domain: impl FnMut(NodeId) -> I,
    ) -> Result<Report<A::State>, CheckError>
    where
        I: IntoIterator<Item = A::State>,
    {
        if self.network.node_count() > MAX_NODES {
            return Err(CheckError::TooManyNodes(self.network.node_count()));
        }
        if let Some(setting) = self.explicit_setting() {
            return Err(CheckError::Refused(Refusal::Setting(setting)));
        }
        let mut report = blank_report(self.scheduler, self.fairness);
        let limit = within_limits(self.decide(domain, &mut report))?.err();
        // A limit that is met once the verdict is in takes nothing from it.
        report.limit = limit.filter(|_| !(report.closure.holds() && report.convergence.holds()));
        if report.counterexample().is_some() {
            report.costs.worst[0] = Err(NoFigure::DoesNotStabilize);
        } else if let Some(limit) = report.limit {
            report.costs.worst[0] = Err(NoFigure::Limit(limit));
        }
        Ok(report)
    }

    fn explicit_setting(&self) -> Option<&'static str> {
        let [_, moves, rounds] = self.asked.worst;
        let settings = [
            (!self.statements().is_empty(), "behaviour"),
            (self.filter.is_some(), "starts_where"),
            (moves, "worst(Cost::Moves)"),
            (rounds, "worst(Cost::Rounds)"),
            (self.asked.expected, "expected_steps"),
        ];
        settings.into_iter().find_map(|(is_set, name)| is_set.then_some(name))
    }

    fn decide<I: IntoIterator<Item = A::State>>(
        &self,
        domain: impl FnMut(NodeId) -> I,
        report: &mut Report<A::State>,
    ) -> Result<(), Stop> {
        let (algorithm, network, meter) = (self.algorithm, self.network, &Meter::new(&self.limits));
        let domains = &Domains::read(network, meter, domain)?;
        let sizes = domains.sizes();
        report.configurations = sizes.iter().map(|&size| size.into()).fold(1, u64::saturating_mul);
        report.start_count = report.configurations;
        meter.domain.set(Some(report.configurations));

        let rules = Rules { algorithm, domains };
        let tables = network.indices().map(|node| rules.tabulate(node));
        let tables = tables.collect::<Result<Vec<_>, _>>()?;
        let system =
            &System::new(Layout::new(meter, sizes, &tables)?, &tables, self.scheduler, network)?;
        drop(tables);
        let decider = Decider {
            system,
            legitimate: goal::legitimate(algorithm, domains, &system.layout, &system.enabled)?,
            wants_worst_run: self.asked.worst[0],
            spell_out: &|run| rules.spell_out(run, self.scheduler),
        };
        decider.fill_in(report)
    }
}
