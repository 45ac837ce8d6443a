//! The local tree, under each of the three metrics.

use ss_core::{Algorithm, NodeId, Rng, Rule};
use ss_mst::Key;
use ss_mst::local::rules::{ACKNOWLEDGE, ADOPT, FREEZE, REPORT, RESTART, TEMPT};
use ss_mst::local::{
    BottleneckList, Bottlenecks, Distance, Epoch, Hops, Length, Metric, Place, Route, Status, Tree,
};

use crate::cases::{Cases, Outcome};
use crate::near::{Near, pick};
use crate::scene::Scene;
use crate::sources::{self, Instance, Subject, each};
use crate::text::Text;

const STATUSES: [Status; 4] = [Status::Steady, Status::Tempted, Status::Freezing, Status::Frozen];

pub fn write_hops(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    let trees = each![roots in preferred_roots() => instance(Hops, &roots, roots.clone())];
    sources::write(&trees, 20_000, cases, rng)
}

pub fn write_distance(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    let trees = each![roots in preferred_roots() => instance(Distance, &roots, roots.clone())];
    sources::write(&trees, 20_000, cases, rng)
}

pub fn write_bottlenecks(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    let limits = [2, 0, 1, 3, 256].into_iter().zip(preferred_roots().into_iter().cycle());
    let trees = each![(max_keys, roots) in limits
        => instance(Bottlenecks::with_max_keys(max_keys), &roots, (roots.clone(), max_keys))];
    sources::write(&trees, 30_000, cases, rng)
}

/// No preference, and one with an id of no node and an id that comes twice.
fn preferred_roots() -> [Vec<u64>; 2] {
    [vec![], vec![900, 5, 8, 2, 5]]
}

fn instance<M: Metric<u64>>(
    metric: M,
    roots: &[u64],
    parameters: impl Text + 'static,
) -> Instance<Tree<M, u64>> {
    let algorithm = Tree::new(metric).prefer_roots(roots.iter().copied());
    Instance { algorithm, parameters: Some(Box::new(parameters)) }
}

/// The cost of a route under one of the metrics.
trait Cost: Text + Clone {
    /// A cost that is about this one, or about one link more.
    fn damaged(&self, near: &mut Near<'_>) -> Self;

    /// Small costs, and those that just can and just cannot be extended by a link of weight 2.
    fn extremes() -> Vec<Self>;
}

impl Cost for u32 {
    fn damaged(&self, near: &mut Near<'_>) -> u32 {
        near.number(*self)
    }

    fn extremes() -> Vec<u32> {
        vec![0, 1, 2, u32::MAX - 1, u32::MAX]
    }
}

impl Cost for Length {
    fn damaged(&self, near: &mut Near<'_>) -> Length {
        let weight = u128::from(*near.key().weight());
        let sums = [self.sum, self.sum.saturating_add(weight), self.sum.saturating_sub(weight)];
        Length { sum: pick(near.rng, &sums), hops: near.number(self.hops) }
    }

    fn extremes() -> Vec<Length> {
        let (most, all) = (u128::MAX, u32::MAX);
        let lengths = [
            (0, 0),
            (2, 1),
            (0, all - 1),
            (0, all),
            (2, all),
            (most - 2, 0),
            (most - 1, 0),
            (most, 1),
        ];
        each![(sum, hops) in lengths => Length { sum, hops }]
    }
}

impl Cost for BottleneckList<u64> {
    fn damaged(&self, near: &mut Near<'_>) -> Self {
        let Self { mut keys, mut overflow } = self.clone();
        let at = near.place(keys.len() + 1);
        match near.rng.below(5) {
            0 => overflow = near.number(overflow),
            1 => keys.truncate(at),
            2 => keys.insert(at, near.key()),
            3 => keys.push(near.key()),
            _ => {
                keys.truncate(at);
                keys.push(near.key());
            }
        }
        Self { keys, overflow }
    }

    fn extremes() -> Vec<Self> {
        let key = |weight| Key::new(weight, NodeId(3), NodeId(4));
        let all = u32::MAX;
        let lists: [(&[u64], u32); 8] = [
            (&[], 0),
            (&[], all),
            (&[2], 0),
            (&[9, 8], 0),
            (&[9, 8], all - 1),
            (&[9, 8], all),
            (&[9, 1, 8], 0),
            (&[10], 0),
        ];
        each![(weights, overflow) in lists
            => Self { keys: weights.iter().copied().map(key).collect(), overflow }]
    }
}

impl<M: Metric<u64, Cost: Cost>> Subject for Tree<M, u64> {
    const RULES: &[Rule] = &[REPORT, RESTART, ADOPT, FREEZE, TEMPT, ACKNOWLEDGE];
    const STEPS: usize = 40;

    fn damage(&self, place: &mut Place<M::Cost>, other: &Place<M::Cost>, near: &mut Near<'_>) {
        let at = near.place(place.seen.len() + 1);
        match near.rng.below(14) {
            0..=3 => place.status = pick(near.rng, &STATUSES),
            4 | 5 => place.parent = near.pointer(),
            6 => place.route = other.route.clone(),
            7 => place.route.root = near.id(),
            8 => place.route.cost = other.route.cost.damaged(near),
            9 => place.route.cost = place.route.cost.damaged(near),
            10 => place.epoch = Epoch(near.number(place.epoch.0.into()) as u8),
            11 => place.seen.truncate(at),
            _ => place.seen.insert(at, (near.id(), other.epoch)),
        }
    }

    fn constructed(&self) -> Vec<Scene<Place<M::Cost>>> {
        let [first, me, second] = [3, 4, 6].map(NodeId);
        let place = |status, parent, cost: &M::Cost| {
            let mut place = self.clean_state(me);
            (place.status, place.parent, place.epoch) = (status, parent, Epoch(u8::MAX));
            place.route = Route { root: NodeId(2), cost: cost.clone() };
            place
        };
        let (costs, steady) = (&M::Cost::extremes(), Status::Steady);

        // Each cost below each other, with the node in each status.
        let mut scenes = each![mine in costs, theirs in costs, status in STATUSES => Scene::new(
            me,
            place(status, Some(first), mine),
            [(first, place(steady, None, theirs), 2)],
        )];
        // Each status below each other, on a sound route.
        scenes.extend(each![mine in STATUSES, theirs in STATUSES => Scene::new(
            me,
            place(mine, Some(first), &costs[2]),
            [(first, place(theirs, None, &costs[0]), 2)],
        )]);
        // Two equal offers, of which the parent may make either or neither.
        scenes.extend(
            each![cost in costs, parent in [None, Some(first), Some(second)] => Scene::new(
                me,
                place(Status::Frozen, parent, cost),
                [first, second].map(|id| (id, place(steady, None, cost), 2)),
            )],
        );
        // A freezing node with a child whose route is above, at or below its own.
        let seen_by = |mut place: Place<M::Cost>, seen: Vec<(u64, u8)>| {
            place.seen = each![(id, epoch) in seen => (NodeId(id), Epoch(epoch))];
            Scene::new(me, freezing(place.clone(), &costs[1]), [(first, place, 2)])
        };
        let this_freeze = (me.0, u8::MAX);
        scenes.extend(each![cost in &costs[..3], status in STATUSES, parent in [None, Some(me)]
            => seen_by(place(status, parent, cost), vec![this_freeze])]);
        // Its neighbour's `seen` is searched as if sorted, which it need not be.
        let entries = [(me.0, 0), this_freeze, (9, 0)];
        scenes.extend(each![a in entries, b in entries, c in entries, length in 2..=5 => seen_by(
            place(steady, None, &costs[0]),
            [a, b, c, entries[2], a][..length].to_vec(),
        )]);
        scenes
    }
}

/// `place` as a root that is freezing on a route of `cost`.
fn freezing<C: Clone>(mut place: Place<C>, cost: &C) -> Place<C> {
    (place.status, place.parent, place.route.cost) = (Status::Freezing, None, cost.clone());
    place.seen.clear();
    place
}

impl<C: Text> Text for Place<C> {
    fn write(&self, line: &mut String) {
        let route = (self.route.root, &self.route.cost);
        (self.status, self.parent, route, self.epoch, &self.seen).write(line);
    }
}

impl Text for Status {
    fn write(&self, line: &mut String) {
        format!("{self:?}").write(line);
    }
}

impl Text for Epoch {
    fn write(&self, line: &mut String) {
        self.0.write(line);
    }
}

impl Text for Length {
    fn write(&self, line: &mut String) {
        (self.sum, self.hops).write(line);
    }
}

impl Text for BottleneckList<u64> {
    fn write(&self, line: &mut String) {
        (&self.keys, self.overflow).write(line);
    }
}
