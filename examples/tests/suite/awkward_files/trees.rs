//! More files of each kind among the samples of `nca`, read without the program.

use graph_files::Setting;
use graph_files::trees::{TreeFormat, TreeReader};

fn reader() -> TreeReader {
    TreeReader::new().spell_settings(Setting::as_flag)
}

/// Each node in order, as `child<parent` or as a lone root; or else the message.
fn spell(reader: &TreeReader, text: &str) -> String {
    let tree = match reader.read(text.as_bytes()) {
        Ok(file) => file.tree,
        Err(error) => return format!("refused: {error}"),
    };
    let word = |node| {
        assert_eq!(tree.find(&tree.name(node)), Ok(node), "{text}");
        let parent = tree.parent(node).map(|parent| format!("<{}", tree.name(parent)));
        format!("{}{}", tree.name(node), parent.unwrap_or_default())
    };
    Vec::from_iter((0..tree.node_count()).map(word)).join(" ")
}

/// Reports all cases that fail, not just the first.
#[track_caller]
fn assert_all<T: AsRef<str>, E: AsRef<str>>(
    reader: TreeReader,
    cases: impl IntoIterator<Item = (T, E)>,
) {
    let failure = |(text, expected): (T, E)| {
        let (text, expected) = (text.as_ref(), expected.as_ref());
        let found = spell(&reader, text);
        let holds = match expected.strip_prefix("refused: ") {
            Some(cause) => found.starts_with("refused: ") && found.contains(cause),
            None => found == expected,
        };
        (!holds).then(|| format!("{text:?}\n  is {found}\n not {expected}\n"))
    };
    let failures = String::from_iter(cases.into_iter().filter_map(failure));
    assert!(failures.is_empty(), "{failures}");
}

const SIGNS: [&str; 5] = [";", "|", "/", ".", " > "];

/// The table with each separator between its cells (`,`) and each sign between its steps (`/`).
fn spellings(table: &str) -> impl Iterator<Item = (String, &'static str)> {
    let pairs = SIGNS.into_iter().flat_map(|sign| [",", "\t", ";", "|"].map(|it| (sign, it)));
    pairs
        .filter(|(sign, separator)| sign != separator)
        .map(move |(sign, separator)| (table.replace(',', separator).replace('/', sign), sign))
}

#[test]
fn ids_hang_below_their_paths_whatever_the_signs() {
    for table in [
        "g1,A/B/C\ng2,A/B/D\ng3,A/E",
        "id,path\ng1,A/B/C\ng2,A/B/D\ng3,A/E",
        "item,place,size\ng1,A/B/C,1.5\ng2,A/B/D,1.5\ng3,A/E,2",
        "Our things\n\nid,size,where\ng1,4,A/B/C\ng2,4,A/B/D\ng3,5,A/E",
        "path,id\nA/B/C,g1\nA/B/D,g2\nA/E,g3",
        "g1,\"A\"/\"B\"/\"C\"\ng2,\"A\"/\"B\"/\"D\"\ng3,\"A\"/\"E\"",
        "g1,'A'/'B'/'C'\ng2,'A'/'B'/'D'\ng3,'A'/'E'",
    ] {
        let tree = "A B<A C<B g1<C D<B g2<D E<A g3<E";
        assert_all(reader(), spellings(table).map(|(text, _)| (text, tree)));
    }
    assert_all(
        reader(),
        [
            ("g1\tA;B\ng2\tA;B", "A B<A g1<B g2<B"),
            ("id,path\n1,1\n2,1/2\n3,1/3", "1 2<1 3<1"),
            ("g1 a/b/c\ng2 a/d", "a b<a c<b g1<c d<a g2<d"),
            (
                "# v1\n1 - Pets\n3 - Pets > Toys, Balls\n7 - Pets > A - Z",
                "Pets 1<Pets Toys, Balls<Pets 3<Toys, Balls A - Z<Pets 7<A - Z",
            ),
            ("id,path\n1,1\n2,1.2\n3,1.2.3", "1 2<1 3<2"),
            ("g1\t\"a;b\";\"c;d\"(90);e\ng2\t\"a;b\";f", "a;b c;d<a;b e<c;d g1<e f<a;b g2<f"),
            ("GCF_1.1\tk__B|p__F\nGCF_2.1\tk__B|p__", "k__B p__F<k__B GCF_1.1<p__F GCF_2.1<k__B"),
        ],
    );
}

#[test]
fn without_ids_the_nodes_go_by_their_whole_paths() {
    for table in [
        "A/B/C\nA/B/D\nA/E/C",
        "path\nA/B/C\nA/B/D\nA/E/C",
        "A\nA/B\nA/B/C\nA/B/D\nA/E\nA/E/C",
        "A/B/C,30\nA/B/D,12\nA/E/C,30",
        "id,value\nA,\nA/B,\nA/B/C,30\nA/B/D,12\nA/E,\nA/E/C,7",
        "name,kind\nA/B/C,x\nA/B/D,x\nA/E/C,y",
        "size,name\n4,A/B/C\n5,A/B/D\n8,A/E/C",
        ",name,kind\n0,A/B/C,x\n1,A/B/D,x\n2,A/E/C,y",
    ] {
        let tree = "A A/B<A A/B/C<A/B A/B/D<A/B A/E<A A/E/C<A/E";
        assert_all(reader(), spellings(table).map(|(text, sign)| (text, tree.replace('/', sign))));
    }
    assert_all(
        reader(),
        [
            ("/usr/bin\n/usr/lib/\n/etc", "/ /usr</ /usr/bin</usr /usr/lib</usr /etc</"),
            (".\n./a.rs\n./b\n./b/c (2)", ". ./a.rs<. ./b<. ./b/c (2)<./b"),
            ("4\t./a/b\n4\t./a/c\n12\t./a", ". ./a<. ./a/b<./a ./a/c<./a"),
            ("README\nsrc/a.rs\nsrc/b.rs", "README src src/a.rs<src src/b.rs<src"),
            ("My Docs/a\nMy Docs/b", "My Docs My Docs/a<My Docs My Docs/b<My Docs"),
            ("a/b/x 1\na/b/y 2", "a a/b<a a/b/x<a/b a/b/y<a/b"),
            ("a;b;H x\na;b;P y", "a a;b<a a;b;H x<a;b a;b;P y<a;b"),
            ("F, D > T\nF, D > U", "F, D F, D > T<F, D F, D > U<F, D"),
            ("no,title\n1,A\n1.1,B\n1.1.1,C\n1.2,D", "1 1.1<1 1.1.1<1.1 1.2<1"),
            ("db.\"a.b\".c\ndb.d", "db db.\"a.b\"<db db.\"a.b\".c<db.\"a.b\" db.d<db"),
            ("https://h/a\nhttps://h/b", "https://h https://h/a<https://h https://h/b<https://h"),
            (
                "#v3\n#clade_name\ttax_id\tshare\nk__B\t2\t100.0\nk__B|p__F\t2|12\t60.5\nk__B|p__P\t2|13\t39.5",
                "k__B k__B|p__F<k__B k__B|p__P<k__B",
            ),
        ],
    );
}

#[test]
fn a_node_is_found_by_its_whole_path_or_by_a_last_step_that_no_other_has() {
    let tree = reader().read(b"a/b/c\na/d/c\na/a").unwrap().tree;
    assert_eq!(["a", "a/a", "a/d/c", "d"].map(|name| tree.find(name)), [0, 5, 4, 3].map(Ok));
    assert!(tree.find("c").unwrap_err().to_string().contains("such as \"a/b/c\""));
    assert!(tree.find("a/c").is_err());
    assert_eq!(reader().read(b"g1\ta/b/c\ng2\ta/d/c").unwrap().tree.find("a/d/c"), Ok(5));
}

#[test]
fn each_rank_may_have_a_column() {
    for table in [
        "id,kingdom,phylum,genus\nx,K,P,G\ny,K,,H",
        "\"\",\"Kingdom\",\"Phylum\",\"Genus\"\n\"x\",\"K\",\"P\",\"G\"\n\"y\",\"K\",NA,\"H\"",
        "name,genus,reads,subfamily,family\nx,G,4,P,K\ny,H,4,,K",
        "Level 1,Level 2,Level 3,sku\nK,P,G,x\nK,H,,y",
    ] {
        let texts = [",", ";", "\t"].map(|separator| table.replace(',', separator));
        assert_all(reader(), texts.map(|text| (text, "K P<K G<P x<G H<K y<H")));
    }
    let places = "continent,country,city,people\nEU,FR,Paris,2.1\nEU,FR,Lyon,0.5\nEU,ES,Vigo,0.3";
    assert_all(
        reader(),
        [
            ("family,genus,species\nF,G,a\nF,H,b", "F G<F a<G H<F b<H"),
            (places, "refused: `--format lineage` if each column is a rank"),
        ],
    );
    assert_all(
        reader().format(TreeFormat::Lineage),
        [
            (places, "EU FR<EU Paris<FR Lyon<FR ES<EU Vigo<ES"),
            ("x,K,P\ny,K,Q", "K P<K x<P Q<K y<Q"),
        ],
    );
    let no_ids = reader().format(TreeFormat::Lineage).columns("2", "2");
    assert_all(no_ids, [("5\ta;b\n5\ta;c", "a a;b<a a;c<a")]);
}

#[test]
fn names_with_signs_leave_a_list_of_parents_as_it_is() {
    for list in [
        "a/b/c,a/b\na/b,a",
        "a/b/c,a/b\na/d/e,a/d",
        "j/u/List,j/u/Base\nj/u/Set,j/u/Base",
        "j/u/List,Base\nj/u/Set,Base",
        "j/u/List,Base\nj/u/Set,Other\nBase,Top",
        "x,a/b/c\ny,a/b/d\nz,x",
        "a/b/c,0\na/b/d,0",
        "10/0/0/2,10/0/0/1\n10/0/0/3,10/0/0/1",
        "1/1,1\n1/2,1\n1/1/1,1/1",
    ] {
        for (sign, separator) in
            ["/", ".", "|"].into_iter().flat_map(|it| [(it, " "), (it, ","), (it, "\t")])
        {
            let text = list.replace('/', sign).replace(',', separator);
            let as_list = spell(&reader().columns("1", "2"), &text);
            assert!(as_list.contains('<'), "{as_list}");
            assert_all(reader(), [(text, as_list)]);
        }
    }
    assert_all(
        reader(),
        [
            ("id,parent\nx,a.b.c\ny,a.b.d", "x<a.b.c a.b.c y<a.b.d a.b.d"),
            ("id,url,parent\nb,h/x/b,a\nc,h/x/c,a", "b<a a c<a"),
            ("h1 10.0.0.1\nh2 10.0.1.1", "h1<10.0.0.1 10.0.0.1 h2<10.0.1.1 10.0.1.1"),
            ("s__a;g__A\ns__b;g__A", "s__a<g__A g__A s__b<g__A"),
            ("a/b/c,G 1\na/b/d,G 1\na/e,G 2", "a/b/c,G<1 1 a/b/d,G<1 a/e,G<2 2"),
            ("a v.1\nb v.2", "a<v.1 v.1 b<v.2 v.2"),
            ("E. coli,E\nE. fergusonii,E", "E. coli<E E E. fergusonii<E"),
            ("a;b;1\na;c;2\nb;d;3", "refused: found 3 cells"),
        ],
    );
}

#[test]
fn a_suspected_header_is_refused_unless_some_parent_is_a_child() {
    let tables = [
        "sku,price\nA-1,30\nA-2,12\nB-1,30",
        "sku\tprice\nA-1\t30\nA-2\t12",
        "sku price\n1 30\n2 12",
        "product;price\nRed apple;1,99\nGreen pear;2,50",
        "product,price\nRed apple,30\nGreen pear,12",
        "person,city\nAnn,Paris\nBob,Rome\nCy,Paris",
        "Name,City\nAnn,Paris\nBob,Rome\nCy,Paris",
        "Country,Capital\nFrance,Paris\nSpain,Madrid\nPeru,Lima",
    ];
    assert_all(
        reader(),
        tables.map(|table| (table, "refused: if it is a header, give `--columns ")),
    );
    let (apart, paths) = ("id,value\na.b,3\nx.y,3", reader().format(TreeFormat::Lineage));
    assert_all(reader(), [(apart, "refused: for paths, `--format lineage`")]);
    assert_all(paths, [(apart, "a a.b<a x x.y<x")]);
    assert_all(reader().columns("sku", "price"), [(tables[0], "A-1<30 30 A-2<12 12 B-1<30")]);
    assert_all(reader().columns("1", "2"), [(tables[2], "sku<price price 1<30 30 2<12 12")]);
    assert_all(
        reader(),
        [
            ("b a\nD C\nE C", "b<a a D<C C E<C"),
            ("b,a\nc,-1\nd,\ne,-1", "b<a a c d e"),
            ("b a\nd c\ne c", "b<a a d<c c e<c"),
            ("dog,mammal\ncod,fish\neel,fish", "dog<mammal mammal cod<fish fish eel<fish"),
            ("emp,sup\n2,1\n3,2", "emp<sup sup 2<1 1 3<2"),
        ],
    );
}

#[test]
fn a_number_in_nexus_is_the_taxon_of_that_number() {
    let blocks = [
        ("begin taxa; taxlabels a b c; end;", "translate 1 a;"),
        ("begin taxa; taxlabels x b c; end;", "translate 1 a, k x;"),
        (
            "begin taxa; title 'Our hosts'; taxlabels a b c; end; begin taxa; title p; taxlabels x y z; end;",
            "title t; LINK Taxa = our_hosts;",
        ),
        (
            "begin taxa; taxlabels x y z; end; begin taxa; title h; taxlabels a b c; end; begin characters; link taxa=p; matrix x A; end;",
            "link taxa=h;",
        ),
        ("begin data; dimensions ntax=3 nchar=4; matrix a ACGT b AC GT c A{CG}(A T)T; end;", ""),
        (
            "begin data; dimensions ntax=3 nchar=4; matrix\na AC\nGT\n'b'\nACGT\n[x]c ACG\nT\n; end;",
            "",
        ),
        (
            "begin data; dimensions nchar=4; format interleave; matrix\na AC\nb AC\nc AC\n\na GT\nb GT\nc GT; end;",
            "",
        ),
        (
            "begin data; dimensions nchar=2; format datatype=continuous; matrix\na 1.5 2\nb 0.25 3\nc 1 1; end;",
            "",
        ),
        ("be[x]gin taxa; tax[x][y]labels [1]a [2]b c[3]; end;", ""),
    ];
    let file =
        |(taxa, first)| format!("#NEXUS\n{taxa}\nbegin trees; {first} tree t=((1,2)i,3)r; end;");
    assert_all(reader(), blocks.map(|parts| (file(parts), "r i<r a<i b<i c<r")));
    assert_all(
        reader(),
        [
            (file((blocks[2].0, "link taxa=q;")), "refused: line 3: no taxa have the title"),
            (
                file(("begin data; dimensions nchar=3; matrix ann AC bob AC cy AC;", "")),
                "r i<r 1<i 2<i 3<r",
            ),
            (file(("", "translate 1 Ho[c]mo;")), "r i<r Homo<i 2<i 3<r"),
            ("(Ho[a][b]mo:0.[c]5,Pan [x] :1)r[y];".into(), "r Homo<r Pan<r"),
        ],
    );
}

#[test]
fn a_hybrid_is_refused_whatever_its_tag_and_a_name_with_a_hash_is_none() {
    let tags =
        [("#LGT1", "#LGT1"), ("x#R2", "y#R2"), ("h#1", "h#1"), ("h#1", "#1"), ("Z#H1", "Z#H1")];
    let networks = tags.into_iter().flat_map(|(inner, leaf)| {
        [format!("((A,(B){inner}:1),({leaf}:1::0.4,C));"), format!("(({leaf},C),(A,(B){inner}));")]
    });
    assert_all(reader(), networks.map(|network| (network, "refused: is a hybrid")));
    assert_all(
        reader(),
        [
            ("(a#1,b#1,c#R1)r;", "r a#1<r b#1<r c#R1<r"),
            ("((a,b)#1,(c,d)#1)r;", "r #1@2<r a<#1@2 b<#1@2 #1@5<r c<#1@5 d<#1@5"),
        ],
    );
}
