//! Time to converge and traffic at rest, in virtual time with the default timers.

use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, VirtualNetwork};
use ss_examples::bench::{is_wanted, median};
use ss_mst::silent::SilentMst;
use ss_mst::{MstAlgorithm, SsMst};

const AT_REST: Duration = Duration::from_secs(20);

fn row<A: MstAlgorithm<Weight = u64, State: Serialize + DeserializeOwned> + Clone>(
    algorithm: A,
    links: &str,
    conditions: &Conditions,
) {
    let run = |seed| {
        let network = Family::Sparse.generate(30, seed).expect("a small network");
        let mut net = VirtualNetwork::new(
            algorithm.clone(),
            network,
            Config::new().seed(seed),
            conditions.clone(),
        );
        net.scramble();
        let time = net
            .run_until_stable(Duration::from_secs(10), Duration::from_secs(3600))
            .expect("convergence");
        let before = net.traffic().bytes_sent;
        net.run_for(AT_REST);
        (
            time.as_secs_f64(),
            (net.traffic().bytes_sent - before) as f64
                / net.network().link_count() as f64
                / AT_REST.as_secs_f64(),
        )
    };
    let (times, bytes): (Vec<f64>, Vec<f64>) = (1..=11).map(run).unzip();
    println!(
        "{:<10} {links:<6} converges in {:.2} s, then {:.0} bytes a link a second",
        algorithm.name(),
        median(times),
        median(bytes)
    );
}

fn main() {
    if is_wanted("messages") {
        println!("messages: sparse:30 from garbage, median of 11 seeds");
        let bad = Conditions::new()
            .loss(0.3)
            .duplication(0.3)
            .delay(Duration::ZERO..=Duration::from_millis(50));
        for (links, conditions) in [("good", Conditions::new()), ("bad", bad)] {
            row(SsMst::new(), links, &conditions);
            row(SilentMst::new(), links, &conditions);
        }
    }
}
