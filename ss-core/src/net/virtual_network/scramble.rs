//! Garbage in every variable of the nodes and their links.

use alloc::vec::Vec;
use core::time::Duration;

use serde::{Serialize, de::DeserializeOwned};

use super::VirtualNetwork;
use crate::net::Node;
use crate::net::endpoint::Endpoint;
use crate::net::key::Challenge;
use crate::net::link::Link;
use crate::net::quality::Quality;
use crate::net::values::Received;
use crate::net::wire::{Challenges, Envelope, Header};
use crate::{Corruptible, Legitimacy, NodeIndex, Noise};

impl<A: Legitimacy<State: Serialize + DeserializeOwned> + Clone> VirtualNetwork<A> {
    /// Fills every state, copy, counter, challenge and estimate with garbage, and every link with datagrams
    /// of garbage, both well-formed and not. Under a key the well-formed ones have a valid MAC.
    pub fn scramble(&mut self)
    where
        A: Corruptible,
    {
        for at in self.network.indices() {
            let Some(mut node) = self.nodes[at.get()].take() else { continue };
            let noise = &mut Noise::new(&self.network, at, self.medium.rng.next_u64());
            node.write(self.algorithm.arbitrary_state(noise));
            if let Some(keyring) = &mut node.endpoint.keyring {
                keyring.drawn = noise.any_number(u64::MAX);
            }
            let mut garbage = Vec::new();
            for link in 0..node.endpoint.links.len() {
                self.scramble_link(&mut node, at, link, &mut garbage);
            }
            self.nodes[at.get()] = Some(node);
            for datagram in garbage {
                self.medium.dispatch(at, datagram);
            }
            self.set_alarm(at);
        }
    }

    /// Scrambles one `link` of the `node` at `at`, and adds the datagrams to send it to `garbage`.
    fn scramble_link(
        &mut self,
        Node { values, endpoint, .. }: &mut Node<A>,
        at: NodeIndex,
        link: usize,
        garbage: &mut Vec<Vec<u8>>,
    ) where
        A: Corruptible,
    {
        let neighbor = self.network.index_of(endpoint.links[link].id).unwrap_or(at);
        let seed = self.medium.rng.next_u64();
        let noise = &mut Noise::new(&self.network, neighbor, seed);
        // Weights, challenges and pieces have a source of their own. So a seed gives the same
        // states and counters whichever of those are in use.
        let extra = &mut Noise::new(&self.network, neighbor, !seed);
        values.links[link].copy = Some(Received {
            state: self.algorithm.arbitrary_state(noise),
            weight: extra.any_weight().cloned(),
        });
        scramble_counters(endpoint, link, noise);
        scramble_guard_and_pieces(&mut endpoint.links[link], extra);
        let now = endpoint.clock.now();
        if let Some(quality) = &mut endpoint.links[link].quality {
            *quality = Quality::arbitrary(extra.rng(), now);
        }

        for ahead in 0..noise.rng().below(4) as u32 {
            let own = endpoint.envelope(link, self.medium.now);
            let envelope = forged_answer(own, ahead, noise, extra);
            let weight = extra.any_weight().unwrap_or(&values.links[link].weight);
            if let Some(payload) = values.payload(weight, &self.algorithm.arbitrary_state(noise)) {
                garbage.push(endpoint.seal(&envelope, &payload));
            }
        }
        garbage.push(noise.rng().next_u64().to_le_bytes().to_vec());
    }
}

fn scramble_counters<W>(endpoint: &mut Endpoint, link: usize, noise: &mut Noise<'_, W>) {
    let link = &mut endpoint.links[link];
    link.held = Some(noise.any_u32());
    link.is_up = true;
    link.counter = noise.any_u32();
    link.heard = noise.any_u32();
    link.acknowledged = Some(noise.any_u32());
    endpoint.revision = noise.any_u32();
}

/// An envelope from the neighbour that echoes `own`, with the counter `ahead` of what it is now.
/// Several of these can be accepted one after the other, which is the worst that garbage can do.
fn forged_answer<W>(
    own: Envelope,
    ahead: u32,
    noise: &mut Noise<'_, W>,
    extra: &mut Noise<'_, W>,
) -> Envelope {
    let header = Header {
        tag: own.header.tag,
        from: own.header.to,
        to: own.header.from,
        counter: noise.any_u32(),
        echo: own.header.counter.wrapping_add(ahead),
        revision: noise.any_u32(),
        held: Some(noise.any_u32()),
        wants_reply: false,
    };
    let mut extension = own.extension;
    if let Some(challenges) = &mut extension.challenges {
        *challenges = Challenges { own: any_challenge(extra), echo: challenges.own };
    }
    Envelope { header, extension }
}

fn scramble_guard_and_pieces<W>(link: &mut Link, noise: &mut Noise<'_, W>) {
    if let Some(guard) = &mut link.guard {
        guard.challenges = Challenges { own: any_challenge(noise), echo: any_challenge(noise) };
        guard.doubtful = Some((noise.any_u32(), any_challenge(noise)));
        // Only half the time: a wrong time mostly renews the challenge, and the forged datagrams
        // would then never be accepted.
        if noise.rng().one_in(2) {
            guard.renewed_at = Duration::from_secs(noise.any_number(u64::MAX));
        }
        guard.replied_at = Some(Duration::from_secs(noise.any_number(u64::MAX)));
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
