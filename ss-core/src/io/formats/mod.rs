//! One reader for each format. Each feeds a `Collector`.

pub(super) mod dimacs;
pub(super) mod dot;
pub(super) mod gml;
pub(super) mod json;
pub(super) mod matrix;
pub(super) mod matrix_market;
pub(super) mod pajek;
pub(super) mod table;
pub(super) mod xml;
