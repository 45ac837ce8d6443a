//! The faults asked for on the command line.

use std::collections::BTreeSet;

use ss_core::NodeId;
use ss_core::sim::Fault;
use ss_examples::Failure;
use ss_examples::input::{Input, Number};

#[derive(Debug, clap::Args)]
#[command(
    next_help_heading = "Faults (repeatable; they strike together once the network has stabilized)"
)]
pub struct FaultArgs {
    /// Fill K random nodes with garbage
    #[arg(long, value_name = "K")]
    corrupt: Vec<usize>,
    /// Remove a node
    #[arg(long, value_name = "NAME", allow_negative_numbers = true)]
    fail_node: Vec<String>,
    /// Remove a link
    #[arg(long, num_args = 2, value_names = ["A", "B"], allow_negative_numbers = true)]
    fail_link: Vec<String>,
    /// Give a link another weight
    #[arg(long, num_args = 3, value_names = ["A", "B", "W"], allow_hyphen_values = true)]
    set_weight: Vec<String>,
}

impl FaultArgs {
    pub fn sets_weights(&self) -> bool {
        !self.set_weight.is_empty()
    }

    /// The faults, in an order in which none takes away what a later one names.
    pub fn resolve<W: Number>(&self, input: &Input<W>) -> Result<Vec<Fault<W>>, Failure> {
        let mut faults = Vec::new();
        for words in self.set_weight.chunks(3) {
            let (a, b) = link(input, "--set-weight", words)?;
            let weight = words[2]
                .parse()
                .map_err(|error| format!("--set-weight: {:?} {error}", words[2]))?;
            faults.push(Fault::SetWeight(a, b, weight));
        }
        let links: BTreeSet<_> = self
            .fail_link
            .chunks(2)
            .map(|ends| link(input, "--fail-link", ends))
            .collect::<Result<_, _>>()?;
        faults.extend(links.into_iter().map(|(a, b)| Fault::RemoveLink(a, b)));
        let nodes: BTreeSet<_> = self
            .fail_node
            .iter()
            .map(|name| input.node("--fail-node", name))
            .collect::<Result<_, _>>()?;
        let survivors = input.network.node_count() - nodes.len();
        faults.extend(nodes.into_iter().map(Fault::RemoveNode));
        if self.corrupted() > survivors {
            return Err(format!(
                "--corrupt: cannot corrupt {} nodes of {survivors}",
                self.corrupted()
            )
            .into());
        }
        faults.extend(self.corrupt.iter().copied().map(Fault::CorruptRandom));
        Ok(faults)
    }

    pub fn describe(&self) -> String {
        let corrupted = (!self.corrupt.is_empty())
            .then(|| format!("{} of the nodes corrupted", self.corrupted()));
        let nodes = self.fail_node.iter().map(|name| format!("node {name} failed"));
        let links =
            self.fail_link.chunks(2).map(|ends| format!("link {} – {} failed", ends[0], ends[1]));
        let weights = self
            .set_weight
            .chunks(3)
            .map(|words| format!("link {} – {} set to {}", words[0], words[1], words[2]));
        corrupted
            .into_iter()
            .chain(nodes)
            .chain(links)
            .chain(weights)
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn corrupted(&self) -> usize {
        self.corrupt.iter().fold(0, |all, &count| all.saturating_add(count))
    }
}

fn link<W>(input: &Input<W>, flag: &str, names: &[String]) -> Result<(NodeId, NodeId), Failure> {
    let (a, b) = (input.node(flag, &names[0])?, input.node(flag, &names[1])?);
    input.network.weight(a, b).ok_or_else(|| {
        format!("{flag}: there is no link between {:?} and {:?}", names[0], names[1])
    })?;
    Ok((a.min(b), a.max(b)))
}
