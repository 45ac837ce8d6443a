//! How traces show SS-MST: a colour for each fragment, and the edges that matter.

use ss_core::View;
use ss_core::trace::{Draw, Sketch, Stroke};

use super::rules::MstNode;
use crate::drawing::fragment;
use crate::{In, SsMst, State, Weight};

const RED: Stroke = Stroke::new("red edge, to be cut", [239, 68, 68]).width(7);

impl<W: Weight> Draw for SsMst<W> {
    fn sketch(&self, view: &impl View<State<W>, W>) -> Sketch {
        let state = view.state();
        let mut sketch = fragment(view.id(), state.parent, state.size.heavy, state.outgoing.edge());
        if let (Some(parent), In::Done { best, .. }) = (state.parent, &state.internal)
            && MstNode::new(view).beats_parent_edge(best.as_ref())
        {
            sketch = sketch.line(view.id(), parent, RED);
        }
        // A node in a wave belongs to no fragment, and stays grey.
        if state.is_labelled() { sketch.colour(state.label.root().0) } else { sketch }
    }
}
