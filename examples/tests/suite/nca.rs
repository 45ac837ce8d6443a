use crate::{Run, command, finish, run};

fn ask(tree: &str, queries: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, tree).unwrap();
    finish(command("nca --queries -").arg(file.path()), queries)
}

#[test]
fn it_answers_queries_or_prints_labels() {
    let tree = "\u{feff}# family\r\nb a\r\nc a\r\nd b\r\ny x\r\nalone\r\n";
    assert_eq!(ask(tree, "d c\nd b\nd d\nd y\nalone alone\n").out, "a\nb\nd\nnone\nalone\n");
    assert_eq!(run("nca -", "b a\nc b\n").out, "b\t(1,1)\na\t(1,0)\nc\t(1,2)\n");
    assert!(run("nca", "").out.contains("English\t("));
}

#[test]
fn bad_trees_and_queries_are_refused_with_the_line_and_the_name() {
    ask("a b\nb c\nc b\n", "").assert_refused("line 2: \"b\" is on a cycle");
    ask("a b\n\na c\n", "").assert_refused("line 3: \"a\" has another parent on line 1");
    ask("a b c\n", "").assert_refused("line 1");
    ask("a b\n", "a b\na z\n").assert_refused("line 2: the tree has no node \"z\"");
}
