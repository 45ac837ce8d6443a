//! SS-MST as the paper prints it, with only its typing slips mended. It does not stabilize.
//!
//! Where the text is silent it is read in its favour: a minimum of nothing is ∅, and outer minima ignore
//! it; ∞ + 1 = ∞; tests on a root's parent are false in `ChangeNewP` and `ChangeNewD`, and true in
//! `Recover` and `Forwarded`; an empty `In` may select an edge; and a node fires the first rule, in
//! printed order, that changes its state.

use std::collections::BTreeSet;

use nca_label::rules::{label_target, size_target};
use nca_label::{Label, Size};
use petgraph::algo::min_spanning_tree;
use petgraph::data::FromElements;
use petgraph::graph::UnGraph;
use ss_core::{Algorithm, Configuration, Legitimacy, Moves, Neighbor, Network, NodeId, Rule, View};
use ss_mst::Key;
use ss_mst::rules::{CORRECT, DIST, END, LABEL, MERGE, MIN, REC, SIZE};

const INFINITY: u32 = u32::MAX;

/// An internal edge: the label of its ends' nearest common ancestor, its weight, and their labels.
type Internal = (Label, u32, [Label; 2]);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub p: Option<NodeId>,
    pub d: u32,
    pub size: Size,
    pub label: Label,
    pub out: Option<Key<u32>>,
    pub newp: Option<NodeId>,
    pub newd: u32,
    pub r#in: Option<Internal>,
}

#[derive(Clone, Debug)]
pub struct Printed;

type Peer<'a> = Neighbor<'a, State, u32>;

struct Node<'a, V> {
    view: &'a V,
    id: NodeId,
    me: &'a State,
    parent: Option<Peer<'a>>,
}

impl<'a, V: View<State, u32>> Node<'a, V> {
    fn rule(&self, rule: Rule, guard: bool, action: impl FnOnce(&mut State)) -> Moves<State> {
        let mut next = self.me.clone();
        if guard {
            action(&mut next);
        }
        rule.when(next != *self.me, || next)
    }

    fn children(&self) -> impl Iterator<Item = Peer<'a>> {
        self.view.neighbors().filter(|u| u.state.p == Some(self.id))
    }

    fn non_tree(&self) -> impl Iterator<Item = Peer<'a>> {
        self.view.neighbors().filter(|u| u.state.p != Some(self.id) && self.me.p != Some(u.id))
    }

    fn become_root(&self, next: &mut State) {
        (next.p, next.d, next.label) = (None, 0, Label::of_root(self.id));
    }

    fn distance(&self) -> bool {
        self.parent.map_or(self.me.p.is_none() && self.me.d == 0, |q| {
            self.me.d == q.state.d.saturating_add(1)
        })
    }

    fn right_size(&self) -> Size {
        size_target(self.children().map(|u| (u.id, u.state.size.count)))
    }

    fn right_label(&self) -> Label {
        let target = label_target(self.id, self.parent.map(|q| (&q.state.size, &q.state.label)));
        target.map_or_else(|| self.me.label.clone(), |label| label.to_label())
    }

    fn correct_f(&self) -> bool {
        let fits = |q: Peer<'_>| match q.state.size.heavy == Some(self.id) {
            true => self.me.size.count < q.state.size.count,
            false => self.me.size.count <= q.state.size.count / 2,
        };
        self.distance()
            && self.me.size == self.right_size()
            && self.me.label == self.right_label()
            && self.parent.is_none_or(fits)
    }

    fn outgoing_edges(&self) -> impl Iterator<Item = (Key<u32>, NodeId)> {
        let outside = self.non_tree().filter(|u| self.me.label.nca(&u.state.label).is_none());
        outside.map(|u| (Key::new(*u.weight, self.id, u.id), u.id))
    }

    /// `(Candidate, NCand(Candidate))`: of equal weights, the node's own edge.
    fn candidate(&self) -> Option<Key<u32>> {
        let (own, reported) = (
            self.outgoing_edges().map(|(edge, _)| edge).min(),
            self.children().filter_map(|u| u.state.out).min(),
        );
        own.into_iter().chain(reported).min_by_key(|edge| *edge.weight())
    }

    fn new_parent(&self) -> Option<NodeId> {
        let lightest = self.outgoing_edges().map(|(edge, _)| *edge.weight()).min();
        let across = self.outgoing_edges().find(|(edge, _)| {
            self.me
                .out
                .is_some_and(|out| out.ends() == edge.ends() && Some(*out.weight()) == lightest)
        });
        across
            .map(|(_, u)| u)
            .or_else(|| self.children().find(|u| u.state.out == self.me.out).map(|u| u.id))
    }

    fn reorientation(&self) -> bool {
        self.parent.is_none_or(|q| q.state.out == self.me.out && q.state.newp == Some(self.id))
    }

    fn change_new_p(&self) -> bool {
        self.reorientation() && self.me.newp != self.new_parent()
            || self.parent.is_some_and(|q| q.state.out != self.me.out && self.me.newp != self.me.p)
    }

    fn future_parent(&self) -> Option<Peer<'a>> {
        self.view.neighbor(self.me.newp?)
    }

    fn change_new_d(&self) -> bool {
        let is_off = |u: Peer<'_>| self.me.newd != u.state.newd.saturating_add(1);
        self.future_parent().is_some_and(|u| {
            u.state.newp == Some(self.id) && self.me.newd > 1
                || u.state.p == Some(self.id) && is_off(u)
        }) || self.parent.is_some_and(|q| q.state.newd != q.state.d && is_off(q))
    }

    fn new_dist(&self) -> u32 {
        match self.future_parent() {
            Some(u) if u.state.newp == Some(self.id) => u32::from(u.id < self.id),
            Some(u) => u.state.newd.saturating_add(1),
            None => self.me.newd,
        }
    }

    fn copy_var(&self) -> bool {
        let is_in_tree = |u: &Peer<'_>| u.state.p == Some(self.id) || self.me.p == Some(u.id);
        let is_new_child = |u: &Peer<'_>| {
            u.state.newp == Some(self.id)
                && (is_in_tree(u) || self.me.newp == Some(u.id) && u.id > self.id)
        };
        let has_copied = |state: &State| (state.p, state.d) == (state.newp, state.newd);
        self.view.neighbors().filter(is_new_child).all(|u| has_copied(u.state))
            && !has_copied(self.me)
    }

    /// `IE_l`: for each common ancestor, the lightest of the node's own internal edges.
    fn own_internal(&self) -> Vec<Internal> {
        let edge = |u: Peer<'_>| {
            Some((
                self.me.label.nca(&u.state.label)?.to_label(),
                *u.weight,
                [u.state.label.clone(), self.me.label.clone()],
            ))
        };
        let all: Vec<Internal> = self.non_tree().filter_map(edge).collect();
        all.iter()
            .filter(|e| all.iter().all(|other| other.0 != e.0 || other.1 >= e.1))
            .cloned()
            .collect()
    }

    /// `IE_c`.
    fn children_internal(&self) -> Vec<Internal> {
        self.children()
            .filter_map(|u| u.state.r#in.clone())
            .filter(|e| e.0 <= self.me.label)
            .collect()
    }

    /// `IE`: the edge of the next ancestor, round and round.
    fn next_internal(&self) -> Option<Internal> {
        let all = || self.own_internal().into_iter().chain(self.children_internal());
        all()
            .filter(|e| self.me.r#in.as_ref().is_none_or(|last| e.0 > last.0))
            .min()
            .or_else(|| all().min())
    }

    fn select_edge(&self) -> bool {
        let Some(e) = &self.me.r#in else { return true };
        let (ends_here, theirs) =
            (e.0 == self.me.label, self.parent.and_then(|q| q.state.r#in.as_ref()));
        let end_forward = (self.parent.is_none() || ends_here) && self.own_internal().contains(e);
        let forwarded = (ends_here || self.parent.is_none() || theirs == Some(e))
            && !self.children_internal().contains(e);
        let better_edge_p =
            !ends_here && theirs.is_some_and(|theirs| theirs.0 == e.0 && theirs < e);
        end_forward || forwarded || better_edge_p
    }

    fn recover(&self) -> bool {
        (self.me.p, self.me.d) == (self.me.newp, self.me.newd)
            && self.parent.is_none_or(|q| self.me.newd == q.state.newd.saturating_add(1))
            && self.candidate().is_none()
            && self.select_edge()
    }
}

impl Algorithm for Printed {
    type State = State;
    type Weight = u32;

    fn name(&self) -> String {
        "the printed rules".into()
    }

    fn clean_state(&self, id: NodeId) -> State {
        State {
            p: None,
            d: 0,
            size: Size::LEAF,
            label: Label::of_root(id),
            out: None,
            newp: None,
            newd: 0,
            r#in: None,
        }
    }

    fn moves(&self, view: &impl View<State, u32>) -> Moves<State> {
        let me = view.state();
        let v = Node { view, id: view.id(), me, parent: me.p.and_then(|p| view.neighbor(p)) };
        let (candidate, correct_f) = (v.candidate(), v.correct_f());
        let has_its_weight =
            me.out.map(|out| *out.weight()) == candidate.map(|edge| *edge.weight());

        let correct = v.rule(CORRECT, !v.distance(), |next| {
            (next.out, next.r#in) = (None, None);
            match v.parent {
                Some(q) if q.state.d < me.d => next.d = q.state.d + 1,
                None if me.p.is_none() => next.d = 0,
                _ => v.become_root(next),
            }
        });
        let size = v.rule(SIZE, v.distance(), |next| next.size = v.right_size());
        let label = v.rule(LABEL, v.distance() && me.size == v.right_size(), |next| {
            next.label = v.right_label()
        });
        let min = v.rule(MIN, correct_f && candidate.is_some() && !has_its_weight, |next| {
            next.out = candidate
        });
        let merge = v.rule(
            MERGE,
            correct_f && candidate.is_some() && has_its_weight && v.change_new_p(),
            |next| {
                (next.newp, next.newd) =
                    (if v.reorientation() { v.new_parent() } else { me.p }, INFINITY);
            },
        );
        let dist = v.rule(DIST, correct_f && !v.change_new_p() && v.change_new_d(), |next| {
            next.newd = v.new_dist()
        });
        let end = v.rule(
            END,
            v.distance() && !v.change_new_p() && !v.change_new_d() && v.copy_var(),
            |next| {
                next.newp = me.newp.filter(|_| me.newd != 0);
                (next.p, next.d, next.out) = (next.newp, me.newd, None);
            },
        );
        let rec = v.rule(REC, correct_f && v.recover(), |next| {
            next.r#in = v.next_internal();
            if next
                .r#in
                .as_ref()
                .zip(v.parent)
                .is_some_and(|(e, q)| e.0 != me.label && *q.weight > e.1)
            {
                v.become_root(next);
            }
        });
        [correct, size, label, min, merge, dist, end, rec]
            .into_iter()
            .find(|moves| !moves.is_empty())
            .unwrap_or_default()
    }
}

/// The paper's predicate: the parent pointers spell the MST. Weights must be distinct.
impl Legitimacy for Printed {
    type Reference = BTreeSet<(NodeId, NodeId)>;

    fn reference(&self, network: &Network<u32>) -> Self::Reference {
        let tree = UnGraph::<NodeId, u32>::from_elements(min_spanning_tree(
            &ss_core::interop::export(network),
        ));
        tree.raw_edges()
            .iter()
            .map(|edge| Key::new((), tree[edge.source()], tree[edge.target()]).ends())
            .collect()
    }

    fn holds(&self, tree: &Self::Reference, configuration: Configuration<'_, State, u32>) -> bool {
        let edges: Vec<_> = configuration
            .iter()
            .filter_map(|(id, state)| Some(Key::new((), id, state.p?).ends()))
            .collect();
        edges.len() == tree.len() && BTreeSet::from_iter(edges) == *tree
    }
}
