//! A state's variables by name, taken from its `Debug` text so that users need write nothing.

use alloc::{format, string::String, vec::Vec};
use core::fmt::Debug;

/// The `(name, value)` of each field of `state`. The parts of a composed state are opened up,
/// and a state that is no struct is one field called `state`.
pub(crate) fn fields(state: &impl Debug) -> Vec<(String, String)> {
    let mut found = Vec::new();
    collect("state", &format!("{state:?}"), &mut found);
    found
}

fn collect(name: &str, text: &str, found: &mut Vec<(String, String)>) {
    match split_struct(text) {
        Some(("Stacked", parts)) => {
            parts.iter().for_each(|(name, part)| collect(name, part, found))
        }
        Some((_, parts)) => {
            found.extend(parts.iter().map(|&(name, value)| (name.into(), value.into())))
        }
        None => found.push((name.into(), text.into())),
    }
}

type Field<'a> = (&'a str, &'a str);

/// Splits `Name { a: …, b: … }` into its name and its fields.
fn split_struct(text: &str) -> Option<(&str, Vec<Field<'_>>)> {
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let (name, body) =
        text.strip_suffix(" }")?.split_once(" { ").filter(|(name, _)| is_name(name))?;
    let (mut depth, mut quoted, mut escaped) = (0_i32, false, false);
    let parts = body.split(|c| {
        match c {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            '"' => quoted = !quoted,
            '(' | '[' | '{' if !quoted => depth += 1,
            ')' | ']' | '}' if !quoted => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && !quoted
    });
    let fields =
        parts.map(|part| part.trim_start().split_once(": ").filter(|(name, _)| is_name(name)));
    Some((name, fields.collect::<Option<_>>()?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compose::Stacked;

    #[test]
    fn commas_inside_values_do_not_split_them() {
        #[derive(Debug)]
        #[expect(dead_code, reason = "read through Debug")]
        struct Inner {
            pair: (u8, u8),
            text: &'static str,
        }
        let state = Stacked { base: Some(1), top: Inner { pair: (2, 3), text: "a, b: \"(" } };
        let expected = [("base", "Some(1)"), ("pair", "(2, 3)"), ("text", r#""a, b: \"(""#)];
        assert_eq!(fields(&state), expected.map(|(name, value)| (name.into(), value.into())));
        assert_eq!(fields(&7), [("state".into(), "7".into())]);
    }
}
