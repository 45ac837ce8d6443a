//! Sending by id on the breadth-first tree with steady labels: what it costs at rest, and how many
//! messages arrive while faults keep striking. All figures are counts, the same on any machine.

mod at_rest;
mod churn;
mod overlay;
mod senders;

use std::time::Duration;

use ss_benches::is_wanted;
use ss_core::generate::Family;

fn main() {
    // The last figure is the mean messages for a query in a central model with ideal hashes.
    let networks = [
        (Family::Sparse, 1000, 8.0),
        (Family::Geometric, 1000, 20.0),
        (Family::Grid, 1000, 38.0),
        (Family::Sparse, 10_000, 13.0),
        (Family::Geometric, 10_000, 118.0),
        (Family::Grid, 10_000, 243.0),
    ];
    for (family, nodes, model) in networks {
        let name = format!("lookup at rest on {family}:{nodes},");
        if is_wanted(&name) {
            at_rest::rows(&name, family, nodes, model);
        }
    }

    // Milliseconds between faults, their number, and the timeout in seconds, of which 5 is the default.
    let cases = [
        (Family::Grid, 10_000, 30, 5),
        (Family::Grid, 1000, 300, 5),
        (Family::Grid, 100, 600, 5),
        (Family::Grid, 1000, 150, 2),
        (Family::Sparse, 1000, 150, 5),
    ];
    for (family, period, faults, timeout) in cases {
        let has_targets = (family, period) == (Family::Grid, 1000);
        let (period, timeout) = (Duration::from_millis(period), Duration::from_secs(timeout));
        let name =
            format!("lookup under churn on {family}:1000, every {period:?}, timeout {timeout:?},");
        if is_wanted(&name) {
            churn::rows(&name, churn::Case { family, period, faults, timeout }, has_targets);
        }
    }
}
