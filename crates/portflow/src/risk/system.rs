//! A network, its series and its outage rates as the kernel's system.

use std::collections::BTreeMap;

use portflow_graph::{Field, Network, Series, StoreTerm};
use portflow_number::Amount;
use portflow_risk::{Reservoir, StoreStep, System, Unit};

use super::RiskQuery;
use crate::TimeError;
use crate::time::{element_of, table};

/// The system, and the names of its areas.
pub(super) fn system(
    network: &Network,
    series: &Series,
    query: &RiskQuery,
) -> Result<(System, Vec<String>), TimeError> {
    let replaced = if query.physics { network.replaced_supplies() } else { Vec::new() };
    let floats = |amounts: &[Amount]| amounts.iter().map(Amount::to_f64).collect::<Vec<_>>();
    let (mut names, mut numbers) = (Vec::new(), BTreeMap::new());
    let areas = network.nodes().map(|node| {
        let name = network.attribute(network.declared_node(node), &query.area)?;
        Some(*numbers.entry(name).or_insert_with(|| {
            names.push(name.to_owned());
            names.len() as u32 - 1
        }))
    });
    let system = System {
        owners: network.nodes().map(|node| network.declared_node(node).index() as u32).collect(),
        areas: areas.collect(),
        units: units(network, &replaced)?,
        stores: if query.physics { stores(network, series) } else { Vec::new() },
        table: table(network, series, &replaced),
        hours: floats(series.hours()),
        weights: floats(series.energy_weights()),
    };
    Ok((system, names))
}

fn units(network: &Network, replaced: &[usize]) -> Result<Vec<Unit>, TimeError> {
    const FIELDS: [Field; 2] = [Field::OutageRate, Field::RepairHours];
    let arcs = network.arcs().map(|arc| FIELDS.map(|field| arc.field(field).cloned()));
    let supplies =
        network.separate_supplies().map(|(_, it)| FIELDS.map(|field| it.field(field).cloned()));
    let mut units = Vec::new();
    for (item, [rate, repair]) in arcs.chain(supplies).enumerate() {
        let refuse = |field: Field, rule| {
            let what = format!("`{field}` of `{}`", element_of(network, item).label(network));
            Err(TimeError::Value { what, rule })
        };
        let Some(rate) = rate.filter(|rate| !rate.is_zero()) else { continue };
        if rate.is_negative() || rate > 1.into() {
            return refuse(Field::OutageRate, "a probability, from 0 to 1");
        } else if repair.as_ref().is_some_and(|hours| hours.is_negative() || !hours.is_finite()) {
            return refuse(Field::RepairHours, "finite, and 0 or more");
        } else if item.checked_sub(network.arc_count()).is_some_and(|it| replaced.contains(&it)) {
            return refuse(Field::OutageRate, "0, as a store cannot fail");
        }
        let repair = repair.filter(Amount::is_positive).map(|hours| hours.to_f64());
        units.push(Unit { item: item as u32, rate: rate.to_f64().max(f64::MIN_POSITIVE), repair });
    }
    Ok(units)
}

fn stores(network: &Network, series: &Series) -> Vec<Reservoir> {
    let stores = network.stores().enumerate().map(|(position, (node, store))| {
        let at = |step: usize| {
            let term = |term| series.store_term(position, store, term, step).to_f64();
            StoreStep {
                levels: [StoreTerm::Reserve, StoreTerm::Energy].map(term),
                powers: [StoreTerm::ChargePower, StoreTerm::Power].map(term),
                efficiencies: [StoreTerm::ChargeEfficiency, StoreTerm::DischargeEfficiency]
                    .map(term),
                kept: term(StoreTerm::Retention).powf(series.hours()[step].to_f64()),
                inflow: term(StoreTerm::Inflow),
            }
        };
        Reservoir {
            node: node.index() as u32,
            initial: store.get(StoreTerm::Initial).to_f64(),
            is_cyclic: store.is_cyclic(),
            steps: (0..series.steps()).map(at).collect(),
        }
    });
    stores.collect()
}
