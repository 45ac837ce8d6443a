//! Saying where a rule went wrong.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::{cell::Cell, collections::BTreeMap, fmt::Debug, format, string::String};

use super::CheckError;
use super::limits::Stop;
use crate::model::view::{PortView, States};
use crate::{Network, NodeIndex, View};

/// The node at which the algorithm panicked, and what it said.
pub(super) type Blame = (NodeIndex, String);

/// Runs `work`, and blames a panic on the node that it last named.
#[inline]
pub(super) fn blaming<T>(work: impl FnOnce(&Cell<Option<NodeIndex>>) -> T) -> Result<T, Blame> {
    let culprit = Cell::new(None);
    catch_unwind(AssertUnwindSafe(|| work(&culprit))).map_err(|panic| {
        let Some(node) = culprit.get() else { resume_unwind(panic) };
        let text = panic.downcast_ref::<&str>().copied();
        let text = text.or(panic.downcast_ref::<String>().map(String::as_str));
        (node, text.unwrap_or("no message").into())
    })
}

pub(super) fn panicked<S: Debug + 'static, W: 'static>(
    network: &Network<W>,
    states: &dyn States<S>,
    (node, message): Blame,
) -> Stop {
    let view = view_in_words(network, states, node);
    CheckError::Panicked { node: network.id(node), view, message }.into()
}

pub(super) fn view_in_words<S: Debug + 'static, W: 'static>(
    network: &Network<W>,
    states: &dyn States<S>,
    node: NodeIndex,
) -> String {
    let view = PortView::new(network, states, node);
    let around = BTreeMap::from_iter(view.neighbors().map(|other| (other.id, other.state)));
    format!("the state {:?} and the neighbours {around:?}", view.state)
}
