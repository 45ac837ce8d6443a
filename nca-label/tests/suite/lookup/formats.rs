//! Summaries and queries as bytes and as text.

use nca_label::NodeId;
use nca_label::lookup::{Query, Summary, SummaryError};
use ss_core::{Network, Noise};

use super::summary_of;

fn bytes_of(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn arbitrary_summaries() -> impl Iterator<Item = Summary> {
    let network = Network::from_pairs((0..200).map(|id| (id, id + 1))).unwrap();
    let node = network.indices().next().unwrap();
    (0..100).map(move |seed| Summary::arbitrary(&mut Noise::new(&network, node, seed)))
}

/// A line of the sample has a range of ids and their summary, so it pins the hash too. The last two
/// are the longest list and the emptiest bitmap of their kind.
#[test]
fn the_version_1_summaries_open() {
    let lines = Vec::from_iter(include_str!("../../samples/summaries-v1.txt").lines());
    assert_eq!(lines.len(), 5);
    for (ids, hex) in lines.into_iter().map(|line| line.split_once(' ').unwrap()) {
        let (first, last) = ids.split_once('-').unwrap();
        let summary = summary_of(first.parse().unwrap()..=last.parse().unwrap());
        assert_eq!(Summary::from_bytes(&bytes_of(hex)).as_ref(), Ok(&summary));
        assert_eq!(summary.to_bytes(), bytes_of(hex));
        assert_eq!(serde_json::to_value(&summary).unwrap(), hex);
        assert!(postcard::to_allocvec(&summary).unwrap().ends_with(&bytes_of(hex)));
    }
}

#[test]
fn the_version_1_query_opens() {
    let (json, hex) =
        include_str!("../../samples/query-v1.txt").trim_end().split_once(' ').unwrap();
    let asker_label = "(0,0)(2,1)(9,0)".parse().unwrap();
    let query: Query = Query { sought: NodeId(300), asker: NodeId(9), asker_label, hops_left: 255 };
    assert_eq!(serde_json::from_str::<Query>(json).unwrap(), query);
    assert_eq!(serde_json::to_string(&query).unwrap(), json);
    assert_eq!(postcard::to_allocvec(&query).unwrap(), bytes_of(hex));
    assert_eq!(postcard::from_bytes(&bytes_of(hex)), Ok(query));
}

#[test]
fn every_form_comes_back() {
    let mut lengths = Vec::new();
    for summary in arbitrary_summaries() {
        let json = serde_json::to_string(&summary).unwrap();
        assert_eq!(serde_json::from_str::<Summary>(&json).unwrap(), summary);
        assert_eq!(Summary::from_bytes(&summary.to_bytes()).as_ref(), Ok(&summary));
        lengths.push(summary.to_bytes().len());
        assert_eq!(postcard::from_bytes(&postcard::to_allocvec(&summary).unwrap()), Ok(summary));
    }
    // The garbage has empty filters, long lists and bitmaps.
    assert_eq!((lengths.iter().min(), lengths.iter().max()), (Some(&2), Some(&258)));
    assert!(lengths.iter().any(|length| (100..258).contains(length)));
}

#[test]
fn only_a_summarys_one_encoding_is_accepted() {
    let rng = &mut ss_core::Rng::new(1);
    for summary in arbitrary_summaries() {
        let mut bytes = summary.to_bytes();
        for length in 0..bytes.len() {
            assert_eq!(Summary::from_bytes(&bytes[..length]), Err(SummaryError::Truncated));
        }
        assert!(Summary::from_bytes(&[&bytes[..], &[0]].concat()).is_err());
        for _ in 0..8 {
            let at = rng.below(bytes.len() as u64) as usize;
            bytes[at] ^= 1 << rng.below(8);
            assert!(Summary::from_bytes(&bytes).ok().is_none_or(|read| read.to_bytes() == bytes));
        }
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let sparse_bitmap = format!("01ff{}", "00".repeat(256));
    let long_list = format!("01f0{}", "00".repeat(240));
    let refusals = [
        ("0200", "is in version 2 of the encoding"),
        ("", "cut short"),
        ("010000", "data follows its end"),
        ("01018010", "beyond the filter"),
        ("0102ff0f00", "beyond the filter"),
        ("01018500", "another encoding"),
        (&sparse_bitmap, "another encoding"),
        (&long_list, "another encoding"),
        ("010", "two hex digits at byte 2"),
        ("01+0", "two hex digits at byte 2"),
        ("0é", "two hex digits at byte 0"),
    ];
    for (text, cause) in refusals {
        let refusal = serde_json::from_value::<Summary>(text.into()).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
    assert!(Summary::from_bytes(&bytes_of("0101ff0f")).is_ok(), "the last bit");
}
