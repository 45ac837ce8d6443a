//! Whom a move may enable. This only spares the simulator work; no run depends on it.

use ss_core::{Change, NodeId, Stage};

use crate::{In, Phase, State};

/// `Size` reads the neighbours' pointers and counts, and every line that makes a node wait before
/// `Size` reads who is moving. A move that changes none of these is of this stage.
pub(super) const AFTER_SIZE: Stage = Stage::new(1);

#[inline]
pub(crate) fn stage<W>(Change { before, after, .. }: Change<'_, State<W>>) -> Stage {
    let concerns_size = before.parent != after.parent
        || before.size != after.size
        || before.is_moving()
        || after.is_moving();
    if concerns_size { Stage::FIRST } else { AFTER_SIZE }
}

#[inline]
pub(crate) fn may_enable<W: PartialEq>(
    change: Change<'_, State<W>>,
) -> impl Fn(NodeId, &State<W>) -> bool {
    let Change { node, before, after, .. } = change;
    let relabelled = before.label != after.label;
    let reshaped = stage(change) == Stage::FIRST
        || before.phase != after.phase
        || before.distance != after.distance;
    let concerns_min =
        after.is_labelled() && (!before.is_labelled() || before.label.root() != after.label.root());
    let concerns_children = reshaped || relabelled || before.internal != after.internal;
    let named = [before.parent, after.parent, before.heading(), after.heading()];
    move |id, state| {
        let is_tied = || named.contains(&Some(id)) || state.heading() == Some(node);
        match state.phase {
            // It reads only phases, pointers and distances, and waits while the mover follows it.
            Phase::Moving { parent, .. } => {
                reshaped && (parent == Some(node) || is_tied() && after.heading() != Some(id))
            }
            Phase::Moved => {
                reshaped && is_tied() || concerns_children && state.parent == Some(node)
            }
            Phase::Path(_) => true,
            // Of a neighbour that nothing ties it to, it reads only the label: in `Min`, which
            // needs every neighbour labelled, and while streaming in `Rec`.
            Phase::Settled => {
                concerns_min
                    || is_tied()
                    || concerns_children && state.parent == Some(node)
                    || relabelled && matches!(state.internal, In::Start | In::Offer { .. })
            }
        }
    }
}
