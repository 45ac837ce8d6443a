//! Trees that repair locally: a change reaches only the nodes whose route it touches, their
//! neighbours, and the counts on the way to the root.
//!
//! A [`Tree`] is a set of best routes to a root that stays put. Its [`Metric`] says what is best.
//!
//! | Metric | Tree | Weights |
//! | --- | --- | --- |
//! | [`Hops`] | breadth-first | any, or none |
//! | [`Distance`] | shortest paths | unsigned integers |
//! | [`Bottlenecks`] | minimum spanning | any ordered type |
//!
//! A tree is a [`Host`](nca_label::Host), so labels on any network take one line:
//!
//! ```
//! use nca_label::Host;
//! use ss_core::sim::{Budget, Simulator};
//! use ss_core::{NodeId, Ring};
//! use ss_mst::local::{Hops, Tree};
//!
//! let protocol = Tree::new(Hops).with_steady_labels();
//!
//! let mut simulator = Simulator::builder(protocol, Ring::new(7).network()?).arbitrary_start().build();
//! assert!(simulator.recover(Budget::rounds(100)).outcome.is_reached());
//! let label = |id| &simulator.state(NodeId(id)).unwrap().top.label;
//! assert_eq!(label(1).distance(label(5)), Some(3));
//! # Ok::<(), ss_core::NetworkError>(())
//! ```
//!
//! [`LocalMst`] is the tree of bottlenecks with steady labels, and [`solve`] runs it.
//!
//! The freezing waves follow Devismes, Ilcinkas and Johnen, *Silent Self-Stabilizing Scheme for
//! Spanning-Tree-like Constructions* (ICDCN 2019).

mod bottlenecks;
#[cfg(feature = "trace")]
mod drawing;
mod judge;
mod metric;
mod mst;
pub mod rules;
mod state;
mod tree;

pub use self::bottlenecks::{BottleneckList, Bottlenecks};
pub use self::judge::BestRoutes;
pub use self::metric::{Distance, Hops, Length, Metric};
pub use self::mst::{LocalMst, State, solve};
pub use self::state::{Epoch, Place, Rival, Route, Status};
pub use self::tree::Tree;
