//! Every view of every node, with its key. From here on, states and keys are numbers.
//!
//! A node's views are numbered in mixed radix: the lowest digit is its own state's place in its
//! domain, and each neighbour's is one more digit.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::{cell::Cell, format, hash::Hash, vec, vec::Vec};

use super::answer::{Interruption, KeyOf, MAX_RENAMED, SynthesisError};
use super::budget::Budget;
use crate::Network;
use crate::check::{CheckError, Limit};
use crate::domain::Domain;
use crate::model::dice::Dice;
use crate::model::view::PortView;
use crate::protocol::Node;

/// A state's number among those of all nodes.
pub(super) type State = usize;

/// A key's number.
pub(super) type Key = usize;

/// Gets a node's domain, and its key in each of those states.
type Visit<'a> = dyn FnMut(&[State], &[u32]) -> Result<(), Limit> + 'a;

/// What a key and its place in the tables are taken to need, beside the key's own size.
const BYTES_A_KEY: usize = 128;

/// The same for a state, beside its copies in a list and a map that are half empty.
const BYTES_A_STATE: usize = 64;

/// The user's states and keys, by their numbers.
pub(super) struct Names<K, S> {
    pub(super) states: Vec<S>,
    pub(super) state_numbers: HashMap<S, State>,
    pub(super) key_numbers: BTreeMap<K, Key>,
}

/// The views of one node.
struct NodeViews {
    /// The node and then its neighbours, by index.
    members: Vec<usize>,
    /// The key of each view.
    keys: Vec<u32>,
}

/// The views of one network.
pub(super) struct NetworkViews {
    /// The states of each node.
    domains: Vec<Vec<State>>,
    nodes: Vec<NodeViews>,
}

/// The views of all networks.
#[derive(Default)]
pub(super) struct Views {
    pub(super) networks: Vec<NetworkViews>,
    pub(super) state_count: usize,
    pub(super) key_count: usize,
    /// The memory that these and the keys take.
    pub(super) bytes: u64,
}

/// A permutation of the states, and what it does to the keys.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Renaming {
    pub(super) states: Vec<State>,
    pub(super) keys: Vec<Key>,
}

/// Notes whether anything was drawn.
#[derive(Default)]
struct WatchedDice(Cell<bool>);

impl Dice for WatchedDice {
    fn roll(&self, _sides: u32) -> u32 {
        self.0.set(true);
        0
    }
}

/// Asks the user's function for the key of every view.
pub(super) fn list<K: Ord, S: Clone + Eq + Hash + 'static, W: 'static>(
    networks: &[&Network<W>],
    domain: &Domain<S>,
    key_of: &KeyOf<K, S, W>,
    budget: &Budget<'_>,
) -> Result<(Views, Names<K, S>), Interruption> {
    let mut names =
        Names { states: Vec::new(), state_numbers: HashMap::new(), key_numbers: BTreeMap::new() };
    let mut views = Views::default();
    let most_views = budget.limits.configurations as usize;
    for network in networks {
        let mut domains = Vec::new();
        for &id in network.ids() {
            let mut own = BTreeSet::new();
            for (listed, state) in domain.values(network, id).enumerate() {
                let number = *names.state_numbers.entry(state).or_insert_with_key(|state| {
                    views.bytes += (4 * size_of::<S>() + BYTES_A_STATE) as u64;
                    names.states.push(state.clone());
                    names.states.len() - 1
                });
                own.insert(number);
                budget.bytes_left(views.bytes)?;
                if listed >= most_views {
                    return Err(Limit::Configurations.into());
                }
            }
            if own.is_empty() {
                return Err(SynthesisError::Check(CheckError::NoStarts).into());
            }
            domains.push(Vec::from_iter(own));
        }

        let mut states = Vec::from_iter(domains.iter().map(|own| names.states[own[0]].clone()));
        let mut listed = NetworkViews { domains, nodes: Vec::new() };
        for node in network.indices() {
            let neighbors = network.neighbors(node).map(|(neighbor, _)| neighbor.get());
            let members = Vec::from_iter([node.get()].into_iter().chain(neighbors));
            let count = listed.view_count(&members).filter(|&count| count <= most_views);
            let count = count.ok_or(Limit::Configurations)?;
            views.bytes += (count * size_of::<u32>()) as u64;
            budget.bytes_left(views.bytes)?;

            let (mut keys, dice) = (Vec::with_capacity(count), WatchedDice::default());
            for view in 0..count {
                if view % 4096 == 0 {
                    budget.time_left()?;
                    budget.bytes_left(views.bytes)?;
                }
                for (member, state) in listed.states_in(&members, view) {
                    states[member].clone_from(&names.states[state]);
                }
                let view = PortView::with_dice(network, states.as_slice(), node, &dice);
                let key =
                    *names.key_numbers.entry(Node::show(&view, &**key_of)).or_insert_with(|| {
                        views.bytes += (size_of::<K>() + BYTES_A_KEY) as u64;
                        views.key_count += 1;
                        views.key_count - 1
                    });
                keys.push(u32::try_from(key).or(Err(Limit::Memory))?);
            }
            if dice.0.get() {
                return Err(SynthesisError::RandomKey(network.id(node)).into());
            }
            listed.nodes.push(NodeViews { members, keys });
        }
        views.networks.push(listed);
    }
    views.state_count = names.states.len();
    Ok((views, names))
}

impl NetworkViews {
    fn view_count(&self, members: &[usize]) -> Option<usize> {
        members
            .iter()
            .try_fold(1_usize, |count, &member| count.checked_mul(self.domains[member].len()))
    }

    /// Each member with its state in the view that has the number `view`.
    fn states_in(
        &self,
        members: &[usize],
        mut view: usize,
    ) -> impl Iterator<Item = (usize, State)> {
        members.iter().map(move |&member| {
            let domain = &self.domains[member];
            let state = domain[view % domain.len()];
            view /= domain.len();
            (member, state)
        })
    }

    /// The key of `node` in a configuration whose states are all in their domains.
    pub(super) fn key_at(&self, node: usize, configuration: &[State]) -> Key {
        let NodeViews { members, keys } = &self.nodes[node];
        let view = members.iter().rev().fold(0, |view, &member| {
            let domain = &self.domains[member];
            view * domain.len() + domain.partition_point(|&state| state < configuration[member])
        });
        keys[view] as Key
    }
}

impl Views {
    /// Shows `visit` each node's domain, once for each way that its neighbours can be, with the key
    /// that the node then has in each of its own states.
    pub(super) fn for_each_surrounding(&self, visit: &mut Visit<'_>) -> Result<(), Limit> {
        for network in &self.networks {
            for (domain, node) in network.domains.iter().zip(&network.nodes) {
                node.keys.chunks(domain.len()).try_for_each(|keys| visit(domain, keys))?;
            }
        }
        Ok(())
    }

    pub(super) fn identity(&self) -> Renaming {
        Renaming { states: (0..self.state_count).collect(), keys: (0..self.key_count).collect() }
    }

    /// Every permutation of the states. They are generated by the swaps of two successive states,
    /// so only those are tried on the views.
    pub(super) fn renamings(&self, budget: &Budget<'_>) -> Result<Vec<Renaming>, Interruption> {
        let refusal = |reason| Interruption::Error(SynthesisError::NotSymmetric(reason));
        let count = self.state_count;
        if count > MAX_RENAMED {
            return Err(refusal(format!("there are {count}, and at most {MAX_RENAMED} can be")));
        }
        let mut domains = self.networks.iter().flat_map(|network| &network.domains);
        if domains.any(|domain| domain.len() != count) {
            return Err(refusal("the nodes have different domains".into()));
        }
        let mut swaps = Vec::new();
        for state in 1..count {
            budget.time_left()?;
            let reason = "two views with one key get different keys when two states are swapped";
            swaps.push(self.swap(state - 1, state).ok_or_else(|| refusal(reason.into()))?);
        }

        let (mut all, mut seen) = (vec![self.identity()], BTreeSet::from([self.identity().states]));
        let mut done = 0;
        while let Some(known) = all.get(done).cloned() {
            done += 1;
            budget
                .bytes_left(self.bytes + (all.len() * self.key_count * size_of::<Key>()) as u64)?;
            let products = swaps.iter().map(|swap| known.followed_by(swap));
            all.extend(products.filter(|product| seen.insert(product.states.clone())));
        }
        Ok(all)
    }

    /// The renaming that swaps `a` and `b`; `None` if it splits some key's views among several keys.
    fn swap(&self, a: State, b: State) -> Option<Renaming> {
        let mut states = self.identity().states;
        states.swap(a, b);
        let mut keys = vec![None; self.key_count];
        for network in &self.networks {
            let mut renamed = vec![0; network.nodes.len()];
            for (node, views) in network.nodes.iter().enumerate() {
                for (view, &key) in views.keys.iter().enumerate() {
                    for (member, state) in network.states_in(&views.members, view) {
                        renamed[member] = states[state];
                    }
                    let image = network.key_at(node, &renamed);
                    if *keys[key as Key].get_or_insert(image) != image {
                        return None;
                    }
                }
            }
        }
        Some(Renaming { states, keys: keys.into_iter().collect::<Option<_>>()? })
    }
}

impl Renaming {
    fn followed_by(&self, next: &Self) -> Self {
        Self {
            states: self.states.iter().map(|&state| next.states[state]).collect(),
            keys: self.keys.iter().map(|&key| next.keys[key]).collect(),
        }
    }
}
