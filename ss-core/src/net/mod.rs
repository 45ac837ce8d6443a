//! Message passing: the same algorithm over links that lose, duplicate and reorder.
//!
//! Needs the `net` feature.
//!
//! A [`Node`] does no I/O and reads no clock. You give it datagrams, link changes and the time,
//! and it gives you datagrams and its next deadline. It keeps a copy of each neighbour's state and
//! runs the rules on the copies. On a real network, start from [`Config::mesh`]. The links also carry the
//! host's own [messages](Node::send_message), and can be made by [greeting](Node::greeting) an address.
//!
//! **Copies are weaker than shared memory.** A node may act on an old state or miss one, so not
//! every algorithm survives; try yours in a [`VirtualNetwork`], and see
//! [`atomicity`](crate::atomicity) if it fails. **Without [keys](Node::set_keys) the links are
//! trusted:** anyone who can send a datagram can set a copy. Nothing is ever encrypted.
//!
//! ```
//! use core::time::Duration;
//! use ss_core::net::{Config, Event, Node};
//! # use ss_core::*;
#![doc = include_str!("../doc_fixture.md")]
//!
//! let mut now = Duration::ZERO;
//! let mut nodes = [0, 1].map(|id| Node::new(Maximum, NodeId(id), Config::mesh()));
//! nodes[0].set_link(NodeId(1), (), now);
//! nodes[1].set_link(NodeId(0), (), now);
//! nodes[0].set_state(42);
//!
//! while *nodes[1].state() != 42 {
//!     now = nodes.iter().filter_map(Node::poll_timeout).min().unwrap();
//!     for at in [0, 1] {
//!         nodes[at].handle_timeout(now);
//!         while let Some(transmit) = nodes[at].poll_transmit(now) {
//!             // A real host sends this to the address of `transmit.to`.
//!             nodes[transmit.to.0 as usize].handle_datagram(&transmit.datagram, now);
//!         }
//!     }
//! }
//! assert!(now < Duration::from_millis(100));
//! assert_eq!(nodes[1].poll_event(), Some(Event::LinkUp(NodeId(0))));
//! ```

// The layers, from the top down:
//
//   virtual_network     many nodes in virtual time
//   udp, arrival        for hosts: a socket; who sent a datagram, and where a neighbour is
//   scramble, garbage   what a fault can leave in a node
//   node, values        the public node; the only part that knows the algorithm's types
//   endpoint            all of a node's links, and when its rules are due
//     clock, strays       its own time; datagrams from strangers
//   messages            the host's messages to its neighbours
//   link                one link: the counter echo, and when to send
//     guard, key          why a replayed or forged datagram is refused
//     pieces              states that need several datagrams
//     quality             loss, flaps and the round trip, under `Config::mesh`
//     health              why a link is down
//   wire                the bytes of a datagram
mod arrival;
mod clock;
mod conditions;
mod config;
mod endpoint;
mod event;
mod garbage;
mod guard;
mod health;
mod key;
mod link;
mod messages;
mod node;
mod pieces;
mod quality;
mod scramble;
mod strays;
mod traffic;
#[cfg(feature = "std")]
pub mod udp;
mod values;
mod virtual_network;
mod wire;

pub use arrival::{Addresses, Arrival, Trust};
pub use conditions::Conditions;
pub use config::Config;
pub use endpoint::Transmit;
pub use event::{Event, LinkProblem};
pub use health::LinkStatus;
pub use key::{Key, KeyError, Keys};
pub use messages::{MessageEvent, SendError, SendFailure, Ticket};
pub use node::Node;
pub use traffic::Traffic;
pub use virtual_network::VirtualNetwork;
pub use wire::{claimed_sender, is_datagram};
