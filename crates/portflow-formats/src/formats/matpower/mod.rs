//! MATPOWER cases, in versions 1 and 2 of the case format.

mod code;
mod costs;
mod matlab;

use std::collections::{BTreeMap, HashSet};

use costs::CostRow;
use matlab::Tokens;
use portflow_graph::{ArcId, NodeId};
use portflow_number::{Amount, Interval};

use crate::draft::Domain;
use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::draft::supplies::supply;
use crate::error::{Fault, Parsed};
use crate::formats::{Head, Reader};
use crate::number::amount_at;
use crate::spelling::{CAPACITY, SUPPLIES};
use crate::words::{quoted, suggestion};

const RATINGS: [&str; 3] = ["rateA", "rateB", "rateC"];

struct Case<'a, 'd, 'o> {
    draft: &'d mut Draft<'o>,
    /// The column of the rating in use. Columns count from 0.
    rating: usize,
    matrices: BTreeMap<&'a str, Tokens<'a>>,
    buses: Vec<NodeId>,
    isolated: HashSet<NodeId>,
}

pub(super) struct Matpower;

impl Reader for Matpower {
    fn recognises(&self, head: &Head) -> bool {
        head.lines().filter(|line| !line.starts_with('%')).take(20).any(|line| {
            (line.starts_with("function") || line.starts_with("mpc.")) && line.contains('=')
        })
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let rating = draft.capacity_among(&RATINGS).unwrap_or(Ok(0)).map_err(Fault::whole)?;
        draft.capacity_from(quoted(RATINGS[rating]));
        draft.heeds(&[CAPACITY, SUPPLIES]);
        draft.domain = Some(Domain::Power);
        draft.costs.advice =
            Some(format!("those of a MATPOWER case are in `mpc.gencost`, which {SUPPLIES} reads"));
        let mut case = Case {
            draft,
            rating: 5 + rating,
            matrices: BTreeMap::new(),
            buses: Vec::new(),
            isolated: HashSet::new(),
        };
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
        case.each_with_cost(["dcline", "dclinecost"], Case::dc_line)?;
        case.each_with_cost(["gen", "gencost"], Case::generator)
    }
}

impl<'a> Case<'a, '_, '_> {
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
        let is_isolated =
            row.get(1).is_some_and(|kind| amount_at(kind).is_ok_and(|it| it == 4.into()));
        if is_isolated {
            self.isolated.insert(node);
            self.draft.warn("the loads, generators and branches of isolated buses (type 4) were left out, as MATPOWER does");
        }
        for (key, column) in [("area", 6), ("zone", 10)] {
            if let Some(&cell) = row.get(column) {
                let value =
                    cell.parse().map_or(cell.into(), |value: Amount| value.to_string().into());
                self.draft
                    .add_attribute(node, &Field { key: key.into(), value, place: cell.into() })?;
            }
        }
        if !self.draft.options.supplies || is_isolated {
            return Ok(());
        }
        // A shunt consumes `Gs` at the nominal voltage.
        for (name, column) in [("load", 2), ("shunt", 4)] {
            if let Some(cell) = row.get(column)
                && !amount_at(cell)?.is_zero()
            {
                self.draft
                    .builder
                    .separate_supply(node, supply(-range(cell, cell)?, Some(name), None));
            }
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

    /// The buses at a line's ends, unless one of them is isolated.
    fn ends(&self, row: &[&str]) -> Parsed<Option<[NodeId; 2]>> {
        let ends = [self.find_bus(row[0])?, self.find_bus(row[1])?];
        Ok(ends.iter().all(|bus| !self.isolated.contains(bus)).then_some(ends))
    }

    fn add_line(
        &mut self,
        row: &[&str],
        lower: Option<Amount>,
        upper: Amount,
        cell: &str,
    ) -> Parsed<Option<ArcId>> {
        let is_branch = lower.is_none();
        let bounds =
            self.draft.bounds(lower, upper, is_branch).map_err(|cause| Fault::at(cell, cause))?;
        Ok(self.ends(row)?.map(|[from, to]| self.draft.builder.arc(from, to, bounds)))
    }

    fn branch(&mut self, row: &[&str]) -> Parsed {
        if !in_service(row[10])? {
            return Ok(());
        }
        let rating = Some(amount_at(row[self.rating])?).filter(|rating| !rating.is_zero());
        self.add_line(row, None, rating.unwrap_or(Amount::INFINITY), row[self.rating]).map(drop)
    }

    fn dc_line(&mut self, row: &[&str], number: usize, cost: CostRow) -> Parsed {
        if !in_service(row[2])? {
            return Ok(());
        }
        let arc = self.add_line(row, Some(amount_at(row[9])?), amount_at(row[10])?, row[9])?;
        let Some(arc) = arc else { return Ok(()) };
        if let Some(cost) = cost.read(row, &format!("DC line {number}"), self.draft) {
            self.draft.builder.cost(arc, cost);
        }
        if row.iter().skip(15).take(2).any(|loss| !amount_at(loss).is_ok_and(|it| it.is_zero())) {
            self.draft.warn("the losses of DC lines (`loss0`, `loss1`) were left out: an arc delivers all that it takes in");
        }
        Ok(())
    }

    fn generator(&mut self, row: &[&str], number: usize, cost: CostRow) -> Parsed {
        if !in_service(row[7])? {
            return Ok(());
        }
        let bus = self.find_bus(row[0])?;
        if !self.isolated.contains(&bus) {
            let name = format!("gen {number}");
            let cost = cost.read(row, &name, self.draft);
            self.draft
                .builder
                .separate_supply(bus, supply(range(row[9], row[8])?, Some(&name), cost));
        }
        Ok(())
    }

    /// Visits the rows of a matrix, each with its number from 1 and its row in the matrix of costs.
    fn each_with_cost(
        &mut self,
        [name, costs]: [&str; 2],
        mut read: impl FnMut(&mut Self, &[&'a str], usize, CostRow) -> Parsed,
    ) -> Parsed {
        let matrix = self.matrices.remove(costs).filter(|_| !self.columns_in_use(name).is_empty());
        let costs = self.draft.read_cost(|| {
            let Some(matrix) = matrix else { return Ok(None) };
            let mut rows = Vec::new();
            matrix.rows(|row| {
                rows.push(row.to_vec());
                Ok(())
            })?;
            Ok(Some(rows).filter(|rows| !rows.is_empty()))
        });
        let mut count = 0;
        self.each_row(name, |case, row| {
            count += 1;
            read(
                case,
                row,
                count,
                CostRow(costs.as_ref().map(|rows| rows.get(count - 1).map(Vec::as_slice))),
            )
        })
    }
}

fn in_service(status: &str) -> Parsed<bool> {
    Ok(amount_at(status)?.is_positive())
}

fn range(lower: &str, upper: &str) -> Parsed<Interval> {
    Interval::new(amount_at(lower)?, amount_at(upper)?).map_err(|error| Fault::at(lower, error))
}
