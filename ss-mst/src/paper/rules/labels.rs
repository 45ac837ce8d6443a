//! `Size` and `Label`: NCA-L, from `nca-label`, on each fragment.

use nca_label::rules::{label_target, size_target};
use nca_label::{LabelRef, Size};
use ss_core::View;

use super::wake::AFTER_SIZE;
use super::{LABEL, Line, MstNode, SIZE, wait};
use crate::{Out, Phase, State, Weight};

impl<'a, W: Weight, V: View<State<W>, W>> MstNode<'a, W, V> {
    /// `Size`.
    #[inline]
    pub(super) fn size(&self) -> Line<W> {
        if self.view.first_changed_stage() >= AFTER_SIZE {
            return None;
        }
        let target = self.size_target();
        if target == self.state.size { None } else { self.fire(SIZE, |next| next.size = target) }
    }

    /// `Label`, which also ends the node's part in a wave.
    #[inline]
    pub(super) fn label(&self) -> Line<W> {
        if self.parent.is_some_and(|parent| !parent.state.is_labelled()) {
            return wait();
        }
        let Some(target) = self.label_to_take() else { return wait() };
        let has_moved = self.state.phase == Phase::Moved;
        if !has_moved && target == self.state.label {
            return None;
        }
        self.fire(LABEL, |next| {
            if has_moved || target.root() != next.label.root() {
                next.outgoing = Out::Unknown;
            }
            if has_moved {
                next.phase = Phase::Settled;
            }
            next.label = target.to_label();
        })
    }

    /// NCA-L has no target for a light child below a label of 64 pairs, which is a wrong one. A
    /// node that has moved then copies that label for now: while it waited, it would hold up the
    /// repair of its whole subtree.
    #[inline]
    fn label_to_take(&self) -> Option<LabelRef<'a>> {
        self.label_target().or_else(|| {
            let parent = self.parent.filter(|_| self.state.phase == Phase::Moved)?;
            Some((&parent.state.label).into())
        })
    }

    #[inline]
    pub(crate) fn size_target(&self) -> Size {
        size_target(self.children().map(|child| (child.id, child.state.size.count)))
    }

    #[inline]
    pub(crate) fn label_target(&self) -> Option<LabelRef<'a>> {
        label_target(self.id, self.parent.map(|parent| (&parent.state.size, &parent.state.label)))
    }
}
