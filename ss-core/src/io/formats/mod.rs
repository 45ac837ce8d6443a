//! One reader for each format. Each feeds a `Collector`.

pub(super) mod dimacs;
pub(super) mod dot;
pub(super) mod gml;
pub(super) mod graphml;
pub(super) mod json;
pub(super) mod table;
