//! The tree of bottlenecks with steady labels, as an MST algorithm.

use alloc::string::String;

use nca_label::{Host, Label, Variables, steady};
use ss_core::compose::Stacked;
use ss_core::{
    Algorithm, Change, Configuration, Corruptible, Legitimacy, Moves, Network, NodeId, Noise,
    Stage, View,
};

use super::{BestRoutes, BottleneckList, Bottlenecks, Place, Tree};
use crate::{MstAlgorithm, Options, Solution, SolveError, TrueForest, Weight};

/// One node's variables in [`LocalMst`]: the tree's in `base`, and the labels' in `top`.
pub type State<W> = Stacked<Place<BottleneckList<W>>, Variables>;

/// The minimum spanning tree that repairs locally: a [`Tree`] of [`Bottlenecks`] with
/// [steady labels](steady). It is silent, and takes O(n) rounds.
///
/// A node's state has a key for each time that the weights fall to a new low on its route, a
/// handful in most networks. Where a list would need more than 256, there is
/// [no answer](SolveError::ListTooLong).
///
/// ```
/// use ss_core::{Network, NodeId};
/// use ss_mst::{Options, local::LocalMst};
///
/// let network = Network::from_links([(1, 2, 10), (2, 3, 20), (1, 3, 30)])?;
/// let tree = LocalMst::new().prefer_roots([NodeId(3)]).solve(&network, Options::new())?;
/// assert_eq!(tree.roots().collect::<Vec<_>>(), [NodeId(3)]);
/// assert_eq!(tree.parent(NodeId(1)), Some(NodeId(2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LocalMst<W>(steady::Labelled<Tree<Bottlenecks, W>>);

impl<W: Weight> LocalMst<W> {
    /// The algorithm, with the smallest id as the root.
    pub fn new() -> Self {
        Tree::new(Bottlenecks::new()).into()
    }

    /// As [`Tree::prefer_roots`].
    #[must_use]
    pub fn prefer_roots(self, roots: impl IntoIterator<Item = impl Into<NodeId>>) -> Self {
        self.0.base().clone().prefer_roots(roots).into()
    }

    /// As [`solve`], with this algorithm's roots and limit.
    ///
    /// # Errors
    /// If the budget runs out first, or a list would be too long.
    pub fn solve(&self, network: &Network<W>, options: Options) -> Result<Solution<W>, SolveError> {
        options.run(self.clone(), network.clone())
    }
}

/// Adds the labels; this is the way to [another limit](Bottlenecks::with_max_keys) on the lists.
impl<W: Weight> From<Tree<Bottlenecks, W>> for LocalMst<W> {
    fn from(tree: Tree<Bottlenecks, W>) -> Self {
        Self(tree.with_steady_labels())
    }
}

impl<W: Weight> Default for LocalMst<W> {
    fn default() -> Self {
        Self::new()
    }
}

/// Simulates [`LocalMst`] on `network` until it holds the minimum spanning forest.
///
/// ```
/// use ss_core::Network;
/// use ss_mst::{Options, local};
///
/// let network = Network::from_links([(1, 2, 10), (2, 3, 20), (1, 3, 30)])?;
/// let tree = local::solve(&network, Options::new().arbitrary_start())?;
/// assert_eq!(tree.edges().map(|edge| edge.weight).sum::<i32>(), 30);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the budget runs out first, or [a list would be too long](SolveError::ListTooLong).
pub fn solve<W: Weight>(network: &Network<W>, options: Options) -> Result<Solution<W>, SolveError> {
    LocalMst::new().solve(network, options)
}

impl<W: Weight> Algorithm for LocalMst<W> {
    type State = State<W>;
    type Weight = W;

    fn name(&self) -> String {
        "local-mst".into()
    }

    fn clean_state(&self, id: NodeId) -> State<W> {
        self.0.clean_state(id)
    }

    #[inline]
    fn moves(&self, node: &impl View<State<W>, W>) -> Moves<State<W>> {
        self.0.moves(node)
    }

    #[inline]
    fn wakes(&self, change: Change<'_, State<W>>) -> impl Fn(NodeId, &State<W>) -> bool {
        self.0.wakes(change)
    }

    #[inline]
    fn stage(&self, change: Change<'_, State<W>>) -> Stage {
        self.0.stage(change)
    }
}

impl<W: Weight> Corruptible for LocalMst<W> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, W>) -> State<W> {
        self.0.arbitrary_state(noise)
    }
}

/// The tree and the labels are legitimate, no list overflows, and Kruskal's algorithm agrees.
impl<W: Weight> Legitimacy for LocalMst<W> {
    type Reference = (TrueForest, (BestRoutes<BottleneckList<W>>, ()));

    fn reference(&self, network: &Network<W>) -> Self::Reference {
        (TrueForest::of(network), self.0.reference(network))
    }

    fn holds_at(&self, (forest, layers): &Self::Reference, node: &impl View<State<W>, W>) -> bool {
        let place = &node.state().base;
        place.route.cost.overflow == 0
            && place.parent.is_none_or(|parent| forest.has_edge(node.id(), parent))
            && self.0.holds_at(layers, node)
    }

    fn holds(
        &self,
        (_, layers): &Self::Reference,
        configuration: Configuration<'_, State<W>, W>,
    ) -> bool {
        self.0.holds(layers, configuration)
    }
}

impl<W: Weight> MstAlgorithm for LocalMst<W> {
    fn parent(state: &State<W>) -> Option<NodeId> {
        state.base.parent
    }

    fn label(state: &State<W>) -> &Label {
        &state.top.label
    }

    fn heavy_child(state: &State<W>) -> Option<NodeId> {
        state.top.size.heavy
    }

    // The nodes cannot tell a lasting overflow from a passing one before they have come to rest,
    // which on such a network takes about n² moves. The judge stops at the first long list.
    fn check_limits(&self, network: &Network<W>) -> Result<(), SolveError> {
        let tree = self.0.base();
        match tree.best_routes(network).find(|(_, route)| route.cost.overflow > 0) {
            Some((node, _)) => {
                Err(SolveError::ListTooLong { node, max_keys: tree.metric.max_keys })
            }
            None => Ok(()),
        }
    }
}
