//! PyPSA's tables of lines, transformers, links, generators, loads and storage.

use std::collections::BTreeMap;

use portflow_graph::ArcId;
use portflow_number::Amount;

use crate::draft::assets::Component::{
    self, Generator, Line, Link, Load, StorageUnit, Store, Transformer,
};
use crate::draft::assets::{Asset, Site};
use crate::draft::{Domain, Draft};
use crate::error::Parsed;
use crate::spelling::SUPPLIES;
use crate::table::{self, Capacity, Keys, Numbers, Row, Table};
use crate::words::{field_key, quoted, truth};

/// Each kind of asset, and its table's name.
pub(super) const COMPONENTS: [(Component, &str); 7] = [
    (Line, "lines"),
    (Transformer, "transformers"),
    (Link, "links"),
    (Generator, "generators"),
    (Load, "loads"),
    (StorageUnit, "storage_units"),
    (Store, "stores"),
];

pub(super) fn is_branch(component: Component) -> bool {
    matches!(component, Line | Transformer | Link)
}

/// Reads the cells that make an asset.
struct Columns<'t> {
    table: &'t Table<'t>,
    numbers: Numbers<'t>,
    component: Component,
    /// The size, its least and its greatest, and whether it may be chosen between those.
    size: [Option<usize>; 4],
    /// By term.
    terms: [Option<usize>; 5],
    name: usize,
    /// The year when it is built, and for how many it lasts.
    life: [Option<usize>; 2],
    committable: Option<usize>,
    sign: Option<usize>,
}

/// The key of the column that holds an asset's size.
fn nominal(component: Component) -> &'static str {
    match component {
        Line | Transformer => "snom",
        Store => "enom",
        _ => "pnom",
    }
}

impl<'t> Columns<'t> {
    fn new(table: &'t Table, component: Component, draft: &Draft) -> Self {
        let (keys, nominal) = (Keys::new(&table.names), nominal(component));
        let find = |key: &str| keys.find(&[key]);
        let asked = draft
            .capacity_among(&table.names)
            .and_then(Result::ok)
            .filter(|_| is_branch(component));
        let size = match asked {
            Some(column) => [Some(column), None, None, None],
            None => ["", "min", "max", "extendable"].map(|end| find(&format!("{nominal}{end}"))),
        };
        // Shares are of the size, whether as built or as optimised, and of no other column.
        let is_size =
            asked.is_none_or(|column| field_key(&table.names[column]).starts_with(nominal));
        let share = |key| find(key).filter(|_| is_size && component != Store);
        let limits = if nominal == "snom" {
            [None, share("smaxpu")]
        } else {
            ["pminpu", "pmaxpu"].map(share)
        };
        let [setting, price, quadratic] =
            ["pset", "marginalcost", "marginalcostquadratic"].map(find);
        let terms = [limits[0], limits[1], setting.filter(|_| component == Load), price, quadratic];
        let numeric = size[..3].iter().chain(&terms[..3]).flatten().copied().collect();
        let numbers = Numbers::new(table, numeric, draft.options.decimal);
        Self {
            table,
            numbers,
            component,
            size,
            terms,
            name: find("name").unwrap_or(0),
            life: ["buildyear", "lifetime"].map(find),
            committable: find("committable"),
            sign: find("sign"),
        }
    }

    /// `size` is the asset's own, as its column gives it.
    fn asset(&self, row: &Row, site: Site, size: Amount, draft: &mut Draft) -> Parsed<Asset> {
        let number =
            |column, default: Amount| Ok(self.numbers.get(row, column)?.unwrap_or(default));
        let size = match self.table.truth(row, self.size[3])? {
            Some(true) => {
                draft.note("extendable assets may grow to their greatest size, which is unlimited unless the table gives one");
                [number(self.size[1], Amount::ZERO)?, number(self.size[2], Amount::INFINITY)?]
            }
            _ => [size.clone(), size],
        };
        if size.iter().any(Amount::is_negative) {
            return Err(row.fault(self.size[0].unwrap_or(0), "the asset's size is negative"));
        }
        let least = if matches!(self.component, StorageUnit | Store) { -1 } else { 0 };
        let [price, quadratic] = [3, 4].map(|term| {
            draft.read_cost(|| self.numbers.get(row, self.terms[term])).unwrap_or_default()
        });
        let built = number(self.life[0], Amount::ZERO)?;
        let gone = built.checked_add(&number(self.life[1], Amount::INFINITY)?).unwrap_or_default();
        Ok(Asset {
            component: self.component,
            name: row.cell(self.name).to_owned(),
            years: [built, gone],
            site,
            size,
            may_stop: self.table.truth(row, self.committable)?.unwrap_or(false),
            sign: number(self.sign, if self.component == Load { -1 } else { 1 }.into())?,
            terms: [
                number(self.terms[0], least.into())?,
                number(self.terms[1], 1.into())?,
                number(self.terms[2], Amount::ZERO)?,
                price,
                quadratic,
            ],
            series: BTreeMap::new(),
        })
    }
}

pub(super) fn read(mut table: Table, component: Component, draft: &mut Draft) -> Parsed {
    table.hints.has_nan_gaps = true;
    draft.domain = Some(Domain::Power);
    draft.costs.advice = Some(format!(
        "PyPSA's are the column `marginal_cost` of links, and with {SUPPLIES} of generators"
    ));
    if !is_branch(component) && !draft.options.supplies {
        draft.warn(format!("this table was not used; {SUPPLIES} uses it"));
        return Ok(());
    }
    warn_of_physics(&table, component, draft)?;
    if is_branch(component) {
        read_branches(table, component, draft)
    } else {
        read_supplies(&table, component, draft)
    }
}

fn read_branches(mut table: Table, component: Component, draft: &mut Draft) -> Parsed {
    let keys = Keys::new(&table.names);
    table.hints.capacity =
        keys.find(&[nominal(component)]).map_or(Capacity::Elsewhere, Capacity::Column);
    let is_sized = [nominal(component), &format!("{}extendable", nominal(component))];
    if keys.find(&is_sized).is_none() && draft.file.capacities.is_empty() {
        draft.warn("the table gives no sizes, so its arcs have no capacity, as in PyPSA");
    }
    table.hints.two_way = (component == Link).then_some(false);
    let own = ["pminpu", "pmaxpu", "smaxpu", "marginalcost", "marginalcostquadratic"];
    table.hints.claimed = own.iter().filter_map(|key| keys.find(&[key])).chain([0]).collect();
    let columns = Columns::new(&table, component, draft);
    table::read_arcs(&table, draft, |row, link, draft| {
        let site = Site::Arc { id: ArcId::new(draft.network().arc_count()), two_way: link.two_way };
        let asset = columns.asset(row, site, link.upper.clone(), draft)?;
        let (least, most) = asset.limits(None);
        (link.lower, link.upper) = (link.lower.take().or(least), most);
        draft.assets.list.push(asset);
        Ok(())
    })
}

fn read_supplies(table: &Table, component: Component, draft: &mut Draft) -> Parsed {
    draft.heeds(&[SUPPLIES]);
    let (keys, columns) = (Keys::new(&table.names), Columns::new(table, component, draft));
    let (bus, active) = (keys.find(&["bus"]).unwrap_or(0), keys.find(&["active"]));
    table.each_row(|row| {
        if table.truth(row, active)? == Some(false) {
            return Ok(());
        }
        if row.cell(bus).is_empty()
            && let Some(note) = table::aside(row, [bus; 2], None, columns.size[0])
        {
            draft.note(note);
            return Ok(());
        }
        let name = row.text(Some(bus)).ok_or_else(|| row.fault(bus, "`bus` is empty"))?;
        if draft.file.is_in_export && draft.network().find_node(name).is_none() {
            draft.warn(format_args!("the bus {} is in no other table", quoted(name)));
        }
        let site = Site::Bus(draft.named_node(name));
        let size = columns.numbers.get(row, columns.size[0])?.unwrap_or_default();
        let asset = columns.asset(row, site, size, draft)?;
        draft.assets.list.push(asset);
        Ok(())
    })
}

/// Names each column that holds what a network which conserves flow, at one time, cannot.
fn warn_of_physics(table: &Table, component: Component, draft: &mut Draft) -> Parsed {
    match component {
        StorageUnit => draft.warn("storage units may charge or discharge at full power: their state of charge and efficiencies were left out"),
        Store => draft.warn("stores may give or take their whole `e_nom` in an hour: their state of charge and losses were left out"),
        _ => {}
    }
    let is_other_than = |cell: &str, usual: f64| {
        cell.replace(',', ".").parse::<f64>().is_ok_and(|it| it != usual && !it.is_nan())
    };
    for (column, name) in table.names.iter().enumerate() {
        let key = field_key(name);
        let further_bus = key
            .strip_prefix("bus")
            .and_then(|number| number.parse::<u32>().ok())
            .filter(|&it| it > 1);
        let (is_used, why): (&dyn Fn(&str) -> bool, _) = match (component, key.as_str()) {
            (Link, "efficiency") => {
                (&|cell| is_other_than(cell, 1.0), "an arc delivers all that it takes in")
            }
            (Link, _) if further_bus.is_some() => (
                &|cell| !cell.is_empty() && !table.is_gap(cell),
                "an arc joins only `bus0` and `bus1`",
            ),
            (Link | Generator, "pset") => {
                (&|cell| is_other_than(cell, 0.0), "only a load's is used")
            }
            (Link | Generator, "ramplimitup" | "ramplimitdown") => {
                (&|cell| is_other_than(cell, f64::INFINITY), "each snapshot stands alone")
            }
            (Generator, "esummin" | "esummax") => (
                &|cell| cell.parse::<f64>().is_ok_and(f64::is_finite),
                "each snapshot stands alone",
            ),
            (Transformer, "type") => (
                &|cell| !cell.is_empty() && !table.is_gap(cell),
                "the capacity is `s_nom`, and not the standard type's",
            ),
            (Link | Generator, "committable") => {
                (&|cell| truth(cell) == Some(true), "such a unit may run at any level from 0")
            }
            _ => continue,
        };
        let mut is_found = false;
        table.each_row(|row| {
            is_found = is_found || is_used(row.cell(column));
            Ok(())
        })?;
        if is_found {
            draft.warn(format_args!("{} was left out: {why}", quoted(name)));
        }
    }
    Ok(())
}
