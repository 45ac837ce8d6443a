//! The peak memory of a process in which four nodes, in a row, carry many messages.

use ss_benches::{Target, peak_memory_of, report};
use ss_core::NodeId;
use ss_core::net::Conditions;
use ss_mst::mesh::{Event, Mesh, VirtualMesh};

use crate::testbed::SECOND;

/// A thousand messages a second. One in a thousand is for an id that nobody has, a new one each time.
fn carry(messages: u64) {
    let (mut net, mut delivered) = (VirtualMesh::new(Conditions::new().loss(0.01), 1), 0);
    for id in 0..4_u64 {
        let mut mesh = Mesh::new(NodeId(id), None, net.randomness());
        mesh.join(id.saturating_sub(1));
        net.insert(id, mesh);
    }
    net.run_for(5 * SECOND, |_, _, _| {});
    for number in 0..messages {
        let to = NodeId(if number % 1000 == 999 { number } else { 3 });
        _ = net.with(&0, |mesh, now| mesh.send(to, &[0; 100], now));
        net.run_for(SECOND / 1000, |_, _, event| {
            delivered += u64::from(matches!(event, Event::Delivered(_)))
        });
    }
    assert!(delivered > messages / 100 * 99, "only {delivered} of {messages} were delivered");
}

pub fn rows(name: &str) {
    let peaks =
        [100_000, 1_000_000].map(|count| peak_memory_of(&count.to_string(), || carry(count)));
    if let [Some(few), Some(many)] = peaks {
        let detail =
            format!("times that of a tenth as many: {:.0} kB against {:.0}", many / 1e3, few / 1e3);
        report(name, many / few, Target::AtMost(1.1), &detail);
    }
}
