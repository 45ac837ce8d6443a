//! The reader's settings: how the parsers see them, and how messages name them.

use std::fmt;

/// What a zero off the diagonal of a matrix means; see [`Reader::zero`](crate::Reader::zero).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Zero {
    /// There is no link, as in an adjacency matrix.
    NoLink,
    /// There is a link of weight 0, as between identical samples in a distance matrix.
    Link,
}

/// A setting that an error or a note recommends, such as `ends` with the values `2` and `3`.
///
/// It displays as the call that sets it: `.ends("2", "3")`. A program whose users have flags or a
/// form in place of calls gives its own wording to
/// [`Reader::spell_settings`](crate::Reader::spell_settings).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    name: &'static str,
    values: Vec<String>,
    /// The values as Rust code.
    arguments: String,
}

impl Setting {
    /// The name of the reader's method.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The recommended values, as a user would type them. There are none if the user must choose.
    pub fn values(&self) -> &[String] {
        &self.values
    }

    /// The setting as a command-line flag of the same name: `--ends 2 3`.
    pub fn as_flag(&self) -> String {
        let mut flag = format!("--{}", self.name);
        for value in &self.values {
            let is_plain = value.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
            flag += &if is_plain { format!(" {value}") } else { format!(" {value:?}") };
        }
        flag
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments = if self.values.is_empty() { "…" } else { &self.arguments };
        write!(f, ".{}({arguments})", self.name)
    }
}

/// Words a setting for a message, in backticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling(pub(crate) fn(&Setting) -> String);

impl Default for Spelling {
    fn default() -> Self {
        Self(Setting::to_string)
    }
}

impl Spelling {
    /// A setting that takes strings.
    pub(crate) fn of(self, name: &'static str, values: &[&str]) -> String {
        let arguments = Vec::from_iter(values.iter().map(|value| format!("{value:?}"))).join(", ");
        self.spell(name, values, arguments)
    }

    /// A setting that takes an enum. `path` is the variant in Rust, such as `Format::Matrix`.
    pub(crate) fn of_variant(self, name: &'static str, value: &str, path: &str) -> String {
        self.spell(name, &[value], path.into())
    }

    /// The setting that reads a file as a matrix.
    pub(crate) fn of_matrix_format(self) -> String {
        self.of_variant("format", "matrix", "Format::Matrix")
    }

    fn spell(self, name: &'static str, values: &[&str], arguments: String) -> String {
        let values = values.iter().map(|&value| value.into()).collect();
        format!("`{}`", (self.0)(&Setting { name, values, arguments }))
    }
}

/// The settings that the parsers need. Each is `None` unless the user has set it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Settings<'t> {
    pub(crate) weight: Option<&'t str>,
    pub(crate) ends: Option<[&'t str; 2]>,
    pub(crate) names: Option<&'t str>,
    pub(crate) zero: Option<Zero>,
    pub(crate) spelling: Spelling,
}

impl<'t> Settings<'t> {
    pub(crate) fn weight_name(self) -> &'t str {
        self.weight.unwrap_or("weight")
    }
}
