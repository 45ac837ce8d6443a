//! Our whole check of the token ring with 7 nodes and K = 7, beside stateright's bare exploration
//! at its fastest, which is depth first.

#[path = "../token_ring/ring.rs"]
mod ring;

use ss_benches::Target::{AtLeast, AtMost};
use ss_benches::{in_turns, is_wanted, peak_memory_of, report, timed};
use ss_core::Ring;
use ss_core::check::{Checker, Fairness, Scheduler};
use stateright::{Checker as _, Model, Property};

const NODES: usize = 7;
const K: u8 = 7;
const CONFIGURATIONS: usize = (K as usize).pow(NODES as u32);

#[derive(Clone, Copy, Debug)]
enum Starts {
    /// The whole domain, which numbers the configurations in advance.
    Domain,
    /// The same configurations one by one, as stateright gets them.
    Given,
}

fn check(scheduler: Scheduler, starts: Starts) {
    let algorithm = ring::TokenRing { ring: Ring::new(NODES as u32), k: K.into() };
    let network = algorithm.ring.network().expect("a small ring");
    let checker =
        Checker::new(&algorithm, &network).scheduler(scheduler).fairness(Fairness::Unfair);
    let found = match starts {
        Starts::Domain => checker.check_all(|_| 0..algorithm.k),
        Starts::Given => {
            checker.check_from(all_starts().map(|start| start.map(u32::from).to_vec()))
        }
    };
    let found = found.expect("a sound algorithm");
    assert!(found.stabilizes() && found.configurations() == CONFIGURATIONS as u64);
}

fn all_starts() -> impl Iterator<Item = [u8; NODES]> {
    let digit =
        |number: usize, node| (number / usize::from(K).pow(node as u32) % usize::from(K)) as u8;
    (0..CONFIGURATIONS).map(move |number| std::array::from_fn(|node| digit(number, node)))
}

/// The same graph at its cheapest: a state is an array, and an action a set of nodes.
struct Bare(Scheduler);

impl Model for Bare {
    type State = [u8; NODES];
    type Action = u8;

    fn init_states(&self) -> Vec<Self::State> {
        all_starts().collect()
    }

    fn actions(&self, x: &Self::State, actions: &mut Vec<u8>) {
        let tokens = (0..NODES)
            .filter(|&node| (x[node] == x[(node + NODES - 1) % NODES]) == (node == 0))
            .map(|node| 1 << node);
        if self.0 == Scheduler::Central {
            return actions.extend(tokens);
        }
        let all: u8 = tokens.sum();
        actions.extend(std::iter::successors(Some(all), |&set| {
            Some((set - 1) & all).filter(|&smaller| smaller != 0)
        }));
    }

    fn next_state(&self, x: &Self::State, movers: u8) -> Option<Self::State> {
        let moved = |node: usize| if node == 0 { (x[0] + 1) % K } else { x[node - 1] };
        Some(std::array::from_fn(
            |node| if movers >> node & 1 == 1 { moved(node) } else { x[node] },
        ))
    }

    // Without a property, stateright explores nothing.
    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("in range", |_, x: &Self::State| x[0] < K)]
    }
}

fn explore(scheduler: Scheduler) {
    assert_eq!(
        Bare(scheduler).checker().threads(1).spawn_dfs().join().unique_state_count(),
        CONFIGURATIONS
    );
}

fn main() {
    if !is_wanted("checker") {
        return;
    }
    if let Some(bytes) = peak_memory_of(|| check(Scheduler::Distributed, Starts::Domain)) {
        report(
            "checker: bytes a configuration",
            bytes / CONFIGURATIONS as f64,
            AtMost(64.0),
            "peak of the whole process",
        );
    }
    for scheduler in [Scheduler::Central, Scheduler::Distributed] {
        for starts in [Starts::Domain, Starts::Given] {
            let (ours, theirs) = in_turns(
                5,
                || timed(|| check(scheduler, starts)).1,
                || timed(|| explore(scheduler)).1,
            );
            report(
                &format!("checker: times stateright, {scheduler}, {starts:?}"),
                theirs / ours,
                AtLeast(1.0),
                &format!("{ours:.2} s against {theirs:.2} s"),
            );
        }
    }
}
