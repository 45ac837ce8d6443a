//! The label type, owned and borrowed.

use core::hash::{Hash, Hasher};
use core::{cmp::Ordering, fmt};

use smallvec::SmallVec;
use ss_core::NodeId;

use crate::LabelRef;

/// The most pairs in a label. A right label has at most ⌊log₂ n⌋ + 1, so this is beyond any
/// real tree; it bounds the memory that a fault can take.
pub const MAX_PAIRS: usize = 64;

/// The pairs that a label keeps in front, within one cache line. They settle most queries.
pub(crate) const FRONT: usize = 2;

/// With these, a label of eight pairs needs no allocation: most, in trees of a million nodes.
const INLINE_REST: usize = 6;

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
    /// The text does not follow the label's notation.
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
#[derive(PartialEq, Eq)]
#[repr(C)]
pub struct Label {
    /// Zero beyond `len`.
    pub(crate) front: [Pair; FRONT],
    pub(crate) len: u8,
    pub(crate) rest: SmallVec<[Pair; INLINE_REST]>,
}

impl Label {
    /// The label of the root `id`.
    #[inline]
    pub fn of_root(id: NodeId) -> Self {
        Self::of_one(Pair::new(id, 0))
    }

    #[inline]
    pub(crate) fn of_one(first: Pair) -> Self {
        Self { front: [first, Pair::new(NodeId(0), 0)], len: 1, rest: SmallVec::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, pair: Pair) {
        match self.front.get_mut(usize::from(self.len)) {
            Some(place) => *place = pair,
            None => self.rest.push(pair),
        }
        self.len += 1;
    }

    /// The label made of `pairs`.
    ///
    /// # Errors
    /// If there are none, or more than [`MAX_PAIRS`].
    pub fn from_pairs(pairs: impl IntoIterator<Item = Pair>) -> Result<Self, LabelError> {
        let mut pairs = pairs.into_iter();
        let mut label = Self::of_one(pairs.next().ok_or(LabelError::Empty)?);
        pairs.take(MAX_PAIRS).for_each(|pair| label.push(pair));
        if label.pair_count() > MAX_PAIRS { Err(LabelError::TooLong) } else { Ok(label) }
    }

    /// A random label of `pairs` pairs, as near as a label allows.
    pub(crate) fn generate(pairs: usize, mut pair: impl FnMut() -> Pair) -> Self {
        let mut label = Self::of_one(pair());
        (1..pairs.min(MAX_PAIRS)).for_each(|_| label.push(pair()));
        label
    }

    /// The pairs, from the root down.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = Pair> + Clone {
        self.front.iter().take(self.pair_count()).chain(&self.rest).copied()
    }

    /// The number of pairs, from 1 to [`MAX_PAIRS`].
    #[inline]
    pub fn pair_count(&self) -> usize {
        self.len.into()
    }

    /// The pair at `at`, which is below the count.
    #[inline]
    pub(crate) fn pair(&self, at: usize) -> Pair {
        if at < FRONT { self.front[at] } else { self.rest[at - FRONT] }
    }

    /// The node's own place, which no other node of a rightly labelled forest has.
    #[inline]
    pub fn last(&self) -> Pair {
        self.pair(self.pair_count() - 1)
    }

    /// The id of the tree's root.
    #[inline]
    pub fn root(&self) -> NodeId {
        self.front[0].head()
    }

    /// The hops from the root.
    pub fn depth(&self) -> u64 {
        LabelRef::from(self).depth()
    }

    /// The node's position among the ancestors of any of its descendants.
    #[inline]
    pub fn pos(&self) -> Pos {
        Pos::new(self.len, self.last().distance())
    }

    /// The first `kept` pairs, which are fewer than `MAX_PAIRS`, and then `last`.
    #[inline]
    pub(crate) fn ending_with(&self, kept: usize, last: Pair) -> LabelRef<'_> {
        LabelRef::new(Some(self), kept, last)
    }
}

impl Clone for Label {
    // `SmallVec::clone` goes pair by pair.
    #[inline]
    fn clone(&self) -> Self {
        Self { rest: SmallVec::from_slice(&self.rest), ..*self }
    }
}

/// As the equal [`LabelRef`] does.
impl Hash for Label {
    fn hash<H: Hasher>(&self, state: &mut H) {
        LabelRef::from(self).hash(state);
    }
}

/// Pair by pair. Right labels thus sort in preorder: each node, then the rest of its subtree.
impl Ord for Label {
    fn cmp(&self, other: &Self) -> Ordering {
        self.pairs().cmp(other.pairs())
    }
}

impl PartialOrd for Label {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A label's position: its number of pairs and last distance. Among the ancestors of one node it
/// grows with depth, so a protocol can name and compare them in O(log n) bits, not whole labels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pos {
    pairs: u8,
    distance: u32,
}

impl Pos {
    /// The position of labels with this many pairs and this last distance.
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
