use crate::model::configuration::Uncounted;
use crate::{Algorithm, Change, Configuration, Network, View};

/// Says which configurations are correct: those in which [`holds_at`](Self::holds_at) is true of
/// every node and [`holds`](Self::holds) is true of the whole.
///
/// Put as much as you can into `holds_at`. The simulator keeps it up as nodes move, and asks
/// `holds` only while every node passes, so that a step does not cost a pass over the network.
pub trait Legitimacy: Algorithm {
    /// What a central judge works out once per network to compare with, such as the true
    /// distances. `()` if the predicate needs nothing. Rules never see it.
    type Reference: Default;

    /// Works out the reference. Called again whenever the network changes.
    fn reference(&self, network: &Network<Self::Weight>) -> Self::Reference {
        let _ = network;
        Self::Reference::default()
    }

    /// The per-node part of the predicate.
    fn holds_at(
        &self,
        reference: &Self::Reference,
        node: &impl View<Self::State, Self::Weight>,
    ) -> bool {
        let _ = (reference, node);
        true
    }

    /// The part that needs the whole configuration; `true` if `holds_at` says it all.
    /// It may rely on `holds_at` being true everywhere.
    fn holds(
        &self,
        reference: &Self::Reference,
        configuration: Configuration<'_, Self::State, Self::Weight>,
    ) -> bool;

    /// Whether `change` counts toward [`Recovery::disturbed`](crate::sim::Recovery::disturbed).
    /// An algorithm that never falls silent can leave out its routine moves.
    fn disturbs(&self, change: Change<'_, Self::State>) -> bool {
        let _ = change;
        true
    }

    /// If `holds` means that some goal holds for ever, that goal. The checker then asks it in place
    /// of `holds`, and follows the runs itself, within its limits.
    #[doc(hidden)]
    fn goal_that_must_last(&self) -> Option<Goal<Self>> {
        None
    }
}

/// A predicate on the configurations of `A`.
pub(crate) type Goal<A> =
    fn(&A, Configuration<'_, <A as Algorithm>::State, <A as Algorithm>::Weight>) -> bool;

/// Whether `states`, one for each node in the network's order, are legitimate.
/// A list of another length is not.
pub fn is_legitimate<A: Legitimacy>(
    algorithm: &A,
    network: &Network<A::Weight>,
    states: &[A::State],
) -> bool {
    let source = Uncounted::new(algorithm, network, |node| &states[node.get()]);
    states.len() == network.node_count()
        && holds_throughout(algorithm, &algorithm.reference(network), source.configuration())
}

/// Both parts of the predicate, from scratch.
pub(crate) fn holds_throughout<A: Legitimacy>(
    algorithm: &A,
    reference: &A::Reference,
    configuration: Configuration<'_, A::State, A::Weight>,
) -> bool {
    let mut nodes = configuration.network().indices();
    nodes.all(|node| algorithm.holds_at(reference, &configuration.view(node)))
        && algorithm.holds(reference, configuration)
}
