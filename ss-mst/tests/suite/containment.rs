use ss_core::Algorithm;
use ss_core::daemon::DaemonKind;
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator};
use ss_mst::silent::SilentMst;

#[test]
fn a_rebooted_node_of_the_silent_mst_disturbs_no_other() {
    let network = Family::Sparse.generate(60, 1).unwrap();
    for daemon in DaemonKind::ALL {
        let mut simulator =
            Simulator::builder(SilentMst::new(), network.clone()).daemon(daemon.daemon()).build();
        simulator.recover(Budget::quadratic(60));
        let settled = simulator.states().to_vec();
        assert!(settled.iter().all(|state| state.base.len() <= 60_usize.ilog2() as usize + 1));
        for &id in network.ids() {
            simulator.set_state(id, SilentMst::new().clean_state(id)).unwrap();
            assert_eq!(simulator.recover(Budget::rounds(1)).moves, 1);
            assert_eq!(simulator.states(), settled);
        }
    }
}
