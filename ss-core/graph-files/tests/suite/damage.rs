//! Whatever has happened to a file, it gives a message, or a graph that is as `GraphFile` promises.

use graph_files::{Format, Reader, write};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::formats::{DIMACS, DOT, GEXF, GML, GRAPHML, JSON, PAJEK};

const FILES: &[&str] = &[
    DIMACS,
    DOT,
    GEXF,
    GML,
    GRAPHML,
    JSON,
    PAJEK,
    "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 4\n2 3 5\n",
    "%%MatrixMarket matrix array real symmetric\n2 2\n0\n4\n0\n",
    ",é,b,c\né,0,4,\nb,4,0,5\nc,,5,0\n",
    "3\n0\n4 0\n20 5 0\n",
    "4\nw 5 6\n 7\né x 4 5\ny 3\nz\n",
    "3\nSample 0010.0 4 5\n7         4 0\n 6\nStrain é 1 5 6 0\n",
    "a,b,c,x\n0,4,0,a\n4,0,5,b\n0,5,0,c\n",
    "*Vertices 2 1\n*Matrix\n4\n",
    "3 2 011 1\n7 2 4\n7 1 4 3 5\n7 2 5\n",
    r#"{"columns": ["a", "b"], "index": ["a", "b"], "data": [[0, 4], [4, 0]]}"#,
    r#"{"source": {"0": "a"}, "target": {"0": "b"}}"#,
    "\"from\" \"to\"\n\"1\" (0, é) #b\n# a\n#c d\n",
    "1 a\n2 é\n#\n1 2\n",
    "3\n2\n0 1 1.5\n\"1\" é {'weight': 2}",
    "t\nsource;target;km\n\"a\";é;1,5\n",
];

#[track_caller]
fn assert_graph_or_message(reader: &Reader, bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let lines = 1..=text.split(['\r', '\n']).count();
    let graph = match reader.read(bytes) {
        Ok(file) => file.graph,
        Err(error) => return assert!(error.line().is_none_or(|it| lines.contains(&it)), "{error}"),
    };
    assert!(graph.edges.is_sorted_by(|one, next| one.ends < next.ends), "{text}");
    assert!(graph.edges.iter().all(|edge| edge.ends[0] < edge.ends[1]), "{text}");
    // This fails if two nodes share a name, or an edge ends at no node.
    let again = Reader::new().read(write(Format::Json, &graph).unwrap().as_bytes()).unwrap().graph;
    assert_eq!((again.nodes.len(), again.edges), (graph.nodes.len(), graph.edges), "{text}");
}

#[test]
fn any_number_may_be_at_an_edge_of_its_range() {
    for text in FILES {
        for (at, _) in text.match_indices(|c: char| c.is_ascii_digit()) {
            for number in ["0", "-1", "9", "18446744073709551615"] {
                let damaged = [&text[..at], number, &text[at + 1..]].concat();
                assert_graph_or_message(&Reader::new(), damaged.as_bytes());
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(4000))]

    #[test]
    fn damaged_text_gives_a_graph_or_a_message(
        text in select(FILES),
        edits in proptest::collection::vec((any::<Index>(), 0..4_usize, prop_oneof![any::<u8>(), select(b"\"'\\{}[]()<>&;,#%*:-\t\n 09e".to_vec())]), 1..5),
        format in select(Format::ALL),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (place, length, byte) in edits {
            let at = place.index(bytes.len().max(1));
            bytes.splice(at..bytes.len().min(at + length * length * length), [byte]);
        }
        for reader in [Reader::new(), Reader::new().format(format), Reader::new().names("label").ends("3", "1").weight("2")] {
            assert_graph_or_message(&reader, &bytes);
        }
    }
}
