//! The example programs, run as a user would. `cargo test` builds them first.

mod awkward_files;
mod local;
mod manual;
mod mesh;
mod mst;
mod nca;
mod overlay;
mod printed_rules;
mod programs;
mod real_networks;
mod small_examples;

use serde_json::Value;

use programs::{Run, command, finish, run};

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
