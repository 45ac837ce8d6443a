//! The daemons that remember nothing from one step to the next.

use alloc::vec::Vec;

use super::{Daemon, DaemonKind, Selection, Turn};
use crate::{Algorithm, NodeIndex};

/// Moves every enabled node. A step is then a round.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Synchronous;

impl<A: Algorithm> Daemon<A> for Synchronous {
    #[inline]
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        selection.extend(turn.enabled().iter().copied());
    }

    fn name(&self) -> &str {
        DaemonKind::Synchronous.name()
    }

    #[inline]
    fn is_synchronous(&self) -> bool {
        true
    }
}

/// Moves one enabled node, drawn at random.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Central;

impl<A: Algorithm> Daemon<A> for Central {
    #[inline]
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        if let Some(&node) = selection.rng().pick(turn.enabled()) {
            selection.push(node);
        }
    }

    fn name(&self) -> &str {
        DaemonKind::Central.name()
    }
}

/// Moves a random subset of the enabled nodes; all non-empty subsets are equally likely.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Distributed;

impl<A: Algorithm> Daemon<A> for Distributed {
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        while selection.is_empty() {
            for &node in turn.enabled() {
                if selection.rng().one_in(2) {
                    selection.push(node);
                }
            }
        }
    }

    fn name(&self) -> &str {
        DaemonKind::Distributed.name()
    }
}

/// Moves a random maximal set of enabled nodes of which no two are neighbours.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LocallyCentral {
    #[cfg_attr(feature = "serde", serde(skip))]
    order: Vec<NodeIndex>,
    #[cfg_attr(feature = "serde", serde(skip))]
    barred: Vec<bool>,
}

impl<A: Algorithm> Daemon<A> for LocallyCentral {
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        self.barred.resize(turn.network().node_count(), false);
        self.order.clear();
        self.order.extend(turn.enabled());
        selection.rng().shuffle(&mut self.order);
        for node in &self.order {
            self.barred[node.get()] = false;
        }
        for &node in &self.order {
            if !self.barred[node.get()] {
                selection.push(node);
                for (neighbor, _) in turn.network().neighbors(node) {
                    self.barred[neighbor.get()] = true;
                }
            }
        }
    }

    fn name(&self) -> &str {
        DaemonKind::LocallyCentral.name()
    }
}
