//! Trees that repair locally, and the local MST.

mod any_metric;
mod changes;
mod checked;
mod links;
mod metrics;
mod mst;
mod roots;
mod trees;

use proptest::prelude::*;
use ss_core::testkit::strategy;
use ss_core::{Corruptible, Legitimacy, Network};

trait Runnable: Legitimacy<Weight = u64> + Corruptible + Clone {}

impl<A: Legitimacy<Weight = u64> + Corruptible + Clone> Runnable for A {}

fn networks(most_nodes: usize) -> impl Strategy<Value = Network<u64>> {
    let nodes = 0..=most_nodes;
    prop_oneof![strategy::networks(nodes.clone(), 0..3_u64), strategy::networks(nodes, 0..1000_u64)]
}
