//! Decision diagrams: a set of words of one length, kept as the smallest automaton that spells them.
//!
//! A configuration is a word with a letter for each node. A step has two for each node: its present
//! state, and then its next. Every operation is metered, so a limit stops it midway.

mod operations;
mod store;
mod words;

use std::{cell::RefCell, marker::PhantomData, rc::Rc, vec::Vec};

use crate::check::Limit;
use crate::check::support::meter::{Meter, Stop};
use store::{EMPTY, Operation, Root, Store, Vertex};

pub(super) use words::Pattern;

/// What the words of a diagram stand for.
pub(super) trait Kind: Clone {
    const LETTERS_A_NODE: usize;
}

#[derive(Clone)]
pub(super) enum OfConfigurations {}

#[derive(Clone)]
pub(super) enum OfSteps {}

impl Kind for OfConfigurations {
    const LETTERS_A_NODE: usize = 1;
}

impl Kind for OfSteps {
    const LETTERS_A_NODE: usize = 2;
}

pub(super) type Configurations<'a> = Diagram<'a, OfConfigurations>;
pub(super) type Steps<'a> = Diagram<'a, OfSteps>;

/// Makes diagrams that can be combined. After a [`Stop`], none of them may be used.
#[derive(Clone)]
pub(super) struct Diagrams<'a>(Rc<RefCell<Store<'a>>>);

impl<'a> Diagrams<'a> {
    pub(super) fn new(meter: &'a Meter<'a>) -> Result<Self, Stop> {
        Ok(Self(Rc::new(RefCell::new(Store::new(meter)?))))
    }

    pub(super) fn empty<K>(&self) -> Diagram<'a, K> {
        self.keep(EMPTY)
    }

    /// The words that have the given letter wherever there is one.
    pub(super) fn cube<K>(
        &self,
        sizes: &[u32],
        letters: &[Option<u32>],
    ) -> Result<Diagram<'a, K>, Stop> {
        self.make(|store| store.cube(sizes, letters))
    }

    pub(super) fn matching<K>(&self, pattern: &Pattern<'_>) -> Result<Diagram<'a, K>, Stop> {
        self.make(|store| store.matching(pattern))
    }

    fn make<K>(
        &self,
        operation: impl Fn(&mut Store<'a>) -> Result<Vertex, Stop>,
    ) -> Result<Diagram<'a, K>, Stop> {
        let mut store = self.0.borrow_mut();
        store.start_operation()?;
        let vertex = match operation(&mut store) {
            Err(Stop::Limit(Limit::Memory)) => store.sweep().and_then(|()| operation(&mut store)),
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

    pub(super) fn or(&self, other: &Self) -> Result<Self, Stop> {
        self.apply(Operation::Or, other)
    }

    pub(super) fn and(&self, other: &Self) -> Result<Self, Stop> {
        self.apply(Operation::And, other)
    }

    pub(super) fn minus(&self, other: &Self) -> Result<Self, Stop> {
        self.apply(Operation::Minus, other)
    }

    /// Up to `u64::MAX`.
    pub(super) fn count(&self) -> Result<u64, Stop> {
        self.diagrams.0.borrow().count(self.root.get())
    }

    pub(super) fn first_word(&self) -> Option<Vec<u32>> {
        (!self.is_empty()).then(|| self.diagrams.0.borrow().first_word(self.root.get()))
    }

    fn apply<L>(
        &self,
        operation: Operation,
        other: &Diagram<'a, L>,
    ) -> Result<Diagram<'a, L>, Stop> {
        self.diagrams.make(|store| store.apply(operation, self.root.get(), other.root.get()))
    }
}

impl<'a> Steps<'a> {
    /// The configurations that have one of these steps into `targets`.
    pub(super) fn before(&self, targets: &Configurations<'a>) -> Result<Configurations<'a>, Stop> {
        self.apply(Operation::Before, targets)
    }

    /// Where these steps lead from `sources`.
    pub(super) fn after(&self, sources: &Configurations<'a>) -> Result<Configurations<'a>, Stop> {
        self.apply(Operation::After, sources)
    }
}

impl<K> PartialEq for Diagram<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        self.root == other.root
    }
}
