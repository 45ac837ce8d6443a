//! One parser for each format. Each hands its nodes and edges to a `GraphBuilder`.

pub(super) mod dimacs;
pub(super) mod dot;
pub(super) mod gml;
pub(super) mod json;
pub(super) mod matrix;
pub(super) mod matrix_market;
pub(super) mod pajek;
pub(super) mod table;
pub(super) mod xml;
