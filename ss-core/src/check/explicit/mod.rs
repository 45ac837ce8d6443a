//! The explicit engine, which visits the configurations one by one.
//!
//! One depth-first search decides all properties but "leads to". It keeps a few bytes for each
//! configuration and no edges: whoever needs a configuration's steps again evaluates the rules again.
//!
//! Each line of this table imports only from those above it.
//!
//! | Modules | Their job |
//! | --- | --- |
//! | `space` | numbers for configurations |
//! | `rules`, `dice`, `evaluator` | the moves of each node, for every outcome of its draws |
//! | `daemon`, `explorer` | the steps that the scheduler makes of those moves |
//! | `region`, `trap` | fair cycles in one strongly connected component |
//! | `evidence`, `statements` | what has been found against each property |
//! | `search` | Tarjan's search, which drives all of the above |
//! | `starts` | feeding it the starts |
//! | `witness` | short counterexamples |
//! | `leads_to` | one more search for each lemma of that kind |
//! | `costs`, `conclude` | then the costs, and the report |
//! | `calls` | `Checker::check` and its siblings |
//!
//! Only `evaluator` and `calls` know the algorithm's type.

mod calls;
mod conclude;
mod costs;
mod daemon;
mod dice;
mod evaluator;
mod evidence;
mod explorer;
mod leads_to;
mod region;
mod rules;
mod search;
mod space;
mod starts;
mod statements;
mod trap;
mod witness;
