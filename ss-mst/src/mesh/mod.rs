//! A mesh network: nodes join by address, and send to each other by id. Needs the `mesh` feature.
//!
//! ```
//! use std::time::Duration;
//! use ss_core::NodeId;
//! use ss_core::net::{Key, Keys};
//! use ss_mst::mesh::{Event, UdpMesh};
//!
//! let keys = Keys::new(Key::new([7; 32]));
//! let mut one = UdpMesh::bind("127.0.0.1:0", NodeId(1), keys.clone())?;
//! let mut two = UdpMesh::bind("127.0.0.1:0", NodeId(2), keys)?;
//! one.join(two.local_addr())?;
//! one.send(NodeId(2), b"hello")?;
//! # let started = std::time::Instant::now();
//! loop {
//! #   assert!(started.elapsed() < Duration::from_secs(20));
//!     one.next_event(Duration::from_millis(1))?;
//!     if let Some(Event::Message { from, bytes }) = two.next_event(Duration::from_millis(1))? {
//!         assert_eq!((from, &bytes[..]), (NodeId(1), &b"hello"[..]));
//!         break;
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A mesh is the [router] on three [local trees](crate::local) of shortest paths,
//! in which a lossy link is a long one. On one tree routes are long, the root carries a third of them,
//! and a dead node stops most packets that would cross it. A second and a third tree mend all that.
//!
//! | To run a node | Use |
//! | --- | --- |
//! | on a UDP socket | `UdpMesh` |
//! | on any other transport or runtime, or without `std` | [`Mesh`] |
//! | in a test, in virtual time | [`VirtualMesh`] |
//!
//! **A key keeps strangers, forgeries and replays out. Nothing is encrypted,** and any node that has
//! the key can read, change or drop what it forwards, and can speak as any other.

mod cost;
mod event;
mod member;
mod peers;
#[cfg(feature = "std")]
mod udp;
mod virtual_mesh;

use nca_label::router;
use ss_core::NodeId;

pub use self::cost::Cost;
pub use self::event::Event;
pub use self::member::{Mesh, Protocol};
#[cfg(feature = "std")]
pub use self::udp::{UdpMesh, randomness};
pub use self::virtual_mesh::VirtualMesh;
use crate::local::{Distance, Tree};

/// The protocol of a [`Mesh`]; see [`trees`].
pub type Trees = router::Trees<Tree<Distance, Cost>>;

/// So many trees of shortest paths, but at least one, with labels and summaries.
///
/// Each ranks the ids in its own way, both to elect its root and to choose among equally good
/// parents. The first keeps them as they are, and has the [`preferred_roots`](Tree::prefer_roots). Two
/// trees give about three quarters of what three do, and a fourth adds little.
pub fn trees(count: u8, preferred_roots: &[NodeId]) -> Trees {
    let first = Tree::new(Distance).prefer_roots(preferred_roots.iter().copied());
    router::trees(first, (1..count).map(|index| Tree::new(Distance).shuffle_ids(index.into())))
}
