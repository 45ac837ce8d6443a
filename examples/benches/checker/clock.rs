//! CPU time, which other work on the machine disturbs less than the time on the wall.

use ss_benches::timed;

/// The CPU seconds of all threads so far, where the system tells, in hundredths.
fn cpu_seconds() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    let user_and_system = status.rsplit_once(") ")?.1.split(' ').skip(11).take(2);
    user_and_system.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

/// The result of `work`, and its CPU seconds, or else those on the wall.
pub fn cpu_timed<R>(work: impl FnOnce() -> R) -> (R, f64) {
    let before = cpu_seconds();
    let (result, on_the_wall) = timed(work);
    (result, cpu_seconds().zip(before).map_or(on_the_wall, |(after, before)| after - before))
}
