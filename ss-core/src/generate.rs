//! Seeded networks of well-known shapes.
//!
//! ```
//! use ss_core::generate::Family;
//!
//! let network = "grid".parse::<Family>()?.generate(9, 7)?;
//! assert_eq!((network.node_count(), network.link_count()), (9, 12));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use alloc::{collections::BTreeSet, vec, vec::Vec};

pub use crate::model::path::Path;
use crate::names::named_enum;
use crate::{Legend, Network, NodeId, Position, Rng};

/// The most nodes, and the most links, that [`Family::generate`] makes.
pub const MAX_SIZE: usize = 50_000_000;

/// Random weights lie in `1..=MAX_WEIGHT`, and `geometric` points in a square of this side.
const MAX_WEIGHT: u64 = 1_000_000;

named_enum! {
    /// A shape of network. All but `Geometric` are connected.
    pub enum Family as "family" {
        /// A random tree plus 3n random links, as far as they fit.
        Sparse = "sparse",
        /// A square grid; the last row may be short.
        Grid = "grid",
        /// A cycle.
        Ring = "ring",
        /// A cycle whose weights increase along it.
        Rising = "rising",
        /// A line.
        Path = "path",
        /// One node linked to all others.
        Star = "star",
        /// Every pair linked.
        Complete = "complete",
        /// A random recursive tree: each node hangs from a random earlier one.
        Tree = "tree",
        /// Random points in a square, each linked to about ten near ones, weighted by distance.
        Geometric = "geometric",
        /// Preferential attachment, with three links for each new node.
        ScaleFree = "scale-free",
    }
}

/// The network asked for would exceed [`MAX_SIZE`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{family}:{nodes} is too large: a generated network has at most {MAX_SIZE} nodes and as many links"
)]
pub struct GenerateError {
    family: Family,
    nodes: usize,
}

/// The two ends of a link, by their places in the shape.
type Pair = (usize, usize);
type Point = (u64, u64);

impl Family {
    /// A network of `nodes` nodes, whose ids are `0..nodes` shuffled. Weights are drawn from
    /// 1 to 1,000,000 unless the family says otherwise.
    ///
    /// # Errors
    /// If it would be larger than [`MAX_SIZE`].
    pub fn generate(self, nodes: usize, seed: u64) -> Result<Network<u64>, GenerateError> {
        self.build(nodes, seed).map(|(network, _)| network)
    }

    /// As [`generate`](Self::generate), with the positions of `grid` and `geometric` nodes.
    ///
    /// # Errors
    /// If it would be larger than [`MAX_SIZE`].
    pub fn generate_with_legend(
        self,
        nodes: usize,
        seed: u64,
    ) -> Result<(Network<u64>, Legend), GenerateError> {
        let (network, points) = self.build(nodes, seed)?;
        let mut legend = Legend::new();
        for (&id, (x, y)) in network.ids().iter().zip(points) {
            legend.set_position(id, Position { x: x as f64, y: y as f64 });
        }
        Ok((network, legend))
    }

    fn build(self, n: usize, seed: u64) -> Result<(Network<u64>, Vec<Point>), GenerateError> {
        let too_large = GenerateError { family: self, nodes: n };
        if n.saturating_mul(self.links_per_node(n)) > MAX_SIZE {
            return Err(too_large);
        }
        let rng = &mut Rng::new(seed);
        let mut ids: Vec<NodeId> = (0..n as u64).map(NodeId).collect();
        rng.shuffle(&mut ids);

        let side = n.saturating_sub(1).isqrt() + 1;
        let points: Vec<Point> = match self {
            Self::Grid => (0..n).map(|at| ((at % side) as u64, (at / side) as u64)).collect(),
            Self::Geometric => {
                (0..n).map(|_| (rng.below(MAX_WEIGHT), rng.below(MAX_WEIGHT))).collect()
            }
            _ => Vec::new(),
        };
        let path = (1..n).map(|at| (at - 1, at));
        let pairs: Vec<Pair> = match self {
            Self::Sparse => sparse(n, rng),
            Self::Grid => {
                let columns = (side..n).map(|at| (at - side, at));
                path.filter(|&(_, at)| at % side != 0).chain(columns).collect()
            }
            Self::Ring | Self::Rising => path.chain((n > 2).then(|| (n - 1, 0))).collect(),
            Self::Path => path.collect(),
            Self::Star => (1..n).map(|at| (0, at)).collect(),
            Self::Complete => (0..n).flat_map(|b| (0..b).map(move |a| (a, b))).collect(),
            Self::Tree => tree(n, rng),
            Self::Geometric => near_pairs(&points),
            Self::ScaleFree => scale_free(n, rng),
        };
        let links = pairs.into_iter().zip(1..).map(|((a, b), rank)| {
            let weight = match self {
                Self::Rising => rank,
                Self::Geometric => distance(points[a], points[b]),
                _ => 1 + rng.below(MAX_WEIGHT),
            };
            (ids[a], ids[b], weight)
        });
        let network = Network::new(ids.iter().copied(), links).map_err(|_| too_large)?;
        Ok((network, points))
    }

    fn links_per_node(self, n: usize) -> usize {
        match self {
            Self::Complete => n.div_ceil(2),
            Self::Geometric => 5,
            Self::Sparse => 4,
            Self::ScaleFree => 3,
            Self::Grid => 2,
            Self::Ring | Self::Rising | Self::Path | Self::Star | Self::Tree => 1,
        }
    }
}

fn tree(n: usize, rng: &mut Rng) -> Vec<Pair> {
    (1..n).map(|at| (rng.below(at as u64) as usize, at)).collect()
}

fn sparse(n: usize, rng: &mut Rng) -> Vec<Pair> {
    let mut pairs: BTreeSet<Pair> = tree(n, rng).into_iter().collect();
    let wanted = (pairs.len() + 3 * n).min(n.saturating_mul(pairs.len()) / 2);
    while pairs.len() < wanted {
        let [a, b] = [(); 2].map(|()| rng.below(n as u64) as usize);
        if a != b {
            pairs.insert((a.min(b), a.max(b)));
        }
    }
    pairs.into_iter().collect()
}

fn scale_free(n: usize, rng: &mut Rng) -> Vec<Pair> {
    let mut pairs: Vec<Pair> = Vec::new();
    for at in 1..n {
        let mut targets = BTreeSet::new();
        while targets.len() < at.min(3) {
            // A random end of a random link is a node drawn in proportion to its degree.
            let (a, b) = rng.pick(&pairs).copied().unwrap_or((0, 0));
            targets.insert(if rng.one_in(2) { a } else { b });
        }
        pairs.extend(targets.into_iter().map(|target| (target, at)));
    }
    pairs
}

fn distance(a: Point, b: Point) -> u64 {
    (a.0.abs_diff(b.0).pow(2) + a.1.abs_diff(b.1).pow(2)).isqrt()
}

/// The pairs closer than a radius that takes in about ten points, found cell by cell.
fn near_pairs(points: &[Point]) -> Vec<Pair> {
    let radius = (MAX_WEIGHT.pow(2) * 16 / 5 / points.len().max(1) as u64).isqrt();
    let cell_of = |coordinate: u64| (coordinate / radius) as usize + 1;
    let side = cell_of(MAX_WEIGHT) + 2;
    let mut cells: Vec<Vec<usize>> = vec![Vec::new(); side * side];
    let mut pairs = Vec::new();
    for (at, &point) in points.iter().enumerate() {
        let (column, row) = (cell_of(point.0), cell_of(point.1));
        let around = (row - 1..=row + 1).flat_map(|row| &cells[row * side + column - 1..][..3]);
        let near = around.flatten().filter(|&&other| distance(points[other], point) < radius);
        pairs.extend(near.map(|&other| (other, at)));
        cells[row * side + column].push(at);
    }
    pairs
}
