//! Asking the processor for memory before it is needed.
//!
//! On a large network nearly every neighbour's state is a cache miss, and a rule's branches keep
//! the processor from overlapping them. Asked for a few nodes ahead, they overlap with each other
//! and with the rules.

/// What is about to be done with a node.
#[derive(Clone, Copy)]
pub(crate) enum Task {
    /// It moves, and its hints glance at the neighbours' states.
    Fire,
    /// Its rules may read any part of them.
    Evaluate,
}

/// The nodes in a block. Asking for many at once stalls the processor.
pub(super) const BLOCK: usize = 2;

/// Of a larger state the rules read too little for all of it to be worth fetching.
pub(super) const MAX_WHOLE_NEIGHBOR: usize = 256;

/// Below this many bytes of states, all stays in the cache anyway.
pub(super) const CACHED_BYTES: usize = 1 << 20;

/// Beyond this a rule's own loop over the neighbours is regular enough for the processor.
pub(super) const MAX_NEIGHBORS: usize = 32;

const CACHE_LINE: usize = 64;

/// Asks for the start of `items[at]`. Any `at` is harmless.
#[inline]
pub(crate) fn start<T>(items: &[T], at: usize) {
    branches::prefetch_read_data::<T, 0>(items.as_ptr().wrapping_add(at));
}

/// Asks for all of `items[at]`, within reason.
#[inline]
pub(super) fn whole<T>(items: &[T], at: usize) {
    let start = items.as_ptr().wrapping_add(at).cast::<u8>();
    for line in 0..size_of::<T>().div_ceil(CACHE_LINE).min(8) {
        branches::prefetch_read_data::<u8, 0>(start.wrapping_add(line * CACHE_LINE));
    }
}

/// Asks for both ends of a short slice.
#[inline]
pub(super) fn ends<T>(items: &[T]) {
    start(items, 0);
    start(items, items.len().saturating_sub(1));
}
