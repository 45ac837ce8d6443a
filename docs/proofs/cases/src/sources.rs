//! Where the views of an algorithm come from.
//!
//! 1. **Constructed views** are the same for every seed. They hold what chance would seldom give:
//!    counters at their maximum, the longest labels and lists, and ties.
//! 2. **Runs** on small networks, from clean and arbitrary starts. A fault strikes whenever a run
//!    falls silent, and now and then before.
//! 3. **Garbage**, from the algorithm's own `arbitrary_state`.
//!
//! Each of these views is then **damaged**, one variable at a time, to land on both sides of each
//! guard. The node is also left to **move alone**, which leads past the rules that have priority.

use ss_core::{Corruptible, Move, Network, NodeId, Rng, Rule, arbitrary_states, clean_states};

use crate::cases::{Cases, Outcome};
use crate::near::{Near, SMALL_IDS, pick};
use crate::scene::Scene;
use crate::text::Text;

/// The kind of the cases in which no rule is enabled.
const DISABLED: &str = "disabled";

/// An algorithm whose rules are compared.
pub trait Subject: Corruptible<Weight = u64, State: Text> {
    /// The rules, each of which must have enough cases.
    const RULES: &[Rule];

    /// The number of steps in a run.
    const STEPS: usize;

    /// Changes one variable of `state`, perhaps to about its value in `other`, a state of the view.
    fn damage(&self, state: &mut Self::State, other: &Self::State, near: &mut Near<'_>);

    /// The views that are not left to chance.
    fn constructed(&self) -> Vec<Scene<Self::State>>;
}

/// An algorithm, with its parameters as the Coq side is to read them.
pub struct Instance<A> {
    pub algorithm: A,
    pub parameters: Option<Box<dyn Text>>,
}

impl<A> Instance<A> {
    pub fn plain(algorithm: A) -> [Self; 1] {
        [Self { algorithm, parameters: None }]
    }
}

/// Writes the constructed cases of each instance, and then at least `count` others.
pub fn write<A: Subject>(
    instances: &[Instance<A>],
    count: usize,
    cases: &mut Cases,
    rng: &mut Rng,
) -> Outcome {
    for instance in instances {
        let mut source = Source { instance, cases, rng };
        instance.algorithm.constructed().into_iter().try_for_each(|scene| source.vary(scene))?;
    }
    let enough = cases.count() + count;
    for instance in instances.iter().cycle() {
        if cases.count() >= enough {
            break;
        }
        let mut source = Source { instance, cases, rng };
        source.run()?;
        source.garbage()?;
    }
    cases.finish(&Vec::from_iter(A::RULES.iter().map(|rule| rule.name()).chain([DISABLED])))
}

struct Source<'a, A> {
    instance: &'a Instance<A>,
    cases: &'a mut Cases,
    rng: &'a mut Rng,
}

impl<A: Subject> Source<'_, A> {
    /// A run under the distributed daemon. Each step gives the view of one node.
    fn run(&mut self) -> Outcome {
        let algorithm = &self.instance.algorithm;
        let mut network = network(self.rng);
        let nodes = Vec::from_iter(network.indices());
        let mut states = match self.rng.below(2) {
            0 => clean_states(algorithm, &network),
            _ => arbitrary_states(algorithm, &network, self.rng.next_u64()),
        };
        let laziness = 2 + self.rng.below(8);
        for _ in 0..A::STEPS {
            let mut enabled = Vec::new();
            for &node in &nodes {
                let next = algorithm.moves(&Scene::of(&network, &states, node)).into_move(0);
                enabled.extend(next.map(|next| (node, next.state)));
            }
            let watched = match self.rng.pick(&enabled) {
                Some(&(node, _)) if !self.rng.one_in(3) => node,
                _ => pick(self.rng, &nodes),
            };
            let mut scene = Scene::of(&network, &states, watched);
            self.vary(scene.clone())?;

            if !enabled.is_empty() && !self.rng.one_in(100) {
                for (node, next) in enabled.into_iter().filter(|_| !self.rng.one_in(laziness)) {
                    states[node.get()] = next;
                }
            } else if self.rng.one_in(2) {
                network = weighed(network.ids(), network.links().map(|(a, b, _)| (a, b)), self.rng);
            } else {
                self.damage(&mut scene, usize::MAX);
                states[watched.get()] = scene.state;
            }
        }
        Ok(())
    }

    fn garbage(&mut self) -> Outcome {
        let network = network(self.rng);
        let states = arbitrary_states(&self.instance.algorithm, &network, self.rng.next_u64());
        network.indices().try_for_each(|node| self.vary(Scene::of(&network, &states, node)))
    }

    /// Writes `scene`, and a few that follow from it by damage and by the node's own moves.
    fn vary(&mut self, mut scene: Scene<A::State>) -> Outcome {
        let mut next = self.write(&scene)?;
        for _ in 0..3 {
            match next.filter(|_| self.rng.one_in(3)) {
                Some(next) => scene.state = next,
                None => {
                    let member = self.rng.below(scene.peers.len() as u64 + 2);
                    self.damage(&mut scene, member as usize);
                }
            }
            next = self.write(&scene)?;
        }
        Ok(())
    }

    fn damage(&mut self, scene: &mut Scene<A::State>, member: usize) {
        let other = self.rng.below(scene.peers.len() as u64 + 1);
        let other = scene.member(other as usize).1.clone();
        let (centre, edges) = (scene.id, &scene.edges());
        let (owner, state) = scene.member(member);
        let near = &mut Near { rng: self.rng, centre, owner, edges };
        self.instance.algorithm.damage(state, &other, near);
    }

    /// Writes one case, and returns the node's next state.
    fn write(&mut self, scene: &Scene<A::State>) -> Outcome<Option<A::State>> {
        let moves = self.instance.algorithm.moves(scene);
        let answer = match moves.as_slice() {
            [] => None,
            [Move { rule, state, .. }] => Some((rule.name(), state)),
            _ => return Err("a node has several moves, which the Coq model does not allow".into()),
        };
        let kind = answer.map_or(DISABLED, |(rule, _)| rule);
        match &self.instance.parameters {
            Some(parameters) => self.cases.write(kind, &(parameters.as_ref(), scene), &answer)?,
            None => self.cases.write(kind, scene, &answer)?,
        }
        Ok(moves.into_move(0).map(|next| next.state))
    }
}

/// A network of 3 to 10 nodes, which need not be connected.
pub fn network(rng: &mut Rng) -> Network<u64> {
    let mut ids = Vec::from_iter((0..SMALL_IDS).chain([u64::MAX]).map(NodeId));
    rng.shuffle(&mut ids);
    ids.truncate(3 + rng.below(8) as usize);
    let mut links = Vec::new();
    for (at, &node) in ids.iter().enumerate() {
        let neighbors =
            Vec::from_iter((0..pick(rng, &[1, 1, 2, 3])).filter_map(|_| rng.pick(&ids[..at])));
        let earlier = ids[..at].iter().filter(|earlier| neighbors.contains(earlier));
        links.extend(earlier.filter(|_| !rng.one_in(20)).map(|&earlier| (earlier, node)));
    }
    weighed(&ids, links.into_iter(), rng)
}

/// The links with new weights: all equal, many equal, all different, or near the maximum.
pub fn weighed(
    ids: &[NodeId],
    links: impl Iterator<Item = (NodeId, NodeId)>,
    rng: &mut Rng,
) -> Network<u64> {
    let (least, range) = pick(rng, &[(0, 1), (0, 2), (0, 4), (0, 4), (1, 99), (u64::MAX - 2, 3)]);
    let links = links.map(|(a, b)| (a, b, least + rng.below(range)));
    Network::new(ids.iter().copied(), links).expect("each link joins two nodes, once")
}

/// Every way to take one item of each list: `each![a in [1, 2], b in [a, 3] => (a, b)]`.
macro_rules! each {
    ($($item:pat in $list:expr),+ => $result:expr) => {{
        let mut results = Vec::new();
        each!(@loops results, $result, $($item in $list),+);
        results
    }};
    (@loops $all:ident, $result:expr, $item:pat in $list:expr $(, $more:pat in $lists:expr)*) => {
        for $item in $list {
            each!(@loops $all, $result, $($more in $lists),*);
        }
    };
    (@loops $all:ident, $result:expr,) => {
        $all.push($result)
    };
}

pub(crate) use each;
