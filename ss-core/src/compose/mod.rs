//! Running one algorithm on top of, or beside, another.
//!
//! In a [`Layered`] algorithm each node's state has two parts. The base algorithm runs on the
//! first and knows nothing of the second. A [`Layer`] reads both and writes the second. If the
//! base stabilizes, and the layer stabilizes once the base is legitimate, so does the whole under
//! a weakly fair daemon, provided that neither side starves the other. The default [`Priority`]
//! sees to that for a base that falls silent, and [`Priority::Both`] for any base. The checker takes
//! the whole as it is if the layer is an [`EnumerableLayer`]. [`Parallel`] runs several instances of one
//! algorithm side by side.
//!
//! ```
//! use ss_core::compose::{Beside, Layered, Priority};
//! use ss_core::sim::{Budget, Simulator, Until};
//! # use ss_core::*;
#![doc = include_str!("../doc_fixture.md")]
//!
//! let both = Layered::new(Maximum, Beside(Maximum)).priority(Priority::Both);
//! let network = Ring::new(6).network()?;
//! let mut simulator = Simulator::builder(both, network).arbitrary_start().build();
//! assert!(simulator.run(Until::Legitimate, Budget::rounds(20)).is_reached());
//! # Ok::<(), ss_core::NetworkError>(())
//! ```

mod beside;
mod layered;
#[cfg(target_has_atomic = "ptr")]
mod listing;
mod parallel;
mod part;

use alloc::string::String;
use core::fmt::Debug;

pub use beside::Beside;
#[cfg(feature = "trace")]
pub(crate) use layered::base_of;
pub use layered::{Layered, Priority};
#[cfg(target_has_atomic = "ptr")]
pub use listing::EnumerableLayer;
pub use parallel::{Each, Parallel};
pub(crate) use part::{PartView, holds_on_part};

use crate::{Algorithm, Change, Configuration, Moves, Network, NodeId, Noise, View};

/// A node's state in a [`Layered`] algorithm.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
// The base first, as it is what neighbours read most.
#[repr(C)]
pub struct Stacked<B, T> {
    /// The base algorithm's variables.
    pub base: B,
    /// The layer's variables.
    pub top: T,
}

/// Rules that read the variables of the algorithm `B` as their input.
///
/// The methods mean what they do in [`Algorithm`], [`Legitimacy`](crate::Legitimacy) and
/// [`Corruptible`](crate::Corruptible). The `nca-label` crate's `NcaL` is a short one to learn from.
pub trait Layer<B: Algorithm> {
    /// The variables that the layer adds to each node.
    type State: Clone + PartialEq + Debug + 'static;

    /// What a central judge works out for the layer's predicate; `()` if nothing.
    type Reference: Default;

    /// The layer's part of the composed algorithm's name.
    fn name(&self) -> String;

    /// The variables of a node that has just been switched on.
    fn clean_state(&self, id: NodeId) -> Self::State;

    /// Any values that a fault could leave in the variables.
    fn arbitrary_state(&self, noise: &mut Noise<'_, B::Weight>) -> Self::State;

    /// The layer's enabled rules at one node.
    fn moves(
        &self,
        base: &B,
        node: &impl View<Stacked<B::State, Self::State>, B::Weight>,
    ) -> Moves<Self::State>;

    /// Works out the reference for a network.
    fn reference(&self, base: &B, network: &Network<B::Weight>) -> Self::Reference {
        let _ = (base, network);
        Self::Reference::default()
    }

    /// The per-node part of the layer's predicate.
    fn holds_at(
        &self,
        base: &B,
        reference: &Self::Reference,
        node: &impl View<Stacked<B::State, Self::State>, B::Weight>,
    ) -> bool;

    /// The part of the layer's predicate that needs the whole configuration.
    fn holds(
        &self,
        base: &B,
        reference: &Self::Reference,
        configuration: Configuration<'_, Stacked<B::State, Self::State>, B::Weight>,
    ) -> bool {
        let _ = (base, reference, configuration);
        true
    }

    /// Whether a move of the layer counts as a disturbance, and not as routine.
    fn disturbs(&self, base: &B, change: Change<'_, Stacked<B::State, Self::State>>) -> bool {
        let _ = (base, change);
        true
    }

    /// Optional, for speed: whose layer rules a change in either part may enable.
    fn wakes(
        &self,
        base: &B,
        change: Change<'_, Stacked<B::State, Self::State>>,
    ) -> impl Fn(NodeId, &Stacked<B::State, Self::State>) -> bool {
        let _ = (base, change);
        |_, _| true
    }
}
