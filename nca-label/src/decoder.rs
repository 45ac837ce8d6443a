//! What two labels alone tell. Nothing here allocates.

use ss_core::NodeId;

use crate::label::FRONT;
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
        let ([our_first, our_second], [their_first, their_second]) = (self.front, other.front);
        if our_first.head() != their_first.head() {
            return None;
        }
        // Most nodes part on the first or second heavy path. Telling which without a branch to
        // mispredict lets the processor fetch the labels of several queries at once.
        let shared = usize::from(self.len.min(other.len));
        let share_second = (our_first.distance() == their_first.distance())
            & (our_second.head() == their_second.head())
            & (shared > 1);
        if share_second & (our_second.distance() == their_second.distance()) & (shared > FRONT) {
            return Some(self.nca_beyond_front(other));
        }
        let at = usize::from(share_second);
        Some(self.ending_with(at, higher(self.front[at], other.front[at])))
    }

    /// Keeps the higher place on each shared heavy path, until the two part.
    #[cold]
    fn nca_beyond_front(&self, other: &Label) -> LabelRef<'_> {
        let mut ancestor = self.ending_with(FRONT - 1, self.front[FRONT - 1]);
        for ((&ours, &theirs), at) in self.rest.iter().zip(&other.rest).zip(FRONT..) {
            if ours.head() == theirs.head() {
                ancestor = self.ending_with(at, higher(ours, theirs));
            }
            if ours != theirs {
                break;
            }
        }
        ancestor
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
        let shared = ancestor.pair_count();
        Some(if destination.pair(shared - 1) != ancestor.last() {
            NextHop::HeavyChild
        } else if shared < destination.pair_count() {
            NextHop::LightChild(destination.pair(shared).head())
        } else {
            NextHop::Arrived
        })
    }
}

/// Of two places on one heavy path, the one nearer to its head.
#[inline]
fn higher(ours: Pair, theirs: Pair) -> Pair {
    Pair::new(ours.head(), ours.distance().min(theirs.distance()))
}
