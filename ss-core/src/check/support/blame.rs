//! Turning a panic in the user's rules into an error that names the node and its view.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::{any::Any, boxed::Box, cell::Cell, fmt::Debug, format, string::String, vec::Vec};

use super::meter::Cutoff;
use crate::check::CheckError;
use crate::model::view::{PortView, States};
use crate::{Network, NodeId, NodeIndex, View};

/// The node at which the algorithm panicked, and what it said.
pub(crate) type Blame = (NodeIndex, String);

/// Runs `work`, which notes in the cell whose rules it is running. A panic is blamed on that node;
/// while the cell is empty, it is passed on.
#[inline]
pub(crate) fn blaming<T>(work: impl FnOnce(&Cell<Option<NodeIndex>>) -> T) -> Result<T, Blame> {
    let culprit = Cell::new(None);
    catch_unwind(AssertUnwindSafe(|| work(&culprit))).map_err(|panic| blame(culprit.get(), panic))
}

fn blame(culprit: Option<NodeIndex>, panic: Box<dyn Any + Send>) -> Blame {
    let Some(node) = culprit else { resume_unwind(panic) };
    let text = panic.downcast_ref::<&str>().copied();
    let text = text.or(panic.downcast_ref::<String>().map(String::as_str));
    (node, text.unwrap_or("no message").into())
}

pub(crate) fn panicked<S: Debug + 'static, W: 'static>(
    network: &Network<W>,
    states: &dyn States<S>,
    (node, message): Blame,
) -> Cutoff {
    let view = view_in_words(network, states, node);
    CheckError::Panicked { node: network.id(node), view, message }.into()
}

pub(crate) fn view_in_words<S: Debug + 'static, W: 'static>(
    network: &Network<W>,
    states: &dyn States<S>,
    node: NodeIndex,
) -> String {
    let view = PortView::new(network, states, node);
    let mut neighbours: Vec<(NodeId, &dyn Debug)> = Vec::new();
    for other in view.neighbors() {
        neighbours.push((other.id, other.state));
    }
    describe(view.state, &neighbours)
}

fn describe(state: &dyn Debug, neighbours: &[(NodeId, &dyn Debug)]) -> String {
    let entries = Vec::from_iter(neighbours.iter().map(|(id, state)| format!("{id:?}: {state:?}")));
    format!("the state {state:?} and the neighbours {{{}}}", entries.join(", "))
}
