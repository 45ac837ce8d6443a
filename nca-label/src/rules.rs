//! NCA-L's two rules as plain functions, for a host with its own runtime or its own rule order.
//!
//! Each rule is enabled while its variable differs from its target, and `Size` has priority.
//! [`Variables::update`] is both together.
//!
//! ```
//! use nca_label::{NodeId, Variables};
//!
//! // Node 7 has just heard that its parent 3, a root, has chosen it as the heavy child.
//! let mut parent = Variables::clean(NodeId(3));
//! parent.size = nca_label::rules::size_target([(NodeId(7), 1)]);
//!
//! let mut mine = Variables::clean(NodeId(7));
//! assert!(mine.update(NodeId(7), Some(&parent), []));
//! assert_eq!(mine.label.to_string(), "(3,1)");
//! ```

use ss_core::{Moves, NodeId, Noise, Rule};

use crate::{Label, LabelRef, MAX_PAIRS, Pair};

/// The rule that mends [`Variables::size`].
pub const SIZE: Rule = Rule::new("Size");

/// The rule that mends [`Variables::label`].
pub const LABEL: Rule = Rule::new("Label");

/// What a node knows of its subtree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Size {
    /// The nodes in the subtree, itself included.
    pub count: u32,
    /// The child with the largest subtree; of equals, the one with the largest id.
    pub heavy: Option<NodeId>,
}

impl Size {
    /// The size of a node without children.
    pub const LEAF: Self = Self { count: 1, heavy: None };
}

/// The target of `Size`, from each child's id and [`Size::count`].
#[inline]
pub fn size_target(children: impl IntoIterator<Item = (NodeId, u32)>) -> Size {
    let (mut count, mut heaviest) = (1_u32, None);
    for (child, child_count) in children {
        count = count.saturating_add(child_count);
        heaviest = heaviest.max(Some((child_count, child)));
    }
    Size { count, heavy: heaviest.map(|(_, child)| child) }
}

/// The target of `Label` at the node `id`, from its parent's variables if it has a parent.
///
/// `None` means wait: the parent's label has [`MAX_PAIRS`] pairs, so it is wrong and will change.
#[inline]
pub fn label_target<'a>(id: NodeId, parent: Option<(&Size, &'a Label)>) -> Option<LabelRef<'a>> {
    let own_path = Pair::new(id, 0);
    match parent {
        None => Some(LabelRef::new(None, 0, own_path)),
        Some((size, label)) if size.heavy == Some(id) => {
            let (head, distance) = (label.last().head(), label.last().distance());
            Some(
                label.ending_with(
                    label.pair_count() - 1,
                    Pair::new(head, distance.saturating_add(1)),
                ),
            )
        }
        Some((_, label)) => (label.pair_count() < MAX_PAIRS)
            .then(|| label.ending_with(label.pair_count(), own_path)),
    }
}

/// All that NCA-L keeps at one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Variables {
    /// The subtree's size and the heavy child.
    pub size: Size,
    /// The node's label.
    pub label: Label,
}

impl Variables {
    /// The variables of a node that is alone.
    pub fn clean(id: NodeId) -> Self {
        Self { size: Size::LEAF, label: Label::of_root(id) }
    }

    /// Any values that a fault could leave, labels of every length among them.
    pub fn arbitrary<W>(noise: &mut Noise<'_, W>) -> Self {
        let size = Size { count: noise.any_u32(), heavy: noise.any_pointer() };
        let pairs = match noise.rng().below(32) {
            0 => MAX_PAIRS,
            1 => 1 + noise.rng().below(MAX_PAIRS as u64) as usize,
            short => [1, 1, 2, 3][short as usize % 4],
        };
        Self { size, label: Label::generate(pairs, || Pair::new(noise.any_id(), noise.any_u32())) }
    }

    /// Mends both variables of the node `id` from the latest ones of its parent and children, and
    /// says whether they changed.
    ///
    /// A node that has not heard from its parent labels itself as a root until it does.
    pub fn update<'a>(
        &mut self,
        id: NodeId,
        parent: Option<&Variables>,
        children: impl IntoIterator<Item = (NodeId, &'a Variables)>,
    ) -> bool {
        self.update_to(size_target(counts(children)), id, parent)
    }

    /// Takes `size`, mends the label, and says whether either changed.
    pub(crate) fn update_to(&mut self, size: Size, id: NodeId, parent: Option<&Variables>) -> bool {
        let label = label_below(id, parent).filter(|label| *label != self.label);
        let has_changed = core::mem::replace(&mut self.size, size) != size || label.is_some();
        if let Some(label) = label {
            self.label = label.to_label();
        }
        has_changed
    }

    /// The enabled rule of the node `id`, whose size should be `size`.
    #[inline]
    pub(crate) fn moves_to(
        &self,
        size: Size,
        id: NodeId,
        parent: Option<&Variables>,
    ) -> Moves<Self> {
        SIZE.when(size != self.size, || Self { size, label: self.label.clone() }).or_else(|| {
            match label_below(id, parent) {
                Some(label) => {
                    LABEL.when(label != self.label, || Self { size, label: label.to_label() })
                }
                None => Moves::none(),
            }
        })
    }

    /// Whether the size is `size`, and the label is at its target.
    pub(crate) fn is_at(&self, size: Size, id: NodeId, parent: Option<&Variables>) -> bool {
        self.size == size && label_below(id, parent).is_some_and(|target| target == self.label)
    }
}

#[inline]
pub(crate) fn counts<'a>(
    children: impl IntoIterator<Item = (NodeId, &'a Variables)>,
) -> impl Iterator<Item = (NodeId, u32)> {
    children.into_iter().map(|(child, variables)| (child, variables.size.count))
}

#[inline]
fn label_below(id: NodeId, parent: Option<&Variables>) -> Option<LabelRef<'_>> {
    label_target(id, parent.map(|parent| (&parent.size, &parent.label)))
}
