//! The columns of PyPSA's tables that could change its answer, and that a network has no place for.

use crate::draft::Draft;
use crate::draft::assets::Component::{self, Generator, Link, StorageUnit, Store, Transformer};
use crate::error::Parsed;
use crate::table::{Keys, Table};
use crate::words::{field_key, quoted, truth};

const ALONE: &str = "each snapshot stands alone";

/// Why a rule for flows is left out, with the value at which it has no effect.
pub(super) fn of_flows(component: Component, key: &str) -> Option<(f64, &'static str)> {
    Some(match (component, key) {
        (Link | Generator, "ramplimitup" | "ramplimitdown") => (f64::INFINITY, ALONE),
        (Link | Generator, "pinit") => (f64::NAN, "no ramp limit holds at the first snapshot"),
        (Generator, "esummax") => (f64::INFINITY, ALONE),
        (Generator, "esummin") => (f64::NEG_INFINITY, ALONE),
        (Link | Generator, "committable") => (0.0, "such a unit may run at any level from 0"),
        (Link | Generator, "maintainable") => (0.0, "such a unit is always there"),
        (Link, "delay" | "delay2" | "delay3" | "delay4") => (0.0, ALONE),
        (StorageUnit, "pdispatchset" | "pstoreset" | "stateofchargeset") | (Store, "eset") => {
            (f64::NAN, "only `p_set` holds an asset")
        }
        (Transformer, "phaseshiftmin" | "phaseshiftmax") => {
            (0.0, "the shift stays at `phase_shift`")
        }
        (_, "pnommod" | "snommod" | "enommod") => (0.0, "an extendable asset may have any size"),
        _ => return None,
    })
}

/// Whether an attribute is a term of PyPSA's objective that no flow's cost holds.
pub(super) fn is_of_costs(key: &str) -> bool {
    ["standbycost", "startupcost", "shutdowncost", "spillcost", "marginalcoststorage"]
        .contains(&key)
}

pub(super) fn leave_out_cost(name: &str, draft: &mut Draft) {
    draft.builder.leave_out_of_costs(name);
    let is_of_stores = ["spillcost", "marginalcoststorage"].contains(&&*field_key(name));
    if draft.options.costs && !(is_of_stores && draft.options.is_tied) {
        draft.warn(format_args!("{} was left out: only marginal costs count, and those of stores over steps under physics", quoted(name)));
    }
}

pub(super) fn leave_out_ramp(name: &str, draft: &mut Draft) {
    draft.builder.leave_out(name);
    let name = quoted(name);
    draft.warn_unless_tied(format_args!(
        "{name} was left out: {ALONE}, except over all of them under physics"
    ));
}

/// Records each such column that is in use, and warns of it.
pub(super) fn tell(table: &Table, component: Component, draft: &mut Draft) -> Parsed {
    match component {
        StorageUnit => draft.warn_unless_tied("storage units may charge or discharge at full power: their state of charge and efficiencies were left out, except over steps under physics"),
        Store => draft.warn_unless_tied("stores may give or take their whole `e_nom` in one snapshot: their state of charge and losses were left out, except over steps under physics"),
        _ => {}
    }
    if matches!(component, StorageUnit | Store) {
        draft.builder.leave_out("state_of_charge");
    }
    let keys = Keys::new(&table.names);
    let extendable = keys.find(&["pnomextendable", "snomextendable", "enomextendable"]);
    for (column, name) in table.names.iter().enumerate() {
        let key = field_key(name);
        if let Some((idle, why)) = of_flows(component, &key) {
            match is_in_use(table, column, idle)? {
                true if key.starts_with("ramp") => leave_out_ramp(name, draft),
                true => draft.leave_out(name, why),
                false => {}
            }
        } else if is_of_costs(&key) && is_in_use(table, column, 0.0)? {
            leave_out_cost(name, draft);
        } else if let Some(extendable) = extendable
            && ["capitalcost", "overnightcost", "fomcost"].contains(&&*key)
            && is_in_use(table, extendable, 0.0)?
            && is_in_use(table, column, 0.0)?
        {
            draft.builder.leave_out_of_costs(name);
        }
    }
    Ok(())
}

/// Whether some row has a number other than `idle`, or says yes.
fn is_in_use(table: &Table, column: usize, idle: f64) -> Parsed<bool> {
    let mut is_found = false;
    table.each_row(|row| {
        let cell = row.cell(column);
        is_found |= match cell.replace(',', ".").parse::<f64>() {
            Ok(number) => number != idle && !number.is_nan(),
            Err(_) => truth(cell) == Some(true),
        };
        Ok(())
    })?;
    Ok(is_found)
}
