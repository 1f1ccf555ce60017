//! Matrix Market: the entry in row `i` and column `j` is the arc from node `i` to node `j`.

use portflow_graph::Network;
use portflow_number::Amount;

use super::{Head, Reader};
use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::number::{amount_at, whole_number};
use crate::table::{Entry, MAX_MATRIX_SIDE, too_wide};
use crate::words::quoted;

pub(super) struct MatrixMarket;

impl Reader for MatrixMarket {
    fn recognises(&self, head: &Head) -> bool {
        head.first.starts_with('%')
            && head
                .first
                .trim_start_matches(['%', ' '])
                .get(..BANNER.len())
                .is_some_and(|word| word.eq_ignore_ascii_case(BANNER))
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let matrix = Header::read(text)?;
        draft.claim_nodes(matrix.side, text).map_err(|cause| Fault::at(matrix.sizes, cause))?;
        draft.begin_matrix();
        matrix.each_entry(|ends, amount, place| {
            let upper = amount.unwrap_or_else(|| draft.missing_capacity(|| place.into()));
            let bounds = draft
                .bounds(None, upper, matrix.is_symmetric)
                .map_err(|cause| Fault::at(place, cause))?;
            let [from, to] = ends.map(|end| draft.numbered_node(end));
            draft.builder.arc(from, to, bounds);
            Ok(())
        })
    }
}

const BANNER: &str = "MatrixMarket";

struct Header<'a> {
    /// The lines below the sizes.
    body: std::str::Lines<'a>,
    sizes: &'a str,
    side: u64,
    entries: u64,
    /// Whether every entry is written, column by column.
    is_array: bool,
    /// Whether entries have no values.
    is_pattern: bool,
    is_symmetric: bool,
}

fn is_data(line: &&str) -> bool {
    !line.is_empty() && !line.starts_with(['%', '#'])
}

impl<'a> Header<'a> {
    fn read(text: &'a str) -> Parsed<Self> {
        let mut body = text.lines();
        let banner = body.find(|line| line.trim_start().starts_with('%')).unwrap_or("").trim();
        let lower = banner.to_lowercase();
        let words: Vec<_> =
            lower.trim_start_matches(['%', ' ']).split_whitespace().take(5).collect();
        let [_, "matrix", layout @ ("coordinate" | "array"), field, symmetry] = words[..] else {
            return Err(Fault::at(
                banner,
                "a Matrix Market file starts with a line such as `%%MatrixMarket matrix coordinate real general`",
            ));
        };
        let is_array = layout == "array";
        let is_real = matches!(field, "real" | "double" | "integer" | "unsigned-integer")
            || (field == "pattern" && !is_array);
        if !is_real || !matches!(symmetry, "general" | "symmetric") {
            let kind = quoted(if is_real { symmetry } else { field });
            return Err(Fault::at(
                banner,
                format_args!("the entries of a {kind} matrix are no capacities"),
            ));
        }
        let sizes = body
            .by_ref()
            .map(str::trim)
            .find(is_data)
            .ok_or_else(|| Fault::whole("the matrix's size is missing"))?;
        let mut words = sizes.split_whitespace();
        let mut size = |what| whole_number(words.next().unwrap_or(&sizes[sizes.len()..]), what);
        let (side, columns) = (size("the number of rows")?, size("the number of columns")?);
        let is_symmetric = symmetry == "symmetric";
        if side != columns {
            return Err(Fault::at(
                sizes,
                "a matrix of arcs has a row and a column for each node, and this one is not square",
            ));
        }
        let entries = match is_array {
            true if side > MAX_MATRIX_SIDE as u64 => return Err(Fault::at(sizes, too_wide())),
            true if is_symmetric => side * (side + 1) / 2,
            true => side * side,
            false => size("the number of entries")?,
        };
        if entries > Network::MAX_SIZE as u64 {
            return Err(Fault::at(
                sizes,
                format_args!("a network may have at most {} arcs", Network::MAX_SIZE),
            ));
        }
        Ok(Self {
            body,
            sizes,
            side,
            entries,
            is_array,
            is_pattern: field == "pattern",
            is_symmetric,
        })
    }

    fn index(&self, word: &str) -> Parsed<u64> {
        let index = whole_number(word, "a row or a column")?;
        if !(1..=self.side).contains(&index) {
            return Err(Fault::at(
                word,
                format_args!(
                    "there is no node {index}: the header numbers them 1 to {}",
                    self.side
                ),
            ));
        }
        Ok(index)
    }

    /// Visits each entry that is not zero, with its row and column from 1, its value if it has one, and its text.
    fn each_entry(
        &self,
        mut visit: impl FnMut([u64; 2], Option<Amount>, &str) -> Parsed,
    ) -> Parsed {
        let (mut count, mut next) = (0, [1, 1]);
        for line in self.body.clone().map(str::trim).filter(is_data) {
            count += 1;
            if count > self.entries {
                continue;
            }
            let mut words = line.split_whitespace();
            let mut word = || words.next().unwrap_or(&line[line.len()..]);
            let ends =
                if self.is_array { next } else { [self.index(word())?, self.index(word())?] };
            next = match next {
                [row, column] if row < self.side => [row + 1, column],
                [_, column] => [if self.is_symmetric { column + 1 } else { 1 }, column + 1],
            };
            let value = (!self.is_pattern).then(&mut word);
            if value == Some("") || !word().is_empty() {
                return Err(Fault::at(
                    line,
                    "this entry has too few or too many numbers for the first line's kind of matrix",
                ));
            }
            let amount = value.map(amount_at).transpose()?;
            if !amount.as_ref().is_some_and(Amount::is_zero) {
                visit(ends, amount, value.unwrap_or(line))?;
            }
        }
        if count != self.entries {
            return Err(Fault::at(
                self.sizes,
                format_args!("the header says {} entries and the file has {count}", self.entries),
            ));
        }
        Ok(())
    }
}

/// Visits the entries as demands. One of a symmetric matrix goes both ways.
pub(crate) fn each_demand(text: &str, mut visit: impl FnMut(Entry) -> Parsed) -> Parsed {
    let matrix = Header::read(text)?;
    matrix.each_entry(|ends, amount, place| {
        let amount = amount.ok_or_else(|| Fault::at(place, "a `pattern` matrix has no amounts"))?;
        let [from, to] = ends.map(|end| end.to_string());
        let mut ways =
            [[&*from, &*to], [&*to, &*from]].into_iter().take(1 + usize::from(matrix.is_symmetric));
        ways.try_for_each(|ends| {
            visit(Entry { ends, amount: amount.clone(), place: &|_| place.into() })
        })
    })
}
