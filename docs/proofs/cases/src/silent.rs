//! The silent MST.

use nca_label::rules::{LABEL, SIZE};
use nca_label::{NodeId, Variables};
use ss_core::{Algorithm, Rng, Rule};
use ss_mst::silent::{LEVEL, Level, Levels, MAX_LEVELS, REBUILD, SilentMst, State};
use ss_mst::{Key, Out};

use crate::cases::{Cases, Outcome};
use crate::labels;
use crate::near::Near;
use crate::scene::Scene;
use crate::sources::{self, Instance, Subject, each};
use crate::text::{Text, write_group};

pub fn write(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    sources::write(&Instance::plain(SilentMst::new()), 50_000, cases, rng)
}

impl Subject for SilentMst<u64> {
    const RULES: &[Rule] = &[REBUILD, LEVEL, SIZE, LABEL];
    const STEPS: usize = 80;

    fn damage(&self, state: &mut State<u64>, other: &State<u64>, near: &mut Near<'_>) {
        let mut levels = Vec::from_iter(state.base.iter().cloned());
        // The rules mend the lowest wrong level, so damage near the top leaves the most to see.
        let at = near.place(levels.len()).max(near.place(levels.len()));
        let like = other.base.get(at).or(other.base.top()).cloned().unwrap_or(alone(near.owner));
        match (near.rng.below(14), levels.get_mut(at)) {
            (0 | 1, _) => labels::damage(&mut state.top, &other.top, near),
            (2, _) => levels.truncate(at),
            (3, _) | (_, None) => levels.push(like),
            (4 | 5, Some(level)) => level.parent = near.pointer(),
            (6, Some(level)) => level.root = near.pointer(),
            (7, Some(level)) => level.root = like.root,
            (8 | 9, Some(level)) => level.best = near.out(like.best),
            (10 | 11, Some(level)) => level.chosen = near.out(like.chosen),
            (_, Some(level)) => {
                level.best = near.out(like.best);
                level.chosen = level.best;
            }
        }
        state.base = levels.into_iter().collect();
    }

    fn constructed(&self) -> Vec<Scene<State<u64>>> {
        [tallest(), turning_pointers(self), wrecked_below_long_labels()].concat()
    }
}

/// The level of a fragment of one node, which has no edge.
fn alone(id: NodeId) -> Level<u64> {
    Level { parent: None, root: Some(id), best: Out::None, chosen: Out::None }
}

/// The level of a fragment of one node, which has chosen `edge`.
fn choosing(id: NodeId, edge: Key<u64>) -> Level<u64> {
    Level { best: Out::Edge(edge), chosen: Out::Edge(edge), ..alone(id) }
}

fn state(id: NodeId, levels: impl IntoIterator<Item = Level<u64>>) -> State<u64> {
    State { base: levels.into_iter().collect(), top: Variables::clean(id) }
}

/// Two nodes that choose each other on every level and never merge, up to the limit and beyond.
fn tallest() -> Vec<Scene<State<u64>>> {
    let (me, peer) = (NodeId(1), NodeId(2));
    let tower = |id, height| state(id, vec![choosing(id, Key::new(5, me, peer)); height]);
    let heights = [0, MAX_LEVELS - 2, MAX_LEVELS - 1, MAX_LEVELS, MAX_LEVELS + 1];
    each![mine in heights, theirs in heights
        => Scene::new(me, tower(me, mine), [(peer, tower(peer, theirs), 5)])]
}

/// `Rebuild` keeps nothing of the old state, which shows where it has to wait for a label.
fn wrecked_below_long_labels() -> Vec<Scene<State<u64>>> {
    let (parent, me) = (NodeId(1), NodeId(2));
    let levels = [choosing(parent, Key::new(5, parent, me)), alone(parent)];
    each![top in labels::extreme_parents(me) => {
        let above = State { top, ..state(parent, levels.clone()) };
        Scene::new(me, state(NodeId(9), []), [(parent, above, 5)])
    }]
}

/// A root of level 1 between two neighbours, each of which may be its child or lie across an edge.
/// They report the same edge, edges that only their ends set apart, or false ones.
fn turning_pointers(algorithm: &SilentMst<u64>) -> Vec<Scene<State<u64>>> {
    let [first, me, second, partner, far] = [1, 2, 3, 4, 9].map(NodeId);
    // The node becomes a root by meeting its partner on their lightest edge.
    let ground = |id| choosing(id, Key::new(0, me, partner));
    let joined = state(partner, [ground(partner), Level { parent: Some(me), ..alone(me) }]);
    let neighbors = |id| {
        let edges = [(1, first, far), (1, me, second), (1, me, far), (5, me, id)];
        each![
            parent in [None, Some(me)], root in [Some(me), Some(far)],
            best in edges.map(|(weight, a, b)| Out::Edge(Key::new(weight, a, b))),
            chosen in [best, Out::Unknown]
            => (id, state(id, [ground(id), Level { parent, root, best, chosen }]), 5)
        ]
    };
    each![one in neighbors(first), other in neighbors(second) => {
        let peers = [one.clone(), other, (partner, joined.clone(), 0)];
        let mut scene = Scene::new(me, state(me, [ground(me)]), peers);
        // The first move builds level 1, so that the case is about level 2.
        if let Some(next) = algorithm.moves(&scene).into_move(0) {
            scene.state = next.state;
        }
        scene
    }]
}

impl Text for Levels<u64> {
    fn write(&self, line: &mut String) {
        let fields = |level: &Level<u64>| (level.parent, level.root, level.best, level.chosen);
        write_group(self.iter().map(fields), line);
    }
}
