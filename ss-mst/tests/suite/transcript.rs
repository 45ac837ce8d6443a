//! SS-MST's table of rules once more, line by line and with no thought for speed.
//!
//! Without a flaw it must agree with the library on every view. Each flaw takes out one clause
//! that looks needless, so that the checker can show why it is there.

use nca_label::rules::{label_target, size_target};
use nca_label::{Label, Pos};
use ss_core::{
    Algorithm, Configuration, Corruptible, Legitimacy, Moves, Neighbor, Network, NodeId, Noise,
    Rule, View,
};
use ss_mst::Phase::{Moved, Moving, Path, Settled};
use ss_mst::rules::{CORRECT, DIST, END, LABEL, MERGE, MIN, REC, SIZE};
use ss_mst::{In, Key, Out, Phase, SsMst, TrueForest};

type State = ss_mst::State<u64>;
type Peer<'a> = Neighbor<'a, State, u64>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    IgnoresUnlabelledNeighbours,
    SkipsUnreportedChildren,
    NeverWithdraws,
    LeavesGaps,
    /// Has none of the three clauses for distances beyond 2³¹ and labels of 64 pairs.
    IgnoresTheLimits,
}

#[derive(Clone, Copy, Debug)]
pub struct Transcript(pub Option<Flaw>);

const WAVE: Phase = Moving { parent: None, distance: 0 };

fn moving(u: &State) -> Option<(Option<NodeId>, u32)> {
    if let Moving { parent, distance } = u.phase { Some((parent, distance)) } else { None }
}

fn labelled(u: &State) -> bool {
    matches!(u.phase, Settled | Path(_))
}

fn offer(u: &State) -> Option<(Pos, Key<u64>)> {
    if let In::Offer { ancestor, edge } = u.internal { Some((ancestor, edge)) } else { None }
}

fn news((pos, key): (Pos, Key<u64>), x: &State) -> bool {
    x.parent.is_some()
        && pos < x.label.pos()
        && (x.internal == In::Start || offer(x).is_some_and(|last| pos > last.0 && key < last.1))
}

struct Site<'a> {
    id: NodeId,
    v: &'a State,
    all: Vec<Peer<'a>>,
    flaw: Option<Flaw>,
}

impl<'a> Site<'a> {
    fn peer(&self, id: Option<NodeId>) -> Option<Peer<'a>> {
        self.all.iter().copied().find(|u| Some(u.id) == id)
    }

    fn is_child(&self, u: &Peer<'_>) -> bool {
        u.state.parent == Some(self.id) && moving(u.state).is_none()
    }

    fn children(&self) -> impl Iterator<Item = &Peer<'a>> {
        self.all.iter().filter(|u| self.is_child(u))
    }

    fn others(&self) -> impl Iterator<Item = &Peer<'a>> {
        self.all.iter().filter(|u| !self.is_child(u) && Some(u.id) != self.v.parent)
    }

    fn key(&self, u: &Peer<'_>) -> Key<u64> {
        Key::new(*u.weight, self.id, u.id)
    }

    fn beats_parent(&self, best: Option<Key<u64>>) -> bool {
        best.zip(self.peer(self.v.parent)).is_some_and(|(best, q)| best < self.key(&q))
    }

    fn size(&self) -> nca_label::Size {
        size_target(self.children().map(|u| (u.id, u.state.size.count)))
    }

    fn act(&self, rule: Rule, action: impl FnOnce(&mut State)) -> Moves<State> {
        let mut next = self.v.clone();
        action(&mut next);
        rule.to(next)
    }

    fn candidate(&self) -> Out<u64> {
        let apart = |u: &Peer<'_>| u.state.label.root() != self.v.label.root();
        let reports =
            self.children().map(|u| if apart(u) { Out::Unknown } else { u.state.outgoing });
        let reports = reports
            .filter(|&out| out != Out::Unknown || self.flaw != Some(Flaw::SkipsUnreportedChildren));
        reports
            .chain(self.others().filter(|u| apart(u)).map(|u| Out::Edge(self.key(u))))
            .min()
            .unwrap_or(Out::None)
    }

    fn toward(&self) -> Option<NodeId> {
        let Out::Edge(k) = self.v.outgoing else { return None };
        let across = self.all.iter().find(|u| {
            self.key(u) == k && Some(u.id) != self.v.parent && u.state.parent != Some(self.id)
        });
        across.map(|u| u.id).or(self
            .children()
            .filter(|u| u.state.outgoing == self.v.outgoing)
            .map(|u| u.id)
            .min())
    }

    fn while_moving(&self, newp: Option<NodeId>, newd: u32) -> Moves<State> {
        let follows =
            self.peer(newp).and_then(|u| moving(u.state)).is_some_and(|(_, theirs)| theirs < newd);
        if newp.is_none() && newd != 0 || newp.is_some() && !follows {
            return self.act(CORRECT, |next| next.phase = WAVE);
        }
        if let Some((_, theirs)) = self.peer(newp).and_then(|u| moving(u.state))
            && newd > (theirs + 1).max(1 << 31)
            && !matches!(self.flaw, Some(Flaw::LeavesGaps | Flaw::IgnoresTheLimits))
        {
            return self
                .act(CORRECT, |next| next.phase = Moving { parent: newp, distance: theirs + 1 });
        }
        let me = Some(self.id);
        let is_awaited = |u: &Peer<'_>| {
            moving(u.state).is_some_and(|(theirs, _)| theirs == me)
                || u.state.phase == Path(self.id)
                || u.state.phase == Moved && u.state.parent == me && u.state.distance <= newd
                || labelled(u.state) && u.state.parent == me && Some(u.id) != newp
        };
        if self.all.iter().any(is_awaited) {
            return Moves::none();
        }
        let cuts = newp == self.v.parent
            && matches!(self.v.internal, In::Done { best, .. } if self.beats_parent(best));
        self.act(END, |next| {
            (next.parent, next.distance) = if cuts { (None, 0) } else { (newp, newd) };
            (next.size, next.outgoing, next.internal, next.phase) =
                (self.size(), Out::Unknown, In::Idle, Moved);
        })
    }

    fn structure(&self) -> Option<Moves<State>> {
        let (v, me, q) = (self.v, Some(self.id), self.peer(self.v.parent));
        let steady = q.map(|q| q.state).filter(|q| moving(q).is_none());
        let t = if let Path(t) = v.phase { Some(t) } else { None };
        let join = |u: NodeId, e: u32| {
            if e == u32::MAX && self.flaw != Some(Flaw::IgnoresTheLimits) {
                return Moves::none();
            }
            self.act(DIST, |next| {
                next.phase = Moving { parent: Some(u), distance: e.saturating_add(1) }
            })
        };
        Some(
            if v.parent.is_some() && q.is_none() || steady.is_some_and(|q| v.distance <= q.distance)
            {
                self.act(CORRECT, |next| {
                    (next.parent, next.distance, next.label, next.outgoing, next.internal) =
                        (None, 0, Label::of_root(self.id), Out::Unknown, In::Idle);
                })
            } else if v.parent.is_none() && v.distance != 0 {
                self.act(CORRECT, |next| next.distance = 0)
            } else if t.is_some() && steady.is_some_and(|q| q.phase != Path(self.id)) {
                self.act(CORRECT, |next| next.phase = Settled)
            } else if let Some(q) =
                steady.filter(|q| u64::from(v.distance) > u64::from(q.distance) + 1)
            {
                self.act(CORRECT, |next| next.distance = q.distance + 1)
            } else if let Some((t, (_, e))) =
                self.peer(t).and_then(|t| Some((t.id, moving(t.state).filter(|&(x, _)| x != me)?)))
            {
                join(t, e)
            } else if let Some((q, (x, e))) = q.and_then(|q| Some((q.id, moving(q.state)?))) {
                if x == me || v.phase == Moved && v.distance > e {
                    Moves::none()
                } else {
                    join(q, e)
                }
            } else {
                let ends = |t: Peer<'_>| {
                    t.state.parent != me
                        && (v.outgoing == Out::Unknown
                            || t.state.phase == Path(self.id) && self.id < t.id)
                };
                (t.is_some() && self.peer(t).is_none_or(ends))
                    .then(|| self.act(DIST, |next| next.phase = WAVE))?
            },
        )
    }

    fn the_rest(&self) -> Moves<State> {
        let (v, q) = (self.v, self.peer(self.v.parent).map(|q| q.state));
        let label =
            label_target(self.id, q.map(|q| (&q.size, &q.label))).map(|label| label.to_label());
        let copies = v.phase == Moved && self.flaw != Some(Flaw::IgnoresTheLimits);
        let label = label.or_else(|| q.filter(|_| copies).map(|q| q.label.clone()));
        let may_report = self.all.iter().all(|u| labelled(u.state))
            || self.flaw == Some(Flaw::IgnoresUnlabelledNeighbours);
        let agrees = q.is_none_or(|q| q.outgoing == v.outgoing);
        let is_stale = matches!(v.phase, Path(t) if v.outgoing != self.candidate() || self.toward() != Some(t) || !agrees);
        if v.size != self.size() {
            self.act(SIZE, |next| next.size = self.size())
        } else if q.is_some_and(|q| !labelled(q)) || label.is_none() {
            Moves::none()
        } else if let Some(label) = label.filter(|label| *label != v.label || v.phase == Moved) {
            self.act(LABEL, |next| {
                next.outgoing = if v.phase == Moved || label.root() != v.label.root() {
                    Out::Unknown
                } else {
                    v.outgoing
                };
                (next.label, next.phase) =
                    (label, if v.phase == Moved { Settled } else { v.phase });
            })
        } else if may_report && v.phase == Settled && v.outgoing != self.candidate() {
            self.act(MIN, |next| next.outgoing = self.candidate())
        } else if may_report
            && v.outgoing != Out::Unknown
            && is_stale
            && self.flaw != Some(Flaw::NeverWithdraws)
        {
            self.act(MIN, |next| next.outgoing = Out::Unknown)
        } else if v.phase == Settled
            && q.map_or(matches!(v.outgoing, Out::Edge(_)), |q| q.phase == Path(self.id))
        {
            self.act(MERGE, |next| next.phase = self.toward().filter(|_| agrees).map_or(WAVE, Path))
        } else if v.phase == Settled && v.outgoing == Out::None {
            self.pass(q)
        } else {
            Moves::none()
        }
    }

    fn pass(&self, q: Option<&State>) -> Moves<State> {
        let v = self.v;
        let set = |guard: bool, internal| {
            if guard { self.act(REC, |next| next.internal = internal) } else { Moves::none() }
        };
        let is_done = |u: &Peer<'_>| matches!(u.state.internal, In::Done { .. });
        let all_idle = self.children().all(|u| u.state.internal == In::Idle);
        let any_red =
            self.children().any(|u| matches!(u.state.internal, In::Done { red: true, .. }));
        let Some(q) = q else {
            return match v.internal {
                In::Idle => set(self.children().count() > 0 && all_idle, In::Start),
                In::Start if any_red && self.children().all(is_done) => {
                    self.act(REC, |next| next.phase = WAVE)
                }
                In::Start => set(self.children().all(is_done), In::Idle),
                _ => set(true, In::Idle),
            };
        };
        let own_edges =
            self.others().filter_map(|u| Some((v.label.nca(&u.state.label)?.pos(), self.key(u))));
        let next = self
            .children()
            .filter_map(|u| offer(u.state))
            .chain(own_edges)
            .filter(|&pair| news(pair, v))
            .min();
        let is_streaming = (v.internal == In::Start || offer(v).is_some())
            && !offer(v).is_some_and(|own| news(own, q));
        let best = offer(v).map(|last| last.1);
        match next {
            _ if v.internal != In::Idle && q.internal == In::Idle => set(true, In::Idle),
            _ if v.internal == In::Idle => {
                set((q.internal == In::Start || offer(q).is_some()) && all_idle, In::Start)
            }
            Some((ancestor, edge)) => {
                let is_past = |u: &Peer<'_>| {
                    is_done(u)
                        || offer(u.state).is_some_and(|pair| news(pair, v) || pair.0 >= ancestor)
                };
                set(is_streaming && self.children().all(is_past), In::Offer { ancestor, edge })
            }
            None => set(
                is_streaming && self.children().all(is_done),
                In::Done { best, red: any_red || self.beats_parent(best) },
            ),
        }
    }
}

impl Algorithm for Transcript {
    type State = State;
    type Weight = u64;

    fn name(&self) -> String {
        format!("{self:?}")
    }

    fn clean_state(&self, id: NodeId) -> State {
        State::clean(id)
    }

    fn moves(&self, node: &impl View<State, u64>) -> Moves<State> {
        let site =
            Site { id: node.id(), v: node.state(), all: node.neighbors().collect(), flaw: self.0 };
        match moving(site.v) {
            Some((newp, newd)) => site.while_moving(newp, newd),
            None => site.structure().unwrap_or_else(|| site.the_rest()),
        }
    }
}

impl Corruptible for Transcript {
    fn arbitrary_state(&self, noise: &mut Noise<'_, u64>) -> State {
        SsMst::new().arbitrary_state(noise)
    }
}

impl Legitimacy for Transcript {
    type Reference = TrueForest;

    fn reference(&self, network: &Network<u64>) -> TrueForest {
        SsMst::new().reference(network)
    }

    fn holds_at(&self, forest: &TrueForest, node: &impl View<State, u64>) -> bool {
        SsMst::new().holds_at(forest, node)
    }

    fn holds(&self, forest: &TrueForest, configuration: Configuration<'_, State, u64>) -> bool {
        SsMst::new().holds(forest, configuration)
    }
}
