//! The short form: an algorithm as closures.
//!
//! ```
//! use ss_core::sim::{Budget, Simulator};
//! use ss_core::{protocol::Protocol, *};
//!
//! let (ring, k) = (Ring::new(5), 5);
//! let dijkstra = Protocol::new("token ring", 0..k, move |node| {
//!     let Some(&left) = ring.left(node) else { return Moves::none() };
//!     match node.id() {
//!         NodeId(0) => Rule::new("Increment").when(*node.state() == left, || (left + 1) % k),
//!         _ => Rule::new("Copy").when(*node.state() != left, || left),
//!     }
//! })
//! .legitimate(|all| all.enabled_count() == 1);
//!
//! let mut simulator = Simulator::builder(dijkstra, ring.network()?).arbitrary_start().build();
//! assert!(simulator.recover(Budget::rounds(10)).outcome.is_reached());
//! # Ok::<(), NetworkError>(())
//! ```
//!
//! A [`Protocol`] runs wherever an [`Algorithm`] does. Implement the traits yourself for a
//! [reference](Legitimacy::reference), for hints, or for speed on large networks: a closure gets
//! all neighbours gathered first, and is not inlined. The rules carry over unchanged.

use alloc::{string::String, sync::Arc, vec::Vec};
use core::fmt::{self, Debug};

use crate::anonymous::{AnonymousNode, PortNumbering};
use crate::domain::{Domain, Enumerable};
pub use crate::model::gathered::Node;
use crate::{Algorithm, Configuration, Legitimacy, Moves, NodeId, View};

type AtNode<S, W, R> = Arc<dyn Fn(&Node<'_, S, W>) -> R + Send + Sync>;
type OfAll<S, W> = Arc<dyn Fn(Configuration<'_, S, W>) -> bool + Send + Sync>;

/// An algorithm with states `S` on links that carry `W`, given by closures; see the
/// [module](self).
#[derive(Clone)]
#[must_use]
pub struct Protocol<S, W = ()> {
    name: String,
    domain: Domain<S>,
    rules: AtNode<S, W, Moves<S>>,
    clean: Option<Arc<dyn Fn(NodeId) -> S + Send + Sync>>,
    of_each_node: Vec<AtNode<S, W, bool>>,
    of_all: Vec<OfAll<S, W>>,
}

impl<S: Clone + PartialEq + Debug + 'static, W: Clone + 'static> Protocol<S, W> {
    /// The algorithm whose nodes have a state of `domain` and follow `rules`, which mean what
    /// [`Algorithm::moves`] does.
    ///
    /// Until you say what is legitimate, it is that no node is enabled.
    pub fn new(
        name: impl Into<String>,
        domain: impl Into<Domain<S>>,
        rules: impl Fn(&Node<'_, S, W>) -> Moves<S> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            domain: domain.into(),
            rules: Arc::new(rules),
            clean: None,
            of_each_node: Vec::new(),
            of_all: Vec::new(),
        }
    }

    /// As [`new`](Self::new), for rules that see their neighbours by the `ports`, and no ids; see
    /// [anonymous networks](crate::anonymous).
    ///
    /// Conditions of legitimacy still see ids, and get the ports from [`PortNumbering::view`].
    pub fn anonymous(
        name: impl Into<String>,
        ports: &PortNumbering,
        domain: impl Into<Domain<S>>,
        rules: impl Fn(&AnonymousNode<'_, S, W>) -> Moves<S> + Send + Sync + 'static,
    ) -> Self {
        let ports = ports.clone();
        Self::new(name, domain, move |node| rules(&ports.view(node)))
    }

    /// Adds a condition that a legitimate configuration meets, as [`Legitimacy::holds`].
    pub fn legitimate(
        mut self,
        holds: impl Fn(Configuration<'_, S, W>) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.of_all.push(Arc::new(holds));
        self
    }

    /// Adds a condition that every node of a legitimate configuration meets, as
    /// [`Legitimacy::holds_at`]. The simulator keeps it up without a pass over the network.
    pub fn legitimate_at_each_node(
        mut self,
        holds: impl Fn(&Node<'_, S, W>) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.of_each_node.push(Arc::new(holds));
        self
    }

    /// Sets the state of a node that has just been switched on. The default is the first value
    /// that the domain gives a node without neighbours, and panics if there is none.
    pub fn clean(self, state: impl Fn(NodeId) -> S + Send + Sync + 'static) -> Self {
        Self { clean: Some(Arc::new(state)), ..self }
    }
}

#[cfg(feature = "synthesis")]
impl<S, W> Protocol<S, W> {
    /// The same protocol with other rules.
    pub(crate) fn with_rules(
        self,
        rules: impl Fn(&Node<'_, S, W>) -> Moves<S> + Send + Sync + 'static,
    ) -> Self {
        Self { rules: Arc::new(rules), ..self }
    }
}

impl<S: Clone + PartialEq + Debug + 'static, W: Clone + 'static> Algorithm for Protocol<S, W> {
    type State = S;
    type Weight = W;

    fn name(&self) -> String {
        self.name.clone()
    }

    fn clean_state(&self, id: NodeId) -> S {
        self.clean.as_ref().map_or_else(|| self.domain.first(id), |clean| clean(id))
    }

    fn moves(&self, node: &impl View<S, W>) -> Moves<S> {
        Node::show(node, &*self.rules)
    }
}

impl<S: Clone + PartialEq + Debug + 'static, W: Clone + 'static> Legitimacy for Protocol<S, W> {
    type Reference = ();

    fn holds_at(&self, (): &(), node: &impl View<S, W>) -> bool {
        self.of_each_node.iter().all(|holds| Node::show(node, &**holds))
    }

    fn holds(&self, (): &(), all: Configuration<'_, S, W>) -> bool {
        if self.of_all.is_empty() && self.of_each_node.is_empty() {
            return all.enabled_count() == 0;
        }
        self.of_all.iter().all(|holds| holds(all))
    }
}

impl<S: Clone + PartialEq + Debug + 'static, W: Clone + 'static> Enumerable for Protocol<S, W> {
    fn domain(&self) -> Domain<S> {
        self.domain.clone()
    }
}

impl<S, W> Debug for Protocol<S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Protocol").field("name", &self.name).finish_non_exhaustive()
    }
}
