use graph_files::{ReadErrorKind, Reader};

use super::formats::{GML, GRAPHML, PAJEK};
use super::{notes, spell};

fn named(attribute: &str, text: &str) -> String {
    spell(&Reader::new().names(attribute).read(text.as_bytes()).unwrap())
}

#[test]
fn every_format_with_attributes_can_name_its_nodes() {
    let files = [
        r#"graph { 0 [label="New\nYork"]; 1 [label=Bath]; 0 -- 1 }"#,
        r#"{"nodes": [{"key": 0, "attributes": {"Label": "New York"}}, {"key": 1, "label": "Bath"}], "edges": [[0, 1]]}"#,
        r#"<graphml><graph><node id="0"><data key="d"><y:ShapeNode><y:NodeLabel> </y:NodeLabel><y:NodeLabel>New York<y:LabelModel/>
            </y:NodeLabel></y:ShapeNode></data></node><node id="1" label="Bath"/><edge source="0" target="1"/></graph></graphml>"#,
    ];
    for file in files {
        assert_eq!(named("label", file), "Bath-New York:1");
        assert!(notes(file).to_lowercase().contains(r#"`.names("label")`"#), "{file}");
    }
    assert!(!notes(r#"graph { a [label="\N"]; b [label=b] }"#).contains(".names"));
    assert_eq!(named("id", PAJEK), "1-2:4 1-4:1 2-3:1 2-4:1 5");
}

#[test]
fn nodes_that_share_a_name_or_have_none_stay_apart() {
    assert_eq!(named("label", GML), "same [ (1)-same [ (2):3 3");
    assert_eq!(named("label", GRAPHML), "c-same (b):7 same (a&)-same (b):2.5 lone");
    assert_eq!(named("label", "graph { a [label=b]; a -- b }"), "b (a)-b (b):1");
    let clash = Reader::new()
        .names("label")
        .read(br#"graph { a [label=x]; b [label=x]; c [label="x (a)"] }"#);
    assert_eq!(clash.unwrap_err().kind(), ReadErrorKind::Ambiguous);
}

#[test]
fn a_missing_attribute_lists_the_others() {
    let error = Reader::new().names("town").read(b"graph { a [label=x] }").unwrap_err();
    assert_eq!(error.kind(), ReadErrorKind::Names);
    assert_eq!(
        error.to_string(),
        "no node has the attribute \"town\"; the file's node attributes are \"label\""
    );
}

#[test]
fn names_that_differ_only_in_case_get_a_note() {
    for text in ["a Paris 1\na paris 2", "a KÖLN 1\na Köln 2"] {
        assert!(notes(text).contains("differ only in letter case"), "{text}");
    }
    assert!(notes("a O'Hare 1\na O’Hare. 2").contains("differ only in how"));
    assert_eq!(notes("a Paris 1\na Bonn 2"), "");
}
