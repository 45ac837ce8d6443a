//! How traces show the silent MST: the fragments of each node's top level.

use ss_core::View;
use ss_core::trace::{Draw, Sketch};

use super::{SilentMst, State};
use crate::Weight;
use crate::drawing::fragment;

impl<W: Weight> Draw for SilentMst<W> {
    fn sketch(&self, view: &impl View<State<W>, W>) -> Sketch {
        let Some(top) = view.state().base.top() else { return Sketch::new() };
        let sketch =
            fragment(view.id(), top.parent, view.state().top.size.heavy, top.chosen.edge());
        match top.root {
            Some(root) => sketch.colour(root.0),
            None => sketch,
        }
    }
}
