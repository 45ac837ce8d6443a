//! Check a claim on every small network. Try `--daemon synchronous`.

use std::process::ExitCode;

use clap::{Parser, value_parser};
use ss_core::adversary::Cost;
use ss_core::check::{Checker, Fairness, Scheduler, Topologies};
use ss_core::domain::Domain;
use ss_core::protocol::Protocol;
use ss_core::{Moves, Network, NodeId, Rule, View};
use ss_examples::checking::{Limits, passes};
use ss_examples::{Failure, exit_code, output};

/// Checks Hsu and Huang's maximal matching (1992) on every connected network, under the unfair
/// daemon, and that n nodes with m links take at most 2m + n steps.
///
/// Exits with 0 if there is a verdict either way, 1 if a limit was reached, and 2 on bad input.
#[derive(Parser)]
#[command(name = "matching")]
struct Args {
    /// The most nodes
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u8).range(1..=7))]
    nodes: u8,
    /// central, locally-central, distributed or synchronous
    #[arg(long, default_value = "central")]
    daemon: Scheduler,
    #[command(flatten)]
    limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// A node points to its partner, or to the one it has proposed to.
fn matching() -> Protocol<Option<NodeId>> {
    Protocol::new("maximal matching", Domain::pointer(), |node| {
        let me = Some(node.id());
        // The daemon picks among the neighbours, so the order of ids does not matter.
        let point_to_any = |rule: Rule, pointer| {
            let moves =
                node.neighbors().map(|other| rule.when(*other.state == pointer, || Some(other.id)));
            moves.collect::<Moves<_>>()
        };
        match *node.state() {
            None => point_to_any(Rule::new("Accept"), me)
                .or_else(|| point_to_any(Rule::new("Propose"), None)),
            Some(id) => {
                let has_hope =
                    node.neighbor(id).is_some_and(|other| [None, me].contains(other.state));
                Rule::new("Withdraw").when(!has_hope, || None)
            }
        }
    })
    .legitimate_at_each_node(|node| match *node.state() {
        Some(id) => node.neighbor(id).is_some_and(|partner| *partner.state == Some(node.id())),
        None => node.neighbors().all(|other| other.state.is_some()),
    })
}

fn main() -> ExitCode {
    exit_code(check(&Args::parse()))
}

fn check(args: &Args) -> Result<bool, Failure> {
    let (algorithm, mut within_bound) = (matching(), true);
    let survey = Topologies::new(1..=args.nodes.into()).anonymous().check(|network| {
        let checker =
            Checker::new(&algorithm, network).scheduler(args.daemon).fairness(Fairness::Unfair);
        let report = args.limits.apply(checker, |checker| checker.check())?;
        let bound = (2 * network.link_count() + network.node_count()) as u64;
        within_bound &= report.worst_steps().is_some_and(|steps| steps <= bound);
        Ok(report)
    })?;

    let stabilizes = passes(survey.verdict());
    let sizes = survey.sizes().iter().map(|size| {
        let worst_steps = size.worst(Cost::Steps).ok();
        serde_json::json!({"nodes": size.nodes(), "networks": size.networks(), "worst_steps": worst_steps})
    });
    let links = |network: &Network| Vec::from_iter(network.links().map(|(a, b, ())| [a, b]));
    let json = serde_json::json!({
        "stabilizes": stabilizes,
        "within_bound": stabilizes.map(|_| within_bound),
        "sizes": Vec::from_iter(sizes),
        "smallest_failure": survey.smallest_failure().map(|(network, _)| links(network)),
    });
    let text = match stabilizes {
        Some(true) if within_bound => format!("{survey}\nNo run takes more than 2m + n steps."),
        Some(true) => format!("{survey}\nSome run takes more than 2m + n steps."),
        _ => survey.to_string(),
    };
    output::print(&if args.json { json.to_string() } else { text })?;
    Ok(stabilizes.is_some())
}
