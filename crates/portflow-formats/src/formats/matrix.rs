//! A square matrix of numbers, as NumPy's `savetxt` and R's `write.table` write. One with a header cell above the names of
//! its rows is a table.

use std::borrow::Cow;
use std::collections::HashSet;

use portflow_graph::Network;
use portflow_number::Amount;

use super::edge_list::shape::{cells, is_number, lines, names};
use super::tokens::unquoted;
use super::{Head, Reader};
use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::number::amount_at;
use crate::table::{self, Entry, Kind, MAX_MATRIX_SIDE, kind_of, too_wide};
use crate::words::{counted, quoted};

/// An edge list has no more columns than this, so a wider square needs no other sign.
const WIDEST_LIST: usize = 6;

pub(super) struct Matrix;

impl Reader for Matrix {
    fn recognises(&self, head: &Head) -> bool {
        let Some(grid) = Grid::of(head.text, head.is_cut) else { return false };
        if grid.first.len() > MAX_MATRIX_SIDE {
            return true;
        }
        let (side, rows) = (grid.first.len(), grid.rows().take(grid.first.len() + 1).count());
        let has_no_loop = |(at, line): (usize, _)| {
            let entry = grid.entries(line).get(at).map(|cell| amount_at(cell));
            entry.is_some_and(|entry| entry.is_ok_and(|it| it.is_zero()))
        };
        let is_header = || kind_of(&names(&grid.first), head.options) != Kind::Unknown;
        side > 2
            && (rows == side || (head.is_cut && rows < side))
            && (grid.layout == Layout::Named
                || (side > WIDEST_LIST || grid.rows().enumerate().all(has_no_loop)) && !is_header())
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let is_table = table::open(text, false, draft.options).is_ok_and(|it| it.hints.is_matrix);
        let grid = Grid::of(text, false).filter(|it| it.layout == Layout::Named || !is_table);
        let Some(grid) = grid else {
            return table::read(table::assume_matrix(text, false)?, draft);
        };
        draft.begin_matrix();
        if grid.layout == Layout::Bare {
            draft.note("the matrix has no names, so its nodes are numbered from 0");
        }
        let nodes: Vec<_> = grid.names(0)?.iter().map(|name| draft.named_node(name)).collect();
        grid.each_entry(|[from, to], amount, cell| {
            let bounds =
                draft.bounds(None, amount, false).map_err(|cause| Fault::at(cell, cause))?;
            draft.builder.arc(nodes[from], nodes[to], bounds);
            Ok(())
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// Only numbers.
    Bare,
    /// The first line names the nodes.
    Headed,
    /// Each row starts with its node's name too, and so is a cell longer than the first line.
    Named,
}

struct Grid<'a> {
    text: &'a str,
    /// `None` for spaces and tabs alike.
    separator: Option<char>,
    /// The cells of the first line.
    first: Vec<&'a str>,
    layout: Layout,
}

impl<'a> Grid<'a> {
    /// The layout that the first two lines have. The text `is_cut` if more of it follows.
    fn of(text: &'a str, is_cut: bool) -> Option<Self> {
        let mut rows = lines(text);
        let (top, next) = (rows.next()?, rows.next());
        let are_numbers = |cells: &[&str]| cells.iter().all(|cell| is_number(cell));
        [Some('\t'), Some(';'), Some(','), None].into_iter().find_map(|separator| {
            let [first, second] = [top, next.unwrap_or(top)].map(|line| cells(line, separator));
            let side = first.len();
            // pandas heads the columns of an array with their numbers.
            let is_counting = || {
                let starts_at = |start: usize| {
                    first.iter().zip(start..).all(|(cell, number)| cell.parse() == Ok(number))
                };
                (starts_at(0) || starts_at(1)) && !is_cut && rows.clone().count() + 1 == side
            };
            let layout = match &second[..] {
                _ if side < 2 || first.contains(&"") => return None,
                [name, entries @ ..] if entries.len() == side && *name == first[0] => {
                    are_numbers(entries).then_some(Layout::Named)?
                }
                _ if second.len() != side || !are_numbers(&second) => return None,
                _ if are_numbers(&first) && !is_counting() => Layout::Bare,
                _ => Layout::Headed,
            };
            Some(Self { text, separator, first, layout })
        })
    }

    fn rows(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        lines(self.text).skip(usize::from(self.layout != Layout::Bare))
    }

    fn entries(&self, line: &'a str) -> Vec<&'a str> {
        let mut row = cells(line, self.separator);
        row.drain(..usize::from(self.layout == Layout::Named).min(row.len()));
        row
    }

    /// The nodes' names, or else their numbers from `start`.
    fn names(&self, start: usize) -> Parsed<Vec<Cow<'a, str>>> {
        if self.first.len() > MAX_MATRIX_SIDE {
            return Err(Fault::at(self.first[MAX_MATRIX_SIDE], too_wide()));
        }
        if self.layout == Layout::Bare {
            return Ok((start..start + self.first.len()).map(|it| it.to_string().into()).collect());
        }
        let mut seen = HashSet::new();
        match self.first.iter().find(|name| !seen.insert(unquoted(name))) {
            Some(twin) => {
                Err(Fault::at(*twin, format_args!("two columns are named {}", quoted(twin))))
            }
            None => Ok(self.first.iter().map(|name| unquoted(name)).collect()),
        }
    }

    /// Visits each entry that is not zero, with its row and column from 0.
    fn each_entry(&self, mut visit: impl FnMut([usize; 2], Amount, &str) -> Parsed) -> Parsed {
        let (side, rows) = (self.first.len(), self.rows().count());
        if rows != side {
            let [rows, columns] = [counted(rows, "row"), counted(side, "column")];
            return Err(Fault::whole(format_args!("the matrix has {rows} and {columns}")));
        }
        for (from, line) in self.rows().enumerate() {
            let (row, name) = (self.entries(line), self.first[from]);
            if row.len() != side {
                let cause = format!("this row has {} cells, and the first has {side}", row.len());
                return Err(Fault::at(line, cause));
            }
            if self.layout == Layout::Named && cells(line, self.separator)[0] != name {
                let cause = format!("in the order of the columns, this row is {}", quoted(name));
                return Err(Fault::at(line, cause));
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
}

/// Visits the entries as demands. Without names, the rows are the nodes from 0 if the network has one so named, and else
/// from 1, with a warning that says which.
pub(crate) fn each_demand(
    text: &str,
    network: &Network,
    mut visit: impl FnMut(Entry) -> Parsed,
) -> Parsed<Option<String>> {
    let grid = Grid::of(text, false)
        .ok_or_else(|| Fault::whole("a matrix has as many numbers in each row as it has rows"))?;
    let start = usize::from(network.find_node("0").is_none());
    let names = grid.names(start)?;
    grid.each_entry(|ends, amount, cell| {
        visit(Entry { ends: ends.map(|end| &*names[end]), amount, place: &|_| cell.into() })
    })?;
    Ok((grid.layout == Layout::Bare).then(|| {
        format!("the matrix has no names, so its rows and columns are the nodes from {start} on")
    }))
}
