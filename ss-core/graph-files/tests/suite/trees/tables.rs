//! Which column of a table holds the children.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{assert_noted, assert_reads, assert_refused, notes, read};

#[test]
fn the_column_that_holds_the_parents_wins_over_a_better_heading() {
    for (text, expected, column) in [
        ("emp_id,name,manager_id\n1,A,\n2,B,1\n3,C,2", "1 2<1 3<2", "emp_id"),
        ("id,full_name,manager\n1,A,\n2,B,A\n3,C,B", "A B<A C<B", "full_name"),
        ("id,full_name,manager\n2,B,A\n3,C,B", "B<A A C<B", "full_name"),
        ("id,badge,manager_id\n1,7,\n2,8,7.0\n3,9,8.0", "7 8<7 9<8", "badge"),
        ("id,email,Reports To\n1,a@x,a@x\n2,b@x,a@x", "a@x b@x<a@x", "email"),
        ("org,size,parent_org_code\nA,9,\nB,4,A", "A B<A", "org"),
        // The row numbers hold some of the managers by chance.
        ("id,employee_id,manager_id\n1,3,\n2,4,3\n3,5,3\n4,6,5", "3 4<3 5<3 6<5", "employee_id"),
        // They hold all, and would make a cycle.
        ("id,employee_id,manager_id\n1,3,2\n2,2,1\n3,1,", "3<2 2<1 1", "employee_id"),
    ] {
        assert_noted(text, expected, &format!("the children are from the column {column:?}"));
    }
}

#[test]
fn a_column_that_holds_the_parents_by_chance_does_not_win() {
    assert_reads("index,id,parent_id,level\n0,1,0,0\n1,2,1,1\n2,3,2,2", "1<0 0 2<1 3<2");
    assert_reads("no,child,parent\n1,2,1\n2,3,1", "2<1 1 3<1");
    assert_reads("child,parent,weight\n2,1,4\n3,1,9\n5,4,1", "2<1 1 3<1 5<4 4");
    assert_reads("level,id,parent\n1,2,1\n8,3,1", "2<1 1 3<1");
    assert_reads("name,parent,kingdom\nb,a,a\nc,b,a\nd,b,a", "b<a a c<b d<b");
}

#[test]
fn the_headings_decide_if_no_parent_has_a_row() {
    assert_reads("name,emp_id,manager_id\nB,2,1\nC,3,1", "2<1 1 3<1");
    assert_reads("id,name,parent_id\n1,B,77\n2,C,88", "1<77 77 2<88 88");
    assert_reads("id,parent,note\n1,77,x\n2,88,y", "1<77 77 2<88 88");
    assert_reads("rank,taxon,parent\ns,b,a\ns,y,x", "b<a a y<x x");
}

#[test]
fn a_table_is_refused_if_no_column_fits() {
    let cause = "no column holds the values of \"manager\"; name the columns with `.columns(";
    assert_refused("id,name,manager\n1,A,a@x\n2,B,b@x", cause);
    assert_refused("id,name,manager_id\n1,A,\n2,B,77", "no column holds the values");
    assert_refused("id,manager,supervisor\n1,,\n2,1,1", "does not tell the parent's column");
    assert_refused(
        "id,name,manager\n1,A,\n2,B,A\n3,C,A\n4,C,B",
        "line 5: \"C\" has another parent",
    );
    assert_refused("row,id,parent_id\n1,1,\n2,2,1\n3,3,1\n4,3,2", "\"3\" has another parent");
}

#[test]
fn two_columns_leave_no_choice_and_may_come_in_either_order() {
    for header in ["parents,children", "parents\tchildren", "mgr,emp", "parent_org,org"] {
        let text = format!("{header}\nA,B\nB,C")
            .replace(',', if header.contains('\t') { "\t" } else { "," });
        assert_reads(&text, "B<A A C<B");
        assert_eq!(notes(&text), "");
    }
    assert_reads("Ann,team_manager\nBob,IT", "Ann<team_manager team_manager Bob<IT IT");
}

#[test]
fn cells_are_split_as_csv_libraries_split_them() {
    assert_reads("%b,a\nc,%b", "%b<a a c<%b");
    assert_reads("id\tparent\tnote\nb\ta\t\"big\" one\n\" c \"\tb", "b<a a c<b");
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn any_staff_table_gives_its_hierarchy(
        managers in proptest::collection::vec(any::<Index>(), 2..12),
        key in 0..3_usize,
        heading in select(vec!["manager", "manager_id", "Reports To", "line_manager"]),
        order in Just([0, 1, 2, 3, 4]).prop_shuffle(),
        separator in select(vec![",", ";", "\t"]),
    ) {
        let keys = |person: usize| [format!("{}", person + 1), format!("{}", 100 + person), format!("P {person}")];
        let manager = |person: usize| (person > 0).then(|| managers[person - 1].index(person));
        let line = |cells: [String; 5]| order.map(|column| cells[column].clone()).join(separator) + "\n";
        let mut text = line(["id", "staff_no", "name", "floor", heading].map(String::from));
        for person in 0..=managers.len() {
            let [id, number, name] = keys(person);
            text += &line([id, number, name, "1".into(), manager(person).map_or("".into(), |m| keys(m)[key].clone())]);
        }
        let tree = read(&text).tree;
        for person in 0..=managers.len() {
            let parent = tree.parent(tree.find(&keys(person)[key])?).map(|parent| tree.name(parent).into_owned());
            prop_assert_eq!(parent, manager(person).map(|m| keys(m)[key].clone()), "{}", text);
        }
    }
}
