//! What two short labels alone tell, in a fixed number of operations on words.
//!
//! A **mark** is a start or a cut. The first mark in a segment ends the code of the node at which
//! the way leaves that heavy path.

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
    #[inline]
    pub fn nca(self, other: Self) -> Option<Self> {
        if self.is_none() || other.is_none() {
            return None;
        }
        let differences = self.0 ^ other.0;
        let first = differences.lowest_bit();
        // The larger fraction is nearer to the top of the last shared path. That is the label
        // which has the first bit that differs, be it a digit or a mark, which reads as a final 1.
        // But a mark loses to a code that goes on with a 1 in the same position.
        let lacking = select_unpredictable(self.0 & first == W::ZERO, self.0, other.0);
        let goes_on_with_one = lacking & digit_at(first) != W::ZERO;
        let higher = select_unpredictable(goes_on_with_one, lacking, lacking ^ differences);
        Some(Self(higher).cut_down(self.0 & first.bits_below()))
    }

    /// The node at which the way to this one leaves the heavy path of the last segment in `prefix`.
    #[inline]
    fn cut_down(self, prefix: W) -> Self {
        let after_start = !W::ONE << (prefix & W::STARTS).highest_bit_number();
        // The label's own last segment has no mark, and then all of it stays.
        let mark = (self.0 & !W::DATA & after_start).lowest_bit();
        Self(self.0 & mark.bits_below() | digit_at(mark))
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
        } else if destination.cut_down(self.0) == self {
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

/// The data bit in the position of `mark`; zero if that is no mark.
#[inline]
fn digit_at<W: Word>(mark: W) -> W {
    mark.neighbors() & W::DATA
}
