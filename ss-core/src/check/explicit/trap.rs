//! Finding *traps*: sets of configurations in which a fair daemon can keep a run for ever.
//!
//! A trap is a fair *end component* of a Markov decision process: it is strongly connected by
//! decisions of the daemon that stay inside it however the dice fall. Without dice, that is just a
//! strongly connected set. Under weak fairness every node must also move, or be disabled, somewhere
//! in it. Under strong fairness every node that is enabled anywhere in it must move. A run that goes
//! round all of it is then fair.
//!
//! The algorithm is the decomposition into maximal end components (de Alfaro, 1997):
//!
//! 1. Split a set into its strongly connected components.
//! 2. Remove each arrow that can leave its component, and then each arrow into a dead end.
//! 3. A component that has lost an arrow goes back to step 1. Any other is an end component.
//! 4. If that is fair, it is a trap. If it is not strongly fair, remove the places where a starved
//!    node is enabled, and go back to step 1 with the rest. If it is not weakly fair, no part is.
//!
//! A random daemon takes every arrow sooner or later. Its only traps are the *bottom* components,
//! which no step leaves; `DepthFirstSearch` picks those out.
//!
//! Invariant: no arrow of a trap is ever removed. Cost: each split is linear in the arrows, and at
//! worst there is one for each place; a few are usual.

use std::{vec, vec::Vec};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::region::Region;
use crate::check::Fairness;
use crate::check::support::NodeSet;
use crate::check::support::memory::Held;
use crate::check::support::meter::{Cutoff, Work};

/// What a finder and its graphs take at most, for each place and for each target of the region.
const BYTES_A_PLACE: usize = 160;
const BYTES_A_TARGET: usize = 32;

/// Whether less fair daemons than the one being checked could go on for ever.
#[derive(Clone, Copy, Default)]
pub(super) struct Stalls {
    pub(super) unfairly: bool,
    pub(super) weakly_fairly: bool,
}

/// Removes the arrows of a region that lie in no trap.
pub(super) struct TrapFinder<'r, 'a> {
    region: &'r Region<'a>,
    fairness: Fairness,
    /// The arrows into place `p` from elsewhere are `incoming[incoming_from[p]..incoming_from[p + 1]]`.
    incoming: Vec<u32>,
    incoming_from: Vec<u32>,
    /// For each arrow.
    kept: Vec<bool>,
    /// For each place, its kept arrows that can lead elsewhere.
    ways_out: Vec<u32>,
    /// Places without a way out. No trap has an arrow into one, and removing those at once keeps
    /// a long chain from costing a pass for each link.
    dead_ends: Vec<u32>,
    /// For each place, whether it has lost an arrow since its component was found.
    has_lost_arrow: Vec<bool>,
    /// For each place, its number in the set that is being split, and then its component's.
    label: Vec<u32>,
    /// Sets of places that no kept arrow leaves, and that may hold traps.
    pending: Vec<Vec<u32>>,
    /// Strongly connected ones among them.
    connected: Vec<Vec<u32>>,
    /// What the finder has met since it was made.
    pub(super) stalls: Stalls,
    _held: Held<'a>,
}

impl<'r, 'a> TrapFinder<'r, 'a> {
    pub(super) fn new(region: &'r Region<'a>, fairness: Fairness) -> Result<Self, Cutoff> {
        let places = region.places.len();
        let bytes = BYTES_A_PLACE * places + BYTES_A_TARGET * region.targets.len();
        let held = Held::new(region.meter, bytes)?;
        let crossings = || {
            region.arrows.iter().enumerate().flat_map(|(arrow, details)| {
                let targets = region.targets_of(arrow).iter().filter(|&&to| to != details.from);
                targets.map(move |&to| (arrow as u32, to as usize))
            })
        };
        let mut incoming_from = vec![0; places + 1];
        crossings().for_each(|(_, to)| incoming_from[to] += 1);
        (0..places).for_each(|place| incoming_from[place + 1] += incoming_from[place]);
        let mut incoming = vec![0; incoming_from[places] as usize];
        for (arrow, to) in crossings() {
            incoming_from[to] -= 1;
            incoming[incoming_from[to] as usize] = arrow;
        }
        Ok(Self {
            region,
            fairness,
            incoming,
            incoming_from,
            kept: vec![false; region.arrows.len()],
            ways_out: vec![0; places],
            dead_ends: Vec::new(),
            has_lost_arrow: vec![false; places],
            label: vec![0; places],
            pending: Vec::new(),
            connected: Vec::new(),
            stalls: Stalls::default(),
            _held: held,
        })
    }

    /// Begins a search for the traps that use only arrows that are `allowed`.
    pub(super) fn restart(&mut self, allowed: impl Fn(usize) -> bool) {
        self.ways_out.fill(0);
        for (arrow, details) in self.region.arrows.iter().enumerate() {
            self.kept[arrow] = allowed(arrow);
            self.ways_out[details.from as usize] +=
                u32::from(self.kept[arrow] && self.leads_on(arrow));
        }
        let places = 0..self.region.places.end();
        self.dead_ends =
            places.clone().filter(|&place| self.ways_out[place as usize] == 0).collect();
        self.remove_into_dead_ends();
        (self.pending, self.connected) = (vec![places.collect()], Vec::new());
    }

    /// The places of another largest trap, sorted.
    pub(super) fn next_trap(&mut self) -> Result<Option<Vec<u32>>, Cutoff> {
        loop {
            while let Some(mut places) = self.connected.pop() {
                let (always, sometimes) = self.starved(&places);
                self.stalls.unfairly = true;
                self.stalls.weakly_fairly |= always == 0;
                match self.fairness {
                    Fairness::Weak if always != 0 => {}
                    Fairness::Strong if sometimes != 0 => self.avoid(sometimes, places),
                    _ => {
                        places.sort_unstable();
                        return Ok(Some(places));
                    }
                }
            }
            let Some(places) = self.pending.pop() else { return Ok(None) };
            self.split(&places)?;
        }
    }

    /// A trap that [`next_trap`](Self::next_trap) gave, as a region of its own.
    pub(super) fn cut_out(&self, places: &[u32]) -> Result<Region<'a>, Cutoff> {
        self.region.part(places, &self.kept)
    }

    /// Of the nodes that never move among `places`: those enabled in all, and those enabled in any.
    fn starved(&self, places: &[u32]) -> (NodeSet, NodeSet) {
        let (mut movers, mut always, mut sometimes) = (0, NodeSet::MAX, 0);
        for &place in places {
            let enabled = self.region.places[place as usize].enabled;
            (always, sometimes) = (always & enabled, sometimes | enabled);
            self.kept_arrows(place).for_each(|arrow| movers |= self.region.arrows[arrow].movers);
        }
        (always & !movers, sometimes & !movers)
    }

    /// A strongly fair run may still stay among those `places` in which no `starved` node is enabled.
    fn avoid(&mut self, starved: NodeSet, places: Vec<u32>) {
        for &place in &places {
            if self.region.places[place as usize].enabled & starved != 0 {
                self.region.arrows_of(place).for_each(|arrow| self.remove(arrow));
            }
        }
        self.remove_into_dead_ends();
        self.pending.push(places);
    }

    /// Removes the arrows between the strongly connected components of `places`.
    fn split(&mut self, places: &[u32]) -> Result<(), Cutoff> {
        let components = self.components(places)?;
        for (component, number) in components.iter().zip(0..) {
            for &place in component {
                (self.label[place as usize], self.has_lost_arrow[place as usize]) = (number, false);
            }
        }
        for &place in places {
            for arrow in self.region.arrows_of(place) {
                let is_elsewhere =
                    |&to: &u32| self.label[to as usize] != self.label[place as usize];
                if self.region.targets_of(arrow).iter().any(is_elsewhere) {
                    self.remove(arrow);
                }
            }
        }
        self.remove_into_dead_ends();
        for component in components {
            if component.len() > 1
                && component.iter().any(|&place| self.has_lost_arrow[place as usize])
            {
                self.pending.push(component);
            } else if self.kept_arrows(component[0]).next().is_some() {
                self.connected.push(component);
            }
        }
        Ok(())
    }

    /// The strongly connected components of `places` under the kept arrows.
    ///
    /// `DepthFirstSearch` cannot do this. Its loop generates the graph as it goes, visits each configuration
    /// once, and is the hottest of the checker. This graph is stored, is split again and again while
    /// that search is under way, and needs only the textbook algorithm, which petgraph has.
    fn components(&mut self, places: &[u32]) -> Result<Vec<Vec<u32>>, Cutoff> {
        let mut graph = DiGraph::<(), ()>::with_capacity(places.len(), 0);
        for &place in places {
            self.label[place as usize] = graph.add_node(()).index() as u32;
        }
        let node = |place: u32| NodeIndex::new(self.label[place as usize] as usize);
        let mut last_source = vec![None; places.len()];
        for &place in places {
            self.region.meter.work(1 + self.region.arrows_of(place).len() as Work)?;
            for &to in self.kept_arrows(place).flat_map(|arrow| self.region.targets_of(arrow)) {
                if last_source[node(to).index()].replace(place) != Some(place) {
                    graph.add_edge(node(place), node(to), ());
                }
            }
        }
        let named =
            |nodes: Vec<NodeIndex>| nodes.into_iter().map(|node| places[node.index()]).collect();
        Ok(kosaraju_scc(&graph).into_iter().map(named).collect())
    }

    fn kept_arrows(&self, place: u32) -> impl Iterator<Item = usize> {
        self.region.arrows_of(place).filter(|&arrow| self.kept[arrow])
    }

    fn leads_on(&self, arrow: usize) -> bool {
        self.region.targets_of(arrow) != [self.region.arrows[arrow].from]
    }

    fn remove(&mut self, arrow: usize) {
        let from = self.region.arrows[arrow].from;
        if std::mem::take(&mut self.kept[arrow]) && self.leads_on(arrow) {
            self.has_lost_arrow[from as usize] = true;
            self.ways_out[from as usize] -= 1;
            if self.ways_out[from as usize] == 0 {
                self.dead_ends.push(from);
            }
        }
    }

    fn remove_into_dead_ends(&mut self) {
        while let Some(place) = self.dead_ends.pop() {
            for at in self.incoming_from[place as usize]..self.incoming_from[place as usize + 1] {
                self.remove(self.incoming[at as usize] as usize);
            }
        }
    }
}
