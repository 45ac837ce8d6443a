use graph_files::ReadErrorKind::*;
use graph_files::{Position, Reader};

use super::{assert_noted, assert_reads, assert_refused, spell};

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

pub const GEXF: &str = r#"<gexf xmlns:viz="v"><graph><attributes class="edge"><attribute id="0" title="km"><default>7</default></attribute></attributes>
    <attributes class="node"><attribute id="0" title="town"/></attributes>
    <nodes><node id="a" label="A"><viz:position x="1" y="2"/><attvalues><attvalue for="0" value="Ayr"/></attvalues></node>
    <node id="b"><nodes><node id="c"/></nodes></node><node id="lone"/></nodes>
    <edges><edge source="a" target="b" weight="2.5"><attvalues><attvalue for="0" value="3"/></attvalues></edge><edge source="b" target="c"/></edges></graph></gexf>"#;
pub const PAJEK: &str = "% c\n*Network n\n*Vertices 5\n1 \"New York\" 1 -2 0.5 ic Red\n2 b box\n3 \"c&#34;\"\n*Arcs :1 \"r\"\n1 2 4 c Blue\n2 3 c Red\n*Edgeslist\n4 1 2\n*Partition p\n*Vertices 5\n1\n";

#[test]
fn each_format_is_told_by_its_content() {
    assert_reads(DIMACS, "1-2:4 2-3:0 4");
    assert_reads(DOT, "a-b:9 a-x:1 b-cd:9 x-y:2.5 x-z:2.5 lone");
    assert_reads(GRAPHML, "a&-b:2.5 b-c:7 lone");
    assert_reads(GML, "1-2:3 3");
    assert_reads(GEXF, "a-b:2.5 b-c:1 lone");
    assert_reads(PAJEK, "4-New York:1 4-b:1 New York-b:4 b-c\":1 5");
    assert_reads(JSON, "7-[0,1]:1 7-b:9007199254740993");
}

#[test]
fn coordinates_are_kept() {
    for text in [DOT, GRAPHML, GML, JSON, GEXF, PAJEK] {
        let file = Reader::new().read(text.as_bytes()).unwrap();
        let positions: Vec<Position> =
            file.graph.nodes.iter().filter_map(|node| node.position).collect();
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

#[test]
fn a_restated_dot_edge_is_the_same_edge() {
    assert_reads("strict graph { a -- b [weight=5]; b -- a [color=red] }", "a-b:5");
    assert_reads("strict graph { a -- b [weight=2]; b -- a [weight=5] }", "a-b:5");
    assert_reads("strict graph { a -- b [weight=5]; edge [weight=2]; a -- b }", "a-b:5");
    assert_reads("strict digraph { a -> b [weight=2]; b -> a [weight=5] }", "a-b:2");
    assert_reads("graph { a -- b [key=k, weight=2]; b -- a [key=k, weight=5] }", "a-b:5");
    assert_reads("graph { a -- b [key=k, weight=2]; a -- b [key=l, weight=5] }", "a-b:2");
}

#[test]
fn a_reopened_dot_subgraph_keeps_its_own_defaults() {
    let reopened = |first: &str, between: &str| {
        format!("graph {{ subgraph s {{ {first} }} {between} subgraph s {{ a -- b }} }}")
    };
    assert_reads(reopened("edge [weight=5]", "edge [weight=3]"), "a-b:5");
    assert_reads(reopened("", "edge [weight=3]"), "a-b:3");
    assert_reads("graph { subgraph s { edge [weight=5] } { subgraph s { a -- b } } }", "a-b:1");
}

#[test]
fn gml_has_entities_and_integer_ids() {
    let joined = |id: &str, end: &str| {
        format!("graph [ node [ id {id} ] node [ id 9 ] edge [ source {end} target 9 ] ]")
    };
    assert_reads(joined("\"K&ouml;ln &amp; R&D\"", "\"K&#xf6;ln & R&D\""), "9-Köln & R&D:1");
    assert_reads(joined("1", "+01"), "1-9:1");
    assert_reads(joined("007", "7"), "007-9:1");
    assert_refused(joined("09", "9"), Syntax, 1, "two nodes have the id");
}

#[test]
fn json_is_read_wherever_it_keeps_the_graph() {
    let documents = [
        r#"{"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"key": "e", "source": "a", "target": "b", "attributes": {"weight": 4}}]}"#,
        r#"{"links": [{"source": "a", "target": "b", "weight": 4, "data": {"weight": 9}}]}"#,
        r#"{"elements": [{"data": {"id": "a"}}, {"data": {"id": "e", "source": "a", "target": "b", "weight": 4}}, {"data": {"id": "b"}}]}"#,
        r#"{"graph": {"nodes": ["a", "b"], "edges": [{"source": "a", "target": "b", "metadata": {"weight": 4}}]}}"#,
        r#"{"nodes": [{"name": "a", "key": "x"}, {"name": "b", "key": "y"}], "links": [[0, 1.0, {"weight": 4}]]}"#,
        r#"{"links": [["a", "b", 4]], "edges": [["a","b",4]]}"#,
        r#"{"from": ["a"], "to": ["b"], "weight": [4]}"#,
    ];
    documents.into_iter().for_each(|document| assert_reads(document, "a-b:4"));
    assert_reads("[[1, 2], [2.0, 3]]", "1-2:1 2-3:1");
    assert_noted(r#"[["a", "b", 4, 5]]"#, "a-b:4", "after the third");
    assert_refused(r#"{"links": [], "edges": [["a", "b"]]}"#, Ambiguous, 1, "differ");
    let named = Reader::new().ends("x", "y").read(br#"[{"x": "a", "y": "b", "weight": 4}]"#);
    assert_eq!(spell(&named.unwrap()), "a-b:4");
}

#[test]
fn gexf_attributes_go_by_their_titles() {
    let file = Reader::new().weight("km").names("town").read(GEXF.as_bytes()).unwrap();
    assert_eq!(spell(&file), "Ayr-b:3 b-c:7 lone");
}

#[test]
fn pajek_is_read_strictly() {
    assert_reads("*vertices 3\n*matrix\n0 4 0\n4 0 5\n0 5 0", "1-2:4 2-3:5");
    assert_reads("*Vertices 3 1\n*Matrix\n4 5", "1-2:4 1-3:5");
    assert_noted("*Vertices 2\n*Edges 2\n1 2 4", "1-2:4", "says 2 edges");
    assert_refused("*Vertices 2\n*Edges\n1 3", Syntax, 3, "from 1 to 2");
    assert_refused("*Vertices 2\n*Edges\n1 2 NaN", Weight, 3, "finite");
    assert_refused("*Vertices 2\n1 New York", Syntax, 2, "quotes");
    assert_refused("*Vertices 2\n1 a\n2 b\n1 2 4", Syntax, 4, "listed twice");
    assert_refused("*Vertices 2\n*Edges\n*Vertices 2", Syntax, 3, "second network");
}

#[test]
fn dimacs_takes_the_lines_of_its_relatives() {
    assert_reads("c---\np tw 3 2\n1 2\nc x\n2 3\n", "1-2:1 2-3:1");
    assert_refused("p cnf 3 1\n1 2 0\n", Unsupported, 1, "no graph");
}

#[test]
fn a_pajek_project_may_open_with_values_for_its_nodes() {
    for section in ["*Partition kinds", "*vector sizes"] {
        let network = "*Network n\n*Vertices 2\n1 a\n2 b\n*Edges\n1 2 4";
        assert_reads(format!("% c\n{section}\n*Vertices 2\n1\n2\n\n{network}"), "a-b:4");
    }
}

#[test]
fn an_xml_attribute_may_be_given_only_once() {
    let nodes = "<node id='a'/><node id='b'/>";
    let edge = "\n<edge source='a' weight='1' target='b' weight='2'/>";
    for text in [
        format!("<graphml><graph>{nodes}{edge}</graph></graphml>"),
        format!("<gexf><graph><nodes>{nodes}</nodes><edges>{edge}</edges></graph></gexf>"),
    ] {
        assert_refused(text, Syntax, 2, "\"weight\" is given twice");
    }
}
