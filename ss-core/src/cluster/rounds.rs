//! The synchronous daemon as a bulk-synchronous program (Valiant, 1990): one exchange in each round.
//!
//! ```text
//!   worker 0                                           worker 1
//!   |<------ settings, first states of the boundary ------->|   once
//!   |<------ any complaint about the other's part --------->|   once
//!   | evaluate the woken nodes                              |
//!   |<------ how many are enabled, whether all meet ------->|   each round
//!   |        the condition, next states of the boundary     |
//!   | stop, or write the next states and wake neighbours    |
//! ```
//!
//! The **boundary** of a worker is its nodes with a neighbour on another worker, which keeps a copy
//! of each. The next states travel with the counts, before anyone knows whether the run goes on.
//! That spares a second exchange, and they are dropped if it stops.
//!
//! **Invariant.** At the start of a round every copy equals its original. All workers get the same
//! counts, so all stop in the same round and for the same reason.
//!
//! **Cost.** In each round, one message from every worker to every worker.

use std::{format, mem, string::String, vec::Vec};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::exchange::{Exchange, decode};
use super::plan::Plan;
use super::share::{Boundary, Share};
use super::{ClusterError, ClusterRun, Part, Stop, agree};
use crate::Algorithm;

/// What one worker tells another in a round.
#[derive(Serialize, Deserialize)]
struct RoundMessage<S> {
    /// How many of the sender's nodes are enabled.
    enabled: u64,
    /// Whether all of them meet the condition for stopping.
    meets_condition: bool,
    /// The next states of those that move, where the receiver has a copy.
    boundary: Boundary<S>,
}

pub(super) fn run<A: Algorithm<State: Serialize + DeserializeOwned>>(
    plan: &Plan<A>,
    part: Part<A::State, A::Weight>,
    exchange: &mut Exchange<'_>,
) -> Result<ClusterRun<A::State>, ClusterError> {
    let workers = exchange.worker().count;
    let mut share = Share::new(plan, part, workers);
    handshake(plan, &mut share, exchange)?;

    let (mut rounds, mut moves) = (0, 0);
    let stop = loop {
        let pending = share.evaluate();
        let boundaries = share.boundaries(pending.iter().map(|(node, state)| (*node, state)));
        let outgoing = boundaries.into_iter().map(|boundary| RoundMessage {
            enabled: pending.len() as u64,
            meets_condition: share.meets_condition(),
            boundary,
        });
        let incoming: Vec<RoundMessage<A::State>> = exchange.all_to_all(outgoing)?;

        let enabled: u64 = incoming.iter().map(|message| message.enabled).sum();
        if incoming.iter().all(|message| message.meets_condition) {
            break Stop::Condition;
        } else if enabled == 0 {
            break Stop::Silent;
        } else if rounds == plan.max_rounds {
            break Stop::RoundLimit;
        }
        rounds += 1;
        moves += enabled;
        for (node, state) in pending {
            share.make_move(node, state);
        }
        for (id, state) in incoming.into_iter().flat_map(|message| message.boundary) {
            share.update_copy(id, state)?;
        }
    };

    let mut states = share.into_own_states();
    if plan.gather {
        // Worker 0 comes first and gets them all. The others get what is left: nothing.
        let outgoing = (0..workers).map(|_| mem::take(&mut states));
        let incoming: Vec<Vec<_>> = exchange.all_to_all(outgoing)?;
        states = incoming.into_iter().flatten().collect();
    }
    Ok(ClusterRun { stop, rounds, moves, states })
}

/// Checks that the workers fit together, and gives each copy its first state.
fn handshake<A: Algorithm<State: Serialize + DeserializeOwned>>(
    plan: &Plan<A>,
    share: &mut Share<'_, A>,
    exchange: &mut Exchange<'_>,
) -> Result<(), ClusterError> {
    let settings = agree::settings(plan);
    let outgoing = share.first_boundaries().into_iter().map(|boundary| (&settings, boundary));
    let incoming = exchange.all_to_all_encoded(outgoing)?;
    agree::check_settings(&incoming, exchange)?;
    if let Some(fingerprint) = plan.weight_fingerprint {
        agree::check_weights(&share.network, &share.owners, fingerprint, exchange)?;
    }
    let complaint = match (&plan.input, fill_copies(share, incoming)) {
        (Some(Err(cause)), _) => Some(format!("the input cannot be serialized: {cause}")),
        (_, Err(ClusterError::Mismatch(cause))) => Some(cause),
        (_, outcome) => outcome.map(|()| None)?,
    };
    agree::share_complaints(complaint, exchange)
}

fn fill_copies<A: Algorithm<State: DeserializeOwned>>(
    share: &mut Share<'_, A>,
    first_messages: Vec<Vec<u8>>,
) -> Result<(), ClusterError> {
    let mut copies = Vec::new();
    for message in first_messages {
        let (_, boundary): (String, Boundary<A::State>) = decode(&message)?;
        copies.extend(boundary);
    }
    share.fill_copies(copies)
}
