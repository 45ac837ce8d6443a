//! The share of messages that arrive while cuts, crashes and reboots take turns, in virtual time.
//!
//! Nobody is told of a cut or a crash: the neighbours find out by their timeout. Each is undone
//! after [`OUTAGE`], so the network keeps its shape.

use std::collections::VecDeque;
use std::time::Duration;

use ss_benches::{Target, report};
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, VirtualNetwork};
use ss_core::sim::Fault;
use ss_core::{NodeId, Rng};

use crate::overlay::protocol;
use crate::senders::{Habit, Message, Net, RETRY, Senders, TRIES};

const SEEDS: u64 = 3;
const OUTAGE: Duration = Duration::from_secs(10);

/// The delay of a link, and so the step of the packets.
const TICK: Duration = Duration::from_millis(1);

/// The messages a second of each habit, and the number of standing pairs.
const PAIRS: usize = 100;

/// A network of 1,000 nodes, and how hard it is struck.
#[derive(Clone, Copy)]
pub struct Case {
    pub family: Family,
    pub period: Duration,
    pub faults: u32,
    /// Five heartbeats.
    pub timeout: Duration,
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
    fn strike(&mut self, net: &mut Net, rng: &mut Rng) {
        let (working, due) = (net.network(), net.now() + OUTAGE);
        let node = *rng.pick(working.ids()).expect("a running node");
        match self.struck % 3 {
            0 => {
                let link = working.links().nth(rng.below(working.link_count() as u64) as usize);
                let (a, b, ()) = link.expect("a working link");
                net.strike([Fault::RemoveLink(a, b)]).expect("a known link");
                self.repairs.push_back((due, Repair::Link(a, b)));
            }
            1 => {
                net.crash(node).expect("a known node");
                self.repairs.push_back((due, Repair::Node(node)));
            }
            _ => net.restart(node).expect("a known node"),
        }
        self.struck += 1;
    }

    fn repair_what_is_due(&mut self, net: &mut Net) {
        while self.repairs.front().is_some_and(|(due, _)| *due <= net.now()) {
            match self.repairs.pop_front().expect("the one just seen").1 {
                Repair::Link(a, b) => net.strike([Fault::AddLink(a, b, ())]).expect("a cut link"),
                Repair::Node(node) => net.restart(node).expect("a known node"),
            }
        }
    }
}

/// The senders of each habit, once all have finished. Faults go on until the last retry.
fn run(Case { family, period, faults, timeout }: Case, seed: u64) -> [Senders; 3] {
    let network = family.generate(1000, seed).expect("a small network").unweighted();
    let (ids, rng) = (network.ids().to_vec(), &mut Rng::new(seed));
    let config = Config::mesh().heartbeat(timeout / 5).timeout(timeout).seed(seed);
    let mut net =
        VirtualNetwork::new(protocol(), network, config, Conditions::new().delay(TICK..=TICK));
    while !net.is_legitimate() {
        net.run_for(Duration::from_secs(1));
    }

    let any_pair = |rng: &mut Rng| {
        let from = rng.below(ids.len() as u64) as usize;
        let to = (from + 1 + rng.below(ids.len() as u64 - 1) as usize) % ids.len();
        (ids[from], ids[to])
    };
    let standing_pairs = Vec::from_iter((0..PAIRS).map(|_| any_pair(rng)));
    let (mut all_senders, mut churn) = (Habit::ALL.map(Senders::new), Churn::default());
    let ticks = |time: Duration| (time.as_nanos() / TICK.as_nanos()) as usize;
    let (sending, between_messages) =
        (ticks(period * faults), ticks(Duration::from_secs(1)) / PAIRS);
    for tick in 0..sending + ticks(RETRY * TRIES) {
        churn.repair_what_is_due(&mut net);
        if tick % ticks(period) == 0 {
            churn.strike(&mut net, rng);
        }
        if tick < sending && tick % between_messages == 0 {
            let (standing, new) = (standing_pairs[tick / between_messages % PAIRS], any_pair(rng));
            for senders in &mut all_senders {
                let (from, to) = if senders.habit == Habit::Standing { standing } else { new };
                senders.send(&net, from, to);
            }
        }
        net.run_for(TICK);
        all_senders.iter_mut().for_each(|senders| senders.tick(&net));
    }
    all_senders
}

pub fn rows(name: &str, case: Case, has_targets: bool) {
    println!(
        "{name} for each 100 messages: mean (worst) of {SEEDS} runs of {} faults",
        case.faults
    );
    let runs = Vec::from_iter((1..=SEEDS).map(|seed| run(case, seed)));
    for (at, habit) in Habit::ALL.map(Habit::name).into_iter().enumerate() {
        // The mean, least and most of the runs.
        let per_hundred = |count: fn(&Message) -> u32| {
            let of_run = |messages: &[Message]| {
                100.0 * f64::from(messages.iter().map(count).sum::<u32>()) / messages.len() as f64
            };
            let each = || runs.iter().map(|run| of_run(&run[at].messages));
            let mean = each().sum::<f64>() / SEEDS as f64;
            (mean, each().fold(f64::MAX, f64::min), each().fold(0.0, f64::max))
        };
        let (first, worst_first, _) = per_hundred(|message| (message.arrived_in == Some(1)).into());
        let (ever, worst_ever, _) = per_hundred(|message| message.arrived_in.is_some().into());
        let (stale, _, worst_stale) = per_hundred(|message| message.was_stale.into());
        let (lookups, _, worst_lookups) = per_hundred(|message| message.lookups);
        println!(
            "  {habit:<20} first try {first:.1} ({worst_first:.1}), with retries {ever:.2} \
             ({worst_ever:.2}), stale {stale:.1} ({worst_stale:.1}), lookups {lookups:.1} \
             ({worst_lookups:.1})"
        );
        if has_targets {
            report(&format!("  {habit}, at the first try"), first, Target::AtLeast(90.0), "%");
            report(&format!("  {habit}, with retries"), ever, Target::AtLeast(99.0), "%");
        }
    }
}
