//! What version 1 of each format wrote must keep opening. These files are never rewritten.

use std::time::Duration;

use serde::de::DeserializeOwned;
use ss_core::NodeId;
use ss_core::daemon::BuiltIn;
use ss_core::net::{Config, Node};
use ss_core::sim::{Budget, Fault, Simulator};
use ss_mst::silent::SilentMst;
use ss_mst::{MstAlgorithm, Solution, SsMst};

use crate::judge::assert_right;

/// The samples were saved in the middle of a round, with one node partitioned off.
fn assert_resumes<A: MstAlgorithm<Weight = u64, State: DeserializeOwned>>(
    algorithm: A,
    snapshot: &[u8],
    moves_to_go: u64,
) {
    let mut simulator = Simulator::<_, BuiltIn>::resume(algorithm, snapshot).unwrap();
    let saved_moves = simulator.statistics().moves();
    assert_eq!(simulator.recover(Budget::quadratic(16)).moves - saved_moves, moves_to_go);
    assert_eq!(Solution::read(&simulator).roots().count(), 2);
    simulator.strike([Fault::Heal]).unwrap();
    simulator.recover(Budget::quadratic(16));
    assert_eq!(simulator.network().link_count(), 24);
    assert_right(&Solution::read(&simulator), simulator.network());
}

#[test]
fn snapshots_resume_to_the_same_run() {
    assert_resumes(SsMst::new(), include_bytes!("../samples/ss-mst-v1.snapshot"), 396);
    assert_resumes(SilentMst::new(), include_bytes!("../samples/silent-mst-v1.snapshot"), 229);
}

/// Each sample is node 2's answer to node 1's first datagram.
fn copy_from<A: MstAlgorithm<Weight = u64, State: serde::Serialize + DeserializeOwned>>(
    algorithm: A,
    datagram: &[u8],
) -> A::State {
    let mut node = Node::new(algorithm, NodeId(1), Config::new());
    node.set_link(NodeId(2), 7, Duration::ZERO);
    node.handle_datagram(datagram, Duration::ZERO);
    node.neighbors().next().unwrap().state.clone()
}

#[test]
fn datagrams_are_understood() {
    let state = copy_from(SsMst::new(), include_bytes!("../samples/ss-mst-v1.datagram"));
    assert_eq!(
        format!("{state:?}"),
        "State { parent: None, phase: Moving { parent: Some(3), distance: 21 }, distance: 3, label: (19,16), size: Size { count: 2, heavy: Some(14) }, outgoing: Edge(0-8:156347), internal: Offer { ancestor: Pos(2, 0), edge: 3-8:734256 } }"
    );
    let state = copy_from(SilentMst::new(), include_bytes!("../samples/silent-mst-v1.datagram"));
    assert_eq!(
        format!("{state:?}"),
        "Stacked { base: Levels { level_0: Level { parent: None, root: Some(8), best: Edge(1-3:734256), chosen: Edge(3-8:557134) } }, top: Variables { size: Size { count: 4294967293, heavy: Some(10) }, label: (7,76349403)(2,4294967295) } }"
    );
}

#[test]
fn make_samples() {
    use ss_mst::local::LocalMst;
    let network = ss_core::generate::Family::Grid.generate(16, 3).unwrap();
    let mut simulator = Simulator::builder(LocalMst::new(), network.clone())
        .daemon(ss_core::daemon::DaemonKind::Distributed.daemon())
        .seed(5)
        .arbitrary_start()
        .build();
    simulator.strike([Fault::Partition(vec![NodeId(9)])]).unwrap();
    for _ in 0..5 {
        simulator.step();
    }
    std::fs::write("tests/samples/local-mst-v1.snapshot", simulator.snapshot().unwrap()).unwrap();
    let saved = simulator.statistics().moves();
    println!("MOVES {}", simulator.recover(Budget::quadratic(16)).moves - saved);
    let state = (0..)
        .flat_map(|seed| ss_core::arbitrary_states(&LocalMst::new(), &network, seed))
        .find(|s| {
            s.base.seen.len() == 1
                && s.base.route.cost.keys.len() == 2
                && s.base.route.cost.overflow > 0
                && s.base.parent.is_some()
                && s.top.label.pair_count() == 2
        })
        .unwrap();
    let [mut one, mut two] =
        [1, 2].map(|id| Node::new(LocalMst::<u64>::new(), NodeId(id), Config::new()));
    one.set_link(NodeId(2), 7, Duration::ZERO);
    two.set_link(NodeId(1), 7, Duration::ZERO);
    two.set_state(state);
    two.handle_datagram(&one.poll_transmit(Duration::ZERO).unwrap().datagram, Duration::ZERO);
    let datagram = two.poll_transmit(Duration::ZERO).unwrap().datagram;
    std::fs::write("tests/samples/local-mst-v1.datagram", &datagram).unwrap();
    println!("STATE {:?}", copy_from(LocalMst::new(), &datagram));
}
