//! From bytes as people save them to plain text with `\n` line ends.

use std::{borrow::Cow, format, string::String, vec::Vec};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{line_at, quoted};
use super::{Note, ReadError, ReadErrorKind};

/// Whether two names differ at most in letter case.
pub(super) fn same_name(a: &str, b: &str) -> bool {
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}

fn refusal(line: Option<usize>, cause: impl Into<String>) -> ReadError {
    ReadError::new(ReadErrorKind::Encoding, line, cause)
}

pub(super) fn decode(
    bytes: &[u8],
    label: Option<&str>,
    notes: &mut Vec<Note>,
) -> Result<String, ReadError> {
    let packed: [(&[u8], &str); 4] = [
        (b"\x1f\x8b", "this is a gzip file; unpack it first"),
        (b"PK\x03\x04", "this is a zip file or a workbook; unpack it, or save the sheet as CSV"),
        (b"\xff\xfe\0\0", "this is UTF-32 text; save it as UTF-8"),
        (b"\0\0\xfe\xff", "this is UTF-32 text; save it as UTF-8"),
    ];
    if let Some((_, cause)) = packed.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(refusal(None, *cause));
    }
    let named = |label: &str| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| refusal(None, format!("unknown encoding {}", quoted(label))))
    };
    let (encoding, mark_length) = match (Encoding::for_bom(bytes), label.map(named).transpose()?) {
        (Some(marked), _) => marked,
        (None, Some(given)) => (given, 0),
        (None, None) => (guess(bytes, notes), 0),
    };

    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(
        decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0),
    );
    let (result, _) =
        decoder.decode_to_string_without_replacement(&bytes[mark_length..], &mut text, true);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if result != DecoderResult::InputEmpty {
        let cause = format!(
            "a byte here is not valid {}; the encoding is mixed, or is another that has to be named",
            encoding.name()
        );
        return Err(refusal(Some(line_at(text.as_bytes(), text.len())), cause));
    }
    if let Some(at) = text.find('\0') {
        return Err(refusal(
            Some(line_at(text.as_bytes(), at)),
            "a NUL character, so this is not a text file",
        ));
    }
    Ok(tidy(text))
}

fn guess(bytes: &[u8], notes: &mut Vec<Note>) -> &'static Encoding {
    match bytes {
        [1..=255, 0, _, 0, ..] => return UTF_16LE,
        [0, 1..=255, 0, ..] => return UTF_16BE,
        _ => {}
    }
    // Text in a code page is next to never valid UTF-8, even in part.
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) || bytes.is_ascii() {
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

/// Blanks what copying and joining files leaves behind, keeping the line numbers.
fn tidy(mut text: String) -> String {
    if text.contains("\n\u{feff}") {
        text = text.replace("\n\u{feff}", "\n");
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    let trimmed = text.trim();
    if let Some((_, fenced)) =
        trimmed.strip_prefix("```").and_then(|rest| rest.strip_suffix("```")?.split_once('\n'))
    {
        let lines_before = line_at(text.as_bytes(), text.len() - text.trim_start().len());
        return "\n".repeat(lines_before) + fenced;
    }
    text
}
