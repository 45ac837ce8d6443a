//! Timing against a baseline in the same run. `cargo bench -- WORD` runs the rows with that word.

use std::fmt;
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

/// The median, the mean and the worst of some values, of which less is better.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// The middle one.
    pub median: f64,
    /// Their average.
    pub mean: f64,
    /// The largest.
    pub worst: f64,
}

impl Spread {
    /// There must be some `values`, and none below 0.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let values = Vec::from_iter(values);
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        Self { mean, worst: values.iter().copied().fold(0.0, f64::max), median: median(values) }
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = |value: f64| if value == 0.0 || value >= 10.0 { 0 } else { 2 };
        let cells =
            [self.median, self.mean, self.worst].map(|value| format!("{value:.*}", digits(value)));
        f.pad(&cells.join(" / "))
    }
}

/// Repeats the `measurements` alternately, so that all meet the same load on the machine.
pub fn in_turns<const N: usize>(runs: usize, measurements: [&dyn Fn() -> f64; N]) -> [Spread; N] {
    let runs = Vec::from_iter((0..runs).map(|_| measurements.map(|measure| measure())));
    std::array::from_fn(|at| Spread::of(runs.iter().map(|run| run[at])))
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
/// Call it before anything else, since the copy runs `main` up to the call with this `name`.
pub fn peak_memory_of(name: &str, work: impl FnOnce()) -> Option<f64> {
    const MARK: &str = "SS_BENCH_MEMORY";
    if let Some(wanted) = std::env::var_os(MARK) {
        if wanted != name {
            return None;
        }
        work();
        println!("{}", ss_examples::peak_memory().map_or(String::new(), |bytes| bytes.to_string()));
        std::process::exit(0);
    }
    let output = Command::new(std::env::current_exe().ok()?).env(MARK, name).output().ok()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);
    let (told, peak) = text.trim_end().rsplit_once('\n').unwrap_or(("", text.trim_end()));
    told.lines().for_each(|line| println!("{line}"));
    peak.parse().ok()
}
