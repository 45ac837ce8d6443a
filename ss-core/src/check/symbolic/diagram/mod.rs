//! Multi-valued decision diagrams (MDDs): sets of assignments to a fixed list of variables.
//!
//! A diagram is a graph with one level for each variable. Each path from the root to `END` is an
//! assignment in the set. This one has the three assignments (0, 1), (2, 1) and (1, 0) of x and y:
//!
//! ```text
//! x        root
//!     0, 2 /  \ 1
//! y       a    b
//!        1 \  / 0
//!          END
//! ```
//!
//! Equal subgraphs are stored once, so a set with a pattern is small, and two sets are equal exactly
//! if their roots are. No path skips a level: the diagrams are *quasi-reduced*.
//!
//! A set of configurations has one variable for each node. A set of steps has two for each node: its
//! present state, and then its next. Every operation is metered, so a limit stops it midway.

mod assignments;
mod operations;
mod saturation;
mod store;

use std::{cell::RefCell, marker::PhantomData, rc::Rc, vec::Vec};

use crate::check::support::meter::{Cutoff, Meter};
use crate::check::{Count, Limit};
use store::{EMPTY, Operation, Root, Store, Vertex};

pub(super) use assignments::Pattern;
pub(super) use saturation::Events;

/// What the assignments of a diagram stand for.
pub(super) trait Kind: Clone {
    const VARIABLES_PER_NODE: usize;
}

#[derive(Clone)]
pub(super) enum OfConfigurations {}

#[derive(Clone)]
pub(super) enum OfSteps {}

impl Kind for OfConfigurations {
    const VARIABLES_PER_NODE: usize = 1;
}

impl Kind for OfSteps {
    const VARIABLES_PER_NODE: usize = 2;
}

pub(super) type Configurations<'a> = Diagram<'a, OfConfigurations>;
pub(super) type Steps<'a> = Diagram<'a, OfSteps>;

/// Makes diagrams that can be combined. After a [`Cutoff`], none of them may be used.
#[derive(Clone)]
pub(super) struct Diagrams<'a>(Rc<RefCell<Store<'a>>>);

impl<'a> Diagrams<'a> {
    pub(super) fn new(meter: &'a Meter<'a>) -> Result<Self, Cutoff> {
        Ok(Self(Rc::new(RefCell::new(Store::new(meter)?))))
    }

    pub(super) fn empty<K>(&self) -> Diagram<'a, K> {
        self.keep(EMPTY)
    }

    /// The assignments that have the given values; `None` leaves a variable free.
    pub(super) fn cube<K>(
        &self,
        sizes: &[u32],
        values: &[Option<u32>],
    ) -> Result<Diagram<'a, K>, Cutoff> {
        self.make(|store| store.cube(sizes, values))
    }

    pub(super) fn matching<K>(&self, pattern: &Pattern<'_>) -> Result<Diagram<'a, K>, Cutoff> {
        self.make(|store| store.matching(pattern))
    }

    /// The set of `assignments`, which are in lexicographic order.
    pub(super) fn of_sorted<K>(&self, assignments: &[Vec<u32>]) -> Result<Diagram<'a, K>, Cutoff> {
        self.make(|store| store.of_sorted(assignments, 0))
    }

    /// Runs `operation`. If memory runs out, collects the garbage and tries once more.
    fn make<K>(
        &self,
        operation: impl Fn(&mut Store<'a>) -> Result<Vertex, Cutoff>,
    ) -> Result<Diagram<'a, K>, Cutoff> {
        let mut store = self.0.borrow_mut();
        store.start_operation()?;
        let vertex = match operation(&mut store) {
            Err(Cutoff::Limit(Limit::Memory)) => {
                store.collect_garbage().and_then(|()| operation(&mut store))
            }
            made => made,
        };
        drop(store);
        Ok(self.keep(vertex?))
    }

    fn keep<K>(&self, vertex: Vertex) -> Diagram<'a, K> {
        Diagram {
            root: self.0.borrow_mut().root(vertex),
            diagrams: self.clone(),
            kind: PhantomData,
        }
    }
}

#[derive(Clone)]
pub(super) struct Diagram<'a, K> {
    diagrams: Diagrams<'a>,
    root: Root,
    kind: PhantomData<K>,
}

impl<'a, K> Diagram<'a, K> {
    pub(super) fn is_empty(&self) -> bool {
        self.root.get() == EMPTY
    }

    pub(super) fn or(&self, other: &Self) -> Result<Self, Cutoff> {
        self.apply(Operation::Or, other)
    }

    pub(super) fn and(&self, other: &Self) -> Result<Self, Cutoff> {
        self.apply(Operation::And, other)
    }

    pub(super) fn minus(&self, other: &Self) -> Result<Self, Cutoff> {
        self.apply(Operation::Minus, other)
    }

    pub(super) fn count(&self) -> Result<Count, Cutoff> {
        self.diagrams.0.borrow().count(self.root.get())
    }

    /// One assignment, unless there is none. At each level, `choose` picks among so many values.
    pub(super) fn pick(&self, choose: &mut dyn FnMut(usize) -> usize) -> Option<Vec<u32>> {
        (!self.is_empty()).then(|| self.diagrams.0.borrow().pick(self.root.get(), choose))
    }

    /// The first assignments in lexicographic order, up to `most` of them.
    pub(super) fn list(&self, most: usize) -> Vec<Vec<u32>> {
        let mut found = Vec::new();
        self.diagrams.0.borrow().list(self.root.get(), &mut Vec::new(), most, &mut found);
        found
    }

    fn apply<L>(
        &self,
        operation: Operation,
        other: &Diagram<'a, L>,
    ) -> Result<Diagram<'a, L>, Cutoff> {
        self.diagrams.make(|store| store.apply(operation, self.root.get(), other.root.get()))
    }
}

impl<'a> Steps<'a> {
    /// The configurations that have one of these steps into `targets`.
    pub(super) fn preimage(
        &self,
        targets: &Configurations<'a>,
    ) -> Result<Configurations<'a>, Cutoff> {
        self.apply(Operation::Preimage, targets)
    }

    /// These steps, each the other way round.
    pub(super) fn reversed(&self) -> Result<Self, Cutoff> {
        self.diagrams.make(|store| store.reverse(self.root.get()))
    }

    /// Where these steps lead from `sources`.
    pub(super) fn image(&self, sources: &Configurations<'a>) -> Result<Configurations<'a>, Cutoff> {
        self.apply(Operation::Image, sources)
    }
}

impl<K> PartialEq for Diagram<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        self.root == other.root
    }
}
