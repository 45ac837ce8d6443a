//! What one small fault costs each algorithm, under the synchronous daemon.
//!
//! **Outage** is the share of pairs that labels cannot route between, summed over the rounds of
//! the repair: 1 is as bad as one round without any delivery.
//!
//! It is sampled on 100 random connected pairs, whose senders know the present label and take no
//! shortcuts. Most of the nodes that the local trees **disturb** only update a count or acknowledge
//! a neighbour. A joining leaf's link has the weight of a random other.

mod faults;
mod links;
mod routers;

use nca_label::Host;
use ss_benches::{Spread, Target, is_wanted, report};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Fault, Simulator};
use ss_core::{Network, Noise, Rng};
use ss_mst::SsMst;
use ss_mst::local::{Hops, LocalMst, Tree};
use ss_mst::silent::SilentMst;

use faults::Kind;
use routers::{Probes, Routed, Router};

const FAULTS: u64 = 200;

struct Cost {
    outage: f64,
    rounds: f64,
    disturbed: f64,
    /// The nodes whose label afterwards is not the one before.
    relabelled: f64,
}

struct Row {
    kind: Kind,
    outage: Spread,
    disturbed: Spread,
}

fn routers_of<A: Routed>(simulator: &Simulator<A>) -> Vec<Router> {
    simulator.states().iter().map(A::router).collect()
}

fn repair<A: Routed>(stable: &Simulator<A>, faults: Vec<Fault<u64>>, rng: &mut Rng) -> Cost {
    let mut simulator = stable.clone();
    if let [Fault::Corrupt(id)] = faults[..] {
        // Copies of one simulator would all draw their garbage from one seed.
        let node = stable.network().index_of(id).expect("a known node");
        let noise = &mut Noise::new(stable.network(), node, rng.next_u64());
        simulator.set_state(id, stable.algorithm().arbitrary_state(noise)).expect("a known node");
    } else {
        simulator.strike(faults).expect("faults that fit the network");
    }
    let (network, mut routers) = (simulator.network().clone(), routers_of(&simulator));
    let mut probes = Probes::new(&network, rng);
    let (mut lost, mut outage) = (probes.share_lost(&routers), 0.0);
    let recovery = simulator.recover_observed(Budget::UNLIMITED, |step| {
        outage += lost;
        let mut has_changed = false;
        for &(node, _) in step.fired() {
            let router = A::router(step.configuration().state_at(node));
            has_changed |= router != routers[node.get()];
            routers[node.get()] = router;
        }
        if has_changed {
            lost = probes.share_lost(&routers);
        }
    });
    assert!(recovery.outcome.is_reached() && lost == 0.0);
    let is_relabelled = |&(&id, router): &(_, &Router)| {
        stable.state(id).is_some_and(|before| A::router(before).label != router.label)
    };
    Cost {
        outage,
        rounds: recovery.rounds as f64,
        disturbed: recovery.disturbed as f64,
        relabelled: network.ids().iter().zip(&routers).filter(is_relabelled).count() as f64,
    }
}

fn rows<A: Routed>(algorithm: A, network: &Network<u64>) -> Vec<Row> {
    let mut stable = Simulator::builder(algorithm, network.clone()).build();
    assert!(stable.recover(Budget::UNLIMITED).outcome.is_reached());
    let routers = routers_of(&stable);
    let row = |kind: Kind| {
        let cost = |seed| {
            let rng = &mut Rng::new(seed);
            repair(&stable, kind.draw(network, &routers, rng), rng)
        };
        let costs: Vec<Cost> =
            (0..if kind == Kind::FailedRoot { 1 } else { FAULTS }).map(cost).collect();
        let spread = |of: fn(&Cost) -> f64| Spread::of(costs.iter().map(of));
        let row = Row {
            kind,
            outage: spread(|cost| cost.outage),
            disturbed: spread(|cost| cost.disturbed),
        };
        println!(
            "  {:<7}{:<20} outage {:<20} rounds {:<20} disturbed {:<22} relabelled {}",
            A::NAME,
            kind.name(),
            row.outage,
            spread(|cost| cost.rounds),
            row.disturbed,
            spread(|cost| cost.relabelled)
        );
        row
    };
    Kind::ALL.map(row).into()
}

fn compare_all(family: Family) {
    let network = faults::network(family, 1000);
    let paper = rows(SsMst::new(), &network);
    rows(SilentMst::new(), &network);
    let local = rows(LocalMst::new(), &network);
    rows(Tree::new(Hops).with_steady_labels(), &network);
    for (ours, theirs) in local.iter().zip(&paper) {
        let name = ours.kind.name();
        if [Kind::FailedLink, Kind::FailedNode, Kind::JoiningLeaf].contains(&ours.kind) {
            let share = 100.0 * ours.outage.median / theirs.outage.median;
            report(&format!("{name}, median outage"), share, Target::AtMost(1.0), "% of SS-MST's");
        }
        if ours.kind == Kind::FailedLink {
            let share = 100.0 * ours.outage.mean / theirs.outage.mean;
            report(&format!("{name}, mean outage"), share, Target::AtMost(25.0), "% of SS-MST's");
        }
    }
}

/// Without the other two, whose 200 repairs of each kind would take too long.
fn scale_up(family: Family) {
    let network = faults::network(family, 10_000);
    let local = rows(LocalMst::new(), &network);
    rows(Tree::new(Hops).with_steady_labels(), &network);
    for row in local.iter().filter(|row| row.kind != Kind::FailedRoot) {
        let share = 100.0 * row.disturbed.median / network.node_count() as f64;
        report(
            &format!("{}, median disturbed", row.kind.name()),
            share,
            Target::AtMost(2.0),
            "% of the nodes",
        );
    }
}

fn compare_over_links(family: Family) {
    let network = faults::network(family, 1000);
    links::rows(LocalMst::new(), &network);
    links::rows(SilentMst::new(), &network);
    links::rows(SsMst::new(), &network);
}

fn main() {
    let tables = [
        ("recovery on sparse:1000", FAULTS, Family::Sparse, compare_all as fn(Family)),
        ("recovery on geometric:1000", FAULTS, Family::Geometric, compare_all),
        ("recovery at scale, on sparse:10000", FAULTS, Family::Sparse, scale_up),
        ("recovery over links, on sparse:1000", links::FAULTS, Family::Sparse, compare_over_links),
    ];
    for (name, faults, family, table) in tables.into_iter().filter(|table| is_wanted(table.0)) {
        println!("{name}: median / mean / worst of {faults} faults");
        table(family);
    }
}
