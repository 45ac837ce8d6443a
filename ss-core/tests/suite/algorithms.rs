//! Small algorithms for the tests.

use ss_core::anonymous::{Port, PortNumbering};
use ss_core::behaviour::Behaviour;
use ss_core::{protocol::Protocol, *};

pub const RULE: Rule = Rule::new("Rule");

/// What a node of a [`Toy`] sees.
pub struct Seen<'a> {
    pub id: u64,
    pub own: u8,
    pub around: Vec<u8>,
    pub draw: &'a dyn Fn(u32) -> u32,
}

/// An algorithm on bytes, given by two functions.
#[derive(Clone, Debug)]
pub struct Toy {
    pub name: &'static str,
    pub rules: fn(Seen<'_>) -> Moves<u8>,
    pub is_right: fn(Seen<'_>) -> bool,
}

fn look<R>(node: &impl View<u8>, at: fn(Seen<'_>) -> R) -> R {
    at(Seen {
        id: node.id().0,
        own: *node.state(),
        around: node.neighbors().map(|n| *n.state).collect(),
        draw: &|sides| node.draw(sides),
    })
}

impl Algorithm for Toy {
    type State = u8;
    type Weight = ();

    fn name(&self) -> String {
        self.name.into()
    }

    fn clean_state(&self, _: NodeId) -> u8 {
        0
    }

    fn moves(&self, node: &impl View<u8>) -> Moves<u8> {
        look(node, self.rules)
    }
}

impl Legitimacy for Toy {
    type Reference = ();

    fn holds_at(&self, (): &(), node: &impl View<u8>) -> bool {
        look(node, self.is_right)
    }

    fn holds(&self, (): &(), _: Configuration<'_, u8>) -> bool {
        true
    }
}

impl Corruptible for Toy {
    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> u8 {
        noise.any_number(255) as u8
    }
}

/// Every node adopts the largest value around it.
pub const MAXIMUM: Toy = Toy {
    name: "maximum",
    rules: |node| {
        let largest = node.around.iter().copied().max().unwrap_or(0);
        RULE.when(largest > node.own, || largest)
    },
    is_right: |node| node.around.iter().all(|&other| other == node.own),
};

/// Every node counts down by itself.
pub const COUNTDOWN: Toy = Toy {
    name: "countdown",
    rules: |node| RULE.when(node.own > 0, || node.own - 1),
    is_right: |node| node.own == 0,
};

/// Every node is always enabled.
pub const RESTLESS: Toy =
    Toy { name: "restless", rules: |node| RULE.to(node.own.wrapping_add(1)), is_right: |_| false };

/// Colouring with dice, and with two rules for the daemon to choose from.
pub const DICE: Toy = Toy {
    name: "dice",
    rules: |node| {
        let (clashes, colours) = (node.around.contains(&node.own), 2 * node.around.len() as u32);
        let redraw = |rule: Rule, offset: u8| {
            rule.when(clashes, || (node.draw)(colours.min(100)) as u8 + offset)
        };
        redraw(Rule::new("Low"), 0).and(redraw(Rule::new("High"), 1))
    },
    is_right: |node| !node.around.contains(&node.own),
};

/// Dijkstra's token ring on `nodes` nodes with `k` states.
pub fn dijkstra(nodes: u32, k: u32) -> Protocol<u32> {
    let ring = Ring::new(nodes);
    Protocol::new("token ring", 0..k, move |node| {
        let Some(&left) = ring.left(node) else { return Moves::none() };
        match node.id() {
            NodeId(0) => Rule::new("Increment").when(*node.state() == left, || (left + 1) % k),
            _ => Rule::new("Copy").when(*node.state() != left, || left),
        }
    })
    .legitimate(|all| all.enabled_count() == 1)
}

/// Why [`dijkstra`] converges, with as many states as nodes.
pub fn dijkstras_proof() -> Behaviour<'static, u32> {
    fn values(all: Configuration<'_, u32>) -> Vec<u32> {
        all.iter().map(|(_, &value)| value).collect()
    }
    let one_token = |all: Configuration<'_, u32>| all.enabled_count() == 1;
    let root_is_unique = |all: Configuration<'_, u32>| !values(all)[1..].contains(&values(all)[0]);
    let token_places = |all: Configuration<'_, u32>| {
        Vec::from_iter(values(all).windows(2).map(|pair| pair[0] != pair[1]))
    };
    Behaviour::new()
        .closed("one token stays one", one_token)
        .decreases(
            "tokens move away from the root",
            |step| step.nodes().take(1).all(|root| !root.moved()),
            token_places,
        )
        .leads_to("the root's value becomes unique", |_| true, root_is_unique)
        .leads_to("a unique value sweeps the ring", root_is_unique, one_token)
}

pub fn path(nodes: u64) -> Network {
    Path::new(nodes as u32).network().unwrap()
}

/// Hsu and Huang's maximal matching, in which a node takes the first neighbour that will do.
pub fn matching(ports: &PortNumbering) -> Protocol<Option<Port>> {
    let judge = ports.clone();
    Protocol::anonymous("matching", ports, ports.pointer(), |node| match *node.state() {
        None => {
            let suitor = node.neighbors().find(|other| *other.state == Some(other.back_port));
            let chosen = suitor.or(node.neighbors().find(|other| other.state.is_none()));
            Rule::new("Point").when(chosen.is_some(), || chosen.map(|other| other.port))
        }
        Some(port) => {
            let target = node.neighbor(port);
            let has_hope = target.is_some_and(|it| it.state.is_none_or(|to| to == it.back_port));
            Rule::new("Withdraw").when(!has_hope, || None)
        }
    })
    .legitimate_at_each_node(move |node| {
        let node = judge.view(node);
        match *node.state() {
            Some(port) => node.neighbor(port).is_some_and(|it| *it.state == Some(it.back_port)),
            None => node.neighbors().all(|other| other.state.is_some()),
        }
    })
}
