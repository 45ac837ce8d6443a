//! Anonymous networks, in which a node knows its neighbours by port and sees no ids.
//!
//! This is Angluin's model (1980). A node of degree d calls its links 0 to d − 1, in an order that
//! the algorithm does not choose. The two ends of a link number it independently:
//!
//! ```text
//!   (a)0 ──── 1(b)0 ──── 0(c)      a sees b at port 0, with the back port 1
//! ```
//!
//! ```
//! use ss_core::anonymous::{Port, PortNumbering};
//! use ss_core::sim::{Budget, Simulator};
//! use ss_core::{protocol::Protocol, *};
//!
//! // A node points to its parent as soon as all its other neighbours point to it.
//! fn toward_the_centre(ports: &PortNumbering) -> Protocol<Option<Port>> {
//!     Protocol::anonymous("toward the centre", ports, ports.pointer(), |node| {
//!         let mut others = node.neighbors().filter(|other| *other.state != Some(other.back_port));
//!         let parent = others.next().filter(|_| others.next().is_none()).map(|other| other.port);
//!         Rule::new("Point").when(*node.state() != parent, || parent)
//!     })
//! }
//!
//! let path = Network::from_pairs([(0, 1), (1, 2), (2, 3), (3, 4)])?;
//! let ports = PortNumbering::random(&path, 7);
//! let mut simulator = Simulator::builder(toward_the_centre(&ports), path).build();
//! assert!(simulator.recover(Budget::rounds(10)).outcome.is_reached());
//! assert_eq!(simulator.state(NodeId(3)), Some(&Some(ports.port(NodeId(3), NodeId(2)))));
//! assert_eq!(simulator.state(NodeId(2)), Some(&None));
//! # Ok::<(), NetworkError>(())
//! ```
//!
//! A [`PortNumbering`] is a constant of the algorithm, as a root is. So every runtime takes the
//! algorithm as it takes any other, and still uses ids to deliver states and to report.
//! All nodes of a deployment must be given the same numbering.
//! `check::Topologies::check_numberings` tries every numbering of every small network.

mod numbering;
mod view;

pub use numbering::{Port, PortNumbering};
pub use view::{AnonymousNeighbor, AnonymousNode};
