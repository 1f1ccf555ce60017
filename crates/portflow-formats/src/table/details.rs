//! What a table says of an arc beside its bounds: its cost, its quantities and its attributes.

use portflow_graph::ArcId;

use super::columns::Columns;
use super::gmns::TravelTimes;
use super::header::Keys;
use super::layout::Table;
use super::numbers::Numbers;
use super::quantities::QuantityColumns;
use super::rows::Row;
use crate::draft::costs::{Stated, arc_cost};
use crate::draft::fields::{Field, find_asked};
use crate::draft::quantities::{Owner, Quantity, is_everyday, owner};
use crate::draft::{Domain, Draft};
use crate::error::Parsed;
use crate::spelling::COST;
use crate::spelling::{EFFICIENCY, REACTANCE};
use crate::words::{field_key, quoted};

pub(super) struct Details<'t> {
    names: &'t [String],
    cost: Option<usize>,
    back_cost: Option<usize>,
    /// Apart from the bounds', so that asking for costs never changes how a bound is read.
    numbers: Numbers<'t>,
    quantities: QuantityColumns<'t>,
    times: Option<TravelTimes<'t>>,
    attributes: Vec<usize>,
}

impl<'t> Details<'t> {
    /// `None` if there are no quantities, and neither costs nor attributes are asked for.
    pub(super) fn new(table: &'t Table, columns: &Columns, draft: &mut Draft) -> Option<Self> {
        let (options, names, keys) = (draft.options, &table.names, Keys::new(&table.names));
        let is_wanted = |column, quantity| match quantity {
            _ if options.field_for(quantity).is_some() => true,
            // In a grid, `b` is a susceptance.
            Quantity::B | Quantity::Power if columns.domain == Some(Domain::Power) => false,
            _ => {
                let is_taken =
                    columns.ends.contains(&column) || table.hints.claimed.contains(&column);
                !is_taken && owner(quantity) != Owner::Node
            }
        };
        let bounds: Vec<_> = columns.upper.into_iter().chain(columns.lower).collect();
        let quantities = QuantityColumns::new(table, &bounds, is_wanted, draft);
        if table.hints.claimed.is_empty() {
            tell_of_unused(table, columns, &quantities, draft);
        }
        let times = TravelTimes::new(table, draft);
        if !options.costs && !options.arc_attributes && quantities.is_empty() && times.is_none() {
            return None;
        }
        let (cost, back_cost) = match &options.cost {
            Some(asked) => (find_asked(names, asked, COST).ok(), None),
            None if options.costs => (keys.find(&["cost"]), keys.find(&["backcost"])),
            None => (None, None),
        };
        if cost.or(back_cost).is_some() {
            draft.heeds(&[COST]);
            draft.costs.are_given = true;
        } else if table.hints.claimed.is_empty() || options.cost.is_some() {
            draft.lacks_cost(names);
        }
        let is_spare = |&column: &usize| {
            !names[column].is_empty()
                && !columns.uses(column)
                && quantities.at(column).is_none_or(is_everyday)
                && !table.hints.claimed.contains(&column)
                && ![cost, back_cost].contains(&Some(column))
        };
        let attributes =
            (0..names.len()).filter(|_| options.arc_attributes).filter(is_spare).collect();
        let numeric =
            [cost, back_cost, columns.upper, columns.lower].into_iter().flatten().collect();
        Some(Self {
            names,
            cost,
            back_cost,
            numbers: Numbers::new(table, numeric, options.decimal),
            quantities,
            times,
            attributes,
        })
    }

    pub(super) fn read(&self, row: &Row, arc: ArcId, draft: &mut Draft) {
        draft.cost_arc(arc, || {
            arc_cost(
                stated_cost(row, self.cost, &self.numbers)?,
                self.numbers.get(row, self.back_cost)?,
            )
            .map_err(|cause| row.fault(self.back_cost.unwrap_or(0), cause))
        });
        if let Some(column) = self.cost.filter(|&it| row.cell(it).is_empty())
            && row.text(self.back_cost).is_none()
            && draft.network().arc(arc).port().is_none()
        {
            let name = quoted(&self.names[column]);
            draft.warn(format_args!("where {name} is empty, the arc is free"));
        }
        self.quantities.each(row, draft, |draft, it, value| draft.quantify(arc, it, Some(value)));
        self.times.iter().for_each(|times| times.read(row, arc, draft));
        for &column in &self.attributes {
            if let Some(value) = row.text(Some(column)) {
                draft.add_arc_attribute(arc, &self.names[column], value);
            }
        }
    }
}

/// Names the columns that look as if they should change an answer, and do not.
fn tell_of_unused(
    table: &Table,
    columns: &Columns,
    quantities: &QuantityColumns,
    draft: &mut Draft,
) {
    let has = |quantity| (0..table.names.len()).any(|it| quantities.at(it) == Some(quantity));
    let is_grid = columns.domain == Some(Domain::Power);
    for (column, name) in table.names.iter().enumerate() {
        if columns.uses(column) || quantities.at(column).is_some() {
            continue;
        }
        let shown = quoted(name);
        match field_key(name).as_str() {
            "x" | "brx" | "xpu" | "xohm" if is_grid && !has(Quantity::Reactance) => {
                draft.builder.leave_out(name);
                draft.note(format_args!(
                    "{shown} looks like a reactance and was not used; {REACTANCE} uses it"
                ));
            }
            "xohmperkm" | "susceptance" if !has(Quantity::Reactance) => {
                draft.builder.leave_out(name)
            }
            "loss" | "losses" | "lossfactor" | "lossrate" | "eta" | "eff"
                if !has(Quantity::Efficiency) =>
            {
                draft.leave_out(name, &format!("{EFFICIENCY} names the share that arrives"))
            }
            "hour" | "period" | "snapshot" | "timestep" | "scenario" => draft.warn(format_args!(
                "{shown} was not used: every row is an arc, and all are there at once"
            )),
            _ => {}
        }
    }
}

fn stated_cost(row: &Row, column: Option<usize>, numbers: &Numbers) -> Parsed<Option<Stated>> {
    match column.zip(row.text(column)) {
        Some((column, value)) if value.starts_with('{') => Stated::read(&Field {
            key: "cost".into(),
            value: value.into(),
            place: row.place(column),
        })
        .map(Some),
        _ => Ok(numbers.get(row, column)?.map(Stated::Price)),
    }
}
