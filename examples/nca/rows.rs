//! Splitting a table's text into rows of cells.

use ss_core::io::Reader;

use super::tree::Refusal;

/// What stands between two cells.
#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    /// This ASCII character.
    Sign(char),
}

pub struct Row {
    pub line: usize,
    /// Not all empty.
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells up to the last that is not empty.
    pub fn filled(&self) -> &[String] {
        &self.cells
            [..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }
}

pub fn split(text: &str, separator: Separator) -> Result<Vec<Row>, Refusal> {
    match separator {
        Separator::Blanks => {
            let lines =
                Reader::new().read_words(text.as_bytes()).map_err(|error| error.to_string())?;
            Ok(lines
                .into_iter()
                .map(|words| Row { line: words.line, cells: words.words })
                .collect())
        }
        Separator::Sign(sign) => split_at(&without_comments(text, sign), sign),
    }
}

/// `cell` without the blanks and the quotes around it.
pub fn unquote(cell: &str) -> String {
    let cell = cell.trim();
    let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or_else(|| cell.into(), |inside| inside.replace("\"\"", "\""))
}

/// Empties comments, and the line in which Excel names its separator. A row may begin with a name
/// such as `#rust`.
fn without_comments(text: &str, sign: char) -> String {
    let is_skipped = |at: usize, line: &str| match line.trim_start().strip_prefix('#') {
        Some(comment) => comment.starts_with([' ', '#']) || !comment.contains(sign),
        None => at == 0 && line.trim_matches('"').starts_with("sep="),
    };
    let lines = text.lines().enumerate();
    lines.flat_map(|(at, line)| [if is_skipped(at, line) { "" } else { line }, "\n"]).collect()
}

fn split_at(text: &str, sign: char) -> Result<Vec<Row>, Refusal> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(sign as u8)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut rows, mut record) = (Vec::new(), csv::StringRecord::new());
    loop {
        let before = reader.position().clone();
        if !reader.read_record(&mut record).map_err(|error| error.to_string())? {
            return Ok(rows);
        }
        let source = &text[before.byte() as usize..reader.position().byte() as usize];
        let line =
            before.line() as usize + source.bytes().take_while(|&byte| byte == b'\n').count();
        // The reader lets an open quote swallow the rows below it.
        let is_open = |cell: &str| {
            cell.contains('\n') && !source.contains(&format!("\"{}\"", cell.replace('"', "\"\"")))
        };
        if record.iter().any(is_open) {
            return Err(format!("line {line}: a quote is never closed"));
        }
        // It also sees no quote behind a space.
        let tidy =
            |cell: &str| if cell.starts_with(' ') { unquote(cell) } else { cell.trim().into() };
        let row = Row { line, cells: record.iter().map(tidy).collect() };
        if !row.filled().is_empty() {
            rows.push(row);
        }
    }
}
