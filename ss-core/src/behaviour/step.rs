//! A step as statements see it.

use core::fmt;

use crate::{Configuration, NodeId, NodeIndex, Rule, View};

/// One step of a run: the configurations on both sides of it, and who moved.
pub struct Step<'a, S, W = ()> {
    before: Configuration<'a, S, W>,
    after: Configuration<'a, S, W>,
    pub(crate) fired: &'a [(NodeIndex, Rule)],
}

impl<'a, S: 'static, W: 'static> Step<'a, S, W> {
    /// `fired` is sorted by node, and is empty where a run has ended.
    #[allow(dead_code, reason = "only the checker and the test kit call it, and both are features")]
    pub(crate) fn new(
        before: Configuration<'a, S, W>,
        after: Configuration<'a, S, W>,
        fired: &'a [(NodeIndex, Rule)],
    ) -> Self {
        debug_assert!(fired.is_sorted_by_key(|&(node, _)| node));
        Self { before, after, fired }
    }

    /// The configuration that the step began in.
    pub fn before(&self) -> Configuration<'a, S, W> {
        self.before
    }

    /// The configuration that it led to.
    pub fn after(&self) -> Configuration<'a, S, W> {
        self.after
    }

    /// The step at every node, moved or not, in the network's order.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeStep<'a, S, W>> + use<'a, S, W> {
        let step = *self;
        self.before.network().indices().map(move |node| NodeStep { step, node })
    }
}

/// A [`Step`] at one node.
pub struct NodeStep<'a, S, W = ()> {
    pub(crate) step: Step<'a, S, W>,
    pub(crate) node: NodeIndex,
}

impl<'a, S: 'static, W: 'static> NodeStep<'a, S, W> {
    /// The node.
    pub fn id(&self) -> NodeId {
        self.step.before.network().id(self.node)
    }

    /// Its state before the step.
    pub fn before(&self) -> &'a S {
        self.step.before.state_at(self.node)
    }

    /// Its state after the step.
    pub fn after(&self) -> &'a S {
        self.step.after.state_at(self.node)
    }

    /// What it saw before the step.
    pub fn view(&self) -> impl View<S, W> + use<'a, S, W> {
        self.step.before.view(self.node)
    }

    /// The rule that it fired, if it moved.
    pub fn rule(&self) -> Option<Rule> {
        let at = self.step.fired.binary_search_by_key(&self.node, |&(node, _)| node).ok()?;
        Some(self.step.fired[at].1)
    }

    /// Whether it moved, even if that left its state as it was.
    pub fn moved(&self) -> bool {
        self.rule().is_some()
    }
}

impl<S, W> Clone for Step<'_, S, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, W> Copy for Step<'_, S, W> {}

impl<S, W> Clone for NodeStep<'_, S, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, W> Copy for NodeStep<'_, S, W> {}

impl<S: fmt::Debug + 'static, W: 'static> fmt::Debug for Step<'_, S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.nodes()).finish()
    }
}

impl<S: fmt::Debug + 'static, W: 'static> fmt::Debug for NodeStep<'_, S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NodeStep")
            .field("id", &self.id())
            .field("rule", &self.rule())
            .field("before", self.before())
            .field("after", self.after())
            .finish()
    }
}
