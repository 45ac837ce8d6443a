use core::hash::{Hash, Hasher};

use ss_core::NodeId;

use crate::{Label, Pair, Pos};

/// A label that borrows all but its last pair from another, so that finding an ancestor or a
/// child's label allocates nothing. It compares equal to the [`Label`] with the same pairs.
#[derive(Clone, Copy)]
pub struct LabelRef<'a> {
    /// It has at least `kept` pairs.
    source: Option<&'a Label>,
    kept: u8,
    last: Pair,
}

impl<'a> LabelRef<'a> {
    #[inline]
    pub(crate) fn new(source: Option<&'a Label>, kept: usize, last: Pair) -> Self {
        Self { source, kept: kept as u8, last }
    }

    #[inline]
    fn prefix(self) -> impl Iterator<Item = Pair> + Clone + use<'a> {
        (0..self.kept.into()).filter_map(move |at| Some(self.source?.pair(at)))
    }

    /// As [`Label::pairs`].
    pub fn pairs(self) -> impl Iterator<Item = Pair> + Clone + use<'a> {
        self.prefix().chain([self.last])
    }

    /// As [`Label::pair_count`].
    #[inline]
    pub fn pair_count(self) -> usize {
        usize::from(self.kept) + 1
    }

    /// As [`Label::last`].
    #[inline]
    pub fn last(self) -> Pair {
        self.last
    }

    /// The id of the tree's root.
    #[inline]
    pub fn root(self) -> NodeId {
        self.prefix().next().unwrap_or(self.last).head()
    }

    /// The hops from the root.
    pub fn depth(self) -> u64 {
        u64::from(self.kept) + self.pairs().map(|pair| u64::from(pair.distance())).sum::<u64>()
    }

    /// As [`Label::pos`].
    #[inline]
    pub fn pos(self) -> Pos {
        Pos::new(self.kept + 1, self.last.distance())
    }

    /// An owned copy, for further queries. Up to eight pairs it allocates nothing.
    #[inline]
    pub fn to_label(self) -> Label {
        let mut prefix = self.prefix();
        let Some(first) = prefix.next() else { return Label::of_one(self.last) };
        let mut label = Label::of_one(first);
        prefix.for_each(|pair| label.push(pair));
        label.push(self.last);
        label
    }
}

impl<'a> From<&'a Label> for LabelRef<'a> {
    #[inline]
    fn from(label: &'a Label) -> Self {
        label.ending_with(label.pair_count() - 1, label.last())
    }
}

impl From<LabelRef<'_>> for Label {
    fn from(label: LabelRef<'_>) -> Self {
        label.to_label()
    }
}

impl PartialEq for LabelRef<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let same_prefix = |(ours, theirs): (&Label, &Label)| {
            (0..self.kept.into()).all(|at| ours.pair(at) == theirs.pair(at))
        };
        (self.kept, self.last) == (other.kept, other.last)
            && self.source.zip(other.source).is_none_or(same_prefix)
    }
}

impl Eq for LabelRef<'_> {}

impl Hash for LabelRef<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.kept.hash(state);
        self.pairs().for_each(|pair| pair.hash(state));
    }
}

impl PartialEq<Label> for LabelRef<'_> {
    #[inline]
    fn eq(&self, other: &Label) -> bool {
        *self == LabelRef::from(other)
    }
}

impl PartialEq<LabelRef<'_>> for Label {
    #[inline]
    fn eq(&self, other: &LabelRef<'_>) -> bool {
        other == self
    }
}
