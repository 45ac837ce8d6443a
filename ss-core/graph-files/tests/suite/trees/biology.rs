//! Newick, NEXUS and lineages.

use graph_files::trees::{FindError, TreeFormat, TreeReader};

use super::{assert_noted, assert_reads, assert_refused, notes, read, spell};

#[test]
fn newick_may_be_wrapped_at_any_place() {
    let tree = "((Felis_catus:0.125,'b c':1e-3)x:1,d)top;";
    for at in 1..tree.len() {
        assert_reads(
            &[&tree[..at], "\n", &tree[at..]].concat().replace("b\n c", "b \nc"),
            "top x<top Felis_catus<x b c<x d<top",
        );
    }
    assert!(notes("(a\nb,c);").contains("line 1 was joined to the next"));
    assert_eq!(notes("(a\n,b\n)top\n;"), "");
    assert_refused("(a\n  b,c);", "line 2, column 3: expected ',' or ')'");
}

#[test]
fn a_quote_in_a_name_is_doubled_or_follows_a_backslash() {
    assert_reads(r"('it''s','Bo\'s':1,'5\'','b')r;", "r it's<r Bo's<r 5'<r b<r");
    assert_reads(r"('a\','b')r;", r"r a\<r b<r");
}

#[test]
fn a_line_of_counts_may_stand_above_newick_but_is_an_edge_above_a_list() {
    assert_noted(" 2 1\n\n(a,b)r;", "r a<r b<r", "line 1 was skipped as a line of counts");
    assert_reads("2 1\n(0,1) 1", "2<1 1 (0,1)<1");
}

#[test]
fn a_leaf_wins_over_support_values_of_the_same_name() {
    let tree = read("(((a,b)1,1)1,(2,2)0.9,(c,d)c,(3,(3,e)3));").tree;
    assert_eq!(tree.find("1").map(|node| tree.name(node)), Ok("1@6".into()));
    for (name, example) in [("2", "2@8"), ("c", "c@10"), ("3", "3@14")] {
        assert_eq!(
            tree.find(name),
            Err(FindError::Ambiguous { name: name.into(), example: example.into() })
        );
    }
    for name in ["", "@2", "1@7", "1@0", "1@99"] {
        assert_eq!(tree.find(name), Err(FindError::Unknown(name.into())));
    }
}

#[test]
fn spaces_and_underscores_stand_for_each_other_only_in_newick() {
    let tree = read("(a b,c_d,e f,e_f);").tree;
    assert_eq!(["a_b", "c d", "e f", "e_f"].map(|name| tree.find(name).unwrap()), [1, 2, 3, 4]);
    assert!(read("c_d r").tree.find("c d").is_err());
}

#[test]
fn nexus_translates_the_leaves_of_its_first_tree() {
    let text = "#NEXUS\n[written by; someone]\nBEGIN DATA; MATRIX 'x; y' AC-? tree ACGT; END;\n\
        begin notes; text text='two\nlines' taxon=1; end;\n\
        Begin trees;\n\tTranslate\n\t\t1 a,\n\t\t2 'b, c',\n\t\t3 d\n\t\t;\n\
        tree STATE_0 [&lnP=-1,x=2] = [&R] ((1[&r={1,2}]:[&q]1,2)1:1,3)top;\n\
        tree * 'second one'=((1,3),2);\nEnd;\n";
    assert_noted(text, "top 1<top a<1 b, c<1 d<top", "2 trees, and the first was read");
    assert_reads("#nexus begin trees; utree t=(a,b)r; end;", "r a<r b<r");
    assert_reads("#nexus is a hashtag\nb a", "b<a a");
}

#[test]
fn without_a_translate_table_a_number_is_one_of_the_taxa() {
    let nexus = |labels| {
        format!("#NEXUS\nbegin taxa; taxlabels {labels}; end; begin trees; tree t = (1,2)r; end;")
    };
    assert_reads(&nexus("a 'b c'"), "r a<r b c<r");
    assert_reads(&nexus("2 1"), "r 1<r 2<r");
}

#[test]
fn damaged_nexus_is_refused_with_its_place() {
    for (block, cause) in [
        ("", "line 1: this is NEXUS, but it has no `tree`"),
        ("translate 1 a 2 b;", "line 3, column 15: expected ',' or ';'"),
        ("translate 1 a, 2;", "line 3, column 16: expected a key and a name"),
        ("translate 1 a, 1 b;", "line 3, column 16: NEXUS's `translate` has this key twice"),
        ("tree t (a,b);", "line 3, column 8: expected '='"),
        ("tree t =", "expected a tree"),
        ("tree t = ((a,b),c;", "line 3: a Newick bracket here is never closed"),
    ] {
        assert_refused(&format!("#NEXUS\nbegin trees;\n{block}"), cause);
    }
}

#[test]
fn lineages_are_read_as_each_program_writes_them() {
    for text in [
        "g1\tB;X;Y a\ng2\tB;X;Z",
        "Feature ID\tTaxon\tConfidence\ng1\tB; X; Y a; s__\t0.9\ng2\tB; X; Z\t0.7",
        "g1\tB(100);X(98);Y a(80);\ng2\tB(100);X(99);Z(51);",
        "id,size,lineage\ng1,5,B;X;Y a\nid,size,lineage\ng2,7,\"B;X;;Z\"",
        "Our genomes\n\nid\tTaxonomy\ng1\tB;X;Y a\ng2\tB;X;Z",
        "lineage,id\nB;X;Y a,g1\nB;X;Z,g2",
        "g1;\"B;X;Y a\"\ng2;\"B;X;Z\"",
        "id\tancestors\ng1\tB;X;Y a\ng2\tB;X;Z",
        "# ours\ng1 \"B;X;Y a\"\ng2 B;X;Z",
    ] {
        assert_noted(text, "B X<B Y a<X g1<Y a Z<X g2<Z", "lineages");
    }
    assert_reads("g0\tB\ng1\tB;X\nX\tB\nY\tB;X;Y", "B g0<B X<B g1<X Y<X");
    assert_reads("id\ttaxon\ng0\tA\ng1\tB;X;Y\ng2\tB;X", "A g0<A B X<B Y<X g1<Y g2<X");
    let chosen = TreeReader::new().format(TreeFormat::Lineage).columns("name", "path");
    assert_eq!(spell(&chosen.read(b"path,id,name\nB;X,1,g1").unwrap()), "B X<B g1<X");
}

#[test]
fn a_taxon_is_its_whole_lineage() {
    let text = "1\tB;X;other\n2\tB;Y;other\nX\tB;Y;other";
    assert_reads(text, "B X@2<B other@3<X@2 1<other@3 Y<B other@6<Y 2<other@6 X@8<other@6");
    assert_eq!(read(text).tree.find("X"), Ok(7));
    assert_refused("1\tB;X;Y\n1\tB;X;Z", "line 2: \"1\" has another lineage");
    assert_refused("1 B;X;Y\n2 B;X;Homo sapiens", "line 2: expected 2 cells, found 3");
    assert_refused("1\tB;X;Y\n2\tB;X;Z\n3 B", "line 3: expected an id and a lineage");
}

#[test]
fn semicolons_alone_make_no_lineages() {
    assert_reads("Doe, J;Roe, A\nPoe, J;Roe, A", "Doe, J<Roe, A Roe, A Poe, J<Roe, A");
    assert_reads("name;age;manager\nDoe, J;42;Roe\nPoe, E;43;Roe", "Doe, J<Roe Roe Poe, E<Roe");
    assert_reads("id,tags,parent\nb,x;y;z,a\nc,x;y,b", "b<a a c<b");
    assert_reads("a;b;c\ta;b\na;b\ta", "a;b;c<a;b a;b<a a");
}
