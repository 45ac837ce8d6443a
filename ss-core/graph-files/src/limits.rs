//! The limits that keep a small file from taking much time or memory.

/// How deeply a file may nest its brackets or elements.
pub const MAX_NESTING: usize = 256;

/// A file may describe this many nodes and edges, plus four for each of its bytes. Only a count
/// in a header or a product of DOT subgraphs can get there.
pub const MAX_EXPANSION: usize = 1_000_000;

/// The most nodes, and the most edges, of any file. So users can count them in 32 bits.
pub(crate) const MAX_COUNT: usize = i32::MAX as usize;

/// A column's or attribute's name is cut to this many characters where it is copied or compared
/// once for each cell. A longer one would make that work quadratic in the file's size.
const MAX_KEY_LENGTH: usize = 256;

pub(crate) fn shortened_key(name: &str) -> &str {
    name.char_indices().nth(MAX_KEY_LENGTH).map_or(name, |(end, _)| &name[..end])
}
