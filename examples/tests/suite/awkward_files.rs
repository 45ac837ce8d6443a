//! Files that are easy to misread; see the README beside them.

mod tables;
mod trees;

use std::path::Path;

use crate::{command, edges, finish, run};

#[test]
fn each_is_read_rightly_or_refused_by_its_cause() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/awkward");
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(expected.lines().count() > 50);
    for row in expected.lines().skip(1) {
        let [file, flags, outcome, nodes, edges, weight, word] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let found = finish(command(&format!("mst {file} {flags} --json")).current_dir(&folder), "");
        assert_eq!(word.is_empty(), outcome == "read", "{row}");
        let has_word = found.err.replace(file, "").to_lowercase().contains(word);
        let is_read = found.code == 0
            && found.out.starts_with(&format!(r#"{{"nodes":{nodes},"edges":{edges},"#))
            && found.out.contains(&format!(r#""weight":{weight},"tree""#));
        let holds = match outcome {
            "read" | "noted" => is_read && has_word,
            "refuse" => found.code == 2 && found.out.is_empty() && has_word,
            _ => panic!("{row}"),
        };
        assert!(holds, "{file}: {}{}", found.out, found.err);
    }
}

#[test]
fn a_note_suggests_names_and_the_option_gives_them() {
    let file = r#"graph [ node [ id 0 label "Ayr" ] node [ id 1 label "Bath" ] edge [ source 0 target 1 ] ]"#;
    let by_id = run("mst - --json", file);
    assert!(edges(&by_id.json()) == "0-1" && by_id.err.contains("--names label"), "{}", by_id.err);
    assert_eq!(edges(&run("mst - --json --names label", file).json()), "Ayr-Bath");
    run("mst - --names town", file).assert_refused("\"label\"");
}
