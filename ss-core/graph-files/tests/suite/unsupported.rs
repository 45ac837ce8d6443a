//! Formats that are not read, and lists of edges that resemble them.

use graph_files::ReadErrorKind::*;
use graph_files::{Format, Reader};

use super::{assert_noted, assert_reads, assert_refused, notes, spell};

#[test]
fn a_known_format_is_refused_by_its_name_without_the_help_of_an_extension() {
    let files = [
        ("SIF", "g1\tpp\tg2\ng2\tpd\tg3\tg4\ng5"),
        ("SIF", "1 pp 2\n2 pp 3"),
        ("SIF", "TP53 binds MDM2\nMDM2 binds ATM"),
        ("METIS", "4 4\n2 4\n1 3\n2 4\n1 3"),
        ("METIS", "% c\n4 2 001\n2 4\n1 4 4 5\n\n2 5"),
        ("TGF", "1 First node\n2 Second\n#\n1 2 4"),
        ("LGL", "# 0\n1 4\n2 20\n# 1\n2 5"),
        ("LGL", "# a\nb\n# c\nd"),
        ("TSPLIB", "NAME: t\nTYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_SECTION\n0 1\n1 0"),
        ("SteinLib", "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 4\nEND"),
        ("adjacency", "0 1 2 3\n1 2\n2 3\n3"),
        ("adjacency", "0 1 3\n1 0 2\n2 1 3\n3 0 2"),
        ("adjacency", "a: b, c\nb: c"),
        ("adjacency", "a 1\nb {'weight': 4}\nb 0"),
        ("bipartite", "% bip unweighted\n1 1\n1 2"),
        ("points", "name,country,Latitude,Longitude\nAyr,UK,55,-4"),
        ("points", "id,x,y\n1,3,4\n2,5,6"),
        ("points", "1 0.5 0.25\n2 0.7 0.1\n3 0.2 0.9"),
        ("points", "x,y\n0.12,0.53\n1.55,0.57"),
        ("points", "lat lon\n55.46 -4.63\n51.38 -2.36"),
        ("points", "0.12,0.53\n1.55,0.57\n1.51,3.58"),
        ("arrows", "1 -> 2\n2 -> 3"),
        ("arrows", "a--b 4\nb--c 5"),
        ("tuples", "(0, 1),\n(1, 2),"),
        ("Newick", "((A:1,B:2)C:3,D:4)E;"),
        ("LEDA", "LEDA.GRAPH\nstring\nint"),
        ("UCINET", "dl n=3\ndata:\n0 1 1"),
    ];
    files.into_iter().for_each(|(name, text)| assert_refused(text, Unsupported, 0, name));
}

#[test]
fn edges_that_resemble_another_format_stay_edges() {
    for (text, expected) in [
        ("a pp 1\nb pp 2", "a-pp:1 b-pp:2"),
        ("# 1\n1 2\n1 3\n# 2\n2 3", "1-2:1 1-3:1 2-3:1"),
        ("# roads\n1 2\n# rails\n2 3", "1-2:1 2-3:1"),
        ("1.1 1.2 4\n1.2 1.3 5\n1.3 1.4 6", "1.1-1.2:4 1.2-1.3:5 1.3-1.4:6"),
        ("Dept: A,Dept: B,5", "Dept: A-Dept: B:5"),
        ("x y\ny z\nz x", "x-y:1 x-z:1 y-z:1"),
        ("from,to,weight,lat,lon\na,b,5,1,2", "a-b:5"),
        ("1 2 3\n2 3 1\n3 4 2\n4 1 2", "1-2:3 1-4:2 2-3:1 3-4:2"),
    ] {
        assert_reads(text, expected);
        assert!(!notes(text).contains("may be"), "{text}");
    }
}

#[test]
fn what_may_be_either_is_read_as_edges_and_says_so() {
    assert_noted("1 2 3\n2 3 4\n3 4\n4 1", "1-2:3 1-4:1 2-3:4 3-4:1", "may be an adjacency list");
    assert_noted("# a\nb 4\nc 20", "20-c:1 4-b:1", "may be an LGL file");
    assert_noted(
        "1.1 2.1 4\n1.2 1.3 7\n1.2 2.1 9",
        "1.1-2.1:4 1.2-1.3:7 1.2-2.1:9",
        "table of points",
    );
    assert_noted("a 1.1 4\nb 1.1 7\nb 1.2 9", "1.1-a:4 1.1-b:7 1.2-b:9", "table of points");
    assert_noted("Room 1,Room 2", "1,Room-Room:2", "may end at `,`");
    assert_refused("a likes b\nc knows d", Weight, 1, "may be a SIF file");
}

#[test]
fn naming_the_format_or_the_ends_overrules_a_shape() {
    for reader in [Reader::new().format(Format::EdgeList), Reader::new().ends("1", "2")] {
        assert_eq!(spell(&reader.read(b"1 pp 2\n2 pp 3").unwrap()), "1-pp:2 2-pp:3");
        assert_eq!(spell(&reader.read(b"0 4 20\n4 0 5\n20 5 0").unwrap()), "0-4:5 20-5:0");
    }
}
