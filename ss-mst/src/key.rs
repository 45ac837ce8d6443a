//! The order on edges that makes the minimum spanning tree unique.

use core::fmt::{self, Debug};

use ss_core::{NodeId, Noise};

/// What a link may carry: any totally ordered type. Weights are only compared, never added.
pub trait Weight: Ord + Clone + Debug + 'static {}

impl<W: Ord + Clone + Debug + 'static> Weight for W {}

/// An edge, ordered by weight, then by its smaller id, then by its larger.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Key<W> {
    weight: W,
    low: NodeId,
    high: NodeId,
}

impl<W> Key<W> {
    /// The edge between `a` and `b`, in either order.
    #[inline]
    pub fn new(weight: W, a: NodeId, b: NodeId) -> Self {
        Self { weight, low: a.min(b), high: a.max(b) }
    }

    /// The edge's weight.
    pub fn weight(&self) -> &W {
        &self.weight
    }

    /// The edge's ends, the smaller id first.
    pub fn ends(&self) -> (NodeId, NodeId) {
        (self.low, self.high)
    }

    /// The end that is not `near`, if `near` is one.
    #[inline]
    pub(crate) fn far_end(&self, near: NodeId) -> Option<NodeId> {
        (self.low == near).then_some(self.high).or((self.high == near).then_some(self.low))
    }

    #[inline]
    pub(crate) fn as_ref(&self) -> Key<&W> {
        Key { weight: &self.weight, low: self.low, high: self.high }
    }
}

impl<W: Clone> Key<&W> {
    #[inline]
    pub(crate) fn cloned(self) -> Key<W> {
        Key { weight: self.weight.clone(), low: self.low, high: self.high }
    }
}

impl<W: Clone> Key<W> {
    /// A real edge of the node, or an invented one. As keys are only compared, real weights with
    /// invented ends reach every place in the order. `None` if the network has no weight at all.
    pub(crate) fn arbitrary(noise: &mut Noise<'_, W>) -> Option<Self> {
        let (a, b, weight) = match noise.any_link().filter(|_| noise.rng().one_in(2)) {
            Some(real) => real,
            None => (noise.any_id(), noise.any_id(), noise.any_weight()?),
        };
        Some(Self::new(weight.clone(), a, b))
    }
}

/// As `low-high:weight`.
impl<W: Debug> Debug for Key<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}:{:?}", self.low, self.high, self.weight)
    }
}

/// The lightest edge from a subtree to another fragment. The order of the variants matters:
/// a minimum is unknown while any of its parts is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Out<W> {
    /// Some node of the subtree has not reported yet.
    Unknown,
    /// This edge.
    Edge(Key<W>),
    /// No edge leaves the fragment from here.
    None,
}

impl<W> Out<W> {
    /// The edge, if there is one.
    #[inline]
    pub fn edge(&self) -> Option<&Key<W>> {
        match self {
            Self::Edge(key) => Some(key),
            Self::Unknown | Self::None => None,
        }
    }

    #[inline]
    pub(crate) fn as_ref(&self) -> Out<&W> {
        match self {
            Self::Unknown => Out::Unknown,
            Self::Edge(key) => Out::Edge(key.as_ref()),
            Self::None => Out::None,
        }
    }
}

impl<W: Clone> Out<&W> {
    #[inline]
    pub(crate) fn cloned(self) -> Out<W> {
        match self {
            Self::Unknown => Out::Unknown,
            Self::Edge(key) => Out::Edge(key.cloned()),
            Self::None => Out::None,
        }
    }
}

impl<W: Clone> Out<W> {
    pub(crate) fn arbitrary(noise: &mut Noise<'_, W>) -> Self {
        match noise.rng().below(4) {
            0 => Self::Unknown,
            1 => Self::None,
            _ => Key::arbitrary(noise).map_or(Self::None, Self::Edge),
        }
    }
}
