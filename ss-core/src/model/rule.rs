use alloc::{vec, vec::Vec};
use core::fmt;

/// A rule's name, as it appears in statistics, traces and counterexamples.
///
/// ```
/// use ss_core::{Moves, Rule};
///
/// const RAISE: Rule = Rule::new("Raise");
/// const HALVE: Rule = Rule::new("Halve");
///
/// let x = 4;
/// // `or_else` gives the first rule priority; `and` leaves the choice to the daemon.
/// let by_priority = RAISE.when(x < 9, || x + 1).or_else(|| HALVE.when(x % 2 == 0, || x / 2));
/// let by_choice = RAISE.when(x < 9, || x + 1).and(HALVE.when(x % 2 == 0, || x / 2));
/// assert_eq!(by_priority.as_slice().len(), 1);
/// assert_eq!(by_choice.as_slice()[1].state, 2);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule(&'static str);

impl Rule {
    /// The rule called `name`.
    pub const fn new(name: &'static str) -> Self {
        Self(name)
    }

    /// The rule's name.
    #[inline]
    pub const fn name(self) -> &'static str {
        self.0
    }

    /// The rule is enabled, and leads to `state`.
    #[inline]
    pub fn to<S>(self, state: S) -> Moves<S> {
        Moves(Enabled::One(Move { rule: self, state }))
    }

    /// A guarded rule: if `guard` holds it is enabled, and leads to the state from `action`.
    #[inline]
    pub fn when<S>(self, guard: bool, action: impl FnOnce() -> S) -> Moves<S> {
        if guard { self.to(action()) } else { Moves::none() }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

/// An enabled rule, and the state that it leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move<S> {
    /// The rule.
    pub rule: Rule,
    /// The node's next state.
    pub state: S,
}

/// The moves open to one node. Made by [`Rule::when`] and [`Rule::to`]; a single move
/// allocates nothing. For one alternative for each neighbour, `collect` them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Moves<S>(Enabled<S>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Enabled<S> {
    None,
    One(Move<S>),
    Several(Vec<Move<S>>),
}

impl<S> Moves<S> {
    /// No rule is enabled.
    #[inline]
    pub const fn none() -> Self {
        Self(Enabled::None)
    }

    /// Whether no rule is enabled.
    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self.0, Enabled::None)
    }

    /// Priority: these moves, or those of `lower` if there are none.
    #[inline]
    pub fn or_else(self, lower: impl FnOnce() -> Self) -> Self {
        if self.is_empty() { lower() } else { self }
    }

    /// Choice: these moves and `others`, for the daemon to choose from.
    pub fn and(self, others: Self) -> Self {
        match (self.0, others.0) {
            (Enabled::None, either) | (either, Enabled::None) => Self(either),
            (first, second) => {
                let mut all = Self(first).into_vec();
                all.append(&mut Self(second).into_vec());
                Self(Enabled::Several(all))
            }
        }
    }

    /// The same rules, with each next state converted.
    #[inline]
    pub fn map<T>(self, mut convert: impl FnMut(S) -> T) -> Moves<T> {
        let mut convert = |Move { rule, state }| Move { rule, state: convert(state) };
        Moves(match self.0 {
            Enabled::None => Enabled::None,
            Enabled::One(only) => Enabled::One(convert(only)),
            Enabled::Several(all) => Enabled::Several(all.into_iter().map(convert).collect()),
        })
    }

    /// The moves, in the order in which they were given.
    #[inline]
    pub fn as_slice(&self) -> &[Move<S>] {
        match &self.0 {
            Enabled::None => &[],
            Enabled::One(only) => core::slice::from_ref(only),
            Enabled::Several(all) => all,
        }
    }

    /// The move at `choice` in [`as_slice`](Self::as_slice), by value.
    pub fn into_move(self, choice: usize) -> Option<Move<S>> {
        match self.0 {
            Enabled::One(only) if choice == 0 => Some(only),
            Enabled::Several(all) => all.into_iter().nth(choice),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_mut_slice(&mut self) -> &mut [Move<S>] {
        match &mut self.0 {
            Enabled::None => &mut [],
            Enabled::One(only) => core::slice::from_mut(only),
            Enabled::Several(all) => all,
        }
    }

    fn into_vec(self) -> Vec<Move<S>> {
        match self.0 {
            Enabled::None => Vec::new(),
            Enabled::One(only) => vec![only],
            Enabled::Several(all) => all,
        }
    }
}

impl<S> Default for Moves<S> {
    fn default() -> Self {
        Self::none()
    }
}

/// Collects alternatives, as [`Moves::and`] does.
impl<S> FromIterator<Moves<S>> for Moves<S> {
    fn from_iter<I: IntoIterator<Item = Self>>(alternatives: I) -> Self {
        alternatives.into_iter().fold(Self::none(), Self::and)
    }
}
