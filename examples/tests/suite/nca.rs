use std::fmt::Write;
use std::path::Path;

use crate::{Run, command, finish, run};

fn ask_with(flags: &str, tree: impl AsRef<[u8]>, queries: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, tree).unwrap();
    finish(command(&format!("nca {flags} --queries -")).arg(file.path()), queries)
}

fn ask(tree: &str, queries: &str) -> Run {
    ask_with("", tree, queries)
}

/// Each node in the order of the file, with its depth.
#[track_caller]
fn assert_reads(tree: &str, expected: &str) {
    let Run { code, out, err } = run("nca -", tree);
    let node = |line: &str| {
        let (name, label) = line.split_once('\t').unwrap();
        format!("{name}={}", label.parse::<nca_label::Label>().unwrap().depth())
    };
    let nodes = Vec::from_iter(out.lines().map(node)).join("/");
    assert_eq!((code, &*nodes), (0, expected), "{tree:?}: {err}");
}

#[test]
fn it_answers_queries_or_prints_labels() {
    let tree = "\u{feff}# family\r\nb a\r\nc a\r\nd b\r\ny x\r\nalone\r\n";
    for flags in ["", "--short"] {
        let answers = ask_with(flags, tree, "d c\nd b\nd d\nd y\nalone alone\n").out;
        assert_eq!(answers, "a\nb\nd\nnone\nalone\n");
    }
    assert_eq!(run("nca -", "b a\nc b\n").out, "b\t(1,1)\na\t(1,0)\nc\t(1,2)\n");
    assert_eq!(run("nca - --short", "b a\nc b\n").out, "b\t0x1\na\t0x9\nc\t0x8\n");
    assert!(run("nca - --short", "b a\ny x\n").err.contains("only within one"));
    assert!(run("nca", "").out.contains("English\t("));
}

#[test]
fn the_samples_give_their_answers() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/nca");
    let table = std::fs::read_to_string(folder.join("expected-nca.tsv")).unwrap();
    assert_eq!(table.lines().count(), 24);
    for row in table.lines().skip(1).map(|row| Vec::from_iter(row.split('\t'))) {
        for line in ["nca --queries -", "nca --queries - --short"] {
            let query = format!("{}\t{}\n", row[1], row[2]);
            let found = finish(command(line).arg(folder.join(row[0])), &query);
            match row[3..] {
                ["", cause] if !cause.is_empty() => found.assert_refused(cause),
                _ => assert_eq!((found.code, found.out.trim()), (0, row[3]), "{}", found.err),
            }
        }
    }
}

#[test]
fn tables_are_read_as_people_save_them() {
    for tree in [
        "b,a\nc,b\n",
        "b, a\nc, b\n",
        "b;a\r\nc;b\r\n;\r\n",
        "b|a\nc|b",
        "sep=;\nb;a\nc;b\n",
        "child parent\nb a\nc b\n",
        "Parent\tChild\na\tb\nb\tc\n",
        "#child,parent\nb,a\n# note\nc,b\n",
        "child,parent\nb,a\nchild,parent\nc,b\n",
        "My tree,\n\nspecies,parent\nb,a\nc,b\n",
        ",child,parent\n0,b,a\n1,c,b\n",
        "\"child\" \"parent\"\n\"1\" \"b\" \"a\"\n\"2\" \"c\" \"b\"\n",
        "name,id,Parent ID,note\nBob,b,a,\"two\nlines\"\nAnn,a,NULL\nCy,c,b,\n",
        "id,name,manager\n1,b,a\n2,a,\n3,c,b\n",
        "parent_name,child_name\na,b\nb,c\n",
    ] {
        assert_reads(tree, "b=1/a=0/c=2");
    }
    assert_reads("id,parent\n1,\n2,1.0\n3,2.0\n", "1=0/2=1/3=2");
    assert_reads("#rust,#lang\ngo,#lang\n", "#rust=1/#lang=0/go=1");
    assert!(ask("b,Root\nc,root\n", "").err.contains("2 trees, with the roots \"Root\", \"root\""));
    let chosen = ask_with("--columns to from", "from,to\na,b\na,c\n", "b c");
    let numbered = ask_with("--columns 3 1", "a,1,b\na,2,c\n", "b c");
    assert_eq!([chosen.out, numbered.out], ["a\n", "a\n"]);
}

#[test]
fn names_may_have_spaces_in_trees_and_queries() {
    for tree in [
        "Homo sapiens,Homo\nHomo erectus,Homo\n",
        "Homo sapiens\tHomo\nHomo erectus\tHomo\nHomo\t\n",
        "\"Homo sapiens\" Homo\n\"Homo erectus\" Homo\n",
        "(Homo_sapiens,'Homo erectus')Homo;",
    ] {
        let queries = "Homo sapiens\tHomo erectus\nHomo Homo\nHomo erectus, Homo erectus\n\
            \"Homo sapiens\" Homo\n\"Homo\",\"Homo erectus\"\n";
        assert_eq!(ask(tree, queries).out, "Homo\nHomo\nHomo erectus\nHomo\nHomo\n", "{tree}");
    }
    assert_reads("New York,USA\nLos Angeles,USA\n", "New York=1/USA=0/Los Angeles=1");
    assert_reads("Big Boss\n\"Doe, J\", \"Big Boss\"\n", "Big Boss=0/Doe, J=1");
    assert_reads("Doe, J;Roe, A\nPoe, E;Roe, A\n", "Doe, J=1/Roe, A=0/Poe, E=1");
}

#[test]
fn a_root_may_be_its_own_parent_or_have_none() {
    for root in ["a a", "a NA", "a -1", "a", "a\t"] {
        assert_reads(&format!("{root}\nb a\n"), "a=0/b=1");
    }
    for root in ["a,a", "a,NA", "a,-1", "a", "a,", "a,\\N"] {
        assert_reads(&format!("{root}\nb,a\n"), "a=0/b=1");
    }
    assert_reads("US NA\nNA World\n", "US=2/NA=1/World=0");
    assert!(ask("US NA\nCA NA\n", "").err.contains("give it a line of its own"));
    assert_eq!(ask("US NA\nCA NA\nNA\n", "US CA").out, "NA\n");
}

#[test]
fn a_list_stays_a_list_whatever_its_names() {
    assert_reads("(0,1) (0,0)\n(1,0) (0,0)\n", "(0,1)=1/(0,0)=0/(1,0)=1");
    assert_reads("0,0\n0,1 0,0\n5,5\n", "0,0=0/0,1=1/5,5=0");
    assert_reads("a,1 r\nb,2 r\n", "a,1=1/r=0/b,2=1");
    assert_reads("b a # one, two\nd c # three, two\n", "b=1/a=0/d=1/c=0");
    assert_reads("b\ta\nc a\t\n", "b=1/a=0/c=1");
    assert_reads("child parent\nparent None\n", "child=2/parent=1/None=0");
    assert_reads("[a] <b>\ngi|1|x <b>\n", "[a]=1/<b>=0/gi|1|x=1");
    assert_reads("gi|1| gi|0|\ngi|2| gi|0|\n", "gi|1|=1/gi|0|=0/gi|2|=1");
    assert_reads("name\t\tmanager\nid\t\tmanager\n", "name=1/manager=0/id=1");
    assert_reads("(b (a\n", "(b=1/(a=0");

    let doubtful = "New York,USA\n";
    assert!(ask(doubtful, "").err.contains("--format csv"));
    assert_eq!(ask_with("--format csv", doubtful, "New York\tUSA").out, "USA\n");
    assert!(ask("species,genus\nb,a\nc,a\n", "").err.contains("if it is a header"));
}

#[test]
fn newick_has_lengths_quotes_comments_and_unnamed_nodes() {
    let tree = "[&R] ((A:0.1,'B, it''s'[a [b] c]:2e-3)[&&NHX:S=x]:1,\n (C,D)95:1::0.5,(E,)95)root:0;\n(F,G)";
    assert_reads(tree, "root=0/@2=1/A=2/B, it's=2/95@5=1/C=2/D=2/95@8=1/E=2/@10=2/@11=0/F=1/G=1");
    assert_eq!(ask(tree, "A\tB, it's\nC D\n@2 95@8\nA F\n").out, "@2\n95@5\nroot\nnone\n");
    let shared = ask(tree, "95 A");
    assert!(shared.code == 2 && shared.err.contains("several nodes have the name \"95\""));
    assert_reads("(@1,b);", "@1'=0/@1=1/b=1");
}

#[test]
fn the_ncbi_taxonomy_is_read() {
    let dump = "1\t|\t1\t|\tno rank\t|\t\t|\n2\t|\t131567\t|\tdomain\t|\t\"\t|\n\
        131567\t|\t1\t|\tno rank\t|\t\t|\n";
    assert_reads(dump, "1=0/2=2/131567=1");
    assert_reads(&dump.replace('\t', " "), "1=0/2=2/131567=1");
    ask(&format!("{dump}7\t|\t13"), "").assert_refused("line 4: expected `tax_id");
    ask("1\t|\troot\t|\t\t|\tscientific name\t|\n", "")
        .assert_refused("line 1: \"root\" is no tax_id");
}

#[test]
fn bad_trees_and_queries_are_refused_with_the_line_and_the_name() {
    for (tree, refusal) in [
        ("a b\nb c\nc b\n", "line 2: \"b\" is on a cycle"),
        ("a b\n\na c\n", "line 3: \"a\" has another parent on line 1"),
        ("a,b\n\n\na,c\n", "line 4: \"a\" has another parent on line 1; if the parents come first"),
        ("a NA\na b\n", "line 2: \"a\" is a root on line 1"),
        ("a b c\n", "line 1: expected `child parent`, found 3 words"),
        ("b,a,1\nc,a,2\n", "line 1: expected a child and its parent, found 3 cells"),
        ("child,parent\nDoe, J,a\n", "line 2: expected 2 cells, found 3"),
        ("id parent name\n1 Ann\n", "line 2: expected 3 cells, found 2"),
        ("b,a\n,a\n", "line 2: the child's name is empty"),
        ("b,a\nc,a\nd;a\n", "line 3: expected ','"),
        ("id,parent,note\nb,a,\"x\nc,a,\"y\n", "line 2: a quote is never closed"),
        ("from,to\na,b\n", "line 1: the header does not tell which is the parent"),
        ("x,y,parent\na,b,c\n", "line 1: the header does not tell the child's column"),
        ("child,parent\n", "the file has no nodes"),
        ("", "the file has no nodes"),
        ("(A,\n(B,C;", "line 2: a Newick bracket here is never closed"),
        ("((A,B)C,D", "line 1: a Newick bracket here is never closed"),
        ("(A,B));", "line 1, column 6: expected ';'"),
        ("(A\n B,C);", "line 2, column 2: expected ',' or ')'"),
        ("(A:x,B);", "line 1, column 4: expected a branch length"),
        ("(A,'B);\n", "line 1, column 4: this quote is not closed"),
        ("(A,B)[x;", "line 1, column 6: this comment is never closed"),
        ("((A)X#H1,(#H1,B));", "is a hybrid"),
        ("tree t = (A,B);\n", "line 1, column 10: expected ';'"),
        ("#NEXUS\nbegin trees;\n", "line 1: this is NEXUS"),
        ("\n{\"b\":\"a\"}", "line 2: this is JSON"),
        ("digraph{\na->b\n}\n", "line 1: this is DOT"),
        ("a\n  b\n  c\n", "line 2: expected `child parent`, found an indented outline"),
        ("b->a\nc->a\n", "line 1: expected `child parent`, found an arrow"),
    ] {
        ask(tree, "").assert_refused(refusal);
    }
    ask_with("--columns x y", "b,a\n", "").assert_refused("no two columns \"x\" and \"y\"");
}

/// The query on line 2 fails for this cause, and those around it are answered.
#[track_caller]
fn assert_unanswered(tree: &str, query: &str, cause: &str) {
    let Run { code, out, err } =
        ask(&format!("yes top\n{tree}"), &format!("yes yes\n{query}\nyes top\n"));
    assert!(
        code == 2 && out == "yes\n?\ntop\n" && err.contains(&format!("line 2: {cause}")),
        "{out}{err}"
    );
}

#[test]
fn a_bad_query_costs_only_its_own_answer() {
    let late = ask("a b", &("a b\n\n".repeat(300) + "a z"));
    assert!(
        late.out == "b\n".repeat(300) + "?\n" && late.err.contains("line 601:"),
        "{}",
        late.err
    );
    assert_unanswered("a b", "a z", "the tree has no node \"z\"");
    assert_unanswered("a b", "a\tz z", "the tree has no node \"z z\"");
    assert_unanswered("a b", "a, b, z", "the tree has no node \"z\"");
    assert_unanswered("a b", "a", "expected two or more names, found one");
    assert_unanswered("\"a b\" c", "a b", "expected two or more names, found one");
    assert_unanswered("a b", "a \"b", "a quote is left open");
}

#[test]
fn a_query_may_name_a_set() {
    let tree = "(((a,b)x,c,'d, e')y,f)top;(g,h);";
    let queries =
        "a b a\na\tb\tc\na, b, f\nb;a;c\n# no query\na b c # three\n\n\"d, e\",a,b\na b g\n";
    for flags in ["", "--short"] {
        let Run { code, out, err } = ask_with(flags, tree, queries);
        assert_eq!((code, &*out), (0, "x\ny\ntop\ny\ny\ny\nnone\n"), "{err}");
    }
}

#[test]
fn a_set_that_can_be_cut_in_two_ways_needs_tabs_or_quotes() {
    let tree = "New US\nYork UK\n\"New York\" US\nOhio US\n";
    assert_unanswered(tree, "New York Ohio", "\"New York\" may be one name or several");
    assert_eq!(
        ask(tree, "New\tYork\tOhio\n\"New York\" Ohio US\nNew York, Ohio, US").out,
        "none\nUS\nUS\n"
    );
}

#[test]
fn labels_are_printed_as_they_display() {
    let parents =
        Vec::from_iter((0..200).map(|node: usize| node.checked_sub(1).map(|node| node / 3)));
    let name = |node: usize| format!("{}{node}", "n".repeat(node % 20));
    let row = |(node, parent): (usize, &Option<usize>)| {
        format!("{} {}\n", name(node), name(parent.unwrap_or(0)))
    };
    let tree = String::from_iter(parents.iter().enumerate().map(row));
    let forest = nca_label::Forest::from_parents(&parents).unwrap();
    let (labels, short) = (forest.labels(), forest.short_labels::<u128>().unwrap());
    let lines = |label: &dyn Fn(usize) -> String| {
        String::from_iter((0..200).map(|node| format!("{}\t{}\n", name(node), label(node))))
    };
    assert_eq!(run("nca -", &tree).out, lines(&|node| labels.as_slice()[node].to_string()));
    assert_eq!(run("nca - --short", &tree).out, lines(&|node| short.as_slice()[node].to_string()));
}

#[test]
fn a_reader_that_goes_away_is_no_failure() {
    let mut nca = command("nca -").spawn().unwrap();
    drop(nca.stdout.take());
    std::io::Write::write_all(&mut nca.stdin.take().unwrap(), b"b a\n").unwrap();
    assert!(nca.wait().unwrap().success());
}

#[test]
fn an_encoding_can_be_named() {
    assert_eq!(ask_with("--encoding windows-1251", b"b,\xff\nc,\xff\n", "b c").out, "я\n");
}

fn reads_a_path_in_every_format(nodes: usize) {
    let lines = |header: &str, between: &str, end: &str| {
        (1..nodes).fold(header.to_owned(), |mut text, node| {
            writeln!(text, "{node}{between}{}{end}", node - 1).unwrap();
            text
        })
    };
    let newick = (0..nodes - 1).rev().fold(
        format!("{}{}", "(".repeat(nodes - 1), nodes - 1),
        |mut text, node| {
            write!(text, ":1){node}").unwrap();
            text
        },
    );
    for (flags, tree) in [
        ("", lines("", " ", "")),
        ("--short", lines("", ",", "")),
        ("", lines("child\tparent\n", "\t", "")),
        ("--short", lines("", "\t|\t", "\t|\tclade\t|")),
        ("--short", newick + ";"),
    ] {
        assert_eq!(ask_with(flags, tree, &format!("{} 777", nodes - 1)).out, "777\n");
    }
}

#[test]
fn a_long_path_is_fine_in_every_format() {
    reads_a_path_in_every_format(100_000);
}

#[test]
#[ignore = "slow"]
fn a_path_of_a_million_nodes_is_fine_in_every_format() {
    reads_a_path_in_every_format(1_000_000);
}

#[test]
#[ignore = "slow"]
#[cfg(target_os = "linux")]
fn three_million_leaves_get_short_labels_in_one_and_a_half_gigabytes() {
    fn balanced(leaves: std::ops::Range<usize>, text: &mut String) {
        if leaves.len() == 1 {
            return write!(text, "leaf{}:0.1", leaves.start).unwrap();
        }
        let middle = leaves.start + leaves.len() / 2;
        text.push('(');
        balanced(leaves.start..middle, text);
        text.push(',');
        balanced(middle..leaves.end, text);
        text.push(')');
    }
    let (file, mut text) = (tempfile::NamedTempFile::new().unwrap(), String::new());
    balanced(0..3_000_000, &mut text);
    std::fs::write(&file, text).unwrap();
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", r#"ulimit -v 1464843 && "$0" --short "$1" | wc -l"#]);
    let output = shell.arg(command("nca").get_program()).arg(file.path()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), "5999999", "{output:?}");
}
