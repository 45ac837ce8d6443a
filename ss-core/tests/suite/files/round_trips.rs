use proptest::prelude::*;
use proptest::sample::select;
use ss_core::io::{Decimal, Format, Reader, WriteError, write};
use ss_core::testkit::strategy;
use ss_core::{Legend, Network, NodeId};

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

/// Each node's name with the names and weights of its links.
fn by_name(network: &Network<Decimal>, legend: &Legend) -> Vec<(String, Vec<(String, Decimal)>)> {
    let name = |node| legend.name(network.id(node)).into_owned();
    let mut nodes: Vec<_> = network
        .indices()
        .map(|node| {
            (
                name(node),
                Vec::from_iter(network.neighbors(node).map(|(other, &w)| (name(other), w))),
            )
        })
        .collect();
    nodes.iter_mut().for_each(|node| node.1.sort());
    nodes.sort();
    nodes
}

#[test]
fn a_name_that_a_format_cannot_hold_is_refused_and_a_formula_stays_text() {
    let written = |format, name: &str| {
        let mut legend = Legend::new();
        legend.set_name(NodeId(0), name);
        write(format, &Network::from_links([(0, 1, 5)]).unwrap(), &legend)
    };
    assert!(matches!(written(Format::Dot, "a\\"), Err(WriteError::Name { .. })));
    assert!(matches!(written(Format::GraphMl, "\u{1}"), Err(WriteError::Name { .. })));
    assert_eq!(written(Format::Json, "1"), Err(WriteError::DuplicateName("1".into())));
    assert_eq!(written(Format::Gml, "a"), Err(WriteError::ReadOnly(Format::Gml)));
    assert_eq!(written(Format::Csv, "=1+1").unwrap(), "source,target,weight\n\"'=1+1\",1,5\n");
}

#[test]
fn what_is_written_has_nothing_that_trips_other_programs() {
    let mut legend = Legend::new();
    ["O'Hare", "San+Jose,+CA", "Köln"]
        .into_iter()
        .zip(0..)
        .for_each(|(name, id)| legend.set_name(NodeId(id), name));
    let network = Network::from_links([(0, 1, "1.5"), (0, 2, "1e40")]).unwrap();
    let written = |format| write(format, &network, &legend).unwrap();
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

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn writing_then_reading_gives_the_same_graph(
        network in strategy::networks(0..=5, (any::<i64>(), -30..30).prop_map(|(digits, power)| format!("{digits}e{power}").parse::<Decimal>().unwrap())),
        names in proptest::collection::hash_set(names(), 5).prop_map(|names| std::collections::BTreeSet::from_iter(names).into_iter().collect::<Vec<_>>()).prop_shuffle(),
    ) {
        let mut legend = Legend::new();
        network.ids().iter().zip(&names).for_each(|(&id, name)| legend.set_name(id, name));
        for &format in Format::ALL.iter().filter(|format| format.is_writable()) {
            let text = match write(format, &network, &legend) {
                Err(WriteError::Name { name, .. }) if format != Format::Json && (name.is_empty() || name.contains(['\r', '\\', '\u{1}'])) => continue,
                written => written?,
            };
            for reader in [Reader::new(), Reader::new().format(format)] {
                let file = reader.read(text.as_bytes()).map_err(|error| TestCaseError::fail(format!("{error}\n{text}")))?;
                prop_assert_eq!(by_name(&file.network, &file.legend), by_name(&network, &legend), "{}", text);
            }
        }
    }
}
