//! The label type, owned and borrowed.

use core::fmt;

use smallvec::{SmallVec, smallvec};
use ss_core::NodeId;

/// The most pairs in a label. A right label has at most ⌊log₂ n⌋ + 1, so this is beyond any
/// real tree; it bounds the memory that a fault can take.
pub const MAX_PAIRS: usize = 64;

/// Labels up to this length need no allocation: nearly all, in trees of a million nodes.
const INLINE_PAIRS: usize = 8;

/// A place on a heavy path: the id of its topmost node, and a number of hops down from there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C, packed(4))]
pub struct Pair {
    head: NodeId,
    distance: u32,
}

impl Pair {
    /// The place `distance` hops below `head`.
    #[inline]
    pub const fn new(head: NodeId, distance: u32) -> Self {
        Self { head, distance }
    }

    /// The topmost node of the heavy path.
    #[inline]
    pub const fn head(self) -> NodeId {
        self.head
    }

    /// The hops down from the head.
    #[inline]
    pub const fn distance(self) -> u32 {
        self.distance
    }
}

/// A list of pairs that is not a label.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LabelError {
    /// It has no pair.
    #[error("a label needs at least one pair")]
    Empty,
    /// It has more than [`MAX_PAIRS`].
    #[error("a label has at most {MAX_PAIRS} pairs")]
    TooLong,
    /// The text does not follow the notation `(head,distance)(head,distance)…`.
    #[error("expected {expected} at byte {offset} of the label")]
    Syntax {
        /// What should have come.
        expected: &'static str,
        /// Where, counted from 0.
        offset: usize,
    },
    /// The encoding is of a version that this release does not read.
    #[error("the label is in version {0} of the encoding, and this release reads version 1")]
    UnsupportedVersion(u8),
    /// The bytes end before the label does.
    #[error("the encoded label is cut short")]
    Truncated,
    /// The bytes are not what encoding any label gives.
    #[error("the encoded label is damaged: {0}")]
    Damaged(&'static str),
}

/// Where a node is in its tree: for each heavy path on the way from the root, the place where
/// the way leaves it, and last the node's own place.
///
/// A label has 1 to [`MAX_PAIRS`] pairs. Nothing else is guaranteed, since a fault may have
/// written it; every method gives an answer for any label.
///
/// ```
/// use nca_label::Label;
///
/// let nine: Label = "(0,0)(2,1)(9,0)".parse()?;
/// let ten: Label = "(0,0)(2,3)".parse()?;
/// assert_eq!(nine.nca(&ten).unwrap().to_string(), "(0,0)(2,1)");
/// assert_eq!(nine.distance(&ten), Some(3));
/// # Ok::<(), nca_label::LabelError>(())
/// ```
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Label {
    /// The first head once more, in front, where asking for it costs no further cache line.
    root: NodeId,
    pairs: SmallVec<[Pair; INLINE_PAIRS]>,
}

impl Label {
    #[inline]
    fn new(pairs: SmallVec<[Pair; INLINE_PAIRS]>) -> Self {
        Self { root: pairs[0].head(), pairs }
    }

    /// The label of the root `id`.
    #[inline]
    pub fn of_root(id: NodeId) -> Self {
        Self::new(smallvec![Pair::new(id, 0)])
    }

    /// The label made of `pairs`.
    ///
    /// # Errors
    /// If there are none, or more than [`MAX_PAIRS`].
    pub fn from_pairs(pairs: impl IntoIterator<Item = Pair>) -> Result<Self, LabelError> {
        let pairs: SmallVec<_> = pairs.into_iter().take(MAX_PAIRS + 1).collect();
        match pairs.len() {
            0 => Err(LabelError::Empty),
            1..=MAX_PAIRS => Ok(Self::new(pairs)),
            _ => Err(LabelError::TooLong),
        }
    }

    /// A random label of `pairs` pairs, as near as a label allows.
    pub(crate) fn generate(pairs: usize, pair: impl FnMut() -> Pair) -> Self {
        Self::new(core::iter::repeat_with(pair).take(pairs.clamp(1, MAX_PAIRS)).collect())
    }

    /// The pairs, from the root down. Never empty.
    #[inline]
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The id of the tree's root.
    #[inline]
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// The hops from the root.
    pub fn depth(&self) -> u64 {
        self.borrowed().depth()
    }

    /// The node's rank among the ancestors of any of its descendants.
    #[inline]
    pub fn pos(&self) -> Pos {
        self.borrowed().pos()
    }

    /// This label as a [`LabelRef`].
    #[inline]
    pub fn borrowed(&self) -> LabelRef<'_> {
        let last = self.pairs.len() - 1;
        LabelRef { prefix: &self.pairs[..last], last: self.pairs[last] }
    }
}

impl Clone for Label {
    // `SmallVec::clone` goes pair by pair.
    #[inline]
    fn clone(&self) -> Self {
        Self { root: self.root, pairs: SmallVec::from_slice(&self.pairs) }
    }
}

/// A label that borrows all but its last pair from another, so that finding an ancestor or a
/// child's label allocates nothing. It compares equal to the [`Label`] with the same pairs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LabelRef<'a> {
    /// Shorter than `MAX_PAIRS`.
    pub(crate) prefix: &'a [Pair],
    pub(crate) last: Pair,
}

impl<'a> LabelRef<'a> {
    /// The pairs, from the root down.
    pub fn pairs(self) -> impl Iterator<Item = Pair> + Clone + use<'a> {
        self.prefix.iter().copied().chain([self.last])
    }

    /// The node's own place, which no other node of a rightly labelled forest has.
    #[inline]
    pub fn last(self) -> Pair {
        self.last
    }

    /// The id of the tree's root.
    #[inline]
    pub fn root(self) -> NodeId {
        self.prefix.first().unwrap_or(&self.last).head()
    }

    /// The hops from the root.
    pub fn depth(self) -> u64 {
        self.prefix.len() as u64 + self.pairs().map(|pair| u64::from(pair.distance())).sum::<u64>()
    }

    /// As [`Label::pos`].
    #[inline]
    pub fn pos(self) -> Pos {
        Pos::new(self.prefix.len() as u8 + 1, self.last.distance())
    }

    /// An owned copy.
    #[inline]
    pub fn to_label(self) -> Label {
        let mut pairs = SmallVec::with_capacity(self.prefix.len() + 1);
        pairs.extend_from_slice(self.prefix);
        pairs.push(self.last);
        Label::new(pairs)
    }
}

impl<'a> From<&'a Label> for LabelRef<'a> {
    fn from(label: &'a Label) -> Self {
        label.borrowed()
    }
}

impl PartialEq<Label> for LabelRef<'_> {
    #[inline]
    fn eq(&self, other: &Label) -> bool {
        *self == other.borrowed()
    }
}

impl PartialEq<LabelRef<'_>> for Label {
    #[inline]
    fn eq(&self, other: &LabelRef<'_>) -> bool {
        other == self
    }
}

/// A label's number of pairs and last distance. Among the ancestors of one node it grows with
/// depth, so it names one of them in O(log n) bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pos {
    pairs: u8,
    distance: u32,
}

impl Pos {
    /// The rank of labels with this many pairs and this last distance.
    #[inline]
    pub const fn new(pairs: u8, distance: u32) -> Self {
        Self { pairs, distance }
    }
}

impl fmt::Debug for Pos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pos({}, {})", self.pairs, self.distance)
    }
}
