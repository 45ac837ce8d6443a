//! Why an algorithm may need dice, and how the checker treats them.

mod colouring;

use clap::{Parser, value_parser};
use ss_core::Ring;
use ss_core::check::Checker;
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator};
use ss_examples::Failure;
use ss_examples::checking::Limits;

use colouring::Colouring;

/// Checks a colouring with and without dice on a ring, and runs it on a large network.
#[derive(Parser)]
#[command(name = "colouring")]
struct Args {
    /// The size of the ring
    #[arg(long, default_value_t = 3, value_parser = value_parser!(u32).range(2..=64))]
    nodes: u32,
    #[command(flatten)]
    limits: Limits,
}

fn main() -> Result<(), Failure> {
    let args = Args::parse();
    let ring = Ring::new(args.nodes).network()?;
    for (heading, uses_dice) in
        [("Without dice", false), ("With dice, and so with probability 1", true)]
    {
        let algorithm = Colouring { uses_dice };
        let checker = Checker::new(&algorithm, &ring);
        let report = args.limits.apply(checker, |checker| checker.check_all(|_| 0..4))?;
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
