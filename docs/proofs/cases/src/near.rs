//! Near misses: wrong values that tie with those of a view, or differ from them by little.

use nca_label::{Label, MAX_PAIRS, Pair, Size};
use ss_core::{NodeId, Rng};
use ss_mst::{Key, Out};

/// The ids of all networks are below this or near the maximum, so a stray id is often a real one.
pub const SMALL_IDS: u64 = 14;

pub fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    rng.pick(items).expect("there is a choice").clone()
}

pub fn label_of(pairs: impl IntoIterator<Item = Pair>) -> Label {
    Label::from_pairs(pairs).expect("it has 1 to 64 pairs")
}

/// A source of values for one state of a view.
pub struct Near<'a> {
    pub rng: &'a mut Rng,
    /// The node whose view it is.
    pub centre: NodeId,
    /// The node whose state is damaged: the centre or a neighbour.
    pub owner: NodeId,
    /// The links of the centre.
    pub edges: &'a [Key<u64>],
}

impl Near<'_> {
    /// A place in a list of `length` items, or 0 if it is empty.
    pub fn place(&mut self, length: usize) -> usize {
        self.rng.below(length as u64) as usize
    }

    pub fn id(&mut self) -> NodeId {
        match (self.rng.below(8), self.rng.pick(self.edges).map(Key::ends)) {
            (0..=3, Some((low, high))) => {
                if low == self.centre {
                    high
                } else {
                    low
                }
            }
            (0..=5, _) => self.centre,
            (6, _) => self.owner,
            _ => NodeId(self.rng.below(SMALL_IDS)),
        }
    }

    pub fn pointer(&mut self) -> Option<NodeId> {
        (!self.rng.one_in(5)).then(|| self.id())
    }

    /// About `like`, or tiny, or where adding or doubling reaches the limit.
    pub fn number(&mut self, like: u32) -> u32 {
        let little = self.rng.below(3) as u32;
        match self.rng.below(8) {
            0..=2 => like.saturating_add(little),
            3 | 4 => like.saturating_sub(little),
            5 => little,
            6 => u32::MAX - little,
            _ => u32::MAX / 2 + little,
        }
    }

    /// A link of the centre, sometimes with another weight or other ends.
    pub fn key(&mut self) -> Key<u64> {
        let edge = self.rng.pick(self.edges).copied();
        let edge = edge.unwrap_or(Key::new(1, self.centre, NodeId(0)));
        let (weight, (low, high)) = (*edge.weight(), edge.ends());
        match self.rng.below(8) {
            0 => Key::new(weight.wrapping_add(1), low, high),
            1 => Key::new(weight.wrapping_sub(1), low, high),
            2 => Key::new(weight, self.id(), self.id()),
            3 => Key::new(self.rng.below(4), self.id(), self.id()),
            _ => edge,
        }
    }

    pub fn out(&mut self, like: Out<u64>) -> Out<u64> {
        match self.rng.below(6) {
            0 => Out::Unknown,
            1 => Out::None,
            2 | 3 => like,
            _ => Out::Edge(self.key()),
        }
    }

    pub fn size(&mut self, size: Size) -> Size {
        match self.rng.below(2) {
            0 => Size { count: self.number(size.count), ..size },
            _ => Size { heavy: self.pointer(), ..size },
        }
    }

    pub fn label(&mut self, like: &Label) -> Label {
        let mut pairs = Vec::from_iter(like.pairs());
        let at = self.place(pairs.len());
        match self.rng.below(32) {
            0 => pairs.resize(MAX_PAIRS - self.place(2), like.last()),
            1..=6 => pairs.truncate(at + 1),
            7..=12 => pairs.push(Pair::new(self.id(), 0)),
            13..=20 => pairs[at] = Pair::new(self.id(), pairs[at].distance()),
            21..=28 => pairs[at] = Pair::new(pairs[at].head(), self.number(pairs[at].distance())),
            _ => {}
        }
        label_of(pairs.into_iter().take(MAX_PAIRS))
    }
}
