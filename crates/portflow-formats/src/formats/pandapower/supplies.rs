//! What feeds or draws on a bus, with the ranges and the costs of pandapower's optimal power flow.

use std::collections::HashSet;

use portflow_graph::NodeId;
use portflow_number::{Amount, Cost, Interval};

use super::element::{Element, whole};
use crate::draft::Draft;
use crate::draft::costs::piecewise;
use crate::draft::quantities::Quantity;
use crate::draft::supplies::{supply, with_values};
use crate::error::Parsed;
use crate::json::Json;

/// Keeps the cost of the element that a row names, in terms of that element's own power.
fn keep_cost(row: &Element, draft: &mut Draft, read: impl FnOnce() -> Parsed<Cost>) -> Parsed {
    if row.text("power_type") == Some("q")
        || !(draft.options.supplies || row.text("et") == Some("dcline"))
    {
        return Ok(());
    }
    let owner = || Ok(format!("{} {}", row.require("et")?, whole(row.require("element")?)));
    let cost = draft.read_cost(|| Ok(Some((owner()?, read()?))));
    draft.pandapower.costs.extend(cost);
    Ok(())
}

pub(super) fn polynomial_cost(row: &Element, draft: &mut Draft) -> Parsed {
    keep_cost(row, draft, || {
        let [a, b, c] = ["cp2_eur_per_mw2", "cp1_eur_per_mw", "cp0_eur"]
            .map(|key| row.amount(key).map(Option::unwrap_or_default));
        let (a, b, c) = (a?, b?, c?);
        Ok(if a.is_zero() && c.is_zero() { Cost::linear(b) } else { Cost::quadratic(a, b, c) })
    })
}

/// Each piece is a start, an end and a price. The first would pass through 0.
pub(super) fn piecewise_cost(row: &Element, draft: &mut Draft) -> Parsed {
    keep_cost(row, draft, || {
        let fault = || {
            row.fault(
                "points",
                "the points are pieces [start, end, price], each from the end of the last",
            )
        };
        let piece = |json: Json| {
            let numbers =
                json.items().ok()?.into_iter().map(|it| it.amount().ok().filter(Amount::is_finite));
            <[Amount; 3]>::try_from(numbers.collect::<Option<Vec<_>>>()?).ok()
        };
        let mut points: Vec<[Amount; 2]> = Vec::new();
        for json in Json::document(row.require("points")?).items().map_err(|_| fault())? {
            let [start, end, price] = piece(json).ok_or_else(fault)?;
            let [at, cost] = points.pop().unwrap_or_else(|| [start.clone(), &start * &price]);
            if at != start {
                return Err(fault());
            }
            let next = &cost + &((&end - &start) * price);
            points.extend([[at, cost], [end, next]]);
        }
        piecewise(points).map_err(|cause| row.fault("points", cause))
    })
}

/// The element's bus, if both are in service.
fn live_bus(element: &Element, draft: &Draft) -> Parsed<Option<NodeId>> {
    let (bus, _) = element.bus("bus", draft)?;
    Ok((element.is("in_service", true)? && !draft.closed_nodes.contains(&bus)).then_some(bus))
}

/// Adds an element whose own power is in a range. That of any but a generator counts what it takes.
fn add(
    element: &Element,
    bus: NodeId,
    [least, most]: [Amount; 2],
    setting: Option<Amount>,
    draft: &mut Draft,
) -> Parsed {
    let range = Interval::new(least, most).map_err(|error| element.fault("max_p_mw", error))?;
    let cost = draft.pandapower.costs.remove(&element.key());
    let (range, cost, setting) = match element.kind.ends_with("gen") || element.kind == "ext_grid" {
        true => (range, cost, setting),
        false => (-range, cost.map(|cost| cost.reversed()), setting.map(|it| -it)),
    };
    let values = Vec::from_iter(setting.map(|it| (Quantity::SetPoint, it)));
    draft
        .builder
        .separate_supply(bus, with_values(supply(range, Some(&element.key()), cost), values));
    Ok(())
}

/// The limits, unless neither is given.
fn limits(element: &Element) -> Parsed<Option<[Amount; 2]>> {
    Ok(match (element.amount("min_p_mw")?, element.amount("max_p_mw")?) {
        (None, None) => None,
        (least, most) => {
            Some([least.unwrap_or(Amount::NEG_INFINITY), most.unwrap_or(Amount::INFINITY)])
        }
    })
}

const UNLIMITED: [Amount; 2] = [Amount::NEG_INFINITY, Amount::INFINITY];

pub(super) fn external_grid(grid: &Element, draft: &mut Draft) -> Parsed {
    let Some(bus) = live_bus(grid, draft)? else { return Ok(()) };
    draft.builder.node_field(bus, Quantity::Reference, 1);
    draft.pandapower.slacks.push(bus);
    add(grid, bus, limits(grid)?.unwrap_or(UNLIMITED), None, draft)
}

/// Each external grid fixes its bus's angle, which matters where an island has several.
pub(super) fn check_slacks(draft: &mut Draft) {
    let (slacks, mut seen) = (std::mem::take(&mut draft.pandapower.slacks), HashSet::new());
    let components = draft.network().components();
    if !slacks.iter().all(|&bus| seen.insert(components.of(bus))) {
        draft
            .leave_out("va_degree", "several external grids are joined, and their angles are free");
    }
}

/// A generator, a load or a storage unit.
pub(super) fn unit(unit: &Element, draft: &mut Draft) -> Parsed {
    let Some(bus) = live_bus(unit, draft)? else { return Ok(()) };
    let scaling = unit.amount("scaling")?.unwrap_or(1.into());
    let setting =
        unit.amount("p_mw")?.unwrap_or_default().checked_mul(&scaling).unwrap_or_default();
    let is_slack = unit.is("slack", false)?;
    if is_slack {
        draft.builder.node_field(bus, Quantity::Reference, 1);
    }
    let is_controllable = unit.is("controllable", unit.kind == "gen")?;
    let range =
        limits(unit)?.filter(|_| is_controllable || is_slack).or(is_slack.then_some(UNLIMITED));
    if range.is_none() && is_controllable {
        draft.note("a unit without `min_p_mw` and `max_p_mw` is held at its `p_mw`");
    }
    if range.is_some() && unit.kind == "storage" {
        draft.builder.leave_out("state_of_charge");
    }
    let set_point = range.is_some().then(|| setting.clone());
    add(unit, bus, range.unwrap_or([setting.clone(), setting]), set_point, draft)
}

/// An element whose power is fixed, at the nominal voltage.
pub(super) fn fixed(element: &Element, draft: &mut Draft) -> Parsed {
    let Some(bus) = live_bus(element, draft)? else { return Ok(()) };
    let figure = |key, default| element.float_or(key, default);
    let power = match element.kind {
        "motor" => {
            element.float("pn_mech_mw")? * figure("loading_percent", 100.0)?
                / figure("efficiency_percent", 100.0)?
        }
        "shunt" => {
            let voltage = element.bus("bus", draft)?.1;
            figure("p_mw", 0.0)?
                * figure("step", 1.0)?
                * (voltage / figure("vn_kv", voltage)?).powi(2)
        }
        "ward" | "xward" => figure("ps_mw", 0.0)? + figure("pz_mw", 0.0)?,
        _ => figure("p_a_mw", 0.0)? + figure("p_b_mw", 0.0)? + figure("p_c_mw", 0.0)?,
    };
    let power = element.finite(power * figure("scaling", 1.0)?, "power")?;
    if power.is_zero() { Ok(()) } else { add(element, bus, [power.clone(), power], None, draft) }
}
