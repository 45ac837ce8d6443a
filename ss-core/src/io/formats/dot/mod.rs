//! Graphviz's DOT. Edges go to the collector as they are met, so that a product of subgraphs is
//! refused before it is built.

mod lexer;

use std::collections::HashMap;
use std::{borrow::Cow, ops::Range, vec, vec::Vec};

use self::lexer::{Lexer, Token};
use crate::NodeId;
use crate::io::collector::{Collector, same_name};
use crate::io::error::Place;
use crate::io::{Decimal, ReadError};

type Attributes<'t> = Vec<(Cow<'t, str>, Cow<'t, str>, Place<'t>)>;

/// One side of an edge.
enum Side<'t> {
    /// A stretch of `Parser::mentions`.
    Nodes(Range<usize>),
    /// All stretches of the subgraph of this name.
    Subgraph(Cow<'t, str>),
}

struct Parser<'t, 'g, 'o> {
    lexer: Lexer<'t>,
    graph: &'g mut Collector<'o>,
    mentions: Vec<NodeId>,
    subgraphs: HashMap<Cow<'t, str>, Vec<Range<usize>>>,
}

/// Takes `[strict] graph [name] {`, and says whether the graph is directed.
fn header(lexer: &mut Lexer<'_>) -> Result<bool, ReadError> {
    lexer.take("strict")?;
    let is_directed = lexer.take("digraph")?;
    if !is_directed {
        lexer.expect("graph")?;
    }
    lexer.take_id()?;
    if lexer.is_at("{") { Ok(is_directed) } else { Err(lexer.unexpected("`{`")) }
}

pub(in crate::io) fn opens(text: &str) -> bool {
    Lexer::new(text).and_then(|mut lexer| header(&mut lexer)).is_ok()
}

pub(in crate::io) fn read(text: &str, graph: &mut Collector<'_>) -> Result<(), ReadError> {
    let mut lexer = Lexer::new(text)?;
    graph.is_directed = header(&mut lexer)?;
    let mut parser = Parser { lexer, graph, mentions: Vec::new(), subgraphs: HashMap::new() };
    parser.block(None, 1)?;
    parser.lexer.take(";")?;
    if parser.lexer.token == Token::End {
        Ok(())
    } else {
        Err(parser.lexer.unexpected("the end of the file after one graph"))
    }
}

impl<'t> Parser<'t, '_, '_> {
    /// `{ statements }`. A default weight set inside it ends with it.
    fn block(&mut self, mut default: Option<Decimal>, depth: usize) -> Result<(), ReadError> {
        self.lexer.place.check_nesting(depth)?;
        self.lexer.expect("{")?;
        while !self.lexer.take("}")? {
            if self.lexer.take("edge")? {
                let attributes = self.attributes()?;
                default = self.weight(&attributes, default)?;
            } else if self.lexer.take("node")? || self.lexer.take("graph")? {
                self.attributes()?;
            } else if !self.lexer.take(";")? {
                self.statement(default, depth)?;
            }
        }
        Ok(())
    }

    /// A graph attribute, a node, a subgraph, or a chain of edges.
    fn statement(&mut self, default: Option<Decimal>, depth: usize) -> Result<(), ReadError> {
        let place = self.lexer.place;
        let name = self.lexer.take_id()?;
        if name.is_some() && self.lexer.take("=")? {
            return self.lexer.expect_id("a value").map(drop);
        }
        let is_node = name.is_some();
        let mut chain = vec![self.side(name, default, depth)?];
        while self.lexer.take("--")? || self.lexer.take("->")? {
            let name = self.lexer.take_id()?;
            chain.push(self.side(name, default, depth)?);
        }
        let attributes = self.attributes()?;
        if let [only] = &chain[..] {
            if let (true, Side::Nodes(nodes)) = (is_node, only) {
                self.graph.locate(
                    self.mentions[nodes.start],
                    attributes.iter().map(|(name, value, _)| (&**name, &**value)),
                );
            }
            return Ok(());
        }

        let weight = self.weight(&attributes, default)?;
        for sides in chain.windows(2) {
            let (tails, heads) = (self.members(&sides[0], place)?, self.members(&sides[1], place)?);
            self.graph.expand_by(tails.len().saturating_mul(heads.len()), place)?;
            for &tail in &tails {
                heads.iter().for_each(|&head| self.graph.edge(tail, head, weight));
            }
        }
        Ok(())
    }

    /// The nodes `name, …` if a name was taken, or else a subgraph.
    fn side(
        &mut self,
        mut name: Option<Cow<'t, str>>,
        default: Option<Decimal>,
        depth: usize,
    ) -> Result<Side<'t>, ReadError> {
        let start = self.mentions.len();
        if name.is_none() {
            return self.subgraph(default, depth);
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
        Ok(Side::Nodes(start..self.mentions.len()))
    }

    fn subgraph(&mut self, default: Option<Decimal>, depth: usize) -> Result<Side<'t>, ReadError> {
        let start = self.mentions.len();
        let name = if self.lexer.take("subgraph")? { self.lexer.take_id()? } else { None };
        if self.lexer.is_at("{") {
            self.block(default, depth + 1)?;
        } else if name.is_none() {
            return Err(self.lexer.unexpected("a node, a subgraph or `}`"));
        }
        let stretch = start..self.mentions.len();
        let Some(name) = name else { return Ok(Side::Nodes(stretch)) };
        self.subgraphs.entry(name.clone()).or_default().push(stretch);
        Ok(Side::Subgraph(name))
    }

    fn members(&mut self, side: &Side<'t>, place: Place<'_>) -> Result<Vec<NodeId>, ReadError> {
        let stretches = match side {
            Side::Nodes(stretch) => core::slice::from_ref(stretch),
            Side::Subgraph(name) => &self.subgraphs[name],
        };
        self.graph.expand_by(stretches.iter().map(|stretch| stretch.len().max(1)).sum(), place)?;
        let mut members: Vec<NodeId> =
            stretches.iter().flat_map(|stretch| &self.mentions[stretch.clone()]).copied().collect();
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
                _ = self.lexer.take(",")? || self.lexer.take(";")?;
            }
        }
        Ok(attributes)
    }

    /// The weight in `attributes`; `default` if they do not mention it, and none if they blank it.
    fn weight(
        &mut self,
        attributes: &Attributes<'t>,
        default: Option<Decimal>,
    ) -> Result<Option<Decimal>, ReadError> {
        let wanted = self.graph.wanted.weight_name();
        let mention =
            attributes.iter().rfind(|(name, ..)| same_name(name, wanted)).map(|&(.., place)| place);
        let pairs = attributes.iter().map(|(name, value, _)| (&**name, &**value));
        let weight = self.graph.weight(pairs, mention.unwrap_or(self.lexer.place))?;
        Ok(if mention.is_some() { weight } else { default })
    }
}
