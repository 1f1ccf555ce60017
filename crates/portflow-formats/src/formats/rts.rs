//! The tables of RTS-GMLC, the updated IEEE Reliability Test System: its generators, and its buses' loads and branches'
//! outages. Buses and branches are otherwise read as any nodes and arcs.

use portflow_graph::{ArcId, Field, Interval, Supply};
use portflow_number::Amount;

use crate::draft::quantities::derived;
use crate::draft::{Domain, Draft};
use crate::error::Parsed;
use crate::spelling::SUPPLIES;
use crate::table::{self, Keys, Numbers, Table};

/// The kinds of unit whose output follows the weather.
const WEATHER: [&str; 6] = ["WIND", "PV", "RTPV", "CSP", "HYDRO", "ROR"];

/// The share of the time that something is out, if it fails so often a year in service and each outage lasts these hours.
pub(crate) fn unavailability(yearly: &Amount, hours: &Amount) -> Option<Amount> {
    let out = yearly.to_f64() * hours.to_f64();
    derived(out / (8760.0 + out)).filter(|_| !yearly.is_negative() && !hours.is_negative())
}

/// Reads a table if it is one of these.
pub(super) fn read(table: &Table, draft: &mut Draft) -> Option<Parsed> {
    let keys = Keys::new(&table.names);
    let find = |key| keys.find(&[key]);
    if let (Some(name), Some(bus), Some(size)) = (find("genuid"), find("busid"), find("pmaxmw")) {
        Some(generators(table, [name, bus, size], &keys, draft))
    } else if let (Some(bus), Some(load), true) =
        (find("busid"), find("mwload"), draft.options.supplies)
    {
        Some(buses(table, bus, load, draft))
    } else if let (Some(yearly), Some(hours), Some(_)) =
        (find("permoutrate"), find("duration"), find("frombus"))
    {
        Some(branches(table, [yearly, hours], draft))
    } else {
        None
    }
}

fn generators(
    table: &Table,
    [name, bus, size]: [usize; 3],
    keys: &Keys,
    draft: &mut Draft,
) -> Parsed {
    draft.domain = Some(Domain::Power);
    if !draft.options.supplies {
        draft.warn(format!("this table was not used; {SUPPLIES} uses it"));
        return Ok(());
    }
    draft.heeds(&[SUPPLIES]);
    draft.builder.leave_out("PMin MW");
    draft.builder.leave_out_of_costs("Fuel Price $/MMBTU");
    let [kind, rate, repair] = ["unittype", "for", "mttrhr"].map(|key| keys.find(&[key]));
    let numbers = Numbers::new(
        table,
        [Some(size), rate, repair].into_iter().flatten().collect(),
        draft.options.decimal,
    );
    table.each_row(|row| {
        let most = numbers.get(row, Some(size))?.ok_or_else(|| row.fault(size, "the unit's size is empty"))?;
        let range = Interval::new(Amount::ZERO, most).map_err(|_| row.fault(size, "the unit's size is negative"))?;
        let mut unit = Supply::new(range).named(row.cell(name));
        for (field, column) in [(Field::OutageRate, rate), (Field::RepairHours, repair)] {
            let value = draft.read_quantity(field, || numbers.get(row, column));
            unit = value.into_iter().fold(unit, |unit, value| unit.with_field(field, value));
        }
        match row.text(kind) {
            Some("STORAGE") => draft.warn("the table gives no energy for its storage, which counts as a producer"),
            Some(kind) if WEATHER.contains(&kind) => {
                draft.warn("wind, solar and hydro units count at their full size, unless a series gives their output");
            }
            _ => {}
        }
        let node = draft.named_node(row.text(Some(bus)).ok_or_else(|| row.fault(bus, "the unit's bus is empty"))?);
        draft.builder.separate_supply(node, unit);
        Ok(())
    })
}

fn buses(table: &Table, bus: usize, load: usize, draft: &mut Draft) -> Parsed {
    table::read_nodes(table, Some(bus), draft)?;
    draft.heeds(&[SUPPLIES]);
    let numbers = Numbers::new(table, vec![load], draft.options.decimal);
    table.each_row(|row| {
        let (node, size) =
            (draft.network().find_node(row.cell(bus)), numbers.get(row, Some(load))?);
        let Some((node, size)) = node.zip(size.filter(|size| !size.is_zero())) else {
            return Ok(());
        };
        let range =
            Interval::new(-&size, -size).map_err(|_| row.fault(load, "a load must be finite"))?;
        draft.builder.separate_supply(node, Supply::new(range).named("load"));
        Ok(())
    })
}

fn branches(table: &Table, columns: [usize; 2], draft: &mut Draft) -> Parsed {
    let (numbers, mut outages) =
        (Numbers::new(table, columns.to_vec(), draft.options.decimal), Vec::new());
    table::read_arcs(table, draft, |row, _, draft| {
        let arc = ArcId::new(draft.network().arc_count());
        let [yearly, hours] =
            columns.map(|it| draft.read_quantity(Field::OutageRate, || numbers.get(row, Some(it))));
        outages.extend(
            yearly
                .zip(hours)
                .and_then(|(yearly, hours)| Some((arc, unavailability(&yearly, &hours)?, hours))),
        );
        Ok(())
    })?;
    for (arc, rate, hours) in outages {
        draft.builder.field(arc, Field::OutageRate, rate);
        draft.builder.field(arc, Field::RepairHours, hours);
    }
    Ok(())
}
