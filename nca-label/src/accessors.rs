//! Names for the parts of a layered state.

use ss_core::compose::Stacked;

use crate::lookup::Summary;
use crate::{Label, Variables};

/// A node's state under a [`Host`](crate::Host) with labels, or with labels and then summaries.
///
/// ```
/// use nca_label::{Forest, Host, LabelledState, NodeId, lookup::SummarizedState};
/// use ss_core::Algorithm;
///
/// let protocol = Forest::from_parents(&[None])?.with_steady_labels().with_lookup();
/// let state = protocol.clean_state(NodeId(0));
/// assert_eq!((state.host(), state.label().depth()), (&(), 0));
/// assert!(state.summary().may_contain(NodeId(0)));
/// # Ok::<(), nca_label::ForestError>(())
/// ```
pub trait LabelledState {
    /// The state of the protocol that the labels were put on.
    type Host;

    /// That protocol's variables, such as the node's parent.
    fn host(&self) -> &Self::Host;

    /// The node's label.
    fn label(&self) -> &Label;
}

/// A node's state under a [`Host`](crate::Host) with summaries, above its labels or below them.
pub trait SummarizedState {
    /// The ids in the node's subtree.
    fn summary(&self) -> &Summary;
}

impl<B> LabelledState for Stacked<B, Variables> {
    type Host = B;

    fn host(&self) -> &B {
        &self.base
    }

    fn label(&self) -> &Label {
        &self.top.label
    }
}

impl<B: LabelledState> LabelledState for Stacked<B, Summary> {
    type Host = B::Host;

    fn host(&self) -> &B::Host {
        self.base.host()
    }

    fn label(&self) -> &Label {
        self.base.label()
    }
}

impl<B> SummarizedState for Stacked<B, Summary> {
    fn summary(&self) -> &Summary {
        &self.top
    }
}

impl<B: SummarizedState> SummarizedState for Stacked<B, Variables> {
    fn summary(&self) -> &Summary {
        self.base.summary()
    }
}
