use graph_files::ReadErrorKind::*;
use graph_files::Reader;

use super::assert_refused;

#[test]
fn a_bad_weight_is_refused_with_its_line() {
    assert_refused("a b NaN", Weight, 1, "not a finite number");
    assert_refused("a b 1\n\nb c -inf\n", Weight, 3, "not a finite number");
    assert_refused("a,b,n/a\nc,d,1", Weight, 1, "not a number");
    assert_refused("from,to,km\na,b,5 km", Weight, 2, "not a number");
    assert_refused("graph { a -- b [weight=1,5] }", Syntax, 1, "after a number");
    assert_refused("a b 1e9999", Weight, 1, "beyond the range");
    assert_refused("graph {\na -- b [\nweight=nan] }", Weight, 3, "finite");
    assert_refused(
        "graph [ node [ id 1 ]\nedge [ source 1 target 1\nweight +INF ] ]",
        Weight,
        3,
        "finite",
    );
    assert_refused(
        "{\"links\": [{\"source\": 1, \"target\": 2,\n\"weight\": NaN}]}",
        Weight,
        2,
        "finite",
    );
    assert_refused(
        "<graphml><graph><node id='a'/><edge source='a' target='a'>\n<data key='weight'>x</data></edge></graph></graphml>",
        Weight,
        2,
        "not a number",
    );
}

#[test]
fn a_missing_attribute_lists_the_numeric_ones() {
    let message = Reader::new()
        .weight("cost")
        .read(b"graph { a -- b [len=2, color=red] }")
        .unwrap_err()
        .to_string();
    assert_eq!(
        message,
        "no edge has the attribute \"cost\"; the file's numeric edge attributes are \"len\""
    );
}

#[test]
fn what_reads_two_ways_is_refused() {
    assert_refused("a,b,\"1,200\"\nb,c,7", Ambiguous, 1, "thousands");
    assert_refused("a;b;1.200\nb;c;7,5", Ambiguous, 2, "decimal mark");
    assert_refused("a;b;1.200,5", Weight, 1, "thousands");
    assert_refused("Road network\n\na b 1\n", Ambiguous, 1, "title");
    assert_refused("km,cost,from,to\n1,2,a,b", Ambiguous, 1, "name the weight");
    assert_refused("source,weight\na,1", Ambiguous, 1, "which two columns");
    assert_refused(b"K\xc3\xb6ln a 1\nK\xf6ln b 1", Encoding, 2, "mixed");
}

#[test]
fn broken_files_are_refused() {
    assert_refused(" \n", Syntax, 0, "empty");
    assert_refused(b"\x1f\x8b\x08", Encoding, 0, "gzip");
    assert_refused("a b 1\nc\n", Syntax, 2, "two nodes");
    assert_refused("source,target,weight\na,b,1,5\n", Syntax, 2, "4 cells");
    assert_refused("source,target,weight\na,b,1\nTotal,,1\n", Syntax, 3, "totals");
    assert_refused("source,target,weight\na,\"b,1\nb,c,2\n", Syntax, 2, "never closed");
    assert_refused("p sp 2 1\na 1 3 1\n", Syntax, 2, "from 1 to 2");
    assert_refused("graph {\na -- b", Syntax, 2, "end of the file");
    assert_refused("graph [\nnode [ id 1 ]", Syntax, 1, "never closed");
    assert_refused("graph [ node [ id 1 ]\nnode [ id 1 ] ]", Syntax, 2, "two nodes have the id");
    assert_refused(
        "<graphml><graph>\n<edge source='a' target='b'/></graph></graphml>",
        Syntax,
        2,
        "not the id of any node",
    );
    assert_refused("<graphml>\n<graph><node id='a'/>", Syntax, 2, "never closed");
    assert_refused("{\"nodes\": [],\n\"links\": [}", Syntax, 2, "not JSON");
    assert_refused("{\"links\": [],}", Syntax, 1, "a comma follows");
    assert_refused("{\"links\": [] // none\n}", Syntax, 1, "no comments");
}

#[test]
fn limits_are_kept() {
    let deep = |open: &str| open.repeat(100_000);
    assert_refused(format!("graph {}", deep("{")), Limit, 1, "nested");
    assert_refused(format!("graph [ {}", deep("a [ ")), Limit, 1, "nested");
    assert_refused(format!("{{\"a\": {}", deep("[")), Limit, 1, "nested");
    assert_refused(format!("<graphml>{}", deep("<a>")), Limit, 1, "nested");
    assert_refused("p sp 4000000000 0\n", Limit, 1, "limit");
    assert_refused("99999999999999999999999\n1\n0 1 1\n", Limit, 1, "limit");
    assert_refused(format!("<gexf>{}", deep("<nodes>")), Limit, 1, "nested");
    assert_refused("*Vertices 4000000000\n", Limit, 1, "limit");
    assert_refused("*Vertices 900000\n*Matrix\n0 1\n", Syntax, 2, "needs 810000000000");
    assert_refused("4000000000 4000000000 1\n1 2\n", Limit, 1, "limit");
    for (layout, size) in
        [("coordinate", "4000000000 4000000000 1"), ("array", "4000000000 4000000000")]
    {
        assert_refused(
            format!("%%MatrixMarket matrix {layout} real general\n{size}\n"),
            Limit,
            2,
            "limit",
        );
    }
    assert_refused(
        "%%MatrixMarket matrix array real general\n900000 900000\n1\n",
        Syntax,
        2,
        "fewer values",
    );
    let crowd: String = (0..5000).map(|node| format!("{node} ")).collect();
    assert_refused(format!("graph {{ {{{crowd}}} -- {{{crowd}}} }}"), Limit, 1, "limit");
}

#[test]
fn entities_are_never_expanded() {
    let preamble = "<!DOCTYPE graphml [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;'>]>\n<graphml><graph>";
    assert_refused(
        format!("{preamble}<node id='&b;'/></graph></graphml>"),
        Syntax,
        2,
        "never expanded",
    );
    assert_refused(
        format!("{preamble}<desc>&b;</desc></graph></graphml>"),
        Syntax,
        2,
        "never expanded",
    );
}
