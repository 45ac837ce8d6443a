//! The silent MST with NCA-L's variables held at their clean values.
//!
//! While the daemon starves one node, the others' pointers may circle or flicker, and their counts
//! rise with each turn. Fairness ends that, but from some starts there are too many counts to list.
//! The levels never read NCA-L's variables, and NCA-L is checked on every small tree by itself.

use nca_label::{Label, Variables};
use ss_core::*;
use ss_mst::silent::{LEVEL, REBUILD, SilentMst, State};
use ss_mst::{Key, MstAlgorithm};

use crate::judge::{keyed, tree_weights};

#[derive(Clone, Debug, Default)]
pub struct LevelsAlone(SilentMst<u64>);

fn stripped(id: NodeId, state: State<u64>) -> State<u64> {
    State { top: Variables::clean(id), ..state }
}

impl Algorithm for LevelsAlone {
    type State = State<u64>;
    type Weight = u64;

    fn name(&self) -> String {
        "levels alone".into()
    }

    fn clean_state(&self, id: NodeId) -> State<u64> {
        self.0.clean_state(id)
    }

    fn moves(&self, node: &impl View<State<u64>, u64>) -> Moves<State<u64>> {
        let next =
            self.0.moves(node).into_move(0).filter(|next| [LEVEL, REBUILD].contains(&next.rule));
        next.map_or(Moves::none(), |next| next.rule.to(stripped(node.id(), next.state)))
    }
}

impl Legitimacy for LevelsAlone {
    type Reference = Vec<(NodeId, NodeId)>;

    fn reference(&self, network: &Network<u64>) -> Self::Reference {
        let mut edges: Vec<_> = tree_weights(&keyed(network)).iter().map(Key::ends).collect();
        edges.sort_unstable();
        edges
    }

    fn holds(&self, tree: &Self::Reference, all: Configuration<'_, State<u64>, u64>) -> bool {
        let mut edges: Vec<_> = all
            .iter()
            .filter_map(|(id, state)| Some(Key::new((), id, Self::parent(state)?).ends()))
            .collect();
        edges.sort_unstable();
        all.enabled_count() == 0
            && all.iter().all(|(_, state)| state.base.is_complete())
            && edges == *tree
    }
}

impl Corruptible for LevelsAlone {
    fn arbitrary_state(&self, noise: &mut Noise<'_, u64>) -> State<u64> {
        stripped(noise.id(), self.0.arbitrary_state(noise))
    }
}

impl MstAlgorithm for LevelsAlone {
    fn parent(state: &State<u64>) -> Option<NodeId> {
        SilentMst::parent(state)
    }

    fn label(state: &State<u64>) -> &Label {
        SilentMst::label(state)
    }
}
