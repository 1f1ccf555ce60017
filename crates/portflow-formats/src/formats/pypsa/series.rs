//! PyPSA's time series: a table for each attribute, with a row for each snapshot and a column for each asset.

use foldhash::HashMap;
use portflow_number::Amount;

use super::components::{COMPONENTS, is_branch};
use super::left_out;
use crate::draft::Draft;
use crate::draft::assets::{Component, Term};
use crate::error::{Fault, Parsed};
use crate::spelling::SNAPSHOT;
use crate::table::{Keys, Numbers, Row, Table};
use crate::words::{counted, field_key, listed, quoted};

const TERMS: [(&str, Term); 7] = [
    ("efficiency", Term::Efficiency),
    ("p_min_pu", Term::Least),
    ("p_max_pu", Term::Most),
    ("s_max_pu", Term::Most),
    ("p_set", Term::Setting),
    ("marginal_cost", Term::Price),
    ("marginal_cost_quadratic", Term::QuadraticPrice),
];
/// The most values in one table of series.
const MOST_CELLS: usize = 1 << 28;
/// The table of the breakpoints of piecewise costs.
const CURVES: &str = "marginal_cost-pw";

/// The series that could change an answer, and have no term.
const UNUSED: [&str; 14] = [
    "efficiency2",
    "efficiency3",
    "efficiency4",
    "phase_shift",
    "ramp_limit_up",
    "ramp_limit_down",
    "p_dispatch_set",
    "p_store_set",
    "state_of_charge_set",
    "e_set",
    "stand_by_cost",
    "start_up_cost",
    "shut_down_cost",
    "spill_cost",
];

/// The attributes whose series are read, or warned of.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    TERMS.map(|(name, _)| name).into_iter().chain([CURVES]).chain(UNUSED)
}

/// The kind of asset and the attribute that a name such as `loads-p_set` gives.
pub(super) fn of(stem: &str) -> Option<(Component, &str)> {
    let (table, attribute) = stem.split_once('-')?;
    let component = COMPONENTS.iter().find(|(_, name)| *name == table)?.0;
    // Results, such as `generators-p`, are series too. A name such as `lines-2030` is not.
    let is_attribute = attribute.contains('_')
        || attribute.starts_with("efficiency")
        || ["inflow", "p", "q", "e", "p0", "p1", "q0", "q1", "status"].contains(&attribute);
    is_attribute.then_some((component, attribute))
}

pub(super) fn read_snapshots(table: &Table, draft: &mut Draft) -> Parsed {
    let keys = Keys::new(&table.names);
    let parts: Vec<_> = ["period", "timestep"].iter().filter_map(|key| keys.find(&[key])).collect();
    let period = parts.first().copied().filter(|_| parts.len() == 2);
    let parts =
        if parts.len() == 2 { parts } else { vec![keys.find(&["snapshot", "name"]).unwrap_or(0)] };
    draft.assets.snapshots.clear();
    draft.assets.periods.clear();
    draft.assets.store_hours.clear();
    let hours = keys.find(&["stores", "weightings"]).filter(|_| draft.file.stem == "snapshots");
    let numbers =
        Numbers::new(table, period.into_iter().chain(hours).collect(), draft.options.decimal);
    table.each_row(|row| {
        let name: Vec<_> = parts.iter().map(|&column| row.cell(column)).collect();
        draft.assets.snapshots.push([name.join(" "), row.cell(0).to_owned()]);
        draft
            .assets
            .store_hours
            .push(numbers.get(row, hours)?.filter(Amount::is_positive).unwrap_or(1.into()));
        if let Some(column) = period {
            let year = numbers.get(row, period)?;
            draft.assets.periods.push(year.ok_or_else(|| row.fault(column, "`period` is empty"))?);
        }
        Ok(())
    })?;
    if draft.options.snapshot.is_some() || period.is_some() {
        choose(draft).map(drop)
    } else {
        Ok(())
    }
}

/// The position of the snapshot in use.
fn choose(draft: &mut Draft) -> Parsed<usize> {
    if let Some(chosen) = draft.assets.chosen {
        return Ok(chosen);
    }
    let names: Vec<_> = draft.assets.snapshots.iter().map(|[name, _]| name.as_str()).collect();
    let first = *names.first().ok_or_else(|| Fault::whole("there are no snapshots"))?;
    let (chosen, note) = match draft.options.snapshot.as_deref() {
        Some(asked) => {
            let spaced = asked.trim().replacen('T', " ", 1);
            let mut starting = (0..names.len()).filter(|&at| names[at].starts_with(&spaced));
            let chosen = (names.iter().position(|name| *name == asked))
                .or(asked.parse().ok().filter(|&at: &usize| at < names.len()))
                .or(starting.next().filter(|_| starting.next().is_none()));
            let chosen = chosen.ok_or_else(|| {
                Fault::whole(format_args!(
                    "{SNAPSHOT} {} is not one snapshot: give a position from 0 to {}, or one of {}",
                    quoted(asked),
                    names.len() - 1,
                    listed(&names)
                ))
            })?;
            (chosen, Some(format!("read the snapshot {}", quoted(names[chosen]))))
        }
        None if names.len() == 1 || draft.options.all_snapshots || draft.options.as_series => {
            (0, None)
        }
        None => (
            0,
            Some(format!(
                "read the snapshot {}, the first of {}; {SNAPSHOT} chooses another",
                quoted(first),
                names.len()
            )),
        ),
    };
    draft.notes.extend(note);
    draft.heeds(&[SNAPSHOT]);
    Ok(*draft.assets.chosen.insert(chosen))
}

pub(super) fn read(mut table: Table, stem: &str, draft: &mut Draft) -> Parsed {
    let Some((component, attribute)) = of(stem) else { return Ok(()) };
    let term = TERMS.iter().find(|(name, _)| *name == attribute).map(|&(_, term)| term);
    let is_cost = term.is_some_and(|term| matches!(term, Term::Price | Term::QuadraticPrice));
    table.hints.has_nan_gaps = true;
    if let Some(name) = super::ties::kept(component, attribute, draft) {
        read_figure(&table, component, name, draft)?;
    }
    match term {
        _ if !is_branch(component) && !draft.options.supplies => {}
        None if attribute == CURVES => {
            let cause = "PyPSA's piecewise costs are not read: give each asset one `marginal_cost`";
            draft.read_cost::<()>(|| Err(Fault::whole(cause)));
        }
        None if attribute == "marginal_cost_storage" => {}
        None if left_out::is_of_costs(&field_key(attribute)) => {
            left_out::leave_out_cost(attribute, draft)
        }
        None if UNUSED.contains(&attribute) => match attribute.starts_with("ramp") {
            true => left_out::leave_out_ramp(attribute, draft),
            false => draft.leave_out(attribute, "its series is not read"),
        },
        // A generator's efficiency only counts towards its emissions.
        Some(Term::Efficiency) if component != Component::Link => {}
        Some(term) if !is_cost || draft.wants_costs() => {
            let outcome = read_values(&table, component, term, draft);
            if !is_cost {
                return outcome;
            }
            draft.read_cost(|| outcome.map(Some));
        }
        _ => {}
    }
    Ok(())
}

fn read_values(table: &Table, component: Component, term: Term, draft: &mut Draft) -> Parsed {
    let keeps_all = draft.options.as_series || (draft.options.all_snapshots && term < Term::Price);
    let columns = assets_by_column(table, component, draft);
    let own = |asset: usize| draft.assets.list[asset].terms[term as usize].clone();
    let given = Vec::from_iter(columns.iter().map(|&(column, asset)| (column, own(asset))));
    let (chosen, values) = read_columns(table, &given, keeps_all, draft)?;
    for ((_, asset), values) in columns.into_iter().zip(values) {
        let asset = &mut draft.assets.list[asset];
        asset.terms[term as usize] = values[chosen].clone();
        asset.series.insert(term, if keeps_all { values } else { Vec::new() });
    }
    Ok(())
}

/// Reads the series of a figure that only ties the snapshots together.
fn read_figure(
    table: &Table,
    component: Component,
    name: &'static str,
    draft: &mut Draft,
) -> Parsed {
    let named = table.names.iter().enumerate().skip(1);
    let named: Vec<_> =
        named.filter(|(_, name)| !matches!(name.as_str(), "" | "timestep")).collect();
    let own = |&(column, asset): &(usize, &String)| {
        (column, draft.ties.figures(component, asset).get(name).remove(0))
    };
    let given: Vec<_> = named.iter().map(own).collect();
    for ((_, asset), values) in named.iter().zip(read_columns(table, &given, true, draft)?.1) {
        draft.ties.figures(component, asset).values.insert(name, values);
    }
    Ok(())
}

/// Reads some columns, each with the value of its empty cells: at every snapshot, or else at the chosen one alone. It also gives
/// the place of the chosen one among those values.
fn read_columns(
    table: &Table,
    columns: &[(usize, Amount)],
    keeps_all: bool,
    draft: &mut Draft,
) -> Parsed<(usize, Vec<Vec<Amount>>)> {
    if draft.assets.snapshots.is_empty() {
        read_snapshots(table, draft)?;
    }
    let (chosen, snapshots) = (choose(draft)?, &draft.assets.snapshots);
    let numbers =
        Numbers::new(table, columns.iter().map(|it| it.0).collect(), draft.options.decimal);
    let (count, mut rows) = (snapshots.len(), 0);
    if keeps_all && columns.len().saturating_mul(count) > MOST_CELLS {
        return Err(Fault::whole(format_args!("a series may have at most {MOST_CELLS} cells")));
    }
    let mut values: Vec<_> =
        columns.iter().map(|it| vec![it.1.clone(); if keeps_all { count } else { 1 }]).collect();
    let labels = snapshots
        .iter()
        .enumerate()
        .flat_map(|(at, labels)| labels.iter().map(move |it| (it.as_str(), at)));
    let (positions, mut is_read): (HashMap<_, _>, _) = (labels.collect(), vec![false; count]);
    // A row is known by its first cell, or else by its place, as where that cell is only a period.
    let position = |row: &Row, place: usize| match snapshots.get(place) {
        Some(labels) if labels.iter().any(|label| label == row.cell(0)) => place,
        _ => positions.get(row.cell(0)).copied().unwrap_or(place),
    };
    table.each_row(|row| {
        let snapshot = position(row, rows);
        rows += 1;
        if is_read.get_mut(snapshot).is_none_or(|is_read| std::mem::replace(is_read, true)) {
            return Err(
                row.fault(0, "this row is for no snapshot, or for the same as an earlier row")
            );
        }
        for ((column, _), values) in
            columns.iter().zip(&mut values).filter(|_| keeps_all || snapshot == chosen)
        {
            if let Some(value) = numbers.get(row, Some(*column))? {
                values[if keeps_all { snapshot } else { 0 }] = value;
            }
        }
        Ok(())
    })?;
    if rows < count {
        let (rows, count) = (counted(rows, "row"), counted(count, "snapshot"));
        return Err(Fault::whole(format_args!("the series has {rows} for {count}")));
    }
    Ok((if keeps_all { chosen } else { 0 }, values))
}

/// Each column that names an asset, with the asset's position.
fn assets_by_column(table: &Table, component: Component, draft: &mut Draft) -> Vec<(usize, usize)> {
    let assets =
        draft.assets.list.iter().enumerate().filter(|(_, asset)| asset.component == component);
    let positions: HashMap<_, _> = assets.map(|(at, asset)| (asset.name.as_str(), at)).collect();
    let named = table
        .names
        .iter()
        .enumerate()
        .skip(1)
        .filter(|(_, name)| !matches!(name.as_str(), "" | "timestep"));
    let columns = named
        .clone()
        .filter_map(|(column, name)| Some((column, *positions.get(name.as_str())?)))
        .collect();
    let strays =
        listed(named.map(|(_, name)| name).filter(|name| !positions.contains_key(name.as_str())));
    if !strays.is_empty() {
        draft.warn(format_args!(
            "no asset in service is named {strays}, so those series were not used"
        ));
    }
    columns
}
