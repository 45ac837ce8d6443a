//! What the symbolic engine cannot take.

use std::string::String;

use crate::NodeId;

/// The most views of one node to tabulate.
pub(crate) const MAX_VIEWS: u32 = 1 << 22;

/// The most cases that `holds` may tell apart.
pub(crate) const MAX_CASES: usize = 1 << 16;

/// Why the [symbolic check](crate::check::Checker::check_symbolically) cannot take an algorithm.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The states of the node, and of the neighbours that it looks at, have more than 2²²
    /// combinations.
    #[error("the view of node {0} has more than {MAX_VIEWS} values")]
    TooManyViews(NodeId),
    /// The node's domain gives states that it has given before, and does not end.
    #[error("the domain of node {0} keeps repeating its states")]
    EndlessDomain(NodeId),
    /// A rule leads to a state that the node's domain lacks.
    #[error(
        "node {node}, which has {view}, leaves its domain by {rule}, for {state}; \
         add the missing states, or if the rule would leave any domain, as min + 1 does, \
         cap it or use `check`"
    )]
    #[non_exhaustive]
    LeavesDomain {
        /// The node.
        node: NodeId,
        /// Its state and its neighbours', in words.
        view: String,
        /// The rule.
        rule: crate::Rule,
        /// Where it leads, in words.
        state: String,
    },
    /// A rule of the node draws a random number.
    #[error("a rule of node {0} draws a random number")]
    Draws(NodeId),
    /// [`holds`](crate::Legitimacy::holds) looks at states one by one, and so tells too many
    /// configurations apart.
    #[error(
        "`holds` tells more than {MAX_CASES} cases apart; \
         say it with `holds_at`, `enabled_count` or `count_where`"
    )]
    UnreadableGoal,
    /// The checker has this setting, which only the explicit search obeys.
    #[error("it does not support the setting `{0}`; leave that out, or use `check`")]
    Setting(&'static str),
    /// [`holds`](crate::Legitimacy::holds) depends on more than the states that it reads and the
    /// counts that it gets, as when a closure given to
    /// [`count_where`](crate::Configuration::count_where) writes to a `Cell`.
    #[error(
        "what `holds` says of {configuration} does not follow from the states and counts that \
         it asks for; a closure given to `count_where` must have no side effects"
    )]
    #[non_exhaustive]
    SideEffect {
        /// A configuration in which that shows: each node's id and state, in words.
        configuration: String,
    },
}
