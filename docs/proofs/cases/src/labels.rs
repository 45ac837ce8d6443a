//! NCA-L and steady labels, on any parent pointers.

use nca_label::rules::{LABEL, SIZE};
use nca_label::{Host, Label, MAX_PAIRS, Pair, Size, Variables};
use ss_core::compose::{Layer, Layered, Stacked};
use ss_core::{Algorithm, Corruptible, Moves, NodeId, Noise, Rng, Rule, View};

use crate::cases::{Cases, Outcome};
use crate::near::{Near, label_of};
use crate::scene::Scene;
use crate::sources::{self, Instance, Subject, each};

pub fn write_nca_l(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    sources::write(&Instance::plain(Pointers.with_labels()), 10_000, cases, rng)
}

pub fn write_steady(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    sources::write(&Instance::plain(Pointers.with_steady_labels()), 10_000, cases, rng)
}

/// A host without rules, whose state is a parent pointer.
struct Pointers;

type State = Stacked<Option<NodeId>, Variables>;

impl Algorithm for Pointers {
    type State = Option<NodeId>;
    type Weight = u64;

    fn name(&self) -> String {
        "pointers".into()
    }

    fn clean_state(&self, _: NodeId) -> Option<NodeId> {
        None
    }

    fn moves(&self, _: &impl View<Option<NodeId>, u64>) -> Moves<Option<NodeId>> {
        Moves::none()
    }
}

impl Corruptible for Pointers {
    /// Mostly a neighbour with a smaller id, so that most pointers make a forest.
    fn arbitrary_state(&self, noise: &mut Noise<'_, u64>) -> Option<NodeId> {
        let smaller = (0..3).filter_map(|_| noise.any_link()).find(|(near, far, _)| far < near);
        smaller.map(|(_, far, _)| far).or_else(|| noise.any_pointer())
    }
}

impl Host for Pointers {
    fn parent(&self, _: NodeId, parent: &Option<NodeId>) -> Option<NodeId> {
        *parent
    }
}

impl<L: Layer<Pointers, State = Variables>> Subject for Layered<Pointers, L> {
    const RULES: &[Rule] = &[SIZE, LABEL];
    const STEPS: usize = 30;

    fn damage(&self, state: &mut State, other: &State, near: &mut Near<'_>) {
        match near.rng.below(3) {
            0 => state.base = near.pointer(),
            _ => damage(&mut state.top, &other.top, near),
        }
    }

    fn constructed(&self) -> Vec<Scene<State>> {
        let [parent, first, me, second] = [1, 2, 3, 4].map(NodeId);
        let node = |base, size, label| State { base, top: Variables { size, label } };

        // Counts that tie, that are just twice another, and that overflow when added or doubled.
        let counts = [0, 1, 2, 3, u32::MAX / 2, u32::MAX / 2 + 1, u32::MAX];
        let child =
            |id, count| (id, node(Some(me), Size { count, heavy: None }, Label::of_root(id)), 0);
        let mut scenes = each![
            of_first in counts, of_second in counts,
            count in [0, 1, 4, u32::MAX / 2 + 1, u32::MAX],
            heavy in [None, Some(first), Some(second)]
            => Scene::new(
                me,
                node(None, Size { count, heavy }, Label::of_root(me)),
                [child(first, of_first), child(second, of_second)],
            )
        ];
        scenes.extend(each![Variables { size, label } in extreme_parents(me) => Scene::new(
            me,
            node(Some(parent), Size::LEAF, Label::of_root(me)),
            [(parent, node(None, size, label), 0)],
        )]);
        scenes
    }
}

pub fn damage(variables: &mut Variables, other: &Variables, near: &mut Near<'_>) {
    match near.rng.below(6) {
        0 => variables.size.count = near.number(other.size.count),
        1 | 2 => variables.size = near.size(variables.size),
        3 => variables.label = near.label(&other.label),
        _ => variables.label = near.label(&variables.label),
    }
}

/// Variables for the parent of `child` with a label that is at its limits, or one short of them.
pub fn extreme_parents(child: NodeId) -> Vec<Variables> {
    each![
        pairs in [1, 2, 3, 8, 9, MAX_PAIRS - 1, MAX_PAIRS],
        distance in [0, u32::MAX - 1, u32::MAX],
        heavy in [None, Some(child)]
        => Variables {
            size: Size { count: 2, heavy },
            label: label_of((0..pairs).map(|at| Pair::new(NodeId(at as u64), distance))),
        }
    ]
}
