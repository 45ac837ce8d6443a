//! The choice among the MST algorithms.

use ss_core::{Legend, Network, NodeId};
use ss_mst::{MstAlgorithm, SolveError};

use crate::Failure;

/// Which MST algorithm to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Variant {
    /// The paper's algorithm, which checks its tree for ever
    SsMst,
    /// Stored Borůvka levels, which fall silent
    Silent,
    /// Best routes to a root that stays put, which repair a change locally
    Local,
}

impl Variant {
    /// All three.
    pub const ALL: [Self; 3] = [Self::SsMst, Self::Silent, Self::Local];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::SsMst => "ss-mst",
            Self::Silent => "silent",
            Self::Local => "local",
        }
    }
}

/// The command-line options that choose an MST algorithm.
#[derive(Clone, Debug, clap::Args)]
pub struct AlgorithmArgs {
    /// The algorithm
    #[arg(long = "algorithm", value_name = "ALGORITHM", value_enum, default_value = "ss-mst")]
    pub variant: Variant,
    /// The root, with --algorithm local; repeat it to name who takes over [default: elected]
    #[arg(long = "root", value_name = "NAME", allow_negative_numbers = true)]
    roots: Vec<String>,
}

impl AlgorithmArgs {
    /// The preferred roots in their order, each looked up by `find`.
    ///
    /// # Errors
    /// If the algorithm takes no root, or `find` fails.
    pub fn roots(
        &self,
        find: impl Fn(&str) -> Result<NodeId, Failure>,
    ) -> Result<Vec<NodeId>, Failure> {
        if self.variant != Variant::Local && !self.roots.is_empty() {
            let name = self.variant.name();
            return Err(format!("--root needs --algorithm local: {name} finds its own root").into());
        }
        self.roots.iter().map(|name| find(name)).collect()
    }
}

/// [`MstAlgorithm::check_limits`], in the command line's terms.
///
/// # Errors
/// If `algorithm` cannot hold the tree of `network`.
pub fn check_limits<A: MstAlgorithm>(
    algorithm: &A,
    network: &Network<A::Weight>,
    legend: &Legend,
) -> Result<(), Failure> {
    algorithm.check_limits(network).map_err(|error| match error {
        SolveError::ListTooLong { node, max_keys, .. } => format!(
            "the local MST's list of bottlenecks at node {:?} reaches its cap of {max_keys} keys, as the weights fall along too long a route from the root; use --algorithm silent, or try another --root",
            legend.name(node)
        )
        .into(),
        other => other.into(),
    })
}
