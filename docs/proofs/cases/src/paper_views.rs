//! The constructed views of SS-MST. Nearly all are of one node, in this place of a fragment:
//!
//! ```text
//!     ROOT ... PARENT
//!                | 4
//! OUTSIDER ----- ME
//!           5  /    \
//!           LEFT    RIGHT
//! ```

use nca_label::{Label, Pair, Pos, Size, Variables};
use ss_core::NodeId;
use ss_mst::{In, Key, Out, Phase};

use crate::labels::extreme_parents;
use crate::near::label_of;
use crate::scene::Scene;
use crate::sources::each;

type State = ss_mst::State<u64>;

const ROOT: NodeId = NodeId(0);
const PARENT: NodeId = NodeId(1);
const LEFT: NodeId = NodeId(2);
const ME: NodeId = NodeId(3);
const RIGHT: NodeId = NodeId(4);
const OUTSIDER: NodeId = NodeId(5);

pub fn all() -> Vec<Scene<State>> {
    let waves = [distances(), gaps(), path_ends(), returning_waves(), labels()];
    let merges = [merges(), false_crossings()];
    let passes = [passes(), streams(), stray_streams(), vec![alone()]];
    waves.into_iter().chain(merges).chain(passes).flatten().collect()
}

/// A settled node at `distance` down the root's heavy path, in a fragment with no outgoing edge.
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
    let scene = at_rest().with(ME, |me| (me.parent, me.distance) = (None, 0));
    let all = [PARENT, LEFT, ME, RIGHT, OUTSIDER].into_iter();
    all.fold(scene, |scene, id| scene.with(id, |state| state.label = Label::of_root(ME)))
}

/// A root without children, which has no pass to begin.
fn alone() -> Scene<State> {
    Scene::new(ROOT, on_heavy_path(None, 0, Size::LEAF), [])
}

fn moving(parent: Option<NodeId>, distance: u32) -> Phase {
    Phase::Moving { parent, distance }
}

/// Every phase, with each of `ids` for the neighbour that it names.
fn phases(ids: &[NodeId], distance: u32) -> Vec<Phase> {
    let naming = ids.iter().flat_map(|&id| [Phase::Path(id), moving(Some(id), distance)]);
    [Phase::Settled, Phase::Moved, moving(None, distance)].into_iter().chain(naming).collect()
}

/// The node and its parent in all phases, at distances that are close, also near the maximum.
fn distances() -> Vec<Scene<State>> {
    let most = u32::MAX;
    let small = [(0, 0), (1, 0), (1, 2), (3, 1)];
    each![
        (mine, theirs) in small.into_iter().chain([2, 1, 0].map(|less| (most, most - less))),
        my_phase in phases(&[PARENT, OUTSIDER, ROOT], mine),
        their_phase in phases(&[ME, ROOT], theirs)
        => at_rest()
            .with(ME, |me| (me.distance, me.phase) = (mine, my_phase))
            .with(PARENT, |parent| (parent.distance, parent.phase) = (theirs, their_phase))
    ]
}

/// A wave that the node follows or is to join, at distances around 2³¹ and at the maximum.
fn gaps() -> Vec<Scene<State>> {
    let far = [1 << 31, u32::MAX - 1].into_iter().flat_map(|mid| [mid - 2, mid - 1, mid, mid + 1]);
    each![
        theirs in far.clone().chain([0]), mine in far.clone(), from in [PARENT, OUTSIDER],
        phase in [moving(Some(from), mine), Phase::Path(from), Phase::Settled]
        => at_rest()
            .with(PARENT, |parent| parent.phase = Phase::Path(ME))
            .with(from, |from| from.phase = moving(Some(ROOT), theirs))
            .with(ME, |me| me.phase = phase)
    ]
}

/// A path that leads to a smaller or a larger id, while a wave may come from either side or both.
fn path_ends() -> Vec<Scene<State>> {
    each![
        next in [LEFT, OUTSIDER], phase in phases(&[ME, ROOT], 7), parent in [ME, ROOT],
        outgoing in [Out::Unknown, Out::None], above in [Phase::Path(ME), moving(None, 0)]
        => at_rest()
            .with(ME, |me| (me.phase, me.outgoing) = (Phase::Path(next), outgoing))
            .with(next, |next| (next.phase, next.parent) = (phase, Some(parent)))
            .with(PARENT, |parent| parent.phase = above)
    ]
}

/// A wave that has returned from all but one neighbour, or from all. The parent edge may be red.
fn returning_waves() -> Vec<Scene<State>> {
    let returning = |from: Option<NodeId>| {
        let scene = at_rest()
            .with(ME, |me| me.phase = moving(from, if from.is_some() { 3 } else { 0 }))
            .with(LEFT, |left| left.phase = Phase::Moved)
            .with(RIGHT, |right| right.phase = Phase::Moved);
        match from {
            Some(from) => scene.with(from, |from| from.phase = moving(None, 0)),
            None => scene,
        }
    };
    let sources = [None, Some(PARENT), Some(RIGHT), Some(OUTSIDER)];
    let mut scenes = each![
        from in sources, distance in [0, 1, 3, 4], phase in phases(&[ME, ROOT], distance),
        parent in [Some(ME), Some(ROOT)]
        => returning(from)
            .with(LEFT, |left| (left.parent, left.distance, left.phase) = (parent, distance, phase))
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
        left in [edge, Out::None], right in [edge, Out::None], above in [edge, Out::Unknown]
        => scene.clone()
            .with(ME, |me| (me.phase, me.outgoing) = (phase, edge))
            .with(LEFT, |child| child.outgoing = left)
            .with(RIGHT, |child| child.outgoing = right)
            .with(PARENT, |parent| (parent.phase, parent.outgoing) = (Phase::Path(ME), above))
            .with(OUTSIDER, |outsider| outsider.label = Label::of_root(OUTSIDER))
    ]
}

/// A path that is to cross a link whose weight is not the chosen one, or whose far end points here.
fn false_crossings() -> Vec<Scene<State>> {
    each![
        edge in [4, 5, 6].map(|weight| Out::Edge(Key::new(weight, ME, OUTSIDER))),
        parent in [Some(ROOT), Some(ME)], phase in phases(&[ME], 0)
        => at_rest()
            .with(ME, |me| me.outgoing = edge)
            .with(LEFT, |child| child.outgoing = edge)
            .with(PARENT, |above| (above.phase, above.outgoing) = (Phase::Path(ME), edge))
            .with(OUTSIDER, |outsider| (outsider.parent, outsider.phase) = (parent, phase))
    ]
}

fn offer(ancestor: u32, weight: u64) -> In<u64> {
    In::Offer { ancestor: Pos::new(1, ancestor), edge: Key::new(weight, PARENT, ME) }
}

fn done(red: bool) -> In<u64> {
    In::Done { best: None, red }
}

/// Every part in a pass, with edges that are lighter than the parent edge, the same, and heavier.
fn internals() -> Vec<In<u64>> {
    let mut internals = vec![In::Idle, In::Start, done(false)];
    for weight in [3, 4, 5] {
        let best = Some(Key::new(weight, PARENT, ME));
        internals.extend([offer(2, weight), In::Done { best, red: weight == 5 }]);
    }
    internals
}

/// `scene` with these parts for the parent, the node and its two children.
fn in_pass(scene: Scene<State>, internals: [&In<u64>; 4]) -> Scene<State> {
    let parts = [PARENT, ME, LEFT, RIGHT].into_iter().zip(internals);
    parts.fold(scene, |scene, (id, part)| scene.with(id, |state| state.internal = part.clone()))
}

/// The beginning and the end of a pass, at a root and below one.
fn passes() -> Vec<Scene<State>> {
    let below = [In::Idle, In::Start, offer(2, 1), done(false)].map(|above| (at_rest(), above));
    each![
        (scene, above) in below.into_iter().chain([(as_root(), In::Idle)]), mine in internals(),
        left in [In::Idle, In::Start, offer(0, 9), done(false), done(true)],
        right in [In::Idle, done(false), done(true)]
        => in_pass(scene.clone(), [&above, &mine, &left, &right])
    ]
}

/// Offers that come before, with and after one another, and are lighter, as heavy and heavier.
/// The node's own edge has the ancestor 1 and the weight 5; the ancestor 3 is the node itself.
fn streams() -> Vec<Scene<State>> {
    let offers = |ancestors: u32| each![at in 0..ancestors, weight in [4, 6] => offer(at, weight)];
    let off_the_path = In::Offer { ancestor: Pos::new(2, 0), edge: Key::new(1, PARENT, ME) };
    each![
        above in [In::Start, offer(0, 4), offer(0, 6), offer(2, 6), done(false)],
        mine in offers(3).into_iter().chain([In::Start]),
        left in offers(4).into_iter().chain([In::Start, off_the_path.clone()]),
        right in [offer(0, 6), offer(1, 4), offer(2, 3), done(false)]
        => in_pass(at_rest(), [&above, &mine, &left, &right])
    ]
}

/// While a neighbour has no label, `Min` mends nothing. So a stream may meet a node of another
/// fragment, or lie on a path. The parent may also be a root with the label of another place.
fn stray_streams() -> Vec<Scene<State>> {
    each![
        mine in [In::Start, offer(0, 6)], grandparent in [None, Some(ROOT)],
        label in [ROOT, OUTSIDER].map(Label::of_root),
        (phase, above) in [(Phase::Settled, Phase::Settled), (Phase::Path(LEFT), Phase::Path(ME))]
        => in_pass(at_rest(), [&In::Start, &mine, &done(false), &done(false)])
            .with(ME, |me| me.phase = phase)
            .with(PARENT, |parent| (parent.parent, parent.phase) = (grandparent, above))
            .with(OUTSIDER, |other| (other.phase, other.label) = (Phase::Moved, label.clone()))
    ]
}
