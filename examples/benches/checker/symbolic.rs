//! The symbolic engine beside the explicit one.

use ss_benches::Target::AtLeast;
use ss_benches::{in_turns, is_wanted, report, timed};
use ss_core::check::{Checker, Fairness, Scheduler};
use ss_core::protocol::Protocol;
use ss_core::{Moves, NodeId, Ring, Rule, View};

use crate::check_ring;

fn token_ring(scheduler: Scheduler) {
    let name = format!("checker: symbolic, {scheduler}");
    if !is_wanted(&name) {
        return;
    }
    let seconds = |nodes, steps, is_symbolic| {
        let (found, seconds) = timed(|| {
            check_ring(nodes, scheduler, |it| {
                if is_symbolic { it.check_symbolically() } else { it.check() }
            })
        });
        assert_eq!(found.worst_steps(), Some(steps));
        seconds
    };
    let [explicit, eight, ten] = in_turns(
        3,
        [&|| seconds(8, 75, false), &|| seconds(8, 75, true), &|| seconds(10, 124, true)],
    );
    for (nodes, ours, target) in [(8, eight, 20.0), (10, ten, 1.0)] {
        let name = format!("{name}, n = {nodes}, times explicit at 8");
        report(
            &name,
            explicit.median / ours.median,
            AtLeast(target),
            &format!("{ours} s against {explicit} s"),
        );
    }
}

/// Dijkstra's ring with three states, whose sets of configurations have little pattern.
fn three_states(ring: Ring, last: NodeId) -> Protocol<u8> {
    let rules = Protocol::new("three states", 0..3_u8, move |node| {
        let Some((&left, &right)) = ring.left(node).zip(ring.right(node)) else {
            return Moves::none();
        };
        let (own, up) = (*node.state(), |state: u8| (state + 1) % 3);
        match node.id() {
            NodeId(0) => Rule::new("Bottom").when(up(own) == right, || up(up(own))),
            id if id == last => {
                Rule::new("Top").when(left == right && up(left) != own, || up(left))
            }
            _ => Rule::new("Pass").when([left, right].contains(&up(own)), || up(own)),
        }
    });
    rules.legitimate(|all| all.enabled_count() <= 1)
}

fn unkind() {
    let name = "checker: symbolic, three states, times explicit";
    if !is_wanted(name) {
        return;
    }
    let (algorithm, ring) =
        (three_states(Ring::new(13), NodeId(12)), Ring::new(13).network().expect("small"));
    let checker =
        Checker::new(&algorithm, &ring).scheduler(Scheduler::Central).fairness(Fairness::Unfair);
    let steps = checker.check().expect("a sound algorithm").worst_steps();
    let symbolic =
        || assert_eq!(checker.check_symbolically().expect("small views").worst_steps(), steps);
    let [ours, explicit] = in_turns(3, [&|| timed(symbolic).1, &|| timed(|| checker.check()).1]);
    println!("{name}: {:.2}, {ours} s against {explicit} s", explicit.median / ours.median);
}

pub fn compare() {
    token_ring(Scheduler::Central);
    token_ring(Scheduler::Distributed);
    unkind();
}
