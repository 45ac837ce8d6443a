use crate::Network;

/// A list of states that does not have one for each node.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{states} states were given for a network of {nodes} nodes")]
pub struct StateCountError {
    states: usize,
    nodes: usize,
}

impl StateCountError {
    pub(crate) fn check<W, S>(network: &Network<W>, states: &[S]) -> Result<(), Self> {
        let (states, nodes) = (states.len(), network.node_count());
        if states == nodes { Ok(()) } else { Err(Self { states, nodes }) }
    }
}
