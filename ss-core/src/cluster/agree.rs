//! The checks that the workers' settings and inputs fit together.

use std::{format, iter, string::String, vec, vec::Vec};

use serde::Serialize;

use super::ClusterError;
use super::exchange::{Exchange, read};
use super::rounds::Plan;
use crate::{Algorithm, Network, NodeId};

/// A link, with the fingerprint of its weight.
type Weighed = (NodeId, NodeId, u32);

/// Tells values apart that differ by accident. What cannot be serialized all looks alike.
pub(super) fn fingerprint<T: Serialize + ?Sized>(value: &T) -> u32 {
    postcard::to_allocvec(value).map_or(0, |bytes| crc32fast::hash(&bytes))
}

/// What opens each worker's first letter.
pub(super) fn settings<A: Algorithm>(plan: &Plan<A>) -> String {
    let Plan { algorithm, seed, max_rounds, gather, .. } = plan;
    let input = plan.input.map_or(String::new(), |input| format!(", on the input {input:08x}"));
    let weights = plan.weigh.map_or("", |_| ", comparing weights");
    format!(
        "{} with seed {seed}, at most {max_rounds} rounds, gather {gather}{weights}{input}",
        algorithm.name()
    )
}

/// Compares the settings in the first `letters`, whose states may not even be of one type.
pub(super) fn check_settings(
    letters: &[Vec<u8>],
    exchange: &mut Exchange<'_>,
) -> Result<(), ClusterError> {
    let all: Vec<String> = letters.iter().map(|letter| read(letter)).collect::<Result<_, _>>()?;
    let Some(odd) = all.iter().position(|settings| *settings != all[0]) else { return Ok(()) };
    let process = exchange.process_of(odd);
    Err(exchange
        .disagree(format!("process 0 runs {}, but process {process} runs {}", all[0], all[odd])))
}

/// Compares the links that cross between parts. The last nodes of `network` are those of `owners`.
pub(super) fn check_weights<W>(
    network: &Network<W>,
    owners: &[usize],
    weigh: fn(&W) -> u32,
    exchange: &mut Exchange<'_>,
) -> Result<(), ClusterError> {
    let worker = exchange.worker();
    let mut ours = vec![Vec::<Weighed>::new(); worker.count];
    for (foreign, &owner) in network.indices().skip(network.node_count() - owners.len()).zip(owners)
    {
        let links = network.neighbors(foreign).map(|(own, weight)| {
            let (a, b) = (network.id(own), network.id(foreign));
            (a.min(b), a.max(b), weigh(weight))
        });
        if let Some(shared) = ours.get_mut(owner) {
            shared.extend(links);
        }
    }
    ours.iter_mut().for_each(|links| links.sort_unstable());

    let theirs: Vec<Vec<Weighed>> = exchange.swap(&ours)?;
    let complaint = ours.iter().zip(&theirs).enumerate().find_map(|(other, (ours, theirs))| {
        let (a, b, _) = ours.iter().find(|link| theirs.binary_search(link).is_err())?;
        Some(format!("workers {} and {other} differ on the link between {a} and {b}", worker.index))
    });
    let complaints: Vec<Option<String>> =
        exchange.swap(iter::repeat_n(&complaint, worker.count))?;
    complaints.into_iter().flatten().next().map_or(Ok(()), |cause| Err(exchange.disagree(cause)))
}
