//! More files of each kind among the samples of `mst`, read without the program.

use graph_files::{Format, Reader, Setting};

fn reader() -> Reader {
    Reader::new().spell_settings(Setting::as_flag)
}

/// The edges as `a-b:weight` words, or else the message.
fn spell(reader: &Reader, text: &str) -> String {
    let graph = match reader.read(text.as_bytes()) {
        Ok(file) => file.graph,
        Err(error) => return format!("refused: {error}"),
    };
    let word = |edge: &graph_files::Edge| {
        let [a, b] = edge.ends.map(|end| &graph.nodes[end].name);
        format!("{a}-{b}:{}", edge.weight)
    };
    Vec::from_iter(graph.edges.iter().map(word)).join(" ")
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let found = spell(&reader(), text);
    assert!(found.starts_with("refused: ") && found.contains(cause), "{text}\n{found}");
}

#[test]
fn phylip_is_read_in_every_shape_whatever_its_names() {
    let shapes: [fn(usize, usize) -> bool; 5] =
        [|_, _| true, |a, b| b < a, |a, b| b <= a, |a, b| b > a, |a, b| b >= a];
    let namings: [fn(usize) -> String; 7] = [
        |node| format!("{:<10}", 101 + node),
        |node| format!("{node} "),
        |node| format!("Strain {:<3}", node + 1),
        |node| format!("Escherichia coli {} ", node + 1),
        |node| format!("Alphabeta{}", char::from(b'a' + node as u8)),
        |node| format!("Sample000{node}"),
        |node| format!("{:<10}", ["E. coli", "7", "Phage T 4", "Fullnamexx", "x", "y", "z"][node]),
    ];
    let distance = |a: usize, b: usize| if a == b { 0 } else { 1 + a * b + a + b };
    let mut failures = String::new();
    for (size, decimals, per_line) in
        [(3, "", 9), (4, ".0", 9), (4, "", 9), (7, ".00", 9), (7, ".0", 3)]
    {
        for (is_written, naming) in
            shapes.into_iter().flat_map(|it| namings.map(|naming| (it, naming)))
        {
            let row = |a| {
                let columns = (0..size).filter(|&b| is_written(a, b));
                let values =
                    Vec::from_iter(columns.map(|b| format!("{}{decimals}", distance(a, b))));
                let lines = Vec::from_iter(values.chunks(per_line).map(|line| line.join(" ")));
                format!("{}{}\n", naming(a), lines.join("\n  "))
            };
            let text = format!("    {size}\n{}", String::from_iter((0..size).map(row)));
            let edge =
                |(a, b)| format!("{}-{}:{}", naming(a).trim(), naming(b).trim(), distance(a, b));
            let pairs = (0..size).flat_map(|a| (a + 1..size).map(move |b| (a, b)));
            let expected = Vec::from_iter(pairs.map(edge)).join(" ");
            let found = [reader(), reader().format(Format::Matrix)].map(|it| spell(&it, &text));
            if found != [&*expected; 2] {
                failures += &format!("{text}{:.90}\n", found[0]);
            }
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn damaged_phylip_is_refused_and_what_resembles_it_is_not_taken_for_it() {
    assert_refused(
        "4\n11 0 1 2 3\n12 1 0 4 5\n13 2 4 0\n14 3 5 6 0",
        "the row \"13\" has 3 values",
    );
    assert_refused("4\nS 1 0 1 2 3\nS 2 1 0 4 5\nS 3 2 4 0 6", "should have 4 rows, but has 3");
    for (text, edges) in [
        ("3\n0\n4 0\n20 5 0", "0-1:4 0-2:20 1-2:5"),
        ("3\nA, 0, 4, 6\nB, 4, 0, 5\nC, 6, 5, 0", "A-B:4 A-C:6 B-C:5"),
        (
            "3\nAlpha 7\nBeta 12  4\nGamma 3  6 5",
            "Alpha 7-Beta 12:4 Alpha 7-Gamma 3:6 Beta 12-Gamma 3:5",
        ),
        ("3\n1 2 4\n2 3 5\n3 1 6", "1-2:4 1-3:6 2-3:5"),
        ("3\n2\n0 1\n1 2", "0-1:1 1-2:1"),
    ] {
        assert_eq!(spell(&reader(), text), edges);
    }
    let similarities = "3\nA 100\nB 95 100\nC 90 80 100";
    assert_eq!(spell(&reader().format(Format::Matrix), similarities), "A-B:95 A-C:90 B-C:80");
}

#[test]
fn a_table_of_items_and_their_numbers_is_no_list_of_edges() {
    for table in [
        "ST,adk,fumC,gyrB,icd,complex\n1,1,1,1,1,A\n2,1,2,2,1,A\n3,2,1,3,1,B",
        "ST,locus1,locus2,locus3\n1,1,1,1\n2,1,2,2\n3,2,1,3",
        "id,adk,fumC,gyrB,icd,mdh,purA,recA\n1,1,1,1,1,1,1,1\n2,1,2,2,1,1,1,1",
        "isolate,adk,fumC,gyrB\nK12,10,11,4\nO157,12,12,8\nB,10,11,5",
        "name,age,height\nAnn,31,170\nBob,45,182\nCy,31,165",
        "year,sales,profit\n2020,31,7\n2021,45,8\n2022,38,5",
        ",p,q,r\nx,1,0,1\ny,0,1,1",
        ",S1,S2,S3\nx,1,0,1\ny,0,1,1\nz,1,1,0\nw,1,1,1",
        "from,Al,Cy,Ed,Gil\nZo,NA,1,NA,NA\nAl,NA,NA,1,NA\nCy,1,NA,1,NA",
        "who,Al,Cy,Ed\nAl,0,1,2\nCy,1,0,3\nZo,2,3,5\nYo,1,1,1",
    ] {
        for separator in [",", "\t", ";"] {
            assert_refused(&table.replace(',', separator), "matrix");
        }
    }
    assert_refused("sku,price\nA-1,30\nA-2,12\nB-1,30", "`--ends`");
    let items = "name,age,height\nAnn,31,170\nBob,45,182\nCy,31,165";
    assert_refused(items, "name their ends with `--ends`");
    assert_eq!(spell(&reader().ends("name", "age"), items), "Ann-31:170 31-Cy:165 Bob-45:182");
}

#[test]
fn edges_under_unusual_headings_are_still_read() {
    for table in [
        "fbus,tbus,r,x,b,rate\n1,2,0.5,0.1,0,250\n2,3,0.7,0.2,0,250\n3,4,0.9,0.2,0,150",
        "caller,callee,calls,texts,mails\n1,2,4,1,1\n1,3,5,1,1\n3,4,6,1,1",
        "node,next,km,lanes,speed\n1,2,4,2,50\n2,3,5,2,50\n3,4,6,1,30",
        "user,item,rating\nu1,10,4\nu1,11,5\nu2,10,3",
        "user_id,item_id,rating\nu1,10,4\nu2,11,5\nu3,10,3",
        "leaf,hub,delay\n1,0,4\n2,0,5\n3,0,6",
        "V1,V2,V3,V4,V5\n1,2,4,1,1\n2,3,5,1,1\n3,4,6,1,1",
    ] {
        let named = spell(&reader().ends("1", "2"), table);
        assert!(!named.starts_with("refused"), "{named}");
        assert_eq!(spell(&reader(), table), named);
    }
}

#[test]
fn tntp_is_refused_by_its_name() {
    let links = "~ from to capacity length ;\n1 2 900 4 ;\n";
    for top in ["<NUMBER OF ZONES> 2\n", "~ ours\n<FIRST THRU NODE> 1\t\n<END OF METADATA>\t\t\n"] {
        assert_refused(&format!("{top}{links}"), "TNTP");
    }
}

#[test]
fn a_length_is_offered_as_the_weight_before_any_flag() {
    let links = "link_id,from_node_id,to_node_id,directed,dir_flag,lanes,length\n7,1,2,1,1,2,4.5";
    assert_refused(links, r#"could be "length" or "directed" or "dir_flag" or "lanes""#);
    assert_eq!(spell(&reader().weight("length"), links), "1-2:4.5");
    assert_refused("from,to,directed,length\na,b,1,4\nb,c,0,5", r#""length" or "directed""#);
    assert_eq!(spell(&reader(), "from,to,cost,length\na,b,1,4"), "a-b:1");
}
