//! Listing the steps that a scheduler allows.
//!
//! Each enabled node *offers* its moves, and [`Daemon::select`] goes through the sets of offers that
//! may be taken together, by backtracking. With k enabled nodes there are up to 2ᵏ − 1 of them.

use std::ops::ControlFlow::{self, Break, Continue};
use std::{format, vec::Vec};

use super::rules::NumberedMove;
use super::space::{NO_SHIFT, Shift};
use crate::Network;
use crate::check::Scheduler;
use crate::check::support::meter::{Cutoff, Meter};
use crate::check::support::{NodeSet, contains, neighbour_sets};

/// A check that cannot pass follows only this many steps from each configuration, to get deep.
const STEPS_ONCE_HOPELESS: u64 = 1 << 10;

/// Whether to go on to the next item.
pub(super) type Flow = Result<ControlFlow<()>, Cutoff>;

pub(super) const CONTINUE: Flow = Ok(Continue(()));
pub(super) const BREAK: Flow = Ok(Break(()));

/// One of the things that a node may do in a step.
#[derive(Clone, Copy)]
struct Offer {
    outcome: u32,
    /// Where the offers of the later nodes begin.
    rest: u32,
    node: usize,
    shift: Shift,
}

/// Takes what each node offers, and makes every selection that the scheduler allows.
pub(super) struct Daemon<'a> {
    pub(super) scheduler: Scheduler,
    meter: &'a Meter<'a>,
    neighbours: Vec<NodeSet>,
    offers: Vec<Offer>,
    picked: Vec<u32>,
    selections_left: u64,
}

impl<'a> Daemon<'a> {
    pub(super) fn new<W>(scheduler: Scheduler, network: &Network<W>, meter: &'a Meter<'a>) -> Self {
        Self {
            scheduler,
            meter,
            neighbours: neighbour_sets(network),
            offers: Vec::new(),
            picked: Vec::new(),
            selections_left: 0,
        }
    }

    #[inline]
    pub(super) fn moves_all(&self) -> bool {
        self.scheduler.moves_all()
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.offers.clear();
    }

    /// Takes the offer of `outcome`, which is at `place`. Offers must come by rising node.
    #[inline]
    pub(super) fn offer(&mut self, outcome: &NumberedMove, place: u32) {
        self.offers.push(Offer {
            outcome: place,
            rest: 0,
            node: outcome.node,
            shift: outcome.shift,
        });
    }

    pub(super) fn drop_repeated_states(&mut self, outcomes: &[NumberedMove]) {
        let key = |offer: &Offer| (offer.node, outcomes[offer.outcome as usize].state);
        self.offers.sort_by_key(key);
        self.offers.dedup_by_key(|offer| key(offer));
        self.offers.sort_unstable_by_key(|offer| offer.outcome);
    }

    /// If the offers, each of a new state, are sure to lead beyond the limit, the check cannot pass.
    #[inline]
    pub(super) fn give_up_if_too_many(&self) {
        let limit = self.meter.most_configurations();
        // k offers lead to at most 2ᵏ configurations, so there is seldom a need to count.
        if limit.unbounded_shr(self.offers.len() as u32) == 0 {
            let reached = self.fewest_reached();
            if reached > limit {
                self.meter.give_up(|| format!("one configuration leads to at least {reached}"));
            }
        }
    }

    /// A lower bound on the configurations that the offers lead to. Nodes that may not move
    /// together can still move in turn, to the same effect, if they are not neighbours.
    fn fewest_reached(&self) -> u64 {
        let apart = matches!(self.scheduler, Scheduler::Central | Scheduler::LocallyCentral);
        let (mut reached, mut counted) = (1_u64, 0);
        for offers in self.offers.chunk_by(|a, b| a.node == b.node) {
            if !apart || self.neighbours[offers[0].node] & counted == 0 {
                counted |= 1 << offers[0].node;
                reached =
                    reached.saturating_mul(offers.len() as u64 + u64::from(!self.moves_all()));
            }
        }
        reached
    }

    /// Shows `each` every selection: its outcomes by rising node, and the sum of their shifts.
    /// The one in which most nodes move comes last, so the search takes it first and gets far soon.
    #[inline]
    pub(super) fn select(&mut self, mut each: impl FnMut(&[u32], Shift) -> Flow) -> Flow {
        if self.scheduler == Scheduler::Central {
            for offer in &self.offers {
                if each(&[offer.outcome], offer.shift)?.is_break() {
                    return BREAK;
                }
            }
            return CONTINUE;
        }
        let mut rest = 0;
        for of_node in self.offers.chunk_by_mut(|a, b| a.node == b.node) {
            // They are gone through backwards.
            of_node.reverse();
            rest += of_node.len() as u32;
            of_node.iter_mut().for_each(|offer| offer.rest = rest);
        }
        self.picked.clear();
        self.selections_left = match self.meter.excess() {
            Some(_) => STEPS_ONCE_HOPELESS,
            None => self.meter.most_repeats(),
        };
        if self.moves_all() {
            self.pick_one_of_each(0, NO_SHIFT, &mut each)
        } else {
            self.extend(0, 0, NO_SHIFT, &mut each)
        }
    }

    /// Adds to what is picked one offer of each node whose offers are at `from` or later.
    fn pick_one_of_each(
        &mut self,
        mut from: usize,
        mut shift: Shift,
        each: &mut impl FnMut(&[u32], Shift) -> Flow,
    ) -> Flow {
        while let Some(&offer) = self.offers.get(from) {
            let picked = self.picked.len();
            for at in (from + 1..offer.rest as usize).rev() {
                let other = self.offers[at];
                self.picked.push(other.outcome);
                if self.pick_one_of_each(offer.rest as usize, shift + other.shift, each)?.is_break()
                {
                    return BREAK;
                }
                self.picked.truncate(picked);
            }
            self.picked.push(offer.outcome);
            (from, shift) = (offer.rest as usize, shift + offer.shift);
        }
        match self.picked.is_empty() {
            true => CONTINUE,
            false => self.show(shift, each),
        }
    }

    /// Adds to what is picked each of the offers from `from` on, alone and with later ones.
    /// The `barred` nodes may not join.
    fn extend(
        &mut self,
        from: usize,
        barred: NodeSet,
        shift: Shift,
        each: &mut impl FnMut(&[u32], Shift) -> Flow,
    ) -> Flow {
        for at in (from..self.offers.len()).rev() {
            let offer = self.offers[at];
            if contains(barred, offer.node) {
                continue;
            }
            let barred = match self.scheduler.excludes_neighbors() {
                true => barred | self.neighbours[offer.node],
                false => barred,
            };
            let (rest, shift) = (offer.rest as usize, shift + offer.shift);
            self.picked.push(offer.outcome);
            if self.show(shift, each)?.is_break()
                || rest < self.offers.len() && self.extend(rest, barred, shift, each)?.is_break()
            {
                return BREAK;
            }
            self.picked.pop();
        }
        CONTINUE
    }

    /// Leaving a selection out is sound only because the check then cannot pass.
    #[inline(always)]
    fn show(&mut self, shift: Shift, each: &mut impl FnMut(&[u32], Shift) -> Flow) -> Flow {
        let Some(left) = self.selections_left.checked_sub(1) else {
            let most = self.meter.most_repeats();
            self.meter.give_up(|| format!("one configuration has more than {most} steps"));
            return BREAK;
        };
        self.selections_left = left;
        each(&self.picked, shift)
    }
}
