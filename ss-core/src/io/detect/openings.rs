//! The formats that say what they are in their first lines.

use std::{string::String, vec::Vec};

use super::foreign::Foreign;
use crate::io::formats::{dimacs, dot, gml, json, matrix_market, pajek, xml};
use crate::io::rows::SAMPLE;
use crate::io::{Format, ReadError, python};

/// The format whose unmistakable opening `text` has; an error if that is one that is not read.
pub(super) fn tell(text: &str) -> Result<Option<Format>, ReadError> {
    let start = text.trim_start();
    Ok(Some(
        if ["<?xml", "<graphml", "<gexf", "<!"].iter().any(|opening| start.starts_with(opening)) {
            if xml::root_name(text).is_some_and(|root| root == "gexf") {
                Format::Gexf
            } else {
                Format::GraphMl
            }
        } else if json::opens(text) {
            Format::Json
        } else if matrix_market::opens(text) {
            Format::MatrixMarket
        } else if pajek::opens(text) {
            Format::Pajek
        } else if dot::opens(text) {
            Format::Dot
        } else if gml::opens(text) {
            Format::Gml
        } else if dimacs::opens(text) {
            Format::Dimacs
        } else {
            return foreign(text).map_or(Ok(None), |foreign| Err(foreign.refusal()));
        },
    ))
}

fn foreign(text: &str) -> Option<Foreign> {
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let lines: Vec<String> = lines.take(SAMPLE).map(str::to_lowercase).collect();
    let first = lines.first()?;
    let opens = |openings: &[&str]| openings.iter().any(|opening| first.starts_with(opening));
    let has_key = |wanted: &str| {
        lines.iter().any(|line| line.split_once(':').is_some_and(|(key, _)| key.trim() == wanted))
    };
    let has_line = |wanted: &str| lines.iter().any(|line| line == wanted);
    let words: Vec<&str> =
        first.split([' ', '\t', ',']).filter(|word| !word.is_empty()).take(3).collect();

    Some(match words[..] {
        ["%", "bip", ..] | ["%bip", "unweighted" | "weighted" | "positive" | "posweighted"] => {
            Foreign::BipartiteKonect
        }
        ["33d32945", "stp", ..] => Foreign::SteinLib,
        ["section", _]
            if has_line("section graph") && has_line("end")
                || lines.get(1).is_some_and(|line| line.starts_with("nodes ")) =>
        {
            Foreign::SteinLib
        }
        ["leda.graph"] => Foreign::Leda,
        ["dl"] | ["dl", "n", "="] => Foreign::Ucinet,
        ["dl", size, ..] if size.starts_with("n=") => Foreign::Ucinet,
        _ if has_key("dimension") && (has_key("type") || has_key("edge_weight_type"))
            || has_line("node_coord_section") =>
        {
            Foreign::TspLib
        }
        _ if opens(&["nodedef>"]) => Foreign::Gdf,
        _ if opens(&[">>graph6<<", ">>sparse6<<"]) => Foreign::Graph6,
        _ if opens(&["("]) && is_newick(text) => Foreign::Newick,
        _ if opens(&["[("]) && first.contains(',') || lines.iter().all(|line| is_tuple(line)) => {
            Foreign::Tuples
        }
        _ => return None,
    })
}

fn is_newick(text: &str) -> bool {
    let tail = text.rsplit_once(')').map_or("", |(_, tail)| tail.trim_end());
    tail.ends_with(';')
        && !tail.contains(char::is_whitespace)
        && tail.matches(';').count() == 1
        && text.contains(',')
}

/// Whether the whole line is something like `(0, 1),`.
fn is_tuple(line: &str) -> bool {
    let line = line.trim_end_matches(',');
    matches!(line, "[" | "]") || line.contains(',') && python::bracketed(line) == Some(line)
}
