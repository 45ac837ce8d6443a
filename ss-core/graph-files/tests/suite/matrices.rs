use graph_files::ReadErrorKind::*;
use graph_files::{Format, Note, Reader, Zero};
use proptest::prelude::*;

use super::{assert_noted, assert_reads, assert_refused, named_edges, notes, spell};

const NO_LINK: &str = "zero and empty cells are no link";

#[test]
fn labels_may_stand_anywhere() {
    let matrices = [
        ",A,B,C\nA,0,4,0\nB,4,0,5.5\nC,0,5.5,0",
        "Distances\ncity;A;B;C\nB;4;-;5,5\nA;-;4;\nC;;5,5;-",
        "\"A\" \"B\" \"C\"\n\"A\" 0 4 NA\n\"B\" 4 0 5.5\n\"C\" NA 5.5 0",
        "\"\",\"A\",\"B\",\"C\"\n\"1\",0,4,0\n\"2\",4,0,5.5\n\"3\",0,5.5,0",
        ",V1,V2,V3\nA,0,4,0\nB,4,0,5.5\nC,0,5.5,0",
        "A,B,C\n0,4,inf\n4,0,5.5\ninf,5.5,0",
        "3\nA 0 4 0\nB 4 0 5.5\nC 0 5.5 0",
        "\tA\tB\tC\nA\t\t4\t\nB\t\t\t5.5\nC\t\t\t",
        ",A,B,C\nA,0\nB,4,0\nC,0,5.5,0",
    ];
    matrices.into_iter().for_each(|matrix| assert_noted(matrix, "A-B:4 B-C:5.5", NO_LINK));
    for matrix in [
        "0 4 0\n4 0 5\n0 5 0",
        ",4,\n,,5\n,,",
        "0\n4 0\n0 5 0",
        ",0,1,2\n0,0,4,0\n1,4,0,5\n2,0,5,0",
        "[[0,4,null],[4,0,5],[0,5,0]]",
    ] {
        assert_noted(matrix, "0-1:4 1-2:5", NO_LINK);
    }
}

#[test]
fn only_a_matrix_that_disagrees_with_itself_is_called_directed() {
    assert_eq!(notes(",a,b\na,0,4\nb,4,0").lines().count(), 1);
    assert_noted(",a,b\na,7,4\nb,3,0", "a-b:3", "directions are ignored");
}

#[test]
fn a_damaged_matrix_is_refused_as_one() {
    assert_refused(",A,B,C\nA,0,4,20\nB,4,0,5", Syntax, 1, "3 columns but 2 rows");
    assert_refused(",A,B,C\nA,0,4,20\nB,4,5\nC,20,5,0", Syntax, 3, "2 values");
    assert_refused(",A,B,C\nA,0,4,20\nB,4,0,x\nC,20,5,0", Weight, 3, "not a number");
    assert_refused(",A,B,C\nA,0,4,20\nB,4,0,5\nD,20,5,0", Syntax, 1, "\"C\" has no row");
    assert_refused("0 1 2 3\n1 0 5 6\n2 5 0 9", Syntax, 1, "matrix of 3 rows");
    assert_refused("0 1 2 3\n1 0 5 ?\n2 5 0 9\n3 6 9 0", Weight, 2, "not a number");
    assert_refused(",4,20\n4,,5\n20,5,", Ambiguous, 1, "labels or values");
}

#[test]
fn a_bad_cell_is_named_wherever_it_stands() {
    let matrix = |cell: &str| format!("city,w,x,y\nw,{cell},5,6\nx,5,0,4\ny,6,4,0");
    assert_refused(matrix("#DIV/0!"), Weight, 2, "\"#DIV/0!\" is not a number");
    assert_refused(matrix("X").replace(',', " "), Weight, 2, "\"X\" is not a number");
    assert_refused("\tw\tx\ty\nw\t0\t#REF!\t6\nx\t5\t0\t4\ny\t6\t4\t0", Syntax, 2, "#REF!");
    assert_refused("#DIV/0!,5,6,7\n5,0,4,5\n6,4,0,3\n7,5,3,0", Weight, 1, "#DIV/0!");
}

#[test]
fn labels_may_stand_behind_the_rows() {
    for header in ["A,B,C,site", "A,B,C"] {
        assert_reads(format!("{header}\n0,4,0,A\n4,0,5,B\n0,5,0,C"), "A-B:4 B-C:5");
    }
}

#[test]
fn phylip_is_read_in_every_shape() {
    for rows in [
        "w 5 6 7\nE. coli 4 5\ny 3\nz",
        "w 0 5 6 7\nE. coli 0 4 5\ny 0 3\nz 0",
        "w\nE. coli 5\ny 6 4\nz 7 5\n  3",
        "w 0\nE. coli 5 0\ny 6 4\n0\nz 7 5\n3 0",
        "w 0 5\n 6 7\nE. coli 5 0\n 4 5\ny\n 6 4 0 3\nz 7 5\n 3\n 0",
    ] {
        assert_reads(
            format!("   4\n{rows}"),
            "E. coli-w:5 E. coli-y:4 E. coli-z:5 w-y:6 w-z:7 y-z:3",
        );
    }
    assert_refused("4\nw 5 6 7\nx 4 5\ny 3 9\nz", Syntax, 4, "PHYLIP matrix, the row \"y\" has 2");
    assert_refused("4\nw 0 5 6\n 7\nx 5 0 4\n 5", Syntax, 1, "should have 4 rows, but has 2");
    assert_reads("3\na b 4\nb c 5\nc a 6", "a-b:4 a-c:6 b-c:5");
}

#[test]
fn a_zero_is_a_link_if_the_user_says_so() {
    let read = |zero, text: &str| Reader::new().zero(zero).read(text.as_bytes()).unwrap();
    for text in [
        ",1,2,3\n1,0,0,6\n2,0,0,7\n3,6,7,0",
        // The other triangle is only filled up.
        ",1,2,3\n1,0,0,6\n2,0,0,7\n3,0,0,0",
        ",1,2,3\n1,0,0,0\n2,0,0,0\n3,6,7,0",
        r#"{"1": {"1": 0, "2": 0, "3": 6}, "2": {"1": 0, "3": 7}, "3": {"1": 6, "2": 7}}"#,
        "*Vertices 3\n*Matrix\n0 0 6\n0 0 7\n6 7 0",
        "%%MatrixMarket matrix array real symmetric\n3 3\n0\n0\n6\n0\n7\n0",
    ] {
        assert_noted(text, "1-3:6 2-3:7", "`.zero(Zero::Link)`");
        let (linked, unlinked) = (read(Zero::Link, text), read(Zero::NoLink, text));
        assert_eq!(
            [spell(&linked), spell(&unlinked)],
            ["1-2:0 1-3:6 2-3:7", "1-3:6 2-3:7"],
            "{text}"
        );
        for notes in [linked.notes, unlinked.notes] {
            assert!(
                notes.len() == 1 && !notes[0].to_string().contains(".zero("),
                "{text}{notes:?}"
            );
        }
    }
    assert!(!notes(",a,b,c\na,0,1,6\nb,0,0,7\nc,0,0,0").contains(".zero("));
    assert_eq!(spell(&read(Zero::Link, ",a,b,c\na,0,,6\nb,,0,7\nc,6,7,0")), "a-c:6 b-c:7");
}

#[test]
fn negative_cells_are_links_and_get_a_note() {
    assert_noted(
        ",a,b,c\na,0,2,-1\nb,2,0,4\nc,-1,4,0",
        "a-b:2 a-c:-1 b-c:4",
        "negative cells, such as -1",
    );
    assert!(!notes(",a,b,c\na,-1,2,3\nb,2,-1,4\nc,3,4,-1").contains("negative"));
}

#[test]
fn a_few_edges_that_make_a_square_stay_edges() {
    assert_reads("0 1 2\n1 2 3\n2 0 4", "0-1:2 0-2:4 1-2:3");
    assert_reads(",0,1,2\n0,1,2,5\n1,2,3,7\n2,1,3,9", "1-2:5 1-3:9 2-3:7");
    assert_reads("1 2 3\n2 4 5\n3 6 7", "1-2:3 2-4:5 3-6:7");
    let either = "0 1 2\n3 0 4\n5 6 0";
    assert_noted(either, "0-1:2 0-3:4 5-6:0", "`.format(Format::Matrix)`");
    assert_eq!(
        spell(&Reader::new().format(Format::Matrix).read(either.as_bytes()).unwrap()),
        "0-1:1 0-2:2 1-2:4"
    );
}

#[test]
fn matrix_market_follows_its_banner() {
    let file = |kind: &str, body: &str| format!("%%MatrixMarket matrix {kind}\n% c\n{body}");
    assert_reads(&file("coordinate pattern symmetric", "3 3 1\n2 1")[1..], "1-2:1 3");
    assert_reads(file("coordinate real general", "2 2 1\n2 1 0"), "1-2:0");
    assert_reads(file("array real general", "3 3\n0\n0\n0\n4\n0\n0\n0\n5\n0"), "1-2:4 2-3:5");
    assert_reads(file("ARRAY integer Symmetric", "3 3\n0\n4\n0\n0\n5\n0"), "1-2:4 2-3:5");
    assert_refused(file("array real symmetric", "2 2\n0\n4\n4\n0"), Syntax, 7, "more values");
    assert_refused(file("coordinate real general", "2 2 1\n0 1 4"), Syntax, 4, "from 1 to 2");
    assert_refused(file("coordinate real general", "2 3 1\n1 1 4"), Unsupported, 3, "square");
    assert_refused(
        file("coordinate complex hermitian", "2 2 1\n2 1 4 1"),
        Unsupported,
        1,
        "complex",
    );
    assert_refused(file("coordinate real skew-symmetric", "2 2 1\n2 1 4"), Unsupported, 1, "skew");
    assert_noted("4 4 2\n0 1\n1 2", "0-1:1 1-2:1 3", "counts");
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn any_distance_matrix_gives_its_links(
        size in 3..8_usize,
        weights in proptest::collection::vec(0..6_u32, 64),
        separator in proptest::sample::select(vec![" ", ",", ";", "\t"]),
        has_labels: bool,
    ) {
        let weight = |a: usize, b: usize| if a == b { 0 } else { weights[8 * a.min(b) + a.max(b)] };
        let name = |node: usize| if has_labels { format!("n{node}") } else { node.to_string() };
        let line = |label: String, cells: Vec<String>| {
            Vec::from_iter(has_labels.then_some(label).into_iter().chain(cells)).join(separator) + "\n"
        };
        let header = has_labels.then(|| line(String::new(), (0..size).map(name).collect()));
        let rows = (0..size).map(|a| line(name(a), (0..size).map(|b| weight(a, b).to_string()).collect()));
        let text: String = header.into_iter().chain(rows).collect();

        let file = Reader::new().read(text.as_bytes())?;
        let pairs = (0..size).flat_map(|a| (a..size).map(move |b| (a, b))).filter(|&(a, b)| weight(a, b) > 0);
        prop_assert!(named_edges(&file.graph).eq(pairs.map(|(a, b)| ([name(a), name(b)], weight(a, b).into()))), "{}", text);
        prop_assert!(file.graph.nodes.len() == size && !file.notes.contains(&Note::IgnoredDirections));
    }

    #[test]
    fn cells_that_mirror_each_other_are_one_edge(
        size in 2..6_usize,
        weights in proptest::collection::vec(0..3_u32, 36),
    ) {
        let weight = |a: usize, b: usize| if a == b { 0 } else { weights[6 * a + b] };
        let by_columns = (0..size).flat_map(|b| (0..size).map(move |a| format!("{}\n", weight(a, b))));
        let text = format!("%%MatrixMarket matrix array real general\n{size} {size}\n{}", String::from_iter(by_columns));
        let notes = Reader::new().read(text.as_bytes())?.notes;

        // Each cell above the diagonal, with the one opposite it.
        let pairs = Vec::from_iter((0..size).flat_map(|b| (0..b).map(move |a| (weight(a, b), weight(b, a)))));
        let uses_both_sides = pairs.iter().any(|pair| pair.0 > 0) && pairs.iter().any(|pair| pair.1 > 0);
        let is_directed = uses_both_sides && pairs.iter().any(|(above, below)| above != below);
        prop_assert_eq!(notes.contains(&Note::IgnoredDirections), is_directed, "{}", text);
        let rivals = pairs.iter().filter(|&&(above, below)| above > 0 && below > 0 && above != below).count();
        let merged = notes.iter().find(|note| matches!(note, Note::MergedParallel(_)));
        prop_assert_eq!(merged.cloned(), (rivals > 0).then_some(Note::MergedParallel(rivals)), "{}", text);
    }
}
