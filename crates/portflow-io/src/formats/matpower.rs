//! MATPOWER cases, in versions 1 and 2 of the case format.

use std::collections::{BTreeMap, HashSet};

use portflow_graph::NodeId;
use portflow_number::{Amount, Interval};

use super::matlab::{Statement, Tokens};
use crate::error::{Fault, Parsed};
use crate::number::amount_at;
use crate::read::Domain;
use crate::read::draft::Draft;
use crate::read::fields::{Field, find_asked};
use crate::words::{quoted, suggestion};

const RATINGS: [&str; 3] = ["rateA", "rateB", "rateC"];

/// The names that MATPOWER's code gives to the columns of a matrix.
fn column_names(matrix: &str) -> &'static str {
    match matrix {
        "bus" => "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
        "gen" => {
            "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"
        }
        "branch" => {
            "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX"
        }
        _ => {
            "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1"
        }
    }
}

struct Case<'a, 'd, 'o> {
    draft: &'d mut Draft<'o>,
    /// The column of the rating in use. Columns count from 0.
    rating: usize,
    matrices: BTreeMap<&'a str, Tokens<'a>>,
    buses: Vec<NodeId>,
}

pub(crate) fn read(text: &str, draft: &mut Draft) -> Parsed {
    let asked = draft.options.capacity.as_deref().unwrap_or(RATINGS[0]);
    let rating = find_asked(&RATINGS, asked, "--capacity").map_err(Fault::whole)?;
    draft.capacity_from(quoted(RATINGS[rating]));
    draft.heeds(&["--capacity", "--supplies"]);
    draft.domain = Some(Domain::Power);
    let mut case = Case { draft, rating: 5 + rating, matrices: BTreeMap::new(), buses: Vec::new() };
    let mut tokens = Tokens::new(text);
    while let Some(statement) = tokens.statement()? {
        case.take(statement)?;
    }
    let supplies = case.draft.options.supplies;
    let mut needed = ["bus", "branch"].into_iter().chain(supplies.then_some("gen"));
    if let Some(name) = needed.find(|name| !case.matrices.contains_key(name)) {
        return Err(Fault::whole(format_args!("the case has no matrix `mpc.{name} = [...]`")));
    }
    let mut seen = HashSet::new();
    case.each_row("bus", |case, row| case.bus(row, &mut seen))?;
    case.name_buses()?;
    case.each_row("branch", Case::branch)?;
    case.each_row("dcline", Case::dc_line)?;
    case.each_row("gen", Case::generator)
}

impl<'a> Case<'a, '_, '_> {
    fn columns_in_use(&self, matrix: &str) -> Vec<usize> {
        match (matrix, self.draft.options.supplies) {
            ("bus", false) => vec![0],
            ("bus", true) => vec![0, 2],
            ("gen", true) => vec![0, 7, 8, 9],
            ("branch", _) => vec![0, 1, self.rating, 10],
            ("dcline", _) => vec![0, 1, 2, 9, 10],
            _ => Vec::new(),
        }
    }

    /// Keeps a matrix that is written out, and refuses code that could change a column in use.
    fn take(&mut self, statement: Statement<'a>) -> Parsed {
        let Statement { target, value: Some(value), is_literal } = statement else { return Ok(()) };
        let is_comparison = value.clone().next() == Some("=")
            || target.last().is_some_and(|it| it.ends_with(['<', '>', '~', '!']));
        if is_comparison || target.first() == Some(&"function") {
            return Ok(());
        }
        let is_ours = |word: &&str| *word == "mpc" || word.starts_with("mpc.");
        let start = match target.first() {
            Some(&("[" | "if" | "else" | "elseif" | "for" | "while" | "try")) => {
                target.iter().rposition(is_ours)
            }
            _ => Some(0),
        };
        let Some([variable, indices @ ..]) = start.and_then(|start| target.get(start..)) else {
            return Ok(());
        };
        let name = variable.split_once('.').map_or(*variable, |(_, field)| field);
        if is_literal && indices.is_empty() && !self.matrices.contains_key(name) {
            self.matrices.insert(name, value);
            return Ok(());
        }
        let in_use = self.columns_in_use(name);
        let is_harmless = match indexed_columns(name, indices) {
            _ if *variable == "mpc" => self.matrices.is_empty(),
            Some(columns) if !is_literal || value.clone().nth(1) != Some("]") => {
                !columns.iter().any(|column| in_use.contains(column))
            }
            _ => in_use.is_empty(),
        };
        if is_harmless {
            return Ok(());
        }
        Err(Fault::at(
            *variable,
            format_args!(
                "this code changes {} where portflow reads it, and code is not run: load the case in MATPOWER and write it with savecase",
                quoted(variable)
            ),
        ))
    }

    fn each_row(
        &mut self,
        name: &str,
        mut read: impl FnMut(&mut Self, &[&'a str]) -> Parsed,
    ) -> Parsed {
        let (Some(matrix), Some(last)) =
            (self.matrices.remove(name), self.columns_in_use(name).pop())
        else {
            return Ok(());
        };
        matrix.rows(|row| {
            if row.len() <= last {
                let cause = format!(
                    "a row of `{name}` needs {} columns, and this has {}",
                    last + 1,
                    row.len()
                );
                return Err(Fault::at(row[0], cause));
            }
            read(self, row)
        })
    }

    fn bus(&mut self, row: &[&str], seen: &mut HashSet<NodeId>) -> Parsed {
        let name = amount_at(row[0])?.to_string();
        let node = self.draft.builder.node(&name);
        if !seen.insert(node) {
            return Err(Fault::at(row[0], format_args!("two buses have the number {name}")));
        }
        self.buses.push(node);
        if row.get(1) == Some(&"4") {
            self.draft.warn(
                "some buses are marked isolated (type 4); what is in service at them was kept",
            );
        }
        for (key, column) in [("area", 6), ("zone", 10)] {
            if let Some(&cell) = row.get(column) {
                let value =
                    cell.parse().map_or(cell.into(), |value: Amount| value.to_string().into());
                self.draft
                    .add_attribute(node, &Field { key: key.into(), value, place: cell.into() })?;
            }
        }
        if self.draft.options.supplies && !amount_at(row[2])?.is_zero() {
            self.draft.builder.supply(node, -range(row[2], row[2])?);
        }
        Ok(())
    }

    fn name_buses(&mut self) -> Parsed {
        let Some(names) = self.matrices.remove("bus_name") else { return Ok(()) };
        let mut buses = self.buses.iter();
        names.rows(|row| {
            for (name, &bus) in row.iter().zip(&mut buses) {
                let name = name.trim_matches(['\'', '"']).trim().replace("''", "'");
                self.draft.builder.attribute(bus, "name", &name);
            }
            Ok(())
        })
    }

    fn find_bus(&self, cell: &str) -> Parsed<NodeId> {
        let network = self.draft.network();
        if let Some(node) = network.find_node(cell) {
            return Ok(node);
        }
        network.find_node(&amount_at(cell)?.to_string()).ok_or_else(|| {
            let hint = suggestion(cell, network.nodes().map(|node| network.node_name(node)));
            Fault::at(cell, format_args!("there is no bus {}{hint}", quoted(cell)))
        })
    }

    fn add_line(
        &mut self,
        row: &[&str],
        lower: Option<Amount>,
        upper: Amount,
        cell: &str,
    ) -> Parsed {
        let is_branch = lower.is_none();
        let bounds =
            self.draft.bounds(lower, upper, is_branch).map_err(|cause| Fault::at(cell, cause))?;
        let (from, to) = (self.find_bus(row[0])?, self.find_bus(row[1])?);
        self.draft.builder.arc(from, to, bounds);
        Ok(())
    }

    fn branch(&mut self, row: &[&str]) -> Parsed {
        if !in_service(row[10])? {
            return Ok(());
        }
        let rating = Some(amount_at(row[self.rating])?).filter(|rating| !rating.is_zero());
        self.add_line(row, None, rating.unwrap_or(Amount::INFINITY), row[self.rating])
    }

    fn dc_line(&mut self, row: &[&str]) -> Parsed {
        if !in_service(row[2])? {
            return Ok(());
        }
        self.add_line(row, Some(amount_at(row[9])?), amount_at(row[10])?, row[9])
    }

    fn generator(&mut self, row: &[&str]) -> Parsed {
        if in_service(row[7])? {
            let bus = self.find_bus(row[0])?;
            self.draft.builder.supply(bus, range(row[9], row[8])?);
        }
        Ok(())
    }
}

fn in_service(status: &str) -> Parsed<bool> {
    Ok(amount_at(status)?.is_positive())
}

fn range(lower: &str, upper: &str) -> Parsed<Interval> {
    Interval::new(amount_at(lower)?, amount_at(upper)?).map_err(|error| Fault::at(lower, error))
}

/// The columns that `(rows, columns)` selects, if they are plainly named or numbered.
fn indexed_columns(matrix: &str, indices: &[&str]) -> Option<Vec<usize>> {
    let ["(", indices @ .., ")"] = indices else { return None };
    let mut depth = 0;
    let comma = indices.iter().position(|&token| {
        depth += i64::from(matches!(token, "(" | "[")) - i64::from(matches!(token, ")" | "]"));
        depth == 0 && token == ","
    })?;
    let column = |word: &str| {
        let name = word.rsplit('.').next().unwrap_or(word);
        let named = column_names(matrix).split(' ').position(|other| other == name);
        named.or_else(|| usize::from(word.parse::<u8>().ok()?).checked_sub(1))
    };
    let mut columns = Vec::new();
    for word in indices[comma..].iter().filter(|token| !matches!(**token, "[" | "]" | ",")) {
        let (first, last) = word.split_once(':').unwrap_or((word, word));
        columns.extend(column(first)?..=column(last)?);
    }
    Some(columns)
}
