//! pandapower's networks, a table at a time, in MW. Reactances are those of its DC power flow, on a base of 1 MVA.

mod branches;
mod element;
pub(crate) mod json;
mod supplies;
mod transformers;

use element::Element;
use foldhash::HashMap;
use portflow_graph::{ArcId, NodeId};
use portflow_number::Cost;

use super::{Head, Reader};
use crate::ReadOptions;
use crate::draft::fields::Field;
use crate::draft::{Domain, Draft};
use crate::error::Parsed;
use crate::json::Json;
use crate::spelling::SUPPLIES;
use crate::table::{Numbers, Table};

/// What earlier tables tell later ones. An element is known by its table's name and its index.
#[derive(Default)]
pub(crate) struct State {
    voltages: HashMap<NodeId, f64>,
    branches: HashMap<String, Vec<ArcId>>,
    costs: HashMap<String, Cost>,
    slacks: Vec<NodeId>,
}

type Read = fn(&Element, &mut Draft) -> Parsed;

/// The tables of the grid, in the order of reading.
const GRID: [(&str, Read); 14] = [
    ("bus", bus),
    ("bus_geodata", position),
    ("poly_cost", supplies::polynomial_cost),
    ("pwl_cost", supplies::piecewise_cost),
    ("line", branches::line),
    ("trafo", transformers::two_windings),
    ("trafo3w", transformers::three_windings),
    ("impedance", branches::impedance),
    ("dcline", branches::dc_line),
    ("switch", branches::switch),
    ("tcsc", unread),
    ("vsc", unread),
    ("b2b_vsc", unread),
    ("line_dc", unread),
];

const SUPPLY_TABLES: [(&str, Read); 11] = [
    ("ext_grid", supplies::external_grid),
    ("gen", supplies::unit),
    ("sgen", supplies::unit),
    ("load", supplies::unit),
    ("storage", supplies::unit),
    ("motor", supplies::fixed),
    ("shunt", supplies::fixed),
    ("ward", supplies::fixed),
    ("xward", supplies::fixed),
    ("asymmetric_load", supplies::fixed),
    ("asymmetric_sgen", supplies::fixed),
];

pub(crate) fn table_names(options: &ReadOptions) -> impl Iterator<Item = &'static str> {
    let supplies = SUPPLY_TABLES.iter().filter(|_| options.supplies);
    GRID.iter().chain(supplies).map(|(name, _)| *name)
}

/// Whether a sheet has the header of pandapower's buses, after their index.
pub(crate) fn is_bus_table(csv: &str) -> bool {
    csv.starts_with(',')
        && csv.lines().next().is_some_and(|header| header.split(',').any(|it| it == "vn_kv"))
}

pub(super) struct Pandapower;

impl Reader for Pandapower {
    fn recognises(&self, _head: &Head) -> bool {
        false
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let kind = draft.file.stem.clone();
        let mut table = Table::open(text, true, |_| 1)?;
        let Some((_, read)) = GRID.iter().chain(&SUPPLY_TABLES).find(|it| it.0 == kind) else {
            return Err(table.fault(
                None,
                "this is none of pandapower's tables: give the whole JSON file or workbook",
            ));
        };
        table.hints.has_nan_gaps = true;
        draft.domain = Some(Domain::Power);
        draft.costs.advice =
            Some(format!("pandapower's are in `poly_cost` and `pwl_cost`, which {SUPPLIES} uses"));
        let columns: HashMap<_, _> = table.names.iter().map(String::as_str).zip(0..).collect();
        if ["p_kw", "sn_kva", "min_p_kw"].iter().any(|key| columns.contains_key(key)) {
            return Err(table.fault(None, "this network is in kW, as before pandapower 2: load and save it with a later release"));
        }
        let numbers = Numbers::new(&table, Vec::new(), draft.options.decimal);
        table.each_row(|row| {
            read(
                &Element { kind: &kind, table: &table, columns: &columns, numbers: &numbers, row },
                draft,
            )
        })?;
        if kind == "ext_grid" {
            supplies::check_slacks(draft);
        }
        Ok(())
    }
}

fn bus(bus: &Element, draft: &mut Draft) -> Parsed {
    let node = draft.builder.node(bus.index());
    if draft.pandapower.voltages.insert(node, bus.float("vn_kv")?).is_some() {
        return Err(bus.row.fault(0, "two buses have this index"));
    }
    for (column, key) in bus.table.names.iter().enumerate().skip(1) {
        let is_kept = !key.is_empty() && !["geo", "in_service"].contains(&key.as_str());
        if let Some(value) = bus.text(key).filter(|_| is_kept) {
            let field =
                Field { key: key.into(), value: value.into(), place: bus.row.place(column) };
            draft.add_attribute(node, &field)?;
        }
    }
    if let Some(position) = bus.text("geo").and_then(point) {
        draft.builder.position(node, position);
    }
    if !bus.is("in_service", true)? {
        draft.close_node(node);
    }
    Ok(())
}

/// A position is only for drawing, so one that is no GeoJSON point is left out.
fn point(geometry: &str) -> Option<[f64; 2]> {
    let coordinates = Json::document(geometry).object().ok()?.require("coordinates").ok()?;
    let [x, y, ..] = coordinates.items().ok()?[..] else { return None };
    Some([x.raw().parse().ok()?, y.raw().parse().ok()?])
}

fn position(place: &Element, draft: &mut Draft) -> Parsed {
    if let (Some(node), Ok(x), Ok(y)) =
        (draft.network().find_node(place.index()), place.float("x"), place.float("y"))
    {
        draft.builder.position(node, [x, y]);
    }
    Ok(())
}

fn unread(element: &Element, draft: &mut Draft) -> Parsed {
    if element.is("in_service", true)? {
        draft.leave_out(element.kind, "such elements carry no flow here");
    }
    Ok(())
}
