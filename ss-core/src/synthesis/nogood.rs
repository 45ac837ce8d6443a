//! Facts about the entries of a table. A *nogood* is a set of facts that no solution has all of.
//!
//! The fewer facts a nogood has, the more tables it rules out. So wherever a counterexample leaves
//! a choice of facts, the ones that add least are taken. But a nogood that lacks a fact would rule
//! out a solution, and no later check could notice that.

use std::{collections::BTreeSet, ops::RangeInclusive, vec::Vec};

use super::views::{Key, NetworkViews, Renaming, State};

/// What a table has for one key: the next state, or `None` for no move.
pub(super) type Entry = Option<State>;

/// Something that is true of a table's entry for one key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fact {
    /// The entry is this state.
    MovesTo(Key, State),
    /// A node with this key and this state of its own is enabled.
    Enabled(Key, State),
    /// It is disabled: the entry is no move, or the state that it has already.
    Disabled(Key, State),
}

impl Fact {
    pub(super) fn key(self) -> Key {
        let (Self::MovesTo(key, _) | Self::Enabled(key, _) | Self::Disabled(key, _)) = self;
        key
    }

    pub(super) fn is_true_of(self, entry: Entry) -> bool {
        match self {
            Self::MovesTo(_, next) => entry == Some(next),
            Self::Enabled(_, own) => entry.is_some_and(|next| next != own),
            Self::Disabled(_, own) => entry.is_none_or(|next| next == own),
        }
    }

    pub(super) fn renamed(self, Renaming { states, keys }: &Renaming) -> Self {
        match self {
            Self::MovesTo(key, next) => Self::MovesTo(keys[key], states[next]),
            Self::Enabled(key, own) => Self::Enabled(keys[key], states[own]),
            Self::Disabled(key, own) => Self::Disabled(keys[key], states[own]),
        }
    }
}

/// The facts about a candidate `table` that one counterexample rests on.
#[derive(Clone)]
pub(super) struct Nogood<'a> {
    views: &'a NetworkViews,
    table: &'a [Entry],
    pub(super) facts: BTreeSet<Fact>,
}

impl<'a> Nogood<'a> {
    pub(super) fn new(views: &'a NetworkViews, table: &'a [Entry]) -> Self {
        Self { views, table, facts: BTreeSet::new() }
    }

    /// That `node` is enabled in `configuration`, or that it is disabled, whichever is true.
    pub(super) fn status(&self, node: usize, configuration: &[State]) -> Fact {
        let key = self.views.key_at(node, configuration);
        let enabled = Fact::Enabled(key, configuration[node]);
        if enabled.is_true_of(self.table[key]) {
            enabled
        } else {
            Fact::Disabled(key, configuration[node])
        }
    }

    pub(super) fn enabled_count(&self, configuration: &[State]) -> usize {
        self.statuses(configuration).0.len()
    }

    /// The facts about the enabled nodes, and those about the disabled ones.
    fn statuses(&self, configuration: &[State]) -> (Vec<Fact>, Vec<Fact>) {
        let all = (0..configuration.len()).map(|node| self.status(node, configuration));
        all.partition(|fact| matches!(fact, Fact::Enabled(..)))
    }

    /// Whether the facts so far imply `fact`, which must be true of the table.
    fn implies(&self, fact: Fact) -> bool {
        let exact = self.table[fact.key()].map(|next| Fact::MovesTo(fact.key(), next));
        self.facts.contains(&fact) || exact.is_some_and(|exact| self.facts.contains(&exact))
    }

    /// Adds that `node` moves to `next` in `configuration`.
    pub(super) fn keep_move(&mut self, node: usize, configuration: &[State], next: State) {
        self.facts.insert(Fact::MovesTo(self.views.key_at(node, configuration), next));
    }

    /// Adds facts until at least `count` of `choices` are implied, and as few as it can find.
    pub(super) fn keep_at_least(&mut self, count: usize, choices: &[Fact]) {
        while choices.iter().filter(|&&fact| self.implies(fact)).count() < count {
            let open = choices.iter().filter(|&&fact| !self.implies(fact));
            let repeats = |fact: &&Fact| choices.iter().filter(|other| other == fact).count();
            let Some(&most_common) = open.max_by_key(repeats) else { return };
            self.facts.insert(most_common);
        }
    }

    /// Adds that the number of enabled nodes in `configuration` is within `counts`, as it is under
    /// the table: so many stay enabled, and so many stay disabled.
    pub(super) fn keep_count(&mut self, configuration: &[State], counts: RangeInclusive<usize>) {
        let (enabled, disabled) = self.statuses(configuration);
        self.keep_at_least(*counts.start(), &enabled);
        self.keep_at_least(configuration.len() - counts.end(), &disabled);
    }

    /// Whether all facts are true of the table. They are, unless the user's closures are not functions.
    pub(super) fn rules_out_the_table(&self) -> bool {
        self.facts.iter().all(|fact| fact.is_true_of(self.table[fact.key()]))
    }
}
