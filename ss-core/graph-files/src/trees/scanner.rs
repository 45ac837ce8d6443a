//! The words, quotes and comments of Newick and NEXUS.

use std::borrow::Cow;

use crate::ReadError;
use crate::error::{Place, quoted};
use crate::note::LineTally;

pub(super) struct Scanner<'t> {
    text: &'t str,
    pub(super) rest: &'t str,
    /// The lines that end in the middle of a name or a number.
    pub(super) wrapped: LineTally<'t>,
}

/// Whether the byte ends a name that has no quotes.
fn is_sign(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b'[' | b']' | b':' | b';' | b',')
}

impl<'t> Scanner<'t> {
    /// Scans `rest`, which is the end of `text`.
    pub(super) fn new(text: &'t str, rest: &'t str) -> Self {
        Self { text, rest, wrapped: LineTally::default() }
    }

    pub(super) fn place(&self) -> Place<'t> {
        Place { text: self.text, offset: self.text.len() - self.rest.len() }
    }

    fn advance(&mut self, bytes: usize) -> &'t str {
        let passed;
        (passed, self.rest) = self.rest.split_at(bytes);
        passed
    }

    /// Newick is often one long line, so this gives the column too.
    pub(super) fn error_at(place: Place<'_>, cause: &str) -> ReadError {
        let column =
            1 + place.text[..place.offset].chars().rev().take_while(|&c| c != '\n').count();
        place.syntax(cause).at_column(column)
    }

    pub(super) fn unexpected_at(place: Place<'_>, expected: &str) -> ReadError {
        let found = String::from_iter(place.rest_of_line().chars().take(20));
        Self::error_at(place, &format!("expected {expected}, found {}", quoted(&found)))
    }

    pub(super) fn unexpected(&self, expected: &str) -> ReadError {
        Self::unexpected_at(self.place(), expected)
    }

    /// Skips white space and `[comments]`, which may nest.
    pub(super) fn skip_blanks(&mut self) -> Result<(), ReadError> {
        self.rest = self.rest.trim_start();
        while self.skip_comment()? {
            self.rest = self.rest.trim_start();
        }
        Ok(())
    }

    /// Skips a comment, if one begins right here.
    fn skip_comment(&mut self) -> Result<bool, ReadError> {
        if !self.rest.starts_with('[') {
            return Ok(false);
        }
        let mut depth = 0_usize;
        let end = self.rest.bytes().position(|byte| {
            depth = depth + usize::from(byte == b'[') - usize::from(byte == b']');
            depth == 0
        });
        let unclosed = || Self::error_at(self.place(), "this comment is never closed");
        self.advance(end.ok_or_else(unclosed)? + 1);
        Ok(true)
    }

    /// Takes `sign` if it comes next.
    pub(super) fn take(&mut self, sign: u8) -> Result<bool, ReadError> {
        self.skip_blanks()?;
        let is_there = self.rest.as_bytes().first() == Some(&sign);
        self.advance(usize::from(is_there));
        Ok(is_there)
    }

    /// Takes the semicolon of a tree or command, if it comes next. The end of the text counts as one.
    pub(super) fn take_end(&mut self) -> Result<bool, ReadError> {
        Ok(self.take(b';')? || self.rest.is_empty())
    }

    /// Takes Newick's text up to the next sign, which may have spaces inside.
    ///
    /// Some programs wrap their lines at a fixed width, even in the middle of a name. So the text
    /// goes on in the next line, unless that is indented. It also goes on behind a comment.
    pub(super) fn unquoted(&mut self) -> Result<Cow<'t, str>, ReadError> {
        let (mut part, mut joined) = (self.unquoted_on_line(), String::new());
        let goes_on = |rest: &str| rest.bytes().next().is_some_and(|it| !is_sign(it) && it > b' ');
        loop {
            if self.rest.strip_prefix('\n').is_some_and(goes_on) {
                self.wrapped.add(self.place());
                self.advance(1);
            } else if !self.skip_comment()? || !goes_on(self.rest) && !self.rest.starts_with('[') {
                return Ok(match joined.is_empty() {
                    true => part.trim_end().into(),
                    false => (joined + part).trim_end().to_owned().into(),
                });
            }
            joined.push_str(part);
            part = self.unquoted_on_line();
        }
    }

    fn unquoted_on_line(&mut self) -> &'t str {
        let end = self.rest.bytes().position(|byte| is_sign(byte) || byte == b'\n');
        self.advance(end.unwrap_or(self.rest.len()))
    }

    /// Takes a word of a NEXUS command: a quoted name, or the text up to a space, `=` or a sign. If
    /// one of those comes first, it is the word. The word is empty at the end of the text.
    pub(super) fn nexus_word(&mut self) -> Result<Cow<'t, str>, ReadError> {
        self.skip_blanks()?;
        if let Some(name) = self.quoted_text(true)? {
            return Ok(name);
        }
        let ends_word = |c: char| c.is_whitespace() || "=,;[".contains(c);
        let length = self.rest.find(ends_word).map_or(self.rest.len(), |end| end.max(1));
        let mut word = Cow::from(self.advance(length));
        while !word.starts_with(ends_word) && self.skip_comment()? {
            *word.to_mut() += self.advance(self.rest.find(ends_word).unwrap_or(self.rest.len()));
        }
        Ok(word)
    }

    /// Takes a name in single or double quotes, if one comes next.
    ///
    /// The standard writes a quote inside it twice, and some programs write `\'`. The name is read in
    /// the standard's way if a sign then follows it, and else in the other.
    pub(super) fn quoted(&mut self) -> Result<Option<Cow<'t, str>>, ReadError> {
        self.quoted_text(false)
    }

    /// In Newick, a quote that closes on a later line and before no sign was most likely left open.
    /// NEXUS has quoted prose, which may do so.
    fn quoted_text(&mut self, is_prose: bool) -> Result<Option<Cow<'t, str>>, ReadError> {
        let quote = match self.rest.as_bytes().first() {
            Some(b'\'') => "'",
            Some(b'"') => "\"",
            _ => return Ok(None),
        };
        let inside = &self.rest[1..];
        let is_before_sign =
            |&end: &usize| inside[end + 1..].trim_start().bytes().next().is_none_or(is_sign);
        let standard = closing_quote(inside, quote, quote);
        let (end, escape) = if let Some(end) = standard.filter(is_before_sign) {
            (end, quote)
        } else if let Some(end) = closing_quote(inside, quote, "\\").filter(is_before_sign) {
            (end, "\\")
        } else if let Some(end) = standard.filter(|&end| is_prose || !inside[..end].contains('\n'))
        {
            (end, quote)
        } else {
            return Err(Self::error_at(self.place(), "this quote is not closed on its line"));
        };

        let mut name = Cow::from(&inside[..end]);
        if name.contains('\n') {
            if !is_prose {
                self.wrapped.add(self.place());
            }
            name = name.replace('\n', "").into();
        }
        if name.contains(quote) {
            name = name.replace(&[escape, quote].concat(), quote).into();
        }
        self.advance(end + 2);
        Ok(Some(name))
    }
}

/// The offset of the first `quote` that is not escaped. `escape` is the quote itself or a backslash.
fn closing_quote(inside: &str, quote: &str, escape: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + inside[from..].find(quote)?;
        if escape == quote && inside[at + 1..].starts_with(quote) {
            from = at + 2;
        } else if escape != quote && inside[..at].ends_with(escape) {
            from = at + 1;
        } else {
            return Some(at);
        }
    }
}
