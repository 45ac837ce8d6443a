//! Data frames, in the orientations that pandas' `to_json` writes: tables of links, or of the
//! weights between all nodes.

use std::collections::HashMap;

use super::content::{Content, end_names};
use super::matrix::Matrix;
use super::value::{Json, Object};
use crate::ReadError;
use crate::limits::shortened_key;
use crate::settings::Settings;

/// The table in an object that has no list of links.
pub(super) fn find<'t>(top: Object<'t>, settings: Settings<'_>) -> Result<Content<'t>, ReadError> {
    if let Some(matrix) = Matrix::of_objects(&top) {
        return Ok(Content::Matrix(matrix));
    }
    if let Some((columns, data)) = top.get("columns").zip(rows_of_data(&top)) {
        return split(&top, columns.array("\"columns\"")?, data.array("\"data\"")?);
    }
    // The source of an object that has both ends of a link.
    let source = |object: &Object<'t>| {
        end_names(settings).find_map(|[source, target]| object.get(target).and(object.get(source)))
    };
    let is_link = |row: Object<'t>| source(&row).is_some_and(|end| !end.is_object());
    let first_row = top.fields.first().and_then(|(_, row)| row.object("").ok());
    let links = match source(&top) {
        Some(column) if column.is_object() || column.is_array() => by_columns(&top)?,
        Some(_) => vec![top],
        // `{"0": {"source": …, "target": …}, "1": {…}}`.
        None if first_row.is_some_and(is_link) => {
            top.fields.iter().map(|(_, row)| row.object("a link")).collect::<Result<_, _>>()?
        }
        None => {
            let cause = "not node-link JSON: there is neither \"links\" nor \"edges\". Save an adjacency list with NetworkX's node_link_data, and a matrix as a bare array";
            return Err(top.place.syntax(cause));
        }
    };
    Ok(Content::Lists { nodes: None, links })
}

fn rows_of_data<'t>(top: &Object<'t>) -> Option<Json<'t>> {
    top.get("data").filter(|data| data.is_array())
}

/// The array of records in `{"schema": …, "data": […]}`.
pub(super) fn records<'t>(top: &Object<'t>) -> Option<Json<'t>> {
    rows_of_data(top).filter(|_| top.get("schema").is_some() && top.get("columns").is_none())
}

/// `{"columns": […], "index": […], "data": [[…], …]}`.
fn split<'t>(
    top: &Object<'t>,
    columns: Vec<Json<'t>>,
    rows: Vec<Json<'t>>,
) -> Result<Content<'t>, ReadError> {
    let is_square = top.get("index").map(Json::text) == top.get("columns").map(Json::text);
    if let Some((matrix, _)) = Matrix::of_arrays(&rows, Some(&columns)).filter(|_| is_square) {
        return Ok(Content::Matrix(matrix));
    }
    let names = Vec::from_iter(columns.iter().map(|name| shortened_key(&name.text()).to_owned()));
    let link = |row: &Json<'t>| match row.array("a row")? {
        cells if cells.len() == names.len() => Ok(Object::new(names.iter().zip(cells), row.place)),
        cells => Err(row.place.syntax(format!(
            "this row has {} cells where {} were expected",
            cells.len(),
            names.len()
        ))),
    };
    Ok(Content::Lists { nodes: None, links: rows.iter().map(link).collect::<Result<_, _>>()? })
}

/// `{"source": {"0": …, "1": …}, "target": {…}}`, or the same with arrays.
fn by_columns<'t>(top: &Object<'t>) -> Result<Vec<Object<'t>>, ReadError> {
    let (mut links, mut places) = (Vec::<Object<'t>>::new(), HashMap::new());
    for (name, column) in &top.fields {
        let cells = match column.is_array() {
            true => Object::new(
                (0..).map(|row: usize| format!("{row}")).zip(column.array("a column")?),
                column.place,
            ),
            false => column.object("a column")?,
        };
        let name = shortened_key(name);
        for (row, cell) in cells.fields {
            let place = *places.entry(row).or_insert_with(|| {
                links.push(Object { fields: Vec::new(), place: cell.place });
                links.len() - 1
            });
            links[place].fields.push((name.into(), cell));
        }
    }
    Ok(links)
}
