//! Random algorithms, as tables that the naive checker reads without the library's help.

use ss_core::check::Scheduler;
use ss_core::*;

use super::naive_checker::{NaiveChecker, Set};

pub const RULES: [Rule; 3] = [Rule::new("A"), Rule::new("B"), Rule::new("C")];

/// A configuration, as the number whose digits are the nodes' states.
pub type Number = usize;

/// A move. A first draw picks a list, and a second one the next state from it.
pub type Dice = Vec<Vec<u8>>;

#[derive(Clone, Debug)]
pub struct Table {
    pub nodes: usize,
    pub values: u8,
    pub links: Vec<(usize, usize)>,
    /// By node, and by the configuration with all that the node cannot see set to 0.
    moves: Vec<Vec<Vec<Dice>>>,
    pub legitimate: Vec<bool>,
}

/// Ids are sparse, and in another order than the nodes.
pub fn id_of(node: usize) -> NodeId {
    NodeId([7, 2, 40, 5][node])
}

pub fn node_of(id: NodeId) -> usize {
    (0..).find(|&node| id_of(node) == id).unwrap()
}

impl Table {
    /// Each table has its own habits, so that sound algorithms are as common as unsound ones.
    pub fn random(rng: &mut Rng) -> Self {
        let sizes = [(1, 3), (1, 9), (2, 2), (2, 3), (2, 5), (3, 2), (3, 2), (3, 3), (4, 2)];
        let (nodes, values) = *rng.pick(&sizes).unwrap();
        let pairs = (0..nodes).flat_map(|b| (0..b).map(move |a| (a, b)));
        let links = pairs.filter(|_| !rng.one_in(4)).collect();
        let mut table = Self { nodes, values, links, moves: Vec::new(), legitimate: Vec::new() };

        let mut habit = |choices: &[f64]| *rng.pick(choices).unwrap();
        let (enabled, another) = (habit(&[0.3, 0.6, 0.9, 1.0]), habit(&[0.0, 0.0, 0.3]));
        let (draws, downhill) = (habit(&[0.0, 0.0, 0.3, 0.9]), habit(&[0.0, 0.7, 0.9, 1.0]));
        let idles = habit(&[0.0, 0.0, 0.2]);
        for node in 0..nodes {
            let moves_at = |number| {
                let (own, mut moves) = (table.states(number)[node], Vec::new());
                let mut chance = if own == 0 && rng.chance(downhill) { 0.0 } else { enabled };
                while moves.len() < RULES.len() && rng.chance(chance) {
                    let sides = |rng: &mut Rng| 1 + u64::from(rng.chance(draws));
                    let face = |rng: &mut Rng| match own {
                        _ if rng.chance(idles) => own,
                        1.. if rng.chance(downhill) => rng.below(own.into()) as u8,
                        _ => (own + 1 + rng.below(u64::from(values) - 1) as u8) % values,
                    };
                    let list = |rng: &mut Rng| (0..sides(rng)).map(|_| face(rng)).collect();
                    moves.push((0..sides(rng)).map(|_| list(rng)).collect());
                    chance = another;
                }
                moves
            };
            let moves = table.numbers().map(moves_at).collect();
            table.moves.push(moves);
        }
        table.legitimate = table.random_legitimate_set(rng);
        table
    }

    /// The table of `moves`, which gets a node and all states. Only the ends are legitimate.
    pub fn silent(
        nodes: usize,
        values: u8,
        links: Vec<(usize, usize)>,
        moves: &dyn Fn(usize, &[u8]) -> Vec<Dice>,
    ) -> Self {
        let mut table = Self { nodes, values, links, moves: Vec::new(), legitimate: Vec::new() };
        let of_node = |node| table.numbers().map(|at| moves(node, &table.states(at))).collect();
        table.moves = (0..nodes).map(of_node).collect();
        table.legitimate = table.numbers().map(|at| table.enabled(at).is_empty()).collect();
        table
    }

    /// The same rules, and legitimate only where no run under `scheduler` loses legitimacy.
    pub fn with_lasting_goal(&self, scheduler: Scheduler) -> Self {
        let naive = NaiveChecker::new(self, scheduler, Set::MAX >> (32 - self.numbers().end));
        let lasts = |at: Number| naive.reached_from(1 << at, Set::MAX) & !naive.legitimate == 0;
        Self { legitimate: self.numbers().map(lasts).collect(), ..self.clone() }
    }

    /// Every die shows its first face.
    pub fn without_draws(mut self) -> Self {
        self.moves.iter_mut().flatten().flatten().for_each(|dice| *dice = vec![vec![dice[0][0]]]);
        self
    }

    fn random_legitimate_set(&self, rng: &mut Rng) -> Vec<bool> {
        let share = *rng.pick(&[0.0, 0.05, 0.2, 0.6]).unwrap();
        let (has_every_end, is_closed) = (!rng.one_in(5), !rng.one_in(3));
        let is_end = |number| self.enabled(number).is_empty();
        let mut set: Vec<bool> =
            self.numbers().map(|at| rng.chance(share) || has_every_end && is_end(at)).collect();
        let mut open: Vec<Number> = self.numbers().filter(|&at| is_closed && set[at]).collect();
        while let Some(at) = open.pop() {
            for node in 0..self.nodes {
                for &state in self.moves_at(at, node).iter().flatten().flatten() {
                    let next = self.with(at, node, state);
                    if !std::mem::replace(&mut set[next], true) {
                        open.push(next);
                    }
                }
            }
        }
        set
    }

    pub fn network(&self) -> Network {
        let links = self.links.iter().map(|&(a, b)| (id_of(a), id_of(b), ()));
        Network::new((0..self.nodes).map(id_of), links).unwrap()
    }

    pub fn numbers(&self) -> std::ops::Range<Number> {
        0..self.weight(self.nodes)
    }

    fn weight(&self, node: usize) -> usize {
        usize::from(self.values).pow(node as u32)
    }

    pub fn state(&self, at: Number, node: usize) -> u8 {
        (at / self.weight(node) % usize::from(self.values)) as u8
    }

    pub fn states(&self, at: Number) -> Vec<u8> {
        (0..self.nodes).map(|node| self.state(at, node)).collect()
    }

    pub fn with(&self, at: Number, node: usize, state: u8) -> Number {
        at + usize::from(state) * self.weight(node)
            - usize::from(self.state(at, node)) * self.weight(node)
    }

    pub fn number(&self, states: &[u8]) -> Number {
        states.iter().enumerate().fold(0, |at, (node, &state)| self.with(at, node, state))
    }

    pub fn number_of(&self, all: Configuration<'_, u8>) -> Number {
        all.iter().fold(0, |at, (id, &state)| self.with(at, node_of(id), state))
    }

    pub fn are_linked(&self, a: usize, b: usize) -> bool {
        self.links.contains(&(a.min(b), a.max(b)))
    }

    pub fn moves_at(&self, at: Number, node: usize) -> &[Dice] {
        let hidden =
            (0..self.nodes).filter(|&other| other != node && !self.are_linked(node, other));
        &self.moves[node][hidden.fold(at, |at, other| self.with(at, other, 0))]
    }

    pub fn enabled(&self, at: Number) -> Vec<usize> {
        (0..self.nodes).filter(|&node| !self.moves_at(at, node).is_empty()).collect()
    }
}

/// Where each of `moves` leads, as `draw` has it.
pub fn roll(moves: &[Dice], mut draw: impl FnMut(u32) -> u32) -> Vec<u8> {
    let mut pick = |sides: usize| if sides == 1 { 0 } else { draw(sides as u32) as usize };
    let face = |dice: &Dice| {
        let list = &dice[pick(dice.len())];
        list[pick(list.len())]
    };
    moves.iter().map(face).collect()
}

impl Algorithm for Table {
    type State = u8;
    type Weight = ();

    fn name(&self) -> String {
        "table".into()
    }

    fn clean_state(&self, _: NodeId) -> u8 {
        0
    }

    fn moves(&self, node: &impl View<u8>) -> Moves<u8> {
        let own = self.with(0, node_of(node.id()), *node.state());
        let seen =
            node.neighbors().fold(own, |at, other| self.with(at, node_of(other.id), *other.state));
        let states = roll(&self.moves[node_of(node.id())][seen], |sides| node.draw(sides));
        RULES.iter().zip(states).map(|(rule, state)| rule.to(state)).collect()
    }
}

impl Legitimacy for Table {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, u8>) -> bool {
        assert_eq!(all.enabled_count(), self.enabled(self.number_of(all)).len());
        self.legitimate[self.number_of(all)]
    }
}
