//! The `check` methods that run the symbolic engine.

use std::{hash::Hash, vec::Vec};

use super::decide::{blank_report, conclude, decide};
use super::evaluator::{Domains, Evaluator, read_domain};
use super::rules::Instance;
use crate::check::answer::StateNumber;
use crate::check::question::MAX_NODES;
use crate::check::support::interner::Interner;
use crate::check::support::meter::{Cutoff, Meter, within_limits};
use crate::check::support::neighbour_sets;
use crate::check::{CheckError, Checker, Refusal, Report};
use crate::domain::Listable;
use crate::{Legitimacy, NodeId};

/// Numbers the states in the domain of one node.
type ReadDomain<'r, S> =
    &'r mut dyn FnMut(NodeId, &mut Interner<'_, S>, &Meter<'_>) -> Result<(), Cutoff>;

impl<A: Legitimacy<State: Eq + Hash>> Checker<'_, A> {
    /// [`check`](Self::check) on decision diagrams, which can hold billions of configurations if
    /// views are small and the network is thin, as a ring or a tree is. Needs the `symbolic` feature.
    ///
    /// It decides closure, deadlock, convergence, silence and the worst steps, under every scheduler
    /// and fairness. The limits on memory and time hold; that on configurations does not apply.
    /// It reaches much further if it is [`verdict_only`](Self::verdict_only).
    ///
    /// It reads the algorithm's own legitimacy. On a large network,
    /// [`holds`](Legitimacy::holds) should ask for [`enabled_count`](crate::Configuration::enabled_count),
    /// [`count_where`](crate::Configuration::count_where) and few single states. A closure given to
    /// `count_where` must have no side effects: spot checks [refuse](Refusal::SideEffect) most that
    /// matter, but cannot find all.
    ///
    /// The engine runs `holds` on one configuration, and notes which states and counts it asks for.
    /// That run settles every configuration that has the same. A count inside a count costs the
    /// square of one count in each run, and only a time limit bounds that.
    ///
    /// Silence is decided last, so a limit that is met there leaves only silence unknown.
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
        A: Listable,
    {
        let domain = self.algorithm.listed_states();
        self.check_all_symbolically(|id| domain.values(self.network, id))
    }

    /// [`check_symbolically`](Self::check_symbolically) for another `domain`, which no rule may leave.
    ///
    /// # Errors
    /// As `check_symbolically`.
    pub fn check_all_symbolically<I>(
        &self,
        mut domain: impl FnMut(NodeId) -> I,
    ) -> Result<Report<A::State>, CheckError>
    where
        I: IntoIterator<Item = A::State>,
    {
        self.run_symbolically(&mut |id, known, meter| {
            read_domain(id, &mut domain(id).into_iter(), known, meter)
        })
    }

    fn run_symbolically(
        &self,
        read: ReadDomain<'_, A::State>,
    ) -> Result<Report<A::State>, CheckError> {
        if self.network.node_count() > MAX_NODES {
            return Err(CheckError::TooManyNodes(self.network.node_count()));
        }
        if let Some(setting) = self.explicit_setting() {
            return Err(CheckError::Refused(Refusal::Setting(setting)));
        }
        let mut report = blank_report(self.scheduler, self.fairness, self.goal_must_last);
        let meter = &Meter::new(&self.limits, &self.observer);
        let mut nodes = Interner::for_each_node(self.network.node_count(), meter);
        let limit =
            within_limits(self.read_and_decide(read, &mut nodes, meter, &mut report))?.err();
        conclude(&mut report, self.asked, limit);
        Ok(report.with_states(&|node, number| nodes[node].states[number as usize].clone()))
    }

    fn explicit_setting(&self) -> Option<&'static str> {
        let [_, moves, rounds] = self.asked.worst;
        let settings = [
            (!self.statements().is_empty(), "behaviour"),
            (self.filter.is_some(), "starts_where"),
            (moves, "worst(Cost::Moves)"),
            (rounds, "worst(Cost::Rounds)"),
            (self.is_daemon_random, "random_daemon"),
            (self.asked.expected, "expected_steps"),
        ];
        settings.into_iter().find_map(|(is_set, name)| is_set.then_some(name))
    }

    fn read_and_decide<'m>(
        &self,
        read: ReadDomain<'_, A::State>,
        nodes: &mut [Interner<'m, A::State>],
        meter: &'m Meter<'m>,
        report: &mut Report<StateNumber>,
    ) -> Result<(), Cutoff> {
        let (algorithm, network, ids) = (self.algorithm, self.network, self.network.ids());
        let mut sizes = Vec::new();
        for (node, known) in nodes.iter_mut().enumerate() {
            read(ids[node], known, meter)?;
            sizes.push(known.states.end());
        }
        let reference = algorithm.reference(network);
        let rules = &Evaluator { algorithm, reference, domains: Domains { network, nodes } };
        let instance = Instance { rules, meter, ids, neighbours: neighbour_sets(network), sizes };
        decide(&instance, self.asked, report)
    }
}
