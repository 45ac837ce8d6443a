//! Both decoders beside a central table, and the size of labels.
//!
//! Ids are 0 to n − 1. A query ends when it has the ancestor's label, or for the table its place in
//! preorder. The short decoder does the same work on every shape, and wins on large trees because its
//! labels are small. Where other programs crowd the cache, its lead over the table can fall to 1.3
//! times.

use nca_label::short::ShortLabel;
use nca_label::{Forest, Label, NodeId, Pair};
use ss_benches::Target::AtLeast;
use ss_benches::{Spread, is_wanted, median, report, timed};
use ss_core::Rng;

const QUERIES: usize = 1_000_000;
const SAMPLE: usize = 5_000;
const BATCH: usize = 250;
const RUNS: usize = 9;

/// Gives the parent of each node but the first.
type Shape = fn(usize, &mut Rng) -> usize;

fn shapes() -> [(&'static str, Shape); 4] {
    [
        ("path", |node, _| node - 1),
        // Each node hangs from one of the four before it.
        ("path-like", |node, rng| node - 1 - rng.below(node.min(4) as u64) as usize),
        ("binary", |node, _| (node - 1) / 2),
        ("random", |node, rng| rng.below(node as u64) as usize),
    ]
}

fn tree(nodes: usize, parent: Shape) -> Vec<Option<usize>> {
    let rng = &mut Rng::new(1);
    (0..nodes).map(|node| (node > 0).then(|| parent(node, rng))).collect()
}

/// Between two nodes in preorder, the parent that comes first is their nearest common ancestor.
struct SparseTable {
    place_of: Vec<u32>,
    /// Row k has, for each place, the first parent among the 2^k places from there.
    first_parents: Vec<u32>,
}

impl SparseTable {
    fn new(parents: &[Option<usize>]) -> Self {
        let nodes = parents.len();
        let mut children = vec![Vec::new(); nodes];
        for (node, parent) in parents.iter().enumerate() {
            parent.iter().for_each(|&parent| children[parent].push(node));
        }
        let (mut place_of, mut first_parents, mut stack) = (vec![0; nodes], Vec::new(), vec![0]);
        while let Some(node) = stack.pop() {
            place_of[node] = first_parents.len() as u32;
            first_parents.push(parents[node].map_or(0, |parent| place_of[parent]));
            stack.extend(&children[node]);
        }
        for row in 0..nodes.ilog2() as usize {
            for at in 0..nodes {
                let halves = [at, (at + (1 << row)).min(nodes - 1)];
                let [left, right] = halves.map(|at| first_parents[row * nodes + at]);
                first_parents.push(left.min(right));
            }
        }
        Self { place_of, first_parents }
    }

    /// From two places in preorder the ancestor's, which names it as a label does.
    #[inline]
    fn nca(&self, [x, y]: [u32; 2]) -> u32 {
        if x == y {
            return x;
        }
        let (before, last) = (x.min(y) as usize, x.max(y) as usize);
        let row = (last - before).ilog2() as usize;
        let at = |place: usize| self.first_parents[row * self.place_of.len() + place];
        at(before + 1).min(at(last + 1 - (1 << row)))
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.place_of) + size_of_val(&*self.first_parents)
    }
}

/// The bytes of a label, with the pairs that it keeps on the heap once it has more than eight.
fn bytes_of(label: &Label) -> usize {
    let pairs = label.pair_count();
    let on_heap = if pairs > 8 { (pairs - 2).next_power_of_two() } else { 0 };
    size_of::<Label>() + on_heap * size_of::<Pair>()
}

/// How queries are asked.
#[derive(Clone, Copy)]
enum Mode {
    OneByOne,
    /// The nodes of many are fetched before any is answered, so that the cache misses overlap.
    Batched,
}

/// Nanoseconds a query, in the median sample, which no other process has interrupted. The first
/// half of the queries only fills the caches, which a rival has just emptied.
#[inline(never)]
fn nanoseconds<T: Copy>(
    queries: &[[u32; 2]],
    mode: Mode,
    fetch: impl Fn(usize) -> T,
    answer: impl Fn([T; 2]) -> u64,
) -> f64 {
    let fetch = |&[a, b]: &[u32; 2]| [fetch(a as usize), fetch(b as usize)];
    let mut fetched = Vec::with_capacity(BATCH);
    let mut answer_batch = |batch: &[[u32; 2]]| match mode {
        Mode::OneByOne => batch.iter().map(fetch).map(&answer).fold(0, u64::wrapping_add),
        Mode::Batched => {
            fetched.clear();
            fetched.extend(batch.iter().map(fetch));
            fetched.iter().copied().map(&answer).fold(0, u64::wrapping_add)
        }
    };
    let samples = Vec::from_iter(queries.chunks(SAMPLE).map(|sample| {
        let answers = sample.chunks(BATCH).map(&mut answer_batch);
        timed(|| answers.fold(0, u64::wrapping_add)).1 * 1e9 / sample.len() as f64
    }));
    median(samples[samples.len() / 2..].iter().copied())
}

fn decoder(nodes: usize, (shape, parent): (&str, Shape)) {
    let parents = tree(nodes, parent);
    let (table, forest) =
        (SparseTable::new(&parents), Forest::from_parents(&parents).expect("a tree"));
    let (labels, short_labels) = (forest.labels(), forest.short_labels::<u64>().expect("it fits"));
    let (paper, short) = (labels.as_slice(), short_labels.as_slice());
    let rng = &mut Rng::new(2);
    let queries: Vec<[u32; 2]> =
        (0..QUERIES).map(|_| [(); 2].map(|()| rng.below(nodes as u64) as u32)).collect();
    for [a, b] in queries.iter().map(|pair| pair.map(|node| node as usize)) {
        let ancestor = labels.nca(NodeId(a as u64), NodeId(b as u64)).expect("one tree").0 as usize;
        assert_eq!(short[a].nca(short[b]), Some(short[ancestor]));
        assert_eq!(table.nca([a, b].map(|node| table.place_of[node])), table.place_of[ancestor]);
    }

    // The last pair names the ancestor, as the table's number does.
    let name = |last: Pair| last.head().0 ^ u64::from(last.distance());
    let decode = |a: &Label, b: &Label| a.nca(b).map_or(0, |ancestor| name(ancestor.last()));
    let run = |mode| {
        let ours = |[a, b]: [ShortLabel; 2]| a.nca(b).map_or(0, ShortLabel::to_bits);
        // Reading the root brings the front of a label into the cache.
        let touch = |node: usize| (&paper[node], paper[node].root());
        [
            nanoseconds(&queries, mode, |node| short[node], ours),
            nanoseconds(
                &queries,
                mode,
                touch,
                |[a, b]| if a.1 == b.1 { decode(a.0, b.0) } else { 0 },
            ),
            nanoseconds(
                &queries,
                mode,
                |node| table.place_of[node],
                |places| table.nca(places).into(),
            ),
        ]
    };
    let bytes = [size_of_val(short), paper.iter().map(bytes_of).sum(), table.bytes()];
    for (mode, asked) in [(Mode::OneByOne, "one by one"), (Mode::Batched, "in batches")] {
        println!("{shape} tree of {nodes} nodes, {asked}: ns a query, median / mean / worst run");
        compare(&Vec::from_iter((0..RUNS).map(|_| run(mode))), bytes.map(|all| all / nodes), nodes);
    }
}

/// Prints the times and the bytes a node of short labels, the paper's, and the table.
fn compare(runs: &[[f64; 3]], bytes: [usize; 3], nodes: usize) {
    for (at, name) in ["short labels", "the paper's labels", "sparse table"].iter().enumerate() {
        let times = runs.iter().map(|run| run[at]);
        let (Spread { median, mean, worst }, bytes) = (Spread::of(times), bytes[at]);
        println!("  {name:<20} {median:>6.1} / {mean:>6.1} / {worst:>6.1} {bytes:>5} bytes a node");
    }
    let speed = |rival: usize| median(runs.iter().map(|run| run[rival] / run[0]));
    report("  short decoder: times as fast as Label::nca", speed(1), AtLeast(1.0), "");
    if nodes >= 1_000_000 {
        report("  short decoder: times as fast as the table", speed(2), AtLeast(2.0), "");
    }
}

fn sizes() {
    println!("label bits, mean / largest");
    for nodes in [1_000, 10_000, 100_000, 1_000_000] {
        let cells = shapes().map(|(name, parent)| {
            let labels = Forest::from_parents(&tree(nodes, parent)).expect("a tree").labels();
            let bits = || labels.as_slice().iter().map(Label::encoded_bits);
            format!(
                "{name} {:.0} / {}",
                bits().sum::<usize>() as f64 / nodes as f64,
                bits().max().unwrap_or(0)
            )
        });
        println!(
            "{nodes:>9} nodes: log² n {:.0}, {}",
            (nodes as f64).log2().powi(2),
            cells.join(", ")
        );
    }
}

fn main() {
    if is_wanted("decoder") {
        for nodes in [10_000, 1_000_000] {
            shapes().into_iter().for_each(|shape| decoder(nodes, shape));
        }
    }
    if is_wanted("label bits") {
        sizes();
    }
}
