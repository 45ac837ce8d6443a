//! Whether this machine lets the launcher start a process for each node.

use std::fs::File;
use std::{env, iter};

use ss_examples::Failure;

const MAX_PROCESSES: usize = 1000;

/// The launcher keeps a pipe to each process's input, and one from its output.
const DESCRIPTORS_EACH: usize = 2;

/// For the pipes that are open only while a process starts.
const SPARE_DESCRIPTORS: usize = 8;

pub fn check_room_for(processes: usize) -> Result<(), Failure> {
    if processes > MAX_PROCESSES {
        return Err(format!(
            "{processes} nodes are too many for one machine; the limit is {MAX_PROCESSES} processes"
        )
        .into());
    }
    // The standard library cannot ask for the limit, so this opens files until it is reached.
    let Ok(file) = env::current_exe().and_then(File::open) else { return Ok(()) };
    let needed = DESCRIPTORS_EACH * processes + SPARE_DESCRIPTORS;
    let opened: Vec<File> = iter::from_fn(|| file.try_clone().ok()).take(needed).collect();
    if opened.len() == needed {
        return Ok(());
    }
    let limit = descriptors_up_to(opened.last().unwrap_or(&file)).unwrap_or(opened.len());
    let room = opened.len().saturating_sub(SPARE_DESCRIPTORS) / DESCRIPTORS_EACH;
    Err(format!(
        "{processes} nodes need two file descriptors each, and the limit of {limit} open files leaves room for {room} nodes; raise it with `ulimit -n {}`",
        limit + needed - opened.len()
    )
    .into())
}

/// How many descriptors are open if `last` is the highest. Unix numbers them from 0.
#[cfg(unix)]
fn descriptors_up_to(last: &File) -> Option<usize> {
    usize::try_from(std::os::fd::AsRawFd::as_raw_fd(last) + 1).ok()
}

#[cfg(not(unix))]
fn descriptors_up_to(_: &File) -> Option<usize> {
    None
}
