//! Garbage in every variable of the nodes and their links.

use alloc::vec::Vec;
use core::time::Duration;

use serde::{Serialize, de::DeserializeOwned};

use super::VirtualNetwork;
use crate::net::Node;
use crate::net::key::Challenge;
use crate::net::link::{Accepted, Link};
use crate::net::wire::{Challenges, Header};
use crate::{Corruptible, Legitimacy, NodeIndex, Noise};

impl<A: Legitimacy<State: Serialize + DeserializeOwned> + Clone> VirtualNetwork<A> {
    /// Fills every state, copy, counter and challenge with garbage, and every link with datagrams
    /// of garbage, both well-formed and not. Under a key the well-formed ones are signed.
    pub fn scramble(&mut self)
    where
        A: Corruptible,
    {
        for at in self.network.indices() {
            let Some(mut node) = self.nodes[at.get()].take() else { continue };
            let noise = &mut Noise::new(&self.network, at, self.rng.next_u64());
            node.write(self.algorithm.arbitrary_state(noise));
            if let Some(keyring) = &mut node.keyring {
                keyring.drawn = noise.any_number(u64::MAX);
            }
            let links = 0..node.links.len();
            let garbage: Vec<_> =
                links.flat_map(|link| self.scramble_link(&mut node, at, link)).collect();
            self.nodes[at.get()] = Some(node);
            garbage.into_iter().for_each(|datagram| self.dispatch(at, datagram));
            self.set_alarm(at);
        }
    }

    /// Returns the datagrams to put on their way to `node`.
    fn scramble_link(&mut self, node: &mut Node<A>, at: NodeIndex, place: usize) -> Vec<Vec<u8>>
    where
        A: Corruptible,
    {
        let link = &mut node.links[place];
        let neighbor = self.network.index_of(link.id).unwrap_or(at);
        let seed = self.rng.next_u64();
        let noise = &mut Noise::new(&self.network, neighbor, seed);
        // A second source, so that what a plain link draws does not depend on the rest.
        let extra = &mut Noise::new(&self.network, neighbor, !seed);
        link.copy = Some(Accepted {
            state: self.algorithm.arbitrary_state(noise),
            revision: noise.any_u32(),
            weight: extra.any_weight().cloned(),
        });
        (link.counter, link.heard, link.delivered) =
            (noise.any_u32(), noise.any_u32(), Some(noise.any_u32()));
        node.revision = noise.any_u32();
        scramble_guard_and_pieces(link, extra);

        let mut garbage = Vec::new();
        for ahead in 0..noise.rng().below(4) as u32 {
            let [counter, revision, held] = [(); 3].map(|()| noise.any_u32());
            let mut envelope = node.envelope(place, self.now);
            let own = envelope.header;
            envelope.header = Header {
                tag: own.tag,
                from: own.to,
                to: own.from,
                counter,
                echo: own.counter.wrapping_add(ahead),
                revision,
                held: Some(held),
                wants_reply: false,
            };
            if let Some(challenges) = &mut envelope.extension.challenges {
                *challenges = Challenges { own: any_challenge(extra), echo: challenges.own };
            }
            let weight = extra.any_weight().unwrap_or(&node.links[place].weight);
            let payload = node.payload(weight, &self.algorithm.arbitrary_state(noise));
            garbage.extend(payload.map(|payload| node.seal(&envelope, &payload)));
        }
        garbage.push(noise.rng().next_u64().to_le_bytes().to_vec());
        garbage
    }
}

fn scramble_guard_and_pieces<S, W>(link: &mut Link<S, W>, noise: &mut Noise<'_, W>) {
    if let Some(guard) = &mut link.guard {
        guard.challenges = Challenges { own: any_challenge(noise), echo: any_challenge(noise) };
        guard.doubtful = Some((noise.any_u32(), any_challenge(noise)));
        // A wrong time mostly renews the challenge, which would keep the signed garbage out.
        if noise.rng().one_in(2) {
            guard.renewed_at = Duration::from_secs(noise.any_number(u64::MAX));
        }
        guard.answered_at = Some(Duration::from_secs(noise.any_number(u64::MAX)));
    }
    if let Some(outgoing) = &mut link.outgoing {
        noise.rng().shuffle(&mut outgoing.payload);
        (outgoing.revision, outgoing.next) = (noise.any_u32(), noise.any_number(255) as u8);
    }
    for piece in &mut link.incoming.pieces {
        *piece = noise.rng().one_in(2).then(|| any_challenge(noise).to_vec());
    }
}

fn any_challenge<W>(noise: &mut Noise<'_, W>) -> Challenge {
    noise.any_number(u64::MAX).to_le_bytes()
}
