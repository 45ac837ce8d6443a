//! What two labels alone tell. Nothing here allocates.

use ss_core::NodeId;

use crate::{Label, LabelRef, Pair};

/// Where a packet goes next on the tree path to its destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NextHop {
    /// Nowhere: this is the destination.
    Arrived,
    /// Up, to the parent.
    Parent,
    /// Down the heavy path, to the child that [`Size::heavy`](crate::Size::heavy) names.
    HeavyChild,
    /// Down, to this light child.
    LightChild(NodeId),
}

impl Label {
    /// The label of the nearest common ancestor, or `None` if the two are in different trees.
    /// A node counts as its own ancestor. Takes O(log n).
    #[inline]
    pub fn nca(&self, other: &Label) -> Option<LabelRef<'_>> {
        let (ours, theirs) = (self.pairs(), other.pairs());
        let at = first_difference(ours, theirs);
        // Where even the heads differ, the two parted at the pair before, if there is one.
        let at = at.checked_sub(usize::from(ours[at].head() != theirs[at].head()))?;
        let last = Pair::new(ours[at].head(), ours[at].distance().min(theirs[at].distance()));
        Some(LabelRef { prefix: &ours[..at], last })
    }

    /// Whether the two nodes are in one tree.
    #[inline]
    pub fn same_tree(&self, other: &Label) -> bool {
        self.root() == other.root()
    }

    /// Whether this node is `other`, or on the way from it to the root.
    #[inline]
    pub fn is_ancestor_of(&self, other: &Label) -> bool {
        self.nca(other).is_some_and(|ancestor| ancestor.pos() == self.pos())
    }

    /// The hops on the tree path to `other`, or `None` across trees.
    pub fn distance(&self, other: &Label) -> Option<u64> {
        Some(self.depth() + other.depth() - 2 * self.nca(other)?.depth())
    }

    /// The first hop on the tree path to `destination`, or `None` across trees.
    pub fn next_hop(&self, destination: &Label) -> Option<NextHop> {
        let ancestor = self.nca(destination)?;
        if ancestor.pos() != self.pos() {
            return Some(NextHop::Parent);
        }
        Some(match &destination.pairs()[ancestor.prefix.len()..] {
            [shared, ..] if *shared != ancestor.last => NextHop::HeavyChild,
            [_, branch, ..] => NextHop::LightChild(branch.head()),
            _ => NextHop::Arrived,
        })
    }
}

/// The first place at which the pairs differ, or else the last that both have.
#[inline]
fn first_difference(ours: &[Pair], theirs: &[Pair]) -> usize {
    let last = ours.len().min(theirs.len()) - 1;
    let agree = |at: usize| {
        (ours[at].head() == theirs[at].head())
            & (ours[at].distance() == theirs[at].distance())
            & (at < last)
    };
    // Most nodes part near the root. Getting that far without a branch to mispredict lets the
    // processor fetch the labels of several queries at once.
    let mut at = usize::from(agree(0));
    at += usize::from(agree(at));
    while agree(at) {
        at += 1;
    }
    at
}
