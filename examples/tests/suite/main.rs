//! The example programs, run as a user would. `cargo test` builds them first.

mod awkward_files;
#[cfg(feature = "timely")]
mod cluster;
mod lessons;
mod local;
mod mesh;
mod mst;
mod nca;
mod printed_rules;
mod real_networks;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Run {
    #[track_caller]
    fn json(&self) -> Value {
        assert_eq!(self.code, 0, "{}", self.err);
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    fn assert_refused(&self, cause: &str) {
        assert!(
            self.code == 2 && self.out.is_empty() && self.err.contains(cause),
            "{}: {}",
            self.code,
            self.err
        );
    }
}

/// `line` is an example's name and its arguments, split at spaces.
fn command(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let name = format!("{}{}", words.next().unwrap(), std::env::consts::EXE_SUFFIX);
    let program =
        std::env::current_exe().unwrap().parent().unwrap().with_file_name("examples").join(name);
    assert!(program.exists(), "build the examples first: cargo build --examples");
    let mut command = Command::new(program);
    command.args(words).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Returns once the program and all that share its output have ended.
fn finish(command: &mut Command, input: &str) -> Run {
    let mut child = command.spawn().unwrap();
    // A program that refuses its arguments never reads this.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

fn run(line: &str, input: &str) -> Run {
    finish(&mut command(line), input)
}

/// The tree's edges as sorted `a-b` words.
fn edges(report: &Value) -> String {
    let edge = |edge: &Value| {
        let [a, b] = ["source", "target"].map(|end| edge[end].as_str().unwrap().to_owned());
        format!("{}-{}", a.clone().min(b.clone()), a.max(b))
    };
    let mut edges: Vec<String> = report["tree"].as_array().unwrap().iter().map(edge).collect();
    edges.sort();
    edges.join(" ")
}
