//! Labels that stay put when the tree changes a little.
//!
//! NCA-L changes a heavy child as soon as another is larger by one, and that relabels both
//! subtrees. Here a node keeps its heavy child until another is more than twice as large. The
//! [`Label`](crate::Label) type and its decoder are the same. A light subtree is at most two thirds
//! of its parent's, so a label has at most 1 + log₁.₅ n pairs. The labels depend on the tree's
//! history, and need not be those of [`Forest::labels`](crate::Forest::labels).
//!
//! | You have | Use |
//! | --- | --- |
//! | a tree protocol written with `ss-core` | [`Host::with_steady_labels`](crate::Host::with_steady_labels) |
//! | a protocol with its own runtime | [`Variables::update_steady`], or [`size_target`] with [`label_target`](crate::rules::label_target) |
//!
//! ```
//! use nca_label::{NodeId, Size, steady};
//!
//! let (old, new) = (NodeId(1), NodeId(2));
//! let size = Size { count: 20, heavy: Some(old) };
//! assert_eq!(steady::size_target(size, [(old, 10), (new, 20)]).heavy, Some(old));
//! assert_eq!(steady::size_target(size, [(old, 10), (new, 21)]).heavy, Some(new));
//! ```

use ss_core::NodeId;
use ss_core::compose::Layered;

use crate::rules::{self, counts};
use crate::{Size, Variables};

/// The target of `Size` for steady labels, from the node's `present` size and each child's id and
/// [`Size::count`].
///
/// A count at most doubles in a move, so that one corrupted count does not run to the root and
/// change heavy children all the way. The rule may thus stay enabled for several moves.
#[inline]
pub fn size_target(present: Size, children: impl IntoIterator<Item = (NodeId, u32)>) -> Size {
    let (mut of_heavy, mut largest) = (None, 0);
    let exact = rules::size_target(children.into_iter().inspect(|&(child, count)| {
        largest = count.max(largest);
        if present.heavy == Some(child) {
            of_heavy = Some(count);
        }
    }));
    let keeps_heavy = of_heavy.is_some_and(|count| count.saturating_mul(2) >= largest);
    Size {
        count: exact.count.min(present.count.saturating_mul(2).max(1)),
        heavy: if keeps_heavy { present.heavy } else { exact.heavy },
    }
}

impl Variables {
    /// As [`update`](Self::update), for [steady labels](crate::steady). A count may take several
    /// calls to rise, so after `true` call again soon, even if no message has come.
    pub fn update_steady<'a>(
        &mut self,
        id: NodeId,
        parent: Option<&Variables>,
        children: impl IntoIterator<Item = (NodeId, &'a Variables)>,
    ) -> bool {
        self.update_to(size_target(self.size, counts(children)), id, parent)
    }
}

/// The host `H` with steady labels. A node's state has the host's variables in `base`, and its
/// [`Variables`] in `top`.
pub type Labelled<H> = Layered<H, Steady>;

/// Steady labels as a layer; see [`Host::with_steady_labels`](crate::Host::with_steady_labels).
///
/// It is silent, and right within 2(h + 1) + ⌈log₂ n⌉ rounds on a tree of height h. Its predicate
/// holds when every `size` and `label` equals its target.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steady;
