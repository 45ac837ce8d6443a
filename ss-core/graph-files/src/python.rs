//! Python's tuples and dictionaries, which NetworkX prints into its edge lists.

/// The bytes of the first line that are outside strings. Each comes as its offset, the byte, and
/// the number of brackets that are open after it.
fn outside_strings(text: &str) -> impl Iterator<Item = (usize, u8, usize)> {
    let (mut depth, mut open_quote, mut is_escaped) = (0_usize, None, false);
    text.bytes().take_while(|&byte| byte != b'\n').enumerate().filter_map(move |(at, byte)| {
        match (open_quote, byte) {
            (Some(_), _) if is_escaped => is_escaped = false,
            (Some(_), b'\\') => is_escaped = true,
            (Some(quote), _) if byte == quote => open_quote = None,
            (Some(_), _) => {}
            (None, b'\'' | b'"') => open_quote = Some(byte),
            (None, _) => {
                match byte {
                    b'(' | b'[' | b'{' => depth += 1,
                    b')' | b']' | b'}' => depth = depth.saturating_sub(1),
                    _ => {}
                }
                return Some((at, byte, depth));
            }
        }
        None
    })
}

/// `text` from the bracket that opens it to the one that closes that, on the same line.
pub(crate) fn bracketed(text: &str) -> Option<&str> {
    text.strip_prefix(['(', '[', '{'])?;
    outside_strings(text).find(|&(.., depth)| depth == 0).map(|(end, ..)| &text[..=end])
}

/// The tuple that opens `text`, such as `(0, 1)`.
pub(crate) fn tuple(text: &str) -> Option<&str> {
    text.strip_prefix('(').and_then(|_| bracketed(text)).filter(|tuple| tuple.contains(", "))
}

pub(crate) fn opens_dictionary(text: &str) -> bool {
    text.strip_prefix('{').is_some_and(|rest| rest.starts_with(['\'', '"', '}']))
}

/// The entries of `{'weight': 3, 'colour': 'red'}`. Those of inner dictionaries are not among them.
pub(crate) fn dictionary(cell: &str) -> Option<Vec<(&str, &str)>> {
    if !opens_dictionary(cell) || bracketed(cell)? != cell {
        return None;
    }
    let (mut entries, mut start, mut key) = (Vec::new(), 1, None);
    for (at, byte, depth) in outside_strings(cell) {
        // A key or a value ends at a sign of the outer dictionary, or at its closing brace.
        if depth == 0 || depth == 1 && matches!(byte, b':' | b',') {
            let part = cell[start..at].trim().trim_matches(['\'', '"']);
            match byte {
                b':' => key = Some(part),
                _ => entries.extend(key.take().map(|key| (key, without_type(part)))),
            }
            start = at + 1;
        }
    }
    Some(entries)
}

/// `1.5` for `np.float64(1.5)` or `Decimal('1.5')`.
fn without_type(value: &str) -> &str {
    let call = value.strip_suffix(')').and_then(|call| call.split_once('('));
    call.filter(|(name, _)| name.starts_with("np.") || *name == "Decimal")
        .map_or(value, |(_, inside)| inside.trim_matches('\''))
}
