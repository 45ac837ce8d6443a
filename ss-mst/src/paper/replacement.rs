//! The edge to use when a tree edge fails, read from the recovering pass.

use alloc::{vec, vec::Vec};

use ss_core::NodeId;
use ss_core::daemon::Daemon;
use ss_core::sim::{Budget, Simulator};

use crate::solution::by_rising_id;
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
    let mut in_fresh_pass = vec![false; simulator.states().len()];
    let mut found: Vec<Option<Replacement<W>>> = vec![None; simulator.states().len()];
    let mut found_count = 0;
    let outcome = simulator.run_while(budget, |step| {
        let network = step.configuration().network();
        for &(node, _) in step.fired() {
            let is_fresh = |id| network.index_of(id).is_some_and(|at| in_fresh_pass[at.get()]);
            let state = step.configuration().state_at(node);
            match (&state.internal, state.parent) {
                (In::Start, parent) if parent.is_none_or(is_fresh) => {
                    in_fresh_pass[node.get()] = true;
                }
                (In::Done { best, .. }, Some(parent)) if in_fresh_pass[node.get()] => {
                    let child = network.id(node);
                    let replacement = Replacement { child, parent, replacement: best.clone() };
                    if found[node.get()].replace(replacement).is_none() {
                        found_count += 1;
                    }
                }
                _ => {}
            }
        }
        found_count < tree_edges
    });
    SolveError::unless_reached(outcome, simulator.statistics().rounds())?;
    let network = simulator.network();
    let children = by_rising_id(network.indices().collect(), network.ids());
    Ok(children.into_iter().filter_map(|child| found[child.get()].take()).collect())
}
