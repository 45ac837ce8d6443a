//! No row is dropped or shifted without a word.

use std::collections::BTreeMap;

use graph_files::ReadErrorKind::*;
use graph_files::{Decimal, GraphFile, Note, Reader};
use proptest::prelude::*;
use proptest::sample::select;

use super::{assert_noted, assert_reads, assert_refused, named_edges, notes};

#[test]
fn an_edge_is_no_header_and_no_title() {
    assert_reads("s u {'weight': 2}\nu v {'weight': 1}", "s-u:2 u-v:1");
    assert_reads("a b 1\nfrom to\nb c 2", "a-b:1 b-c:2 from-to:1");
    assert_noted("u v\na b", "a-b:1", "line 1 was read as the header");
    assert_noted("Road network 2024\na b 4", "Road-network:2024 a-b:4", "title");
    assert_noted(
        "Road network 2024\nfrom to weight\na b 4",
        "a-b:4",
        "line 1 was skipped as a title",
    );
    assert_refused("Network 2024\na b 4", Ambiguous, 1, "title");
    assert_refused("Our road network 2024\na b 4", Syntax, 1, "title");
    assert_refused("a,b,1\nsource,target,weight\nb,c,2", Ambiguous, 2, "edges stand above");
}

#[test]
fn id1_and_id2_are_a_header_unless_the_nodes_have_such_names() {
    for header in ["ID1,ID2", "id_1,id_2"] {
        assert_noted(
            &format!("{header}\nA-1,A-2\nA-2,B"),
            "A-1-A-2:1 A-2-B:1",
            "read as the header",
        );
    }
    assert_reads("id1,id2\nid3,id4", "id1-id2:1 id3-id4:1");
}

#[test]
fn a_repeated_header_is_no_edge() {
    assert_noted("source,target\na,b\nSource,Target\nb,c", "a-b:1 b-c:1", "line 3 was skipped");
    assert_noted("here,there,km\na,b,1\nhere,there,km\nb,c,2", "a-b:1 b-c:2", "line 3 was skipped");
    assert_noted("source,target\na,b\nfrom,to", "a-b:1 from-to:1", "like a header");
    assert_refused("from,to,weight\na,b,1\nto,weight,from\nb,2,c", Ambiguous, 3, "differs");
}

#[test]
fn a_mark_begins_a_name_if_the_file_gives_a_sign_of_it() {
    assert_noted("#a #b 1\n#b c 2", "#a-#b:1 #b-c:2", "part of a name");
    assert_noted("%a b 1\nb %c 2", "%a-b:1 %c-b:2", "part of a name");
    assert_noted("from\tto\n#a\tb", "#a-b:1", "part of a name");
    assert_noted("from,to,weight\n# 1 Dock,b,4", "# 1 Dock-b:4", "part of a name");
    assert_noted("#a b 1\nb c 2", "b-c:2", "line 1 was skipped as a comment");
    assert_noted("from,to,weight\n# a,b,1\na,b,7", "a-b:7", "line 2 was skipped as a comment");
    assert_eq!(notes("# some roads\n% of ours\na b 1 #first\n# b c 2\n"), "");
}

#[test]
fn a_short_row_is_not_shifted() {
    assert_refused("a\tb\t1\n\tc\t2", Syntax, 2, "two nodes");
    assert_refused("from\tto\tweight\na\t\t5", Syntax, 2, "two nodes");
    assert_refused("\tfrom\tto\tweight\n0\t\tb\t5", Syntax, 2, "two nodes");
    assert_refused("from,to,weight,\na,b,1,5,", Syntax, 2, "4 cells");
    assert_reads("weight,from,to,\n5,a,b,0", "a-b:5");
    assert_refused("a b 5\nc 7", Ambiguous, 2, "short of a cell");
    assert_refused("1 2 0.5\n3 0.7", Ambiguous, 2, "short of a cell");
    assert_refused("id,from,to,weight\n1,a,b,5\nb,c,7", Ambiguous, 3, "short of a cell");
    assert_refused("from to year weight\na b 2001 5\nb c 7", Ambiguous, 3, "short of a cell");
    assert_refused("from,to,type,weight\na,b,road,5\nb-c,road,7", Ambiguous, 3, "short of a cell");
    assert_refused("from,to,type,id,weight\nb,road,2,7\na,b,road,1,5", Ambiguous, 2, "no full row");
    assert_noted("from,to,type,weight\na,b,road,5\nb,c,road", "a-b:5 b-c:1", "short of cells");
    assert_noted("from to weight note\na b 5", "a-b:5", "short of cells");
    assert_reads("Rome\t\tParis\t5\nAmsterdam\tParis\t\t7", "Amsterdam-Paris:7 Paris-Rome:5");
}

#[test]
fn python_values_are_single_cells() {
    assert_reads(
        "a b {'info': {'weight': 9}, 'note': \"it's, 'weight': 8\", 'weight': 4}",
        "a-b:4",
    );
    assert_reads("a,b,{'n': [1, 2], 'weight': 4}", "a-b:4");
    assert_reads("(0, 0) (0, 1) {'weight': 4}", "(0, 0)-(0, 1):4");
}

const HEADER_WORDS: [&str; 16] = [
    "source", "target", "weight", "from", "to", "u", "v", "id", "V1", "V2", "start", "end", "x",
    "y", "lat", "graph",
];

const OTHER_NAMES: [&str; 24] = [
    "a", "b", "c", "p", "0", "1", "2", "3", "0.5", "#a", "#b", "#1", "%a", "%1", "##a", "a,b",
    "a;1", "a:", "->", "pp", "NA", "sep=", "O'Hare", "(a",
];

type Edge = (&'static str, &'static str, u32);

fn edges(names: Vec<&'static str>) -> impl Strategy<Value = Vec<Edge>> {
    proptest::collection::vec((select(names.clone()), select(names), 0..4_u32), 1..7)
}

/// How a row gives its weight.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Weights {
    Absent,
    Plain,
    Dictionary,
}

fn list(edges: &[Edge], separator: &str, weights: Weights) -> String {
    let row = |(a, b, weight): &Edge| match weights {
        Weights::Absent => format!("{a}{separator}{b}\n"),
        Weights::Plain => format!("{a}{separator}{b}{separator}{weight}\n"),
        Weights::Dictionary => format!("{a}{separator}{b}{separator}{{'weight': {weight}}}\n"),
    };
    edges.iter().map(row).collect()
}

fn has_just(file: &GraphFile, edges: &[Edge], weights: Weights) -> bool {
    let mut expected = BTreeMap::new();
    for &(a, b, weight) in edges.iter().filter(|(a, b, _)| a != b) {
        let weight = Decimal::from(if weights == Weights::Absent { 1 } else { weight });
        let lightest = expected.entry([a.min(b), a.max(b)].map(String::from)).or_insert(weight);
        *lightest = weight.min(*lightest);
    }
    expected == named_edges(&file.graph).collect()
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn a_sound_list_loses_no_edge_without_a_note(
        edges in edges([&HEADER_WORDS[..], &OTHER_NAMES].concat()),
        separator in select(vec![" ", "\t", ","]),
        weights in select(vec![Weights::Absent, Weights::Plain, Weights::Dictionary]),
    ) {
        let edges = Vec::from_iter(edges.into_iter().filter(|(a, b, _)| !a.contains(separator) && !b.contains(separator)));
        let text = list(&edges, separator, weights);
        let tells_of_a_loss = |note: &Note| {
            ["skipped", "read as the", "read as a matrix", "may end at"].iter().any(|words| note.to_string().contains(words))
        };
        if let Ok(file) = Reader::new().read(text.as_bytes()) {
            prop_assert!(has_just(&file, &edges, weights) || file.notes.iter().any(tells_of_a_loss), "{}{:?}", text, file.notes);
        }
    }

    #[test]
    fn a_list_with_weights_is_read_whole_whatever_header_words_it_has(
        edges in edges(HEADER_WORDS.to_vec()),
        separator in select(vec![" ", "\t", ","]),
        weights in select(vec![Weights::Plain, Weights::Dictionary]),
    ) {
        let text = list(&edges, separator, weights);
        let file = Reader::new().read(text.as_bytes()).map_err(|error| TestCaseError::fail(format!("{text}{error}")))?;
        prop_assert!(has_just(&file, &edges, weights), "{}", text);
    }
}
