//! Format detection: deciding what a text is, before anything is read from it.
//!
//! The first of these steps that gives an answer decides:
//!
//! 1. The format that the user has set.
//! 2. An unmistakable opening, such as `<graphml` (`openings`).
//! 3. The file's extension, unless lists of edges often bear it too.
//! 4. Otherwise the text is a table, and `separator` finds what divides its cells. Then:
//!    - if the user or a comment names the columns of the ends, its rows are edges;
//!    - if it is surely a square matrix (`formats::matrix`), it is one;
//!    - if there is strong evidence of a format that we do not read (`sections`, `shapes`), it is
//!      refused by that format's name (`unsupported`);
//!    - what remains is a list of edges.
//!
//! Almost any text can be read as edges, which is why they come last, and why weaker evidence of
//! something else is passed on to the user as a doubt. Most tests look at the first 50 rows, and
//! none makes more than a few passes over the text.

mod openings;
mod sections;
mod separator;
mod shapes;
mod unsupported;

use std::cmp::Reverse;
use std::path::Path;

use self::unsupported::{Evidence, Unsupported};
use crate::builder::GraphBuilder;
use crate::formats::matrix::{self, Confidence, Grid};
use crate::formats::table::header;
use crate::formats::xml::{gexf, graphml};
use crate::formats::{dimacs, dot, gml, json, matrix_market, pajek};
use crate::rows::{Dialect, Rows};
use crate::settings::Settings;
use crate::text::same_name;
use crate::{Format, ReadError};

/// A file's format, with whatever was found out on the way that its parser needs.
pub(crate) enum Detected<'t> {
    /// A format whose parser needs only the text.
    Plain(fn(&'t str, &mut GraphBuilder<'t>) -> Result<(), ReadError>),
    Matrix(Grid<'t>),
    /// One edge to a row. Each doubt says what else the file may be.
    Edges {
        rows: Rows<'t>,
        doubts: Vec<String>,
    },
}

pub(crate) fn detect<'t>(
    text: &'t str,
    chosen: Option<Format>,
    path: Option<&Path>,
    settings: Settings<'_>,
) -> Result<Detected<'t>, ReadError> {
    if text.trim().is_empty() {
        return Err(ReadError::syntax("the file is empty"));
    }
    let format = match chosen {
        Some(_) => chosen,
        None => openings::format_of(text)?.or(path.and_then(format_by_extension)),
    };
    Ok(match format {
        Some(Format::Dimacs) => Detected::Plain(dimacs::read),
        Some(Format::Dot) => Detected::Plain(dot::read),
        Some(Format::Gexf) => Detected::Plain(gexf::read),
        Some(Format::Gml) => Detected::Plain(gml::read),
        Some(Format::GraphMl) => Detected::Plain(graphml::read),
        Some(Format::Json) => Detected::Plain(json::read),
        Some(Format::Matrix) => {
            Detected::Matrix(matrix::require(text, &separator::dialects(format))?)
        }
        Some(Format::MatrixMarket) => Detected::Plain(matrix_market::read),
        Some(Format::Pajek) => Detected::Plain(pajek::read),
        // Read as a table, even at the user's wish, the line with the size would become an edge.
        _ if matrix_market::recognizes(text) => Detected::Plain(matrix_market::read),
        Some(Format::EdgeList) => {
            Detected::Edges { rows: Rows::new(text, Dialect::Spaces), doubts: Vec::new() }
        }
        Some(Format::Csv | Format::Tsv) | None => detect_table(text, format, path, settings)?,
    })
}

/// The format of the extension, unless all kinds of table bear that extension.
fn format_by_extension(path: &Path) -> Option<Format> {
    match Format::from_path(path)? {
        Format::EdgeList | Format::Matrix | Format::MatrixMarket | Format::Pajek => None,
        format => Some(format),
    }
}

/// Step 4.
fn detect_table<'t>(
    text: &'t str,
    format: Option<Format>,
    path: Option<&Path>,
    settings: Settings<'_>,
) -> Result<Detected<'t>, ReadError> {
    let dialects = separator::dialects(format);
    let (rows, doubt) = separator::choose(text, &dialects);
    let mut doubts = Vec::from_iter(doubt);
    if settings.ends.is_some() || header::in_comment(&rows, settings).is_some() {
        return Ok(Detected::Edges { rows, doubts });
    }

    // A matrix has no other attribute that the user could choose as the weight.
    let may_be_matrix = same_name(settings.weight_name(), "weight");
    let matrix = if may_be_matrix { matrix::find(text, &dialects)? } else { None };
    match matrix {
        Some((grid, Confidence::Sure)) => return Ok(Detected::Matrix(grid)),
        Some((_, Confidence::Possible)) => {
            let setting = settings.spelling.of_matrix_format();
            doubts.push(format!("this may be a matrix, which {setting} reads"));
        }
        Some((_, Confidence::ShapeOnly)) | None => {}
    }

    match likeliest_unsupported(&rows, path) {
        Some((other, Evidence::Strong)) => {
            // A shape can deceive, so say how to overrule it.
            let setting = settings.spelling.of("ends", &["1", "2"]);
            let hint = format!("{setting} reads each row as an edge all the same");
            return Err(other.refusal().with_hint(&hint));
        }
        Some((other, Evidence::Moderate)) => doubts.push(other.doubt()),
        Some((_, Evidence::Weak)) | None => {}
    }
    Ok(Detected::Edges { rows, doubts })
}

/// The unsupported format with the most evidence. An extension alone is moderate evidence, and an
/// extension that agrees with the content is strong.
fn likeliest_unsupported(rows: &Rows<'_>, path: Option<&Path>) -> Option<(Unsupported, Evidence)> {
    let by_extension = path.and_then(Unsupported::of_path);
    let tested = sections::candidates(rows.text).into_iter().chain(shapes::candidates(rows));
    let mut candidates =
        Vec::from_iter(tested.filter_map(|(format, found)| Some((format, found?))));
    for (format, evidence) in &mut candidates {
        if by_extension == Some(*format) {
            *evidence = Evidence::Strong;
        }
    }
    candidates.extend(by_extension.map(|format| (format, Evidence::Moderate)));
    // A tie goes to the extension's format, and then to the first candidate.
    let rank = |&(format, evidence): &_| Reverse((evidence, by_extension == Some(format)));
    candidates.into_iter().min_by_key(rank)
}
