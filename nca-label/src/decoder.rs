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
        let mut kept = None;
        for (at, (a, b)) in ours.iter().zip(theirs).enumerate() {
            if a.head() != b.head() {
                break;
            }
            kept = Some(LabelRef {
                prefix: &ours[..at],
                last: Pair::new(a.head(), a.distance().min(b.distance())),
            });
            if a.distance() != b.distance() {
                break;
            }
        }
        kept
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
