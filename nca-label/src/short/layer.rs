//! The types that put short labels on a host that is written with `ss-core`.

use core::marker::PhantomData;

use ss_core::compose::Layered;

use super::Word;

/// The host `H` with short labels. A node's state has the host's variables in `base`, and its
/// [`Variables`](super::Variables) in `top`.
pub type Labelled<H, W = u64> = Layered<H, Short<W>>;

/// The [rules](super::rules) as a layer; see [`Host::with_short_labels`](crate::Host::with_short_labels).
///
/// It is silent. Its predicate holds when no rule is enabled and every node has a label, so a tree
/// that is too large for the word falls silent and is not legitimate.
#[derive(Clone, Copy, Debug)]
pub struct Short<W: Word = u64>(PhantomData<W>);

impl<W: Word> Default for Short<W> {
    fn default() -> Self {
        Self(PhantomData)
    }
}
