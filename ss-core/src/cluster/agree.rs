//! The checks that the workers' settings and inputs fit together.

use std::{format, iter, string::String, vec, vec::Vec};

use super::ClusterError;
use super::exchange::{Exchange, decode};
use super::fingerprint::Fingerprint;
use super::plan::Plan;
use crate::{Algorithm, Network, NodeId};

/// A link, with the fingerprint of its weight.
type Weighed = (NodeId, NodeId, u32);

/// The text that each worker's first message begins with, and that must be the same in all.
pub(super) fn settings<A: Algorithm>(plan: &Plan<A>) -> String {
    let Plan { algorithm, seed, max_rounds, gather, .. } = plan;
    let input = match &plan.input {
        None => String::new(),
        Some(Ok(input)) => format!(", on the input {input:08x}"),
        Some(Err(cause)) => format!(", on an input that cannot be serialized ({cause})"),
    };
    let weights = plan.weight_fingerprint.map_or("", |_| ", comparing weights");
    format!(
        "{} with seed {seed}, at most {max_rounds} rounds, gather {gather}{weights}{input}",
        algorithm.name()
    )
}

/// Compares the settings in the first `messages`, before their states are decoded: with other
/// settings those may be of another type.
pub(super) fn check_settings(
    messages: &[Vec<u8>],
    exchange: &mut Exchange<'_>,
) -> Result<(), ClusterError> {
    let all: Vec<String> =
        messages.iter().map(|message| decode(message)).collect::<Result<_, _>>()?;
    let Some(odd) = all.iter().position(|settings| *settings != all[0]) else { return Ok(()) };
    let process = exchange.process_of(odd);
    Err(exchange
        .disagree(format!("process 0 runs {}, but process {process} runs {}", all[0], all[odd])))
}

/// Compares the links that cross between parts. The last nodes of `network` are those of `owners`.
pub(super) fn check_weights<W>(
    network: &Network<W>,
    owners: &[usize],
    fingerprint: fn(&W) -> Fingerprint,
    exchange: &mut Exchange<'_>,
) -> Result<(), ClusterError> {
    let worker = exchange.worker();
    let mut ours = vec![Vec::<Weighed>::new(); worker.count];
    let mut unserializable = None;
    for (foreign, &owner) in network.indices().skip(network.node_count() - owners.len()).zip(owners)
    {
        let Some(shared) = ours.get_mut(owner) else { continue };
        for (own, weight) in network.neighbors(foreign) {
            let (a, b) = (network.id(own), network.id(foreign));
            match fingerprint(weight) {
                Ok(weight) => shared.push((a.min(b), a.max(b), weight)),
                Err(cause) => {
                    unserializable = Some(format!(
                        "the weight between {a} and {b} cannot be serialized: {cause}"
                    ));
                }
            }
        }
    }
    ours.iter_mut().for_each(|links| links.sort_unstable());

    let theirs: Vec<Vec<Weighed>> = exchange.all_to_all(&ours)?;
    let difference = ours.iter().zip(&theirs).enumerate().find_map(|(other, (ours, theirs))| {
        let (a, b, _) = ours.iter().find(|link| theirs.binary_search(link).is_err())?;
        Some(format!("workers {} and {other} differ on the link between {a} and {b}", worker.index))
    });
    share_complaints(unserializable.or(difference), exchange)
}

/// Tells all workers of a mismatch that only some have seen, so that all fail with the same error.
pub(super) fn share_complaints(
    own: Option<String>,
    exchange: &mut Exchange<'_>,
) -> Result<(), ClusterError> {
    let complaints: Vec<Option<String>> =
        exchange.all_to_all(iter::repeat_n(&own, exchange.worker().count))?;
    match complaints.into_iter().flatten().next() {
        Some(cause) => Err(exchange.disagree(cause)),
        None => Ok(()),
    }
}
