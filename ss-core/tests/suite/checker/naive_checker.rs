//! Every step written out, and each definition of `docs/model.md` as a plain fixed point. It shares
//! no method with the real checker: no components, no merged steps, no order.

use ss_core::check::{Fairness, Scheduler};

use super::naive_simulator::may_move;
use super::table::{Number, Table};

/// One bit for each configuration.
pub type Set = u32;

pub fn has(set: Set, at: Number) -> bool {
    set >> at & 1 == 1
}

/// What the daemon can choose: who moves, by which move, and where the dice can then lead.
pub struct Decision {
    pub from: Number,
    pub moves: Vec<(usize, usize)>,
    pub chances: Vec<(Number, f64)>,
    pub targets: Set,
}

impl Decision {
    pub fn moves_node(&self, node: usize) -> bool {
        self.moves.iter().any(|&(mover, _)| mover == node)
    }
}

type Test<'t> = &'t dyn Fn(&Decision) -> bool;

pub struct NaiveChecker<'a> {
    pub table: &'a Table,
    pub starts: Set,
    pub reachable: Set,
    pub legitimate: Set,
    /// Those of the reachable configurations.
    pub decisions: Vec<Decision>,
    /// If so, it takes each decision with the same chance, and fairness means nothing.
    pub is_daemon_random: bool,
}

fn decisions_at(table: &Table, scheduler: Scheduler, from: Number) -> Vec<Decision> {
    let mut lists = vec![Vec::new()];
    for node in 0..table.nodes {
        for list in lists.clone() {
            let choices = 0..table.moves_at(from, node).len();
            lists.extend(choices.map(|choice| [&list[..], &[(node, choice)]].concat()));
        }
    }
    lists.retain(|list| {
        may_move(table, scheduler, from, &Vec::from_iter(list.iter().map(|one| one.0)))
    });
    let decision = |moves: Vec<(usize, usize)>| {
        let mut chances = vec![(from, 1.0)];
        for &(node, choice) in &moves {
            let (dice, mut next) =
                (&table.moves_at(from, node)[choice], vec![0.0; table.numbers().end]);
            for (at, chance) in chances {
                for (list, &state) in
                    dice.iter().flat_map(|list| list.iter().map(move |face| (list, face)))
                {
                    next[table.with(at, node, state)] += chance / (dice.len() * list.len()) as f64;
                }
            }
            chances = next.into_iter().enumerate().filter(|&(_, chance)| chance > 0.0).collect();
        }
        let targets = chances.iter().fold(0, |set, (to, _)| set | 1 << to);
        Decision { from, moves, chances, targets }
    };
    lists.into_iter().map(decision).collect()
}

/// Applies `next` until that changes nothing.
pub fn fixed_point<T: PartialEq>(mut value: T, next: impl Fn(&T) -> T) -> T {
    loop {
        let following = next(&value);
        if following == value {
            return value;
        }
        value = following;
    }
}

impl<'a> NaiveChecker<'a> {
    pub fn new(table: &'a Table, scheduler: Scheduler, starts: Set) -> Self {
        let decisions =
            table.numbers().flat_map(|from| decisions_at(table, scheduler, from)).collect();
        let (reachable, is_daemon_random) = (Set::MAX, false);
        let mut naive =
            Self { table, starts, reachable, legitimate: 0, decisions, is_daemon_random };
        naive.legitimate = naive.such_that(|at| table.legitimate[at]);
        let reachable = fixed_point(starts, |&set| set | naive.after(set));
        naive.decisions.retain(|decision| has(reachable, decision.from));
        Self { reachable, ..naive }
    }

    /// The reachable configurations that pass `test`.
    pub fn such_that(&self, test: impl Fn(Number) -> bool) -> Set {
        let passing = self.table.numbers().filter(|&at| test(at));
        passing.fold(0, |set, at| set | 1 << at) & self.reachable
    }

    pub fn after(&self, set: Set) -> Set {
        let from_set = self.decisions.iter().filter(|decision| has(set, decision.from));
        from_set.fold(0, |all, decision| all | decision.targets)
    }

    fn sources(&self, test: impl Fn(&Decision) -> bool) -> Set {
        self.decisions
            .iter()
            .filter(|decision| test(decision))
            .fold(0, |set, one| set | 1 << one.from)
    }

    /// Where runs from `set` can get while they stay `within` another.
    pub fn reached_from(&self, set: Set, within: Set) -> Set {
        fixed_point(set & within, |&set| set | self.after(set) & within)
    }

    /// The definition of weak stabilization, but for closure.
    pub fn can_converge_from_everywhere(&self) -> bool {
        self.such_that(|at| self.reached_from(1 << at, Set::MAX) & self.legitimate == 0) == 0
    }

    /// The fewest steps from a start into `goal`.
    pub fn distance_to(&self, goal: Set) -> Option<usize> {
        let layers = std::iter::successors(Some(self.starts), |&set| Some(self.after(set)));
        layers.take(self.table.numbers().end).position(|layer| layer & goal != 0)
    }

    /// Where a step can leave the legitimate configurations.
    pub fn exits(&self) -> Set {
        self.legitimate & self.sources(|decision| decision.targets & !self.legitimate != 0)
    }

    pub fn ends(&self) -> Set {
        self.reachable & !self.sources(|_| true)
    }

    /// Whether the daemon can go on for ever by `allowed` decisions, with probability 1, and take
    /// one of each kind of `recurring` again and again.
    fn can_go_on(&self, allowed: Test<'_>, recurring: &[Test<'_>]) -> bool {
        let stays = |set: Set, one: &Decision| {
            allowed(one) && has(set, one.from) && one.targets & !set == 0
        };
        let can_get_to = |set: Set, wanted: Test<'_>| {
            fixed_point(0, |&near| {
                self.sources(|one| stays(set, one) && (wanted(one) || one.targets & near != 0))
            })
        };
        let keep = |&set: &Set| recurring.iter().fold(set, |set, wanted| can_get_to(set, wanted));
        fixed_point(self.reachable, keep) != 0
    }

    /// The same for a random daemon. It does so with a chance above 0 if, from some point on, it has
    /// no other choice, and can always get to a `recurring` decision.
    fn must_go_on(&self, allowed: Test<'_>, recurring: Test<'_>) -> bool {
        let future = |at: Number| self.reached_from(1 << at, Set::MAX);
        let wanted = self.sources(recurring);
        let bad = self.sources(|one| !allowed(one)) | self.such_that(|at| future(at) & wanted == 0);
        self.such_that(|at| future(at) & bad == 0) != 0
    }

    /// The same for one kind of `recurring` decision, in a run that has this `fairness`.
    pub fn has_endless_run(
        &self,
        fairness: Fairness,
        allowed: Test<'_>,
        recurring: Test<'_>,
    ) -> bool {
        if self.is_daemon_random {
            return self.must_go_on(allowed, recurring);
        }
        let enabled = Vec::from_iter(self.table.numbers().map(|at| self.table.enabled(at)));
        let enabled = |one: &Decision| &enabled[one.from];
        let serves = |node| {
            move |one: &Decision| {
                one.moves_node(node) || fairness == Fairness::Weak && !enabled(one).contains(&node)
            }
        };
        let can_serve = |nodes: &[usize], allowed: Test<'_>| {
            let tests = Vec::from_iter(nodes.iter().copied().map(serves));
            let tests = tests.iter().map(|test| test as Test<'_>).chain([recurring]);
            self.can_go_on(allowed, &Vec::from_iter(tests))
        };
        let subset = |bits: usize| {
            Vec::from_iter((0..self.table.nodes).filter(|node| bits >> node & 1 == 1))
        };
        match fairness {
            Fairness::Unfair => can_serve(&[], allowed),
            Fairness::Weak => can_serve(&subset(usize::MAX), allowed),
            // In the end some nodes move again and again, and the others are never enabled.
            Fairness::Strong => (1..1 << self.table.nodes).map(subset).any(|lively| {
                can_serve(&lively, &|one| {
                    enabled(one).iter().all(|node| lively.contains(node)) && allowed(one)
                })
            }),
            other => panic!("the naive checker does not know the {other} daemon"),
        }
    }

    pub fn can_stay_in(&self, fairness: Fairness, set: Set) -> bool {
        self.has_endless_run(fairness, &|decision| has(set, decision.from), &|_| true)
    }
}
