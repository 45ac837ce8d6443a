use graph_files::{Format, Reader};

use super::{assert_reads, notes, spell};

#[test]
fn edge_lists_take_any_names_comments_and_counts() {
    assert_reads("# roads\na b 1 # first\n\n  b\tc  2.5\nc d\n", "a-b:1 b-c:2.5 c-d:1");
    assert_reads(
        "San+Jose,+CA Reno,+NV 4\nReno,+NV Elko,+NV 5",
        "Elko,+NV-Reno,+NV:5 Reno,+NV-San+Jose,+CA:4",
    );
    assert_reads("\"New York\" \"say \"\"hi\"\"\" 1", "New York-say \"hi\":1");
    assert_reads("4\n2\n0 1 .5\n1 2 5.\n", "0-1:0.5 1-2:5 3");
    assert_reads("3 2\n1 2 7\n2 3 8\n", "1-2:7 2-3:8");
    assert_reads("1 2\n2 3\n3 1\n", "1-2:1 1-3:1 2-3:1");
    assert_reads("% sym\na b {'weight': 3, 'note': 'x y'}\nb c {}\n", "a-b:3 b-c:1");
    assert_reads("a b 5\nb a 3\na b 4\nc c 0\n", "a-b:3 c");
    assert_reads("# nothing yet\n", "");
}

#[test]
fn edges_that_look_like_headers_or_other_formats_stay_edges() {
    assert_reads("u v\nv w\n", "u-v:1 v-w:1");
    assert_reads("a b\nu v\n", "a-b:1 u-v:1");
    assert_reads("source target 5\nfrom to 6\n", "from-to:6 source-target:5");
    assert_reads("graph node 1\nc p 2\n", "c-p:2 graph-node:1");
    assert_reads("c d 1\np q 2\n", "c-d:1 p-q:2");
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = "source,target,weight\nKöln,New York,1.5\nNew York,Rom,20\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], text: String| {
        Vec::from_iter(text.encode_utf16().flat_map(to_bytes))
    };
    let variants: [Vec<u8>; 17] = [
        clean.into(),
        format!("\u{feff}{clean}").into(),
        utf16(u16::to_le_bytes, format!("\u{feff}{}", clean.replace(',', "\t"))),
        utf16(u16::to_be_bytes, clean.into()),
        clean.chars().map(|c| c as u8).collect(),
        clean.replace('\n', "\r\n\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(',', " , ").to_string().replace("source", "SOURCE").into(),
        clean.replace(',', ";").replace('.', ",").into(),
        format!("sep=;\n{};;\n", clean.replace(',', ";")).into(),
        format!("Our network, 2026\nExported,today\n\n{clean}").into(),
        format!("```csv\n{clean}```\n").into(),
        clean.replace('\n', ",\n").into(),
        clean.replace("source,target,weight", "city a,city b,km").into(),
        "Weight,Note,To,From\n1.5,x,New York,Köln\n20,y,Rom,New York".into(),
        ",id,from,to,km\n0,7,Köln,New York,1.5\n1,8,New York,Rom,20".into(),
        "\"Köln\", \"New York\", \"1,5\"\n\"New York\",\"Rom\",\"20\"".into(),
    ];
    variants.into_iter().for_each(|bytes| assert_reads(bytes, "Köln-New York:1.5 New York-Rom:20"));
}

#[test]
fn the_weight_column_can_be_named() {
    let read =
        |weight, text: &str| spell(&Reader::new().weight(weight).read(text.as_bytes()).unwrap());
    assert_eq!(read("COST", "source,target,weight,cost\na,b,1,2\nb,c,3,\n"), "a-b:2 b-c:1");
    assert_eq!(read("weight", "a b 7"), "a-b:7");
    assert_eq!(read("4", "a b 7 8"), "a-b:8");
    assert_reads("Source,Target,Type,Cost\n#a,b,Undirected,4\n", "#a-b:1");
}

#[test]
fn the_format_and_the_encoding_can_be_named() {
    assert_eq!(
        spell(&Reader::new().format(Format::EdgeList).read(b"a,b c,1").unwrap()),
        "a,b-c,1:1"
    );
    assert_eq!(
        spell(&Reader::new().format(Format::Csv).read(b"Room 1,Room 2").unwrap()),
        "Room 1-Room 2:1"
    );
    assert_eq!(spell(&Reader::new().encoding("cp1251").read(b"\xcc b 1").unwrap()), "b-М:1");
}

#[test]
fn notes_tell_what_was_done_to_the_graph() {
    assert_eq!(notes("a b 1\nb c 2\n"), "");
    let told = notes("digraph { a -> b [len=2]; b -> a; a -> a [weight=3] }");
    for part in [
        "2 edges without a weight",
        "\"len\", \"weight\"",
        "directions are ignored",
        "merged 1 parallel",
        "dropped 1 self-loop",
    ] {
        assert!(told.contains(part), "{told}");
    }
    assert!(notes("3\n5\n0 1 1\n").contains("says 5 edges, but the file has 1"));
    assert!(notes(b"K\xf6ln b 1").contains("windows-1252"));
    assert!(notes("Köln a 1\nKo\u{308}ln b 1").contains("differ only"));
    assert!(notes("left,right\na,b\n").contains("line 1 was read as an edge"));
}

#[test]
fn headers_as_programs_write_them() {
    let tables = [
        "# source target year weight\na b 2001 5\nb c 2002 7",
        "# weight,source,target\n5,a,b\n7,b,c",
        "from,to,time\na,b,5\nb,c,7",
        "0,1,2\na,b,5\nb,c,7",
        ",0,1,2\n0,a,b,5\n1,b,c,7",
        "Unnamed: 0,city_a,city_b,dist\n0,a,b,5\n1,b,c,7",
        "Origin City,Origin State,Dest City,Dest State,Miles\na,TX,b,CA,5\nb,CA,c,TX,7",
        "a b {'weight': np.float64(5.0)}\nb c {'weight': 7}",
        r#"{"edges": [["a", "b", 5], ["b", "c", 7]]}"#,
    ];
    tables.into_iter().for_each(|table| assert_reads(table, "a-b:5 b-c:7"));
    assert_reads("edge_id,start_node,end_node,length\n0,1,2,5\n1,2,3,7", "1-2:5 2-3:7");
    assert_reads("id,city1,city2,km\n0,1,2,5\n1,2,3,7", "1-2:5 2-3:7");
    assert_reads(
        "%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n1 2 5\n2 3 7",
        "1-2:5 2-3:7 4",
    );
    let named = Reader::new().ends("Z", "y").weight("x");
    assert_eq!(spell(&named.read(b"w,x,y,z\n1,2,3,4").unwrap()), "3-4:2");
    assert!(named.read(b"a,b,x\n1,2,3").is_err());
}

#[test]
fn what_may_have_been_meant_otherwise_gets_a_note() {
    assert!(notes("0,1,2\n1,2,7").contains("line 1 was read as an edge"));
    assert!(notes("4 9\n1 2 5\n2 3 7").contains("line 1 was read as an edge"));
    assert!(notes("1,2.0,5\n2,3.0,7").contains("\"2\" and \"2.0\""));
    assert!(notes("a;b;1.200\nb;c;950").contains("decimal points"));
    assert!(notes("p,q,r\n1,2,3").contains("\"p\" and \"q\" as the ends"));
}
