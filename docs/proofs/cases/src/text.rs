//! The text of a case: numbers, words, and groups in brackets. `Compare/Terms.v` is its other half.

use std::fmt::Write;

use nca_label::{Label, Size, Variables};
use ss_core::NodeId;
use ss_core::compose::Stacked;
use ss_mst::{Key, Out};

pub trait Text {
    fn write(&self, line: &mut String);
}

pub fn write_group(items: impl IntoIterator<Item = impl Text>, line: &mut String) {
    line.push('(');
    for (at, item) in items.into_iter().enumerate() {
        if at > 0 {
            line.push(' ');
        }
        item.write(line);
    }
    line.push(')');
}

macro_rules! as_displayed {
    ($($type:ty),+) => {$(
        impl Text for $type {
            fn write(&self, line: &mut String) {
                write!(line, "{self}").expect("a string has room");
            }
        }
    )+};
}

as_displayed!(str, bool, u8, u32, u64, u128, usize, NodeId);

macro_rules! as_a_group {
    ($(($($field:tt $type:ident),*))+) => {$(
        impl<$($type: Text),*> Text for ($($type,)*) {
            fn write(&self, line: &mut String) {
                write_group([$(&self.$field as &dyn Text),*], line);
            }
        }
    )+};
}

as_a_group! {
    (0 A, 1 B)
    (0 A, 1 B, 2 C)
    (0 A, 1 B, 2 C, 3 D)
    (0 A, 1 B, 2 C, 3 D, 4 E)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F, 6 G)
}

impl<T: Text + ?Sized> Text for &T {
    fn write(&self, line: &mut String) {
        T::write(self, line);
    }
}

impl<T: Text> Text for Vec<T> {
    fn write(&self, line: &mut String) {
        write_group(self, line);
    }
}

/// A value that is there stands bare.
impl<T: Text> Text for Option<T> {
    fn write(&self, line: &mut String) {
        match self {
            Some(value) => value.write(line),
            None => "None".write(line),
        }
    }
}

impl<B: Text, T: Text> Text for Stacked<B, T> {
    fn write(&self, line: &mut String) {
        (&self.base, &self.top).write(line);
    }
}

impl Text for Label {
    fn write(&self, line: &mut String) {
        write_group(self.pairs().map(|pair| (pair.head(), pair.distance())), line);
    }
}

impl Text for Size {
    fn write(&self, line: &mut String) {
        (self.count, self.heavy).write(line);
    }
}

impl Text for Variables {
    fn write(&self, line: &mut String) {
        (self.size, &self.label).write(line);
    }
}

impl Text for Key<u64> {
    fn write(&self, line: &mut String) {
        let (low, high) = self.ends();
        (self.weight(), low, high).write(line);
    }
}

impl Text for Out<u64> {
    fn write(&self, line: &mut String) {
        match self {
            Out::Unknown => "Unknown".write(line),
            Out::Edge(key) => key.write(line),
            Out::None => "NoEdge".write(line),
        }
    }
}
