use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread, vec::Vec};

/// Runs `run` on each of `jobs` on up to `threads` threads, and returns the results in the
/// jobs' order. Seeded runs give the same results on any number of threads.
///
/// ```
/// use ss_core::sim::{Budget, Simulator, sweep};
/// # use ss_core::*;
#[doc = include_str!("../doc_fixture.md")]
///
/// let network = Ring::new(50).network()?;
/// let rounds = sweep(&[1, 2, 3, 4], 2, |&seed| {
///     let builder = Simulator::builder(Maximum, network.clone()).seed(seed);
///     builder.arbitrary_start().build().recover(Budget::rounds(100)).rounds
/// });
/// assert!(rounds.iter().all(|&rounds| rounds <= 25));
/// # Ok::<(), ss_core::NetworkError>(())
/// ```
pub fn sweep<J: Sync, R: Send>(jobs: &[J], threads: usize, run: impl Fn(&J) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let work = || {
        let claimed = core::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        claimed.map_while(|at| Some((at, run(jobs.get(at)?)))).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        let others: Vec<_> = (1..threads.min(jobs.len())).map(|_| scope.spawn(work)).collect();
        let mut results = work();
        for other in others {
            results.extend(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results
    });
    results.sort_unstable_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}
