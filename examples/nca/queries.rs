//! The pairs of nodes whose ancestors are asked for.

use super::rows::{self, Separator, unquote};
use super::tree::{Refusal, Tree};

/// How many of a line's commas and semicolons are tried as the one between its names.
const MOST_SPLITS: usize = 16;

/// Each line has two names: as the words of a list, or around a tab, a comma or a semicolon.
pub fn read(text: &str, tree: &Tree) -> Result<Vec<[usize; 2]>, Refusal> {
    let lines = Vec::from_iter(text.lines());
    let mut queries = Vec::new();
    // The lines that are left for the list's reader, at their own line numbers.
    let mut words = String::new();
    for (number, &line) in (1..).zip(&lines) {
        match around_a_sign(line, tree) {
            Some(pair) => queries.push((number, pair)),
            None => words.push_str(line),
        }
        words.push('\n');
    }
    for row in rows::split(&words, Separator::Blanks)? {
        let pair = match &row.cells[..] {
            [u, v] => find([u, v], tree),
            words => Err(fault(lines.get(row.line - 1).unwrap_or(&""), words.len(), tree)),
        };
        queries.push((row.line, pair.map_err(|cause| format!("line {}: {cause}", row.line))?));
    }
    queries.sort_by_key(|&(line, _)| line);
    Ok(queries.into_iter().map(|(_, pair)| pair).collect())
}

fn find([u, v]: [&str; 2], tree: &Tree) -> Result<[usize; 2], String> {
    Ok([tree.find(u)?, tree.find(v)?])
}

/// The ways to cut `line` in two at a sign, tabs first.
fn splits(line: &str) -> impl Iterator<Item = [String; 2]> {
    let line = line.trim();
    let signs =
        line.match_indices('\t').take(1).chain(line.match_indices([',', ';']).take(MOST_SPLITS));
    signs.map(|(at, _)| [unquote(&line[..at]), unquote(&line[at + 1..])])
}

fn around_a_sign(line: &str, tree: &Tree) -> Option<[usize; 2]> {
    splits(line).find_map(|[u, v]| find([&u, &v], tree).ok())
}

/// Why a line that has not two `words` is no query.
fn fault(line: &str, words: usize, tree: &Tree) -> String {
    let cells = line.trim().split('\t').filter(|cell| !cell.is_empty()).count();
    if cells > 2 {
        return format!("expected two names, found {cells} cells between tabs");
    }
    let unknown = splits(line).next().and_then(|[u, v]| find([&u, &v], tree).err());
    unknown.unwrap_or_else(|| format!("expected `u v`, found {words} words"))
}
