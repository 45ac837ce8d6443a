//! A dry run of serializing, which refuses what JSON writes and does not give back.

use std::{format, string::String, string::ToString};

use serde::ser::{self, Serialize};

/// `serde_json` reads no deeper than this.
const MAX_DEPTH: usize = 127;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Loss(String);

impl ser::Error for Loss {
    fn custom<T: core::fmt::Display>(message: T) -> Self {
        Self(message.to_string())
    }
}

/// Checks `value`, which will stand inside `depth` arrays and objects.
pub(super) fn check(value: &(impl Serialize + ?Sized), depth: usize) -> Result<(), Loss> {
    value.serialize(Probe { depth, is_in_some: false })
}

#[derive(Clone, Copy)]
struct Probe {
    depth: usize,
    /// Whether a `Some` is all that lies around this place, as JSON leaves no trace of one.
    is_in_some: bool,
}

impl Probe {
    fn null(self) -> Result<(), Loss> {
        if self.is_in_some {
            return Err(Loss("`Some` of `None` or of a unit would come back as `None`".into()));
        }
        Ok(())
    }

    fn nested(self, levels: usize) -> Result<Self, Loss> {
        if self.depth + levels > MAX_DEPTH {
            return Err(Loss(format!("nesting over {MAX_DEPTH} levels could not be read back")));
        }
        Ok(Self { depth: self.depth + levels, is_in_some: false })
    }
}

macro_rules! harmless {
    ($($method:ident($($argument:ty),+))+) => {$(
        fn $method(self, $(_: $argument),+) -> Result<(), Loss> {
            Ok(())
        }
    )+};
}

macro_rules! opens {
    ($($method:ident($($argument:ty),+) $levels:literal)+) => {$(
        fn $method(self, $(_: $argument),+) -> Result<Self, Loss> {
            self.nested($levels)
        }
    )+};
}

type Name = &'static str;

impl ser::Serializer for Probe {
    type Ok = ();
    type Error = Loss;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    harmless! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_unit_variant(Name, u32, Name)
    }

    opens! {
        serialize_seq(Option<usize>) 1
        serialize_tuple(usize) 1
        serialize_tuple_struct(Name, usize) 1
        serialize_tuple_variant(Name, u32, Name, usize) 2
        serialize_map(Option<usize>) 1
        serialize_struct(Name, usize) 1
        serialize_struct_variant(Name, u32, Name, usize) 2
    }

    fn serialize_f32(self, number: f32) -> Result<(), Loss> {
        self.serialize_f64(number.into())
    }

    fn serialize_f64(self, number: f64) -> Result<(), Loss> {
        if number.is_finite() { Ok(()) } else { Err(Loss(format!("JSON has no number {number}"))) }
    }

    fn serialize_bytes(self, _: &[u8]) -> Result<(), Loss> {
        self.nested(1).map(drop)
    }

    fn serialize_none(self) -> Result<(), Loss> {
        self.null()
    }

    fn serialize_unit(self) -> Result<(), Loss> {
        self.null()
    }

    fn serialize_unit_struct(self, _: Name) -> Result<(), Loss> {
        self.null()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Loss> {
        value.serialize(Self { is_in_some: true, ..self })
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: Name,
        value: &T,
    ) -> Result<(), Loss> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        _: Name,
        value: &T,
    ) -> Result<(), Loss> {
        value.serialize(self.nested(1)?)
    }
}

macro_rules! checks_parts {
    ($($compound:ident: $($method:ident($($name:ty)?)),+;)+) => {$(
        impl ser::$compound for Probe {
            type Ok = ();
            type Error = Loss;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $(_: $name,)? part: &T) -> Result<(), Loss> {
                part.serialize(*self)
            })+

            fn end(self) -> Result<(), Loss> {
                Ok(())
            }
        }
    )+};
}

checks_parts! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(Name);
    SerializeStructVariant: serialize_field(Name);
}
