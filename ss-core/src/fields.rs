//! A state's variables by name, taken from its `Debug` text so that users need write nothing.

use alloc::{format, string::String, vec::Vec};
use core::fmt::Debug;

/// The `(name, value)` of each field of `state`. The parts of a composed state are opened up,
/// and a state that is no struct is one field called `state`.
pub(crate) fn fields(state: &dyn Debug) -> Vec<(String, String)> {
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
