//! Telling what a file is, before anything is read from it.
//!
//! The evidence counts in this order: the format asked for, an unmistakable opening, the file's
//! extension, and the shape of its rows. A file is a list of edges only if it is nothing else.

mod foreign;
mod openings;
mod sections;
mod separator;
mod shapes;

use std::{path::Path, string::String, vec::Vec};

use self::foreign::Foreign;
use super::collector::Wanted;
use super::formats::matrix::{Grid, Likeness};
use super::formats::matrix_market;
use super::formats::table::header;
use super::rows::{Dialect, Rows};
use super::text::same_name;
use super::{Format, ReadError, ReadErrorKind};

/// What a file is, with whatever had to be found out for that.
pub(super) enum Kind<'t> {
    Dimacs,
    Dot,
    Gexf,
    Gml,
    GraphMl,
    Json,
    Matrix(Grid<'t>),
    MatrixMarket,
    Pajek,
    /// One edge to a row. Each doubt says what else the file may be.
    Edges {
        rows: Rows<'t>,
        doubts: Vec<String>,
    },
}

/// How much a file's content speaks for a format that is not read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// It counts only if the extension agrees.
    Faint,
    /// A list of edges may look so too.
    Doubtful,
    Plain,
}

pub(super) fn detect<'t>(
    text: &'t str,
    asked_for: Option<Format>,
    path: Option<&Path>,
    wanted: Wanted<'_>,
) -> Result<Kind<'t>, ReadError> {
    if text.trim().is_empty() {
        return Err(ReadError::new(ReadErrorKind::Syntax, None, "the file is empty"));
    }
    let format = match asked_for {
        Some(_) => asked_for,
        None => openings::tell(text)?.or(path.and_then(promised_by)),
    };
    Ok(match format {
        Some(Format::Dimacs) => Kind::Dimacs,
        Some(Format::Dot) => Kind::Dot,
        Some(Format::Gexf) => Kind::Gexf,
        Some(Format::Gml) => Kind::Gml,
        Some(Format::GraphMl) => Kind::GraphMl,
        Some(Format::Json) => Kind::Json,
        Some(Format::Matrix) => Kind::Matrix(Grid::require(text, &separator::dialects(format))?),
        Some(Format::MatrixMarket) => Kind::MatrixMarket,
        Some(Format::Pajek) => Kind::Pajek,
        // Asking for a table does not turn the size of a matrix into an edge.
        _ if matrix_market::opens(text) => Kind::MatrixMarket,
        Some(Format::EdgeList) => {
            Kind::Edges { rows: Rows::new(text, Dialect::Spaces), doubts: Vec::new() }
        }
        Some(Format::Csv | Format::Tsv) | None => table(text, format, path, wanted)?,
    })
}

/// The format of the extension, unless lists of edges bear that extension too.
fn promised_by(path: &Path) -> Option<Format> {
    let is_loose = |format: &Format| {
        matches!(format, Format::EdgeList | Format::Matrix | Format::MatrixMarket | Format::Pajek)
    };
    Format::from_path(path).filter(|format| !is_loose(format))
}

/// Tells a text that consists of rows by their shape.
fn table<'t>(
    text: &'t str,
    format: Option<Format>,
    path: Option<&Path>,
    wanted: Wanted<'_>,
) -> Result<Kind<'t>, ReadError> {
    let dialects = separator::dialects(format);
    let (rows, doubt) = separator::choose(text, &dialects);
    let mut doubts = Vec::from_iter(doubt);
    // Where the user or a comment names the ends, the rows are edges.
    if wanted.ends.is_some() || header::commented(&rows, wanted).is_some() {
        return Ok(Kind::Edges { rows, doubts });
    }

    match Grid::find(text, &dialects).filter(|_| same_name(wanted.weight_name(), "weight")) {
        Some((grid, Likeness::Sure)) => return Ok(Kind::Matrix(grid)),
        Some((_, Likeness::Possible)) => {
            doubts.push("this may be a matrix, which `--format matrix` reads".into())
        }
        Some((_, Likeness::Square)) | None => {}
    }

    let by_name = path.and_then(Foreign::of_path);
    let by_shape = sections::tell(text).chain(shapes::tell(&rows));
    let weighed = by_shape.map(|(foreign, evidence)| match by_name == Some(foreign) {
        true => (foreign, Evidence::Plain),
        false => (foreign, evidence),
    });
    let all = weighed.chain(by_name.map(|foreign| (foreign, Evidence::Doubtful)));
    match all
        .min_by_key(|&(foreign, evidence)| core::cmp::Reverse((evidence, by_name == Some(foreign))))
    {
        Some((foreign, Evidence::Plain)) => return Err(foreign.refusal_by_shape()),
        Some((foreign, Evidence::Doubtful)) => doubts.push(foreign.doubt()),
        Some((_, Evidence::Faint)) | None => {}
    }
    Ok(Kind::Edges { rows, doubts })
}
