//! The graph in a JSON document, whichever layout it had, and the field names that all layouts share.

use super::matrix::Matrix;
use super::value::Object;
use crate::settings::Settings;

pub(super) enum Content<'t> {
    /// Without a list of nodes, the links name them.
    Lists {
        nodes: Option<Vec<Object<'t>>>,
        links: Vec<Object<'t>>,
    },
    Matrix(Matrix<'t>),
}

/// The names that the two ends of a link may have, as pairs, the likeliest first.
pub(super) fn end_names(settings: Settings<'_>) -> impl Iterator<Item = [&str; 2]> {
    let usual = [["source", "target"], ["from", "to"], ["source", "to"], ["from", "target"]];
    settings.ends.into_iter().chain(usual)
}
