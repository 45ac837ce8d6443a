//! The layout, and a label as an integer, as text and in serde.

use nca_label::short::{ShortLabel, Variables, Word};
use nca_label::{Forest, NodeId};

use crate::holds;

/// A line of the sample is a tree, with `parent:label` for each node in turn.
fn assert_samples_open<W: Word>() {
    let lines: Vec<&str> = include_str!("../../samples/short-labels-v1.txt").lines().collect();
    assert_eq!(lines.len(), 7);
    for line in lines {
        let nodes = line.split(' ').map(|node| node.split_once(':').unwrap());
        let (parents, saved): (Vec<Option<usize>>, Vec<ShortLabel<W>>) = nodes
            .map(|(parent, text)| (parent.parse().ok(), text.parse::<ShortLabel<W>>().unwrap()))
            .unzip();
        let labels = Forest::from_parents(&parents).unwrap().short_labels::<W>().unwrap();
        assert_eq!(labels.as_slice(), saved);
    }
}

#[test]
fn the_version_1_samples_open_in_every_word() {
    assert_samples_open::<u16>();
    assert_samples_open::<u32>();
    assert_samples_open::<u64>();
    assert_samples_open::<u128>();
}

#[test]
fn the_version_1_variables_open() {
    let (json, hex) =
        include_str!("../../samples/short-variables-v1.txt").trim_end().split_once(' ').unwrap();
    let variables: Variables = serde_json::from_str(json).unwrap();
    assert_eq!((variables.whole, variables.offset), (300, 700));
    assert_eq!(variables.told, [(NodeId(4), 150)]);
    assert_eq!(variables.label.to_bits(), 1 << 63 | 0x4c);
    assert_eq!(serde_json::to_string(&variables).unwrap(), json);

    let bytes = postcard::to_allocvec(&variables).unwrap();
    assert_eq!(String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}"))), hex);
    assert_eq!(postcard::from_bytes(&bytes), Ok(variables));
}

#[test]
fn every_form_comes_back() {
    fn property(label: ShortLabel, wide: ShortLabel<u128>) -> bool {
        let json = serde_json::to_string(&(label, wide)).unwrap();
        let bytes = postcard::to_allocvec(&(label, wide)).unwrap();
        ShortLabel::from(u64::from(label)) == label
            && label.to_string().parse() == Ok(label)
            && json == format!("[\"{:#x}\",\"{:#x}\"]", label.to_bits(), wide.to_bits())
            && serde_json::from_str(&json).ok() == Some((label, wide))
            && postcard::from_bytes(&bytes) == Ok((label, wide))
    }
    holds(property as fn(_, _) -> _);
    assert_eq!((size_of::<ShortLabel>(), size_of::<ShortLabel<u128>>()), (8, 16));
}

#[test]
fn bad_text_is_refused_with_the_place() {
    let refusal = |text: &str| text.parse::<ShortLabel>().unwrap_err().to_string();
    assert_eq!(refusal(" 76"), "expected \"0x\" at byte 1 of the label");
    assert_eq!(refusal("0x"), "expected a hexadecimal digit at byte 2 of the label");
    assert_eq!(refusal("0x+1"), "expected a hexadecimal digit at byte 2 of the label");
    assert_eq!(refusal("0x4cé"), "expected a hexadecimal digit at byte 4 of the label");
    let too_wide = "expected a number that fits the word at byte 2 of the label";
    assert_eq!(refusal("0x10000000000000000"), too_wide);
    assert_eq!(" 0X004C\n".parse(), Ok(ShortLabel::from_bits(76_u64)));
}
