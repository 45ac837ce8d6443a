//! Where the vertices of all diagrams are kept, each once, with the results already worked out.

use std::cell::Cell;
use std::ops::Range;
use std::rc::{Rc, Weak};
use std::vec::Vec;

use crate::check::support::memory::{Index, List, hash};
use crate::check::support::meter::{Meter, Stop, Work};

/// Stands for the words that its paths spell. It is newer than all that it leads to.
pub(super) type Vertex = u32;

/// No word.
pub(super) const EMPTY: Vertex = 0;
/// The word of no letters.
pub(super) const END: Vertex = 1;

/// Garbage is kept up to this many edges, as results that refer to it may be asked for again.
const EDGES_BEFORE_SWEEP: u64 = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub(super) letter: u32,
    pub(super) to: Vertex,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Or,
    And,
    Minus,
    Before,
    After,
}

pub(super) type Task = (Operation, Vertex, Vertex);

/// No task is about `EMPTY`.
const NO_RESULT: (Task, Vertex) = ((Operation::Or, EMPTY, EMPTY), EMPTY);

/// A vertex that outlives sweeps, which renumber it.
pub(super) type Root = Rc<Cell<Vertex>>;

pub(super) struct Store<'a> {
    pub(super) meter: &'a Meter<'a>,
    /// Those of each vertex in turn, by rising letter. None leads to `EMPTY`.
    pub(super) edges: List<'a, Edge>,
    /// Where each vertex's edges begin, and the last one's end.
    bounds: List<'a, u32>,
    numbers: Index<'a>,
    /// The edges of the vertices that are being made.
    pub(super) pending: List<'a, Edge>,
    /// A new result takes the place of an old one with the same hash.
    results: List<'a, (Task, Vertex)>,
    results_since_start: usize,
    roots: Vec<Weak<Cell<Vertex>>>,
    sweep_above: usize,
    least_before_sweep: usize,
}

impl<'a> Store<'a> {
    pub(super) fn new(meter: &'a Meter<'a>) -> Result<Self, Stop> {
        let least_before_sweep = EDGES_BEFORE_SWEEP.min(meter.bytes_left() / 128) as usize;
        let mut store = Self {
            meter,
            edges: List::new(meter),
            bounds: List::filled(meter, END as usize + 2, 0)?,
            numbers: Index::new(meter),
            pending: List::new(meter),
            results: List::filled(meter, 64, NO_RESULT)?,
            results_since_start: 0,
            roots: Vec::new(),
            sweep_above: least_before_sweep,
            least_before_sweep,
        };
        store.number_vertices().map(|()| store)
    }

    /// Where the vertex's edges are.
    #[inline]
    pub(super) fn span(&self, vertex: Vertex) -> Range<usize> {
        span(&self.bounds, vertex as usize)
    }

    #[inline]
    pub(super) fn follow(&self, vertex: Vertex, letter: u32) -> Vertex {
        let edges = &self.edges[self.span(vertex)];
        match edges.get(letter as usize) {
            Some(edge) if edge.letter == letter => edge.to,
            _ => edges
                .binary_search_by_key(&letter, |edge| edge.letter)
                .map_or(EMPTY, |at| edges[at].to),
        }
    }

    #[inline]
    pub(super) fn add_pending(&mut self, letter: u32, to: Vertex) -> Result<(), Stop> {
        if to == EMPTY { Ok(()) } else { self.pending.push(Edge { letter, to }) }
    }

    /// The vertex with the pending edges from `first` on, which it takes away.
    pub(super) fn finish(&mut self, first: usize) -> Result<Vertex, Stop> {
        let Self { edges, bounds, numbers, pending, .. } = self;
        let own = &pending[first..];
        self.meter.work(own.len() as Work + 1)?;
        if own.is_empty() {
            return Ok(EMPTY);
        }
        let hashed = hash(own);
        let vertex = match numbers.find(hashed, |vertex| edges[span(bounds, vertex)] == *own) {
            Some(vertex) => vertex,
            None => {
                own.iter().try_for_each(|&edge| edges.push(edge))?;
                bounds.push(edges.end())?;
                numbers.add(hashed, |vertex| hash(&edges[span(bounds, vertex)]))?
            }
        };
        pending.truncate(first);
        Ok(vertex)
    }

    #[inline]
    fn place_of(&self, task: Task) -> usize {
        hash(&task) as usize & (self.results.len() - 1)
    }

    #[inline]
    pub(super) fn recall(&self, task: Task) -> Option<Vertex> {
        let (known, result) = self.results[self.place_of(task)];
        (known == task).then_some(result)
    }

    #[inline]
    pub(super) fn remember(&mut self, task: Task, result: Vertex) -> Result<Vertex, Stop> {
        self.results_since_start += 1;
        // An operation that forgot its own results could take exponential time.
        if self.results.len() < (4 * self.results_since_start).max(self.bounds.len()) {
            self.make_room_for_results()?;
        }
        let place = self.place_of(task);
        self.results[place] = (task, result);
        Ok(result)
    }

    #[cold]
    fn make_room_for_results(&mut self) -> Result<(), Stop> {
        let len = self.results.len();
        let is_cramped = self.meter.bytes_left() / 4 < size_of_val(&*self.results) as u64;
        if is_cramped && self.results_since_start <= 4 * len {
            return Ok(());
        }
        self.results.resize(2 * len, NO_RESULT)?;
        // Each belongs either where it is or in the same place of the new half.
        self.results.copy_within(..len, len);
        Ok(())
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
    pub(super) fn start_operation(&mut self) -> Result<(), Stop> {
        self.results_since_start = 0;
        self.meter.work(8)?;
        if self.edges.len() > self.sweep_above { self.sweep() } else { Ok(()) }
    }

    /// Also mends what an operation left when it ran out of memory.
    pub(super) fn sweep(&mut self) -> Result<(), Stop> {
        self.numbers = Index::new(self.meter);
        self.results.fill(NO_RESULT);
        self.results_since_start = 0;
        self.pending.truncate(0);

        // Whatever is not `EMPTY` here is kept, and later has its new number here.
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
        let (mut last, mut kept_edges, mut from) = (END, 0, 0);
        for vertex in END as usize + 1..moved.len() {
            let own = from..self.bounds[vertex + 1] as usize;
            from = own.end;
            if moved[vertex] != EMPTY {
                for at in own {
                    let Edge { letter, to } = self.edges[at];
                    self.edges[kept_edges] = Edge { letter, to: moved[to as usize] };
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
        self.sweep_above = self.least_before_sweep.max(3 * kept_edges);
        self.number_vertices()
    }

    fn number_vertices(&mut self) -> Result<(), Stop> {
        let hash_of = |vertex| hash(&self.edges[span(&self.bounds, vertex)]);
        for vertex in 0..self.bounds.len() - 1 {
            self.meter.work(1)?;
            self.numbers.add(hash_of(vertex), hash_of)?;
        }
        Ok(())
    }
}

#[inline]
fn span(bounds: &[u32], vertex: usize) -> Range<usize> {
    bounds[vertex] as usize..bounds[vertex + 1] as usize
}
