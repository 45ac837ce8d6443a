//! Files as other libraries write them; see the README beside them.

use std::{fs, path::Path};

use graph_files::Reader;

use super::spell;

#[test]
fn every_sample_gives_the_same_graph() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/written-by");
    let mut samples = 0;
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        let named = "Ayr-Köln:4 Ayr-O'Hare:20 Bath-O'Hare:1 Köln-O'Hare:5.5";
        let (reader, expected) = match name.as_str() {
            "README.md" => continue,
            "networkx.gml" => (Reader::new().names("label"), named),
            "igraph.dot" | "igraph.gml" | "igraph.graphml" => (Reader::new().names("name"), named),
            "igraph.ncol" | "igraph-adjacency.txt" | "numpy.txt" => {
                (Reader::new(), "0-1:4 0-2:20 1-2:5.5 2-3:1")
            }
            _ if name.ends_with(".mtx") || name.ends_with(".dimacs") => {
                (Reader::new(), "1-2:4 1-3:20 2-3:5.5 3-4:1")
            }
            _ => (Reader::new(), named),
        };
        for file in [reader.read_path(entry.path()), reader.read(&fs::read(entry.path()).unwrap())]
        {
            assert_eq!(file.as_ref().map(spell), Ok(expected.into()), "{name}");
        }
        samples += 1;
    }
    assert!(samples > 30);
}
