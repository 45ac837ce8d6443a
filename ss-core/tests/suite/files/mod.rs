//! Graph files.

mod formats;
mod numbers;
mod refusals;
mod round_trips;
mod tables;

use ss_core::io::{GraphFile, Reader};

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

fn notes(text: impl AsRef<[u8]>) -> String {
    Reader::new()
        .read(text.as_ref())
        .unwrap()
        .notes
        .iter()
        .map(|note| format!("{note}\n"))
        .collect()
}
