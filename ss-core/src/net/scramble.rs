//! Garbage in every variable of a node and its links.

use alloc::vec::Vec;
use core::time::Duration;

use serde::{Serialize, de::DeserializeOwned};

use super::Node;
use super::endpoint::Endpoint;
use super::garbage::any_time;
use super::key::Challenge;
use super::link::{Link, Slowness};
use super::quality::Quality;
use super::values::Received;
use super::wire::{Challenges, Envelope, Header};
use crate::{Corruptible, Network, NodeIndex, Noise, Rng};

impl<A: Corruptible<State: Serialize + DeserializeOwned>> Node<A> {
    /// For tests of a host: does to this node what [`VirtualNetwork::scramble`](super::VirtualNetwork::scramble)
    /// does to each, and returns the datagrams of garbage to give it. Plausible ids and weights are
    /// taken from `network`; if that lacks this node, nothing happens.
    pub fn scramble(&mut self, network: &Network<A::Weight>, rng: &mut Rng) -> Vec<Vec<u8>> {
        let mut garbage = Vec::new();
        let Some(at) = network.index_of(self.id()) else { return garbage };
        let noise = &mut Noise::new(network, at, rng.next_u64());
        self.write(self.algorithm.arbitrary_state(noise));
        if let Some(keyring) = &mut self.endpoint.keyring {
            keyring.nonces.drawn = noise.any_number(u64::MAX);
        }
        for link in 0..self.endpoint.links.len() {
            let neighbor = network.index_of(self.endpoint.links[link].id).unwrap_or(at);
            self.scramble_link(link, (network, neighbor), rng.next_u64(), &mut garbage);
        }
        if self.endpoint.messaging.is_some() {
            scramble_messages_and_timers(&mut self.endpoint, rng, &mut garbage);
        }
        garbage
    }

    /// Scrambles the `link` to `neighbor`, and adds the datagrams to send on it to `garbage`.
    fn scramble_link(
        &mut self,
        link: usize,
        (network, neighbor): (&Network<A::Weight>, NodeIndex),
        seed: u64,
        garbage: &mut Vec<Vec<u8>>,
    ) {
        let Self { algorithm, values, endpoint } = self;
        let noise = &mut Noise::new(network, neighbor, seed);
        // Weights, challenges and pieces have a source of their own. So a seed gives the same
        // states and counters whichever of those are in use.
        let extra = &mut Noise::new(network, neighbor, !seed);
        values.links[link].copy = Some(Received {
            state: algorithm.arbitrary_state(noise),
            weight: extra.any_weight().cloned(),
        });
        scramble_counters(endpoint, link, noise);
        scramble_guard_and_pieces(&mut endpoint.links[link], extra);
        let now = endpoint.clock.now();
        if let Some(quality) = &mut endpoint.links[link].quality {
            *quality = Quality::arbitrary(extra.rng(), now);
        }

        for ahead in 0..noise.rng().below(4) as u32 {
            let own = endpoint.envelope(link, now);
            let envelope = forged_answer(own, ahead, noise, extra);
            let weight = extra.any_weight().unwrap_or(&values.links[link].weight);
            if let Some(payload) = values.payload(weight, &algorithm.arbitrary_state(noise)) {
                garbage.push(endpoint.seal(&envelope, &payload));
            }
        }
        garbage.push(noise.rng().next_u64().to_le_bytes().to_vec());
    }
}

/// The timers are scrambled only along with messages: without those, each seed must go on giving the
/// run that users have pinned in their tests.
fn scramble_messages_and_timers(
    endpoint: &mut Endpoint,
    rng: &mut Rng,
    garbage: &mut Vec<Vec<u8>>,
) {
    let now = endpoint.clock.now();
    endpoint.may_be_enabled = rng.one_in(2);
    endpoint.evaluated_at = any_time(rng, now).unwrap_or_default();
    (endpoint.moved_at, endpoint.refused_at) = (any_time(rng, now), any_time(rng, now));
    for at in 0..endpoint.links.len() {
        let link = &mut endpoint.links[at];
        link.slowness = Slowness::arbitrary(rng, now);
        if let Some(quality) = &mut link.quality {
            quality.scramble_recognition(rng);
        }
        if let Some(guard) = &mut link.guard {
            guard.previous = rng.next_u64().to_le_bytes();
        }
        let (neighbor, mut envelope) = (link.id, endpoint.frame_envelope(endpoint.id));
        envelope.header.from = neighbor;
        let mailbox = endpoint.messaging.as_mut().map(|messaging| &mut messaging.mailbox);
        let payloads = mailbox.map(|mailbox| mailbox.scramble(neighbor, rng, now));
        garbage.extend(payloads.iter().flatten().map(|payload| endpoint.seal(&envelope, payload)));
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
