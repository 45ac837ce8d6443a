//! Whether reading takes time in proportion to the file: each reader, on a file and on one ten
//! times as large, with a few shapes that invite quadratic work.

use graph_files::trees::TreeReader;
use ss_benches::{Target, in_turns, is_wanted, report, timed};
use ss_core::io::Reader;

const SMALL: usize = 20_000;

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect()
}

/// A path of `n` edges.
fn path(n: usize, edge: impl Fn(usize, usize) -> String) -> String {
    each(n, |node| edge(node, node + 1))
}

/// A square with about `4 n` cells; `row` gets its number and its cells.
fn square(n: usize, separator: &str, row: impl Fn(usize, String) -> String) -> (usize, String) {
    let size = (4 * n).isqrt();
    let cells =
        |a: usize| Vec::from_iter((1..=size).map(|b| a.abs_diff(b).to_string())).join(separator);
    (size, each(size, |a| row(a, cells(a))))
}

type Writer = fn(usize) -> String;

const FILES: [(&str, Writer); 22] = [
    ("edge list", |n| path(n, |a, b| format!("{a} {b} 1.5\n"))),
    ("edge list, names like comments", |n| path(n, |a, b| format!("#{a} #{b} 7\n"))),
    ("edge list, dictionaries", |n| path(n, |a, b| format!("n{a} N{b} {{'weight': 7}}\n"))),
    ("csv, repeated headers", |n| path(n, |a, b| format!("from,to\n{a},{b}\n"))),
    ("csv, one wide row", |n| {
        format!("from,to,weight{}\na,b,1{}\n", each(n, |a| format!(",c{a}")), ",(1".repeat(n))
    }),
    ("matrix", |n| square(n, " ", |_, cells| cells + "\n").1),
    ("matrix, labelled", |n| {
        let (size, rows) = square(n, ",", |a, cells| format!("n{a},{cells}\n"));
        format!("{}\n{rows}", each(size, |a| format!(",n{a}")))
    }),
    ("matrix, PHYLIP", |n| {
        let (size, rows) = square(n, "\n ", |a, cells| format!("n{a} {cells}\n"));
        format!("{size}\n{rows}")
    }),
    ("matrix, PHYLIP, names that touch the values", |n| {
        let (size, rows) = square(n, " ", |a, cells| format!("n{a:09}{cells}\n"));
        format!("{size}\n{rows}")
    }),
    ("csv, a header that names no end", |n| {
        format!("node,next,km\n{}", path(n, |a, b| format!("{a},{b},7\n")))
    }),
    ("mtx", |n| {
        format!(
            "%%MatrixMarket matrix coordinate real general\n{0} {0} {n}\n{1}",
            n + 1,
            path(n, |a, b| format!("{a} {b} 7\n"))
        )
    }),
    ("mtx, dense", |n| {
        let (size, values) = square(n, "\n", |_, cells| cells + "\n");
        format!("%%MatrixMarket matrix array real general\n{size} {size}\n{values}")
    }),
    ("dimacs", |n| format!("p tw {} {n}\n{}", n + 1, path(n, |a, b| format!("{a} {b}\n")))),
    ("pajek", |n| {
        format!(
            "*Vertices {}\n{}*Edges\n{}",
            n + 1,
            each(n, |a| format!("{a} \"same\" {a} 1\n")),
            path(n, |a, b| format!("{a} {b} 7\n"))
        )
    }),
    ("pajek, a section for each edge", |n| {
        format!("*Vertices {}\n{}", n + 1, path(n, |a, b| format!("*Edges 1\n{a} {b}\n")))
    }),
    ("dot, strict", |n| {
        format!("strict graph {{ {} }}", path(n, |a, b| format!("subgraph s {{ {a} -- {b} }}\n")))
    }),
    ("gml", |n| {
        format!(
            "graph [ {}{} ]",
            each(n + 1, |a| format!("node [ id {a} ]\n")),
            path(n, |a, b| format!("edge [ source 0{a} target {b} ]\n"))
        )
    }),
    ("gml, one label of ampersands", |n| {
        format!("graph [ node [ id 1 label \"{}\" ] ]", "&a&#1&amp;".repeat(5 * n))
    }),
    ("graphml", |n| {
        let edges = path(n, |a, b| {
            format!("<edge source='{a}' target='{b}'><data key='weight'>7</data></edge>\n")
        });
        format!(
            "<graphml><graph>{}{edges}</graph></graphml>",
            each(n + 1, |a| format!("<node id='{a}'/>\n"))
        )
    }),
    ("gexf", |n| {
        let edges = path(n, |a, b| format!("<edge source='{a}' target='{b}' weight='7'/>\n"));
        format!(
            "<gexf><graph><nodes>{}</nodes><edges>{edges}</edges></graph></gexf>",
            each(n + 1, |a| format!("<node id='{a}'/>\n"))
        )
    }),
    ("json, cytoscape", |n| {
        let edges = path(n, |a, b| format!(r#",{{"data": {{"source": {a}, "target": {b}}}}}"#));
        format!(
            r#"[{{"data": {{"id": 0}}}}{}{edges}]"#,
            each(n + 1, |a| format!(r#",{{"data": {{"id": {a}}}}}"#))
        )
    }),
    ("json, by columns", |n| {
        let column = |shift| each(n, |a| format!(r#","{a}": {}"#, a + shift));
        format!(r#"{{"source": {{"0": 0{}}}, "target": {{"0": 1{}}}}}"#, column(0), column(1))
    }),
];

const TREES: [(&str, Writer); 13] = [
    ("tree, list", |n| path(n, |a, b| format!("n{a} n{b}\n"))),
    ("tree, the child's column against its heading", |n| {
        format!("id,name,manager\n{}", path(n, |a, b| format!("{a},n{a},n{b}\n")))
    }),
    ("tree, one wide row", |n| {
        format!("parent{}\n1{}\n", each(n, |a| format!(",c{a}id")), ",1".repeat(n))
    }),
    ("tree, Newick, a path", |n| format!("{}a{};", "(".repeat(n), each(n, |_| ")95:1".into()))),
    ("tree, Newick, backslashes", |n| format!("(a{});", each(n, |a| format!(r",'{a}\''")))),
    ("tree, NEXUS", |n| {
        let (table, leaves) = (each(n, |a| format!(",{a} 't {a}'")), each(n, |a| format!(",{a}")));
        format!("#NEXUS\nbegin trees; translate 0 t{table}; tree t = (0{leaves}); end;")
    }),
    ("tree, lineages", |n| each(n, |a| format!("g{a}\tB;p{};f{};other\n", a % 9, a % 999))),
    ("tree, dotted paths", |n| each(n, |a| format!("app.p{}.c{a},{a}\n", a % 999))),
    ("tree, two long paths", |n| {
        format!("{0}x\n{0}y\n", each(n, |a| format!("{}/", a % 9)) + "a/")
    }),
    ("tree, a list of dotted names", |n| path(n, |a, b| format!("app.ui.c{a} app.ui.c{b}\n"))),
    ("tree, a column for each rank", |n| {
        format!("id,phylum,genus\n{}", each(n, |a| format!("x{a},p{},g{}\n", a % 9, a % 999)))
    }),
    ("tree, NEXUS, taxa from a matrix", |n| {
        let (rows, leaves) = (each(n, |a| format!("t[]{a} AC\n")), each(n, |a| format!("{a},")));
        format!(
            "#NEXUS\nbegin data; dimensions nchar=2; matrix {rows}; begin trees; tree t = ({leaves}x);"
        )
    }),
    ("tree, Newick, names like hybrids", |n| format!("(a{});", each(n, |a| format!(",s{a}#1")))),
];

fn main() {
    for (name, write) in FILES {
        measure(name, write, &|bytes| drop(Reader::new().read(bytes).expect("a valid file")));
    }
    for (name, write) in TREES {
        measure(name, write, &|bytes| drop(TreeReader::new().read(bytes).expect("a valid file")));
    }
}

fn measure(name: &str, write: Writer, read: &dyn Fn(&[u8])) {
    let name = format!("10 times the file: {name}");
    if !is_wanted(&name) {
        return;
    }
    let (small, large) = (write(SMALL), write(10 * SMALL));
    let seconds_per_byte = |text: &str| timed(|| read(text.as_bytes())).1 / text.len() as f64;
    let [slow, fast] = in_turns(3, [&|| seconds_per_byte(&large), &|| seconds_per_byte(&small)])
        .map(|spread| spread.median);
    report(&name, 10.0 * slow / fast, Target::AtMost(20.0), &format!("{:.0} MB/s", 1e-6 / slow));
}
