//! What version 1 of each format wrote must keep opening. These files are never rewritten.

use std::time::Duration;

use serde::de::DeserializeOwned;
use ss_core::daemon::BuiltIn;
use ss_core::net::{Config, Node};
use ss_core::sim::{Budget, Fault, Simulator};
use ss_core::{Network, NodeId};
use ss_mst::local::LocalMst;
use ss_mst::silent::SilentMst;
use ss_mst::{MstAlgorithm, Solution, SsMst};

use crate::judge::{assert_minimal, assert_right};

/// The samples were saved in the middle of a round, with one node partitioned off.
fn assert_resumes<A: MstAlgorithm<Weight = u64, State: DeserializeOwned>>(
    algorithm: A,
    snapshot: &[u8],
    moves_to_go: u64,
    assert_right: fn(&Solution<u64>, &Network<u64>),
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
    assert_resumes(
        SsMst::new(),
        include_bytes!("../samples/ss-mst-v1.snapshot"),
        396,
        assert_right,
    );
    assert_resumes(
        SilentMst::new(),
        include_bytes!("../samples/silent-mst-v1.snapshot"),
        229,
        assert_right,
    );
    assert_resumes(
        LocalMst::new(),
        include_bytes!("../samples/local-mst-v1.snapshot"),
        241,
        assert_minimal,
    );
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
    let state = copy_from(LocalMst::new(), include_bytes!("../samples/local-mst-v1.datagram"));
    assert_eq!(
        format!("{state:?}"),
        "Stacked { base: Place { status: Steady, parent: Some(18446744073709551615), route: Route { root: 12, cost: BottleneckList { keys: [8-13:953958, 9-12:592029], overflow: 3 } }, epoch: Epoch(3), seen: [(9, Epoch(255))] }, top: Variables { size: Size { count: 4, heavy: Some(10) }, label: (18446744073709551614,0)(12,4294967293) } }"
    );
}
