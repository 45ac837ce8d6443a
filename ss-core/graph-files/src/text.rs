//! Decoding: from bytes as people save them to plain text with `\n` line ends.
//!
//! The encoding comes from the first of these that gives one: a byte-order mark, the user's setting,
//! the zero bytes of UTF-16, any character in UTF-8 beyond ASCII, and an XML declaration. Failing
//! all, it is windows-1252. A byte that is invalid in that encoding is an error, and is never replaced.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Place, quoted};
use crate::{Note, ReadError, ReadErrorKind};

/// Whether two names differ at most in letter case.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    if a.is_ascii() && b.is_ascii() {
        return a.eq_ignore_ascii_case(b);
    }
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}

/// The value of the attribute called `wanted`, in any letter case. A name in exactly the same case
/// is preferred, and of repeated names the last.
pub(crate) fn find_attribute<'a, V>(
    attributes: impl Iterator<Item = (&'a str, V)>,
    wanted: &str,
) -> Option<V> {
    let matching = attributes.filter(|(name, _)| same_name(name, wanted));
    // Of equal keys, `max_by_key` returns the last.
    matching.max_by_key(|&(name, _)| name == wanted).map(|(_, value)| value)
}

/// The lines that are neither empty nor begin with a comment's mark, trimmed.
pub(crate) fn data_lines<'t>(text: &'t str, marks: &[char]) -> impl Iterator<Item = &'t str> {
    text.lines().map(str::trim).filter(move |line| !line.is_empty() && !line.starts_with(marks))
}

/// A text, and a note if its encoding was a guess.
pub(crate) type Decoded = (String, Vec<Note>);

pub(crate) fn decode(bytes: &[u8], label: Option<&str>) -> Result<Decoded, ReadError> {
    let refusal = |cause: &str| ReadError::new(ReadErrorKind::Encoding, cause);
    let unreadable: [(&[u8], &str); 4] = [
        (b"\x1f\x8b", "this is a gzip file; unpack it first"),
        (b"PK\x03\x04", "this is a zip file or a workbook; unpack it, or save the sheet as CSV"),
        (b"\xff\xfe\0\0", "this is UTF-32 text; save it as UTF-8"),
        (b"\0\0\xfe\xff", "this is UTF-32 text; save it as UTF-8"),
    ];
    if let Some((_, cause)) = unreadable.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(refusal(cause));
    }
    let named = |label: &str| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| refusal(&format!("unknown encoding {}", quoted(label))))
    };
    let mut notes = Vec::new();
    let (encoding, mark_length) = match (Encoding::for_bom(bytes), label.map(named).transpose()?) {
        (Some(marked), _) => marked,
        (None, Some(given)) => (given, 0),
        (None, None) => (guess_encoding(bytes, &mut notes), 0),
    };

    let (mut text, is_whole) = decode_while_valid(&bytes[mark_length..], encoding);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    let line_at = |offset| Place { text: &text, offset }.line();
    if !is_whole {
        let cause = format!(
            "a byte here is not valid {}; the encoding is mixed, or is another that has to be named",
            encoding.name()
        );
        return Err(refusal(&cause).at_line(line_at(text.len())));
    }
    if let Some(at) = text.find('\0') {
        return Err(refusal("a NUL character, so this is not a text file").at_line(line_at(at)));
    }
    Ok((tidy(text), notes))
}

/// The text up to the first invalid byte, and whether that is all of it.
fn decode_while_valid(bytes: &[u8], encoding: &'static Encoding) -> (String, bool) {
    // Most files are UTF-8, and need only be checked.
    if encoding == UTF_8
        && let Ok(text) = str::from_utf8(bytes)
    {
        return (text.into(), true);
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(
        decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0),
    );
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    (text, result == DecoderResult::InputEmpty)
}

fn guess_encoding(bytes: &[u8], notes: &mut Vec<Note>) -> &'static Encoding {
    // In UTF-16, every other byte of ASCII text is zero.
    match bytes {
        [1..=255, 0, _, 0, ..] => return UTF_16LE,
        [0, 1..=255, 0, ..] => return UTF_16BE,
        _ => {}
    }
    // Text in a code page almost never holds a valid UTF-8 sequence by chance, so one is enough.
    if bytes.is_ascii() || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        return declared(bytes).filter(|_| str::from_utf8(bytes).is_err()).unwrap_or(UTF_8);
    }
    declared(bytes).unwrap_or_else(|| {
        notes.push(Note::Remark(
            "not UTF-8, so read as windows-1252; name the encoding if names look wrong".into(),
        ));
        WINDOWS_1252
    })
}

/// The encoding in an XML declaration, unless that is UTF-8 or cannot be right.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start: Cow<'_, str> = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = start.strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
}

/// Removes what copying and joining files leaves behind: byte-order marks at the start of a line,
/// DOS's end-of-file marks, and a Markdown code fence. Every line keeps its number.
fn tidy(mut text: String) -> String {
    if text.contains("\n\u{feff}") {
        text = text.replace("\n\u{feff}", "\n");
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    let trimmed = text.trim();
    if let Some((_, fenced)) =
        trimmed.strip_prefix("```").and_then(|rest| rest.strip_suffix("```")?.split_once('\n'))
    {
        let lines_before = Place::of(&text, trimmed).line();
        return "\n".repeat(lines_before) + fenced;
    }
    text
}
