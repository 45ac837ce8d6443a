//! SS-MST, the paper's algorithm.

use nca_label::{Label, Pair, Pos, Size, Variables};
use ss_core::{NodeId, Rng, Rule};
use ss_mst::rules::{CORRECT, DIST, END, LABEL, MERGE, MIN, REC, SIZE};
use ss_mst::{In, Key, Out, Phase, SsMst};

use crate::cases::{Cases, Outcome};
use crate::labels::extreme_parents;
use crate::near::{Near, label_of};
use crate::scene::Scene;
use crate::sources::{self, Instance, Subject, each};
use crate::text::Text;

type State = ss_mst::State<u64>;

pub fn write(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    sources::write(&Instance::plain(SsMst::new()), 100_000, cases, rng)
}

impl Subject for SsMst<u64> {
    const RULES: &[Rule] = &[CORRECT, DIST, END, SIZE, LABEL, MIN, MERGE, REC];
    const STEPS: usize = 250;

    fn damage(&self, state: &mut State, other: &State, near: &mut Near<'_>) {
        match near.rng.below(20) {
            0 | 1 => state.parent = near.pointer(),
            2 => state.phase = Phase::Settled,
            3 => state.phase = Phase::Moved,
            4 | 5 => state.phase = Phase::Path(near.id()),
            6 | 7 => {
                let like = match other.phase {
                    Phase::Moving { distance, .. } => distance,
                    _ => other.distance,
                };
                state.phase = Phase::Moving { parent: near.pointer(), distance: near.number(like) };
            }
            8 => state.distance = near.number(other.distance),
            9 => state.size = near.size(state.size),
            10 => state.label = near.label(&other.label),
            11..=13 => state.outgoing = near.out(other.outgoing),
            14 => state.internal = In::Idle,
            15 => state.internal = In::Start,
            16 => state.internal = other.internal.clone(),
            17 => {
                let best = (!near.rng.one_in(4)).then(|| near.key());
                state.internal = In::Done { best, red: near.rng.one_in(2) };
            }
            _ => {
                let ancestor = near.label(&other.label).pos();
                state.internal = In::Offer { ancestor, edge: near.key() };
            }
        }
    }

    fn constructed(&self) -> Vec<Scene<State>> {
        [distances(), waves(), labels(), merges(), passes(), streams()].concat()
    }
}

// The constructed views are all of one node, in this place of a fragment:
//
//        ROOT ... PARENT
//                   | 4
//    OUTSIDER ----- ME
//              5  /    \
//              LEFT    RIGHT
const ROOT: NodeId = NodeId(0);
const PARENT: NodeId = NodeId(1);
const LEFT: NodeId = NodeId(2);
const ME: NodeId = NodeId(3);
const RIGHT: NodeId = NodeId(4);
const OUTSIDER: NodeId = NodeId(5);

/// A settled node at `distance` down the root's heavy path, in a fragment without an outgoing edge.
fn on_heavy_path(parent: Option<NodeId>, distance: u32, size: Size) -> State {
    let mut state = State::clean(ROOT);
    (state.parent, state.distance, state.size) = (parent, distance, size);
    (state.label, state.outgoing) = (label_of([Pair::new(ROOT, distance)]), Out::None);
    state
}

/// The node in its place, with no rule enabled.
fn at_rest() -> Scene<State> {
    let child = on_heavy_path(Some(ME), 4, Size::LEAF);
    let peers = [
        (PARENT, on_heavy_path(Some(ROOT), 2, Size { count: 4, heavy: Some(ME) }), 4),
        (LEFT, child.clone(), 1),
        (RIGHT, child, 1),
        (OUTSIDER, on_heavy_path(Some(ROOT), 1, Size::LEAF), 5),
    ];
    Scene::new(ME, on_heavy_path(Some(PARENT), 3, Size { count: 3, heavy: Some(RIGHT) }), peers)
}

/// The same node as the root of its fragment.
fn as_root() -> Scene<State> {
    let mut scene = at_rest().with(ME, |me| (me.parent, me.distance) = (None, 0));
    for id in [PARENT, LEFT, ME, RIGHT, OUTSIDER] {
        scene = scene.with(id, |state| state.label = Label::of_root(ME));
    }
    scene
}

/// Every phase, with each of `ids` for the neighbour that it names.
fn phases(ids: &[NodeId], distance: u32) -> Vec<Phase> {
    let mut phases = vec![Phase::Settled, Phase::Moved, Phase::Moving { parent: None, distance }];
    for &id in ids {
        phases.extend([Phase::Path(id), Phase::Moving { parent: Some(id), distance }]);
    }
    phases
}

/// The node and its parent in all phases, at distances that are close, also near the maximum.
fn distances() -> Vec<Scene<State>> {
    let most = u32::MAX;
    let distances =
        [(0, 0), (1, 0), (1, 2), (3, 1), (most, most - 2), (most, most - 1), (most, most)];
    each![
        (mine, theirs) in distances,
        my_phase in phases(&[PARENT, OUTSIDER, ROOT], mine), their_phase in phases(&[ME, ROOT], theirs)
        => at_rest()
            .with(ME, |me| (me.distance, me.phase) = (mine, my_phase))
            .with(PARENT, |parent| (parent.distance, parent.phase) = (theirs, their_phase))
    ]
}

/// A wave that has returned from all but one neighbour, at a node whose parent edge may be red.
fn waves() -> Vec<Scene<State>> {
    let moving = |parent, distance| Phase::Moving { parent, distance };
    let returning = |from: Option<NodeId>| {
        let scene =
            at_rest().with(ME, |me| me.phase = moving(from, if from.is_some() { 3 } else { 0 }));
        let scene = scene.with(LEFT, |left| left.phase = Phase::Moved);
        let scene = scene.with(RIGHT, |right| right.phase = Phase::Moved);
        from.into_iter()
            .fold(scene, |scene, id| scene.with(id, |peer| peer.phase = moving(None, 0)))
    };
    let sources = [None, Some(PARENT), Some(RIGHT), Some(OUTSIDER)];
    let mut scenes = each![
        from in sources, distance in [0, 1, 3, 4], phase in phases(&[ME, ROOT], distance),
        parent in [Some(ME), Some(ROOT)]
        => returning(from).with(LEFT, |left| (left.parent, left.distance, left.phase) = (parent, distance, phase))
    ];
    scenes.extend(each![from in sources, internal in internals()
        => returning(from).with(ME, |me| me.internal = internal)]);
    scenes
}

/// A parent whose label is at its limits, above a node that has just moved, or has not.
fn labels() -> Vec<Scene<State>> {
    each![Variables { size, label } in extreme_parents(ME), phase in [Phase::Settled, Phase::Moved]
        => at_rest()
            .with(PARENT, |parent| (parent.size, parent.label) = (size, label.clone()))
            .with(ME, |me| (me.phase, me.outgoing) = (phase, Out::Edge(Key::new(9, ME, ROOT))))
    ]
}

/// A fragment that has chosen an edge: one far below, or a link of the node, which may be in the
/// tree already or have another weight. Either child may have reported it, or both.
fn merges() -> Vec<Scene<State>> {
    let mut edges = at_rest().edges();
    edges.extend([Key::new(1, NodeId(8), NodeId(9)), Key::new(2, ME, OUTSIDER)]);
    each![
        scene in [at_rest(), as_root()], edge in edges.iter().copied().map(Out::Edge),
        phase in [Phase::Settled, Phase::Path(LEFT), Phase::Path(RIGHT), Phase::Path(OUTSIDER)],
        left in [edge, Out::None], right in [edge, Out::None], above in [edge, Out::Unknown],
        across in [Phase::Settled, Phase::Path(ME)]
        => scene.clone()
            .with(ME, |me| (me.phase, me.outgoing) = (phase, edge))
            .with(LEFT, |child| child.outgoing = left)
            .with(RIGHT, |child| child.outgoing = right)
            .with(PARENT, |parent| (parent.phase, parent.outgoing) = (Phase::Path(ME), above))
            .with(OUTSIDER, |outsider| (outsider.phase, outsider.label) = (across, Label::of_root(OUTSIDER)))
    ]
}

fn offer(ancestor: u32, weight: u64) -> In<u64> {
    In::Offer { ancestor: Pos::new(1, ancestor), edge: Key::new(weight, PARENT, ME) }
}

/// Every part in a pass, with edges that are lighter than the parent edge, the same, and heavier.
fn internals() -> Vec<In<u64>> {
    let mut internals = vec![In::Idle, In::Start, In::Done { best: None, red: false }];
    for weight in [3, 4, 5] {
        let best = Some(Key::new(weight, PARENT, ME));
        internals.extend([offer(2, weight), In::Done { best, red: weight == 5 }]);
    }
    internals
}

/// The beginning and the end of a pass, at a root and below one.
fn passes() -> Vec<Scene<State>> {
    let done = |red| In::Done { best: None, red };
    let children = [In::Idle, In::Start, offer(0, 9), done(false), done(true)];
    each![
        (scene, above) in [(as_root(), In::Idle), (at_rest(), In::Idle), (at_rest(), In::Start), (at_rest(), offer(2, 1)), (at_rest(), done(false))],
        mine in internals(), left in &children, right in [In::Idle, done(false), done(true)]
        => in_pass(scene.clone(), [&above, &mine, left, &right])
    ]
}

/// Offers that come before, with and after one another, and are lighter, as heavy and heavier.
/// The node's own edge has the ancestor 1 and the weight 5; an ancestor of 3 is the node itself.
fn streams() -> Vec<Scene<State>> {
    let offers = |ancestors: &[u32]| {
        let mut offers = each![&ancestor in ancestors, weight in [4, 6] => offer(ancestor, weight)];
        offers.push(In::Start);
        offers
    };
    each![
        above in [In::Start, offer(0, 4), offer(0, 6), offer(2, 6)], mine in offers(&[0, 1, 2]),
        left in offers(&[0, 1, 2, 3]), right in [offer(0, 6), offer(1, 4), offer(2, 3), In::Done { best: None, red: false }]
        => in_pass(at_rest(), [&above, &mine, &left, &right])
    ]
}

fn in_pass(scene: Scene<State>, internals: [&In<u64>; 4]) -> Scene<State> {
    let parts = [PARENT, ME, LEFT, RIGHT].into_iter().zip(internals);
    parts.fold(scene, |scene, (id, part)| scene.with(id, |state| state.internal = part.clone()))
}

impl Text for State {
    fn write(&self, line: &mut String) {
        let State { parent, phase, distance, label, size, outgoing, internal, .. } = self;
        (parent, phase, distance, label, size, outgoing, internal).write(line);
    }
}

impl Text for Phase {
    fn write(&self, line: &mut String) {
        match self {
            Phase::Settled => "Settled".write(line),
            Phase::Path(next) => ("Path", next).write(line),
            Phase::Moving { parent, distance } => ("Moving", parent, distance).write(line),
            Phase::Moved => "Moved".write(line),
        }
    }
}

impl Text for In<u64> {
    fn write(&self, line: &mut String) {
        match self {
            In::Idle => "Idle".write(line),
            In::Start => "Start".write(line),
            In::Offer { ancestor, edge } => ("Offer", ancestor, edge).write(line),
            In::Done { best, red } => ("Done", best, red).write(line),
        }
    }
}

/// Its fields are private, and its `Debug` shows them as `Pos(2, 7)`.
impl Text for Pos {
    fn write(&self, line: &mut String) {
        line.extend(format!("{self:?}").trim_start_matches("Pos").split(','));
    }
}
