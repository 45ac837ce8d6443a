//! How large a ring the symbolic engine can check where the sets have little pattern.

use std::time::Duration;

use ss_benches::{is_wanted, timed};
use ss_core::check::{Checker, Fairness, Scheduler, Verdict};
use ss_core::protocol::Protocol;
use ss_core::{Moves, NodeId, Ring, Rule, View};

/// The token ring in three bits of Gouda and Haddix (1996). A fast token, `pulse`, goes round as on
/// a two-state Dijkstra ring, and carries a slow one, `token`. Where that is false, it waits for a
/// second visit.
pub fn three_bits(ring: Ring) -> Protocol<(bool, bool, bool)> {
    let bit = [false, true];
    let rules = Protocol::new("three bits", (bit, bit, bit), move |node| {
        let Some(&(left_pulse, left_token, _)) = ring.left(node) else { return Moves::none() };
        let (&(pulse, token, is_ready), is_root) = (node.state(), node.id() == NodeId(0));
        let has_token = (token == left_token) == is_root;
        Rule::new("Pulse").when((pulse == left_pulse) == is_root, || match has_token {
            true if token || is_ready => (!pulse, !token, false),
            _ => (!pulse, token, has_token),
        })
    });
    rules.legitimate(move |all| {
        let holders = all.count_where(|node| {
            ring.left(node)
                .is_some_and(|left| (left.1 == node.state().1) == (node.id() == NodeId(0)))
        });
        holders == 1
    })
}

pub fn measure() {
    let name = "checker: symbolic, largest ring of three bits a node in 10 s";
    if !is_wanted(name) {
        return;
    }
    let mut largest = String::from("none");
    for nodes in 8..=64 {
        let (algorithm, network) =
            (three_bits(Ring::new(nodes)), Ring::new(nodes).network().expect("small"));
        let checker = Checker::new(&algorithm, &network).scheduler(Scheduler::Central);
        let checker = checker.fairness(Fairness::Unfair).time_limit(Duration::from_secs(10));
        let (found, seconds) = timed(|| checker.check_symbolically().expect("small views"));
        assert_ne!(found.verdict(), Verdict::Fails);
        let Some(steps) = found.worst_steps() else { break };
        largest = format!("{nodes} nodes, {steps} steps, in {seconds:.1} s");
    }
    println!("{name}: {largest}");
}
