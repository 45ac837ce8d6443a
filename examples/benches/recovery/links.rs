//! The same faults over message passing, on 1 ms links in virtual time.
//!
//! The outage is in milliseconds without any delivery, and includes the wait for a link's timeout.

use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use ss_core::net::{Conditions, Config, VirtualNetwork};
use ss_core::{Network, Rng};

use crate::Spread;
use crate::faults::Kind;
use crate::routers::{Probes, Routed, Router};

pub const FAULTS: u64 = 9;
const TIMEOUT: Duration = Duration::from_millis(500);
const SAMPLE: Duration = Duration::from_millis(10);

pub trait Deployed: Routed<State: Serialize + DeserializeOwned> {}

impl<A: Routed<State: Serialize + DeserializeOwned>> Deployed for A {}

fn routers<A: Deployed>(net: &VirtualNetwork<A>) -> Vec<Router> {
    let router = |&id| A::router(net.node(id).expect("a running node").state());
    net.network().ids().iter().map(router).collect()
}

/// The outage in milliseconds, until the states are legitimate and every failure has been noticed.
fn repair<A: Deployed>(net: &mut VirtualNetwork<A>, rng: &mut Rng) -> f64 {
    let (network, noticed) = (net.network().clone(), net.now() + TIMEOUT + SAMPLE);
    let (mut probes, mut outage) = (Probes::new(&network, rng), Duration::ZERO);
    loop {
        let lost = probes.share_lost(&routers(net));
        if lost == 0.0 && net.now() > noticed && net.is_legitimate() {
            return outage.as_secs_f64() * 1e3;
        }
        outage += SAMPLE.mul_f64(lost);
        net.run_for(SAMPLE);
    }
}

/// The faults strike one after another, as a virtual network cannot be copied.
pub fn rows<A: Deployed>(algorithm: A, network: &Network<u64>) {
    let config = Config::new().heartbeat(TIMEOUT / 5).timeout(TIMEOUT);
    let mut net = VirtualNetwork::new(algorithm, network.clone(), config, Conditions::new());
    let rng = &mut Rng::new(1);
    repair(&mut net, rng);
    let mut row = |name: &str, strike: &dyn Fn(&mut VirtualNetwork<A>, &mut Rng)| {
        let outage = |_| {
            strike(&mut net, rng);
            repair(&mut net, rng)
        };
        let outages: Vec<f64> = (0..FAULTS).map(outage).collect();
        println!("  {:<7}{name:<20} outage in ms {}", A::NAME, Spread::of(outages.into_iter()));
    };
    for kind in [Kind::FailedLink, Kind::FailedNode, Kind::JoiningLeaf] {
        row(kind.name(), &|net, rng| {
            let faults = kind.draw(net.network(), &routers(net), rng);
            net.strike(faults).expect("faults that fit the network");
        });
    }
    row("a node reboots", &|net, rng| {
        let node = *rng.pick(net.network().ids()).expect("a node");
        net.restart(node).expect("a known node");
    });
}
