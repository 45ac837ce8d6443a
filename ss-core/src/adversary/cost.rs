//! What a simulated run has cost.

pub use crate::model::cost::Cost;
use crate::sim::Statistics;

impl Cost {
    /// What `run` has cost by this measure.
    ///
    /// ```
    /// use ss_core::adversary::Cost;
    /// use ss_core::sim::Simulator;
    /// # use ss_core::*;
    #[doc = include_str!("../doc_fixture.md")]
    ///
    /// let mut simulator = Simulator::builder(Maximum, Ring::new(3).network()?).build_from(vec![0, 0, 9])?;
    /// simulator.step();
    /// assert_eq!([Cost::Steps, Cost::Moves].map(|cost| cost.of(simulator.statistics())), [1, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of(self, run: &Statistics) -> u64 {
        match self {
            Self::Rounds => run.rounds(),
            Self::Steps => run.steps(),
            Self::Moves => run.moves(),
        }
    }
}
