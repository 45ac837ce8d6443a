//! Whom a move may enable. This only spares the simulator work; no run depends on it.

use ss_core::{Change, NodeId};

use crate::{In, State};

/// A neighbour that no pointer or phase ties to the mover reads only its label and whether it
/// is labelled: in `Min`, which needs every neighbour labelled, and while streaming in `Rec`.
#[inline]
pub(crate) fn may_enable<W>(change: Change<'_, State<W>>) -> impl Fn(NodeId, &State<W>) -> bool {
    let Change { node, before, after, .. } = change;
    let named = [before.parent, after.parent, before.heading(), after.heading()];
    let relabelled = before.label != after.label;
    let concerns_min =
        after.is_labelled() && (!before.is_labelled() || before.label.root() != after.label.root());
    move |id, state| {
        named.contains(&Some(id))
            || state.parent == Some(node)
            || state.heading() == Some(node)
            || concerns_min && state.is_labelled()
            || relabelled && matches!(state.internal, In::Start | In::Offer { .. })
    }
}
