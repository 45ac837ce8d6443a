//! Our whole check of the token ring, beside stateright's bare exploration at its fastest, which is
//! depth first. One thread is timed by its CPU seconds, and two by those on the wall.

use ss_benches::Target::AtLeast;
use ss_benches::{in_turns, is_wanted, report, timed};
use ss_core::Rng;
use ss_core::check::Scheduler;
use stateright::{Checker as _, Model, Property};

use crate::check_ring;
use crate::clock::cpu_timed;

/// The same graph at its cheapest: a state is an array, and an action a set of nodes. K is `N`.
#[derive(Clone)]
struct Bare<const N: usize> {
    scheduler: Scheduler,
    starts: Vec<[u8; N]>,
}

impl<const N: usize> Model for Bare<N> {
    type State = [u8; N];
    type Action = u8;

    fn init_states(&self) -> Vec<Self::State> {
        self.starts.clone()
    }

    fn actions(&self, x: &Self::State, actions: &mut Vec<u8>) {
        let tokens = (0..N).filter(|&node| (x[node] == x[(node + N - 1) % N]) == (node == 0));
        let tokens = tokens.map(|node| 1 << node);
        if self.scheduler == Scheduler::Central {
            return actions.extend(tokens);
        }
        let all: u8 = tokens.sum();
        actions.extend(std::iter::successors(Some(all), |&set| {
            Some((set - 1) & all).filter(|&smaller| smaller != 0)
        }));
    }

    fn next_state(&self, x: &Self::State, movers: u8) -> Option<Self::State> {
        let moved = |node: usize| if node == 0 { (x[0] + 1) % N as u8 } else { x[node - 1] };
        Some(std::array::from_fn(
            |node| if movers >> node & 1 == 1 { moved(node) } else { x[node] },
        ))
    }

    // Without a property, stateright explores nothing.
    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("in range", |_, x: &Self::State| usize::from(x[0]) < N)]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Call {
    Check,
    CheckFrom,
}

fn row<const N: usize>(what: &str, call: Call, scheduler: Scheduler, starts: &[[u8; N]]) {
    let name = format!("checker: {what}, {scheduler}, times stateright");
    if !is_wanted(&name) {
        return;
    }
    let ours = || {
        let found = check_ring(N as u32, scheduler, |checker| match call {
            Call::Check => checker.check(),
            Call::CheckFrom => {
                checker.check_from(starts.iter().map(|start| start.map(u32::from).into()))
            }
        });
        found.configurations()
    };
    let configurations = ours();
    let theirs = |threads| {
        let checker = Bare { scheduler, starts: starts.into() }.checker().threads(threads);
        let ((found, on_the_wall), cpu) = cpu_timed(|| timed(|| checker.spawn_dfs().join()));
        assert_eq!(found.unique_state_count() as u64, configurations);
        if threads == 1 { cpu } else { on_the_wall }
    };
    let [ours, one, two] = in_turns(5, [&|| cpu_timed(ours).1, &|| theirs(1), &|| theirs(2)]);
    let detail = format!(
        "{configurations} configurations: {ours} s against {one} s, or {two} s on two threads"
    );
    report(&name, one.median.min(two.median) / ours.median, AtLeast(1.0), &detail);
}

pub fn compare() {
    let digits =
        |number: u32| std::array::from_fn(|node| (number / 7_u32.pow(node as u32) % 7) as u8);
    let all: Vec<[u8; 7]> = (0..7_u32.pow(7)).map(digits).collect();
    // Too thin to be numbered by arithmetic, so every configuration is hashed.
    let mut rng = Rng::new(1);
    let few = Vec::from_iter((0..5000).map(|_| [(); 8].map(|()| rng.below(8) as u8)));
    for scheduler in [Scheduler::Central, Scheduler::Distributed] {
        row("the domain", Call::Check, scheduler, &all);
        row("the same as given starts", Call::CheckFrom, scheduler, &all);
        row("few given starts", Call::CheckFrom, scheduler, &few);
    }
}
