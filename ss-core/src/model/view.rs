use crate::model::dice::{Dice, NoDice, SeededDice};
use crate::model::network::{Port, find_port};
use crate::{Algorithm, Moves, Network, NodeId, NodeIndex, Stage};

/// All that a node knows of one neighbour.
#[derive(Debug)]
#[non_exhaustive]
pub struct Neighbor<'a, S, W = ()> {
    /// The neighbour's id.
    pub id: NodeId,
    /// The neighbour's state.
    pub state: &'a S,
    /// The weight of the link to it.
    pub weight: &'a W,
}

impl<'a, S, W> Neighbor<'a, S, W> {
    /// Describes a neighbour, for those who implement [`View`] themselves.
    #[inline]
    pub fn new(id: NodeId, state: &'a S, weight: &'a W) -> Self {
        Self { id, state, weight }
    }
}

impl<S, W> Clone for Neighbor<'_, S, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, W> Copy for Neighbor<'_, S, W> {}

/// All that a rule may read: one node's id and state, and its neighbours'.
///
/// Every runtime in this crate supplies the views. Implement the trait only to run algorithms
/// on a runtime of your own.
pub trait View<S: 'static, W: 'static = ()> {
    /// This node's id.
    fn id(&self) -> NodeId;

    /// This node's state.
    fn state(&self) -> &S;

    /// The neighbours, by rising id.
    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, S, W>>;

    /// The neighbour `id`, or `None` if no link leads there, as with a corrupted pointer.
    fn neighbor(&self, id: NodeId) -> Option<Neighbor<'_, S, W>> {
        self.neighbors().find(|neighbor| neighbor.id == id)
    }

    /// A random number in `0..sides` (0 if `sides` is 0), from the run's seed.
    ///
    /// Draw in actions only: which rules are enabled must not depend on it. The checker tries
    /// every outcome, so keep `sides` small.
    fn draw(&self, sides: u32) -> u32;

    /// A hint for speed: the lowest [stage](crate::Algorithm::stage) that has changed in or
    /// around this node since it was last disabled. The rules of lower stages are still disabled.
    fn first_changed_stage(&self) -> Stage {
        Stage::FIRST
    }
}

/// Finds the state of the node at an index.
pub(crate) trait States<S> {
    fn at(&self, node: NodeIndex) -> &S;
}

impl<S> States<S> for [S] {
    #[inline]
    fn at(&self, node: NodeIndex) -> &S {
        &self[node.get()]
    }
}

impl<S, T: States<S> + ?Sized> States<S> for &T {
    #[inline]
    fn at(&self, node: NodeIndex) -> &S {
        T::at(self, node)
    }
}

/// The view of one node, over flat adjacency and any store of states.
pub(crate) struct PortView<'a, S, W, T: ?Sized, D> {
    pub(crate) id: NodeId,
    pub(crate) state: &'a S,
    pub(crate) ports: &'a [Port],
    pub(crate) weights: &'a [W],
    pub(crate) states: &'a T,
    pub(crate) dice: D,
    pub(crate) stage: Stage,
}

impl<'a, S, W, T: States<S> + ?Sized, D> PortView<'a, S, W, T, D> {
    #[inline(always)]
    pub(crate) fn with_dice(
        network: &'a Network<W>,
        states: &'a T,
        node: NodeIndex,
        dice: D,
    ) -> Self {
        let (ports, weights) = network.adjacency(node);
        let (id, state) = (network.id(node), states.at(node));
        Self { id, state, ports, weights, states, dice, stage: Stage::FIRST }
    }
}

impl<'a, S, W, T: States<S> + ?Sized> PortView<'a, S, W, T, NoDice> {
    #[inline]
    pub(crate) fn new(network: &'a Network<W>, states: &'a T, node: NodeIndex) -> Self {
        Self::with_dice(network, states, node, NoDice)
    }
}

/// The moves of `node`, for callers that are in no hurry. The rules are compiled once for each
/// type of view, so all such callers share this one.
pub(crate) fn moves_at<A: Algorithm>(
    algorithm: &A,
    network: &Network<A::Weight>,
    states: &dyn States<A::State>,
    node: NodeIndex,
    dice: &dyn Dice,
) -> Moves<A::State> {
    algorithm.moves(&PortView::with_dice(network, states, node, dice))
}

/// Whether `node` is enabled. Its dice are arbitrary, as guards do not depend on them, but not
/// stuck at 0, as an action may draw until it gets something else.
#[inline]
pub(crate) fn is_enabled<A: Algorithm>(
    algorithm: &A,
    network: &Network<A::Weight>,
    states: &(impl States<A::State> + ?Sized),
    node: NodeIndex,
) -> bool {
    let dice = SeededDice::new(0, network.id(node), 0);
    !moves_at(algorithm, network, &states, node, &dice).is_empty()
}

/// The views of the nodes from `first` on. Nothing here can panic, so what a caller does not read
/// costs nothing.
#[inline(always)]
pub(crate) fn views_from<'a, S, W>(
    network: &'a Network<W>,
    states: &'a [S],
    first: u32,
) -> impl Iterator<Item = (NodeIndex, PortView<'a, S, W, [S], NoDice>)> {
    let from = first as usize;
    let rows =
        network.ids()[from..].iter().zip(&states[from..]).zip(network.adjacencies_from(from));
    rows.enumerate().map(move |(at, ((&id, state), (ports, weights)))| {
        let view =
            PortView { id, state, ports, weights, states, dice: NoDice, stage: Stage::FIRST };
        (NodeIndex(first + at as u32), view)
    })
}

impl<S: 'static, W: 'static, T: States<S> + ?Sized, D: Dice> View<S, W>
    for PortView<'_, S, W, T, D>
{
    #[inline]
    fn id(&self) -> NodeId {
        self.id
    }

    #[inline]
    fn state(&self) -> &S {
        self.state
    }

    #[inline]
    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, S, W>> {
        let links = self.ports.iter().zip(self.weights);
        links.map(|(port, weight)| Neighbor::new(port.id, self.states.at(port.index), weight))
    }

    #[inline]
    fn neighbor(&self, id: NodeId) -> Option<Neighbor<'_, S, W>> {
        let at = find_port(self.ports, id)?;
        Some(Neighbor::new(id, self.states.at(self.ports[at].index), &self.weights[at]))
    }

    #[inline]
    fn draw(&self, sides: u32) -> u32 {
        self.dice.roll(sides.max(1))
    }

    #[inline]
    fn first_changed_stage(&self) -> Stage {
        self.stage
    }
}
