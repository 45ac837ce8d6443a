//! Keeping a wrecked state from spreading.
//!
//! Level 0 of a node always names it as a root. A state without that was not written by the
//! rules, and its neighbours can see so. They wait, while the node works out all its variables
//! from theirs in one move. No rule writes such a state, so after one round this has no more effect.
//!
//! Without it, a corrupted node reports its best edge as unknown. That spreads through the fragment
//! as fast as the repair can follow, even if `Level` were to keep the levels above.

use ss_core::{Algorithm, Moves, Neighbor, NodeId, View};

use super::{REBUILD, State};
use crate::Weight;

#[inline]
pub(super) fn is_wrecked<W>(id: NodeId, state: &State<W>) -> bool {
    !state.base.is_grounded_at(id)
}

/// The moves of `rules`, with wrecked states contained.
#[inline]
pub(super) fn contained<W: Weight, A>(rules: &A, node: &impl View<State<W>, W>) -> Moves<State<W>>
where
    A: Algorithm<State = State<W>, Weight = W>,
{
    if is_wrecked(node.id(), node.state()) {
        return REBUILD.to(rebuilt(rules, node));
    }
    let moves = rules.moves(node);
    let must_wait =
        !moves.is_empty() && node.neighbors().any(|peer| is_wrecked(peer.id, peer.state));
    if must_wait { Moves::none() } else { moves }
}

/// Where `rules` lead from the clean state while the neighbours stand still. Each move fixes a
/// level, the size or the label for good, so there are at most `MAX_LEVELS + 2`.
#[cold]
fn rebuilt<W: Weight, A>(rules: &A, node: &impl View<State<W>, W>) -> State<W>
where
    A: Algorithm<State = State<W>, Weight = W>,
{
    let mut state = rules.clean_state(node.id());
    while let Some(next) = rules.moves(&Supposing { node, state: &state }).into_move(0) {
        state = next.state;
    }
    state
}

/// A node's view, were it in another state.
struct Supposing<'a, V, S> {
    node: &'a V,
    state: &'a S,
}

impl<S: 'static, W: 'static, V: View<S, W>> View<S, W> for Supposing<'_, V, S> {
    fn id(&self) -> NodeId {
        self.node.id()
    }

    fn state(&self) -> &S {
        self.state
    }

    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, S, W>> {
        self.node.neighbors()
    }

    fn draw(&self, sides: u32) -> u32 {
        self.node.draw(sides)
    }
}
