//! Randomized colouring: a node that clashes with a neighbour draws a new colour.

use ss_core::{
    Algorithm, Configuration, Corruptible, Legitimacy, Moves, NodeId, Noise, Rule, View,
};

const RECOLOUR: Rule = Rule::new("Recolour");

/// Nodes use no ids, and each needs at most one colour more than it has neighbours.
#[derive(Clone, Debug)]
pub struct Colouring {
    /// Without dice, a node takes the first free colour.
    pub uses_dice: bool,
}

fn is_free(node: &impl View<u32>, colour: u32) -> bool {
    node.neighbors().all(|neighbor| *neighbor.state != colour)
}

fn is_content(node: &impl View<u32>) -> bool {
    is_free(node, *node.state()) && *node.state() as usize <= node.neighbors().count()
}

impl Algorithm for Colouring {
    type State = u32;
    type Weight = ();

    fn name(&self) -> String {
        "colouring".into()
    }

    fn clean_state(&self, _: NodeId) -> u32 {
        0
    }

    fn moves(&self, node: &impl View<u32>) -> Moves<u32> {
        RECOLOUR.when(!is_content(node), || {
            // Sitting out half the time is what parts two neighbours that move in step.
            let sits_out = self.uses_dice && node.draw(2) == 0;
            (0..)
                .find(|&colour| is_free(node, colour))
                .filter(|_| !sits_out)
                .unwrap_or(*node.state())
        })
    }
}

impl Legitimacy for Colouring {
    type Reference = ();

    fn holds_at(&self, (): &(), node: &impl View<u32>) -> bool {
        is_content(node)
    }

    fn holds(&self, (): &(), _: Configuration<'_, u32>) -> bool {
        true
    }
}

impl Corruptible for Colouring {
    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> u32 {
        noise.any_u32()
    }
}
