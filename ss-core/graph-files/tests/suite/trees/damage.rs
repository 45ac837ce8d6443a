//! Whatever has happened to a file, it gives a message, or a forest whose nodes are found by name.

use graph_files::trees::{TreeFormat, TreeReader};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const FILES: &[&str] = &[
    "# c\nb a\n\"é c\" b\nx NA\n",
    "t\nid,name,parent_id\n1,\"é\nx\",\n2,b,1.0\n3,c,2.0\n",
    "\"child\" \"parent\"\n\"1\" \"b\" \"a\"\n",
    "2 1\n[&R] ((é:0.1,'B\\'s'[a]:2e-3)95,(@1,95,)95)ro\not:0;\n(F,G)",
    "#NEXUS\nbegin taxa; taxlabels a b; end;\nbegin trees; translate 1 é, 2 'b c'; tree t = (1,2); end;",
    "id\tlineage\n1\tB(100);é;g__\n2\tB;x;é\né\tB;x\n",
    "id,value\n/a,\n/a/\"é/x\"/c,3\n/a/b/c,4\n",
    "a;b(9);'é'\na;\"b;c\";d\na\n",
    "id,family,genus\n1,é,\n2,é,b\n",
    "#NEXUS\nbegin data; format nchar=2; matrix é A{CG} b[x]c AC; begin trees; tree t=(1,2#1);",
    "1\t|\t1\t|\tx\t|\n2\t|\t1\t|\ty\t|\n",
];

proptest! {
    #![proptest_config(crate::seeded(3000))]

    #[test]
    fn damaged_text_gives_a_forest_or_a_message(
        text in select(FILES),
        edits in proptest::collection::vec((any::<Index>(), 0..3_usize, select(b"\"'\\[]();,:=@#\t\n 012ab\xff".to_vec())), 0..4),
        format in select(vec![TreeFormat::List, TreeFormat::Csv, TreeFormat::Newick, TreeFormat::Nexus, TreeFormat::Lineage, TreeFormat::Ncbi]),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (place, length, byte) in edits {
            let at = place.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + length * length), [byte]);
        }
        for reader in [TreeReader::new(), TreeReader::new().format(format), TreeReader::new().columns("2", "1")] {
            let Ok(file) = reader.read(&bytes) else { continue };
            let tree = &file.tree;
            for node in 0..tree.node_count() {
                prop_assert_eq!(tree.find(&tree.name(node)), Ok(node));
                let mut ancestors = std::iter::successors(Some(node), |&below| tree.parent(below));
                prop_assert_eq!(ancestors.nth(tree.node_count()), None);
            }
        }
    }
}
