//! SS-MST, the paper's algorithm.

use nca_label::Pos;
use ss_core::{Rng, Rule};
use ss_mst::rules::{CORRECT, DIST, END, LABEL, MERGE, MIN, REC, SIZE};
use ss_mst::{In, Phase, SsMst};

use crate::cases::{Cases, Outcome};
use crate::near::Near;
use crate::paper_views;
use crate::scene::Scene;
use crate::sources::{self, Instance, Subject};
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
        paper_views::all()
    }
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
