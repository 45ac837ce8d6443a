//! The symbolic engine beside the explicit one.

use ss_benches::Target::AtLeast;
use ss_benches::{in_turns, is_wanted, report, timed};
use ss_core::check::{Checker, Fairness, Scheduler};

use crate::check_ring;
use crate::rings::Kind;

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

fn bad_cases() {
    let name = "checker: symbolic, three states, times explicit";
    if !is_wanted(name) {
        return;
    }
    let (algorithm, ring) = Kind::ThreeStates.ring(13, 0);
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
    bad_cases();
}
