//! DIMACS: `c` comments, one `p KIND NODES EDGES` line, then `a` arcs or `e` edges.

use std::{format, string::ToString, vec::Vec};

use crate::NodeId;
use crate::io::ReadError;
use crate::io::collector::Collector;
use crate::io::error::{Place, quoted};

pub(in crate::io) fn read(text: &str, graph: &mut Collector<'_>) -> Result<(), ReadError> {
    let mut counts = None;
    for line in text.lines() {
        let place = Place::of(text, line);
        let words: Vec<&str> = line.split_whitespace().collect();
        match (&words[..], counts) {
            ([] | ["c", ..] | ["n", _, _], _) => {}
            (["p", _, nodes, edges], None) => {
                let count = |word: &str| {
                    word.parse::<usize>().map_err(|_| {
                        place
                            .syntax(format!("{} is not a count that memory can hold", quoted(word)))
                    })
                };
                let (nodes, edges) = (count(nodes)?, count(edges)?);
                graph.expand_by(nodes, place)?;
                (1..=nodes).for_each(|number| _ = graph.node(&number.to_string()));
                counts = Some((nodes, edges));
            }
            ([kind @ ("a" | "e"), a, b, weight @ ..], Some((nodes, _))) if weight.len() <= 1 => {
                let end = |word: &str| match word.parse::<usize>() {
                    Ok(number) if (1..=nodes).contains(&number) => Ok(NodeId(number as u64 - 1)),
                    _ => {
                        Err(place
                            .syntax(format!("{} is not a node from 1 to {nodes}", quoted(word))))
                    }
                };
                let weight =
                    graph.weight(weight.iter().map(|&weight| ("weight", weight)), place)?;
                graph.edge(end(a)?, end(b)?, weight);
                graph.is_directed |= *kind == "a";
            }
            (_, None) => {
                return Err(
                    place.syntax(format!("expected `p KIND NODES EDGES`, found {}", quoted(line)))
                );
            }
            (_, Some(_)) => {
                return Err(
                    place.syntax(format!("expected `a FROM TO WEIGHT`, found {}", quoted(line)))
                );
            }
        }
    }
    let (_, edges) = counts.ok_or_else(|| {
        Place { text, offset: text.len() }.syntax("there is no `p KIND NODES EDGES` line")
    })?;
    graph.expect_edges(edges);
    Ok(())
}
