//! The two laws, on costs that no run would write.

use proptest::collection::vec;
use proptest::prelude::*;
use ss_core::NodeId;
use ss_mst::Key;
use ss_mst::local::{BottleneckList, Bottlenecks, Distance, Hops, Length, Metric};

fn assert_lawful<M: Metric<u64>>(metric: M, mut costs: Vec<M::Cost>, link: Key<u64>) {
    let link = Key::new(link.weight(), link.ends().0, link.ends().1);
    assert!(metric.extend(&metric.zero(), link).is_some());
    costs.push(metric.zero());
    // Extensions are what garbage is compared with, and lie close to it.
    costs.extend(costs.clone().iter().filter_map(|cost| metric.extend(cost, link)));
    costs.sort();
    let extended: Vec<_> =
        costs.iter().filter_map(|cost| Some((cost, metric.extend(cost, link)?))).collect();
    assert!(extended.iter().all(|(cost, longer)| longer > cost), "law 1: {extended:?}");
    assert!(extended.is_sorted_by_key(|(_, longer)| longer), "law 2: {extended:?}");
}

fn numbers() -> impl Strategy<Value = u32> {
    prop_oneof![0..3_u32, u32::MAX - 2.., any::<u32>()]
}

/// So few that lists often share keys.
fn keys() -> impl Strategy<Value = Key<u64>> {
    (0..3_u64, 1..3_u64).prop_map(|(weight, end)| Key::new(weight, NodeId(0), NodeId(end)))
}

fn lengths() -> impl Strategy<Value = Length> {
    let sums = prop_oneof![0..3_u128, u128::MAX - 2.., any::<u128>()];
    (sums, numbers()).prop_map(|(sum, hops)| Length { sum, hops })
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn hops_are_lawful(costs in vec(numbers(), 8), link in keys()) {
        assert_lawful(Hops, costs, link);
    }

    #[test]
    fn distances_are_lawful(costs in vec(lengths(), 8), weight in prop_oneof![0..3_u64, Just(u64::MAX)]) {
        assert_lawful(Distance, costs, Key::new(weight, NodeId(0), NodeId(1)));
    }

    #[test]
    fn bottlenecks_are_lawful_at_any_cap(lists in vec((vec(keys(), 0..5), numbers()), 12), link in keys(), max_keys in 0..6_usize) {
        let costs = lists.into_iter().map(|(keys, overflow)| BottleneckList { keys, overflow });
        assert_lawful(Bottlenecks::with_max_keys(max_keys), costs.collect(), link);
    }
}
