use nca_label::{Label, LabelError};

use crate::holds;

#[test]
fn the_version_1_samples_open() {
    let lines: Vec<&str> = include_str!("../samples/labels-v1.txt").lines().collect();
    assert_eq!(lines.len(), 3);
    for (text, hex) in lines.into_iter().map(|line| line.split_once(' ').unwrap()) {
        let bytes: Vec<u8> = (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
            .collect();
        assert_eq!(Label::from_bytes(&bytes).unwrap().to_string(), text);
        assert_eq!(text.parse::<Label>().unwrap().to_bytes(), bytes);
    }
}

#[test]
fn every_form_comes_back() {
    fn property(label: Label) -> bool {
        let json = serde_json::to_string(&label).unwrap();
        label.to_string().parse().as_ref() == Ok(&label)
            && Label::from_bytes(&label.to_bytes()).as_ref() == Ok(&label)
            && label.to_bytes().len() == label.encoded_bits().div_ceil(8)
            && json == format!("\"{label}\"")
            && serde_json::from_str::<Label>(&json).unwrap() == label
            && postcard::from_bytes::<Label>(&postcard::to_allocvec(&label).unwrap()) == Ok(label)
    }
    holds(property as fn(_) -> _);
}

#[test]
fn only_a_labels_one_encoding_is_accepted() {
    fn property(label: Label, flipped: usize, noise: Vec<u8>) -> bool {
        let mut bytes = label.to_bytes();
        let is_refused = |bytes: &[u8]| Label::from_bytes(bytes).is_err();
        let refuses_other_lengths = (0..bytes.len()).all(|length| is_refused(&bytes[..length]))
            && is_refused(&[&bytes[..], &[0]].concat());
        let at = flipped / 8 % bytes.len();
        bytes[at] ^= 1 << (flipped % 8);
        refuses_other_lengths
            && [bytes, noise].iter().all(|bytes| {
                Label::from_bytes(bytes).ok().is_none_or(|read| read.to_bytes() == *bytes)
            })
    }
    holds(property as fn(_, _, _) -> _);
}

#[test]
fn reading_checks_the_invariants() {
    let refusal = |text: &str| text.parse::<Label>().unwrap_err().to_string();
    assert_eq!(refusal(" "), "a label needs at least one pair");
    assert_eq!(refusal(&"(1,0)".repeat(65)), "a label has at most 64 pairs");
    assert_eq!(refusal("(1,0)(2;0)"), "expected ',' at byte 7 of the label");
    assert_eq!(refusal("(1,4294967296)"), "expected a distance below 2^32 at byte 3 of the label");
    assert_eq!(" ( 1 , 0 ) (2,3)".parse::<Label>().unwrap().to_string(), "(1,0)(2,3)");
    assert!(serde_json::from_str::<Label>("\"\"").is_err());
    assert_eq!(Label::from_bytes(&[0b010_10000, 0]), Err(LabelError::UnsupportedVersion(2)));
    assert_eq!(Label::from_bytes(&[0b001_00000, 0b0100_0001]), Err(LabelError::TooLong));
}
