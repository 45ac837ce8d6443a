//! `--key-file`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use ss_core::io::Reader;
use ss_core::net::{Key, Keys};
use ss_examples::Failure;

/// Far more than a key takes in any encoding. It stops at `/dev/urandom`, given by mistake.
const MAX_BYTES: u64 = 4096;

/// The digits of the key to send with, and perhaps of another to accept. A launcher passes them on
/// through a pipe, where no other user sees them.
#[derive(Clone, Serialize, Deserialize)]
pub struct Secrets(Vec<String>);

impl Secrets {
    pub fn read(paths: &[PathBuf]) -> Result<Self, Failure> {
        if paths.len() > 2 {
            return Err("--key-file: a node holds at most two keys".into());
        }
        let read = |path: &PathBuf| {
            read_digits(path).map_err(|error| format!("--key-file {}: {error}", path.display()))
        };
        Ok(Self(paths.iter().map(read).collect::<Result<_, _>>()?))
    }

    pub fn keys(&self) -> Result<Option<Keys>, Failure> {
        let mut keys = self.0.iter().map(|digits| digits.parse::<Key>());
        let Some(sending) = keys.next().transpose()? else { return Ok(None) };
        Ok(Some(keys.next().transpose()?.into_iter().fold(Keys::new(sending), Keys::also_accept)))
    }
}

fn read_digits(path: &Path) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_BYTES).read_to_end(&mut bytes)?;
    let (text, _) =
        Reader::new().read_text(&bytes).map_err(|_| "it is not text; write 64 hex digits")?;
    text.trim().parse::<Key>()?;
    Ok(text.trim().into())
}
