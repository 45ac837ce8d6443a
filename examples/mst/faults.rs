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
    /// Add a link; a new name is a node that joins
    #[arg(long, num_args = 3, value_names = ["A", "B", "W"], allow_hyphen_values = true)]
    add_link: Vec<String>,
}

impl FaultArgs {
    pub fn sets_weights(&self) -> bool {
        !self.set_weight.is_empty() || !self.add_link.is_empty()
    }

    /// The faults, in an order in which none takes away what a later one names. Nodes that join
    /// get their names in the legend.
    pub fn resolve<W: Number>(&self, input: &mut Input<W>) -> Result<Vec<Fault<W>>, Failure> {
        let mut faults = self.additions(input)?;
        let newcomers = faults.iter().filter(|fault| matches!(fault, Fault::AddNode(_))).count();
        for words in self.set_weight.chunks(3) {
            let (a, b) = link(input, "--set-weight", words)?;
            faults.push(Fault::SetWeight(a, b, weight("--set-weight", &words[2])?));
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
        let survivors = input.network.node_count() + newcomers - nodes.len();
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

    fn additions<W: Number>(&self, input: &mut Input<W>) -> Result<Vec<Fault<W>>, Failure> {
        let (mut faults, mut newcomers, mut added) = (Vec::new(), Vec::new(), BTreeSet::new());
        let Input { network, legend, .. } = input;
        // Ids from the largest up, so that a newcomer is not elected the root.
        let largest = network.ids().iter().max().map_or(0, |id| id.0);
        let ids = (0..).map(|above| NodeId(largest.wrapping_add(above)));
        let mut free_ids = ids.filter(|&id| network.index_of(id).is_none());
        for words in self.add_link.chunks(3) {
            let [a, b] = [&words[0], &words[1]].map(|name| {
                let known =
                    legend.find(network.ids(), name).or_else(|| legend.find(&newcomers, name));
                known.unwrap_or_else(|| {
                    let id = free_ids.next().expect("a network has fewer nodes than there are ids");
                    legend.set_name(id, name);
                    newcomers.push(id);
                    faults.push(Fault::AddNode(id));
                    id
                })
            });
            if a == b {
                return Err(format!("--add-link: {:?} cannot be linked to itself", words[0]).into());
            }
            if network.weight(a, b).is_some() || !added.insert((a.min(b), a.max(b))) {
                return Err(format!(
                    "--add-link: there is a link between {:?} and {:?} already; --set-weight changes one",
                    words[0], words[1]
                )
                .into());
            }
            faults.push(Fault::AddLink(a, b, weight("--add-link", &words[2])?));
        }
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
        let added = self
            .add_link
            .chunks(3)
            .map(|words| format!("link {} – {} added at {}", words[0], words[1], words[2]));
        corrupted
            .into_iter()
            .chain(nodes)
            .chain(links)
            .chain(weights)
            .chain(added)
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn corrupted(&self) -> usize {
        self.corrupt.iter().fold(0, |all, &count| all.saturating_add(count))
    }
}

fn weight<W: Number>(flag: &str, text: &str) -> Result<W, Failure> {
    Ok(text.parse().map_err(|error| format!("{flag}: {text:?} {error}"))?)
}

fn link<W>(input: &Input<W>, flag: &str, names: &[String]) -> Result<(NodeId, NodeId), Failure> {
    let (a, b) = (input.node(flag, &names[0])?, input.node(flag, &names[1])?);
    input.network.weight(a, b).ok_or_else(|| {
        format!("{flag}: there is no link between {:?} and {:?}", names[0], names[1])
    })?;
    Ok((a.min(b), a.max(b)))
}
