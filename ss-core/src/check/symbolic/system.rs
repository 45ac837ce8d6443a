//! The transition relation: all steps that the scheduler allows, as one diagram.
//!
//! It is made of two relations for each node: the node *keeps* its state, or it *obeys* one of its
//! enabled moves. They are combined node by node, from the bottom of the diagram up.
//!
//! | Scheduler | A step is one in which |
//! | --- | --- |
//! | central | one node obeys, and all others keep |
//! | distributed | each node obeys or keeps |
//! | synchronous | each node obeys, or is disabled and keeps |
//! | locally central | each node keeps, or obeys while its neighbours keep |

use std::vec::Vec;

use super::diagram::{Configurations, Steps};
use super::layout::Layout;
use super::table::{AnswerTable, members};
use crate::check::Scheduler;
use crate::check::support::NodeSet;
use crate::check::support::meter::Cutoff;

pub(super) struct System<'a> {
    pub(super) layout: Layout<'a>,
    pub(super) scheduler: Scheduler,
    /// For each node, the configurations in which it is enabled.
    pub(super) enabled: Vec<Configurations<'a>>,
    /// The transition relation.
    pub(super) steps: Steps<'a>,
    /// By node, the steps in which it moves and nothing changes.
    idling: Vec<Steps<'a>>,
    /// By node, the steps in which it obeys, whatever the others do.
    obeying: Vec<Steps<'a>>,
}

impl<'a> System<'a> {
    pub(super) fn new(
        layout: Layout<'a>,
        rules: &[AnswerTable<'_>],
        scheduler: Scheduler,
        neighbours: &[NodeSet],
    ) -> Result<Self, Cutoff> {
        let keeping = rules.iter().map(|table| layout.keeping(table.node));
        let keeping = keeping.collect::<Result<Vec<_>, _>>()?;
        let obeying = rules.iter().map(|table| layout.obeying(table));
        let obeying = obeying.collect::<Result<Vec<_>, _>>()?;

        // Invariant: `allowed` is what the scheduler lets the nodes so far do, the step in which none
        // moves included, and `unchanged` is the steps that change none of them.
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
                    let alone = members(neighbours[node])
                        .try_fold(obeys.clone(), |steps, other| steps.and(&keeping[other]))?;
                    allowed.and(&alone.or(keeps)?)?
                }
            };
            unchanged = unchanged.and(keeps)?;
        }

        // A step that changes nothing counts only if some node has a move that changes nothing.
        let idling = obeying.iter().map(|obeys| unchanged.and(obeys));
        let idling = idling.collect::<Result<Vec<_>, _>>()?;
        let without_mover = idling.iter().try_fold(unchanged, |rest, idles| rest.minus(idles))?;
        let steps = allowed.minus(&without_mover)?;
        let enabled =
            rules.iter().map(|table| layout.answering(table)).collect::<Result<_, _>>()?;
        Ok(Self { layout, scheduler, enabled, steps, idling, obeying })
    }

    /// The steps that change nothing, and by node, those in which it moves alone.
    pub(super) fn lone_moves(&self) -> Result<(Steps<'a>, Vec<Steps<'a>>), Cutoff> {
        let mut moves = self.obeying.clone();
        let mut unchanged = self.layout.everything()?;
        // The nodes below a mover keep their states, and then those above.
        for &node in self.layout.order.iter().rev() {
            moves[node] = moves[node].and(&unchanged)?;
            unchanged = unchanged.and(&self.layout.keeping(node)?)?;
        }
        let mut above = self.layout.everything()?;
        for &node in &self.layout.order {
            moves[node] = moves[node].and(&above)?;
            above = above.and(&self.layout.keeping(node)?)?;
        }
        Ok((unchanged, moves))
    }

    /// Steps in which `node` moves, under a scheduler that is not synchronous. A move that changes
    /// nothing is made alone, as the same step with other movers could be made in two.
    pub(super) fn steps_of(&self, node: usize) -> Result<Steps<'a>, Cutoff> {
        self.steps.minus(&self.layout.keeping(node)?)?.or(&self.idling[node])
    }
}
