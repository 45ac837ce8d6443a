//! Published graph files with known answers. They are not ours to ship, so this runs only where
//! `GRAPHS` names a folder of them with an `expected.tsv`.

use std::path::PathBuf;

use ss_core::daemon::DaemonKind;

use crate::{command, finish};

const UNDER_EVERY_DAEMON: [&str; 3] =
    ["mediumEWG.txt", "rocketfuel-1239.latencies.intra", "lanl_routes.edgelist"];

#[test]
#[ignore = "needs the folder that GRAPHS names"]
fn every_file_gives_its_counts_and_its_exact_weight() {
    let folder = PathBuf::from(std::env::var_os("GRAPHS").expect("GRAPHS names a folder"));
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut runs = 0;
    for row in expected.lines().skip(1) {
        let [file, attribute, nodes, edges, components, weight] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let answer = format!(
            r#"{{"nodes":{nodes},"edges":{edges},"components":{components},"stabilized":true,"weight":{weight},"#
        );
        let attribute =
            if attribute == "-" { String::new() } else { format!("--weight {attribute}") };
        let daemons = if UNDER_EVERY_DAEMON.contains(&file) {
            DaemonKind::ALL
        } else {
            &DaemonKind::ALL[..1]
        };
        for daemon in daemons {
            for setting in [
                "ss-mst --start clean",
                "ss-mst --start arbitrary",
                "silent --start clean",
                "silent --start arbitrary",
                "local --start clean",
                "local --start arbitrary",
            ] {
                let found = finish(
                    command(&format!(
                        "mst --json {attribute} --daemon {daemon} --algorithm {setting}"
                    ))
                    .arg(folder.join(file)),
                    "",
                );
                assert!(
                    found.out.starts_with(&answer),
                    "{file}, {daemon}, {setting}: {}",
                    found.err
                );
                runs += 1;
            }
        }
    }
    println!("{runs} runs");
    assert!(runs > 0);
}
