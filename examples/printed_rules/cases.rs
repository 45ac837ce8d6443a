//! Small configurations on which the printed rules fail.

use nca_label::Forest;
use nca_label::rules::size_target;
use ss_core::{Algorithm, Network, NodeId};
use ss_examples::Failure;
use ss_mst::Key;

use super::printed::{Printed, State};

pub struct Case {
    pub name: &'static str,
    pub fault: &'static str,
    links: &'static [(u64, u64, u32)],
    /// Each `(child, parent)`. All other variables agree with these, until `spoil` has its way.
    parents: &'static [(u64, u64)],
    spoil: fn(&mut [State]),
}

const PATH: &[(u64, u64, u32)] = &[(1, 2, 1), (2, 3, 2)];

pub const CASES: [Case; 8] = [
    Case {
        name: "consent",
        fault: "End needs no consent from the other side",
        links: PATH,
        parents: &[],
        spoil: |_| (),
    },
    Case {
        name: "false-edge",
        fault: "Min compares weights only",
        links: &[(1, 2, 1)],
        parents: &[],
        spoil: |states| {
            states.iter_mut().for_each(|state| state.out = Some(Key::new(1, NodeId(7), NodeId(8))))
        },
    },
    Case {
        name: "stale-out",
        fault: "Min never clears Out",
        links: &[(1, 2, 1), (1, 3, 2), (2, 3, 3)],
        parents: &[(1, 2), (2, 3)],
        spoil: |states| states[0].out = Some(Key::new(1, NodeId(1), NodeId(2))),
    },
    Case {
        name: "undone-merge",
        fault: "End spoils the distances, and Correct undoes the merge",
        links: PATH,
        parents: &[(3, 2)],
        spoil: |_| (),
    },
    Case {
        name: "undone-cut",
        fault: "A cut leaves newp and newd, so End restores the edge",
        links: &[(2, 3, 1), (1, 3, 2), (1, 2, 3)],
        parents: &[(3, 2), (2, 1)],
        spoil: |_| (),
    },
    Case {
        name: "hasty-root",
        fault: "A root merges before its children have reported",
        links: &[(1, 3, 1), (2, 4, 2), (3, 4, 3), (1, 2, 4)],
        parents: &[(3, 1), (4, 2), (2, 1)],
        spoil: |_| (),
    },
    Case {
        name: "stuck-pass",
        fault: "Forwarded waits for ever on a child that holds one edge",
        links: &[(1, 2, 1), (1, 3, 2), (2, 4, 3), (2, 3, 4), (1, 4, 5)],
        parents: &[(1, 2), (4, 2), (2, 3)],
        spoil: |_| (),
    },
    Case {
        name: "closure",
        fault: "Closure is claimed of the parent pointers alone",
        links: &[(1, 2, 1)],
        parents: &[(2, 1)],
        spoil: |states| states[1].d = 0,
    },
];

impl Case {
    pub fn start(&self) -> Result<(Network<u32>, Vec<State>), Failure> {
        let network = Network::from_links(self.links.iter().copied())?;
        let parent = |id: NodeId| {
            self.parents.iter().find(|pointer| pointer.0 == id.0).map(|pointer| NodeId(pointer.1))
        };
        let labels = Forest::new(network.ids().iter().map(|&id| (id, parent(id))))?.labels();
        let count = |top| {
            labels
                .as_slice()
                .iter()
                .filter(|&below| nca_label::Label::is_ancestor_of(top, below))
                .count() as u32
        };
        let state = |(id, label): (NodeId, &nca_label::Label)| {
            let children = labels.iter().filter(|&(child, _)| parent(child) == Some(id));
            let (p, d, size) = (
                parent(id),
                label.depth() as u32,
                size_target(children.map(|(child, top)| (child, count(top)))),
            );
            State { p, d, size, label: label.clone(), newp: p, newd: d, ..Printed.clean_state(id) }
        };
        let mut states: Vec<State> = labels.iter().map(state).collect();
        (self.spoil)(&mut states);
        Ok((network, states))
    }
}
