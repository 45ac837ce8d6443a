//! What a node tells its operator, on standard error.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Write};
use std::net::SocketAddr;
use std::time::Duration;

use ss_core::NodeId;
use ss_core::io::Decimal;
use ss_core::net::{Event, LinkProblem, LinkStatus, Traffic};

pub struct Log {
    id: NodeId,
    /// Under a launcher links come and go on purpose, so only what is amiss is told.
    is_launched: bool,
    /// For each neighbour, why the last datagram to it could not be sent.
    send_errors: HashMap<NodeId, io::ErrorKind>,
    /// The present warning, and when to tell it; `None` once it has been told.
    warning: Option<(String, Option<Duration>)>,
}

impl Log {
    pub fn new(id: NodeId, is_launched: bool) -> Self {
        Self { id, is_launched, send_errors: HashMap::new(), warning: None }
    }

    /// `source` sent the datagram that was just handled, if one was.
    pub fn event(&self, event: Event, source: Option<SocketAddr>) {
        use LinkProblem::{Silent, Unanswered};
        match (event, source) {
            // The state has its own lines, on standard output.
            (Event::StateChanged, _) => {}
            (
                Event::LinkUp(_) | Event::LinkDown(_) | Event::LinkProblem(_, Silent | Unanswered),
                _,
            ) => {
                if !self.is_launched {
                    self.line(event);
                }
            }
            (Event::Stray { .. } | Event::Refused { .. }, Some(source)) => {
                self.line(format!("{event}; {source} sent it"))
            }
            _ => self.line(event),
        }
    }

    pub fn moved(&self, neighbor: NodeId, former: SocketAddr, present: SocketAddr) {
        self.line(format!("link to {neighbor}: it has moved from {former} to {present}"));
    }

    /// Tells of an error once, until the outcome changes.
    pub fn sent(&mut self, to: NodeId, address: SocketAddr, outcome: io::Result<()>) {
        match outcome {
            Ok(()) => _ = self.send_errors.remove(&to),
            Err(error) if self.send_errors.insert(to, error.kind()) == Some(error.kind()) => {}
            Err(error) => self.line(format!("link to {to}: cannot send to {address}: {error}")),
        }
    }

    /// Tells a `warning` once, when it has been the same for the time `patience`.
    pub fn if_lasting(&mut self, warning: Option<String>, patience: Duration, now: Duration) {
        if warning.as_ref() != self.warning.as_ref().map(|(text, _)| text) {
            self.warning = warning.map(|text| (text, Some(now + patience)));
        }
        if let Some((text, due_at)) = &mut self.warning
            && due_at.take_if(|due_at| *due_at <= now).is_some()
        {
            let text = text.clone();
            self.line(text);
        }
    }

    pub fn figures(&self, links: impl Iterator<Item = LinkStatus<Decimal>>, now: Duration) {
        for link in links.filter(|_| !self.is_launched) {
            let status = match link.problem {
                Some(problem) => format!("down ({problem})"),
                None => if link.is_up { "up" } else { "down" }.into(),
            };
            let age = link.accepted_at.map_or("never heard".into(), |accepted_at| {
                format!("heard {:.1} s ago", now.saturating_sub(accepted_at).as_secs_f64())
            });
            let Traffic { sent, bytes_sent, received, .. } = link.traffic;
            self.line(format!(
                "figures of {}: {status}, weight {}, {age}, failures {}, sent {sent} ({bytes_sent} bytes), received {received}{}{}",
                link.neighbor,
                link.weight,
                link.failures,
                dropped(link.traffic),
                estimates(&link)
            ));
        }
    }

    fn line(&self, text: impl Display) {
        // In one write, as nodes may share the stream. A node outlives a reader that has gone.
        _ = io::stderr().write_all(format!("node {}: {text}\n", self.id).as_bytes());
    }
}

fn estimates(link: &LinkStatus<Decimal>) -> String {
    let loss = link.loss_percent.map(|loss| format!(", loss {loss}%"));
    let round_trip = link.round_trip.map(|time| format!(", round trip {time:.1?}"));
    let flaps = (link.flaps > 0).then(|| format!(", flaps {}", link.flaps));
    [loss, round_trip, flaps].into_iter().flatten().collect()
}

fn dropped(traffic: Traffic) -> String {
    let counts = [
        ("damaged", traffic.damaged),
        ("oversized", traffic.oversized),
        ("foreign", traffic.foreign),
        ("unreadable", traffic.unreadable),
        ("unauthentic", traffic.unauthentic),
        ("stale", traffic.stale),
        ("unsendable", traffic.unsendable),
    ];
    counts
        .iter()
        .filter(|(_, count)| *count > 0)
        .map(|(kind, count)| format!(", {kind} {count}"))
        .collect()
}
