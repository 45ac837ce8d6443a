//! One check on every small network: [`Topologies`] lists the networks, and a [`Survey`] sums up
//! their reports. The caller makes each check, so this knows nothing of the engines.

mod numberings;
mod results;
mod shapes;
mod topologies;

pub use results::{Survey, SurveyedSize};
pub use topologies::Topologies;
