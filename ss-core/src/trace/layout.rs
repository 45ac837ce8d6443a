//! Where nodes are drawn: at their coordinates, or so that distance on the page follows hops.

use std::{collections::VecDeque, vec, vec::Vec};

use crate::{Position, Rng};

type Point = [f64; 2];

/// The most pairs of nodes whose distance is kept in view; beyond it, only those with a few pivots.
const MAX_PAIRS: usize = 1_000_000;
/// The fewest pivots, however many nodes there are.
const MIN_PIVOTS: usize = 8;
/// How often each pair of nodes is pulled toward its distance.
const SWEEPS: i32 = 20;
/// The share of its error by which a link is corrected in the last sweep. In the first, every pair is
/// corrected wholly, and the share falls exponentially between the two.
const LAST_RATE: f64 = 0.05;
/// Nodes that are not connected are kept this share of the diameter apart.
const APART_IF_UNCONNECTED: f64 = 0.75;
/// Two nodes at one point count as this far apart, so that nothing is divided by zero.
const LEAST_DISTANCE: f64 = 1e-9;

/// A larger coordinate is ignored, as sums and differences of such could overflow.
const MAX_COORDINATE: f64 = 1e150;
/// Results are rounded to one part in this many, which is finer than any screen and keeps traces short.
const RESOLUTION: f64 = 1e5;
/// A node without coordinates is placed up to the map's extent over this from its neighbours' centre.
const EXTENT_OVER_SCATTER: f64 = 60.0;
/// One without placed neighbours is placed the map's extent over this above the top.
const EXTENT_OVER_MARGIN: f64 = 30.0;

/// A point in the unit square for each node, with y growing downward.
pub(super) fn arrange(
    known: &[Option<Position>],
    links: impl Iterator<Item = (usize, usize)>,
) -> Vec<Point> {
    let mut neighbors = vec![Vec::new(); known.len()];
    for (a, b) in links {
        neighbors[a].push(b);
        neighbors[b].push(a);
    }
    let point = |at: Position| {
        Some([at.x, -at.y]).filter(|point| point.iter().all(|value| value.abs() < MAX_COORDINATE))
    };
    let known: Vec<Option<Point>> = known.iter().map(|position| position.and_then(point)).collect();
    let mut placed = known.iter().flatten();
    let is_spread = placed.next().is_some_and(|first| placed.any(|other| other != first));
    let points = if is_spread && 2 * known.iter().flatten().count() >= known.len() {
        heighten(fill_gaps(known, &neighbors))
    } else {
        lay_flat(by_hops(&neighbors))
    };

    let (corner, extent) = bounds(points.iter());
    points
        .iter()
        .map(|point| {
            [0, 1].map(|axis| {
                ((point[axis] - corner[axis]) / extent * RESOLUTION).round() / RESOLUTION
            })
        })
        .collect()
}

/// The least corner, and the longer side.
fn bounds<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> (Point, f64) {
    let extreme = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|axis| points.clone().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
    };
    let (least, most) = (extreme(f64::min), extreme(f64::max));
    (least, (most[0] - least[0]).max(most[1] - least[1]).max(f64::MIN_POSITIVE))
}

/// Stretches a very flat map, such as one of two continents, to at most twice its height.
fn heighten(points: Vec<Point>) -> Vec<Point> {
    let (corner, extent) = bounds(points.iter());
    let height = points.iter().map(|point| point[1] - corner[1]).fold(f64::MIN_POSITIVE, f64::max);
    let stretch = (0.5 * extent / height).clamp(1.0, 2.0);
    points.into_iter().map(|[x, y]| [x, y * stretch]).collect()
}

/// Turns the drawing so that its long axis is level, as screens are wide.
fn lay_flat(points: Vec<Point>) -> Vec<Point> {
    let centre = [0, 1]
        .map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let moment = |a: usize, b: usize| {
        points.iter().map(|point| (point[a] - centre[a]) * (point[b] - centre[b])).sum::<f64>()
    };
    let (sin, cos) = (0.5 * (2.0 * moment(0, 1)).atan2(moment(0, 0) - moment(1, 1))).sin_cos();
    points.into_iter().map(|[x, y]| [x * cos + y * sin, y * cos - x * sin]).collect()
}

/// A random number from -1 to 1.
fn jitter(rng: &mut Rng) -> f64 {
    rng.below(1 << 20) as f64 / f64::from(1 << 19) - 1.0
}

/// Puts each node without coordinates near its placed neighbours, or else along the top.
fn fill_gaps(mut points: Vec<Option<Point>>, neighbors: &[Vec<usize>]) -> Vec<Point> {
    let (corner, extent) = bounds(points.iter().flatten());
    let rng = &mut Rng::new(0);
    let mut queue: VecDeque<usize> =
        (0..points.len()).filter(|&node| points[node].is_some()).collect();
    while let Some(placed) = queue.pop_front() {
        for &node in &neighbors[placed] {
            if points[node].is_none() {
                let around: Vec<Point> =
                    neighbors[node].iter().filter_map(|&other| points[other]).collect();
                let mean = |axis: usize| {
                    around.iter().map(|point| point[axis]).sum::<f64>() / around.len() as f64
                };
                points[node] = Some(
                    [0, 1].map(|axis| mean(axis) + jitter(rng) * extent / EXTENT_OVER_SCATTER),
                );
                queue.push_back(node);
            }
        }
    }
    points
        .into_iter()
        .map(|point| {
            point.unwrap_or_else(|| {
                [corner[0] + jitter(rng).abs() * extent, corner[1] - extent / EXTENT_OVER_MARGIN]
            })
        })
        .collect()
}

/// Stress minimization by stochastic gradient descent (Zheng, Pawar and Goodman, 2018).
fn by_hops(neighbors: &[Vec<usize>]) -> Vec<Point> {
    let rng = &mut Rng::new(0);
    let mut pivots: Vec<usize> = (0..neighbors.len()).collect();
    rng.shuffle(&mut pivots);
    pivots.truncate((MAX_PAIRS / neighbors.len().max(1)).max(MIN_PIVOTS));

    let mut pairs: Vec<(usize, usize, f64)> = Vec::new();
    for (a, around) in neighbors.iter().enumerate() {
        pairs.extend(around.iter().filter(|&&b| a < b).map(|&b| (a, b, 1.0)));
    }
    let hops: Vec<Vec<Option<u32>>> =
        pivots.iter().map(|&pivot| hops_from(pivot, neighbors)).collect();
    let diameter = f64::from(hops.iter().flatten().flatten().copied().max().unwrap_or(0)) + 1.0;
    for (&pivot, hops) in pivots.iter().zip(hops) {
        let far = hops.into_iter().enumerate().filter(|(_, hops)| hops.is_none_or(|hops| hops > 1));
        pairs.extend(far.map(|(node, hops)| {
            (pivot, node, hops.map_or(diameter * APART_IF_UNCONNECTED + 1.0, f64::from))
        }));
    }
    rng.shuffle(&mut pairs);

    let mut points: Vec<Point> = neighbors.iter().map(|_| [jitter(rng), jitter(rng)]).collect();
    for sweep in 0..SWEEPS {
        let rate = diameter.powi(2)
            * (LAST_RATE / diameter.powi(2)).powf(f64::from(sweep) / f64::from(SWEEPS - 1));
        for &(a, b, wanted) in &pairs {
            let apart = [0, 1].map(|axis| points[a][axis] - points[b][axis]);
            let distance = (apart[0].powi(2) + apart[1].powi(2)).sqrt().max(LEAST_DISTANCE);
            let pull = (rate / wanted.powi(2)).min(1.0) * (distance - wanted) / distance / 2.0;
            points[a] = [0, 1].map(|axis| points[a][axis] - pull * apart[axis]);
            points[b] = [0, 1].map(|axis| points[b][axis] + pull * apart[axis]);
        }
    }
    points
}

fn hops_from(start: usize, neighbors: &[Vec<usize>]) -> Vec<Option<u32>> {
    let mut hops = vec![None; neighbors.len()];
    let mut queue = VecDeque::from([(start, 0)]);
    while let Some((node, count)) = queue.pop_front() {
        if hops[node].is_none() {
            hops[node] = Some(count);
            queue.extend(neighbors[node].iter().map(|&next| (next, count + 1)));
        }
    }
    hops
}
