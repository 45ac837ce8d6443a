//! Feeding the search its starts, from lists that may be far too long, or endless.

use std::{format, vec, vec::Vec};

use super::daemon::{BREAK, CONTINUE, Flow};
use super::search::DepthFirstSearch;
use crate::check::support::memory::List;
use crate::check::support::meter::Cutoff;
use crate::check::{CheckError, Count};
use crate::{NodeId, Rng};

/// How much is read of each node's domain once the check cannot pass.
const STATES_ONCE_HOPELESS: u64 = 1 << 12;

/// A domain may be this many times the limit, if a filter takes only some of it.
const FILTERED_PER_START: u64 = 64;

/// Given starts are numbered by arithmetic if their product is at most this many times as large,
const PRODUCT_PER_START: u64 = 64;
/// and the memory limit leaves this much for each of its configurations.
const BYTES_TO_SPARE: u64 = 200;

/// Shows the callback the number of each state in the domain of the node at some place.
pub(super) type ReadDomain<'r> = &'r mut dyn FnMut(usize, &mut dyn FnMut(u32) -> Flow) -> Flow;

/// Writes the next start as a row, or returns false if there is none left.
pub(super) type NextStart<'r> = &'r mut dyn FnMut(&mut Vec<u32>) -> Result<bool, Cutoff>;

/// Where the runs of a check begin.
pub(super) enum StartSource<'r> {
    /// In every combination of the states in the nodes' domains.
    Domain(ReadDomain<'r>),
    /// In the configurations of a list.
    Listed { next: NextStart<'r>, may_be_endless: bool },
}

/// Runs a search from one start after the other.
pub(super) struct Feeder<'f, 's> {
    pub(super) search: &'f mut DepthFirstSearch<'s>,
    pub(super) ids: &'f [NodeId],
    pub(super) is_filtered: bool,
}

impl<'s> Feeder<'_, 's> {
    pub(super) fn explore(&mut self, source: StartSource<'_>) -> Result<(), Cutoff> {
        match source {
            StartSource::Domain(domain) => self.explore_domain(domain),
            StartSource::Listed { next, may_be_endless } => {
                self.explore_listed(next, may_be_endless)
            }
        }
    }

    /// Explores from `row` if it passes the filter, and says whether that found anything new.
    fn explore_from(&mut self, row: &[u32]) -> Result<bool, Cutoff> {
        if self.is_filtered {
            self.search.meter.work(row.len() as u64 + 1)?;
            if !self.search.explorer.at.rules.passes_filter(row) {
                return Ok(false);
            }
        }
        self.search.explore_from(row)
    }

    fn explore_domain(&mut self, domain: ReadDomain<'_>) -> Result<(), Cutoff> {
        let sizes = self.read_domain(domain)?;
        let is_hopeless = self.search.meter.excess().is_some();
        match self.is_filtered {
            true => self.search.explorer.at.space.number_around_starts(&sizes),
            false => self.search.explorer.at.space.number_product(&sizes),
        }
        let (mut row, mut rng) = (vec![0; sizes.len()], Rng::new(0));
        loop {
            self.explore_from(&row)?;
            if is_hopeless {
                // Counting up would never change the last nodes, so try a random start too.
                let anywhere = sizes.iter().map(|&size| rng.below(size.into()) as u32);
                self.explore_from(&anywhere.collect::<Vec<_>>())?;
            }
            // Count up, with the nodes as digits.
            let Some(carry) = (0..row.len()).find(|&node| row[node] + 1 < sizes[node]) else {
                return Ok(());
            };
            row[carry] += 1;
            row[..carry].fill(0);
        }
    }

    /// Numbers each node's distinct states from 0, and counts them. A domain is cut short only if
    /// the check then cannot pass.
    fn read_domain(&self, domain: ReadDomain<'_>) -> Result<Vec<u32>, Cutoff> {
        let meter = self.search.meter;
        let is_filtered = self.is_filtered;
        let most = meter.most_configurations() * if is_filtered { FILTERED_PER_START } else { 1 };
        let (mut sizes, mut product, mut is_cut) = (Vec::new(), 1_u64, false);
        for (node, &id) in self.ids.iter().enumerate() {
            let (mut size, mut read) = (0, 0);
            let flow = domain(node, &mut |number| {
                meter.work(2)?;
                read += 1;
                size = size.max(number + 1);
                if read - u64::from(size) > meter.most_repeats() {
                    meter.give_up(|| format!("the domain of node {id} keeps repeating its states"));
                }
                if read >= STATES_ONCE_HOPELESS
                    && (product.saturating_mul(size.into()) > most || meter.excess().is_some())
                {
                    return BREAK;
                }
                CONTINUE
            })?;
            is_cut |= flow.is_break();
            product = product.saturating_mul(size.into());
            sizes.push(Some(size).filter(|&size| size > 0).ok_or(CheckError::NoStarts)?);
        }
        if product > most {
            let at_least = if is_cut { "at least " } else { "" };
            let count = Count::product(sizes.iter().map(|&size| size.into()));
            meter.give_up(|| format!("the domain has {at_least}{count} configurations"));
        }
        meter.domain.set(Some(product).filter(|_| meter.excess().is_none() && !is_filtered));
        Ok(sizes)
    }

    fn explore_listed(&mut self, next: NextStart<'_>, may_be_endless: bool) -> Result<(), Cutoff> {
        let meter = self.search.meter;
        let (read_ahead, mut last) = self.read_ahead(next)?;
        let mut read_ahead = read_ahead.chunks(self.ids.len().max(1));
        let (has_more, mut row, mut repeats) = (last.is_some(), Vec::new(), 0);
        loop {
            if let Some(small) = read_ahead.next() {
                row.clear();
                row.extend(small.iter().map(|&state| u32::from(state)));
            } else if let Some(last) = last.take() {
                row = last;
            } else if has_more && next(&mut row)? {
                meter.work(2 * row.len() as u64)?;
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

    /// Starts that fill much of a product of domains are far quicker to explore if that product is
    /// numbered by arithmetic, which must be settled before the search begins. So this reads starts
    /// until they end, or one rules that out. Returns their rows, end to end, and that last one.
    fn read_ahead(
        &mut self,
        next: NextStart<'_>,
    ) -> Result<(List<'s, u8>, Option<Vec<u32>>), Cutoff> {
        let meter = self.search.meter;
        let most = meter.most_configurations().min(meter.bytes_left() / BYTES_TO_SPARE);
        let mut sizes = vec![0_u32; self.ids.len()];
        let (mut rows, mut row, mut count, mut product) = (List::new(meter), Vec::new(), 0, 0);
        while next(&mut row)? {
            meter.work(2 * row.len() as u64)?;
            if row.iter().zip(&sizes).any(|(state, size)| state >= size) {
                sizes.iter_mut().zip(&row).for_each(|(size, state)| *size = (state + 1).max(*size));
                product = sizes.iter().map(|&size| size.into()).fold(1, u64::saturating_mul);
            }
            let keeps_repeating = count >= product + product.min(1 << 10);
            if product > most || keeps_repeating || row.iter().any(|&state| state > u8::MAX.into())
            {
                return Ok((rows, Some(row)));
            }
            row.iter().try_for_each(|&state| rows.push(state as u8))?;
            count += 1;
        }
        if count > 1 && product <= count * PRODUCT_PER_START {
            self.search.explorer.at.space.number_around_starts(&sizes);
        }
        Ok((rows, None))
    }
}
