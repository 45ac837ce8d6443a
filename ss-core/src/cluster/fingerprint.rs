//! A checksum of any serde value, to tell values apart that differ by accident.
//!
//! Postcard will not do: it refuses a map of unknown length, which is what `#[serde(flatten)]`
//! makes, and it writes a `HashMap` in an order that differs from process to process. This encoding
//! is never read back, so it only has to give unequal values unequal bytes:
//!
//! | Value | Bytes |
//! | --- | --- |
//! | a number | little-endian |
//! | text | its length, then its bytes |
//! | an enum or option | the variant's index, then its content |
//! | a sequence, tuple or struct | `ITEM` and each item, or `SKIPPED`; then `END` |
//! | a map | the checksums of its entries, sorted; so their order does not matter |

use std::string::{String, ToString};
use std::{fmt::Display, vec::Vec};

use serde::{Serialize, Serializer, ser};

use crate::checksum::crc32;

const END: u8 = 0;
const ITEM: u8 = 1;
const SKIPPED: u8 = 2;

/// The error of a value's own `Serialize` code.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Unserializable(String);

impl ser::Error for Unserializable {
    fn custom<T: Display>(cause: T) -> Self {
        Self(cause.to_string())
    }
}

pub(super) type Fingerprint = Result<u32, Unserializable>;

type Hashed<T = ()> = Result<T, Unserializable>;

pub(super) fn fingerprint<T: Serialize + ?Sized>(value: &T) -> Fingerprint {
    let mut encoder = Encoder(Vec::new());
    value.serialize(&mut encoder)?;
    Ok(crc32(&encoder.0))
}

struct Encoder(Vec<u8>);

impl Encoder {
    fn write(&mut self, bytes: &[u8]) -> Hashed {
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    fn variant(&mut self, index: u32) -> Hashed<&mut Self> {
        self.write(&index.to_le_bytes())?;
        Ok(self)
    }
}

macro_rules! numbers {
    ($($method:ident: $number:ty),+) => {$(
        fn $method(self, number: $number) -> Hashed {
            self.write(&number.to_le_bytes())
        }
    )+};
}

impl<'a> Serializer for &'a mut Encoder {
    type Ok = ();
    type Error = Unserializable;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;
    type SerializeMap = Map<'a>;

    numbers!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64);
    numbers!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64);
    numbers!(serialize_i128: i128, serialize_u128: u128, serialize_f32: f32, serialize_f64: f64);

    fn is_human_readable(&self) -> bool {
        false
    }

    fn serialize_bool(self, value: bool) -> Hashed {
        self.serialize_u8(value.into())
    }

    fn serialize_char(self, value: char) -> Hashed {
        self.serialize_u32(value.into())
    }

    fn serialize_str(self, text: &str) -> Hashed {
        self.serialize_bytes(text.as_bytes())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Hashed {
        self.serialize_u64(bytes.len() as u64)?;
        self.write(bytes)
    }

    fn serialize_none(self) -> Hashed {
        self.serialize_u32(0)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Hashed {
        value.serialize(self.variant(1)?)
    }

    fn serialize_unit(self) -> Hashed {
        Ok(())
    }

    fn serialize_unit_struct(self, _: &str) -> Hashed {
        Ok(())
    }

    fn serialize_unit_variant(self, _: &str, index: u32, _: &str) -> Hashed {
        self.serialize_u32(index)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Hashed {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        index: u32,
        _: &str,
        value: &T,
    ) -> Hashed {
        value.serialize(self.variant(index)?)
    }

    fn serialize_seq(self, _: Option<usize>) -> Hashed<Self> {
        Ok(self)
    }

    fn serialize_tuple(self, _: usize) -> Hashed<Self> {
        Ok(self)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Hashed<Self> {
        Ok(self)
    }

    fn serialize_tuple_variant(self, _: &str, index: u32, _: &str, _: usize) -> Hashed<Self> {
        self.variant(index)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Hashed<Self> {
        Ok(self)
    }

    fn serialize_struct_variant(self, _: &str, index: u32, _: &str, _: usize) -> Hashed<Self> {
        self.variant(index)
    }

    fn serialize_map(self, _: Option<usize>) -> Hashed<Map<'a>> {
        Ok(Map { encoder: self, key: 0, entries: Vec::new() })
    }
}

/// Implements one of serde's traits for a list of items. Those of structs also get the field's name.
macro_rules! items {
    ($trait:ident, $method:ident $(, $name:ty)?) => {
        impl ser::$trait for &mut Encoder {
            type Ok = ();
            type Error = Unserializable;

            fn $method<T: Serialize + ?Sized>(&mut self, $(_: $name,)? item: &T) -> Hashed {
                self.write(&[ITEM])?;
                item.serialize(&mut **self)
            }

            $(fn skip_field(&mut self, _: $name) -> Hashed {
                self.write(&[SKIPPED])
            })?

            fn end(self) -> Hashed {
                self.write(&[END])
            }
        }
    };
}

items!(SerializeSeq, serialize_element);
items!(SerializeTuple, serialize_element);
items!(SerializeTupleStruct, serialize_field);
items!(SerializeTupleVariant, serialize_field);
items!(SerializeStruct, serialize_field, &'static str);
items!(SerializeStructVariant, serialize_field, &'static str);

struct Map<'a> {
    encoder: &'a mut Encoder,
    /// The checksum of the key whose value comes next.
    key: u32,
    entries: Vec<(u32, u32)>,
}

impl ser::SerializeMap for Map<'_> {
    type Ok = ();
    type Error = Unserializable;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Hashed {
        self.key = fingerprint(key)?;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Hashed {
        self.entries.push((self.key, fingerprint(value)?));
        Ok(())
    }

    fn end(mut self) -> Hashed {
        self.entries.sort_unstable();
        self.entries.serialize(self.encoder)
    }
}
