//! A minimum spanning tree that stops moving once it is right.
//!
//! Each node stores its part of every level of Borůvka's algorithm, and each level is a function
//! of the one below. The levels thus certify the tree, and nothing need check it again. It takes
//! O(n log n) rounds under a weakly fair daemon and O(log² n) bits a node. NCA-L runs on top.
//!
//! From garbage a simulation can take time quadratic in n, as on a ring whose weights increase.
//!
//! ```
//! use ss_core::Network;
//! use ss_mst::{Options, silent};
//!
//! let network = Network::from_links([(1, 2, 10), (2, 3, 20), (1, 3, 30)])?;
//! let tree = silent::solve(&network, Options::new().arbitrary_start())?;
//! assert_eq!(tree.edges().map(|edge| edge.weight).sum::<i32>(), 30);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod boruvka;
#[cfg(feature = "trace")]
mod drawing;
mod level;
mod rebuild;

use alloc::string::String;
use core::marker::PhantomData;

use nca_label::rules::LABEL;
use nca_label::{Host, Label, Labelled, Variables};
use ss_core::compose::Stacked;
use ss_core::{
    Algorithm, Change, Configuration, Corruptible, Legitimacy, Move, Moves, Network, NodeId, Noise,
    Rule, Stage, View,
};

use self::boruvka::Boruvka;
pub use self::level::{Level, Levels, MAX_LEVELS};
use self::rebuild::{contained, is_wrecked};
use crate::{MstAlgorithm, Options, Solution, SolveError, TrueForest, Weight};

/// Mends the lowest level that is wrong, missing or surplus. It has priority over NCA-L.
pub const LEVEL: Rule = Rule::new("Level");

/// Replaces a state that no rule could have written, from the neighbours' states.
pub const REBUILD: Rule = Rule::new("Rebuild");

/// One node's variables: its levels in `base`, from level 0 up, and NCA-L's in `top`.
pub type State<W> = Stacked<Levels<W>, Variables>;

/// The silent algorithm; see the [module](self).
#[derive(Clone, Debug)]
pub struct SilentMst<W>(Labelled<Boruvka<W>>);

impl<W: Weight> SilentMst<W> {
    /// The algorithm. It has no parameters.
    pub fn new() -> Self {
        Self(Boruvka(PhantomData).with_labels())
    }
}

impl<W: Weight> Default for SilentMst<W> {
    fn default() -> Self {
        Self::new()
    }
}

/// Simulates [`SilentMst`] on `network` until it holds the minimum spanning forest.
///
/// # Errors
/// If the budget runs out first.
pub fn solve<W: Weight>(network: &Network<W>, options: Options) -> Result<Solution<W>, SolveError> {
    options.run(SilentMst::new(), network.clone())
}

impl<W: Weight> Algorithm for SilentMst<W> {
    type State = State<W>;
    type Weight = W;

    fn name(&self) -> String {
        "silent-mst".into()
    }

    fn clean_state(&self, id: NodeId) -> State<W> {
        self.0.clean_state(id)
    }

    #[inline]
    fn moves(&self, node: &impl View<State<W>, W>) -> Moves<State<W>> {
        let moves = contained(&self.0, node);
        // Labels wait for the whole tree; else each subtree would be relabelled as it grows.
        let is_premature =
            |next: &Move<State<W>>| next.rule == LABEL && !next.state.base.is_complete();
        if moves.as_slice().iter().any(is_premature) { Moves::none() } else { moves }
    }

    #[inline]
    fn wakes(&self, change: Change<'_, State<W>>) -> impl Fn(NodeId, &State<W>) -> bool {
        let (ends_a_wait, wakes) = (is_wrecked(change.node, change.before), self.0.wakes(change));
        move |id, state| ends_a_wait || wakes(id, state)
    }

    #[inline]
    fn stage(&self, change: Change<'_, State<W>>) -> Stage {
        self.0.stage(change)
    }
}

impl<W: Weight> Corruptible for SilentMst<W> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, W>) -> State<W> {
        self.0.arbitrary_state(noise)
    }
}

/// No rule is enabled, and the top levels' pointers spell the minimum spanning forest.
impl<W: Weight> Legitimacy for SilentMst<W> {
    type Reference = (TrueForest, ());

    fn reference(&self, network: &Network<W>) -> Self::Reference {
        self.0.reference(network)
    }

    fn holds_at(&self, reference: &Self::Reference, node: &impl View<State<W>, W>) -> bool {
        self.0.holds_at(reference, node)
    }

    fn holds(
        &self,
        reference: &Self::Reference,
        configuration: Configuration<'_, State<W>, W>,
    ) -> bool {
        configuration.enabled_count() == 0 && self.0.holds(reference, configuration)
    }
}

impl<W: Weight> MstAlgorithm for SilentMst<W> {
    fn parent(state: &State<W>) -> Option<NodeId> {
        state.base.tree_parent()
    }

    fn label(state: &State<W>) -> &Label {
        &state.top.label
    }

    fn heavy_child(state: &State<W>) -> Option<NodeId> {
        state.top.size.heavy
    }
}
