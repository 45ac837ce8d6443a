//! How traces show the two algorithms: a colour for each fragment, and the edges that matter.

use nca_label::Size;
use ss_core::trace::{Draw, Sketch, Stroke};
use ss_core::{NodeId, View};

use crate::rules::Node;
use crate::silent::{self, SilentMst};
use crate::{In, Key, SsMst, State, Weight};

const PARENT: Stroke = Stroke::new("parent", [45, 55, 72]).arrow();
const HEAVY: Stroke = Stroke::new("heavy path", [170, 205, 245]).width(9);
const CHOSEN: Stroke = Stroke::new("chosen outgoing edge", [22, 163, 74]).width(6);
const RED: Stroke = Stroke::new("red edge, to be cut", [239, 68, 68]).width(7);

/// What both algorithms have. A fragment's choice is drawn by its root.
fn fragment<W>(id: NodeId, parent: Option<NodeId>, size: Size, chosen: Option<&Key<W>>) -> Sketch {
    let lines = [
        parent.map(|parent| (id, parent, PARENT)),
        size.heavy.map(|child| (id, child, HEAVY)),
        chosen.filter(|_| parent.is_none()).map(Key::ends).map(|(a, b)| (a, b, CHOSEN)),
    ];
    lines
        .into_iter()
        .flatten()
        .fold(Sketch::new(), |sketch, (from, to, stroke)| sketch.line(from, to, stroke))
}

impl<W: Weight> Draw for SsMst<W> {
    fn sketch(&self, view: &impl View<State<W>, W>) -> Sketch {
        let state = view.state();
        let mut sketch = fragment(view.id(), state.parent, state.size, state.outgoing.edge());
        if let (Some(parent), In::Done { best, .. }) = (state.parent, &state.internal)
            && Node::new(view).beats_parent_edge(best.as_ref())
        {
            sketch = sketch.line(view.id(), parent, RED);
        }
        // A node in a wave belongs to no fragment, and stays grey.
        if state.is_labelled() { sketch.colour(state.label.root().0) } else { sketch }
    }
}

impl<W: Weight> Draw for SilentMst<W> {
    fn sketch(&self, view: &impl View<silent::State<W>, W>) -> Sketch {
        let Some(top) = view.state().base.top() else { return Sketch::new() };
        let sketch = fragment(view.id(), top.parent, view.state().top.size, top.chosen.edge());
        match top.root {
            Some(root) => sketch.colour(root.0),
            None => sketch,
        }
    }
}
