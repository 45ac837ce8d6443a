//! The diagnosis of a link that is down, for the host. Nothing here bears on the protocol.
//!
//! Each datagram that brings no state is a symptom of some [`LinkProblem`]. A link remembers the
//! latest for a while. If it is down, that is the diagnosis, and without one it is silence.

use core::time::Duration;

use super::event::Events;
use super::{Event, LinkProblem, Traffic};
use crate::NodeId;

/// The figures of one link, from [`Node::links`](super::Node::links).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkStatus<W> {
    /// The node at the far end.
    pub neighbor: NodeId,
    /// Whether the rules see the link.
    pub is_up: bool,
    /// Why they do not, once that is known.
    pub problem: Option<LinkProblem>,
    /// The weight that the rules see.
    pub weight: W,
    /// When a state was last accepted from the neighbour.
    pub accepted_at: Option<Duration>,
    /// How often the link has gone down.
    pub failures: u64,
    /// What was sent on the link, and what arrived in the neighbour's name. It has no moves.
    pub traffic: Traffic,
    /// How many of a hundred datagrams from the neighbour are lost, on average over about the last
    /// 64 heartbeats. Heavy loss reads a few points too low. It is measured
    /// only under [`Config::mesh`](super::Config::mesh), as are the next two.
    pub loss_percent: Option<u8>,
    /// The smoothed time from a datagram to its reply.
    pub round_trip: Option<Duration>,
    /// How many timeouts still count against the link, up to 7.
    pub flaps: u8,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Health {
    pub(super) problem: Option<LinkProblem>,
    pub(super) failures: u64,
    pub(super) traffic: Traffic,
    symptom: Option<Symptom>,
    /// A bit for each problem that has been reported to the host.
    reported: u32,
}

/// The latest kind of trouble, and when it was seen.
#[derive(Clone, Copy, Debug)]
struct Symptom {
    problem: LinkProblem,
    first_at: Duration,
    last_at: Duration,
}

impl Health {
    /// Remembers a symptom for the time `memory`. `Unanswered` says the least, so it does not
    /// replace another.
    pub(super) fn note(&mut self, problem: LinkProblem, memory: Duration, now: Duration) {
        self.symptom = match self.recent_symptom(memory, now) {
            Some(symptom) if symptom.problem == problem => {
                Some(Symptom { last_at: now, ..symptom })
            }
            Some(symptom) if problem == LinkProblem::Unanswered => Some(symptom),
            _ => Some(Symptom { problem, first_at: now, last_at: now }),
        };
    }

    /// Works out why a link is down.
    ///
    /// Unanswered and damaged datagrams also occur on a healthy link that is coming up. So they
    /// count only once the link `is_overdue`, and they have gone on for the time `memory`.
    pub(super) fn diagnose(&mut self, is_overdue: bool, memory: Duration, now: Duration) {
        let Some(Symptom { problem, first_at, last_at }) = self.recent_symptom(memory, now) else {
            self.problem = is_overdue.then_some(LinkProblem::Silent);
            return;
        };
        let may_be_harmless = matches!(problem, LinkProblem::Unanswered | LinkProblem::Damaged);
        let has_lasted = is_overdue && last_at.abs_diff(first_at) >= memory;
        self.problem = (!may_be_harmless || has_lasted).then_some(problem);
    }

    /// Tells the host, unless it has been told of this problem since the link came up or went down.
    pub(super) fn report(&mut self, neighbor: NodeId, problem: LinkProblem, events: &mut Events) {
        let bit = 1 << problem as u32;
        if self.reported & bit == 0 {
            self.reported |= bit;
            events.push(Event::LinkProblem(neighbor, problem));
        }
    }

    pub(super) fn came_up(&mut self) {
        (self.problem, self.symptom, self.reported) = (None, None, 0);
    }

    pub(super) fn went_down(&mut self) {
        (self.failures, self.reported) = (self.failures + 1, 0);
    }

    fn recent_symptom(&self, memory: Duration, now: Duration) -> Option<Symptom> {
        self.symptom.filter(|symptom| now.abs_diff(symptom.last_at) <= memory)
    }
}
