//! The edge to use when a tree edge fails, read from the recovering pass.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use ss_core::NodeId;
use ss_core::daemon::Daemon;
use ss_core::sim::{Budget, Simulator};

use crate::{In, Key, SolveError, SsMst, Weight};

/// A tree edge, and what the tree would use without it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replacement<W> {
    /// The tree edge's end further from the root.
    pub child: NodeId,
    /// Its end nearer to the root.
    pub parent: NodeId,
    /// The lightest other edge across its cut, or `None` if it is a bridge. A network has no
    /// parallel links, so one that was merged away on import is not offered.
    pub replacement: Option<Key<W>>,
}

/// Runs `simulator` until it is legitimate and every tree has made one whole pass after that,
/// and gives each tree edge's replacement as the child computed it, by rising id of the child.
/// A pass that began earlier may be wrong, so this takes up to two. `budget` applies to each
/// of the two waits.
///
/// ```
/// use ss_core::sim::{Budget, Simulator};
/// use ss_core::Network;
/// use ss_mst::{SsMst, replacements};
///
/// //   1
/// //  / \        1-3 weighs 9, and all others 1
/// // 2 - 3 - 4
/// let network = Network::from_links([(1, 2, 1), (2, 3, 1), (1, 3, 9), (3, 4, 1)])?;
/// let mut simulator = Simulator::builder(SsMst::new(), network).build();
/// let found = replacements(&mut simulator, Budget::rounds(1000))?;
/// let weights: Vec<_> = found.iter().map(|r| r.replacement.map(|edge| *edge.weight())).collect();
/// assert_eq!(weights, [Some(9), Some(9), None]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the budget runs out first.
pub fn replacements<W: Weight, D: Daemon<SsMst<W>>>(
    simulator: &mut Simulator<SsMst<W>, D>,
    budget: Budget,
) -> Result<Vec<Replacement<W>>, SolveError> {
    SolveError::unless_reached(simulator.recover(budget).outcome, simulator.statistics().rounds())?;

    let tree_edges = simulator.states().iter().filter(|state| state.parent.is_some()).count();
    // A node is in a fresh pass once it starts, if it is a root or its parent is in one.
    let mut in_fresh_pass = BTreeSet::new();
    let mut found = BTreeMap::new();
    let outcome = simulator.run_while(budget, |step| {
        for &(node, _) in step.fired() {
            let (child, state) =
                (step.configuration().network().id(node), step.configuration().state_at(node));
            match (&state.internal, state.parent) {
                (In::Start, parent)
                    if parent.is_none_or(|parent| in_fresh_pass.contains(&parent)) =>
                {
                    in_fresh_pass.insert(child);
                }
                (In::Done { best, .. }, Some(parent)) if in_fresh_pass.contains(&child) => {
                    found.insert(child, Replacement { child, parent, replacement: best.clone() });
                }
                _ => {}
            }
        }
        found.len() < tree_edges
    });
    SolveError::unless_reached(outcome, simulator.statistics().rounds())?;
    Ok(found.into_values().collect())
}
