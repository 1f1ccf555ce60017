//! The tables that PyPSA exports, as a folder or one by one.

mod components;
mod laws;
mod left_out;
#[cfg(feature = "netcdf")]
pub(crate) mod netcdf;
mod series;
mod ties;
mod types;

use components::COMPONENTS;

use super::{Head, Reader};
use crate::ReadOptions;
use crate::draft::Draft;
use crate::draft::assets::Component;
use crate::error::Parsed;
use crate::spelling::SHEET;
use crate::table::{self, Keys, Kind, Table, kind_of};

pub(super) struct PyPsa;

impl Reader for PyPsa {
    fn recognises(&self, _head: &Head) -> bool {
        false
    }

    fn waits(&self, stem: &str, _text: &str) -> bool {
        is_series(stem)
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        read_any_table(text, false, draft)
    }
}

/// The tables that hold what a transport model cannot, and what that is.
const LEFT_OUT: [(&str, &str); 3] = [
    ("global_constraints", "global constraints, such as a limit on emissions,"),
    ("shunt_impedances", "shunt impedances"),
    ("processes", "processes"),
];
/// The tables that say nothing of flows.
const UNUSED: [&str; 4] = ["carriers", "investment_periods", "shapes", "sub_networks"];

/// The tables of a folder that are read, in order.
pub(crate) fn table_names(options: &ReadOptions) -> Vec<String> {
    let statics = ["network", "buses", "snapshots"]
        .into_iter()
        .chain(types::TABLES.map(|it| it.0))
        .chain(COMPONENTS.map(|it| it.1))
        .chain(options.as_series.then_some("carriers"))
        .chain(LEFT_OUT.map(|it| it.0));
    let varying = ties::VARYING
        .into_iter()
        .filter(|name| options.as_series && series::names().all(|it| it != *name));
    let used = COMPONENTS
        .iter()
        .filter(|(component, _)| options.supplies || components::is_branch(*component));
    let series = used.flat_map(|(_, table)| {
        series::names().chain(varying.clone()).map(move |name| format!("{table}-{name}"))
    });
    statics.map(str::to_owned).chain(series).collect()
}

/// Whether a workbook with these sheets is one that PyPSA exported.
pub(super) fn is_export<'a>(sheets: impl Iterator<Item = &'a str> + Clone) -> bool {
    ["network", "buses", "snapshots"].iter().all(|&name| sheets.clone().any(|sheet| sheet == name))
}

/// Whether a table is called as a component's time series is, such as `loads-p_set`.
pub(super) fn is_series(stem: &str) -> bool {
    series::of(stem).is_some()
}

/// Reads a table by PyPSA's rules if its name or its columns are PyPSA's, and else as any other.
pub(super) fn read_any_table(text: &str, is_sheet: bool, draft: &mut Draft) -> Parsed {
    let (options, stem) = (draft.options, draft.file.stem.clone());
    if is_sheet {
        draft.heeds(&[SHEET]);
    }
    let table = table::open(text, is_sheet, options)?;
    let keys = Keys::new(&table.names);
    let is_in_export = draft.file.is_in_export;
    let component = component(&table, &stem, is_in_export)
        .filter(|_| options.from_column.is_none() && options.to_column.is_none());
    if let Some(component) = component {
        return components::read(table, component, draft);
    }
    if !is_in_export && let Some(outcome) = super::rts::read(&table, draft) {
        return outcome;
    }
    if !is_in_export && (table.hints.is_matrix || kind_of(&table.names, options) == Kind::Arcs) {
        return table::read(table, draft);
    }
    // PyPSA's headers are on the first line, and its index is the first column.
    let plain = || Table::open(text, is_sheet, |_| 1);
    let is_indexed = matches!(table.names[0].as_str(), "name" | "Bus");
    let has = |wanted: &[&str]| keys.find(wanted).is_some();
    match stem.as_str() {
        _ if is_series(&stem) => series::read(plain()?, &stem, draft),
        "snapshots" => {
            if options.as_series {
                ties::read_weightings(&plain()?, draft)?;
            }
            series::read_snapshots(&plain()?, draft)
        }
        _ if is_indexed
            && (stem == "buses" && !has(&["busid", "nodeid", "id"]) || has(&["vnom"])) =>
        {
            table::read_nodes(&table, Some(0), draft)
        }
        // pandapower's lines know a bus by its index, and not by its name.
        _ if table.names[0].is_empty() && has(&["vnkv"]) && !has(&["bus"]) => {
            table::read_nodes(&table, Some(0), draft)
        }
        "buses" if is_in_export => table::read_nodes(&plain()?, Some(0), draft),
        "network" if is_in_export || has(&["pypsaversion"]) => read_version(&plain()?, draft),
        _ if let Some((_, wanted)) = types::TABLES.iter().find(|it| it.0 == stem) => {
            let mut table = plain()?;
            table.hints.has_nan_gaps = true;
            types::read(&table, wanted, draft)
        }
        "carriers" if options.as_series => ties::read_carriers(&plain()?, draft),
        _ if UNUSED.contains(&&*stem) => Ok(()),
        _ => {
            match LEFT_OUT.iter().find(|(name, _)| *name == stem) {
                Some((_, what)) => {
                    draft.builder.leave_out(&stem);
                    if stem != "global_constraints" {
                        draft.warn(format_args!("{what} were left out"));
                        return Ok(());
                    }
                    draft.warn_unless_tied(format_args!("{what} were left out, unless a question is over all snapshots under physics"));
                    if options.as_series { ties::read_limits(&plain()?, draft) } else { Ok(()) }
                }
                None => table::read(table, draft),
            }
        }
    }
}

fn read_version(table: &Table, draft: &mut Draft) -> Parsed {
    let column = Keys::new(&table.names).find(&["pypsaversion"]);
    table.each_row(|row| {
        draft.assets.is_early = row.text(column).is_some_and(|version| version.starts_with("0."));
        Ok(())
    })
}

/// The kind of asset in each row, from the table's columns or else from its name.
fn component(table: &Table, stem: &str, is_in_export: bool) -> Option<Component> {
    let keys = Keys::new(&table.names);
    let has = |wanted: &[&str]| keys.find(wanted).is_some();
    let named = COMPONENTS.iter().find(|(_, name)| *name == stem).map(|&(component, _)| component);
    let is_rated = |nominal: &str| has(&[nominal, &format!("{nominal}extendable")]);
    if has(&["bus0"]) && has(&["bus1"]) {
        return match named.filter(|&it| components::is_branch(it)) {
            Some(component) if is_in_export => Some(component),
            Some(Component::Transformer) if is_rated("snom") => named,
            _ if is_rated("snom") => Some(Component::Line),
            _ => is_rated("pnom").then_some(Component::Link),
        };
    }
    let bus = keys.find(&["bus"])?;
    // Under any other file name, `bus` and a `name` further on are likelier a table of nodes.
    let is_indexed = (named.is_some() && has(&["name"]))
        || (bus > 0
            && ["name", "", "Generator", "Load", "StorageUnit", "Store"]
                .iter()
                .any(|index| index.eq_ignore_ascii_case(&table.names[0])));
    let by_columns = match () {
        () if is_rated("pnom") && has(&["maxhours", "efficiencystore", "cyclicstateofcharge"]) => {
            Some(Component::StorageUnit)
        }
        () if is_rated("pnom") => Some(Component::Generator),
        () if is_rated("enom") => Some(Component::Store),
        () => has(&["pset"]).then_some(Component::Load),
    };
    // A table of that name with portflow's own columns describes nodes.
    let is_ours = has(&["supply", "demand", "supplymin", "supplymax"]) && !is_in_export;
    named.filter(|&it| !components::is_branch(it)).or(by_columns).filter(|_| is_indexed && !is_ours)
}
