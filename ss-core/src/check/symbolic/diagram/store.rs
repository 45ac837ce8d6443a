//! The vertices of all diagrams, with the unique table, the cache of results and garbage collection.
//!
//! ```text
//! bounds   | 0 | 0 | 0 | 1 | 2 | 5 |                     vertex v has the edges bounds[v]..bounds[v + 1]
//! edges    | 1→END | 0→END | 0→a  1→b  2→a |
//!             a       b       root                       after `EMPTY` and `END`, which have none
//! ```
//!
//! Invariant: no two vertices have the same edges, and each has a higher number than all that it
//! leads to. Garbage collection is mark and compact, and that order makes each phase one linear pass.

use std::cell::Cell;
use std::ops::Range;
use std::rc::{Rc, Weak};
use std::vec::Vec;

use crate::check::support::memory::{Index, List, hash};
use crate::check::support::meter::{Cutoff, Meter, Work};

/// Stands for the assignments along its paths. It is newer than all that it leads to.
pub(super) type Vertex = u32;

/// No assignment.
pub(super) const EMPTY: Vertex = 0;
/// The one assignment of no variables, in which every path ends.
pub(super) const END: Vertex = 1;

/// Garbage is kept up to this many edges, as results that refer to it may be asked for again.
const EDGES_BEFORE_COLLECTING: u64 = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) value: u32,
    pub(super) to: Vertex,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Or,
    And,
    Minus,
    Preimage,
    Image,
    Reverse,
    /// A firing of saturation, with the events that have this tag.
    Fire(u16),
}

pub(super) type Task = (Operation, Vertex, Vertex);

/// No task is about `EMPTY`.
const NO_RESULT: (Task, Vertex) = ((Operation::Or, EMPTY, EMPTY), EMPTY);

/// A vertex that outlives garbage collection, which renumbers it.
pub(super) type Root = Rc<Cell<Vertex>>;

pub(super) struct Store<'a> {
    pub(super) meter: &'a Meter<'a>,
    /// Those of each vertex in turn, by rising value. None leads to `EMPTY`.
    pub(super) edges: List<'a, Edge>,
    /// Where each vertex's edges begin, and the last one's end.
    bounds: List<'a, u32>,
    /// The unique table, which finds a vertex by its edges.
    unique: Index<'a>,
    /// The edges of the vertices that are being made.
    pub(super) pending: List<'a, Edge>,
    /// A new result takes the place of an old one with the same hash.
    cache: List<'a, (Task, Vertex)>,
    /// How many results the operation under way has cached.
    results_since_start: usize,
    last_tag: u16,
    roots: Vec<Weak<Cell<Vertex>>>,
    collect_above: usize,
    least_before_collecting: usize,
}

impl<'a> Store<'a> {
    pub(super) fn new(meter: &'a Meter<'a>) -> Result<Self, Cutoff> {
        let least_before_collecting =
            EDGES_BEFORE_COLLECTING.min(meter.bytes_left() / 128) as usize;
        let mut store = Self {
            meter,
            edges: List::new(meter),
            bounds: List::filled(meter, END as usize + 2, 0)?,
            unique: Index::new(meter),
            pending: List::new(meter),
            cache: List::filled(meter, 64, NO_RESULT)?,
            results_since_start: 0,
            last_tag: 0,
            roots: Vec::new(),
            collect_above: least_before_collecting,
            least_before_collecting,
        };
        store.fill_unique_table().map(|()| store)
    }

    /// Where the vertex's edges are.
    #[inline]
    pub(super) fn span(&self, vertex: Vertex) -> Range<usize> {
        span(&self.bounds, vertex as usize)
    }

    #[inline]
    pub(super) fn follow(&self, vertex: Vertex, value: u32) -> Vertex {
        let edges = &self.edges[self.span(vertex)];
        match edges.get(value as usize) {
            Some(edge) if edge.value == value => edge.to,
            _ => edges
                .binary_search_by_key(&value, |edge| edge.value)
                .map_or(EMPTY, |at| edges[at].to),
        }
    }

    #[inline]
    pub(super) fn add_pending(&mut self, value: u32, to: Vertex) -> Result<(), Cutoff> {
        if to == EMPTY { Ok(()) } else { self.pending.push(Edge { value, to }) }
    }

    /// The vertex with the pending edges from `first` on, which it takes away.
    pub(super) fn finish(&mut self, first: usize) -> Result<Vertex, Cutoff> {
        let Self { edges, bounds, unique, pending, .. } = self;
        let own = &pending[first..];
        self.meter.work(own.len() as Work + 1)?;
        if own.is_empty() {
            return Ok(EMPTY);
        }
        let hashed = hash_of_edges(own);
        let vertex = match unique.find(hashed, |vertex| edges[span(bounds, vertex)] == *own) {
            Some(vertex) => vertex,
            None => {
                own.iter().try_for_each(|&edge| edges.push(edge))?;
                bounds.push(edges.end())?;
                unique.add(hashed, |vertex| hash_of_edges(&edges[span(bounds, vertex)]))?
            }
        };
        pending.truncate(first);
        Ok(vertex)
    }

    #[inline]
    fn place_of(&self, task: Task) -> usize {
        let (operation, a, b) = task;
        let kind = match operation {
            Operation::Fire(tag) => 8 + u64::from(tag),
            Operation::Or => 0,
            Operation::And => 1,
            Operation::Minus => 2,
            Operation::Preimage => 3,
            Operation::Image => 4,
            Operation::Reverse => 5,
        };
        hash(&(u64::from(a) << 32 | u64::from(b))).wrapping_add(kind) as usize
            & (self.cache.len() - 1)
    }

    /// Asks the processor for the place of `task` in the cache, which is seldom at hand.
    #[inline]
    pub(super) fn prefetch(&self, task: Task) {
        crate::engine::prefetch::start(&self.cache, self.place_of(task));
    }

    #[inline]
    pub(super) fn cached(&self, task: Task) -> Option<Vertex> {
        let (known, result) = self.cache[self.place_of(task)];
        (known == task).then_some(result)
    }

    #[inline]
    pub(super) fn add_to_cache(&mut self, task: Task, result: Vertex) -> Result<Vertex, Cutoff> {
        self.results_since_start += 1;
        // An operation that forgot its own results could take exponential time.
        if self.cache.len() < (4 * self.results_since_start).max(self.bounds.len()) {
            self.grow_cache()?;
        }
        let place = self.place_of(task);
        self.cache[place] = (task, result);
        Ok(result)
    }

    #[cold]
    fn grow_cache(&mut self) -> Result<(), Cutoff> {
        let len = self.cache.len();
        let is_cramped = self.meter.bytes_left() / 4 < size_of_val(&*self.cache) as u64;
        if is_cramped && self.results_since_start <= 4 * len {
            return Ok(());
        }
        self.cache.resize(2 * len, NO_RESULT)?;
        // Each belongs either where it is or in the same place of the new half.
        self.cache.copy_within(..len, len);
        Ok(())
    }

    /// A tag that no cached result has.
    pub(super) fn new_tag(&mut self) -> u16 {
        self.last_tag = self.last_tag.checked_add(1).expect("a check needs a few for each node");
        self.last_tag
    }

    pub(super) fn root(&mut self, vertex: Vertex) -> Root {
        if self.roots.len() == self.roots.capacity() {
            self.roots.retain(|root| root.strong_count() > 0);
            self.roots.reserve(self.roots.len());
        }
        let root = Rc::new(Cell::new(vertex));
        self.roots.push(Rc::downgrade(&root));
        root
    }

    /// Call it between operations: it may drop every vertex that no root leads to.
    pub(super) fn start_operation(&mut self) -> Result<(), Cutoff> {
        self.results_since_start = 0;
        self.pending.truncate(0);
        self.meter.work(8)?;
        if self.edges.len() > self.collect_above { self.collect_garbage() } else { Ok(()) }
    }

    /// Drops every vertex that no root leads to. Also cleans up what an operation left when it ran out of memory.
    pub(super) fn collect_garbage(&mut self) -> Result<(), Cutoff> {
        self.unique = Index::new(self.meter);
        self.cache.fill(NO_RESULT);
        self.results_since_start = 0;
        self.pending.truncate(0);

        // Mark. A vertex is live if its entry is not `EMPTY`; the entry later becomes its new number.
        let mut moved = List::filled(self.meter, self.bounds.len() - 1, EMPTY)?;
        let roots = Vec::from_iter(self.roots.iter().filter_map(Weak::upgrade));
        roots.iter().for_each(|root| moved[root.get() as usize] = root.get());
        for vertex in (0..moved.end()).rev() {
            if moved[vertex as usize] != EMPTY {
                self.edges[self.span(vertex)]
                    .iter()
                    .for_each(|edge| moved[edge.to as usize] = edge.to);
            }
        }
        // Compact. Children come first, so their new numbers are known in time.
        let (mut last, mut kept_edges, mut from) = (END, 0, 0);
        for vertex in END as usize + 1..moved.len() {
            let own = from..self.bounds[vertex + 1] as usize;
            from = own.end;
            if moved[vertex] != EMPTY {
                for at in own {
                    let Edge { value, to } = self.edges[at];
                    self.edges[kept_edges] = Edge { value, to: moved[to as usize] };
                    kept_edges += 1;
                }
                last += 1;
                moved[vertex] = last;
                self.bounds[last as usize + 1] = kept_edges as u32;
            }
        }
        roots.iter().for_each(|root| root.set(moved[root.get() as usize]));
        drop(moved);
        self.edges.truncate(kept_edges);
        self.bounds.truncate(last as usize + 2);
        self.collect_above = self.least_before_collecting.max(3 * kept_edges);
        self.fill_unique_table()
    }

    fn fill_unique_table(&mut self) -> Result<(), Cutoff> {
        let hash_of = |vertex| hash_of_edges(&self.edges[span(&self.bounds, vertex)]);
        for vertex in 0..self.bounds.len() - 1 {
            self.meter.work(1)?;
            self.unique.add(hash_of(vertex), hash_of)?;
        }
        Ok(())
    }
}

/// One multiplication for each edge, which is several times quicker than a derived `Hash`.
#[inline]
fn hash_of_edges(edges: &[Edge]) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let word = |edge: &Edge| u64::from(edge.to) << 32 | u64::from(edge.value);
    hash(
        &edges
            .iter()
            .fold(0, |all: u64, edge| (all ^ word(edge)).rotate_left(29).wrapping_mul(ODD)),
    )
}

#[inline]
fn span(bounds: &[u32], vertex: usize) -> Range<usize> {
    bounds[vertex] as usize..bounds[vertex + 1] as usize
}
