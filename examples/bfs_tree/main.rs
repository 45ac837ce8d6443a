//! Simulate an algorithm, strike it with faults, and let an adversary look for slow runs.

mod bfs;

use ss_core::adversary::{Cost, Hunt};
use ss_core::daemon::Distributed;
use ss_core::generate::Family;
use ss_core::sim::{Budget, Fault, Simulator};
use ss_examples::Failure;

use bfs::Bfs;

fn main() -> Result<(), Failure> {
    let network = Family::Grid.generate(100, 1)?.unweighted();
    let (corner, next_to_it) = (network.ids()[0], network.ids()[1]);
    let bfs = Bfs { root: corner };
    let budget = Budget::rounds(1000);

    let mut simulator = Simulator::builder(bfs.clone(), network.clone())
        .daemon(Distributed)
        .arbitrary_start()
        .build();
    println!("From garbage, on a 10 × 10 grid:  {:?}", simulator.recover(budget));

    simulator.strike([Fault::CorruptRandom(3)])?;
    println!("After three nodes are corrupted:  {:?}", simulator.recover(budget));

    simulator.strike([Fault::RemoveLink(corner, next_to_it)])?;
    println!("After a link of the root fails:   {:?}", simulator.recover(budget));

    let slowest = Hunt::new(&bfs, &network).cost(Cost::Moves).max_runs(100).run();
    println!("The slowest of 100 runs takes {} moves.", slowest.statistics().moves());
    Ok(())
}
