//! Writing results without losing what was there.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Failure;

/// Prints `text` and a line end. A reader that has gone, such as `head`, is no failure.
///
/// # Errors
/// If standard output cannot be written for another reason.
pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// `name` with its control characters spelled out, so that it cannot steer a terminal.
pub fn printable(name: &str) -> String {
    name.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() })
        .collect()
}

/// Fails now, and not after a long run, if `path` plainly cannot be written.
///
/// # Errors
/// If it is a folder or read-only, or its folder does not exist.
pub fn check_writable(path: &Path) -> Result<(), Failure> {
    let cause = match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => "it is a folder",
        Ok(existing) if existing.permissions().readonly() => "it is read-only",
        Err(_) if !folder_of(path).is_dir() => "its folder does not exist",
        _ => return Ok(()),
    };
    Err(format!("cannot write {}: {cause}", path.display()).into())
}

/// Writes each `(path, content)`. All are written in full beside their places before any takes
/// its place, so a failure leaves the existing files as they were.
///
/// # Errors
/// With the name of the file that could not be written.
pub fn save_all(files: &[(&Path, String)]) -> Result<(), Failure> {
    let failed =
        |path: &Path, error: io::Error| format!("cannot write {}: {error}", path.display());
    let staged = files
        .iter()
        .map(|(path, content)| stage(path, content).map_err(|error| failed(path, error)));
    for ((path, content), staged) in files.iter().zip(staged.collect::<Result<Vec<_>, _>>()?) {
        let saved = match staged {
            Some((draft, place)) => draft.persist(place).map(drop).map_err(|failure| failure.error),
            None => fs::write(path, content),
        };
        saved.map_err(|error| failed(path, error))?;
    }
    Ok(())
}

/// A draft and its final place; `None` for a device or pipe, which must not be replaced.
fn stage(path: &Path, content: &str) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok(None);
    }
    let place = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let mut draft =
        tempfile::Builder::new().make_in(folder_of(&place), |draft| fs::File::create_new(draft))?;
    draft.write_all(content.as_bytes())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok(Some((draft, place)))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
