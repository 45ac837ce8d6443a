//! The checker's two engines: memory, and time beside a baseline.

mod clock;
#[path = "../../colouring/colouring.rs"]
mod colouring;
mod explicit;
mod numbering;
mod reach;
#[path = "../../token_ring/ring.rs"]
mod ring;
mod rings;
mod saturation;
mod symbolic;

use ss_benches::{is_wanted, peak_memory_of};
use ss_core::Ring;
use ss_core::adversary::Cost;
use ss_core::check::{CheckError, Checker, Fairness, Report, Scheduler};

use ring::TokenRing;

/// Checks the token ring with K = n under the unfair daemon.
fn check_ring(
    nodes: u32,
    scheduler: Scheduler,
    check: impl FnOnce(Checker<'_, TokenRing>) -> Result<Report<u32>, CheckError>,
) -> Report<u32> {
    let algorithm = TokenRing { ring: Ring::new(nodes), k: nodes };
    let network = algorithm.ring.network().expect("a small ring");
    let checker = Checker::new(&algorithm, &network).limit(20_000_000);
    let found =
        check(checker.scheduler(scheduler).fairness(Fairness::Unfair)).expect("a sound algorithm");
    assert!(found.stabilizes());
    found
}

fn memory(what: &str, configurations: u64, check: impl FnOnce() -> Report<u32>) {
    let name = format!("checker: bytes a configuration, {what}");
    let work = || assert_eq!(check().configurations(), configurations);
    if let Some(bytes) = is_wanted(&name).then(|| peak_memory_of(&name, work)).flatten() {
        println!("{name}: {:.3} at the peak of the whole process", bytes / configurations as f64);
    }
}

fn main() {
    let ring = |nodes, check: fn(Checker<'_, TokenRing>) -> _| {
        move || check_ring(nodes, Scheduler::Distributed, check)
    };
    memory("token ring", 7_u64.pow(7), ring(7, |checker| checker.check()));
    memory(
        "with moves and rounds",
        7_u64.pow(7),
        ring(7, |it| it.worst(Cost::Moves).worst(Cost::Rounds).check()),
    );
    memory("symbolic", 10_u64.pow(10), ring(10, |checker| checker.check_symbolically()));
    memory("colouring", 4_u64.pow(8), || {
        let (algorithm, ring) = (colouring::Colouring { uses_dice: true }, Ring::new(8).network());
        Checker::new(&algorithm, &ring.expect("a small ring"))
            .check_all(|_| 0..4)
            .expect("few draws")
    });
    saturation::largest_ring();
    explicit::compare();
    symbolic::compare();
    saturation::compare();
    numbering::compare();
    reach::measure();
}
