//! The sets of nodes whose ancestors are asked for, one on each line.
//!
//! Names may hold spaces, commas and semicolons, so a line can often be cut in several ways. The tree
//! decides: the first of these readings in which every part is the name of a node is taken.
//!
//! 1. Two names around one tab, comma or semicolon: `Doe, J, Roe, A`.
//! 2. Names between all the tabs, or else between all the commas, or all the semicolons.
//! 3. Words, as in a list: with quotes around names that have spaces, and `#` before a comment.
//!
//! Three or more names without tabs or quotes are refused as ambiguous if some neighbours among them
//! also make up one name, as `New York Ohio` does in a tree with `New`, `York` and `New York`.

use graph_files::Reader;
use graph_files::trees::Tree;

/// How many of a line's commas and semicolons are tried as the one between two names.
const MOST_SPLITS: usize = 16;

/// How many neighbouring parts are tried as one name.
const MOST_JOINED: usize = 8;

/// The nodes that a line names, at least two, or why it names none. `None` for an empty line or a
/// comment.
pub type Query = Option<Result<Vec<usize>, String>>;

/// The query on each line. Most lines are two plain names, and these are looked up first in a short
/// loop of their own, in which the processor overlaps the cache misses.
pub fn read(lines: &[&str], tree: &Tree) -> Vec<Query> {
    let pairs = Vec::from_iter(lines.iter().map(|line| plain_pair(line)));
    let find = |[a, b]: [&str; 2]| Some([tree.find(a).ok()?, tree.find(b).ok()?]);
    let found = Vec::from_iter(pairs.into_iter().map(|pair| pair.and_then(find)));
    let query = |(found, line): (Option<[usize; 2]>, _)| match found {
        Some(pair) => Some(Ok(pair.into())),
        None => read_line(line, tree),
    };
    found.into_iter().zip(lines.iter().copied()).map(query).collect()
}

/// Two names around one space, tab or comma, which every reading would cut in the same way.
fn plain_pair(line: &str) -> Option<[&str; 2]> {
    let is_plain = |name: &str| {
        name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.@".contains(&byte))
    };
    let at = line.bytes().position(|byte| matches!(byte, b' ' | b'\t' | b','))?;
    Some([&line[..at], &line[at + 1..]])
        .filter(|names| names.iter().all(|name| !name.is_empty() && is_plain(name)))
}

fn read_line(line: &str, tree: &Tree) -> Query {
    let line = line.trim();
    let mut failure = None;
    if line.contains(['\t', ',', ';']) {
        if let Some(pair) = around_one_sign(line, tree) {
            return Some(Ok(pair));
        }
        for sign in ['\t', ',', ';'] {
            let parts = split_outside_quotes(line, sign);
            if parts.len() < 2 {
                continue;
            }
            match find_all(parts.iter().map(|part| unquote(part)), tree) {
                Ok(nodes) if sign == '\t' => return Some(Ok(nodes)),
                Ok(nodes) => return Some(check_joined(line, &parts, tree).map(|()| nodes)),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
    }
    // If the words fail too, the signs were more likely meant as the separators.
    as_words(line, tree).map(|found| found.map_err(|error| failure.unwrap_or(error)))
}

fn find_all(names: impl Iterator<Item: AsRef<str>>, tree: &Tree) -> Result<Vec<usize>, String> {
    names.map(|name| tree.find(name.as_ref()).map_err(|error| error.to_string())).collect()
}

fn around_one_sign(line: &str, tree: &Tree) -> Option<Vec<usize>> {
    let mut signs =
        line.match_indices('\t').take(1).chain(line.match_indices([',', ';']).take(MOST_SPLITS));
    let find = |part| tree.find(&unquote(part)).ok();
    signs.find_map(|(at, _)| Some(vec![find(&line[..at])?, find(&line[at + 1..])?]))
}

/// The parts of `line` that are not blank.
fn split_outside_quotes(line: &str, sign: char) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = line.split(|c| {
        is_quoted ^= c == '"';
        c == sign && !is_quoted
    });
    parts.map(str::trim).filter(|part| !part.is_empty()).collect()
}

/// `part` without the blanks and the quotes around it.
fn unquote(part: &str) -> std::borrow::Cow<'_, str> {
    let part = part.trim();
    let inside = part.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(part.into(), |inside| inside.replace("\"\"", "\"").into())
}

fn as_words(line: &str, tree: &Tree) -> Query {
    let (nodes, words) = if line.contains(['"', '#', '{']) {
        // The reader would take a first line that begins with `%` for a comment, so this is the second.
        let words = match Reader::new().read_words(format!("-\n{line}").as_bytes()) {
            Ok(lines) => lines.into_iter().nth(1)?.words,
            Err(_) => return Some(Err("a quote is left open, or text follows it".into())),
        };
        (find_all(words.iter(), tree), words.len())
    } else {
        let words = Vec::from_iter(line.split_whitespace());
        let nodes = find_all(words.iter(), tree);
        (nodes.and_then(|nodes| check_joined(line, &words, tree).map(|()| nodes)), words.len())
    };
    let is_remark = line.starts_with('%') || line.trim_matches('"').starts_with("sep=");
    match nodes {
        _ if words == 0 => None,
        Ok(nodes) if words > 1 => Some(Ok(nodes)),
        _ if is_remark => None,
        _ if words == 1 || tree.find(line).is_ok() => {
            Some(Err("expected two or more names, found one".into()))
        }
        failure => Some(failure),
    }
}

/// Fails if there are more than two `parts`, and neighbours among them are one name as `line` has them.
fn check_joined(line: &str, parts: &[&str], tree: &Tree) -> Result<(), String> {
    if parts.len() <= 2 {
        return Ok(());
    }
    let start = |part: &str| part.as_ptr() as usize - line.as_ptr() as usize;
    for (index, first) in parts.iter().enumerate() {
        for last in parts[index + 1..].iter().take(MOST_JOINED - 1) {
            let joined = &line[start(first)..start(last) + last.len()];
            if tree.find(joined).is_ok() {
                return Err(format!(
                    "{joined:?} may be one name or several; put tabs between the names"
                ));
            }
        }
    }
    Ok(())
}
