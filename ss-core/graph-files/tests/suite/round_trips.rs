use std::collections::BTreeSet;

use graph_files::{Decimal, Edge, Format, Graph, Node, Reader, WriteError, write};
use proptest::prelude::*;
use proptest::sample::select;

use super::named_edges;

fn names() -> impl Strategy<Value = String> {
    let words = [
        "source",
        "target",
        "weight",
        "u",
        "v",
        "graph",
        "c",
        "p",
        "1",
        "-1",
        "=1+1",
        "'=",
        "{'a",
        "sep=",
        "NaN",
        "```",
        "->",
        "a:",
        "pp",
        "*Vertices",
        "(0,",
        "0.5",
        "2.5",
        "[[1",
    ];
    prop_oneof![
        "[a-c]{1,2}",
        select(words.to_vec()).prop_map(String::from),
        "[a1 ,;|\t\n\r\"'\\\\#%<>&={}\\[ö\u{a0}\u{1}@-]{0,4}"
    ]
}

/// Up to five nodes, and any of the edges between them in either direction.
fn graphs() -> impl Strategy<Value = Graph> {
    let names = proptest::collection::btree_set(names(), 0..=5).prop_map(Vec::from_iter);
    let weight = (any::<i64>(), -30..30).prop_map(|(digits, power)| format!("{digits}e{power}"));
    let choices = proptest::collection::vec(proptest::option::of((weight, any::<bool>())), 10);
    (names.prop_shuffle(), choices).prop_map(|(names, choices)| {
        let pairs = (0..names.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let edges = pairs.zip(choices).filter_map(|((a, b), choice)| {
            let (weight, is_reversed) = choice?;
            Some(Edge::new(if is_reversed { [b, a] } else { [a, b] }, weight.parse().unwrap()))
        });
        Graph::new(names.iter().map(Node::new).collect(), edges.collect())
    })
}

/// The names and the edges, whatever their order.
fn by_name(graph: &Graph) -> (Vec<&str>, BTreeSet<([String; 2], Decimal)>) {
    let mut names = Vec::from_iter(graph.nodes.iter().map(|node| node.name.as_str()));
    names.sort();
    (names, named_edges(graph).collect())
}

#[test]
fn a_name_that_a_format_cannot_hold_is_refused_and_a_formula_stays_text() {
    let written = |format, name: &str| {
        let nodes = vec![Node::new(name), Node::new("1")];
        write(format, &Graph::new(nodes, vec![Edge::new([0, 1], 5.into())]))
    };
    assert!(matches!(written(Format::Dot, "a\\"), Err(WriteError::Name { .. })));
    assert!(matches!(written(Format::GraphMl, "\u{1}"), Err(WriteError::Name { .. })));
    assert_eq!(written(Format::Json, "1"), Err(WriteError::DuplicateName("1".into())));
    assert_eq!(written(Format::Gml, "a"), Err(WriteError::ReadOnly(Format::Gml)));
    assert_eq!(written(Format::Csv, "=1+1").unwrap(), "source,target,weight\n\"'=1+1\",1,5\n");
}

#[test]
fn what_is_written_has_nothing_that_trips_other_programs() {
    let nodes = ["O'Hare", "San+Jose,+CA", "Köln"].map(Node::new);
    let edges = [(1, "1.5"), (2, "1e40")].map(|(end, w)| Edge::new([0, end], w.parse().unwrap()));
    let graph = Graph::new(nodes.into(), edges.into());
    let written = |format| write(format, &graph).unwrap();
    assert_eq!(written(Format::EdgeList), "O'Hare San+Jose,+CA 1.5\nO'Hare Köln 1e40\n");
    assert_eq!(
        written(Format::Csv),
        "source,target,weight\nO'Hare,\"San+Jose,+CA\",1.5\nO'Hare,Köln,1e40\n"
    );
    assert!(
        ["[weight=1.5]", "[weight=\"1e40\"]"]
            .iter()
            .all(|part| written(Format::Dot).contains(part))
    );
    let json: serde_json::Value = serde_json::from_str(&written(Format::Json)).unwrap();
    assert!(json["links"][0]["source"] == "O'Hare" && json["links"] == json["edges"]);
}

#[test]
fn an_edge_to_a_node_that_is_not_there_is_refused() {
    let graph = Graph::new(vec![Node::new("a")], vec![Edge::new([0, 1], 5.into())]);
    assert_eq!(write(Format::Csv, &graph), Err(WriteError::NoSuchNode(1)));
}

#[test]
fn a_format_is_found_by_its_name_and_a_wrong_name_lists_the_others() {
    Format::ALL.iter().for_each(|&format| assert_eq!(format.to_string().parse(), Ok(format)));
    let error = "xls".parse::<Format>().unwrap_err().to_string();
    assert!(error.starts_with("unknown format \"xls\"; choose from edgelist, csv"), "{error}");
}

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn writing_then_reading_gives_the_same_graph(graph in graphs()) {
        for &format in Format::ALL.iter().filter(|format| format.is_writable()) {
            let text = match write(format, &graph) {
                Err(WriteError::Name { name, .. }) if format != Format::Json && (name.is_empty() || name.contains(['\r', '\\', '\u{1}'])) => continue,
                written => written?,
            };
            for reader in [Reader::new(), Reader::new().format(format)] {
                let file = reader.read(text.as_bytes()).map_err(|error| TestCaseError::fail(format!("{error}\n{text}")))?;
                prop_assert_eq!(by_name(&file.graph), by_name(&graph), "{}", text);
            }
        }
    }
}
