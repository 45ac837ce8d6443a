//! All that the daemon can do, as diagrams.

use std::vec::Vec;

use super::diagram::{Configurations, Steps};
use super::layout::Layout;
use super::table::Table;
use crate::Network;
use crate::check::Scheduler;
use crate::check::support::meter::Stop;

pub(super) struct System<'a> {
    pub(super) layout: Layout<'a>,
    pub(super) scheduler: Scheduler,
    /// By node.
    pub(super) enabled: Vec<Configurations<'a>>,
    pub(super) steps: Steps<'a>,
    /// By node, the steps in which it moves and nothing changes.
    idling: Vec<Steps<'a>>,
}

impl<'a> System<'a> {
    pub(super) fn new<W>(
        layout: Layout<'a>,
        rules: &[Table<'_>],
        scheduler: Scheduler,
        network: &Network<W>,
    ) -> Result<Self, Stop> {
        let keeping = rules.iter().map(|table| layout.keeping(table.node));
        let keeping = keeping.collect::<Result<Vec<_>, _>>()?;
        let obeying = rules.iter().map(|table| layout.obeying(table));
        let obeying = obeying.collect::<Result<Vec<_>, _>>()?;

        // What the scheduler allows of the nodes so far, a step of no node included.
        let mut allowed: Steps<'a> = layout.everything()?;
        let mut unchanged = allowed.clone();
        for &node in layout.order.iter().rev() {
            let (keeps, obeys) = (&keeping[node], &obeying[node]);
            allowed = match scheduler {
                Scheduler::Central => allowed.and(keeps)?.or(&unchanged.and(obeys)?)?,
                Scheduler::Distributed => allowed.and(&obeys.or(keeps)?)?,
                Scheduler::Synchronous => {
                    let rests = keeps.minus(&layout.answering(&rules[node])?)?;
                    allowed.and(&obeys.or(&rests)?)?
                }
                Scheduler::LocallyCentral => {
                    let mut around = network.adjacency(crate::NodeIndex(node as u32)).0.iter();
                    let alone = around.try_fold(obeys.clone(), |steps, port| {
                        steps.and(&keeping[port.index.get()])
                    })?;
                    allowed.and(&alone.or(keeps)?)?
                }
            };
            unchanged = unchanged.and(keeps)?;
        }

        // A step that changes nothing needs a node to make it.
        let idling = obeying.iter().map(|obeys| unchanged.and(obeys));
        let idling = idling.collect::<Result<Vec<_>, _>>()?;
        let steps =
            allowed.minus(&idling.iter().try_fold(unchanged, |none, one| none.minus(one))?)?;
        let enabled =
            rules.iter().map(|table| layout.answering(table)).collect::<Result<_, _>>()?;
        Ok(Self { layout, scheduler, enabled, steps, idling })
    }

    /// Steps in which `node` moves, under a scheduler that is not synchronous. A move that changes
    /// nothing is made alone: fairness gains nothing from company.
    pub(super) fn steps_of(&self, node: usize) -> Result<Steps<'a>, Stop> {
        self.steps.minus(&self.layout.keeping(node)?)?.or(&self.idling[node])
    }
}
