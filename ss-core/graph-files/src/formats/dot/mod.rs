//! Graphviz's DOT, by recursive descent over its grammar.
//!
//! ```text
//! graph      [strict] (graph | digraph) [name] block
//! block      { (defaults | statement) … }
//! statement  name = value,  or  side [-- side …] [attributes]
//! side       node [, node …],  or  [subgraph [name]] block
//! ```
//!
//! Each mention of a node is appended to one list, so the members of a subgraph are a range of that
//! list, and nesting copies nothing. `{a b} -- {c d}` joins every node on the left to every node on
//! the right. That product is counted against the size limit before it is built; all else is linear.

mod edges;
mod lexer;

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use self::edges::{Edges, WeightChange};
use self::lexer::{Lexer, Token};
use crate::builder::GraphBuilder;
use crate::error::Place;
use crate::graph::NodeIndex;
use crate::text::same_name;
use crate::{Decimal, ReadError};

type Attributes<'t> = Vec<(Cow<'t, str>, Cow<'t, str>, Place<'t>)>;

/// One side of an edge.
enum Side<'t> {
    /// A range of `Parser::mentions`.
    Nodes(Range<usize>),
    /// All ranges of the subgraph of this name.
    Subgraph(Cow<'t, str>),
}

struct Parser<'t, 'g, 'o> {
    lexer: Lexer<'t>,
    graph: &'g mut GraphBuilder<'o>,
    /// Every mention of a node, in the order of the text.
    mentions: Vec<NodeIndex>,
    /// The ranges of `mentions` in each named subgraph, which may be opened several times.
    subgraphs: HashMap<Cow<'t, str>, Vec<Range<usize>>>,
    /// The number of each named subgraph, by that of the one around it and its name.
    scopes: HashMap<(usize, Cow<'t, str>), usize>,
    /// What each graph or subgraph has itself set as the default weight.
    defaults: Vec<WeightChange>,
    edges: Edges<'t>,
}

/// The graph or subgraph that a statement stands in.
#[derive(Clone, Copy)]
struct Scope {
    number: usize,
    depth: usize,
    default: Option<Decimal>,
}

/// Takes `[strict] graph [name] {`, and says whether the graph is strict, and whether directed.
fn header(lexer: &mut Lexer<'_>) -> Result<(bool, bool), ReadError> {
    let is_strict = lexer.take("strict")?;
    let is_directed = lexer.take("digraph")?;
    if !is_directed {
        lexer.expect("graph")?;
    }
    lexer.take_id()?;
    if lexer.is_at("{") { Ok((is_strict, is_directed)) } else { Err(lexer.unexpected("`{`")) }
}

pub(crate) fn recognizes(text: &str) -> bool {
    // `graph a {'weight': 1}` is an edge.
    let opens = |mut lexer: Lexer<'_>| {
        header(&mut lexer).is_ok() && !lexer.place.rest_of_line().starts_with("{'")
    };
    Lexer::new(text).is_ok_and(opens)
}

pub(crate) fn read(text: &str, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    let mut lexer = Lexer::new(text)?;
    let (is_strict, is_directed) = header(&mut lexer)?;
    graph.is_directed = is_directed;
    let (mentions, subgraphs, scopes) = Default::default();
    let (defaults, edges) = (vec![WeightChange::Untouched], Edges::new(is_strict, is_directed));
    let mut parser = Parser { lexer, graph, mentions, subgraphs, scopes, defaults, edges };
    parser.block(Scope { number: 0, depth: 1, default: None })?;
    parser.lexer.take(";")?;
    if parser.lexer.token == Token::End {
        parser.edges.finish(parser.graph);
        Ok(())
    } else {
        Err(parser.lexer.unexpected("the end of the file after one graph"))
    }
}

// `block`, `statement` and `subgraph` call each other. They do little else, so that the deepest
// nesting fits a thread's stack even without optimization.
impl<'t> Parser<'t, '_, '_> {
    /// `{ statements }`. A default weight set inside it holds there, and when it is opened again.
    fn block(&mut self, mut scope: Scope) -> Result<(), ReadError> {
        self.lexer.place.check_nesting(scope.depth)?;
        self.lexer.expect("{")?;
        while !self.lexer.is_at("}") {
            if !self.take_defaults(&mut scope)? {
                self.statement(scope)?;
            }
        }
        self.lexer.expect("}")
    }

    /// Takes `edge [...]`, `node [...]`, `graph [...]` or `;`, if one is next.
    fn take_defaults(&mut self, scope: &mut Scope) -> Result<bool, ReadError> {
        if self.lexer.take("edge")? {
            let attributes = self.attributes()?;
            if let change @ WeightChange::To(weight) = self.weight(&attributes)? {
                (self.defaults[scope.number], scope.default) = (change, weight);
            }
        } else if self.lexer.take("node")? || self.lexer.take("graph")? {
            self.attributes()?;
        } else {
            return self.lexer.take(";");
        }
        Ok(true)
    }

    /// A graph attribute, a node, a subgraph, or a chain of edges.
    fn statement(&mut self, scope: Scope) -> Result<(), ReadError> {
        let (place, is_node) = (self.lexer.place, matches!(self.lexer.token, Token::Id(_)));
        let mut chain = Vec::new();
        while chain.is_empty() || self.take_link()? {
            let side = match self.lexer.token {
                Token::Id(_) => self.nodes(chain.is_empty()),
                _ => self.subgraph(scope).map(Some),
            };
            let Some(side) = side? else { return Ok(()) };
            chain.push(side);
        }
        self.finish_statement(&chain, is_node, scope, place)
    }

    fn take_link(&mut self) -> Result<bool, ReadError> {
        Ok(self.lexer.take("--")? || self.lexer.take("->")?)
    }

    /// Takes the attributes, and gives them to the node or to the edges of the chain.
    fn finish_statement(
        &mut self,
        chain: &[Side<'t>],
        is_node: bool,
        scope: Scope,
        place: Place<'_>,
    ) -> Result<(), ReadError> {
        let attributes = self.attributes()?;
        if let [only] = chain {
            if let (true, Side::Nodes(nodes)) = (is_node, only) {
                let shown = Vec::from_iter(
                    attributes.iter().map(|(name, value, _)| (&**name, as_shown(name, value))),
                );
                let pairs = Vec::from_iter(shown.iter().map(|(name, value)| (*name, &**value)));
                self.graph.describe(self.mentions[nodes.start], &pairs);
            }
            return Ok(());
        }

        let weight = self.weight(&attributes)?;
        let key = attributes
            .iter()
            .rfind(|(name, ..)| name == "key")
            .map(|(_, key, _)| self.edges.key(key.clone()));
        for sides in chain.windows(2) {
            let (tails, heads) = (self.members(&sides[0], place)?, self.members(&sides[1], place)?);
            self.graph.count_implied(tails.len().saturating_mul(heads.len()), place)?;
            for &tail in &tails {
                for &head in &heads {
                    self.edges.add_or_update([tail, head], key, weight, scope.default);
                }
            }
        }
        Ok(())
    }

    /// Takes the nodes `name, …`. At the start of a statement this may turn out to be the graph's
    /// attribute `name = value`, which gives `None`.
    fn nodes(&mut self, opens_statement: bool) -> Result<Option<Side<'t>>, ReadError> {
        let (start, mut name) = (self.mentions.len(), self.lexer.take_id()?);
        if opens_statement && self.lexer.take("=")? {
            return self.lexer.expect_id("a value").map(|_| None);
        }
        while let Some(node) = name.take() {
            self.mentions.push(self.graph.node(&node));
            while self.lexer.take(":")? {
                self.lexer.expect_id("a port")?;
            }
            if self.lexer.take(",")? {
                name = Some(self.lexer.expect_id("a node")?);
            }
        }
        Ok(Some(Side::Nodes(start..self.mentions.len())))
    }

    fn subgraph(&mut self, outer: Scope) -> Result<Side<'t>, ReadError> {
        let (start, name) = (self.mentions.len(), self.subgraph_name()?);
        if self.lexer.is_at("{") {
            let inner = self.enter(outer, name.clone());
            self.block(inner)?;
        }
        let range = start..self.mentions.len();
        let Some(name) = name else { return Ok(Side::Nodes(range)) };
        self.subgraphs.entry(name.clone()).or_default().push(range);
        Ok(Side::Subgraph(name))
    }

    fn subgraph_name(&mut self) -> Result<Option<Cow<'t, str>>, ReadError> {
        let name = if self.lexer.take("subgraph")? { self.lexer.take_id()? } else { None };
        if name.is_none() && !self.lexer.is_at("{") {
            return Err(self.lexer.unexpected("a node, a subgraph or `}`"));
        }
        Ok(name)
    }

    /// The scope of a subgraph inside `outer`. A name that was used there before gives the same one.
    fn enter(&mut self, outer: Scope, name: Option<Cow<'t, str>>) -> Scope {
        let fresh = self.defaults.len();
        self.defaults.push(WeightChange::Untouched);
        let number =
            name.map_or(fresh, |name| *self.scopes.entry((outer.number, name)).or_insert(fresh));
        Scope {
            number,
            depth: outer.depth + 1,
            default: self.defaults[number].applied_to(outer.default),
        }
    }

    /// The distinct nodes of a side.
    fn members(&mut self, side: &Side<'t>, place: Place<'_>) -> Result<Vec<NodeIndex>, ReadError> {
        let ranges = match side {
            Side::Nodes(range) => std::slice::from_ref(range),
            Side::Subgraph(name) => &self.subgraphs[name],
        };
        self.graph.count_implied(ranges.iter().map(|range| range.len().max(1)).sum(), place)?;
        let mut members: Vec<NodeIndex> =
            ranges.iter().flat_map(|range| &self.mentions[range.clone()]).copied().collect();
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }

    fn attributes(&mut self) -> Result<Attributes<'t>, ReadError> {
        let mut attributes = Vec::new();
        while self.lexer.take("[")? {
            while !self.lexer.take("]")? {
                let name = self.lexer.expect_id("an attribute or `]`")?;
                let place = self.lexer.place;
                // A number on its own is the rest of something like `weight=1,5`.
                if name.starts_with(|c: char| c.is_ascii_digit()) && !self.lexer.is_at("=") {
                    return Err(self
                        .lexer
                        .unexpected("`=` after a number that stands as an attribute"));
                }
                let value = if self.lexer.take("=")? {
                    self.lexer.expect_id("a value")?
                } else {
                    "true".into()
                };
                attributes.push((name, value, place));
                if !self.lexer.take(",")? {
                    self.lexer.take(";")?;
                }
            }
        }
        Ok(attributes)
    }

    fn weight(&mut self, attributes: &Attributes<'t>) -> Result<WeightChange, ReadError> {
        let wanted = self.graph.settings.weight_name();
        let mention =
            attributes.iter().rfind(|(name, ..)| same_name(name, wanted)).map(|&(.., place)| place);
        let pairs = Vec::from_iter(attributes.iter().map(|(name, value, _)| (&**name, &**value)));
        let weight = self.graph.weight(&pairs, mention.unwrap_or(self.lexer.place))?;
        Ok(if mention.is_some() { WeightChange::To(weight) } else { WeightChange::Untouched })
    }
}

/// An attribute's value; for a label, the text that Graphviz shows, or none if that is the id.
fn as_shown<'a>(name: &str, value: &'a str) -> Cow<'a, str> {
    match (name, value) {
        ("label", "\\N") => "".into(),
        ("label", _) => {
            let on_one_line =
                |part: &str| part.replace("\\n", " ").replace("\\l", " ").replace("\\r", " ");
            let label = Vec::from_iter(value.split("\\\\").map(on_one_line)).join("\\");
            html_escape::decode_html_entities(&label).into_owned().into()
        }
        _ => value.into(),
    }
}
