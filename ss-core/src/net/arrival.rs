//! Who sent a datagram, and where a neighbour is.

use alloc::{collections::BTreeMap, vec::Vec};

use super::LinkProblem;
use crate::NodeId;

/// What [`Node::receive`](super::Node::receive) says of a datagram.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrival {
    /// The sender that it names, which need not be a neighbour.
    pub from: NodeId,
    /// How far to believe that.
    pub trust: Trust,
    /// A datagram to send back to wherever this one came from. It answers a
    /// [greeting](super::Node::greeting), or lets a node that is refused find out why.
    pub reply: Option<Vec<u8>>,
}

/// How far a datagram proves who sent it. Without [keys](super::Node::set_keys) anyone can forge
/// all of this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trust {
    /// Not at all: it failed a check.
    Refused(LinkProblem),
    /// That node made it, but maybe long ago, and anyone may have replayed it.
    Authentic,
    /// That neighbour made it within the timeout, and it has not arrived before. Only on such a
    /// datagram should a host bind the neighbour to an address.
    Fresh,
}

/// How many datagrams go to an unproven address for each that comes from it. A replay with a forged
/// source can thus draw only so much traffic to a third party (RFC 9000, section 8).
const REPLIES_TO_UNPROVEN: u8 = 3;

/// Each neighbour's address, of any type `T`, which follows it when it moves.
///
/// A neighbour that has moved or restarted cannot send a fresh datagram until it hears from this
/// node. So an authentic one from a new address gets that address a few copies of what is sent to the
/// old one, and only a fresh one replaces the old. A replay therefore takes no link away.
///
/// ```
/// use core::time::Duration;
/// use ss_core::net::{Addresses, Config, Node};
/// # use ss_core::*;
#[doc = include_str!("../doc_fixture.md")]
///
/// let (mut here, mut there) = (Node::new(Maximum, NodeId(0), Config::mesh()), Node::new(Maximum, NodeId(1), Config::mesh()));
/// here.set_link(NodeId(1), (), Duration::ZERO);
/// there.set_link(NodeId(0), (), Duration::ZERO);
/// let mut addresses = Addresses::new();
/// addresses.insert(NodeId(1), "old port");
///
/// for now in (0..10).map(Duration::from_millis) {
///     while let Some(transmit) = there.poll_transmit(now) {
///         let arrival = here.receive(&transmit.datagram, now).unwrap();
///         addresses.note(&arrival, &"new port");
///     }
///     while let Some(transmit) = here.poll_transmit(now) {
///         if addresses.destinations(transmit.to).any(|address| address == "new port") {
///             there.handle_datagram(&transmit.datagram, now);
///         }
///     }
/// }
/// assert_eq!(addresses.get(NodeId(1)), Some(&"new port"));
/// ```
#[derive(Clone, Debug)]
pub struct Addresses<T>(BTreeMap<NodeId, Binding<T>>);

#[derive(Clone, Debug)]
struct Binding<T> {
    /// `None` until one is proven.
    address: Option<T>,
    /// Another address, and how many more datagrams it gets.
    unproven: Option<(T, u8)>,
}

impl<T> Default for Addresses<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: Clone + PartialEq> Addresses<T> {
    /// No addresses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Binds `neighbor` to `address`.
    pub fn insert(&mut self, neighbor: NodeId, address: T) {
        self.0.insert(neighbor, Binding { address: Some(address), unproven: None });
    }

    /// Leaves `neighbor` without an address until one is proven, as befits a stranger that has greeted.
    pub fn expect(&mut self, neighbor: NodeId) {
        self.0.insert(neighbor, Binding { address: None, unproven: None });
    }

    /// Forgets `neighbor`.
    pub fn remove(&mut self, neighbor: NodeId) {
        self.0.remove(&neighbor);
    }

    /// The address that `neighbor` is bound to.
    pub fn get(&self, neighbor: NodeId) -> Option<&T> {
        self.0.get(&neighbor)?.address.as_ref()
    }

    /// Notes that a datagram came from `source`. If its sender has thereby moved, this returns the
    /// former address. Senders that were never inserted or expected are ignored.
    pub fn note(&mut self, arrival: &Arrival, source: &T) -> Option<T> {
        let binding =
            self.0.get_mut(&arrival.from).filter(|known| known.address.as_ref() != Some(source))?;
        match arrival.trust {
            Trust::Refused(_) => None,
            Trust::Authentic => {
                binding.unproven = Some((source.clone(), REPLIES_TO_UNPROVEN));
                None
            }
            Trust::Fresh => {
                binding.unproven = None;
                binding.address.replace(source.clone())
            }
        }
    }

    /// Where to send one datagram for `neighbor`: to its address, and perhaps to an unproven one.
    pub fn destinations(&mut self, neighbor: NodeId) -> impl Iterator<Item = T> + use<T> {
        let both = self.0.get_mut(&neighbor).map(|Binding { address, unproven }| {
            *unproven = unproven.take().and_then(|(at, left)| Some((at, left.checked_sub(1)?)));
            [address.clone(), unproven.as_ref().map(|(at, _)| at.clone())]
        });
        both.into_iter().flatten().flatten()
    }
}
