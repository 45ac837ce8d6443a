//! What the checks of many networks come to.

use std::fmt::{self, Debug};
use std::ops::ControlFlow;
use std::{string::String, sync::Arc, vec::Vec};

use crate::Network;
use crate::check::question::{COSTS, place_of, unit_of};
use crate::check::{NoFigure, Report, Starts, Verdict};
use crate::model::cost::Cost;

type Checked<S, N> = Arc<(N, Report<S>)>;

fn parts<S, N>(checked: &Checked<S, N>) -> (&N, &Report<S>) {
    (&checked.0, &checked.1)
}

/// The result of [`Topologies::check`](crate::check::Topologies::check). `Display` gives all of it.
///
/// After [`check_numberings`](crate::check::Topologies::check_numberings), `N` is
/// [`PortNumbering`](crate::anonymous::PortNumbering), and each numbering counts as a network.
#[derive(Clone, Debug)]
#[must_use]
pub struct Survey<S, N = Network> {
    sizes: Vec<SurveyedSize<S, N>>,
    failure: Option<Checked<S, N>>,
    inconclusive: Option<Checked<S, N>>,
    starts: Starts,
    has_random_daemon: bool,
    /// The name of each statement, and whether it was vacuous in every report that has it.
    statements: Vec<(String, bool)>,
}

/// All the networks of one size in a [`Survey`].
#[derive(Clone, Debug)]
pub struct SurveyedSize<S, N = Network> {
    nodes: usize,
    networks: u64,
    starts: Starts,
    slowest: [Checked<S, N>; 3],
    slowest_expected: Checked<S, N>,
}

impl<S, N> Survey<S, N> {
    pub(super) fn new() -> Self {
        Self {
            sizes: Vec::new(),
            failure: None,
            inconclusive: None,
            starts: Starts::All,
            has_random_daemon: false,
            statements: Vec::new(),
        }
    }

    /// Networks come by rising size. The survey ends with a failure.
    pub(super) fn add(&mut self, nodes: usize, network: N, report: Report<S>) -> ControlFlow<()> {
        self.note_reservations(&report);
        let verdict = report.verdict();
        let checked = Arc::new((network, report));
        if verdict == Verdict::Fails {
            self.sizes.retain(|size| size.nodes() < nodes);
            self.failure = Some(checked);
            return ControlFlow::Break(());
        }
        if verdict == Verdict::Inconclusive {
            self.inconclusive.get_or_insert_with(|| checked.clone());
        }
        match self.sizes.last_mut().filter(|size| size.nodes() == nodes) {
            Some(size) => size.add(&checked),
            None => self.sizes.push(SurveyedSize {
                nodes,
                networks: 1,
                starts: checked.1.starts(),
                slowest: COSTS.map(|_| checked.clone()),
                slowest_expected: checked,
            }),
        }
        ControlFlow::Continue(())
    }

    /// Keeps all that makes a pass say less than it seems to.
    fn note_reservations(&mut self, report: &Report<S>) {
        self.starts = self.starts.weaker(report.starts());
        self.has_random_daemon |= report.is_daemon_random;
        for (name, _) in report.statements() {
            let is_vacuous = report.vacuous().any(|other| other == name);
            match self.statements.iter_mut().find(|(known, _)| known == name) {
                Some((_, so_far)) => *so_far &= is_vacuous,
                None => self.statements.push((name.into(), is_vacuous)),
            }
        }
    }

    /// A failure on any network, or else a pass only if every check was one. A pass is about the
    /// [starts](Self::starts) that were checked.
    pub fn verdict(&self) -> Verdict {
        self.failure
            .as_ref()
            .or(self.inconclusive.as_ref())
            .map_or(Verdict::Stabilizes, |checked| checked.1.verdict())
    }

    /// Whether the verdict is [`Verdict::Stabilizes`].
    pub fn stabilizes(&self) -> bool {
        self.verdict() == Verdict::Stabilizes
    }

    /// [`Starts::All`] if every check began in all configurations, so that a pass is a proof. Else
    /// the weakest kind that any check had: sampled, then given, then filtered.
    pub fn starts(&self) -> Starts {
        self.starts
    }

    /// The names of the statements that were [vacuous](Report::vacuous) on every network.
    pub fn vacuous(&self) -> impl Iterator<Item = &str> {
        self.statements.iter().filter(|(_, is_vacuous)| *is_vacuous).map(|(name, _)| name.as_str())
    }

    /// The failing network with the fewest nodes, and then links, and its report.
    pub fn smallest_failure(&self) -> Option<(&N, &Report<S>)> {
        self.failure.as_ref().map(parts)
    }

    /// The same for a check that met a limit. Such a network may hide a smaller failure.
    pub fn smallest_inconclusive(&self) -> Option<(&N, &Report<S>)> {
        self.inconclusive.as_ref().map(parts)
    }

    /// The sizes below the smallest failure, from the least.
    pub fn sizes(&self) -> &[SurveyedSize<S, N>] {
        &self.sizes
    }
}

impl<S: Debug, N: Debug> Survey<S, N> {
    /// For tests, as [`Report::assert_verdict`].
    ///
    /// # Panics
    /// Unless the verdict is `expected`. The message is the whole survey.
    #[track_caller]
    pub fn assert_verdict(&self, expected: Verdict) {
        self.verdict().assert_is(expected, self);
    }
}

/// Having no figure is worse than having any.
fn is_worse<T: PartialOrd>(new: Result<T, NoFigure>, old: Result<T, NoFigure>) -> bool {
    old.is_ok_and(|old| new.ok().is_none_or(|new| new > old))
}

impl<S, N> SurveyedSize<S, N> {
    fn add(&mut self, checked: &Checked<S, N>) {
        self.networks += 1;
        self.starts = self.starts.weaker(checked.1.starts());
        for cost in COSTS {
            if is_worse(checked.1.worst(cost), self.worst(cost)) {
                self.slowest[place_of(cost)] = checked.clone();
            }
        }
        if is_worse(checked.1.expected_steps(), self.expected_steps()) {
            self.slowest_expected = checked.clone();
        }
    }

    /// The nodes of each network.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// How many networks were checked.
    pub fn networks(&self) -> u64 {
        self.networks
    }

    /// As [`Survey::starts`], for this size. Unless it is [`Starts::All`], the figures here are only
    /// lower bounds on those from all starts.
    pub fn starts(&self) -> Starts {
        self.starts
    }

    /// The largest [`Report::worst`].
    ///
    /// # Errors
    /// With the reason, if any network has no figure.
    pub fn worst(&self, cost: Cost) -> Result<u64, NoFigure> {
        self.slowest(cost).1.worst(cost)
    }

    /// The network that [`worst`](Self::worst) comes from, and its report.
    pub fn slowest(&self, cost: Cost) -> (&N, &Report<S>) {
        parts(&self.slowest[place_of(cost)])
    }

    /// The largest [`Report::expected_steps`].
    ///
    /// # Errors
    /// With the reason, if any network has no figure.
    pub fn expected_steps(&self) -> Result<f64, NoFigure> {
        self.slowest_expected.1.expected_steps()
    }
}

impl<S: Debug, N: Debug> fmt::Display for Survey<S, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let chance = if self.has_random_daemon { " with probability 1" } else { "" };
        match self.verdict() {
            Verdict::Stabilizes => {
                write!(f, "Stabilizes{chance} on every network{}.", self.starts.reservation())?;
            }
            Verdict::Fails => write!(f, "Fails on some network.")?,
            Verdict::Inconclusive => write!(f, "Inconclusive on some network.")?,
        }
        for name in self.vacuous() {
            write!(f, "\n  vacuous on every network: {name}")?;
        }
        for size in &self.sizes {
            write!(f, "\n  nodes {}, networks {}", size.nodes(), size.networks)?;
            for cost in COSTS {
                write_figure(f, "worst", unit_of(cost), size.worst(cost), size.starts)?;
            }
            write_figure(f, "expected", "steps", size.expected_steps(), size.starts)?;
        }
        for (kind, checked) in [("is inconclusive", &self.inconclusive), ("fails", &self.failure)] {
            if let Some((network, report)) = checked.as_ref().map(parts) {
                write!(f, "\n\nThe smallest that {kind} is {network:?}.\n{report}")?;
            }
        }
        Ok(())
    }
}

fn write_figure(
    f: &mut fmt::Formatter<'_>,
    kind: &str,
    unit: &str,
    figure: Result<impl fmt::Display, NoFigure>,
    starts: Starts,
) -> fmt::Result {
    let bound = if starts == Starts::All { "" } else { "at least " };
    match figure {
        Ok(figure) => write!(f, ", {kind} {unit} {bound}{figure}"),
        Err(NoFigure::NotAsked) => Ok(()),
        Err(reason) => write!(f, ", no {kind} {unit} ({reason})"),
    }
}
