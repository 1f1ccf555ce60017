//! A square matrix of bare numbers, as NumPy's `savetxt` writes. One with names on its axes is a table.

use portflow_graph::Network;
use portflow_number::Amount;

use super::edge_list::shape::{Shape, cells, is_number, lines};
use super::{Head, Reader};
use crate::ReadOptions;
use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::number::amount_at;
use crate::table::{self, Entry, MAX_MATRIX_SIDE, too_wide};
use crate::words::counted;

/// An edge list has no more columns than this, so a wider square needs no other sign.
const WIDEST_LIST: usize = 6;

pub(super) struct Matrix;

impl Reader for Matrix {
    fn recognises(&self, head: &Head) -> bool {
        let Some(shape) = Shape::of(head.text, head.options) else { return false };
        let side = shape.first.len();
        let rows = || lines(shape.body).take(side + 1);
        let has_no_loop = |(at, line): (usize, &str)| {
            cells(line, shape.separator)
                .get(at)
                .is_some_and(|cell| amount_at(cell).is_ok_and(|it| it.is_zero()))
        };
        let is_square = || rows().count() == side || (head.is_cut && rows().count() < side);
        side > 2
            && shape.first.iter().all(|cell| is_number(cell))
            && is_square()
            && (side > WIDEST_LIST || rows().enumerate().all(has_no_loop))
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        if let Ok(table) = table::open(text, false, draft.options)
            && table.hints.is_matrix
        {
            return table::read(table, draft);
        }
        let shape = shape_of(text)?;
        draft.begin_matrix();
        draft.note("the matrix has no names, so its nodes are numbered from 0");
        let nodes: Vec<_> =
            (0..shape.first.len()).map(|node| draft.named_node(&node.to_string())).collect();
        each_entry(&shape, |[from, to], amount, cell| {
            let bounds =
                draft.bounds(None, amount, false).map_err(|cause| Fault::at(cell, cause))?;
            draft.builder.arc(nodes[from], nodes[to], bounds);
            Ok(())
        })
    }
}

fn shape_of(text: &str) -> Parsed<Shape<'_>> {
    let first = lines(text).next().unwrap_or("");
    let shape = Shape::of(text, &ReadOptions::new()).filter(|shape| !shape.has_header);
    let shape = shape.ok_or_else(|| {
        Fault::at(first, "a matrix has as many numbers in each row as it has rows")
    })?;
    if shape.first.len() > MAX_MATRIX_SIDE { Err(Fault::at(first, too_wide())) } else { Ok(shape) }
}

/// Visits each entry that is not zero, with its row and column from 0.
fn each_entry(shape: &Shape, mut visit: impl FnMut([usize; 2], Amount, &str) -> Parsed) -> Parsed {
    let (side, rows) = (shape.first.len(), lines(shape.body).count());
    if rows != side {
        return Err(Fault::whole(format_args!(
            "the matrix has {} and {}",
            counted(rows, "row"),
            counted(side, "column")
        )));
    }
    for (from, line) in lines(shape.body).enumerate() {
        let row = cells(line, shape.separator);
        if row.len() != side {
            return Err(Fault::at(
                line,
                format_args!("this row has {} cells, and the first has {side}", row.len()),
            ));
        }
        for (to, cell) in row.into_iter().enumerate() {
            let amount = amount_at(cell)?;
            if !amount.is_zero() {
                visit([from, to], amount, cell)?;
            }
        }
    }
    Ok(())
}

/// Visits the entries as demands. The rows are the nodes from 0 if the network has one so named, and else from 1. It
/// gives a warning that says which.
pub(crate) fn each_demand(
    text: &str,
    network: &Network,
    mut visit: impl FnMut(Entry) -> Parsed,
) -> Parsed<String> {
    let first = usize::from(network.find_node("0").is_none());
    each_entry(&shape_of(text)?, |ends, amount, cell| {
        let [from, to] = ends.map(|end| (first + end).to_string());
        visit(Entry { ends: [&from, &to], amount, place: &|_| cell.into() })
    })?;
    Ok(format!("the matrix has no names, so its rows and columns are the nodes from {first} on"))
}
