//! Time to converge and traffic at rest, in virtual time with the default timers; and what
//! `Config::mesh` does with one bad link.
//!
//! Bytes are those of both directions, without UDP and IP headers. A loss applies in each direction.

#[path = "../colouring/colouring.rs"]
mod colouring;

use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use ss_benches::{Spread, is_wanted, median};
use ss_core::atomicity::Exclusive;
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, Key, Keys, LinkStatus, VirtualNetwork};
use ss_core::{Corruptible, Legitimacy, Network, NodeId, Ring};
use ss_mst::SsMst;
use ss_mst::silent::SilentMst;

use colouring::Colouring;

const SEEDS: u64 = 11;
const AT_REST: Duration = Duration::from_secs(20);

/// Prints how `algorithm` does on each of `links` within its limit, once `prepare` has had its way.
fn rows<A: Legitimacy<State: Serialize + DeserializeOwned> + Clone>(
    (label, preset): (&str, Config),
    algorithm: A,
    network: impl Fn(u64) -> Network<A::Weight>,
    links: &[(&str, Conditions, Duration)],
    prepare: fn(&mut VirtualNetwork<A>),
) {
    for (kind, conditions, limit) in links.iter().filter(|_| is_wanted(label)) {
        let run = |seed| {
            let config = preset.seed(seed);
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

/// A triangle of the silent MST at rest, of which the link between `A` and `B` is to be troubled.
struct Triangle(VirtualNetwork<SilentMst<u64>>);

impl Triangle {
    const A: NodeId = NodeId(0);
    const B: NodeId = NodeId(1);

    fn new(config: Config) -> Self {
        let network = Ring::new(3).network().expect("a small network").map_weights(|()| 1);
        let mut net = VirtualNetwork::new(SilentMst::new(), network, config, Conditions::new());
        net.run_for(Duration::from_secs(10));
        Self(net)
    }

    /// Lets the link have these `conditions` for some `seconds`, and says if it is up at either end.
    fn run(&mut self, conditions: &Conditions, seconds: u64) -> bool {
        self.0.set_link_conditions(Self::A, Self::B, conditions.clone()).expect("its own nodes");
        self.0.run_for(Duration::from_secs(seconds));
        self.ends().any(|end| end.is_up)
    }

    fn ends(&self) -> impl Iterator<Item = LinkStatus<u64>> {
        self.0.nodes().take(2).filter_map(|node| node.links().next())
    }

    fn idle_bytes_a_second(&mut self, round_trip: Duration) -> f64 {
        let links = Conditions::new().delay(round_trip * 9 / 20..=round_trip * 11 / 20);
        let [before, after] = [30, 100].map(|seconds| {
            self.run(&links, seconds);
            self.ends().map(|end| end.traffic.bytes_sent).sum::<u64>()
        });
        (after - before) as f64 / 100.0
    }
}

fn quality_rows(label: &str, preset: Config) {
    if !is_wanted(label) {
        return;
    }
    // `measure` gives no figure if what it waits for does not happen.
    let row = |what: &str, measure: &dyn Fn(&mut Triangle) -> Option<f64>| {
        let figure = |seed| measure(&mut Triangle::new(preset.seed(seed)));
        let figures: Vec<f64> = (1..=SEEDS).filter_map(figure).collect();
        print!("{label:<13} {what:<44} {} of {SEEDS}", figures.len());
        if !figures.is_empty() {
            let Spread { median, mean, worst } = Spread::of(figures);
            print!(": {median:.0} (mean {mean:.0}, worst {worst:.0})");
        }
        println!();
    };
    let (good, dead) = (Conditions::new(), Conditions::new().loss(1.0));
    for percent in [30, 40, 55, 70] {
        let lossy = Conditions::new().loss(f64::from(percent) / 100.0);
        row(&format!("seconds until down at {percent}% loss, up to 600"), &|triangle| {
            (1..=600).find(|_| !triangle.run(&lossy, 1)).map(f64::from)
        });
    }
    row("times taken back in 50 flaps", &|triangle| {
        let is_taken_back = |_: &u32| {
            triangle.run(&dead, 6);
            triangle.run(&good, 2)
        };
        Some((0..50).filter(is_taken_back).count() as f64)
    });
    for round_trip in [2, 1500, 3000].map(Duration::from_millis) {
        row(&format!("idle bytes a second, round trip {round_trip:?}"), &|triangle| {
            Some(triangle.idle_bytes_a_second(round_trip))
        });
    }
    row("seconds until all is up for good after garbage", &|Triangle(net)| {
        net.scramble();
        let (start, mut last_down) = (net.now(), net.now());
        net.run_watching(Duration::from_secs(100), |now, node| {
            if node.links().any(|link| !link.is_up) {
                last_down = now;
            }
        });
        Some((last_down - start).as_secs_f64())
    });
}

fn main() {
    let delay = |least, most| Duration::from_millis(least)..=Duration::from_millis(most);
    let links = [
        ("good", Conditions::new(), Duration::from_secs(2)),
        ("slow", Conditions::new().delay(delay(50, 50)), Duration::from_secs(30)),
        (
            "bad",
            Conditions::new().loss(0.3).duplication(0.3).delay(delay(0, 50)),
            Duration::from_secs(30),
        ),
    ];
    // On `sparse:30`, from garbage.
    let plain = Config::new();
    rows(("messages ss-mst", plain), SsMst::new(), sparse, &links, VirtualNetwork::scramble);
    rows(
        ("messages silent-mst", plain),
        SilentMst::new(),
        sparse,
        &links,
        VirtualNetwork::scramble,
    );
    rows(("messages silent-mst keyed", plain), SilentMst::new(), sparse, &links, keyed);
    // Garbage in the estimates may keep a link out for a minute, so these start clean.
    for (label, preset) in [("messages clean new", plain), ("messages clean mesh", Config::mesh())]
    {
        rows((label, preset), SilentMst::new(), sparse, &links, |_| ());
    }
    quality_rows("quality new", plain);
    quality_rows("quality mesh", Config::mesh());

    // From a clean start, where the nodes are in step.
    let greedy = || Colouring { uses_dice: false };
    let unweighted: fn(u64) -> Network = |seed| sparse(seed).unweighted();
    for (shape, network) in [("sparse:30", unweighted), ("clique:16", clique)] {
        let label = |how| format!("exclusive {how} colouring {shape}");
        rows((&label("bare"), plain), greedy(), network, &links, |_| ());
        rows((&label("wrapped"), plain), Exclusive::new(greedy()), network, &links, |_| ());
    }
    let links = links.map(|(kind, conditions, limit)| (kind, conditions, 10 * limit));
    rows(("exclusive bare silent-mst", plain), SilentMst::new(), sparse, &links, |_| ());
    rows(
        ("exclusive wrapped silent-mst", plain),
        Exclusive::new(SilentMst::new()),
        sparse,
        &links,
        |_| (),
    );
}
