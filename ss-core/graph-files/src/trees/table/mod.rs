//! Tables with a child and its parent in each row: plain lists, CSV and TSV.
//!
//! 1. `header` finds the header, and in it the column of the parents.
//! 2. The child's column is the user's choice, or else the one that `child_column` finds in the data.
//!    Without a header it is the first, and the parent's is the second.
//! 3. `body` reads the rows of those two columns into a forest.

mod body;
mod child_column;
pub(super) mod header;

use self::body::Body;
pub(super) use self::body::is_null;
use super::by_name::ByName;
use super::format::Settings;
use crate::ReadError;
use crate::rows::{Dialect, Rows};

pub(super) fn read<'t>(
    text: &'t str,
    dialect: Dialect,
    settings: Settings<'t>,
) -> Result<ByName<'t>, ReadError> {
    let rows = Rows::new(text, dialect);
    let mut body = match header::find(&rows, settings.columns) {
        Some((header, below)) => Body::below_header(header, below, settings),
        None => Body::without_header(rows.clone(), settings),
    };
    match (settings.columns, &body.header) {
        (Some(wanted), header) => {
            let widest = body.rows().flatten().map(|row| row.width).max().unwrap_or(0);
            let width = header.as_ref().map_or(widest, |header| header.width);
            let columns = header::chosen_columns(wanted, header.as_ref(), widest.max(width));
            let columns = columns.filter(|[child, parent]| child != parent);
            body.width = width;
            body.read(columns.ok_or_else(|| header::no_such_columns(wanted))?)
        }
        (None, Some(header)) => child_column::read(&body, header),
        (None, None) => {
            header::refuse_open_direction(&rows, settings)?;
            body.read([0, 1])
        }
    }
}
