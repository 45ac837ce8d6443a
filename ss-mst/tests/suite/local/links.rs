//! The trees over message passing. Links with a constant delay are the hard ones: neighbours keep
//! acting in step, on old copies of each other.

use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, VirtualNetwork};
use ss_core::sim::sweep;
use ss_core::*;
use ss_mst::local::{BestRoutes, Hops, LocalMst, Place, Status, Tree};

use super::Runnable;

fn constant_delay() -> Conditions {
    Conditions::new().delay(Duration::from_millis(50)..=Duration::from_millis(50))
}

fn bad() -> Conditions {
    Conditions::new().loss(0.3).duplication(0.3).delay(Duration::ZERO..=Duration::from_millis(50))
}

trait Deployable: Runnable<State: Serialize + DeserializeOwned> {}

impl<A: Runnable<State: Serialize + DeserializeOwned>> Deployable for A {}

fn scrambled<A: Deployable>(algorithm: A, links: Conditions, seed: u64) -> VirtualNetwork<A> {
    let family = [Family::Sparse, Family::Grid, Family::Ring, Family::Geometric, Family::Tree]
        [seed as usize % 5];
    let network = family.generate(2 + seed as usize % 11, seed).unwrap();
    // Ids from 100 up leave room for invented roots that beat all real ones.
    let shifted = |id: NodeId| NodeId(id.0 + 100);
    let links_of = network.links().map(|(a, b, weight)| (shifted(a), shifted(b), weight % 16));
    let network = Network::new(network.ids().iter().copied().map(shifted), links_of).unwrap();
    let mut net = VirtualNetwork::new(algorithm, network, Config::new().seed(seed), links);
    net.scramble();
    net
}

fn settles<A: Deployable>(net: &mut VirtualNetwork<A>) -> bool {
    net.run_until_stable(Duration::from_secs(12), Duration::from_secs(120)).is_some()
}

fn outlives_everything<A: Deployable>(algorithm: A, links: Conditions, seed: u64) {
    let mut net = scrambled(algorithm, links, seed);
    let mut ids = net.network().ids().to_vec();
    Rng::new(seed).shuffle(&mut ids);
    assert!(settles(&mut net), "seed {seed}, from garbage");
    net.crash(ids[0]).unwrap();
    assert!(settles(&mut net), "seed {seed}, after a crash");
    net.restart(ids[0]).unwrap();
    assert!(settles(&mut net), "seed {seed}, after a restart");
    net.restart(ids[1]).unwrap();
    assert!(settles(&mut net), "seed {seed}, after a restart that nobody missed");
    net.partition(&ids[..ids.len() / 2]).unwrap();
    assert!(settles(&mut net), "seed {seed}, in a partition");
    net.heal();
    assert!(settles(&mut net), "seed {seed}, after a partition");
}

fn always_outlives_everything(algorithm: impl Deployable + Sync, runs: u64) {
    sweep(&Vec::from_iter(0..runs), 2, |&seed| {
        outlives_everything(algorithm.clone(), constant_delay(), seed);
        outlives_everything(algorithm.clone(), bad(), seed);
    });
}

#[test]
fn they_converge_on_even_and_on_bad_links() {
    always_outlives_everything(LocalMst::new(), 8);
    always_outlives_everything(Tree::new(Hops), 12);
}

#[test]
#[ignore = "deep: run in release mode"]
fn the_local_mst_converges_in_a_thousand_runs_each() {
    always_outlives_everything(LocalMst::new(), 1000);
}

/// The tree of hops, where `Report` does not wait to be seen.
#[derive(Clone)]
struct Unacknowledged(Tree<Hops, u64>);

impl Algorithm for Unacknowledged {
    type State = Place<u32>;
    type Weight = u64;

    fn name(&self) -> String {
        "unacknowledged".into()
    }

    fn clean_state(&self, id: NodeId) -> Place<u32> {
        self.0.clean_state(id)
    }

    fn moves(&self, node: &impl View<Place<u32>, u64>) -> Moves<Place<u32>> {
        let having_seen = |peer: Neighbor<'_, Place<u32>, u64>| {
            let mut place = peer.state.clone();
            place.seen = vec![(node.id(), node.state().epoch)];
            (peer.id, place, *peer.weight)
        };
        match node.state().status {
            Status::Freezing => self
                .0
                .moves(&Pretended { node, peers: node.neighbors().map(having_seen).collect() }),
            _ => self.0.moves(node),
        }
    }
}

struct Pretended<'a, V> {
    node: &'a V,
    peers: Vec<(NodeId, Place<u32>, u64)>,
}

impl<V: View<Place<u32>, u64>> View<Place<u32>, u64> for Pretended<'_, V> {
    fn id(&self) -> NodeId {
        self.node.id()
    }

    fn state(&self) -> &Place<u32> {
        self.node.state()
    }

    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, Place<u32>, u64>> {
        self.peers.iter().map(|(id, place, weight)| Neighbor::new(*id, place, weight))
    }

    fn draw(&self, sides: u32) -> u32 {
        self.node.draw(sides)
    }
}

impl Legitimacy for Unacknowledged {
    type Reference = BestRoutes<u32>;

    fn reference(&self, network: &Network<u64>) -> BestRoutes<u32> {
        self.0.reference(network)
    }

    fn holds_at(&self, best: &BestRoutes<u32>, node: &impl View<Place<u32>, u64>) -> bool {
        self.0.holds_at(best, node)
    }

    fn holds(&self, best: &BestRoutes<u32>, all: Configuration<'_, Place<u32>, u64>) -> bool {
        self.0.holds(best, all)
    }
}

impl Corruptible for Unacknowledged {
    fn arbitrary_state(&self, noise: &mut Noise<'_, u64>) -> Place<u32> {
        self.0.arbitrary_state(noise)
    }
}

/// Whether a route to a root that does not exist is still growing, long after the garbage should
/// have gone.
fn counts_up<A: Deployable<State = Place<u32>>>(algorithm: A, seed: u64) -> bool {
    let mut net = scrambled(algorithm, constant_delay(), seed);
    let longest = [5, 1, 1].map(|seconds| {
        net.run_for(Duration::from_secs(seconds));
        let routes = net.network().ids().iter().map(|&id| &net.node(id).unwrap().state().route);
        routes.filter(|route| net.node(route.root).is_none()).map(|route| route.cost).max()
    });
    longest.is_sorted_by(|earlier, later| earlier < later)
}

#[test]
fn without_acknowledgements_a_false_route_on_even_links_counts_up() {
    let seed = (0..1000).find(|&seed| counts_up(Unacknowledged(Tree::new(Hops)), seed)).unwrap();
    assert!(!counts_up(Tree::new(Hops), seed));
}
