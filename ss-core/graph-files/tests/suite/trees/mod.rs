//! The tree readers. The tests of the `nca` tool cover them too, as its users meet them.

mod biology;
mod damage;
mod tables;

use graph_files::trees::{TreeFile, TreeReader};

/// Each node in order, as `child<parent` or as a lone root.
fn spell(file: &TreeFile) -> String {
    let tree = &file.tree;
    let word = |node| match tree.parent(node) {
        Some(parent) => format!("{}<{}", tree.name(node), tree.name(parent)),
        None => tree.name(node).into_owned(),
    };
    Vec::from_iter((0..tree.node_count()).map(word)).join(" ")
}

#[track_caller]
fn read(text: &str) -> TreeFile {
    TreeReader::new().read(text.as_bytes()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

#[track_caller]
fn assert_reads(text: &str, expected: &str) {
    assert_eq!(spell(&read(text)), expected, "{text}");
}

fn notes(text: &str) -> String {
    read(text).notes.iter().map(|note| format!("{note}\n")).collect()
}

#[track_caller]
fn assert_noted(text: &str, expected: &str, note: &str) {
    assert_reads(text, expected);
    assert!(notes(text).contains(note), "{text}\n{}", notes(text));
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let error = TreeReader::new().read(text.as_bytes()).unwrap_err().to_string();
    assert!(error.contains(cause), "{text}\n{error}");
}
