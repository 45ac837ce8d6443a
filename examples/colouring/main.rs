//! Lesson: why an algorithm may need dice, and how the checker treats them.

mod colouring;

use ss_core::Ring;
use ss_core::check::Checker;
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator};
use ss_examples::Failure;

use colouring::Colouring;

fn main() -> Result<(), Failure> {
    let triangle = Ring::new(3).network()?;
    for (heading, uses_dice) in
        [("Without dice", false), ("With dice, and so with probability 1", true)]
    {
        let report = Checker::new(&Colouring { uses_dice }, &triangle).check_all(|_| 0..4)?;
        println!("== {heading}\n{report}\n");
    }

    let network = Family::Sparse.generate(10_000, 1)?.unweighted();
    let mut simulator = Simulator::builder(Colouring { uses_dice: true }, network).build();
    let run = simulator.recover(Budget::rounds(1000));
    let colours = simulator.states().iter().max().map_or(0, |highest| highest + 1);
    println!(
        "== 10,000 nodes, all alike at first\n{} after {} rounds, with {colours} colours.",
        run.outcome, run.rounds
    );
    Ok(())
}
