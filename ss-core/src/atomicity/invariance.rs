//! Whether a predicate holds in every configuration that can follow a given one: `AG p` in CTL.
//!
//! The search is Tarjan's for strongly connected components (1972), without recursion:
//!
//! 1. Go depth first through the successors, and test the predicate in each new configuration.
//! 2. If the search closes a component without having met a violation, none is reachable from it.
//!    Its configurations are **safe**.
//! 3. If it meets a violation, or a configuration that is known to be **unsafe**, it stops. Every
//!    configuration on Tarjan's stack can reach that one, and so is unsafe too.
//!
//! **Invariant.** Between two calls every configuration that was visited is safe or unsafe for good.
//! So each is expanded once over all calls together, and the cost is linear in their moves.

use alloc::{boxed::Box, vec, vec::Vec};
use core::{cell::RefCell, hash::Hash};

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use crate::model::configuration::Uncounted;
use crate::model::dice::Dice;
use crate::model::view::PortView;
use crate::{Algorithm, Configuration, Network, NodeIndex};

const MAX_CONFIGURATIONS: usize = 10_000_000;

/// The checker refuses a node with more outcomes than this, so there is no use in trying them.
const MAX_OUTCOMES: usize = 4096;

/// A configuration, as the number of each node's state.
type Row = Box<[u32]>;

/// A node, and the number of the state that it moves to.
type Step = (NodeIndex, u32);

/// What the search asks of the algorithm and the predicate.
trait System {
    fn holds(&self, row: &Row) -> bool;
    fn steps(&mut self, row: &Row) -> Vec<Step>;
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    OnStack,
    Safe,
    Unsafe,
}

/// A configuration on the depth-first path.
struct Frame {
    row: Row,
    index: usize,
    /// The least index on the stack that it is known to reach.
    lowlink: usize,
    untried: Vec<Step>,
}

/// The configurations that were visited, in all calls so far.
#[derive(Default)]
struct Visited {
    /// Indices are given in the order of the visits.
    indices: HashMap<Row, usize, FixedState>,
    statuses: Vec<Status>,
}

/// One call of the search.
struct Tarjan<'a> {
    visited: &'a mut Visited,
    path: Vec<Frame>,
    /// The indices whose component is not closed yet, in rising order.
    stack: Vec<usize>,
}

impl Tarjan<'_> {
    /// Whether `start` is safe.
    fn run(mut self, start: Row, system: &mut dyn System) -> bool {
        let mut next = Some(start);
        while let Some(row) = next {
            if !self.visit(row, system) {
                for index in self.stack {
                    self.visited.statuses[index] = Status::Unsafe;
                }
                return false;
            }
            next = self.next_successor();
        }
        true
    }

    /// Follows a step to `row`. Returns false if that is a violation, or is known to be unsafe.
    fn visit(&mut self, row: Row, system: &mut dyn System) -> bool {
        if let Some(&index) = self.visited.indices.get(&row) {
            let status = self.visited.statuses[index];
            if let (Status::OnStack, Some(frame)) = (status, self.path.last_mut()) {
                frame.lowlink = frame.lowlink.min(index);
            }
            return status != Status::Unsafe;
        }
        if !system.holds(&row) {
            return false;
        }
        let index = self.visited.statuses.len();
        if index < MAX_CONFIGURATIONS {
            let untried = system.steps(&row);
            self.visited.indices.insert(row.clone(), index);
            self.visited.statuses.push(Status::OnStack);
            self.stack.push(index);
            self.path.push(Frame { row, index, lowlink: index, untried });
        }
        true
    }

    /// Backs up along the path to a step that was not tried yet, and takes it.
    fn next_successor(&mut self) -> Option<Row> {
        loop {
            let frame = self.path.last_mut()?;
            if let Some((node, state)) = frame.untried.pop() {
                let mut row = frame.row.clone();
                row[node.get()] = state;
                return Some(row);
            }
            let Frame { index, lowlink, .. } = self.path.pop()?;
            match self.path.last_mut() {
                Some(parent) if lowlink < index => parent.lowlink = parent.lowlink.min(lowlink),
                _ => self.close_component(index),
            }
        }
    }

    fn close_component(&mut self, root: usize) {
        let first = self.stack.partition_point(|&index| index < root);
        for index in self.stack.drain(first..) {
            self.visited.statuses[index] = Status::Safe;
        }
    }
}

/// The answers so far, for one algorithm, network and predicate.
pub(super) struct Invariance<S> {
    states: StateTable<S>,
    visited: Visited,
}

impl<S> Default for Invariance<S> {
    fn default() -> Self {
        let states = StateTable { states: Vec::new(), numbers: HashMap::default() };
        Self { states, visited: Visited::default() }
    }
}

impl<S: Clone + Eq + Hash + 'static> Invariance<S> {
    /// Whether `predicate` is true of `start`, and stays true under every central schedule.
    pub(super) fn always_holds<A: Algorithm<State = S, Weight = ()>>(
        &mut self,
        algorithm: &A,
        start: Configuration<'_, S>,
        predicate: impl Fn(Configuration<'_, S>) -> bool,
    ) -> bool {
        let row = start.iter().map(|(_, state)| self.states.number(state)).collect();
        let mut system =
            Rules { algorithm, network: start.network(), table: &mut self.states, predicate };
        let search = Tarjan { visited: &mut self.visited, path: Vec::new(), stack: Vec::new() };
        search.run(row, &mut system)
    }
}

/// Numbers the states in the order in which they are met.
struct StateTable<S> {
    states: Vec<S>,
    numbers: HashMap<S, u32, FixedState>,
}

impl<S: Clone + Eq + Hash> StateTable<S> {
    fn state(&self, row: &Row, node: NodeIndex) -> &S {
        &self.states[row[node.get()] as usize]
    }

    fn number(&mut self, state: &S) -> u32 {
        if let Some(&number) = self.numbers.get(state) {
            return number;
        }
        let number = self.states.len() as u32;
        self.states.push(state.clone());
        self.numbers.insert(state.clone(), number);
        number
    }
}

/// An algorithm and a predicate, on rows.
struct Rules<'a, A: Algorithm, P> {
    algorithm: &'a A,
    network: &'a Network,
    table: &'a mut StateTable<A::State>,
    predicate: P,
}

impl<A, P> System for Rules<'_, A, P>
where
    A: Algorithm<State: Eq + Hash, Weight = ()>,
    P: Fn(Configuration<'_, A::State>) -> bool,
{
    fn holds(&self, row: &Row) -> bool {
        let states = Uncounted::new(self.algorithm, self.network, |at| self.table.state(row, at));
        (self.predicate)(states.configuration())
    }

    /// Every move of every node, for every outcome of its random draws.
    fn steps(&mut self, row: &Row) -> Vec<Step> {
        let Self { algorithm, network, .. } = *self;
        let mut steps = vec![];
        for node in network.indices() {
            let mut dice = Odometer::default();
            for _ in 0..MAX_OUTCOMES {
                let moves = {
                    let states = Uncounted::new(algorithm, network, |at| self.table.state(row, at));
                    algorithm.moves(&PortView::with_dice(network, &states, node, &dice))
                };
                for next in moves.as_slice() {
                    steps.push((node, self.table.number(&next.state)));
                }
                if !dice.advance() {
                    break;
                }
            }
        }
        steps
    }
}

/// Dice that count through every sequence of outcomes, as an odometer does. How many rolls a rule
/// makes may depend on the earlier ones, so the sequence is learned as the rule runs.
#[derive(Default)]
struct Odometer {
    /// What the next rolls show, the last first. Further rolls show 0.
    planned: RefCell<Vec<u32>>,
    /// Each roll so far, and its sides.
    rolled: RefCell<Vec<(u32, u32)>>,
}

impl Odometer {
    /// Goes on to the next sequence, if there is one.
    fn advance(&mut self) -> bool {
        let rolled = self.rolled.take();
        let Some(at) = rolled.iter().rposition(|&(shown, sides)| shown + 1 < sides) else {
            return false;
        };
        // The last roll that can still grow does. Those before it stay, and those after it restart.
        let mut planned = vec![rolled[at].0 + 1];
        planned.extend(rolled[..at].iter().rev().map(|&(shown, _)| shown));
        self.planned.replace(planned);
        true
    }
}

impl Dice for Odometer {
    fn roll(&self, sides: u32) -> u32 {
        let shown = self.planned.borrow_mut().pop().unwrap_or(0);
        self.rolled.borrow_mut().push((shown, sides));
        shown
    }
}
