//! Newick, such as `((A:0.1,'B b')C,D);`. Nothing here recurses, so a tree may be of any depth.

use std::borrow::Cow;
use std::collections::HashMap;

use super::tree::{Refusal, Tree};

/// Whether `text` is Newick, sound or not, rather than a list of names such as `(0,1)`.
pub fn recognizes(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    if scanner.skip_blanks().is_err() || !scanner.rest.starts_with('(') {
        // Below a title it is still no table, and is refused as Newick.
        let (first, rest) = text.split_once(';').unwrap_or_default();
        return ['(', ',', ')'].iter().all(|&sign| first.contains(sign))
            && rest.lines().next().is_none_or(|after| after.trim().is_empty())
            && text.trim_end().ends_with(';')
            && first.lines().any(|line| line.starts_with('(') || line.contains("= ("));
    }
    let mut has_two_names = false;
    for line in text.lines().map(str::trim).filter(|line| !line.starts_with('#')).take(100) {
        let mut depth = 0_i64;
        for (at, sign) in line.char_indices() {
            depth += i64::from(sign == '(') - i64::from(sign == ')');
            match sign {
                ';' if depth == 0 && !line[at + 1..].starts_with(char::is_alphanumeric) => {
                    return true;
                }
                ' ' | '\t' | ',' if depth == 0 => has_two_names = true,
                _ => {}
            }
        }
        if depth != 0 {
            // Newick has commas or an end, and a list's names may have a stray bracket.
            return text.trim_end().ends_with(';')
                || text
                    .lines()
                    .any(|line| line.split('#').next().is_some_and(|code| code.contains(',')));
        }
    }
    !has_two_names
}

struct Node<'t> {
    /// Empty if it has none.
    name: Cow<'t, str>,
    parent: Option<usize>,
    line: usize,
}

/// Reads every tree in `text`. The last may lack its semicolon.
pub fn read(text: &str) -> Result<Tree, Refusal> {
    let mut scanner = Scanner::new(text);
    let mut nodes: Vec<Node<'_>> = Vec::new();
    scanner.skip_blanks()?;
    while !scanner.rest.is_empty() {
        read_tree(&mut scanner, &mut nodes)?;
        scanner.skip_blanks()?;
    }
    name_nodes(&nodes)
}

fn read_tree<'t>(scanner: &mut Scanner<'t>, nodes: &mut Vec<Node<'t>>) -> Result<(), Refusal> {
    // The innermost node whose bracket is open.
    let mut open: Option<usize> = None;
    loop {
        scanner.skip_blanks()?;
        let mut node = nodes.len();
        nodes.push(Node { name: "".into(), parent: open, line: scanner.line });
        if scanner.take('(')? {
            open = Some(node);
            continue;
        }
        loop {
            nodes[node].name = scanner.name()?;
            scanner.skip_lengths()?;
            let Some(above) = open else { return scanner.end_tree() };
            if scanner.take(',')? {
                break;
            } else if scanner.take(')')? {
                (node, open) = (above, nodes[above].parent);
            } else if scanner.rest.is_empty() || scanner.rest.starts_with(';') {
                let line = nodes[above].line;
                return Err(format!("line {line}: a Newick bracket here is never closed"));
            } else {
                return Err(scanner.unexpected("',' or ')'"));
            }
        }
    }
}

/// A node without a name of its own, such as one with a support value, gets `@` and its number.
fn name_nodes(nodes: &[Node<'_>]) -> Result<Tree, Refusal> {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    nodes.iter().for_each(|node| *uses.entry(&node.name).or_default() += 1);
    let mut tree = Tree::default();
    tree.has_underscores = true;
    for (number, Node { name, parent, line }) in (1_usize..).zip(nodes) {
        let node = if !name.is_empty() && uses[&**name] == 1 {
            tree.add(name)
        } else {
            let mut own_name = format!("{name}@{number}");
            while uses.contains_key(&*own_name) {
                own_name.push('\'');
            }
            let node = tree.add(&own_name);
            if !name.is_empty() {
                tree.shared_names.entry(name.to_string()).or_insert(own_name);
            }
            node
        };
        tree.set_parent(node, parent.unwrap_or(node), *line)?;
    }
    Ok(tree)
}

struct Scanner<'t> {
    text: &'t str,
    rest: &'t str,
    line: usize,
}

impl<'t> Scanner<'t> {
    /// Starts below any lines of `#` comments.
    fn new(text: &'t str) -> Self {
        let is_preamble = |line: &&str| line.trim().is_empty() || line.starts_with('#');
        let mut scanner = Self { text, rest: text, line: 1 };
        scanner.advance(text.split_inclusive('\n').take_while(is_preamble).map(str::len).sum());
        scanner
    }

    fn advance(&mut self, bytes: usize) -> &'t str {
        let passed;
        (passed, self.rest) = self.rest.split_at(bytes);
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        passed
    }

    /// Newick is often one long line, so this gives the column too.
    fn refusal(&self, cause: &str) -> Refusal {
        let before = &self.text[..self.text.len() - self.rest.len()];
        let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
        format!("line {}, column {column}: {cause}", self.line)
    }

    fn unexpected(&self, expected: &str) -> Refusal {
        let found = String::from_iter(self.rest.chars().take_while(|&c| c != '\n').take(20));
        self.refusal(&format!("expected {expected} in Newick, found {found:?}"))
    }

    /// Skips white space and `[comments]`, which may nest.
    fn skip_blanks(&mut self) -> Result<(), Refusal> {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            if !self.rest.starts_with('[') {
                return Ok(());
            }
            let mut depth = 0_usize;
            let end = self.rest.bytes().position(|byte| {
                depth = depth + usize::from(byte == b'[') - usize::from(byte == b']');
                depth == 0
            });
            self.advance(end.ok_or_else(|| self.refusal("this comment is never closed"))? + 1);
        }
    }

    fn take(&mut self, sign: char) -> Result<bool, Refusal> {
        self.skip_blanks()?;
        let is_there = self.rest.starts_with(sign);
        self.advance(usize::from(is_there));
        Ok(is_there)
    }

    fn end_tree(&mut self) -> Result<(), Refusal> {
        if self.take(';')? || self.rest.is_empty() { Ok(()) } else { Err(self.unexpected("';'")) }
    }

    /// The text up to the next sign or line end, which stays unread.
    fn peek_word(&self) -> &'t str {
        let end = self.rest.find(['(', ')', '[', ']', ':', ';', ',', '\n']);
        self.rest[..end.unwrap_or(self.rest.len())].trim_end()
    }

    fn name(&mut self) -> Result<Cow<'t, str>, Refusal> {
        self.skip_blanks()?;
        if let Some(quote) = ["'", "\""].into_iter().find(|quote| self.rest.starts_with(quote)) {
            return self.quoted_name(quote);
        }
        let name = self.peek_word();
        if name.rsplit_once("#H").is_some_and(|(_, number)| number.parse::<u32>().is_ok()) {
            return Err(self.refusal(&format!("{name:?} is a hybrid, so this network is no tree")));
        }
        Ok(self.advance(name.len()).into())
    }

    /// A quote inside is written twice.
    fn quoted_name(&mut self, quote: &str) -> Result<Cow<'t, str>, Refusal> {
        let (inside, mut end) = (&self.rest[1..], 0);
        loop {
            let next = inside[end..].find(|c| c == '\n' || quote.contains(c));
            end = (next.map(|next| end + next).filter(|&at| inside[at..].starts_with(quote)))
                .ok_or_else(|| self.refusal("this quote is not closed on its line"))?;
            if !inside[end + 1..].starts_with(quote) {
                self.advance(end + 2);
                return Ok(inside[..end].replace(&quote.repeat(2), quote).into());
            }
            end += 2;
        }
    }

    /// Some programs write a support and a probability after the length, and any may be empty.
    fn skip_lengths(&mut self) -> Result<(), Refusal> {
        while self.take(':')? {
            self.skip_blanks()?;
            let length = self.peek_word();
            if !["", "NA"].contains(&length) && length.parse::<f64>().is_err() {
                return Err(self.unexpected("a branch length"));
            }
            self.advance(length.len());
        }
        Ok(())
    }
}
