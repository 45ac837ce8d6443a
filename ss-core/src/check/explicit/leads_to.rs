//! Deciding that a premise [leads to](crate::behaviour::Behaviour::leads_to) a goal.
//!
//! That is convergence, with other starts and another legitimacy. So once the main search is over,
//! it runs again for each such lemma:
//!
//! 1. The starts are the configurations reached in which the premise holds and the goal does not.
//! 2. A configuration in which the goal holds counts as legitimate, and no step is taken from it.
//! 3. A deadlock or a livelock then breaks the lemma. The counterexample is the way to such a start,
//!    and on from there. Fairness depends only on how a run ends, so the whole is fair too.
//!
//! Cost: at most that of the main search, whose numbers for configurations it shares. It takes 12
//! more bytes for each, which the next lemma uses again.

use std::mem;

use super::evidence::{Ending, Route};
use super::rules::PREMISE;
use super::search::{DepthFirstSearch, LAST_WORK, Mark};
use super::statements::Kind;
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Work, within_limits};
use crate::check::{CheckError, Limit};

impl DepthFirstSearch<'_> {
    /// Adds what breaks these lemmas to their evidence. `limit` is the one that the main search met,
    /// and the result the first that any did.
    pub(super) fn decide_leads_to(
        &mut self,
        mut limit: Option<Limit>,
    ) -> Result<Option<Limit>, CheckError> {
        for lemma in 0..self.found.statements.len() {
            if self.found.statements[lemma].kind != Kind::LeadsTo {
                continue;
            }
            let is_late = limit.is_some() || self.meter.excess().is_some();
            self.meter.allow_work(if is_late { LAST_WORK } else { Work::MAX });

            // Put aside what the main search has found.
            let reached = mem::replace(&mut self.marks, List::new(self.meter));
            let (found, asked) = (mem::take(&mut self.found), mem::take(&mut self.asked));
            self.goal_of = Some(lemma);
            let explored = within_limits(self.explore_from_premise(lemma, &reached))?;
            let stopped_by = explored.err();
            let run = self.run_that_misses_goal(stopped_by)?;
            (self.marks, self.found, self.asked, self.goal_of) = (reached, found, asked, None);

            self.found.statements[lemma].has_applied = explored == Ok(true);
            if let Some(run) = run {
                self.found.statements[lemma].evidence.add(Ending::Run(run));
            }
            limit = limit.or(stopped_by);
        }
        Ok(limit)
    }

    /// Says whether the premise holds anywhere.
    fn explore_from_premise(&mut self, lemma: usize, reached: &[Mark]) -> Result<bool, Cutoff> {
        let mut has_premise = false;
        for (_, id) in reached.iter().zip(0..).filter(|(mark, _)| mark.is_seen()) {
            self.explorer.visit(id)?;
            let answer = self.explorer.at.test_at_rest(lemma);
            has_premise |= answer & PREMISE != 0;
            if answer == PREMISE {
                self.explore_from_known(id)?;
            }
        }
        Ok(has_premise)
    }

    fn run_that_misses_goal(
        &mut self,
        stopped_by: Option<Limit>,
    ) -> Result<Option<Route>, CheckError> {
        self.wind_up(stopped_by)?;
        let mut endings = mem::take(&mut self.found.deadlocks);
        endings.endings.append(&mut self.found.livelocks.endings);
        self.route(&endings, true, Work::MAX)
    }
}
