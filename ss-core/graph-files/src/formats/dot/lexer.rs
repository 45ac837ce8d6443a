//! Splitting DOT into tokens, without its comments.

use std::borrow::Cow;

use crate::ReadError;
use crate::error::{Place, quoted};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'t> {
    /// A name, a number, or a string without its quotes.
    Id(Cow<'t, str>),
    /// A sign or a keyword, in lower case.
    Fixed(&'static str),
    End,
}

const SIGNS: [&str; 11] = ["--", "->", "{", "}", "[", "]", "=", ";", ",", ":", "+"];
const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

/// A lexer with one token of lookahead.
pub(super) struct Lexer<'t> {
    pub(super) token: Token<'t>,
    pub(super) place: Place<'t>,
    rest: &'t str,
}

impl<'t> Lexer<'t> {
    pub(super) fn new(text: &'t str) -> Result<Self, ReadError> {
        let mut lexer = Self { token: Token::End, place: Place { text, offset: 0 }, rest: text };
        lexer.advance()?;
        Ok(lexer)
    }

    pub(super) fn is_at(&self, fixed: &'static str) -> bool {
        self.token == Token::Fixed(fixed)
    }

    /// Takes the token if it is `fixed`.
    pub(super) fn take(&mut self, fixed: &'static str) -> Result<bool, ReadError> {
        let found = self.is_at(fixed);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub(super) fn expect(&mut self, fixed: &'static str) -> Result<(), ReadError> {
        if self.take(fixed)? { Ok(()) } else { Err(self.unexpected(&format!("`{fixed}`"))) }
    }

    /// Takes the token if it is an id, with all that `+` joins to it.
    pub(super) fn take_id(&mut self) -> Result<Option<Cow<'t, str>>, ReadError> {
        let Token::Id(id) = &mut self.token else { return Ok(None) };
        let mut id = std::mem::take(id);
        self.advance()?;
        while self.take("+")? {
            let Token::Id(more) = &self.token else { return Err(self.unexpected("a string")) };
            id.to_mut().push_str(more);
            self.advance()?;
        }
        Ok(Some(id))
    }

    pub(super) fn expect_id(&mut self, what: &str) -> Result<Cow<'t, str>, ReadError> {
        self.take_id()?.ok_or_else(|| self.unexpected(what))
    }

    pub(super) fn unexpected(&self, expected: &str) -> ReadError {
        let found = match &self.token {
            Token::Id(id) => quoted(id),
            Token::Fixed(fixed) => format!("`{fixed}`"),
            Token::End => "the end of the file".into(),
        };
        self.place.syntax(format!("expected {expected}, found {found}"))
    }

    fn advance(&mut self) -> Result<(), ReadError> {
        self.skip_comments()?;
        let rest = self.rest;
        let (token, length) = if rest.is_empty() {
            (Token::End, 0)
        } else if let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)) {
            (Token::Fixed(sign), sign.len())
        } else if rest.starts_with('"') {
            string(rest).ok_or_else(|| self.place.syntax("this quote is never closed"))?
        } else if rest.starts_with('<') {
            html(rest).ok_or_else(|| self.place.syntax("this `<` is never closed"))?
        } else {
            word(rest).ok_or_else(|| {
                self.place
                    .syntax(format!("unexpected {}", quoted(rest.lines().next().unwrap_or(rest))))
            })?
        };
        (self.token, self.rest) = (token, &rest[length..]);
        Ok(())
    }

    fn skip_comments(&mut self) -> Result<(), ReadError> {
        loop {
            self.rest = self.rest.trim_start();
            self.place = Place::of(self.place.text, self.rest);
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.rest = self.rest.trim_start_matches(|c| c != '\n');
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                self.rest = comment
                    .split_once("*/")
                    .ok_or_else(|| self.place.syntax("this comment is never closed"))?
                    .1;
            } else {
                return Ok(());
            }
        }
    }
}

/// As in Graphviz, a backslash escapes only a quote or a line end.
fn string(text: &str) -> Option<(Token<'_>, usize)> {
    let mut content = String::new();
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (end, '"') => return Some((Token::Id(content.into()), end + 1)),
            (_, '\\') => match characters.next()?.1 {
                '"' => content.push('"'),
                '\n' => {}
                other => content.extend(['\\', other]),
            },
            (_, other) => content.push(other),
        }
    }
}

/// An HTML string: `<…>`, with balanced angle brackets inside.
fn html(text: &str) -> Option<(Token<'_>, usize)> {
    let mut depth = 0_i64;
    let end = text.bytes().position(|byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    })?;
    Some((Token::Id(text[1..end].into()), end + 1))
}

/// A name, a keyword, or a number, which may have an exponent as programs write it.
fn word(text: &str) -> Option<(Token<'_>, usize)> {
    let bytes = text.as_bytes();
    let is_number = matches!(bytes[0], b'-' | b'.' | b'0'..=b'9');
    let continues = |at: usize| match bytes[at] {
        b'-' if at == 0 => true,
        b'-' | b'+' => {
            is_number
                && matches!(bytes[at - 1], b'e' | b'E')
                && bytes.get(at + 1).is_some_and(u8::is_ascii_digit)
        }
        byte => byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.') || !byte.is_ascii(),
    };
    let word = &text[..(0..bytes.len()).take_while(|&at| continues(at)).count()];
    let keyword = KEYWORDS.into_iter().find(|keyword| word.eq_ignore_ascii_case(keyword));
    (!matches!(word, "" | "-"))
        .then(|| (keyword.map_or(Token::Id(word.into()), Token::Fixed), word.len()))
}
