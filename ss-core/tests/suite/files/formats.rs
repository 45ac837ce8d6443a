use ss_core::io::Reader;
use ss_core::{NodeId, Position};

use super::{assert_reads, spell};

pub const DIMACS: &str = "c roads\np sp 4 3\na 1 2 5\na 2 1 4\na 2 3 0\n";
pub const DOT: &str = r#"/* c */ strict Graph "g" { rankdir=LR; node [shape=box]
    a:n -- b -- "c" + "d" [weight="9" color=red]; // chain
    subgraph s { edge [weight=2.5e0]; x -- {y; z} }
    a -- x; lone [pos="1,2!", label=<<b>hi</b>>] }"#;
pub const GRAPHML: &str = r#"<?xml version="1.0"?><graphml xmlns="x">
    <key id="d0" for="edge" attr.name="Weight"><default>7</default></key><key id="d1" for="node" attr.name="label"/>
    <key id="d2" for="node" attr.name="Longitude"/><key id="d3" for="node" attr.name="Latitude"/>
    <graph><edge source="a&amp;" target="b"><data key="d0"> &#50;<![CDATA[.5]]></data></edge><edge source="b" target="c"/>
    <node id="a&amp;"><data key="d1">same</data><data key="d2">1</data><data key="d3">2</data></node>
    <node id="b"><data key="d1">same</data><graph><node id="c"/></graph></node><node id="lone"/></graph></graphml>"#;
pub const GML: &str = r#"Creator "me" # c
    graph [ node [ id 1 label "same [" graphics [ x 1 y 2 ] ] node [ id 2 label "same [" ] node [ id 3 ]
    edge [ source 1 target 2 weight 5 ] edge [ source 2 target 1 weight "3" ] ]"#;
pub const JSON: &str = r#"{"nodes": [{"id": 7, "pos": [1, 2], "size": NaN}, {"id": "b"}, {"id": [0, 1]}],
    "edges": [{"source": "7", "target": {"id": "b"}, "weight": 9007199254740993}, {"source": 7, "target": [0,1], "weight": null}]}"#;

#[test]
fn each_format_is_told_by_its_content() {
    assert_reads(DIMACS, "1-2:4 2-3:0 4");
    assert_reads(DOT, "a-b:9 a-x:1 b-cd:9 x-y:2.5 x-z:2.5 lone");
    assert_reads(GRAPHML, "a&-b:2.5 b-c:7 lone");
    assert_reads(GML, "1-2:3 3");
    assert_reads(JSON, "7-[0,1]:1 7-b:9007199254740993");
}

#[test]
fn coordinates_are_kept() {
    for text in [DOT, GRAPHML, GML, JSON] {
        let file = Reader::new().read(text.as_bytes()).unwrap();
        let positions: Vec<Position> =
            file.network.ids().iter().filter_map(|&id: &NodeId| file.legend.position(id)).collect();
        assert_eq!(positions, [Position { x: 1.0, y: 2.0 }], "{text}");
    }
}

#[test]
fn d3_links_name_positions() {
    let read = |nodes: &str| {
        spell(&Reader::new().weight("value").read(format!(r#"{{"nodes": {nodes}, "links": [{{"source": 1, "target": 0, "value": "4"}}]}}"#).as_bytes()).unwrap())
    };
    assert_eq!(read(r#"[{"name": "a"}, {"name": "b"}]"#), "a-b:4");
    assert_eq!(read(r#"[{"name": "same"}, {"name": "same"}]"#), "0-1:4");
    assert_eq!(read(r#"[{"name": "1"}, {"name": "7"}]"#), "1-7:4");
    assert_eq!(read(r#"[{"id": 2}, {"id": 1}, {"id": 0}]"#), "0-1:4 2");
}

#[test]
fn dot_subgraphs_and_defaults_follow_graphviz() {
    assert_reads("graph { subgraph s { a } subgraph s { b } -- c }", "a-c:1 b-c:1");
    assert_reads(
        "graph { a -- b; edge [weight=4]; b -- c; { c -- d } d -- e [weight=\"\"] }",
        "a-b:1 b-c:4 c-d:4 d-e:1",
    );
    assert_reads("graph { 1--2--3 [weight=-1.5] }", "1-2:-1.5 2-3:-1.5");
}
