use core::time::Duration;

/// A [`Node`](super::Node)'s timers and limits. All nodes of a network should have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Config {
    pub(super) pace: Duration,
    pub(super) retry: Duration,
    pub(super) heartbeat: Duration,
    pub(super) timeout: Duration,
    pub(super) max_datagram: usize,
    pub(super) max_pieces: u8,
    pub(super) realm: u32,
    pub(super) seed: u64,
    pub(super) measures_links: bool,
    pub(super) keeps_bad_links: bool,
}

/// A timer of zero would fire for ever at one instant.
const SHORTEST: Duration = Duration::from_micros(1);

impl Config {
    /// The defaults, which suit a local network with good links; each setter gives its own. For
    /// any other network there is [`mesh`](Self::mesh).
    pub const fn new() -> Self {
        Self {
            pace: Duration::from_millis(2),
            retry: Duration::from_millis(30),
            heartbeat: Duration::from_secs(1),
            timeout: Duration::from_secs(5),
            max_datagram: 8192,
            max_pieces: 64,
            realm: 0,
            seed: 0,
            measures_links: false,
            keeps_bad_links: false,
        }
    }

    /// The preset for real networks, whose links may be lossy, slow or intermittent.
    ///
    /// It has the timers of [`new`](Self::new), and datagrams of 1,200 bytes, which any usual path
    /// carries in one piece. Each link is also measured, and [`LinkStatus`](super::LinkStatus)
    /// gives the estimates:
    ///
    /// - **Loss.** A link counts as down from when its estimated loss in either direction exceeds
    ///   50% until that falls under 40%. The estimate is noisy, so a link that loses 40% or more is
    ///   down sooner or later. It stays in use if one of its ends has no good link besides.
    /// - **Flapping.** A link that times out again and again must work for a while before it counts
    ///   as up: 1 heartbeat after the second timeout, and twice as long after each further one, up
    ///   to 32. One timeout is forgiven for every 60 heartbeats in use. This holds for a node's
    ///   only link too, unless that is lossy. So a link that never works for 32 heartbeats on end
    ///   stays down.
    /// - **The round trip.** Retries wait that long, up to a quarter of a heartbeat, and less on a
    ///   lossy link; but at least for [`retry`](Self::retry). The [`timeout`](Self::timeout) grows
    ///   by two round trips, to at most twice its length.
    ///
    /// **Giving links up can split a network,** if all links across some cut are bad. To prevent
    /// that, [keep them](Self::keep_bad_links).
    ///
    /// Both ends come to the same verdict. Whatever garbage is in the estimates, a link without loss
    /// is up within 65 heartbeats and two timeouts, which is 75 s. A link to a node that does not
    /// use this preset works as under `new`. So nodes can change over one at a time, as long as all
    /// have the same `max_datagram`.
    ///
    /// ```
    /// use core::time::Duration;
    /// use ss_core::net::{Conditions, Config, LinkProblem, VirtualNetwork};
    /// # use ss_core::*;
    #[doc = include_str!("../doc_fixture.md")]
    ///
    /// let mut net = VirtualNetwork::new(Maximum, Ring::new(3).network()?, Config::mesh(), Conditions::new());
    /// net.set_link_conditions(NodeId(0), NodeId(1), Conditions::new().loss(0.7))?;
    /// net.run_for(Duration::from_secs(120));
    ///
    /// let link = net.node(NodeId(0)).unwrap().links().next().unwrap();
    /// assert_eq!((link.is_up, link.problem), (false, Some(LinkProblem::Lossy)));
    /// assert!(link.loss_percent > Some(50));
    /// # Ok::<(), NetworkError>(())
    /// ```
    pub const fn mesh() -> Self {
        Self { max_datagram: 1200, measures_links: true, ..Self::new() }
    }

    /// Measures links as [`mesh`](Self::mesh) does, but gives none up for its loss or its flaps: a
    /// link is down only while it has timed out. The host can turn the estimates into weights.
    ///
    /// One end's setting is enough. An end without it then does not count the link as a good one.
    pub fn keep_bad_links(self) -> Self {
        Self { measures_links: true, keeps_bad_links: true, ..self }
    }

    /// Sets the least time between two moves, and between two datagrams of state on a link (2 ms).
    pub fn pace(self, pace: Duration) -> Self {
        Self { pace: pace.max(SHORTEST), ..self }
    }

    /// Sets how soon an unanswered datagram is sent again (30 ms).
    pub fn retry(self, retry: Duration) -> Self {
        Self { retry: retry.max(SHORTEST), ..self }
    }

    /// Sets the time between datagrams on a link at rest (1 s).
    pub fn heartbeat(self, heartbeat: Duration) -> Self {
        Self { heartbeat: heartbeat.max(SHORTEST), ..self }
    }

    /// Sets how long a neighbour may be silent before its link counts as failed (5 s). After half
    /// of this time the neighbour is probed at every `retry`, so make it at least five heartbeats.
    ///
    /// If the timeout comes although the neighbour's datagrams have arrived all along, the link is
    /// taken to be slow, and gets three timeouts for as long as it is. So a link comes up if its round trip is
    /// below two, though that can take two minutes.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: timeout.max(SHORTEST), ..self }
    }

    /// Sets the size of the largest datagram sent or accepted (8,192 bytes). A state that does
    /// not fit is sent in pieces. Keep this within the path's MTU if IP fragments may be lost.
    pub fn max_datagram(self, bytes: usize) -> Self {
        Self { max_datagram: bytes, ..self }
    }

    /// Sets the most pieces that a state is sent or accepted in (64). Each link may buffer this
    /// many datagrams each way. One piece is sent in each `pace`, and sending them all must take
    /// well under the timeout.
    ///
    /// A state that needs more cannot be sent: the host is told `OwnStateTooLarge`, and the links
    /// fail until the state shrinks. Both ends must know version 2 of the datagram.
    pub fn max_pieces(self, pieces: u8) -> Self {
        Self { max_pieces: pieces, ..self }
    }

    /// Sets a number that keeps separate deployments of one algorithm apart (0). It is no secret.
    pub fn realm(self, realm: u32) -> Self {
        Self { realm, ..self }
    }

    /// Sets the seed of randomized rules (0).
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The [`heartbeat`](Self::heartbeat), for a host whose own timers follow it.
    pub const fn get_heartbeat(&self) -> Duration {
        self.heartbeat
    }

    /// The [`timeout`](Self::timeout).
    pub const fn get_timeout(&self) -> Duration {
        self.timeout
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::new()
    }
}
