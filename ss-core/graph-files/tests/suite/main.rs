//! The tests of `graph-files`, in one binary so that they link once.

mod columns;
mod damage;
mod formats;
mod libraries;
mod matrices;
mod names;
mod numbers;
mod refusals;
mod round_trips;
mod rows;
mod tables;
mod trees;
mod unsupported;

use graph_files::{Decimal, Graph, GraphFile, ReadErrorKind, Reader};
use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Each edge with the names of its ends, the smaller name first.
fn named_edges(graph: &Graph) -> impl Iterator<Item = ([String; 2], Decimal)> {
    graph.edges.iter().map(|edge| {
        let mut ends = edge.ends.map(|end| graph.nodes[end].name.clone());
        ends.sort();
        (ends, edge.weight)
    })
}

/// The edges as sorted `a-b:weight` words, then any isolated nodes.
fn spell(file: &GraphFile) -> String {
    let graph = &file.graph;
    let mut words = Vec::from_iter(named_edges(graph).map(|([a, b], w)| format!("{a}-{b}:{w}")));
    words.sort();
    for (index, node) in graph.nodes.iter().enumerate() {
        if !graph.edges.iter().any(|edge| edge.ends.contains(&index)) {
            words.push(node.name.clone());
        }
    }
    words.join(" ")
}

#[track_caller]
fn assert_reads(text: impl AsRef<[u8]>, expected: &str) {
    let file = Reader::new().read(text.as_ref());
    assert_eq!(
        file.as_ref().map(spell),
        Ok(expected.into()),
        "{}",
        String::from_utf8_lossy(text.as_ref())
    );
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, kind: ReadErrorKind, line: usize, cause: &str) {
    let error = Reader::new().read(text.as_ref()).unwrap_err();
    assert_eq!((error.kind(), error.line().unwrap_or(0)), (kind, line), "{error}");
    assert!(error.to_string().contains(cause), "{error}");
}

#[track_caller]
fn assert_noted(text: &str, expected: &str, note: &str) {
    assert_reads(text, expected);
    assert!(notes(text).contains(note), "{text}\n{}", notes(text));
}

fn notes(text: impl AsRef<[u8]>) -> String {
    Reader::new()
        .read(text.as_ref())
        .unwrap()
        .notes
        .iter()
        .map(|note| format!("{note}\n"))
        .collect()
}
