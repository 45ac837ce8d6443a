use super::{
    Central, Daemon, Distributed, Lazy, LocallyCentral, RoundRobin, Selection, Synchronous, Turn,
};
use crate::Algorithm;
use crate::names::named_enum;

named_enum! {
    /// The built-in daemons, by name.
    pub enum DaemonKind as "daemon" {
        /// [`Synchronous`].
        Synchronous = "synchronous",
        /// [`Central`].
        Central = "central",
        /// [`RoundRobin`].
        RoundRobin = "round-robin",
        /// [`Distributed`].
        Distributed = "distributed",
        /// [`LocallyCentral`].
        LocallyCentral = "locally-central",
        /// [`Lazy`].
        Lazy = "lazy",
    }
}

impl DaemonKind {
    /// A new daemon of this kind.
    pub fn daemon(self) -> BuiltIn {
        BuiltIn(match self {
            Self::Synchronous => Any::Synchronous,
            Self::Central => Any::Central,
            Self::RoundRobin => Any::RoundRobin(RoundRobin::default()),
            Self::Distributed => Any::Distributed,
            Self::LocallyCentral => Any::LocallyCentral(LocallyCentral::default()),
            Self::Lazy => Any::Lazy(Lazy::default()),
        })
    }
}

/// Any built-in daemon, chosen at run time with [`DaemonKind::daemon`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct BuiltIn(Any);

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Any {
    Synchronous,
    Central,
    RoundRobin(RoundRobin),
    Distributed,
    LocallyCentral(LocallyCentral),
    Lazy(Lazy),
}

impl BuiltIn {
    /// Which daemon this is.
    pub fn kind(&self) -> DaemonKind {
        match self.0 {
            Any::Synchronous => DaemonKind::Synchronous,
            Any::Central => DaemonKind::Central,
            Any::RoundRobin(_) => DaemonKind::RoundRobin,
            Any::Distributed => DaemonKind::Distributed,
            Any::LocallyCentral(_) => DaemonKind::LocallyCentral,
            Any::Lazy(_) => DaemonKind::Lazy,
        }
    }
}

impl<A: Algorithm> Daemon<A> for BuiltIn {
    #[inline]
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        match &mut self.0 {
            Any::Synchronous => Synchronous.select(turn, selection),
            Any::Central => Central.select(turn, selection),
            Any::RoundRobin(daemon) => daemon.select(turn, selection),
            Any::Distributed => Distributed.select(turn, selection),
            Any::LocallyCentral(daemon) => daemon.select(turn, selection),
            Any::Lazy(daemon) => daemon.select(turn, selection),
        }
    }

    fn name(&self) -> &str {
        self.kind().name()
    }

    #[inline]
    fn is_synchronous(&self) -> bool {
        matches!(self.0, Any::Synchronous)
    }
}
