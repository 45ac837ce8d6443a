//! The domain of a composed algorithm, from those of its parts.

use super::{Beside, Layer, Layered, Stacked};
use crate::domain::{Domain, Listable};
use crate::{Algorithm, Corruptible, Legitimacy};

/// A [`Layer`] whose variables can be listed. Over a base that can be too, it makes the whole
/// [`Listable`], so that the checker needs no domain. [`Beside`] is one if
/// its algorithm can be listed.
///
/// ```
/// use ss_core::compose::{Beside, Layered};
/// use ss_core::{domain::Listable, protocol::Protocol, *};
///
/// let idle = |states: u8| Protocol::<u8>::new("idle", 0..states, |_| Moves::none());
/// let both = Layered::new(idle(2), Beside(idle(3)));
/// assert_eq!(both.listed_states().values(&Ring::new(4).network()?, NodeId(0)).count(), 2 * 3);
/// # Ok::<(), NetworkError>(())
/// ```
pub trait EnumerableLayer<B: Algorithm>: Layer<B> {
    /// All values that a fault could leave in the layer's variables.
    fn top_domain(&self) -> Domain<Self::State>;
}

impl<B: Algorithm, A: Legitimacy<Weight = B::Weight> + Corruptible + Listable> EnumerableLayer<B>
    for Beside<A>
{
    fn top_domain(&self) -> Domain<A::State> {
        self.0.listed_states()
    }
}

/// Every state of the base with every state of the layer.
impl<B: Listable, L: EnumerableLayer<B>> Listable for Layered<B, L> {
    fn listed_states(&self) -> Domain<Self::State> {
        let pairs = Domain::from((self.base.listed_states(), self.layer.top_domain()));
        pairs.map(|(base, top)| Stacked { base, top })
    }
}
