//! SS-MST as an `ss-core` algorithm, with its legitimacy predicate.

use alloc::string::String;
use core::marker::PhantomData;

use nca_label::Label;
use ss_core::{
    Algorithm, Change, Configuration, Corruptible, Legitimacy, Moves, Network, NodeId, Noise,
    Stage, View,
};

use crate::rules::{self, MstNode};
use crate::{In, Key, MstAlgorithm, Out, Phase, State, TrueForest, Weight};

/// The paper's algorithm, mended: O(n²) rounds under a weakly fair daemon, O(log² n) bits a node.
///
/// Both bounds are proved in Coq, from every start; `docs/proofs.md` has the statements.
///
/// It never falls silent: [`Rec`](rules::REC) checks the tree for ever, changing only
/// [`State::internal`]. [`solve`](crate::solve()) runs it in one call. To watch or disturb it, use
/// a simulator:
///
/// ```
/// use ss_core::sim::{Budget, Fault, Simulator};
/// use ss_core::{Network, NodeId};
/// use ss_mst::{Solution, SsMst};
///
/// let network = Network::from_links([(1, 2, 10), (2, 3, 20), (1, 3, 30)])?;
/// let mut simulator = Simulator::builder(SsMst::new(), network).arbitrary_start().build();
/// simulator.recover(Budget::rounds(1000));
///
/// simulator.strike([Fault::RemoveLink(NodeId(1), NodeId(2))])?;
/// assert!(simulator.recover(Budget::rounds(1000)).outcome.is_reached());
/// assert_eq!(Solution::read(&simulator).edges().map(|edge| edge.weight).sum::<i32>(), 50);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SsMst<W>(PhantomData<fn(W)>);

impl<W> SsMst<W> {
    /// The algorithm. It has no parameters: no node knows n, a diameter or a root.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<W> Default for SsMst<W> {
    fn default() -> Self {
        Self::new()
    }
}

impl<W: Weight> Algorithm for SsMst<W> {
    type State = State<W>;
    type Weight = W;

    fn name(&self) -> String {
        "ss-mst".into()
    }

    fn clean_state(&self, id: NodeId) -> State<W> {
        State::clean(id)
    }

    #[inline]
    fn moves(&self, node: &impl View<State<W>, W>) -> Moves<State<W>> {
        rules::moves(node)
    }

    #[inline]
    fn wakes(&self, change: Change<'_, State<W>>) -> impl Fn(NodeId, &State<W>) -> bool {
        rules::may_enable(change)
    }

    #[inline]
    fn stage(&self, change: Change<'_, State<W>>) -> Stage {
        rules::stage(change)
    }
}

impl<W: Weight> Corruptible for SsMst<W> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, W>) -> State<W> {
        State::arbitrary(noise)
    }
}

/// The pointers spell the minimum spanning forest; distances, sizes and labels are right; every
/// node is settled with no outgoing edge; and no `In` can condemn a tree edge.
impl<W: Weight> Legitimacy for SsMst<W> {
    type Reference = TrueForest;

    fn reference(&self, network: &Network<W>) -> TrueForest {
        TrueForest::of(network)
    }

    fn holds_at(&self, forest: &TrueForest, view: &impl View<State<W>, W>) -> bool {
        let (node, state) = (MstNode::new(view), view.state());
        let depth = node.parent.map_or(0, |parent| u64::from(parent.state.distance) + 1);
        let condemns = || matches!(&state.internal, In::Done { best, red } if *red || node.beats_parent_edge(best.as_ref()));
        state.phase == Phase::Settled
            && state.outgoing == Out::None
            && u64::from(state.distance) == depth
            && state.size == node.size_target()
            && node.label_target().is_some_and(|target| target == state.label)
            && !condemns()
            // With one root to a component, pointers inside the forest are all of it.
            && view.neighbors().all(|peer| peer.state.label.same_tree(&state.label))
            && state.parent.is_none_or(|parent| forest.has_edge(view.id(), parent))
    }

    fn holds(&self, _: &TrueForest, configuration: Configuration<'_, State<W>, W>) -> bool {
        configuration.iter().all(|(id, state)| offer_is_harmless(configuration, id, state))
    }

    #[inline]
    fn disturbs(&self, Change { before, after, .. }: Change<'_, State<W>>) -> bool {
        // Only the pass changes `In` and nothing else.
        *after != State { internal: after.internal.clone(), ..before.clone() }
    }
}

/// No tree edge that the node's offer will be weighed against is heavier than it.
fn offer_is_harmless<W: Weight>(
    configuration: Configuration<'_, State<W>, W>,
    id: NodeId,
    state: &State<W>,
) -> bool {
    let In::Offer { ancestor, edge } = &state.internal else { return true };
    let (mut id, mut state) = (id, state);
    while let Some(parent) = state.parent {
        let link = configuration.network().weight(id, parent).zip(configuration.state(parent));
        let Some((weight, above)) = link else { return false };
        if edge.as_ref() < Key::new(weight, id, parent) {
            return false;
        }
        if above.label.pos() <= *ancestor || above.distance >= state.distance {
            break;
        }
        (id, state) = (parent, above);
    }
    true
}

impl<W: Weight> MstAlgorithm for SsMst<W> {
    fn parent(state: &State<W>) -> Option<NodeId> {
        state.parent
    }

    fn label(state: &State<W>) -> &Label {
        &state.label
    }

    fn heavy_child(state: &State<W>) -> Option<NodeId> {
        state.size.heavy
    }
}
