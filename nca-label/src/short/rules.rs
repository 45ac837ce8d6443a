//! The three rules as plain functions, for a host with its own runtime or its own rule order.
//!
//! | Rule | Writes | Target |
//! | --- | --- | --- |
//! | [`SIZE`] | `size` | [`size_target`], as in NCA-L |
//! | [`TELL`] | `told` | [`told_target`] |
//! | [`LABEL`] | `whole`, `offset`, `label` | [`label_target`] |
//!
//! The first rule whose variables differ from their target is enabled. [`Variables::update`] is all
//! three together.
//!
//! 1. Counts flow up from the leaves, and each node picks its heavy child.
//! 2. A light child's `offset` depends on its siblings' counts, which it cannot see. So the parent
//!    works the offsets out, and lists in `told` those that are wrong, until they are mended.
//! 3. Labels flow down from the root: each follows from the parent's and the node's own numbers.
//!
//! No step reads what a later one writes, and each flows one way along the tree. So from any
//! garbage they settle in this order, and then no rule is enabled.
//!
//! No run in the tests takes more than 2(h + ⌈Δ / 16⌉ + 2) rounds, where h is the height and Δ the
//! most children of a node. That bound is not proved.
//!
//! A label that does not fit the word becomes `NONE`, as do all below it. Keeping the old label
//! would leave duplicates in a tree that is too large.
//!
//! ```
//! use nca_label::{NodeId, short::Variables};
//!
//! // The root 1 and its child 2 hear each other.
//! let (mut root, mut child) = (Variables::<u64>::clean(), Variables::clean());
//! assert!(root.update(NodeId(1), None, [(NodeId(2), &child)]));
//! assert!(child.update(NodeId(2), Some(&root), []));
//! assert_eq!(child.label.nca(root.label), Some(root.label));
//! ```

use alloc::vec::Vec;

use smallvec::SmallVec;
use ss_core::{Moves, NodeId, Noise, Rule};

pub use super::encoder::Place;
use super::{ShortLabel, Word};
use crate::Size;
use crate::rules::{LABEL, SIZE, size_target};

/// The rule that mends [`Variables::told`].
pub const TELL: Rule = Rule::new("Tell");

/// How many children are told at once. It bounds a hub's state, and so its messages.
const MAX_TOLD: usize = 16;

/// All that a node keeps for its short label.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Variables<W: Word = u64> {
    /// The subtree's size and the heavy child.
    pub size: Size,
    /// The count of the top node of this node's heavy path.
    pub whole: u32,
    /// At a light child, the sum of the counts of its heavy sibling and of its light siblings with
    /// smaller ids. That gives siblings different labels. It is 0 at other nodes.
    pub offset: u32,
    /// Children with a wrong `offset`, each with the right one, since siblings do not see each
    /// other. It is empty at rest.
    pub told: Vec<(NodeId, u32)>,
    /// The node's label.
    pub label: ShortLabel<W>,
}

/// The target of `Tell`: by rising id, the first 16 light children whose `offset` is wrong, each
/// with the right one. The children may come in any order.
pub fn told_target<'a, W: Word>(
    children: impl IntoIterator<Item = (NodeId, &'a Variables<W>)>,
) -> Vec<(NodeId, u32)> {
    let mut children: Children<'a, W> = children.into_iter().collect();
    children.sort_unstable_by_key(|&(child, _)| child);
    let heavy = size_of_subtree(&children).heavy;
    let mut next_offset = heavy_count(children.iter().copied());
    let mut told = Vec::new();
    for &(child, variables) in children.iter().filter(|&&(child, _)| Some(child) != heavy) {
        if variables.offset != next_offset {
            told.push((child, next_offset));
            if told.len() == MAX_TOLD {
                break;
            }
        }
        next_offset = next_offset.saturating_add(variables.size.count);
    }
    told
}

/// The target of `Label` at the node `id`, whose own variables are `mine`. The label is
/// [`NONE`](ShortLabel::NONE) if the parent's is, if the counts contradict each other, or if it does
/// not fit the word.
pub fn label_target<'a, W: Word>(
    id: NodeId,
    mine: &Variables<W>,
    parent: Option<&Variables<W>>,
    children: impl IntoIterator<Item = (NodeId, &'a Variables<W>)>,
) -> Place<W> {
    let interval = heavy_count(children)..mine.size.count;
    match parent {
        None => Place::of_root(interval),
        Some(parent) if parent.size.heavy == Some(id) => {
            Place::of_heavy_child(parent.place(), interval)
        }
        Some(parent) => {
            let told = parent.told.iter().find(|&&(child, _)| child == id);
            let offset = told.map_or(mine.offset, |&(_, offset)| offset);
            Place::of_light_child(parent.place(), offset, interval)
        }
    }
}

impl<W: Word> Variables<W> {
    /// The variables of a node that is alone.
    pub fn clean() -> Self {
        let Place { whole, offset, label } = Place::of_root(0..1);
        Self { size: Size::LEAF, whole, offset, told: Vec::new(), label }
    }

    /// Any values that a fault could leave, labels of every length among them.
    pub fn arbitrary<Weight>(noise: &mut Noise<'_, Weight>) -> Self {
        let size = Size { count: noise.any_u32(), heavy: noise.any_pointer() };
        let most_told = if noise.rng().one_in(8) { 2 * MAX_TOLD as u64 } else { 3 };
        let told = 0..noise.rng().below(most_told);
        let told = told.map(|_| (noise.any_id(), noise.any_u32())).collect();
        let rng = noise.rng();
        let longest = if rng.one_in(2) { W::WIDTH } else { 10 };
        let unused = u128::BITS - rng.below(u64::from(longest) + 1) as u32;
        let bits = u128::from(rng.next_u64()) << 64 | u128::from(rng.next_u64());
        let label = W::try_from(bits.unbounded_shr(unused)).map_or(ShortLabel::NONE, ShortLabel);
        Self { size, whole: noise.any_u32(), offset: noise.any_u32(), told, label }
    }

    /// Mends all variables of the node `id` from the latest ones of its parent and children, and
    /// says whether they changed.
    pub fn update<'a>(
        &mut self,
        id: NodeId,
        parent: Option<&Self>,
        children: impl IntoIterator<Item = (NodeId, &'a Self)>,
    ) -> bool {
        let children: Children<'a, W> = children.into_iter().collect();
        let mut has_changed = false;
        // No rule enables itself or an earlier one, so this ends within three moves.
        while let Some(next) = self.moves(id, parent, &children).into_move(0) {
            (*self, has_changed) = (next.state, true);
        }
        has_changed
    }

    /// The enabled rule of the node `id`, given the latest variables of its parent and children.
    pub(crate) fn moves(
        &self,
        id: NodeId,
        parent: Option<&Self>,
        children: &Children<'_, W>,
    ) -> Moves<Self> {
        let size = size_of_subtree(children);
        SIZE.when(size != self.size, || Self { size, ..self.clone() })
            .or_else(|| {
                let told = told_target(children.iter().copied());
                TELL.when(told != self.told, || Self { told, ..*self })
            })
            .or_else(|| {
                let place = label_target(id, self, parent, children.iter().copied());
                let Place { whole, offset, label } = place;
                LABEL.when(place != self.place(), || Self { whole, offset, label, ..self.clone() })
            })
    }

    fn place(&self) -> Place<W> {
        Place { whole: self.whole, offset: self.offset, label: self.label }
    }
}

pub(super) type Children<'a, W> = SmallVec<[(NodeId, &'a Variables<W>); 8]>;

fn size_of_subtree<W: Word>(children: &Children<'_, W>) -> Size {
    size_target(children.iter().map(|&(child, variables)| (child, variables.size.count)))
}

fn heavy_count<'a, W: Word>(children: impl IntoIterator<Item = (NodeId, &'a Variables<W>)>) -> u32 {
    children.into_iter().map(|(_, child)| child.size.count).max().unwrap_or(0)
}
