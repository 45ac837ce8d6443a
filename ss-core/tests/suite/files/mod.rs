//! Graph files.

mod columns;
mod damage;
mod foreign;
mod formats;
mod libraries;
mod matrices;
mod names;
mod numbers;
mod refusals;
mod round_trips;
mod rows;
mod tables;

use ss_core::io::{GraphFile, ReadErrorKind, Reader};

/// The links as sorted `a-b:weight` words, then any isolated nodes.
fn spell(file: &GraphFile) -> String {
    let GraphFile { network, legend, .. } = file;
    let link = |(a, b, weight)| {
        let (a, b) = (legend.name(a), legend.name(b));
        format!("{}-{}:{weight}", a.clone().min(b.clone()), a.max(b))
    };
    let mut words: Vec<String> = network.links().map(link).collect();
    words.sort();
    words.extend(
        network
            .indices()
            .filter(|&node| network.neighbors(node).len() == 0)
            .map(|node| legend.name(network.id(node)).into()),
    );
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
