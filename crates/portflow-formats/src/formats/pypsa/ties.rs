//! What ties PyPSA's snapshots together: the figures of its stores, its ramp limits and its limit on emissions.

use portflow_number::Amount;

use crate::draft::Draft;
use crate::draft::assets::Component::{self, Generator, Link, StorageUnit, Store};
use crate::error::Parsed;
use crate::table::{Keys, Numbers, Table};
use crate::words::field_key;

/// The attributes that may also be series.
pub(super) const VARYING: [&str; 10] = [
    "efficiency_store",
    "efficiency_dispatch",
    "standing_loss",
    "inflow",
    "e_min_pu",
    "e_max_pu",
    "marginal_cost_storage",
    "spill_cost",
    "ramp_limit_up",
    "ramp_limit_down",
];
const FIXED: [&str; 4] = ["max_hours", "state_of_charge_initial", "e_initial", "efficiency"];

/// The name under which an attribute, or its series, is kept if the options ask for it.
pub(super) fn kept(component: Component, name: &str, draft: &Draft) -> Option<&'static str> {
    let key = field_key(name);
    let name = VARYING.into_iter().chain(FIXED).find(|it| field_key(it) == key)?;
    let is_wanted = match component {
        StorageUnit | Store | Generator => true,
        Link => name.starts_with("ramp"),
        _ => false,
    };
    (is_wanted && draft.options.as_series).then_some(name)
}

/// Keeps the figures of each asset in a table.
pub(super) fn read_figures(table: &Table, component: Component, draft: &mut Draft) -> Parsed {
    if !draft.options.as_series || !matches!(component, Generator | Link | StorageUnit | Store) {
        return Ok(());
    }
    let keys = Keys::new(&table.names);
    let columns = table.names.iter().enumerate();
    let columns: Vec<_> = columns
        .filter_map(|(column, name)| Some((column, kept(component, name, draft)?)))
        .collect();
    let numbers =
        Numbers::new(table, columns.iter().map(|it| it.0).collect(), draft.options.decimal);
    let (name, carrier) = (keys.find(&["name"]).unwrap_or(0), keys.find(&["carrier"]));
    let cyclic = keys.find(&["cyclicstateofcharge", "ecyclic"]);
    table.each_row(|row| {
        let figures = draft.ties.figures(component, row.cell(name));
        figures.is_cyclic = table.truth(row, cyclic)?.unwrap_or(false);
        figures.carrier = row.text(carrier).unwrap_or("").to_owned();
        for &(column, name) in &columns {
            figures.values.extend(numbers.get(row, Some(column))?.map(|value| (name, vec![value])));
        }
        Ok(())
    })
}

/// Keeps each carrier's numbers, as a limit may name any of them.
pub(super) fn read_carriers(table: &Table, draft: &mut Draft) -> Parsed {
    let numbers = Numbers::new(table, Vec::new(), draft.options.decimal);
    table.each_row(|row| {
        for (column, name) in table.names.iter().enumerate().skip(1) {
            let Ok(Some(value)) = numbers.get(row, Some(column)) else { continue };
            draft.ties.carriers.insert([row.cell(0).to_owned(), name.clone()], value);
        }
        Ok(())
    })
}

/// Keeps the first upper limit on primary energy. Any other constraint is left out.
pub(super) fn read_limits(table: &Table, draft: &mut Draft) -> Parsed {
    let keys = Keys::new(&table.names);
    let [kind, attribute, sense, constant, period] =
        ["type", "carrierattribute", "sense", "constant", "investmentperiod"]
            .map(|key| keys.find(&[key]));
    let numbers = Numbers::new(table, Vec::from_iter(constant), draft.options.decimal);
    table.each_row(|row| {
        let is_held = row.text(kind).is_none_or(|kind| kind == "primary_energy")
            && row.text(sense) == Some("<=")
            && row.text(period).is_none_or(|period| table.is_gap(period));
        if is_held && draft.ties.limit.is_none() {
            let most = numbers.get(row, constant)?.unwrap_or(Amount::ZERO);
            draft.ties.limit =
                Some((row.text(attribute).unwrap_or("co2_emissions").to_owned(), most));
        } else {
            draft.ties.leave_out("global_constraints");
        }
        Ok(())
    })
}

/// Keeps the three weightings of each snapshot. Early exports have one for all.
pub(super) fn read_weightings(table: &Table, draft: &mut Draft) -> Parsed {
    let keys = Keys::new(&table.names);
    let columns = ["stores", "objective", "generators"].map(|key| keys.find(&[key, "weightings"]));
    let numbers =
        Numbers::new(table, columns.into_iter().flatten().collect(), draft.options.decimal);
    draft.ties.weightings = Default::default();
    table.each_row(|row| {
        for (column, weights) in columns.into_iter().zip(&mut draft.ties.weightings) {
            let weight = numbers.get(row, column)?.unwrap_or(1.into());
            if weight.is_negative() || !weight.is_finite() {
                return Err(
                    row.fault(column.unwrap_or(0), "a weighting must be finite, and 0 or more")
                );
            }
            weights.push(weight);
        }
        Ok(())
    })
}
