//! Whether a predicate holds in every configuration that can follow a given one.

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

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    /// The present search has reached it, and it leads back to that search's path.
    Open,
    Lasts,
    Lapses,
}

/// A configuration on the search's path.
struct Frame {
    row: Row,
    number: usize,
    /// The least number of an open configuration that it is known to lead to.
    reaches: usize,
    untried: Vec<(NodeIndex, u32)>,
}

/// The answers so far, for one algorithm, network and predicate.
pub(super) struct Outlook<S> {
    states: Vec<S>,
    state_numbers: HashMap<S, u32, FixedState>,
    /// Configurations are numbered in the order in which they were reached.
    numbers: HashMap<Row, usize, FixedState>,
    fates: Vec<Fate>,
}

impl<S> Default for Outlook<S> {
    fn default() -> Self {
        Self {
            states: Vec::new(),
            state_numbers: HashMap::default(),
            numbers: HashMap::default(),
            fates: Vec::new(),
        }
    }
}

impl<S: Clone + Eq + Hash + 'static> Outlook<S> {
    /// Whether `holds`, which is true of `start`, stays true under every central schedule.
    ///
    /// This is Tarjan's search: a finished component lasts, and a lapse takes all that is open
    /// with it. So each configuration is expanded once, over all calls together.
    pub(super) fn lasts<A: Algorithm<State = S, Weight = ()>>(
        &mut self,
        algorithm: &A,
        start: Configuration<'_, S>,
        holds: impl Fn(Configuration<'_, S>) -> bool,
    ) -> bool {
        let network = start.network();
        let (mut path, mut open) = (Vec::<Frame>::new(), Vec::new());
        let mut next = Some(Row::from_iter(start.iter().map(|(_, state)| self.number(state))));
        loop {
            if let Some(row) = next.take() {
                let known = self.numbers.get(&row).map(|&number| (number, self.fates[number]));
                let lapses = known.map_or_else(
                    || {
                        let states = Uncounted::new(algorithm, network, |at| self.state(&row, at));
                        !holds(states.configuration())
                    },
                    |(_, fate)| fate == Fate::Lapses,
                );
                if lapses {
                    open.into_iter().for_each(|number: usize| self.fates[number] = Fate::Lapses);
                    return false;
                }
                match (known, path.last_mut()) {
                    (Some((number, Fate::Open)), Some(last)) => {
                        last.reaches = last.reaches.min(number);
                    }
                    (None, _) if self.fates.len() < MAX_CONFIGURATIONS => {
                        let number = self.fates.len();
                        let untried = self.moves(algorithm, network, &row);
                        self.numbers.insert(row.clone(), number);
                        self.fates.push(Fate::Open);
                        open.push(number);
                        path.push(Frame { row, number, reaches: number, untried });
                    }
                    _ => {}
                }
            }
            let Some(last) = path.last_mut() else { return true };
            if let Some((node, state)) = last.untried.pop() {
                next.insert(last.row.clone())[node.get()] = state;
                continue;
            }
            let (number, reaches) = (last.number, last.reaches);
            path.pop();
            match path.last_mut() {
                Some(before) if reaches < number => before.reaches = before.reaches.min(reaches),
                _ => {
                    let component = open.drain(open.partition_point(|&other| other < number)..);
                    component.for_each(|member| self.fates[member] = Fate::Lasts);
                }
            }
        }
    }

    /// Every move of every node, for every fall of the dice.
    fn moves<A: Algorithm<State = S, Weight = ()>>(
        &mut self,
        algorithm: &A,
        network: &Network,
        row: &Row,
    ) -> Vec<(NodeIndex, u32)> {
        let mut found = vec![];
        for node in network.indices() {
            let mut dice = Odometer::default();
            for _ in 0..MAX_OUTCOMES {
                let moves = {
                    let states = Uncounted::new(algorithm, network, |at| self.state(row, at));
                    algorithm.moves(&PortView::with_dice(network, &states, node, &dice))
                };
                found.extend(moves.as_slice().iter().map(|next| (node, self.number(&next.state))));
                if !dice.advance() {
                    break;
                }
            }
        }
        found
    }

    fn state(&self, row: &Row, node: NodeIndex) -> &S {
        &self.states[row[node.get()] as usize]
    }

    fn number(&mut self, state: &S) -> u32 {
        self.state_numbers.get(state).copied().unwrap_or_else(|| {
            let number = self.states.len() as u32;
            self.states.push(state.clone());
            self.state_numbers.insert(state.clone(), number);
            number
        })
    }
}

/// Dice that show every sequence of outcomes in turn.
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
        let before = rolled[..at].iter().rev().map(|&(shown, _)| shown);
        self.planned.replace([rolled[at].0 + 1].into_iter().chain(before).collect());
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
