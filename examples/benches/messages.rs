//! Time to converge and traffic at rest, in virtual time with the default timers.

#[path = "../colouring/colouring.rs"]
mod colouring;

use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use ss_benches::{Spread, is_wanted, median};
use ss_core::atomicity::Exclusive;
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, Key, Keys, VirtualNetwork};
use ss_core::{Corruptible, Legitimacy, Network};
use ss_mst::SsMst;
use ss_mst::silent::SilentMst;

use colouring::Colouring;

const SEEDS: u64 = 11;
const AT_REST: Duration = Duration::from_secs(20);

/// Prints how `algorithm` does on each of `links` within its limit, once `prepare` has had its way.
fn rows<A: Legitimacy<State: Serialize + DeserializeOwned> + Clone>(
    label: &str,
    algorithm: A,
    network: impl Fn(u64) -> Network<A::Weight>,
    links: &[(&str, Conditions, Duration)],
    prepare: fn(&mut VirtualNetwork<A>),
) {
    for (kind, conditions, limit) in links.iter().filter(|_| is_wanted(label)) {
        let run = |seed| {
            let config = Config::new().seed(seed);
            let mut net =
                VirtualNetwork::new(algorithm.clone(), network(seed), config, conditions.clone());
            prepare(&mut net);
            let time = net.run_until_stable(Duration::from_secs(10), *limit)?;
            let before = net.traffic().bytes_sent;
            net.run_for(AT_REST);
            let bytes = (net.traffic().bytes_sent - before) as f64;
            let rate = bytes / net.network().link_count() as f64 / AT_REST.as_secs_f64();
            Some((time.as_secs_f64(), rate))
        };
        let (times, rates): (Vec<f64>, Vec<f64>) = (1..=SEEDS).filter_map(run).unzip();
        print!("{label:<38} {kind:<5} {} of {SEEDS} converge within {limit:?}", times.len());
        if !times.is_empty() {
            let Spread { median: time, mean, worst } = Spread::of(times);
            print!(
                ", in {time:.2} s (mean {mean:.2}, worst {worst:.2}), then {:.0} bytes a link a second",
                median(rates)
            );
        }
        println!();
    }
}

fn sparse(seed: u64) -> Network<u64> {
    Family::Sparse.generate(30, seed).expect("a small network")
}

fn clique(_: u64) -> Network {
    let links = (0..16_u64).flat_map(|a| (0..a).map(move |b| (a, b, ())));
    Network::from_links(links).expect("a small network")
}

fn keyed<A: Legitimacy<State: Serialize + DeserializeOwned> + Corruptible + Clone>(
    net: &mut VirtualNetwork<A>,
) {
    net.set_keys(Keys::new(Key::new([1; 32])));
    net.scramble();
}

fn main() {
    let delay = |least, most| Duration::from_millis(least)..=Duration::from_millis(most);
    let links = [
        ("good", Conditions::new(), Duration::from_secs(2)),
        ("even", Conditions::new().delay(delay(50, 50)), Duration::from_secs(30)),
        (
            "bad",
            Conditions::new().loss(0.3).duplication(0.3).delay(delay(0, 50)),
            Duration::from_secs(30),
        ),
    ];
    // On `sparse:30`, from garbage.
    rows("messages ss-mst", SsMst::new(), sparse, &links, VirtualNetwork::scramble);
    rows("messages silent-mst", SilentMst::new(), sparse, &links, VirtualNetwork::scramble);
    rows("messages silent-mst keyed", SilentMst::new(), sparse, &links, keyed);

    // From a clean start, where the nodes are in step.
    let greedy = || Colouring { uses_dice: false };
    let unweighted: fn(u64) -> Network = |seed| sparse(seed).unweighted();
    for (shape, network) in [("sparse:30", unweighted), ("clique:16", clique)] {
        let label = |how| format!("exclusive {how} colouring {shape}");
        rows(&label("bare"), greedy(), network, &links, |_| ());
        rows(&label("wrapped"), Exclusive::new(greedy()), network, &links, |_| ());
    }
    let links = links.map(|(kind, conditions, limit)| (kind, conditions, 10 * limit));
    rows("exclusive bare silent-mst", SilentMst::new(), sparse, &links, |_| ());
    rows("exclusive wrapped silent-mst", Exclusive::new(SilentMst::new()), sparse, &links, |_| ());
}
