//! Serde: a summary's encoding, which text formats get in hex.

use alloc::vec::Vec;
use core::fmt;

use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::encoding::Hex;
use super::summary::Summary;

impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(&Hex(self))
        } else {
            serializer.serialize_bytes(&self.to_bytes())
        }
    }
}

impl<'de> Deserialize<'de> for Summary {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_str(SummaryVisitor)
        } else {
            deserializer.deserialize_bytes(SummaryVisitor)
        }
    }
}

struct SummaryVisitor;

impl Visitor<'_> for SummaryVisitor {
    type Value = Summary;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a summary's encoded bytes, or those in hex")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Summary, E> {
        let bytes = text.as_bytes().chunks(2).enumerate().map(|(at, digits)| {
            byte_of(digits).ok_or_else(|| {
                E::custom(format_args!("expected two hex digits at byte {} of the summary", 2 * at))
            })
        });
        self.visit_bytes(&bytes.collect::<Result<Vec<u8>, E>>()?)
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Summary, E> {
        Summary::from_bytes(bytes).map_err(E::custom)
    }
}

fn byte_of(digits: &[u8]) -> Option<u8> {
    let digit = |at: usize| char::from(*digits.get(at)?).to_digit(16);
    Some((digit(0)? << 4 | digit(1)?) as u8)
}
