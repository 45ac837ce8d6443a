//! The protocol, and what one node does with a packet, from its own state and its neighbours'.

use nca_label::lookup::{NextStep, Query, WithLookup};
use nca_label::{Host, Label, steady};
use ss_core::{Algorithm, NodeId};
use ss_mst::local::{Hops, Tree};

pub type Protocol = WithLookup<steady::Labelled<Tree<Hops>>>;
pub type State = <Protocol as Algorithm>::State;

/// Above twice the height of every tree here.
pub const HOP_LIMIT: u32 = 500;

pub fn protocol() -> Protocol {
    Tree::new(Hops).with_steady_labels().with_lookup()
}

pub fn label(state: &State) -> &Label {
    &state.base.top.label
}

fn parent(state: &State) -> Option<NodeId> {
    state.base.base.parent
}

/// All that one node knows.
pub struct Router<'a> {
    pub id: NodeId,
    pub state: &'a State,
    pub neighbors: Vec<(NodeId, &'a State)>,
}

impl Router<'_> {
    pub fn ask_for(&self, sought: NodeId) -> Query {
        Query {
            sought,
            asker: self.id,
            asker_label: label(self.state).clone(),
            hops_left: HOP_LIMIT,
        }
    }

    pub fn route(&self, query: &mut Query, came_from: Option<NodeId>) -> NextStep {
        let children = self.neighbors.iter().filter(|(_, state)| parent(state) == Some(self.id));
        let summaries = children.map(|&(child, state)| (child, &state.top));
        query.route(self.id, came_from, parent(self.state), summaries)
    }

    /// The next hop toward `address`, with shortcuts.
    pub fn forward(&self, address: &Label) -> Option<NodeId> {
        let labels = self.neighbors.iter().map(|&(neighbor, state)| (neighbor, label(state)));
        label(self.state).forward(address, labels)
    }
}
