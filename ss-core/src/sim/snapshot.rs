//! Saving a running simulation: a line of JSON as the header, then the body as JSON.

use std::hash::{BuildHasher, RandomState};
use std::string::{String, ToString};
use std::{borrow::Cow, collections::HashMap, fmt::Display, format, vec::Vec};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::fault::SinceFault;
use super::{Simulator, StateCountError, Statistics, lossless};
use crate::daemon::Daemon;
use crate::engine::RoundProgress;
use crate::{Legitimacy, Network, NodeId, NodeIndex, Rng};

const FORMAT: &str = "ss-core snapshot";
const VERSION: u32 = 1;

// How deep the daemon, a state and a weight are nested in the body's arrays and objects.
const DAEMON_DEPTH: usize = 1;
const STATE_DEPTH: usize = 2;
const WEIGHT_DEPTH: usize = 4;

/// Why a snapshot could not be made or resumed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// A state, weight or daemon has no JSON form that gives it back.
    #[error("the simulation cannot be written as JSON: {0}")]
    Unwritable(String),
    /// The first line is not a snapshot's header.
    #[error("not a snapshot: its first line is not a snapshot header")]
    NotASnapshot,
    /// The format version is not one that this release reads.
    #[error("the snapshot has format version {0}, and this release reads up to version {VERSION}")]
    UnsupportedVersion(u32),
    /// The checksum does not match.
    #[error("the snapshot is damaged or cut short: its checksum does not match")]
    Damaged,
    /// Another algorithm wrote it.
    #[error("the snapshot is of the algorithm {found:?}, not {expected:?}")]
    OtherAlgorithm {
        /// The name in the snapshot.
        found: String,
        /// The name of the algorithm that was to resume it.
        expected: String,
    },
    /// It is intact, but the types, rules or daemon given do not fit it.
    #[error("the snapshot does not fit this simulator: {0}")]
    Mismatch(String),
}

/// The fields that every version's header has.
#[derive(Deserialize)]
struct Preamble {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
    algorithm: String,
    daemon: String,
    crc32: u32,
}

#[derive(Serialize, Deserialize)]
struct Body<'a, S: Clone, W: Clone, D> {
    network: Cow<'a, Network<W>>,
    severed: Cow<'a, [(NodeId, NodeId, W)]>,
    states: Cow<'a, [S]>,
    seed: u64,
    rng: Rng,
    daemon: D,
    statistics: Statistics,
    legitimate_at: Option<u64>,
    since_fault: SinceFault,
    progress: RoundProgress,
}

impl<A: Legitimacy, D: Daemon<A>> Simulator<A, D> {
    /// Saves all that [`resume`](Self::resume) needs to go on with the very same run.
    /// Needs the `snapshot` feature.
    ///
    /// ```
    /// use ss_core::daemon::Central;
    /// use ss_core::sim::{Budget, Simulator};
    /// # use ss_core::*;
    #[doc = include_str!("../doc_fixture.md")]
    ///
    /// let mut first = Simulator::builder(Maximum, Ring::new(9).network()?).daemon(Central).arbitrary_start().build();
    /// first.step();
    /// let mut second = Simulator::<_, Central>::resume(Maximum, &first.snapshot()?)?;
    /// assert_eq!(first.recover(Budget::rounds(99)), second.recover(Budget::rounds(99)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If JSON would not give a state, a weight or the daemon back: an infinite number or NaN,
    /// `Some(None)`, `Some(())`, or nesting over 127 levels. Also if two unequal states, the clean
    /// ones included, are written alike, as with a field that serde skips.
    ///
    /// That is all that writing alone can show. If your state has serde attributes or code of its
    /// own, use [`verified_snapshot`](Self::verified_snapshot).
    pub fn snapshot(&self) -> Result<Vec<u8>, SnapshotError>
    where
        A::State: Serialize,
        A::Weight: Serialize,
        D: Serialize,
    {
        self.check_states()?;
        self.write()
    }

    /// As [`snapshot`](Self::snapshot), but it reads the result back, and so is sure that every
    /// state comes back equal, whatever its serde code does.
    ///
    /// # Errors
    /// If a state comes back changed, anything does not come back at all, or JSON cannot hold a
    /// weight or the daemon.
    pub fn verified_snapshot(&self) -> Result<Vec<u8>, SnapshotError>
    where
        A::State: Serialize + DeserializeOwned,
        A::Weight: Serialize + DeserializeOwned,
        D: Serialize + DeserializeOwned,
    {
        let snapshot = self.write()?;
        let body: Body<'_, A::State, A::Weight, D> = serde_json::from_slice(open(&snapshot)?.1)
            .map_err(|error| unwritable(format_args!("it cannot be read back: {error}")))?;
        let mut pairs = self.configuration().iter().zip(&*body.states);
        match pairs.find(|((_, saved), read)| saved != read) {
            Some(((id, saved), read)) => {
                Err(unwritable_state(id, &format!("{saved:?} would come back as {read:?}")))
            }
            None => Ok(snapshot),
        }
    }

    /// Refuses states that JSON cannot hold, and two unequal states that are written alike.
    fn check_states(&self) -> Result<(), SnapshotError>
    where
        A::State: Serialize,
    {
        // The map leads from the hash of a text to the first node that had it, so that no second
        // copy of a large run is kept.
        let (hasher, mut written) = (RandomState::new(), HashMap::new());
        let state_of = |(node, is_clean): (NodeIndex, bool)| match is_clean {
            true => Cow::Owned(self.algorithm().clean_state(self.network().id(node))),
            false => Cow::Borrowed(&self.states()[node.get()]),
        };
        for node in self.network().indices() {
            let refusal = |cause: &dyn Display| unwritable_state(self.network().id(node), cause);
            for is_clean in [true, false] {
                let state = state_of((node, is_clean));
                let text = match write_state(&state) {
                    Ok(text) => text,
                    // It is only compared with, not saved.
                    Err(_) if is_clean => continue,
                    Err(cause) => return Err(refusal(&cause)),
                };
                let twin =
                    state_of(*written.entry(hasher.hash_one(&text)).or_insert((node, is_clean)));
                if twin != state && write_state(&twin) == Ok(text) {
                    return Err(refusal(&format!("{state:?} is written just as {twin:?} is")));
                }
            }
        }
        Ok(())
    }

    /// Leaves it to the caller to check the states.
    fn write(&self) -> Result<Vec<u8>, SnapshotError>
    where
        A::State: Serialize,
        A::Weight: Serialize,
        D: Serialize,
    {
        let severed = self.severed.iter().map(|(a, b, weight)| (*a, *b, weight));
        for (a, b, weight) in self.network().links().chain(severed) {
            lossless::check(weight, WEIGHT_DEPTH).map_err(|loss| {
                unwritable(format_args!("the weight between {a} and {b}: {loss}"))
            })?;
        }
        lossless::check(&self.daemon, DAEMON_DEPTH)
            .map_err(|loss| unwritable(format_args!("the daemon: {loss}")))?;
        let body = Body {
            network: Cow::Borrowed(self.network()),
            severed: Cow::Borrowed(&self.severed),
            states: Cow::Borrowed(self.states()),
            seed: self.engine.seed,
            rng: self.selection.rng.clone(),
            daemon: &self.daemon,
            statistics: self.statistics.clone(),
            legitimate_at: self.legitimate_at,
            since_fault: self.since_fault.clone(),
            progress: self.engine.progress(),
        };
        let body = serde_json::to_vec(&body).map_err(unwritable)?;
        let header = Header {
            format: FORMAT.into(),
            version: VERSION,
            algorithm: self.algorithm().name(),
            daemon: self.daemon.name().into(),
            crc32: crate::checksum::crc32(&body),
        };
        Ok([&serde_json::to_vec(&header).map_err(unwritable)?[..], b"\n", &body, b"\n"].concat())
    }

    /// Resumes a [`snapshot`](Self::snapshot). `algorithm` must have the constants that it had
    /// then, and `D` must be the daemon's type.
    ///
    /// # Errors
    /// If the bytes are damaged, or come from another algorithm, daemon or a later version.
    pub fn resume(algorithm: A, snapshot: &[u8]) -> Result<Self, SnapshotError>
    where
        A::State: DeserializeOwned,
        A::Weight: DeserializeOwned,
        D: DeserializeOwned,
    {
        let (header, body) = open(snapshot)?;
        if header.algorithm != algorithm.name() {
            return Err(SnapshotError::OtherAlgorithm {
                found: header.algorithm,
                expected: algorithm.name(),
            });
        }
        let mismatch = |cause: &dyn Display| {
            SnapshotError::Mismatch(format!(
                "{cause} (it was saved under the {} daemon)",
                header.daemon
            ))
        };
        let body: Body<'_, A::State, A::Weight, D> =
            serde_json::from_slice(body).map_err(|error| mismatch(&error))?;
        if body.daemon.name() != header.daemon {
            return Err(mismatch(&"the daemon differs"));
        }
        StateCountError::check(&body.network, &body.states)
            .and(StateCountError::check(&body.network, &body.since_fault.disturbed))
            .map_err(|error| mismatch(&error))?;

        let mut simulator = Self::new(
            algorithm,
            body.network.into_owned(),
            body.states.into_owned(),
            body.daemon,
            body.seed,
        );
        if !simulator.engine.resume(body.progress) {
            return Err(SnapshotError::Mismatch(
                "these rules enable other nodes than the saved ones did".into(),
            ));
        }
        simulator.severed = body.severed.into_owned();
        simulator.selection.rng = body.rng;
        simulator.statistics = body.statistics;
        simulator.legitimate_at = body.legitimate_at;
        simulator.since_fault = body.since_fault;
        Ok(simulator)
    }
}

fn write_state(state: &impl Serialize) -> Result<Vec<u8>, String> {
    lossless::check(state, STATE_DEPTH).map_err(|loss| loss.to_string())?;
    serde_json::to_vec(state).map_err(|error| error.to_string())
}

fn unwritable(cause: impl Display) -> SnapshotError {
    SnapshotError::Unwritable(cause.to_string())
}

fn unwritable_state(id: NodeId, cause: &dyn Display) -> SnapshotError {
    unwritable(format_args!("the state of node {id}: {cause}"))
}

/// Splits a snapshot into its header and its checked body.
fn open(snapshot: &[u8]) -> Result<(Header, &[u8]), SnapshotError> {
    // An editor may have added a byte-order mark or other line ends; the data is still whole.
    let snapshot = snapshot.strip_prefix("\u{feff}".as_bytes()).unwrap_or(snapshot).trim_ascii();
    let (header, body) = snapshot
        .split_at(snapshot.iter().position(|&byte| byte == b'\n').unwrap_or(snapshot.len()));
    let preamble = serde_json::from_slice::<Preamble>(header)
        .ok()
        .filter(|preamble| preamble.format == FORMAT);
    let version = preamble.ok_or(SnapshotError::NotASnapshot)?.version;
    if version != VERSION {
        return Err(SnapshotError::UnsupportedVersion(version));
    }
    let header: Header = serde_json::from_slice(header).map_err(|_| SnapshotError::Damaged)?;
    let body = body.trim_ascii();
    if crate::checksum::crc32(body) == header.crc32 {
        Ok((header, body))
    } else {
        Err(SnapshotError::Damaged)
    }
}
