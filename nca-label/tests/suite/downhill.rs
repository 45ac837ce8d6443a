//! A host whose pointers a fault can touch, so that they change and form cycles.

use nca_label::{Host, NodeId};
use ss_core::{Algorithm, Configuration, Corruptible, Legitimacy, Moves, Noise, Rule, View};

/// Each node follows its smallest neighbour, if that is smaller than itself.
#[derive(Clone)]
pub struct Downhill;

type Parent = Option<NodeId>;

impl Algorithm for Downhill {
    type State = Parent;
    type Weight = ();

    fn name(&self) -> String {
        "downhill".into()
    }

    fn clean_state(&self, _: NodeId) -> Parent {
        None
    }

    fn moves(&self, node: &impl View<Parent>) -> Moves<Parent> {
        let parent = node.neighbors().map(|other| other.id).min().filter(|&id| id < node.id());
        Rule::new("Follow").when(*node.state() != parent, || parent)
    }
}

impl Legitimacy for Downhill {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, Parent>) -> bool {
        all.enabled_count() == 0
    }
}

impl Corruptible for Downhill {
    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> Parent {
        noise.any_pointer()
    }
}

impl Host for Downhill {
    fn parent(&self, _: NodeId, parent: &Parent) -> Parent {
        *parent
    }
}
