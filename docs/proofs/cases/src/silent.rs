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
        let mut scenes = tallest();
        scenes.extend(turning_pointers(self));
        scenes.extend(wrecked_below_long_labels());
        scenes
    }
}

/// The level of a fragment of one node, which has no edge.
fn alone(id: NodeId) -> Level<u64> {
    Level { parent: None, root: Some(id), best: Out::None, chosen: Out::None }
}

fn state(id: NodeId, levels: impl IntoIterator<Item = Level<u64>>) -> State<u64> {
    State { base: levels.into_iter().collect(), top: Variables::clean(id) }
}

/// Two nodes that choose each other on every level and never merge, up to the limit and beyond.
fn tallest() -> Vec<Scene<State<u64>>> {
    let (me, peer) = (NodeId(1), NodeId(2));
    let edge = Out::Edge(Key::new(5, me, peer));
    let tower =
        |id, height| state(id, vec![Level { best: edge, chosen: edge, ..alone(id) }; height]);
    let heights = [0, MAX_LEVELS - 2, MAX_LEVELS - 1, MAX_LEVELS, MAX_LEVELS + 1];
    each![mine in heights, theirs in heights
        => Scene::new(me, tower(me, mine), [(peer, tower(peer, theirs), 5)])]
}

/// `Rebuild` keeps nothing of the old state, which shows where it has to wait for a label.
fn wrecked_below_long_labels() -> Vec<Scene<State<u64>>> {
    let (parent, me) = (NodeId(1), NodeId(2));
    let edge = Out::Edge(Key::new(5, parent, me));
    let levels = [Level { best: edge, chosen: edge, ..alone(parent) }, alone(parent)];
    each![top in labels::extreme_parents(me)
        => Scene::new(me, state(NodeId(9), []), [(parent, State { top, ..state(parent, levels.clone()) }, 5)])]
}

/// A root of level 1 between two neighbours, each of which may be its child or lie across an edge,
/// and may report the same edge as the other, or a false one. The node has mended its levels 0 and 1.
fn turning_pointers(algorithm: &SilentMst<u64>) -> Vec<Scene<State<u64>>> {
    let [first, me, second, far] = [1, 2, 3, 9].map(NodeId);
    // The node becomes a root by meeting this neighbour on its lightest edge.
    let partner = NodeId(4);
    let ground = |id| {
        let edge = Out::Edge(Key::new(0, me, partner));
        Level { best: edge, chosen: edge, ..alone(id) }
    };
    let joined = Level { parent: Some(me), ..alone(me) };
    let choices = |id| {
        let edges = [Key::new(1, far, NodeId(8)), Key::new(1, me, second), Key::new(5, me, id)];
        each![parent in [None, Some(me)], root in [me, far], best in edges.map(Out::Edge), chosen in [best, Out::Unknown]
            => (id, state(id, [ground(id), Level { parent, root: Some(root), best, chosen }]), 5)]
    };
    each![one in choices(first), other in choices(second) => {
        let peers = [one.clone(), other, (partner, state(partner, [ground(partner), joined.clone()]), 0)];
        let mut scene = Scene::new(me, state(me, [ground(me)]), peers);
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
