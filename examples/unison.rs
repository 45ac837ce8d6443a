//! Being legitimate is not enough. Try `--period 5`, where the clocks can freeze, and
//! `--tail 2`, where resets can chase each other round the ring.

use std::process::ExitCode;

use clap::{Parser, value_parser};
use ss_core::behaviour::Behaviour;
use ss_core::check::{Checker, Fairness};
use ss_core::protocol::Protocol;
use ss_core::{Ring, Rule, View};
use ss_examples::checking::{Limits, passes};
use ss_examples::{Failure, exit_code, output};

/// Checks the unison of Boulinier, Petit and Villain (2004) on a ring, under the unfair daemon.
/// A ring of n nodes needs a period above n, and a tail of at least n - 2.
///
/// Exits with 0 if there is a verdict either way, 1 if a limit was reached, and 2 on bad input.
#[derive(Parser)]
#[command(name = "unison")]
struct Args {
    /// The size of the ring
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(3..=64))]
    nodes: u32,
    /// The clocks count modulo this [default: nodes + 1]
    #[arg(long, value_parser = value_parser!(i32).range(2..=1_000_000))]
    period: Option<i32>,
    /// A reset clock climbs back to 0 from minus this [default: nodes - 2]
    #[arg(long, value_parser = value_parser!(i32).range(0..=1_000_000))]
    tail: Option<i32>,
    #[command(flatten)]
    limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// The node's clock and its neighbours' are out of the tail, and at most one tick apart.
fn is_in_step(node: &impl View<i32>, period: i32) -> bool {
    let own = *node.state();
    let is_near = |other: i32| other >= 0 && (other - own + 1).rem_euclid(period) <= 2;
    own >= 0 && node.neighbors().all(|other| is_near(*other.state))
}

fn unison(period: i32, tail: i32) -> Protocol<i32> {
    Protocol::new("unison", -tail..period, move |node| {
        let (own, around) = (*node.state(), || node.neighbors().map(|other| *other.state));
        let next = (own + 1) % period;
        let may_tick = own >= 0 && around().all(|other| other == own || other == next);
        let may_climb = own < 0 && around().all(|other| (own..=0).contains(&other));
        let must_reset = own > 0 && !is_in_step(node, period);
        Rule::new("Tick")
            .when(may_tick, || next)
            .or_else(|| Rule::new("Climb").when(may_climb, || own + 1))
            .or_else(|| Rule::new("Reset").when(must_reset, || -tail))
    })
    .legitimate_at_each_node(move |node| is_in_step(node, period))
}

fn main() -> ExitCode {
    exit_code(check(&Args::parse()))
}

fn check(args: &Args) -> Result<bool, Failure> {
    let size = i32::try_from(args.nodes)?;
    let period = args.period.unwrap_or(size + 1);
    let algorithm = unison(period, args.tail.unwrap_or(size - 2));
    let network = Ring::new(args.nodes).network()?;
    let behaviour = Behaviour::<i32>::new()
        .every_step("only ticks", |step| {
            step.nodes().all(|node| !node.moved() || *node.after() == (node.before() + 1) % period)
        })
        .again_and_again_at_each_node("keeps ticking", |node| node.before() != node.after());
    let checker =
        Checker::new(&algorithm, &network).fairness(Fairness::Unfair).behaviour(&behaviour);
    let report = args.limits.apply(checker, |checker| checker.check())?;

    let stabilizes = passes(report.verdict());
    let json = serde_json::json!({
        "stabilizes": stabilizes,
        "worst_steps": report.worst_steps(),
        "configurations": report.configurations(),
    });
    output::print(&if args.json { json.to_string() } else { report.to_string() })?;
    Ok(stabilizes.is_some())
}
