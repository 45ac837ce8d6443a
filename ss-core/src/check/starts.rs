//! Feeding the search its starts, from lists that may be far too long, or endless.

use std::{format, hash::Hash, vec, vec::Vec};

use super::limits::Stop;
use super::memory::List;
use super::rules::Evaluator;
use super::search::Search;
use super::{CheckError, Checker};
use crate::sim::StateCountError;
use crate::{Legitimacy, NodeId, Rng};

/// How much is read of each node's domain once the check cannot pass.
const STATES_ONCE_HOPELESS: u64 = 1 << 12;

/// A domain may be this many times the limit, if a filter takes only some of it.
const FILTERED_PER_START: u64 = 64;

/// Given starts are numbered by arithmetic if their product is at most this many times as large,
const PRODUCT_PER_START: u64 = 64;
/// and the memory limit leaves this much for each of its configurations.
const BYTES_TO_SPARE: u64 = 200;

type ReadAhead<'s, S> = (List<'s, u8>, Option<Vec<S>>);

/// A check under way.
pub(super) struct Check<'s, 'a, A: Legitimacy> {
    pub(super) checker: &'a Checker<'a, A>,
    pub(super) evaluator: &'s Evaluator<'a, A>,
    pub(super) search: Search<'s>,
}

impl<'s, A: Legitimacy<State: Eq + Hash>> Check<'s, '_, A> {
    /// Explores from `row` if it passes the filter, and says whether that found anything new.
    fn explore_from(&mut self, row: &[u32]) -> Result<bool, Stop> {
        if let Some(filter) = &self.checker.filter {
            self.search.meter.work(row.len() as u64 + 1)?;
            if !self.evaluator.with_configuration(row, filter.0) {
                return Ok(false);
            }
        }
        self.search.explore_from(row)
    }

    pub(super) fn explore_domain<I: IntoIterator<Item = A::State>>(
        &mut self,
        domain: impl FnMut(NodeId) -> I,
    ) -> Result<(), Stop> {
        let sizes = self.read_domain(domain)?;
        let is_hopeless = self.search.meter.excess().is_some();
        match self.checker.filter {
            Some(_) => self.search.explorer.at.space.number_around_starts(&sizes),
            None => self.search.explorer.at.space.number_product(&sizes),
        }
        let (mut row, mut rng) = (vec![0; sizes.len()], Rng::new(0));
        loop {
            self.explore_from(&row)?;
            if is_hopeless {
                // Counting would never get as far as the last nodes.
                let anywhere = sizes.iter().map(|&size| rng.below(size.into()) as u32);
                self.explore_from(&anywhere.collect::<Vec<_>>())?;
            }
            let Some(carry) = (0..row.len()).find(|&node| row[node] + 1 < sizes[node]) else {
                return Ok(());
            };
            row[carry] += 1;
            row[..carry].fill(0);
        }
    }

    /// Numbers each node's distinct states from 0, and counts them. A domain is cut short only if
    /// the check then cannot pass.
    fn read_domain<I: IntoIterator<Item = A::State>>(
        &self,
        mut domain: impl FnMut(NodeId) -> I,
    ) -> Result<Vec<u32>, Stop> {
        let meter = self.search.meter;
        let is_filtered = self.checker.filter.is_some();
        let most = meter.most_configurations() * if is_filtered { FILTERED_PER_START } else { 1 };
        let (mut sizes, mut product, mut is_cut) = (Vec::new(), 1_u64, false);
        for (node, &id) in self.checker.network.ids().iter().enumerate() {
            let mut size = 0;
            for (state, read) in domain(id).into_iter().zip(1..) {
                meter.work(2)?;
                size = size.max(self.evaluator.intern(node, &state)? + 1);
                if read - u64::from(size) > meter.most_repeats() {
                    meter.give_up(|| format!("the domain of node {id} keeps repeating its states"));
                }
                if read >= STATES_ONCE_HOPELESS
                    && (product.saturating_mul(size.into()) > most || meter.excess().is_some())
                {
                    is_cut = true;
                    break;
                }
            }
            product = product.saturating_mul(size.into());
            sizes.push(Some(size).filter(|&size| size > 0).ok_or(CheckError::NoStarts)?);
        }
        if product > most {
            let at_least = if is_cut || product == u64::MAX { "at least " } else { "" };
            meter.give_up(|| format!("the domain has {at_least}{product} configurations"));
        }
        meter.domain.set(Some(product).filter(|_| meter.excess().is_none() && !is_filtered));
        Ok(sizes)
    }

    pub(super) fn explore_listed(
        &mut self,
        starts: impl Iterator<Item = Vec<A::State>>,
    ) -> Result<(), Stop> {
        let meter = self.search.meter;
        let may_be_endless = starts.size_hint().1.is_none();
        let (mut starts, mut row, mut repeats) = (starts.fuse(), Vec::new(), 0);
        let (read_ahead, last) = self.read_ahead(&mut starts)?;
        let mut read_ahead = read_ahead.chunks(self.checker.network.node_count().max(1));
        let mut starts = last.into_iter().chain(starts);
        loop {
            if let Some(small) = read_ahead.next() {
                row.clear();
                row.extend(small.iter().map(|&state| u32::from(state)));
            } else if let Some(states) = starts.next() {
                self.number(&states, &mut row)?;
            } else {
                return Ok(());
            }
            repeats += u64::from(!self.explore_from(&row)?);
            // Up to the limit, a start may be known only because an earlier one led to it.
            if may_be_endless && repeats > meter.most_configurations() + meter.most_repeats() {
                meter.give_up(|| "the starts keep repeating".into());
            }
        }
    }

    /// Starts that fill much of a product of domains are far quicker to explore if that is numbered
    /// by arithmetic. Reads on for as long as they may, and gives their rows, end to end, and the
    /// start that showed that they do not.
    fn read_ahead(
        &mut self,
        starts: impl Iterator<Item = Vec<A::State>>,
    ) -> Result<ReadAhead<'s, A::State>, Stop> {
        let meter = self.search.meter;
        let most = meter.most_configurations().min(meter.bytes_left() / BYTES_TO_SPARE);
        let mut sizes = vec![0_u32; self.checker.network.node_count()];
        let (mut rows, mut row, mut count, mut product) = (List::new(meter), Vec::new(), 0, 0);
        for states in starts {
            self.number(&states, &mut row)?;
            if row.iter().zip(&sizes).any(|(state, size)| state >= size) {
                sizes.iter_mut().zip(&row).for_each(|(size, state)| *size = (state + 1).max(*size));
                product = sizes.iter().map(|&size| size.into()).fold(1, u64::saturating_mul);
            }
            let keeps_repeating = count >= product + product.min(1 << 10);
            if product > most || keeps_repeating || row.iter().any(|&state| state > u8::MAX.into())
            {
                return Ok((rows, Some(states)));
            }
            row.iter().try_for_each(|&state| rows.push(state as u8))?;
            count += 1;
        }
        if count > 1 && product <= count * PRODUCT_PER_START {
            self.search.explorer.at.space.number_around_starts(&sizes);
        }
        Ok((rows, None))
    }

    #[inline]
    fn number(&self, states: &[A::State], row: &mut Vec<u32>) -> Result<(), Stop> {
        StateCountError::check(self.checker.network, states).map_err(CheckError::from)?;
        row.clear();
        for (node, state) in states.iter().enumerate() {
            row.push(self.evaluator.intern(node, state)?);
        }
        self.search.meter.work(2 * row.len() as u64)
    }
}
