//! Pajek: `*Vertices N`, then sections of edges, arcs, lists of neighbours, or a matrix.

use std::borrow::Cow;

use html_escape::decode_html_entities;

use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::error::{Place, quoted};
use crate::graph::NodeIndex;
use crate::numbers::{is_digits, looks_numeric, parse_weight};
use crate::text::data_lines;

/// What may follow a label, if no coordinates do.
const VERTEX_OPTIONS: &str = "ellipse box diamond triangle cross empty house man woman x_fact y_fact s_size phi r q ic bc bw lc la lr lphi fos font url";

/// What may follow the ends of an edge, if no weight does.
const EDGE_OPTIONS: &str = "w c p s a ap l lp lr lphi lc la fos font h1 h2 a1 a2 k1 k2";

/// The sections of a project file that hold values for the nodes. They may stand before the network.
const NODE_DATA: [&str; 4] = ["*partition", "*vector", "*permutation", "*cluster"];

/// A line that begins with `*`, and the lines up to the next.
struct Section<'t> {
    place: Place<'t>,
    heading: Vec<&'t str>,
    lines: Vec<&'t str>,
}

fn is_vertices(line: &str) -> bool {
    line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("*vertices"))
}

pub(crate) fn recognizes(text: &str) -> bool {
    let mut lines = data_lines(text, &['%', '#']);
    let mut first = lines.next().unwrap_or("").split_whitespace();
    let keyword = first.next().unwrap_or("").to_lowercase();
    match keyword.as_str() {
        "*vertices" => first.next().is_some_and(is_digits),
        "*network" => lines.next().is_some_and(is_vertices),
        other => NODE_DATA.contains(&other) && lines.any(is_vertices),
    }
}

/// The words of a line; one in quotes goes on to a quote that ends a word.
fn words<'t>(line: &'t str, text: &str) -> Result<Vec<&'t str>, ReadError> {
    let (mut words, mut rest) = (Vec::new(), line);
    while !rest.is_empty() {
        let (word, after) = match rest.strip_prefix('"') {
            Some(inside) => {
                let mut quotes =
                    inside.match_indices('"').map(|(at, _)| (&inside[..at], &inside[at + 1..]));
                let closed =
                    quotes.find(|(_, after)| after.chars().next().is_none_or(char::is_whitespace));
                closed.ok_or_else(|| Place::of(text, line).syntax("this quote is never closed"))?
            }
            None => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        words.push(word);
        rest = after.trim_start();
    }
    Ok(words)
}

fn sections(text: &str) -> Result<Vec<Section<'_>>, ReadError> {
    let mut sections: Vec<Section<'_>> = Vec::new();
    for line in data_lines(text, &['%', '#']) {
        let place = Place::of(text, line);
        match sections.last_mut() {
            _ if line.starts_with('*') => sections.push(Section {
                place,
                heading: line.split_whitespace().collect(),
                lines: Vec::new(),
            }),
            Some(section) => section.lines.push(line),
            None => return Err(place.expected("`*Vertices N`", line)),
        }
    }
    Ok(sections)
}

pub(crate) fn read(text: &str, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    graph.naming.default_attribute = Some("label");
    // The number of nodes, and in a two-mode (bipartite) network the size of its first side.
    let mut size: Option<(usize, Option<usize>)> = None;
    let mut sections = sections(text)?.into_iter();
    while let Some(section) = sections.next() {
        let (place, keyword) = (section.place, section.heading[0].to_lowercase());
        match (keyword.as_str(), size) {
            ("*network", None) => {}
            ("*vertices", None) => {
                let nodes = place.count(section.heading.get(1).unwrap_or(&""))?;
                let first_side = section.heading.get(2).filter(|word| is_digits(word));
                size = Some((
                    nodes,
                    first_side.map(|word| place.node_number(word, nodes)).transpose()?,
                ));
                graph.count_implied(nodes, place)?;
                graph.number_nodes(1, nodes);
                section.vertices(nodes, graph)?;
            }
            ("*edges" | "*arcs", Some((nodes, _))) => section.edges(nodes, graph)?,
            ("*edgeslist" | "*arcslist", Some((nodes, _))) => section.lists(nodes, graph)?,
            ("*matrix", Some((nodes, first_side))) => section.matrix(nodes, first_side, graph)?,
            // In a project file each of these has a `*Vertices` section of its own.
            _ if NODE_DATA.contains(&keyword.as_str()) => {
                if sections.as_slice().first().is_some_and(|next| is_vertices(next.heading[0])) {
                    sections.next();
                }
            }
            ("*network" | "*vertices", Some(_)) => {
                return Err(place.syntax("a second network; a file may hold only one"));
            }
            (_, None) => return Err(place.expected("`*Vertices N`", &keyword)),
            (_, Some(_)) => {
                return Err(
                    place.syntax(format!("{} is no section of a Pajek network", quoted(&keyword)))
                );
            }
        }
        graph.is_directed |= keyword.starts_with("*arcs") && !section.lines.is_empty();
    }
    size.map(drop).ok_or_else(|| Place::of(text, text).syntax("there is no `*Vertices N` line"))
}

fn node(word: &str, nodes: usize, place: Place<'_>) -> Result<NodeIndex, ReadError> {
    Ok(NodeIndex(place.node_number(word, nodes)? - 1))
}

/// Whether the word is one of the `options`, or an interval of time.
fn is_option(word: &str, options: &str) -> bool {
    word.starts_with('[') || options.split(' ').any(|option| word.eq_ignore_ascii_case(option))
}

/// The `key value` pairs at the end of a line. They are paired from the right, as coordinates or a
/// shape may stand before them.
fn options<'w>(words: &'w [&str]) -> impl Iterator<Item = (&'w str, &'w str)> + Clone {
    words.rchunks_exact(2).map(|pair| (pair[0], pair[1])).filter(|(key, _)| !looks_numeric(key))
}

impl<'t> Section<'t> {
    fn rows(&self) -> impl Iterator<Item = Result<(Vec<&'t str>, Place<'t>), ReadError>> {
        let text = self.place.text;
        self.lines.iter().map(move |line| Ok((words(line, text)?, Place::of(text, line))))
    }

    /// `number [label [x y [z]] [options]]`.
    fn vertices(&self, nodes: usize, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
        let rows = self.rows().collect::<Result<Vec<_>, _>>()?;
        // NetworkX puts every node at the origin if it has no coordinates.
        let are_placed = rows.iter().any(|(words, _)| words.get(2..4) != rows[0].0.get(2..4));
        let mut is_listed = vec![false; nodes];
        for (words, place) in &rows {
            let id = node(words[0], nodes, *place)?;
            if std::mem::replace(&mut is_listed[id.0], true) {
                return Err(place.syntax(format!(
                    "the node {} is listed twice; is `*Edges` missing?",
                    words[0]
                )));
            }
            let [_, label, rest @ ..] = &words[..] else { continue };
            let is_unquoted = !place.text[..Place::of(place.text, label).offset].ends_with('"');
            if is_unquoted
                && rest
                    .first()
                    .is_some_and(|word| !looks_numeric(word) && !is_option(word, VERTEX_OPTIONS))
            {
                return Err(place.syntax("put quotes around a label that has spaces"));
            }
            // On Pajek's page y grows downward.
            let position = match rest {
                [x, y, ..] if are_placed => y.parse::<f64>().ok().map(|y| format!("{x},{}", -y)),
                _ => None,
            };
            let label: Cow<'_, str> = decode_html_entities(label);
            let own = [("label", &*label), ("pos", position.as_deref().unwrap_or(""))];
            graph.describe(id, &Vec::from_iter(options(rest).chain(own)));
        }
        Ok(())
    }

    /// `[relation:] from to [weight] [options]`.
    fn edges(&self, nodes: usize, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
        for row in self.rows() {
            let (words, place) = row?;
            let has_relation = words[0].ends_with(':');
            let [a, b, rest @ ..] = &words[usize::from(has_relation)..] else {
                return Err(place.expected("`FROM TO WEIGHT`", place.rest_of_line()));
            };
            let weight = rest
                .first()
                .filter(|word| !is_option(word, EDGE_OPTIONS))
                .map(|&word| ("weight", word));
            let after_weight = &rest[usize::from(weight.is_some())..];
            let attributes = Vec::from_iter(options(after_weight).chain(weight));
            let weight = graph.weight(&attributes, place)?;
            graph.edge(node(a, nodes, place)?, node(b, nodes, place)?, weight);
        }
        if let Some(promised) = self.heading.get(1).and_then(|count| count.parse().ok()) {
            graph.expect_edges(promised, self.lines.len());
        }
        Ok(())
    }

    /// `from to to …`.
    fn lists(&self, nodes: usize, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
        for row in self.rows() {
            let (words, place) = row?;
            let from = node(words[0], nodes, place)?;
            for to in &words[1..] {
                graph.edge(from, node(to, nodes, place)?, None);
            }
        }
        Ok(())
    }

    /// In a two-mode network the rows are the nodes of the first side, and the columns the others.
    fn matrix(
        &self,
        nodes: usize,
        first_side: Option<usize>,
        graph: &mut GraphBuilder<'_>,
    ) -> Result<(), ReadError> {
        let (rows, columns) = (0..first_side.unwrap_or(nodes), first_side.unwrap_or(0)..nodes);
        let values = self.lines.iter().flat_map(|line| line.split_whitespace());
        let (found, needed) = (values.clone().count(), rows.len().saturating_mul(columns.len()));
        if found != needed {
            return Err(self
                .place
                .syntax(format!("this matrix has {found} values, and needs {needed}")));
        }
        let cells = rows
            .flat_map(|row| columns.clone().map(move |column| (NodeIndex(row), NodeIndex(column))));
        let link = |(value, (row, column))| {
            Ok((row, column, parse_weight(value, Place::of(self.place.text, value))?))
        };
        graph.matrix(values.zip(cells).map(link).collect::<Result<_, _>>()?);
        Ok(())
    }
}
