//! A local tree with steady labels and summaries, as the library composes them, and its queries.

use nca_label::lookup::{NextStep, Query, SUMMARY, Summary, WithLookup, summary_target};
use nca_label::rules::{LABEL, SIZE};
use nca_label::{Host, steady};
use ss_core::{NodeId, Rng, Rule};
use ss_mst::local::rules::{ADOPT, FREEZE, RESTART};
use ss_mst::local::{Hops, Tree};

use crate::cases::{Cases, Outcome};
use crate::labels;
use crate::near::{Near, SMALL_IDS, pick};
use crate::scene::Scene;
use crate::sources::{self, Instance, Subject};
use crate::text::Text;

pub fn write_layers(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    let layers = Tree::new(Hops).with_steady_labels().with_lookup();
    sources::write(&Instance::plain(layers), 30_000, cases, rng)
}

impl Subject for WithLookup<steady::Labelled<Tree<Hops, u64>>> {
    /// The tree has cases of its own, so its rarer rules need not come up here.
    const RULES: &[Rule] = &[RESTART, ADOPT, FREEZE, SIZE, LABEL, SUMMARY];
    const STEPS: usize = 60;

    fn damage(&self, state: &mut Self::State, other: &Self::State, near: &mut Near<'_>) {
        match near.rng.below(6) {
            0 => self.base().base().damage(&mut state.base.base, &other.base.base, near),
            1 | 2 => labels::damage(&mut state.base.top, &other.base.top, near),
            3 => state.top = other.top.clone(),
            4 => state.top = summary_target(NodeId(near.rng.next_u64()), [&state.top]),
            _ => state.top = Summary::clean(near.id()),
        }
    }

    fn constructed(&self) -> Vec<Scene<Self::State>> {
        Vec::new()
    }
}

const KINDS: [&str; 5] = ["answered", "ended", "up", "down", "both ways"];

/// The ids are few, so the sender, the parent, the children and the node sought often coincide.
pub fn write_queries(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    let id = |rng: &mut Rng| NodeId(rng.below(SMALL_IDS / 2));
    // So full that an id often has one or two of its three bits in it by chance.
    let crowd = Vec::from_iter((0..500).map(|_| Summary::clean(NodeId(rng.next_u64()))));
    let crowds = Vec::from_iter((0..50).map(|from| summary_target(NodeId(99), &crowd[from * 5..])));
    for _ in 0..10_000 {
        let sought = if rng.one_in(3) { NodeId(rng.next_u64()) } else { id(rng) };
        let [came_from, parent] = [(); 2].map(|()| (!rng.one_in(4)).then(|| id(rng)));
        let children = Vec::from_iter((0..rng.below(4)).map(|_| {
            let summary = match rng.below(3) {
                0 => pick(rng, &crowds),
                1 => summary_target(sought, [&Summary::clean(id(rng))]),
                _ => Summary::clean(id(rng)),
            };
            (id(rng), summary)
        }));
        let (here, hops_left) = (id(rng), pick(rng, &[0, 1, 2, 9, u32::MAX]));
        let mut query = Query { sought, asker: id(rng), asker_label: (), hops_left };
        let step = query.route(here, came_from, parent, children.iter().map(|(id, s)| (*id, s)));
        let kind = match &step {
            NextStep::Answer => KINDS[0],
            NextStep::Forward(next) if next.is_empty() => KINDS[1],
            NextStep::Forward(next) if next.last() != parent.as_ref() => KINDS[3],
            NextStep::Forward(next) if next.len() == 1 => KINDS[2],
            NextStep::Forward(_) => KINDS[4],
        };
        let question = (sought, hops_left, here, came_from, parent, children);
        cases.write(kind, &question, &(step, query.hops_left))?;
    }
    cases.finish(&KINDS)
}

impl Text for NextStep {
    fn write(&self, line: &mut String) {
        match self {
            NextStep::Answer => "Answer".write(line),
            NextStep::Forward(next) => next.write(line),
        }
    }
}

/// Words of 64 bits, the lowest first. The bits are private, so they are read from the encoding.
impl Text for Summary {
    fn write(&self, line: &mut String) {
        let mut words = vec![0_u64; 32];
        let mut set = |position: usize| words[position / 64] |= 1 << (position % 64);
        match &self.to_bytes()[1..] {
            [255, bitmap @ ..] => {
                (0..2048).filter(|at| bitmap[at / 8] >> (at % 8) & 1 == 1).for_each(set)
            }
            listed => {
                let (mut bytes, mut next) = (listed[1..].iter().map(|&byte| usize::from(byte)), 0);
                while let Some(low) = bytes.next() {
                    let high = if low < 128 { 0 } else { bytes.next().unwrap_or(0) };
                    next += low % 128 + high * 128 + 1;
                    set(next - 1);
                }
            }
        }
        words.write(line);
    }
}
