//! The local tree, under each of the three metrics.

use ss_core::{Algorithm, NodeId, Rng, Rule};
use ss_mst::Key;
use ss_mst::local::Status::{Freezing, Frozen, Steady, Tempted};
use ss_mst::local::rules::{ACKNOWLEDGE, ADOPT, FREEZE, REPORT, RESTART, TEMPT};
use ss_mst::local::{
    BottleneckList, Bottlenecks, Distance, Epoch, Hops, Length, Metric, Place, Status, Tree,
};

use crate::cases::{Cases, Outcome};
use crate::near::{Near, pick};
use crate::scene::Scene;
use crate::sources::{self, Instance, Subject, each};
use crate::text::Text;

const STATUSES: [Status; 4] = [Steady, Tempted, Freezing, Frozen];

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

    /// Zero, small costs, and those that just can and just cannot be extended by a weight of 2.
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
        let mut blank = self.clean_state(ME);
        (blank.route.root, blank.epoch) = (NodeId(2), Epoch(u8::MAX));
        let views = Views { blank, costs: M::Cost::extremes() };
        [views.below_a_parent(), views.rival_roots(), views.equal_offers(), views.freezing()]
            .concat()
    }
}

/// Makes the constructed views, which are of the node `ME`. All its links weigh 2.
struct Views<C> {
    /// A state whose root beats `ME`, and whose epoch is about to wrap around.
    blank: Place<C>,
    costs: Vec<C>,
}

const FIRST: NodeId = NodeId(3);
const ME: NodeId = NodeId(4);
const SECOND: NodeId = NodeId(6);

impl<C: Clone> Views<C> {
    fn place(&self, status: Status, parent: Option<NodeId>, cost: &C) -> Place<C> {
        let mut place = self.blank.clone();
        (place.status, place.parent, place.route.cost) = (status, parent, cost.clone());
        place
    }

    /// Each cost below each other, and each status below each other.
    fn below_a_parent(&self) -> Vec<Scene<Place<C>>> {
        let zero = &self.costs[0];
        let pair = |mine, theirs| Scene::new(ME, mine, [(FIRST, theirs, 2)]);
        let mut scenes = each![mine in &self.costs, theirs in &self.costs, status in STATUSES
            => pair(self.place(status, Some(FIRST), mine), self.place(Steady, None, theirs))];
        scenes.extend(each![mine in STATUSES, theirs in STATUSES, cost in &self.costs[..3]
            => pair(self.place(mine, Some(FIRST), cost), self.place(theirs, None, zero))]);
        scenes
    }

    /// A node that restarts between two neighbours.
    fn restarting(&self, parent: Option<NodeId>, cost: &C) -> Scene<Place<C>> {
        let peers = [FIRST, SECOND].map(|id| (id, self.place(Steady, None, cost), 2));
        Scene::new(ME, self.place(Frozen, parent, cost), peers)
    }

    /// Offers of two roots, each of which may be a preferred one.
    fn rival_roots(&self) -> Vec<Scene<Place<C>>> {
        let roots = [1, 2, 3, 5, 8].map(NodeId);
        each![one in roots, other in roots => self.restarting(None, &self.costs[0])
            .with(FIRST, |peer| peer.route.root = one)
            .with(SECOND, |peer| peer.route.root = other)]
    }

    /// Two equal offers, of which the parent may make either or neither.
    fn equal_offers(&self) -> Vec<Scene<Place<C>>> {
        each![cost in &self.costs, parent in [None, Some(FIRST), Some(SECOND)]
            => self.restarting(parent, cost)]
    }

    /// A freezing node, and a neighbour that may be below it and may have seen that.
    fn freezing(&self) -> Vec<Scene<Place<C>>> {
        let beside = |mut peer: Place<C>, seen: &[(NodeId, Epoch)]| {
            peer.seen = seen.to_vec();
            Scene::new(ME, self.place(Freezing, None, &self.costs[1]), [(FIRST, peer, 2)])
        };
        let (this_freeze, later) = ((ME, self.blank.epoch), (NodeId(9), Epoch(0)));
        let mut scenes = each![
            cost in &self.costs[..3], status in STATUSES, parent in [None, Some(ME)]
            => beside(self.place(status, parent, cost), &[this_freeze])
        ];
        // The list is searched as if it were sorted, which it need not be.
        let entries = [(ME, Epoch(0)), this_freeze, later];
        scenes.extend(each![a in entries, b in entries, c in entries, length in 2..=5
            => beside(self.blank.clone(), &[a, b, c, later, a][..length])]);
        scenes
    }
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
