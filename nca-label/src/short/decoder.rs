//! What two short labels alone tell, in a fixed number of operations on words.
//!
//! The [encoder](super::encoder) says what segments and codes are, and [`word`](super::word) where
//! their bits lie. A **mark** is a bit in the start or the cut lane. In each segment but the last,
//! the first mark ends the code of the **exit**: the node where the way leaves that heavy path.
//!
//! To find the nearest common ancestor of two nodes:
//!
//! 1. Find the first bit in which the labels differ. It is in the segment of the last heavy path
//!    that both ways use. The ancestor is the higher of their two exits from that path.
//! 2. Decide which exit is higher. That is the one whose code is the larger fraction.
//! 3. Truncate that label after its exit's code, and put the final 1 back.
//!
//! There is no loop, and no branch but the test for `NONE`.

use core::hint::select_unpredictable;

use ss_core::NodeId;

use super::{ShortLabel, Word};
use crate::NextHop;

/// Which way a packet goes next. Unlike [`NextHop`] it names no child, as short labels hold no ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Nowhere: this is the destination.
    Arrived,
    /// Up, to the parent.
    Parent,
    /// Down the heavy path, to the child that [`Size::heavy`](crate::Size::heavy) names.
    HeavyChild,
    /// Down, to the one child whose label is an [ancestor](ShortLabel::is_ancestor_of) of the
    /// destination.
    LightChild,
}

impl<W: Word> ShortLabel<W> {
    /// The label of the nearest common ancestor, or `None` if either is [`NONE`](Self::NONE).
    /// A node counts as its own ancestor. Takes O(1).
    ///
    /// The two must be of one tree. Otherwise the answer is some label, and means nothing.
    ///
    /// In a tree too large for the cache, a query mostly waits for its two labels. Copy those of a
    /// few hundred queries into a buffer first, and the waits overlap.
    #[inline]
    pub fn nca(self, other: Self) -> Option<Self> {
        if self.is_none() || other.is_none() {
            return None;
        }
        let differences = self.0 ^ other.0;
        let first = differences.lowest_bit();
        let shared_prefix = self.0 & first.bits_below();

        // The label that has the first differing bit is the higher one. If that bit is a digit, its
        // fraction is the larger. If it is a mark, its code ends here with the final 1, and beats a
        // code that goes on with a 0. The one exception is a code that goes on with a 1.
        let without_bit = select_unpredictable(self.0 & first == W::ZERO, self.0, other.0);
        let with_bit = without_bit ^ differences;
        let goes_on_with_one = without_bit & digit_at(first) != W::ZERO;
        let higher = select_unpredictable(goes_on_with_one, without_bit, with_bit);
        Some(Self(higher).exit_from(shared_prefix))
    }

    /// The label of the node where the way to this one leaves the heavy path that `prefix` ends on.
    #[inline]
    fn exit_from(self, prefix: W) -> Self {
        let last_start = (prefix & W::STARTS).highest_bit_number();
        let after_last_start = !W::ONE << last_start;
        let marks = self.0 & !W::DATA;
        // The label's own last segment has no mark. Then `mark` is zero, and the whole label stays.
        let mark = (marks & after_last_start).lowest_bit();
        let final_one = digit_at(mark);
        Self((self.0 & mark.bits_below()) | final_one)
    }

    /// Whether this node is `other`, or on the way from it to the root.
    #[inline]
    pub fn is_ancestor_of(self, other: Self) -> bool {
        self.nca(other) == Some(self)
    }

    /// Which way the tree path to `destination` begins, or `None` if either is
    /// [`NONE`](Self::NONE). Takes O(1).
    #[inline]
    pub fn direction(self, destination: Self) -> Option<Direction> {
        Some(if self.nca(destination)? != self {
            Direction::Parent
        } else if self == destination {
            Direction::Arrived
        } else if destination.exit_from(self.0) == self {
            Direction::LightChild
        } else {
            Direction::HeavyChild
        })
    }

    /// The [`direction`](Self::direction), with a light child looked up among this node's
    /// `children`, which are not read otherwise. `None` also if no child leads to the destination.
    ///
    /// ```
    /// use nca_label::{Forest, NextHop, NodeId};
    ///
    /// let labels = Forest::from_parents(&[None, Some(0), Some(0), Some(0)])?.short_labels::<u64>()?;
    /// let (root, destination) = (labels.as_slice()[0], labels.as_slice()[2]);
    /// let children = labels.iter().skip(1);
    /// assert_eq!(root.next_hop(destination, children), Some(NextHop::LightChild(NodeId(2))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn next_hop(
        self,
        destination: Self,
        children: impl IntoIterator<Item = (NodeId, Self)>,
    ) -> Option<NextHop> {
        match self.direction(destination)? {
            Direction::Arrived => Some(NextHop::Arrived),
            Direction::Parent => Some(NextHop::Parent),
            Direction::HeavyChild => Some(NextHop::HeavyChild),
            Direction::LightChild => children
                .into_iter()
                // A label at or above this one is not a child's, and would make the packet loop.
                .find(|&(_, child)| {
                    child.is_ancestor_of(destination) && !child.is_ancestor_of(self)
                })
                .map(|(child, _)| NextHop::LightChild(child)),
        }
    }
}

/// The data bit of the position that `mark` is about, which lies beside it. Zero if it is no mark.
#[inline]
fn digit_at<W: Word>(mark: W) -> W {
    mark.neighbors() & W::DATA
}
