//! The share of messages that arrive in time on a grid of 1,000 nodes, while it is struck.
//!
//! **Standing** pairs are 100 that write once a second. **New** pairs are 100 others each second, so
//! that every message needs a lookup.
//!
//! A message counts if its ends are connected when it is sent, and neither stops before its time is up.

use std::collections::VecDeque;
use std::time::Duration;

use ss_benches::{Target, report};
use ss_core::NodeId;
use ss_core::generate::Family;
use ss_core::net::Conditions;

use crate::testbed::{SECOND, Testbed};
use crate::{SEEDS, thousand};

const PAIRS: u32 = 100;

/// How long a cut or a crash lasts, so that the network keeps its shape.
const OUTAGE: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
pub enum Trouble {
    /// A cut, a crash and a reboot take turns at random places, with this time between them.
    Churn(Duration),
    /// The root of a tree dies: each tree's in one run.
    RootDies,
    /// Every link loses this share.
    Loss(f64),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Standing,
    New,
    Broadcast,
}

pub struct Case {
    pub trouble: Trouble,
    /// For how long messages are sent. The trouble goes on until the last has had its time.
    pub seconds: u32,
    /// What must arrive within how many seconds: so many of a hundred, on three trees.
    pub targets: &'static [(Kind, u32, f64)],
}

enum Repair {
    Link(NodeId, NodeId),
    Node(NodeId),
}

#[derive(Default)]
struct Churn {
    struck: u32,
    /// By rising time.
    repairs: VecDeque<(Duration, Repair)>,
}

impl Churn {
    fn strike(&mut self, bed: &mut Testbed) {
        let due = bed.net.now() + OUTAGE;
        let running = Vec::from_iter(bed.meshes().map(|mesh| mesh.node().id()));
        let node = *bed.rng.pick(&running).expect("a running node");
        match self.struck % 3 {
            0 => {
                let links = bed.network.links().map(|(a, b, ())| (a, b));
                let working = Vec::from_iter(links.filter(|&(a, b)| bed.works(a, b)));
                let (a, b) = *bed.rng.pick(&working).expect("a working link");
                bed.set_cut((a, b), true);
                self.repairs.push_back((due, Repair::Link(a, b)));
            }
            1 => {
                bed.crash(node);
                self.repairs.push_back((due, Repair::Node(node)));
            }
            _ => bed.boot(node),
        }
        self.struck += 1;
    }

    fn repair_what_is_due(&mut self, bed: &mut Testbed) {
        while self.repairs.front().is_some_and(|(due, _)| *due <= bed.net.now()) {
            match self.repairs.pop_front().expect("the one just seen").1 {
                Repair::Link(a, b) => bed.set_cut((a, b), false),
                Repair::Node(node) => bed.boot(node),
            }
        }
    }
}

/// The percentage for each of the case's targets.
fn run(case: &Case, tree_count: u8, seed: u64) -> Vec<f64> {
    let conditions = match case.trouble {
        Trouble::Loss(loss) => Conditions::new().loss(loss),
        _ => Conditions::new(),
    };
    let bed = &mut Testbed::new(thousand(Family::Grid, seed), tree_count, conditions, seed);
    let standing = Vec::from_iter((0..PAIRS).map(|_| bed.any_pair()));
    standing.iter().for_each(|&pair| _ = bed.send(pair));
    bed.run_for(2 * SECOND);
    if let Trouble::RootDies = case.trouble {
        bed.crash(bed.root(seed as usize % usize::from(tree_count)));
    }

    let has_broadcasts = case.targets.iter().any(|&(kind, ..)| kind == Kind::Broadcast);
    let longest = case.targets.iter().map(|&(_, seconds, _)| seconds).max().unwrap_or(0);
    let (mut churn, mut sent) = (Churn::default(), [Vec::new(), Vec::new(), Vec::new()]);
    let step = SECOND / PAIRS;
    for tick in 0..(case.seconds + longest) * PAIRS {
        churn.repair_what_is_due(bed);
        if let Trouble::Churn(period) = case.trouble
            && step * tick >= period * churn.struck
        {
            churn.strike(bed);
        }
        if tick < case.seconds * PAIRS {
            let new = bed.any_pair();
            sent[Kind::Standing as usize].extend(bed.send(standing[(tick % PAIRS) as usize]));
            sent[Kind::New as usize].extend(bed.send(new));
            // Not in step with the faults.
            if has_broadcasts && tick % (PAIRS - 3) == 0 {
                sent[Kind::Broadcast as usize].extend(bed.broadcast(new.0));
            }
        }
        bed.run_for(step);
    }
    let percent = |&(kind, seconds, _): &(Kind, u32, f64)| {
        bed.percent_within(&sent[kind as usize], seconds * SECOND)
    };
    case.targets.iter().map(percent).collect()
}

pub fn rows(name: &str, case: &Case) {
    println!(
        "{name} percent that arrive: mean (worst) of {} runs of {} s",
        SEEDS.count(),
        case.seconds
    );
    let [on_three, on_one] =
        [3, 1].map(|trees| Vec::from_iter(SEEDS.map(|seed| run(case, trees, seed))));
    for (at, &(kind, seconds, least)) in case.targets.iter().enumerate() {
        let [(one, worst_of_one), (three, worst)] = [&on_one, &on_three].map(|runs| {
            let each = || runs.iter().map(|run| run[at]);
            (each().sum::<f64>() / runs.len() as f64, each().fold(100.0, f64::min))
        });
        let what = ["standing pairs", "new pairs", "broadcasts"][kind as usize];
        let detail = format!("({worst:.2}); on one tree {one:.2} ({worst_of_one:.2})");
        report(&format!("  {what}, within {seconds} s"), three, Target::AtLeast(least), &detail);
    }
}
