//! The paper's notation: `(0,0)(2,1)(9,0)`.

use alloc::string::{String, ToString};
use core::{fmt, str::FromStr};

use ss_core::NodeId;

use crate::{Label, LabelError, LabelRef, Pair};

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({},{})", self.head(), self.distance())
    }
}

impl fmt::Display for LabelRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.pairs().map(|pair| pair.to_string()).collect::<String>())
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&LabelRef::from(self), f)
    }
}

macro_rules! debug_as_display {
    ($($type:ty),+) => {$(
        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )+};
}

debug_as_display!(Pair, Label, LabelRef<'_>);

/// Reads what `Display` writes. White space may stand between the parts.
impl FromStr for Label {
    type Err = LabelError;

    fn from_str(text: &str) -> Result<Self, LabelError> {
        let mut cursor = Cursor { text, rest: text.trim_start() };
        let mut failure = None;
        let label = Label::from_pairs(core::iter::from_fn(|| {
            let next = (!cursor.rest.is_empty()).then(|| cursor.pair())?;
            next.map_err(|error| failure = Some(error)).ok()
        }));
        failure.map_or(label, Err)
    }
}

struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
}

impl Cursor<'_> {
    fn pair(&mut self) -> Result<Pair, LabelError> {
        self.sign('(', "'('")?;
        let head = NodeId(self.number("an id below 2^64")?);
        self.sign(',', "','")?;
        let distance = self.number("a distance below 2^32")?;
        self.sign(')', "')'")?;
        Ok(Pair::new(head, distance))
    }

    fn sign(&mut self, sign: char, expected: &'static str) -> Result<(), LabelError> {
        self.rest = self.rest.strip_prefix(sign).ok_or(self.error(expected))?.trim_start();
        Ok(())
    }

    fn number<N: FromStr>(&mut self, expected: &'static str) -> Result<N, LabelError> {
        let (digits, rest) =
            self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        let number = digits.parse().map_err(|_| self.error(expected))?;
        self.rest = rest.trim_start();
        Ok(number)
    }

    fn error(&self, expected: &'static str) -> LabelError {
        LabelError::Syntax { expected, offset: self.text.len() - self.rest.len() }
    }
}
