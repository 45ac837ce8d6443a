//! How traces show a tree: a colour for each root, and the frozen part apart.

use ss_core::trace::{Draw, Sketch, Stroke};
use ss_core::{NodeId, View};

use super::{LocalMst, Metric, Place, State, Tree};
use crate::Weight;
use crate::drawing::fragment;

const FROZEN: Stroke = Stroke::new("frozen, under repair", [239, 68, 68]).width(7);

fn sketch<C>(id: NodeId, place: &Place<C>, heavy: Option<NodeId>) -> Sketch {
    let sketch = fragment::<()>(id, place.parent, heavy, None);
    match place.parent {
        _ if place.status.is_active() => sketch.colour(place.route.root.0),
        Some(parent) => sketch.line(id, parent, FROZEN),
        None => sketch,
    }
}

impl<M: Metric<W>, W: Clone + 'static> Draw for Tree<M, W> {
    fn sketch(&self, view: &impl View<Self::State, W>) -> Sketch {
        sketch(view.id(), view.state(), None)
    }
}

impl<W: Weight> Draw for LocalMst<W> {
    fn sketch(&self, view: &impl View<State<W>, W>) -> Sketch {
        sketch(view.id(), &view.state().base, view.state().top.size.heavy)
    }
}
