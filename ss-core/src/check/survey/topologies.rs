//! Every connected network of a few nodes.

use std::fmt::{self, Debug};
use std::{boxed::Box, format, ops::RangeInclusive, panic::AssertUnwindSafe, sync::Arc, vec::Vec};

use super::numberings::Numberings;
use super::results::Survey;
use super::shapes::Shapes;
use crate::Network;
use crate::anonymous::PortNumbering;
use crate::check::question::MAX_SURVEYED;
use crate::check::{CheckError, Report};

/// All connected networks of some sizes, with the ids `0..n` in every order.
///
/// ```
/// use ss_core::adversary::Cost;
/// use ss_core::check::{Checker, Topologies};
/// # use ss_core::*;
#[doc = include_str!("../../doc_fixture.md")]
///
/// let survey = Topologies::new(1..=4).check(|network| Checker::new(&Maximum, network).check_all(|_| 0..2))?;
/// assert!(survey.stabilizes());
/// assert_eq!(survey.sizes()[3].worst(Cost::Steps), Ok(3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A node sees its neighbours by rising id, so [`check`](Self::check) covers only the port
/// numberings that an order of ids gives. It never tries a ring in which each node's first
/// neighbour is the next one clockwise. A pass therefore says nothing of an
/// [anonymous network](crate::anonymous), unless the order of neighbours cannot matter. For that,
/// use [`check_numberings`](Self::check_numberings).
///
/// | Nodes | 1 | 2 | 3 | 4 | 5 | 6 | 7 |
/// | --- | --- | --- | --- | --- | --- | --- | --- |
/// | networks | 1 | 1 | 4 | 38 | 728 | 26,704 | 1,866,256 |
/// | if [`anonymous`](Self::anonymous) | 1 | 1 | 2 | 6 | 21 | 112 | 853 |
/// | [`numberings`](Self::numberings) | 1 | 1 | 14 | 2,568 | 15,185,928 | over 10¹² | |
/// | numberings if `anonymous` | 1 | 1 | 3 | 119 | 126,555 | over 10⁹ | |
/// | and only of [`trees`](Self::trees) | 1 | 1 | 1 | 4 | 11 | 49 | 204 |
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Topologies {
    nodes: RangeInclusive<usize>,
    shapes: Shapes,
    filters: Vec<Filter>,
}

impl Topologies {
    /// The networks with these numbers of `nodes`, which may go up to 7.
    pub fn new(nodes: RangeInclusive<usize>) -> Self {
        Self { nodes, shapes: Shapes::default(), filters: Vec::new() }
    }

    /// Takes one order of ids for each shape, or for each shape with its ports. That covers the
    /// other orders only if the algorithm has no root and compares no ids.
    ///
    /// With [`check`](Self::check), it must not prefer its first neighbour either, as this gives
    /// each shape just one port numbering.
    pub fn anonymous(self) -> Self {
        Self { shapes: Shapes { is_anonymous: true, ..self.shapes }, ..self }
    }

    /// Takes only the trees.
    pub fn trees(self) -> Self {
        Self { shapes: Shapes { has_only_trees: true, ..self.shapes }, ..self }
    }

    /// Takes only the networks that pass `test`, and any earlier filters. If they are
    /// [`anonymous`](Self::anonymous), it sees one order of ids, so let it test the shape alone.
    ///
    /// ```
    /// let flat = ss_core::check::Topologies::new(5..=5).anonymous().filter(|network| network.diameter() <= Some(2));
    /// assert_eq!(flat.networks()?.count(), 15);
    /// # Ok::<(), ss_core::check::CheckError>(())
    /// ```
    pub fn filter(mut self, test: impl Fn(&Network) -> bool + Send + Sync + 'static) -> Self {
        self.filters.push(Filter(AssertUnwindSafe(Arc::new(test))));
        self
    }

    /// The networks, by rising nodes and then links, for a loop of your own.
    ///
    /// # Errors
    /// If the sizes are none or too large.
    pub fn networks(&self) -> Result<impl Iterator<Item = Network> + Send + use<>, CheckError> {
        self.boxed_networks()
    }

    /// Every port numbering of each of the [`networks`](Self::networks).
    ///
    /// # Errors
    /// If the sizes are none or too large.
    pub fn numberings(
        &self,
    ) -> Result<impl Iterator<Item = PortNumbering> + Send + use<>, CheckError> {
        self.boxed_numberings()
    }

    /// Runs `check` on each network, by rising nodes and then links, until one fails.
    ///
    /// # Errors
    /// If the sizes are none or too large, or no network passes the filters; or the first error
    /// of `check`, with its network.
    pub fn check<S>(
        &self,
        mut check: impl FnMut(&Network) -> Result<Report<S>, CheckError>,
    ) -> Result<Survey<S>, CheckError> {
        survey(self.boxed_networks()?, Network::node_count, &mut check)
    }

    /// Runs `check` on every port numbering of each network, until one fails. Where the survey
    /// names a network, it gives the numbering, which has the [network](PortNumbering::network).
    ///
    /// ```
    /// use ss_core::check::{Checker, Scheduler, Topologies};
    /// use ss_core::{protocol::Protocol, *};
    ///
    /// // With all first ports leading clockwise, a value goes round a triangle for ever.
    /// let survey = Topologies::new(3..=4).anonymous().check_numberings(|ports| {
    ///     let copy = Protocol::anonymous("copy", ports, [false, true], |node| {
    ///         let first = node.neighbors().next().is_some_and(|other| *other.state);
    ///         Rule::new("Copy").when(first != *node.state(), || first)
    ///     });
    ///     Checker::new(&copy, ports.network()).scheduler(Scheduler::Central).check()
    /// })?;
    /// let (ports, _report) = survey.smallest_failure().ok_or("expected a livelock")?;
    /// assert_eq!(format!("{ports:?}"), "PortNumbering {0: [1, 2], 1: [2, 0], 2: [0, 1]}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`check`](Self::check).
    pub fn check_numberings<S>(
        &self,
        mut check: impl FnMut(&PortNumbering) -> Result<Report<S>, CheckError>,
    ) -> Result<Survey<S, PortNumbering>, CheckError> {
        survey(self.boxed_numberings()?, |ports| ports.network().node_count(), &mut check)
    }

    fn boxed_networks(&self) -> Result<Cases<Network>, CheckError> {
        let sizes = *self.nodes.start().max(&1)..=*self.nodes.end();
        if sizes.is_empty() || *sizes.end() > MAX_SURVEYED {
            return Err(CheckError::Sizes(self.nodes.clone()));
        }
        let (shapes, filters) = (self.shapes, self.filters.clone());
        let networks = sizes.flat_map(move |nodes| shapes.networks(nodes));
        Ok(Box::new(networks.filter(move |network| filters.iter().all(|one| one.passes(network)))))
    }

    fn boxed_numberings(&self) -> Result<Cases<PortNumbering>, CheckError> {
        let numberings =
            if self.shapes.is_anonymous { Numberings::up_to_isomorphism } else { Numberings::all };
        Ok(Box::new(self.boxed_networks()?.flat_map(numberings)))
    }
}

/// Boxed, so that the enumeration is compiled once, and not for each caller.
type Cases<N> = Box<dyn Iterator<Item = N> + Send>;

fn survey<S, N: Debug>(
    cases: Cases<N>,
    node_count: fn(&N) -> usize,
    check: &mut dyn FnMut(&N) -> Result<Report<S>, CheckError>,
) -> Result<Survey<S, N>, CheckError> {
    let mut survey = Survey::new();
    for case in cases {
        let report = check(&case).map_err(|cause| CheckError::OnNetwork {
            network: format!("{case:?}"),
            cause: cause.into(),
        })?;
        if survey.add(node_count(&case), case, report).is_break() {
            return Ok(survey);
        }
    }
    if survey.sizes().is_empty() { Err(CheckError::NoNetworks) } else { Ok(survey) }
}

type Test = dyn Fn(&Network) -> bool + Send + Sync;

/// A user's test, with the traits that [`Topologies`] has. It equals only its own clones.
struct Filter(AssertUnwindSafe<Arc<Test>>);

impl Filter {
    fn passes(&self, network: &Network) -> bool {
        (*self.0)(network)
    }
}

impl Clone for Filter {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl PartialEq for Filter {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Filter {}

impl Debug for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Filter").finish_non_exhaustive()
    }
}
