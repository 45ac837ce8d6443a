//! The decoder beside a central index, and the size of labels.

use nca_label::{Forest, Label};
use ss_core::Rng;
use ss_examples::bench::Target::AtMost;
use ss_examples::bench::{in_turns, is_wanted, report, timed};
use vers_vecs::BinaryRmq;

const QUERIES: usize = 1_000_000;

/// Gives the parent of each node but the first.
type Shape = fn(usize, &mut Rng) -> usize;

fn shapes() -> [(&'static str, Shape); 3] {
    [
        ("path", |node, _| node - 1),
        ("binary", |node, _| (node - 1) / 2),
        ("random", |node, rng| rng.below(node as u64) as usize),
    ]
}

fn tree(nodes: usize, parent: Shape) -> Vec<Option<usize>> {
    let rng = &mut Rng::new(1);
    (0..nodes).map(|node| (node > 0).then(|| parent(node, rng))).collect()
}

/// Between two nodes in preorder, the parent that comes first is their nearest common ancestor.
struct PreorderIndex {
    place_of: Vec<u32>,
    node_at: Vec<u32>,
    parents: BinaryRmq,
}

impl PreorderIndex {
    fn new(parents: &[Option<usize>]) -> Self {
        let mut children = vec![Vec::new(); parents.len()];
        parents.iter().zip(0..).for_each(|(parent, node)| {
            parent.iter().for_each(|&parent| children[parent].push(node))
        });
        let (mut place_of, mut node_at, mut stack) =
            (vec![0; parents.len()], Vec::new(), vec![0_u32]);
        while let Some(node) = stack.pop() {
            place_of[node as usize] = node_at.len() as u32;
            node_at.push(node);
            stack.extend(&children[node as usize]);
        }
        let parents = node_at
            .iter()
            .map(|&node| parents[node as usize].map_or(0, |parent| place_of[parent].into()))
            .collect();
        Self { place_of, node_at, parents: BinaryRmq::from_vec(parents) }
    }

    #[inline]
    fn nca(&self, a: usize, b: usize) -> u64 {
        let (x, y) = (self.place_of[a] as usize, self.place_of[b] as usize);
        if x == y {
            a as u64
        } else {
            self.node_at[self.parents[self.parents.range_min(x.min(y) + 1, x.max(y))] as usize]
                .into()
        }
    }
}

fn decoder(nodes: usize, target: f64) {
    let parents = tree(nodes, shapes()[2].1);
    let (index, labels) =
        (PreorderIndex::new(&parents), Forest::from_parents(&parents).expect("a tree").labels());
    let rng = &mut Rng::new(2);
    let queries: Vec<[u32; 2]> =
        (0..QUERIES).map(|_| [(); 2].map(|()| rng.below(nodes as u64) as u32)).collect();
    let pairs = || queries.iter().map(|&[a, b]| (a as usize, b as usize));
    let all = labels.as_slice();
    assert!(pairs().all(|(a, b)| {
        all[a].nca(&all[b]).is_some_and(|ancestor| ancestor == all[index.nca(a, b) as usize])
    }));

    // The last pair names the ancestor, as the index's number does.
    let decode = |(a, b): (usize, usize)| {
        all[a]
            .nca(&all[b])
            .map_or(0, |ancestor| ancestor.last().head().0 ^ u64::from(ancestor.last().distance()))
    };
    let (ours, theirs) = in_turns(
        15,
        || timed(|| pairs().map(decode).sum::<u64>()).1,
        || timed(|| pairs().map(|(a, b)| index.nca(a, b)).sum::<u64>()).1,
    );
    let detail = format!(
        "{:.1} ns against {:.1} ns a query",
        ours * 1e9 / QUERIES as f64,
        theirs * 1e9 / QUERIES as f64
    );
    report(
        &format!("decoder: times the index, {nodes} nodes"),
        ours / theirs,
        AtMost(target),
        &detail,
    );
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
        decoder(10_000, 1.5);
        decoder(1_000_000, 1.0);
    }
    if is_wanted("label bits") {
        sizes();
    }
}
