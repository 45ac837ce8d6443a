use proptest::strategy::Just;
use ss_core::compose::{Beside, Layered, Priority, Stacked};
use ss_core::sim::Simulator;
use ss_core::testkit::{StabilizationTest, strategy};

use crate::algorithms::*;

#[test]
fn the_side_with_priority_moves_first() {
    let after_a_step = |priority, seed| {
        let both = Layered::new(COUNTDOWN, Beside(COUNTDOWN)).priority(priority);
        let mut simulator = Simulator::builder(both, path(1))
            .seed(seed)
            .build_from(vec![Stacked { base: 5, top: 5 }])
            .unwrap();
        simulator.step();
        (simulator.states()[0].base, simulator.states()[0].top)
    };
    let outcomes = |priority| {
        std::collections::BTreeSet::from_iter((0..20).map(|seed| after_a_step(priority, seed)))
    };
    assert_eq!(outcomes(Priority::Base), [(4, 5)].into());
    assert_eq!(outcomes(Priority::Top), [(5, 4)].into());
    assert_eq!(outcomes(Priority::Equal), [(4, 5), (5, 4)].into());
}

#[test]
fn nested_layers_stabilize_under_every_priority() {
    for priority in [Priority::Base, Priority::Top, Priority::Equal] {
        let three =
            Layered::new(Layered::new(MAXIMUM, Beside(DICE)).priority(priority), Beside(MAXIMUM))
                .priority(priority);
        StabilizationTest::new()
            .cases(40)
            .run(strategy::networks(0..=8, Just(())), |_| three.clone())
            .unwrap();
    }
}
