//! MATPOWER cases, in versions 1 and 2 of the case format.

mod arithmetic;
mod code;
mod costs;
mod matlab;
mod physics;

use std::collections::{BTreeMap, HashSet};

use costs::CostRow;
use matlab::Tokens;
use portflow_graph::{ArcId, NodeId};
use portflow_number::{Amount, Interval};

use crate::draft::Domain;
use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::draft::quantities::Quantity;
use crate::draft::supplies::{supply, with_values};
use crate::error::{Fault, Parsed};
use crate::formats::{Head, Reader};
use crate::number::amount_at;
use crate::spelling::{CAPACITY, SUPPLIES};
use crate::words::{quoted, suggestion};

const RATINGS: [&str; 3] = ["rateA", "rateB", "rateC"];

/// The fields with which a case adds to its optimal power flow.
const FURTHER_RULES: [(&str, &str); 4] = [
    ("A", "it holds further constraints"),
    ("N", "it holds further costs"),
    ("if", "it limits the sum of several lines' flows"),
    ("reserves", "it holds generators back"),
];

struct Case<'a, 'd, 'o> {
    draft: &'d mut Draft<'o>,
    /// The column of the rating in use. Columns count from 0.
    rating: usize,
    matrices: BTreeMap<&'a str, Tokens<'a>>,
    /// The variables that code has set to a number.
    scalars: BTreeMap<&'a str, Amount>,
    /// What code has multiplied whole columns by.
    factors: BTreeMap<(&'a str, usize), Amount>,
    /// How many blocks, such as `if`, are open.
    depth: usize,
    /// One over the base power.
    per_unit: Option<Amount>,
    angle_limits: physics::AngleLimits<'a>,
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
            scalars: BTreeMap::new(),
            factors: BTreeMap::new(),
            depth: 0,
            per_unit: None,
            angle_limits: Default::default(),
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
        let base = case.scalars.get("baseMVA").filter(|base| base.is_positive());
        case.per_unit = base.and_then(|base| Amount::from(1).checked_div(base));
        for (field, what) in FURTHER_RULES {
            if case.matrices.keys().any(|name| name.split('.').next() == Some(field)) {
                case.draft.leave_out(&format!("mpc.{field}"), what);
            }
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

    /// The number in a cell, after any code that converts its column.
    fn number(&self, matrix: &str, row: &[&str], column: usize) -> Parsed<Amount> {
        let value = amount_at(row[column])?;
        let factor = self.factors.iter().find(|&(&key, _)| key == (matrix, column));
        Ok(factor.and_then(|(_, factor)| value.checked_mul(factor)).unwrap_or(value))
    }

    fn range(&self, matrix: &str, row: &[&str], [lower, upper]: [usize; 2]) -> Parsed<Interval> {
        Interval::new(self.number(matrix, row, lower)?, self.number(matrix, row, upper)?)
            .map_err(|error| Fault::at(row[lower], error))
    }

    fn bus(&mut self, row: &[&str], seen: &mut HashSet<NodeId>) -> Parsed {
        let name = amount_at(row[0])?.to_string();
        let node = self.draft.builder.node(&name);
        if !seen.insert(node) {
            return Err(Fault::at(row[0], format_args!("two buses have the number {name}")));
        }
        self.buses.push(node);
        let kind = row.get(1).and_then(|kind| amount_at(kind).ok());
        let is_isolated = kind == Some(4.into());
        if kind == Some(3.into()) {
            self.draft.builder.node_field(node, Quantity::Reference, 1);
        }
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
            if column < row.len() && !amount_at(row[column])?.is_zero() {
                let range = -self.range("bus", row, [column; 2])?;
                self.draft.builder.separate_supply(node, supply(range, Some(name), None));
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

    fn branch(&mut self, row: &[&'a str]) -> Parsed {
        if !in_service(row[10])? {
            return Ok(());
        }
        let rating = Some(self.number("branch", row, self.rating)?).filter(|it| !it.is_zero());
        let arc = self.add_line(row, None, rating.unwrap_or(Amount::INFINITY), row[self.rating])?;
        arc.into_iter().for_each(|arc| self.make_line(arc, row));
        Ok(())
    }

    fn dc_line(&mut self, row: &[&str], number: usize, cost: CostRow) -> Parsed {
        if !in_service(row[2])? {
            return Ok(());
        }
        let [lower, upper] = [9, 10].map(|column| self.number("dcline", row, column));
        let arc = self.add_line(row, Some(lower?), upper?, row[9])?;
        let Some(arc) = arc else { return Ok(()) };
        if let Some(cost) = cost.read(row, &format!("DC line {number}"), self.draft) {
            self.draft.builder.cost(arc, cost);
        }
        if row.iter().skip(15).take(2).any(|loss| !amount_at(loss).is_ok_and(|it| it.is_zero())) {
            self.draft.warn("the losses of DC lines (`loss0`, `loss1`) count only under physics");
        }
        self.make_lossy(arc, self.find_bus(row[1])?, row);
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
            let unit = supply(self.range("gen", row, [9, 8])?, Some(&name), cost);
            let output = self.quantity("gen", row, 1, Quantity::SetPoint);
            let values = Vec::from_iter(output.map(|output| (Quantity::SetPoint, output)));
            self.draft.builder.separate_supply(bus, with_values(unit, values));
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
