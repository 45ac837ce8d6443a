//! What the drawings of all algorithms have in common.

use ss_core::NodeId;
use ss_core::trace::{Sketch, Stroke};

use crate::Key;

const PARENT: Stroke = Stroke::new("parent", [45, 55, 72]).arrow();
const HEAVY: Stroke = Stroke::new("heavy path", [170, 205, 245]).width(9);
const CHOSEN: Stroke = Stroke::new("chosen outgoing edge", [22, 163, 74]).width(6);

/// A node's place in its fragment. A fragment's choice is drawn by its root.
pub(crate) fn fragment<W>(
    id: NodeId,
    parent: Option<NodeId>,
    heavy: Option<NodeId>,
    chosen: Option<&Key<W>>,
) -> Sketch {
    let lines = [
        parent.map(|parent| (id, parent, PARENT)),
        heavy.map(|child| (id, child, HEAVY)),
        chosen.filter(|_| parent.is_none()).map(Key::ends).map(|(a, b)| (a, b, CHOSEN)),
    ];
    lines
        .into_iter()
        .flatten()
        .fold(Sketch::new(), |sketch, (from, to, stroke)| sketch.line(from, to, stroke))
}
