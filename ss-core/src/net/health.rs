//! What is known of why a link is down. Nothing here bears on the protocol.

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
}

#[derive(Clone, Debug, Default)]
pub(super) struct Health {
    pub(super) problem: Option<LinkProblem>,
    pub(super) failures: u64,
    pub(super) traffic: Traffic,
    sign: Option<Sign>,
    /// A bit for each problem that the host has been told.
    told: u32,
}

/// The latest kind of trouble, and when it was seen.
#[derive(Clone, Copy, Debug)]
struct Sign {
    problem: LinkProblem,
    first_at: Duration,
    last_at: Duration,
}

impl Health {
    /// A sign counts for `memory`. That an answer is missing says the least, so it hides no other.
    pub(super) fn note(&mut self, problem: LinkProblem, memory: Duration, now: Duration) {
        self.sign = match self.recent_sign(memory, now) {
            Some(sign) if sign.problem == problem => Some(Sign { last_at: now, ..sign }),
            Some(sign) if problem == LinkProblem::Unanswered => Some(sign),
            _ => Some(Sign { problem, first_at: now, last_at: now }),
        };
    }

    /// Works out why a link is down. What also happens on the way up counts only if it lasts, and
    /// the link `is_overdue`.
    pub(super) fn diagnose(&mut self, is_overdue: bool, memory: Duration, now: Duration) {
        self.problem = match self.recent_sign(memory, now) {
            None => is_overdue.then_some(LinkProblem::Silent),
            Some(Sign {
                problem: LinkProblem::Unanswered | LinkProblem::Damaged,
                first_at,
                last_at,
            }) if !is_overdue || last_at.abs_diff(first_at) < memory => None,
            Some(sign) => Some(sign.problem),
        };
    }

    pub(super) fn tell(&mut self, neighbor: NodeId, problem: LinkProblem, events: &mut Events) {
        let bit = 1 << problem as u32;
        if self.told & bit == 0 {
            self.told |= bit;
            events.push(Event::LinkProblem(neighbor, problem));
        }
    }

    pub(super) fn came_up(&mut self) {
        (self.problem, self.sign, self.told) = (None, None, 0);
    }

    pub(super) fn went_down(&mut self) {
        (self.failures, self.told) = (self.failures + 1, 0);
    }

    fn recent_sign(&self, memory: Duration, now: Duration) -> Option<Sign> {
        self.sign.filter(|sign| now.abs_diff(sign.last_at) <= memory)
    }
}
