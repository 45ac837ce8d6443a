//! Which columns are the ends of an edge.

use graph_files::ReadErrorKind::Ambiguous;
use graph_files::Reader;

use super::{assert_reads, assert_refused, spell};

/// Two edges, with the cells `A`, `B` and `W` of the pattern filled in, and `N` counting the rows.
fn table(header: &str, pattern: &str) -> String {
    let row = |cells: [&str; 4]| {
        ["A", "B", "W", "N"]
            .iter()
            .zip(cells)
            .fold(pattern.to_string(), |row, (mark, cell)| row.replace(mark, cell))
    };
    format!("{header}\n{}\n{}\n", row(["1", "2", "4", "8"]), row(["2", "3", "5", "9"]))
}

#[test]
fn the_ends_are_a_pair() {
    for (header, pattern) in [
        ("from,to,weight,source", "A,B,W,survey"),
        ("source,origin,destination,weight", "map,A,B,W"),
        ("from,target,to,weight", "A,xN,B,W"),
        ("link_id,a_node,b_node,length", "N,A,B,W"),
        ("link_id,from_node_id,to_node_id,length", "N,A,B,W"),
        ("line,bus0,bus1,weight", "lN,A,B,W"),
        ("source,destination,start,end,weight", "A,B,200N,201N,W"),
        ("start_time,end_time,start_station,end_station,weight", "N,1N,A,B,W"),
        ("start,end,weight,lane1,lane2", "A,B,W,N,N"),
        ("here,there,cost1,cost2", "A,B,W,N"),
        ("road,kind,start,end,km", "rN,lane,A,B,W"),
        ("here,there,weight,lanes", "A,B,W,B"),
        ("user_id,item_id,rating", "A,B,W"),
    ] {
        assert_reads(table(header, pattern), "1-2:4 2-3:5");
    }
}

#[test]
fn two_plausible_readings_are_refused() {
    for (header, pattern) in [
        ("source,target,from,to", "A,B,N,N"),
        ("station_a,station_b,start,end,weight", "sA,sB,200N,201N,W"),
        ("person,friend,start,end,weight", "pA,pB,200N,201N,W"),
        ("road,here,there,length", "N,A,B,W"),
        ("pipe,upstream,downstream,weight", "pN,nA,nB,W"),
        ("source,sender,to,weight", "map,A,B,W"),
    ] {
        assert_refused(table(header, pattern), Ambiguous, 1, "`.ends(…)`");
    }
    assert_refused("source,target,source\na,b,c", Ambiguous, 1, "two columns are called");
    assert_refused("0,a,b,4\n1,b,c,5", Ambiguous, 1, r#"`.ends("2", "3")`"#);
}

#[test]
fn the_ends_can_be_given_by_number() {
    for text in [
        "0,1,2,4\n1,2,3,5".into(),
        table("road,here,there,length", "N,A,B,W").replace("road", "id"),
    ] {
        assert_eq!(
            spell(&Reader::new().ends("2", "3").read(text.as_bytes()).unwrap()),
            "1-2:4 2-3:5"
        );
    }
    assert_eq!(spell(&Reader::new().ends("1", "2").read(b"0,1,2\n4,a,b").unwrap()), "a-b:4");
}

#[test]
fn r_has_row_names_and_numbered_columns() {
    for text in [
        "\"from\" \"to\" \"weight\"\n\"7\" 1 2 4\n\"9\" 2 3 5",
        "from to weight\n1 1 2 4\n2 2 3 5",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 1 2 4\n\"2\" 2 3 5",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,2,4\n\"2\",2,3,5",
    ] {
        assert_reads(text, "1-2:4 2-3:5");
    }
    assert_reads("V1,V2\na,b", "a-b:1");
    assert_reads("V1,V2\nV3,V4", "V1-V2:1 V3-V4:1");
    assert!(Reader::new().read(b"from,to,weight\n1,2,4,5\n2,3,5,5").is_err());
}
