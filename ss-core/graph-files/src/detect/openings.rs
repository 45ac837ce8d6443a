//! The formats that say what they are in their first lines.

use super::unsupported::Unsupported;
use crate::formats::{dimacs, dot, gml, json, matrix_market, pajek, xml};
use crate::rows::SAMPLE;
use crate::text::data_lines;
use crate::{Format, ReadError, python};

/// Whether a text opens as a format does.
type Recognizer = fn(&str) -> bool;

/// They are tried in this order.
const RECOGNIZERS: [(Format, Recognizer); 6] = [
    (Format::Json, json::recognizes),
    (Format::MatrixMarket, matrix_market::recognizes),
    (Format::Pajek, pajek::recognizes),
    (Format::Dot, dot::recognizes),
    (Format::Gml, gml::recognizes),
    (Format::Dimacs, dimacs::recognizes),
];

/// The format whose unmistakable opening `text` has. It is an error if we do not read that format.
pub(super) fn format_of(text: &str) -> Result<Option<Format>, ReadError> {
    let start = text.trim_start();
    if ["<?xml", "<graphml", "<gexf", "<!"].iter().any(|opening| start.starts_with(opening)) {
        let is_gexf = xml::root_name(text).is_some_and(|root| root == "gexf");
        return Ok(Some(if is_gexf { Format::Gexf } else { Format::GraphMl }));
    }
    match RECOGNIZERS.iter().find(|(_, recognizes)| recognizes(text)) {
        Some(&(format, _)) => Ok(Some(format)),
        None => unsupported(text).map_or(Ok(None), |other| Err(other.refusal())),
    }
}

/// The unsupported format that the first lines announce.
fn unsupported(text: &str) -> Option<Unsupported> {
    let lines = Vec::from_iter(data_lines(text, &['#']).take(SAMPLE).map(str::to_lowercase));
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
            Unsupported::BipartiteKonect
        }
        ["33d32945", "stp", ..] => Unsupported::SteinLib,
        ["section", _]
            if has_line("section graph") && has_line("end")
                || lines.get(1).is_some_and(|line| line.starts_with("nodes ")) =>
        {
            Unsupported::SteinLib
        }
        ["leda.graph"] => Unsupported::Leda,
        ["dl"] | ["dl", "n", "="] => Unsupported::Ucinet,
        ["dl", size, ..] if size.starts_with("n=") => Unsupported::Ucinet,
        _ if has_key("dimension") && (has_key("type") || has_key("edge_weight_type"))
            || has_line("node_coord_section") =>
        {
            Unsupported::TspLib
        }
        _ if opens(&["<number of "]) || has_line("<end of metadata>") => Unsupported::Tntp,
        _ if opens(&["nodedef>"]) => Unsupported::Gdf,
        _ if opens(&[">>graph6<<", ">>sparse6<<"]) => Unsupported::Graph6,
        _ if opens(&["("]) && is_newick(text) => Unsupported::Newick,
        _ if opens(&["[("]) && first.contains(',') || lines.iter().all(|line| is_tuple(line)) => {
            Unsupported::Tuples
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
