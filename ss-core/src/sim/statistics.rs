use alloc::{borrow::Cow, vec::Vec};

use crate::Rule;

/// What a run has cost so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Statistics {
    steps: u64,
    moves: u64,
    faults: u64,
    completed_rounds: u64,
    round_under_way: bool,
    /// Sorted by name. A rule is looked up by the address of its name, which is quicker than
    /// comparing text. A name read from a snapshot is owned, until that rule next fires.
    by_rule: Vec<(Cow<'static, str>, u64)>,
}

impl Statistics {
    /// The daemon's steps.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The moves of all nodes together.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// How often faults have struck.
    pub fn faults(&self) -> u64 {
        self.faults
    }

    /// The rounds, counting one that has begun and not ended.
    pub fn rounds(&self) -> u64 {
        self.completed_rounds + u64::from(self.round_under_way)
    }

    /// The rounds that have ended.
    #[inline]
    pub fn completed_rounds(&self) -> u64 {
        self.completed_rounds
    }

    /// The name of each rule that has fired, in alphabetical order, with its moves.
    pub fn moves_by_rule(&self) -> impl Iterator<Item = (&str, u64)> {
        self.by_rule.iter().map(|(name, moves)| (&**name, *moves))
    }

    /// The moves of one rule.
    pub fn moves_of(&self, rule: Rule) -> u64 {
        self.moves_by_rule().find(|(name, _)| *name == rule.name()).map_or(0, |(_, moves)| moves)
    }

    #[inline]
    pub(super) fn count_moves(&mut self, rule: Rule, count: u64) {
        self.moves += count;
        match self.by_rule.iter_mut().find(|(name, _)| core::ptr::eq(&**name, rule.name())) {
            Some((_, moves)) => *moves += count,
            None => self.count_by_spelling(rule, count),
        }
    }

    /// For a new rule, or one whose name has been seen at another address.
    #[cold]
    fn count_by_spelling(&mut self, rule: Rule, count: u64) {
        match self.by_rule.binary_search_by_key(&rule.name(), |(name, _)| name) {
            Ok(at) => self.by_rule[at] = (rule.name().into(), self.by_rule[at].1 + count),
            Err(at) => self.by_rule.insert(at, (rule.name().into(), count)),
        }
    }

    #[inline]
    pub(super) fn count_step(&mut self, ends_round: bool) {
        self.steps += 1;
        self.completed_rounds += u64::from(ends_round);
        self.round_under_way = !ends_round;
    }

    /// A fault ends the round under way.
    pub(super) fn count_fault(&mut self) {
        self.faults += 1;
        self.completed_rounds = self.rounds();
        self.round_under_way = false;
    }
}
