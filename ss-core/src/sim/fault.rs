//! Faults on a running simulation, and what it costs to recover from them.

use alloc::vec::Vec;

use super::{Budget, Outcome, Simulator, Statistics, Step, Until};
use crate::daemon::Daemon;
use crate::model::fault::{Fault, FaultError};
use crate::model::topology::Topology;
use crate::{Corruptible, Legitimacy, Network, NetworkError, NodeId, Noise};

/// The cost of a run since the last fault, or since the start if there was none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// [`Outcome::Reached`] if the configuration is legitimate again.
    pub outcome: Outcome,
    /// The rounds, counting one that has begun.
    pub rounds: u64,
    /// The steps.
    pub steps: u64,
    /// The moves.
    pub moves: u64,
    /// The nodes that moved, leaving out [routine moves](Legitimacy::disturbs).
    pub disturbed: usize,
}

/// The counters at the time of the last fault, and which nodes have been disturbed since.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct SinceFault {
    rounds: u64,
    steps: u64,
    moves: u64,
    pub(super) disturbed: Vec<bool>,
}

impl SinceFault {
    pub(super) fn new(statistics: &Statistics, disturbed: Vec<bool>) -> Self {
        Self {
            rounds: statistics.rounds(),
            steps: statistics.steps(),
            moves: statistics.moves(),
            disturbed,
        }
    }
}

impl<A: Legitimacy, D: Daemon<A>> Simulator<A, D> {
    /// Lets `faults` strike, in order but between the same two steps. All other nodes keep their
    /// states, and a new round begins. It costs about as much as building the network.
    ///
    /// # Errors
    /// If a fault names what does not exist at its turn, or adds what does.
    pub fn strike(
        &mut self,
        faults: impl IntoIterator<Item = Fault<A::Weight>>,
    ) -> Result<(), FaultError>
    where
        A: Corruptible,
    {
        self.strike_all(Vec::from_iter(faults))
    }

    fn strike_all(&mut self, faults: Vec<Fault<A::Weight>>) -> Result<(), FaultError>
    where
        A: Corruptible,
    {
        let mut topology = Topology::new(self.network(), self.severed.clone());
        let (network, victims) = topology.strike(faults, |_| true, &mut self.selection.rng)?;
        let seed = self.move_to(network, topology);
        let engine = &mut self.engine;
        for node in victims.into_iter().filter_map(|id| engine.network.index_of(id)) {
            engine.states[node.get()] =
                engine.algorithm.arbitrary_state(&mut Noise::new(&engine.network, node, seed));
        }
        self.restart();
        Ok(())
    }

    /// As [`strike`](Self::strike), for faults that change only nodes and links. The algorithm
    /// need not be [`Corruptible`].
    ///
    /// ```
    /// use ss_core::sim::{Fault, Simulator};
    /// # use ss_core::*;
    #[doc = include_str!("../doc_fixture.md")]
    ///
    /// let mut simulator = Simulator::builder(Maximum, Ring::new(5).network()?).build();
    /// simulator.rewire([Fault::RemoveLink(NodeId(0), NodeId(1))])?;
    /// assert_eq!(simulator.network().link_count(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for `strike`, and if a fault would corrupt a state.
    pub fn rewire(
        &mut self,
        faults: impl IntoIterator<Item = Fault<A::Weight>>,
    ) -> Result<(), FaultError> {
        let faults = Vec::from_iter(faults);
        if faults.iter().any(|fault| matches!(fault, Fault::Corrupt(_) | Fault::CorruptRandom(_))) {
            return Err(FaultError::NotRewiring);
        }
        let mut topology = Topology::new(self.network(), self.severed.clone());
        let (network, _) = topology.strike(faults, |_| true, &mut self.selection.rng)?;
        self.move_to(network, topology);
        self.restart();
        Ok(())
    }

    /// Carries the states over to `network`, and draws the seed for corrupted ones. It is drawn
    /// even if there are none, so that `strike` and `rewire` lead to the same run.
    fn move_to(&mut self, network: Network<A::Weight>, topology: Topology<A::Weight>) -> u64 {
        let Topology { added, severed, .. } = topology;
        self.severed = severed;
        let carried =
            |&id: &NodeId| match self.network().index_of(id).filter(|_| !added.contains(&id)) {
                Some(old) => (self.states()[old.get()].clone(), self.engine.moves_made[old.get()]),
                None => (self.algorithm().clean_state(id), 0),
            };
        let (states, moves_made) = network.ids().iter().map(carried).unzip();
        (self.engine.network, self.engine.states, self.engine.moves_made) =
            (network, states, moves_made);
        self.selection.rng.next_u64()
    }

    /// A fault of your own making: overwrites the state of the node `id`.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn set_state(&mut self, id: NodeId, state: A::State) -> Result<(), FaultError> {
        let node = self.network().index_of(id).ok_or(NetworkError::UnknownNode(id))?;
        self.engine.states[node.get()] = state;
        self.restart();
        Ok(())
    }

    /// A change of constants, such as a new root: the nodes keep their states and follow
    /// `algorithm` from now on. It counts as a fault.
    pub fn set_algorithm(&mut self, algorithm: A) {
        self.engine.algorithm = algorithm;
        self.restart();
    }

    /// Runs until the configuration is legitimate, and reports the cost since the last fault.
    pub fn recover(&mut self, budget: Budget) -> Recovery {
        let outcome = self.run(Until::Legitimate, budget);
        self.recovery(outcome)
    }

    /// As [`recover`](Self::recover), showing each step to `observer`.
    pub fn recover_observed(
        &mut self,
        budget: Budget,
        observer: impl FnMut(&Step<'_, A>),
    ) -> Recovery {
        let outcome = self.run_observed(Until::Legitimate, budget, observer);
        self.recovery(outcome)
    }

    fn recovery(&self, outcome: Outcome) -> Recovery {
        Recovery {
            outcome,
            rounds: self.statistics.rounds().saturating_sub(self.since_fault.rounds),
            steps: self.statistics.steps().saturating_sub(self.since_fault.steps),
            moves: self.statistics.moves().saturating_sub(self.since_fault.moves),
            disturbed: self.since_fault.disturbed.iter().filter(|&&moved| moved).count(),
        }
    }
}
