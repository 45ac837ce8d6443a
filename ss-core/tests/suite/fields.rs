//! How traces and counterexamples split a state into variables.

// The module is private, and a test inside it would compile the whole library a second time.
#[path = "../../src/fields.rs"]
mod private;

use private::fields;
use ss_core::compose::Stacked;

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
