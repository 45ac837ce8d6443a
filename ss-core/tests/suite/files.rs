//! `ss_core::io`, the adapter between networks and the crate `graph-files`, which tests the formats.
//!
//! `cargo semver-checks` cannot follow a re-export into another crate. So the first tests here name
//! every public item, method, variant, field and trait impl that the module has released.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::str::FromStr;

use proptest::prelude::*;
use serde::{Serialize, de::DeserializeOwned};
use ss_core::io::{
    Decimal, DecimalError, Format, GraphFile, MAX_EXPANSION, MAX_NESTING, Note, ReadError,
    ReadErrorKind, Reader, Total, WordLine, WriteError, write,
};
use ss_core::testkit::strategy;
use ss_core::{Legend, Network, NodeId, Position, UnknownName};

/// Compiles only if the type has these traits, and those that all the types have.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: fn() = || {
            fn check<T>()
            where
                T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
                T: $($bounds)+,
            {
            }
            check::<$type>();
        };
    };
}

implements!(Decimal: Copy + Default + Ord + Hash + Display + FromStr<Err = DecimalError>);
implements!(Decimal: From<i32> + From<u32> + From<i64> + From<u64> + Serialize + DeserializeOwned);
implements!(DecimalError: Copy + Eq + Error);
implements!(Format: Copy + Eq + Hash + Display + FromStr<Err = UnknownName>);
implements!(GraphFile: PartialEq);
implements!(Note: Eq + Display);
implements!(ReadError: Eq + Error);
implements!(ReadErrorKind: Copy + Eq);
implements!(Reader: Default);
implements!(Total: Eq + Display + Sum<Decimal>);
implements!(WordLine: Eq);
implements!(WriteError: Eq + Error);

#[test]
fn the_released_constants_and_plain_variants_keep_their_values() {
    assert_eq!([MAX_NESTING, MAX_EXPANSION], [256_usize, 1_000_000]);
    {
        use DecimalError::*;
        assert_eq!([Malformed, NotFinite, TooPrecise, OutOfRange].map(|e| e as u8), [0, 1, 2, 3]);
    }
    {
        use ReadErrorKind::*;
        let kinds = [Io, Encoding, Syntax, Weight, Ambiguous, Limit, Unsupported, Names];
        assert_eq!(kinds.map(|kind| kind as u8), [0, 1, 2, 3, 4, 5, 6, 7]);
    }
    use Format::*;
    let formats =
        [EdgeList, Csv, Tsv, Dimacs, Dot, GraphMl, Gml, Json, Matrix, MatrixMarket, Pajek, Gexf];
    let all: &'static [Format] = Format::ALL;
    assert_eq!(all[..formats.len()], formats);
    assert_eq!(
        formats.map(Format::name).join(" "),
        "edgelist csv tsv dimacs dot graphml gml json matrix mtx pajek gexf"
    );
    const NAME: &str = Dot.name();
    assert_eq!((NAME.parse(), Format::from_path("roads.GV")), (Ok(Dot), Some(Dot)));
    assert!(Dot.is_writable() && !Gml.is_writable());
}

#[test]
fn the_released_reader_keeps_its_methods_and_fields() {
    let reader: Reader = Reader::new()
        .format(Format::Csv)
        .weight("km")
        .ends("here", String::from("there"))
        .names("id")
        .encoding("windows-1251");
    let read: Result<GraphFile, ReadError> = reader.read(b"km,there,here\n2.5,b,\xff\n");
    let GraphFile { network, legend, notes, .. } = read.unwrap();
    let (network, legend, notes): (Network<Decimal>, Legend, Vec<Note>) = (network, legend, notes);
    assert_eq!(network.weight(NodeId(0), NodeId(1)).copied().map(Decimal::to_f64), Some(2.5));
    assert_eq!((&*legend.name(NodeId(0)), notes), ("я", vec![]));

    let lines: Vec<WordLine> = reader.read_words(b"# c\na \"b c\"").unwrap();
    let WordLine { line, words, .. } = lines[0].clone();
    assert_eq!((line, words), (2_usize, vec![String::from("a"), "b c".into()]));
    let text: (String, Vec<Note>) = reader.read_text(b"\xff\r\n").unwrap();
    assert_eq!(text, ("я\n".into(), vec![]));

    let missing: ReadError = reader.read_path(Path::new("no such file")).unwrap_err();
    assert_eq!((missing.kind(), missing.line()), (ReadErrorKind::Io, None::<usize>));
}

#[test]
fn the_released_notes_keep_their_fields() {
    let file = Reader::new().read(b"digraph { a -> b [km=1]; b -> a; a -> a; b [label=B] }");
    let expected = [
        Note::Unweighted { edges: 3_usize, numeric_attributes: vec![String::from("km")] },
        Note::IgnoredDirections,
        Note::MergedParallel(1_usize),
        Note::DroppedSelfLoops(1_usize),
        Note::Remark(
            "the nodes go by their ids; `--names label` calls them by that attribute".into(),
        ),
    ];
    assert_eq!(file.unwrap().notes, expected);
}

#[test]
fn the_released_write_errors_keep_their_fields_and_messages() {
    let refusal = |format, name: &str, weight: &str| {
        let mut legend = Legend::new();
        legend.set_name(NodeId(0), name);
        let error = write::<&str>(format, &Network::from_links([(0, 1, weight)]).unwrap(), &legend);
        (error.clone().unwrap_err(), error.unwrap_err().to_string())
    };
    let empty = WriteError::Name { format: Format::Csv, name: String::new(), reason: "is empty" };
    for (found, (error, message)) in [
        (refusal(Format::Gml, "a", "5"), (WriteError::ReadOnly(Format::Gml), "gml is only read;")),
        (refusal(Format::Csv, "", "5"), (empty, "csv cannot hold the name \"\", which is empty;")),
        (refusal(Format::Json, "1", "5"), (WriteError::DuplicateName("1".into()), "two nodes are")),
        (
            refusal(Format::Dot, "a", "far"),
            (
                WriteError::Weight("far".into(), DecimalError::Malformed),
                "the weight \"far\" is not",
            ),
        ),
    ] {
        assert!(found.0 == error && found.1.starts_with(message), "{found:?}");
    }
}

#[test]
fn both_crates_have_the_same_formats() {
    let ours = Vec::from_iter(Format::ALL.iter().map(|format| format.name()));
    assert_eq!(ours, Vec::from_iter(graph_files::Format::ALL.iter().map(|format| format.name())));
}

#[test]
fn messages_name_flags_unless_the_reader_came_with_another_wording() {
    let advice = |reader: Reader| reader.read(b"0,a,b,4\n1,b,c,5").unwrap_err().to_string();
    assert!(advice(Reader::new()).ends_with("`--ends 2 3`"));
    assert!(advice(graph_files::Reader::new().into()).ends_with(r#"`.ends("2", "3")`"#));
}

/// Each node's name and position, with the names and weights of its links, in the order of the names.
fn by_name(network: &Network<Decimal>, legend: &Legend) -> Vec<String> {
    let name = |node| legend.name(network.id(node));
    let mut nodes = Vec::from_iter(network.indices().map(|node| {
        let mut links = Vec::from_iter(network.neighbors(node).map(|(other, w)| (name(other), w)));
        links.sort();
        format!("{} {:?} {links:?}", name(node), legend.position(network.id(node)))
    }));
    nodes.sort();
    nodes
}

proptest! {
    #![proptest_config(crate::seeded(100))]

    #[test]
    fn a_network_comes_back_with_its_names_weights_and_positions(
        network in strategy::networks(0..=5, any::<i64>().prop_map(Decimal::from)),
    ) {
        let mut legend = Legend::new();
        for (&id, x) in network.ids().iter().step_by(2).zip([0.5, -3.0, 7.0]) {
            legend.set_name(id, format!("node {x}"));
            legend.set_position(id, Position { x, y: 1.0 });
        }
        let file = Reader::new().read(write(Format::Json, &network, &legend)?.as_bytes())?;
        prop_assert_eq!(by_name(&file.network, &file.legend), by_name(&network, &legend));
    }
}
