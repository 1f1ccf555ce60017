//! PyPSA's tables of lines, transformers, links, generators, loads and storage.

use std::collections::BTreeMap;

use portflow_graph::ArcId;
use portflow_number::Amount;

use super::laws::Laws;
use super::left_out;
use crate::draft::assets::Component::{
    self, Generator, Line, Link, Load, StorageUnit, Store, Transformer,
};
use crate::draft::assets::{Asset, Site, Term};
use crate::draft::quantities::{Owner, Quantity, owner};
use crate::draft::{Domain, Draft};
use crate::error::Parsed;
use crate::spelling::SUPPLIES;
use crate::table::{self, Capacity, Keys, Numbers, QuantityColumns, Row, Table};
use crate::words::{field_key, quoted};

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
    /// The size to which an extendable asset is set.
    set_size: Option<usize>,
    capital_cost: Option<usize>,
    control: Option<usize>,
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
        // The sizes that were built are asked for as a whole, whichever of their columns is named.
        let is_built = draft.file.capacities.iter().any(|it| field_key(it).ends_with("nomopt"));
        let asked = asked.or(find(&format!("{nominal}opt")).filter(|_| is_built));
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
        let terms = [
            limits[0],
            limits[1],
            setting.filter(|_| !matches!(component, Line | Transformer)),
            price,
            quadratic,
        ];
        let set_size = find(&format!("{nominal}set"));
        let numeric =
            size[..3].iter().chain(&terms[..3]).chain([&set_size]).flatten().copied().collect();
        let numbers = Numbers::new(table, numeric, draft.options.decimal);
        Self {
            table,
            numbers,
            component,
            size,
            set_size,
            capital_cost: find("capitalcost"),
            control: find("control"),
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
            Some(true) if let Some(set) = self.numbers.get(row, self.set_size)? => {
                [set.clone(), set]
            }
            Some(true) => {
                draft.note("extendable assets may grow to their greatest size, which is unlimited unless the table gives one");
                [number(self.size[1], Amount::ZERO)?, number(self.size[2], Amount::INFINITY)?]
            }
            _ => [size.clone(), size],
        };
        if size.iter().any(Amount::is_negative) {
            return Err(row.fault(self.size[0].unwrap_or(0), "the asset's size is negative"));
        }
        // Only `build` needs it, and that refuses a cost that is not finite.
        let price = || {
            self.numbers
                .get(row, self.capital_cost)
                .map_or(Amount::INFINITY, Option::unwrap_or_default)
        };
        let capital_cost = (size[0] < size[1] && size[0].is_finite()).then(price);
        let least = if matches!(self.component, StorageUnit | Store) { -1 } else { 0 };
        let [price, quadratic] = [3, 4].map(|term| {
            draft.read_cost(|| self.numbers.get(row, self.terms[term])).unwrap_or_default()
        });
        let built = number(self.life[0], Amount::ZERO)?;
        let gone = built.checked_add(&number(self.life[1], Amount::INFINITY)?).unwrap_or_default();
        let sign = number(self.sign, if self.component == Load { -1 } else { 1 }.into())?;
        let mut setting = number(
            self.terms[2],
            if self.component == Load { Amount::ZERO } else { Amount::INFINITY },
        )?;
        let mut values = Vec::new();
        if draft.assets.is_early && self.component != Load && setting.is_finite() {
            let point = std::mem::replace(&mut setting, Amount::INFINITY);
            values.extend(point.checked_mul(&sign).map(|point| (Quantity::SetPoint, point)));
        }
        let is_slack = row.text(self.control) == Some("Slack");
        Ok(Asset {
            slack_rank: (self.component == Generator).then_some(u8::from(!is_slack)),
            side: None,
            values,
            component: self.component,
            name: row.cell(self.name).to_owned(),
            years: [built, gone],
            site,
            capital_cost,
            size,
            may_stop: self.table.truth(row, self.committable)?.unwrap_or(false),
            sign,
            terms: [
                number(self.terms[0], least.into())?,
                number(self.terms[1], 1.into())?,
                setting,
                price,
                quadratic,
                1.into(),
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
    left_out::tell(&table, component, draft)?;
    super::ties::read_figures(&table, component, draft)?;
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
    let has_types = component == Transformer && keys.find(&["type"]).is_some();
    if keys.find(&is_sized).is_none() && !has_types && draft.file.capacities.is_empty() {
        draft.warn("the table gives no sizes, so its arcs have no capacity, as in PyPSA");
    }
    table.hints.two_way = (component == Link).then_some(false);
    let own = ["pminpu", "pmaxpu", "smaxpu", "marginalcost", "marginalcostquadratic", "efficiency"];
    table.hints.claimed = own.iter().filter_map(|key| keys.find(&[key])).chain([0]).collect();
    let (columns, laws) = (Columns::new(&table, component, draft), Laws::new(&table, draft));
    table::read_arcs(&table, draft, |row, link, draft| {
        let id = ArcId::new(draft.network().arc_count());
        let is_typed = has_types && draft.file.capacities.is_empty();
        let size =
            is_typed.then(|| laws.rating(row, draft)).flatten().unwrap_or(link.upper.clone());
        let mut asset = columns.asset(row, Site::Arc { id, two_way: link.two_way }, size, draft)?;
        if component == Link {
            asset.terms[Term::Efficiency as usize] = laws.efficiency(row, draft);
        }
        laws.read(row, id, component, draft);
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
    let is_wanted = |_, quantity| owner(quantity) == Owner::ArcOrSupply;
    let quantities = QuantityColumns::new(table, columns.size[0].as_slice(), is_wanted, draft);
    table.each_row(|row| {
        if table.truth(row, active)? == Some(false) {
            return Ok(());
        }
        if row.cell(bus).is_empty()
            && let Some(note) = table::aside(table, row, [bus; 2], None, columns.size[0])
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
        let mut asset = columns.asset(row, site, size, draft)?;
        asset.values.extend(quantities.values(row, draft));
        draft.assets.list.push(asset);
        Ok(())
    })
}
