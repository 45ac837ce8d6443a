//! Timing against a baseline in the same run. `cargo bench -- WORD` runs the rows with that word.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

/// Whether the command line asks for the row `name`.
pub fn is_wanted(name: &str) -> bool {
    let mut words = std::env::args().skip(1).filter(|word| !word.starts_with('-')).peekable();
    words.peek().is_none() || words.any(|word| name.contains(&word))
}

/// The result of `work`, and its seconds.
pub fn timed<R>(work: impl FnOnce() -> R) -> (R, f64) {
    let started = Instant::now();
    let result = black_box(work());
    (result, started.elapsed().as_secs_f64())
}

/// The middle one of `values`, of which there must be some.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median of each of two measurements, taken in turns so that both meet the same machine.
pub fn in_turns(
    turns: usize,
    mut ours: impl FnMut() -> f64,
    mut baseline: impl FnMut() -> f64,
) -> (f64, f64) {
    let (ours, baseline): (Vec<f64>, Vec<f64>) = (0..turns).map(|_| (ours(), baseline())).unzip();
    (median(ours), median(baseline))
}

/// What a figure should be.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// No more than this.
    AtMost(f64),
    /// No less than this.
    AtLeast(f64),
}

/// Prints a row: a figure, and whether it meets its target.
pub fn report(name: &str, figure: f64, target: Target, detail: &str) {
    let (goal, is_met) = match target {
        Target::AtMost(most) => (format!("at most {most}"), figure <= most),
        Target::AtLeast(least) => (format!("at least {least}"), figure >= least),
    };
    println!(
        "{name:<50} {figure:>7.2}  {goal:<13} {:<7} {detail}",
        if is_met { "met" } else { "MISSED" }
    );
}

/// The peak bytes of a fresh copy of this program that does only `work`, where the system tells.
/// Call it before anything else, since the copy runs `main` up to this call.
pub fn peak_memory_of(work: impl FnOnce()) -> Option<f64> {
    const MARK: &str = "SS_BENCH_MEMORY";
    if std::env::var_os(MARK).is_some() {
        work();
        println!("{}", ss_examples::peak_memory().map_or(String::new(), |bytes| bytes.to_string()));
        std::process::exit(0);
    }
    let output = Command::new(std::env::current_exe().ok()?).env(MARK, "1").output().ok()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);
    let (told, peak) = text.trim_end().rsplit_once('\n').unwrap_or(("", text.trim_end()));
    told.lines().for_each(|line| println!("{line}"));
    peak.parse().ok()
}
