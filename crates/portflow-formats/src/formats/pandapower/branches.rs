//! Lines, impedances, DC lines and switches.

use portflow_graph::{ArcId, NodeId};
use portflow_number::{Amount, Interval};

use super::element::{Element, whole};
use crate::draft::Draft;
use crate::draft::quantities::{Quantity, derived};
use crate::error::{Fault, Parsed};
use crate::spelling::CAPACITY;
use crate::words::quoted;

/// A branch of the DC power flow.
pub(super) struct Branch {
    pub(super) name: String,
    pub(super) ends: [NodeId; 2],
    pub(super) rating: f64,
    pub(super) reactance: Parsed<f64>,
}

impl Branch {
    pub(super) fn add(self, element: &Element, draft: &mut Draft) -> Parsed<ArcId> {
        let Self { name, ends: [from, to], rating, reactance } = self;
        let upper = match () {
            () if !element.is("in_service", true)? => Amount::ZERO,
            () if rating.is_nan() => draft.missing_capacity(|| element.row.whole()),
            () => derived(rating).unwrap_or(Amount::INFINITY),
        };
        let bounds =
            draft.bounds(None, upper, true).map_err(|it| Fault::at(element.row.whole(), it))?;
        let arc = draft.builder.named_arc(&name, from, to, bounds);
        let reactance = draft.read_quantity(Quantity::Reactance, || {
            element.finite(reactance?, "reactance").map(Some)
        });
        draft.quantify(arc, Quantity::Reactance, reactance);
        draft.quantify(
            arc,
            Quantity::Circuits,
            element.amount("parallel")?.filter(|it| *it != 1.into()),
        );
        draft.pandapower.branches.entry(element.key()).or_default().push(arc);
        Ok(arc)
    }
}

/// What a line's or a transformer's own rating is multiplied by.
pub(super) fn share(element: &Element) -> Parsed<f64> {
    // A 0 stands for no limit in its optimal power flow, as a missing value does, and closes nothing.
    let percent = Some(element.float_or("max_loading_percent", 0.0)?)
        .filter(|&it| it != 0.0)
        .unwrap_or(100.0);
    Ok(element.float_or("df", 1.0)? * element.float_or("parallel", 1.0)? * percent / 100.0)
}

/// Whether a column of the lines was asked for as the capacity. Its unit is then not that of the other branches.
pub(super) fn is_in_other_unit(element: &Element, draft: &mut Draft) -> bool {
    let is_asked = !draft.file.capacities.is_empty();
    if is_asked {
        let why = format!("with {CAPACITY}, only lines are read. Without it, everything is in MW");
        draft.leave_out(element.kind, &why);
    }
    is_asked
}

pub(super) fn line(line: &Element, draft: &mut Draft) -> Parsed {
    let ((from, voltage), (to, _)) = (line.bus("from_bus", draft)?, line.bus("to_bus", draft)?);
    let asked = draft
        .capacity_among(&line.table.names)
        .transpose()
        .map_err(|it| line.table.fault(None, it))?;
    let rating = match asked.map(|column| line.table.names[column].as_str()) {
        None => {
            draft.capacity_from("in MW");
            line.float_or("max_i_ka", f64::NAN)? * share(line)? * voltage * 3_f64.sqrt()
        }
        Some(key) => {
            draft.heeds(&[CAPACITY]);
            draft.capacity_from(quoted(key));
            line.float_or(key, f64::NAN)? * if key == "max_i_ka" { share(line)? } else { 1.0 }
        }
    };
    let ohms = || {
        Ok(line.float("x_ohm_per_km")? * line.float("length_km")?
            / line.float_or("parallel", 1.0)?)
    };
    let reactance = match asked {
        None => ohms().map(|ohms: f64| ohms / voltage / voltage),
        Some(_) => Err(line.table.fault(
            None,
            format_args!("reactances are for flows in MW, so they are not read with {CAPACITY}"),
        )),
    };
    Branch { name: line.name(), ends: [from, to], rating, reactance }.add(line, draft).map(drop)
}

pub(super) fn impedance(element: &Element, draft: &mut Draft) -> Parsed {
    if is_in_other_unit(element, draft) {
        return Ok(());
    }
    let ends = [element.bus("from_bus", draft)?.0, element.bus("to_bus", draft)?.0];
    let reactance = element.float("xft_pu").and_then(|x| Ok(x / element.float("sn_mva")?));
    Branch { name: element.name(), ends, rating: f64::INFINITY, reactance }
        .add(element, draft)
        .map(drop)
}

pub(super) fn dc_line(line: &Element, draft: &mut Draft) -> Parsed {
    if is_in_other_unit(line, draft) {
        return Ok(());
    }
    let (from, to) = (line.bus("from_bus", draft)?.0, line.bus("to_bus", draft)?.0);
    let (is_in_service, setting) =
        (line.is("in_service", true)?, line.amount("p_mw")?.unwrap_or_default());
    // With a negative setting the line runs the other way, and has its losses that way too.
    let is_reversed = setting.is_negative();
    let (setting, (from, to)) = (setting.abs(), if is_reversed { (to, from) } else { (from, to) });
    let bounds = match line.amount("max_p_mw")? {
        _ if !is_in_service => Ok(Interval::ZERO),
        Some(most) => draft.bounds(None, most, false),
        None => draft.bounds(Some(setting.clone()), setting.clone(), false),
    };
    let bounds = bounds.map_err(|cause| line.fault("max_p_mw", cause))?;
    let is_one_way = !bounds.lower().is_negative();
    let arc = draft.builder.named_arc(&line.name(), from, to, bounds);
    let cost = draft.pandapower.costs.remove(&line.key());
    draft.cost_arc(arc, || Ok(cost.map(|cost| if is_reversed { cost.reversed() } else { cost })));
    if is_in_service {
        draft.quantify(arc, Quantity::SetPoint, Some(setting));
        draft.quantify(
            arc,
            Quantity::FixedLoss,
            line.amount("loss_mw")?.filter(|it| !it.is_zero()),
        );
        let share = line.finite(1.0 - line.float_or("loss_percent", 0.0)? / 100.0, "loss")?;
        draft.deliver(arc, to, share, is_one_way);
    }
    Ok(())
}

/// A switch joins two buses, or lies between a bus and the end of a branch.
pub(super) fn switch(switch: &Element, draft: &mut Draft) -> Parsed {
    let ((bus, voltage), is_closed) = (switch.bus("bus", draft)?, switch.is("closed", true)?);
    let table = match switch.require("et")? {
        "b" => {
            // pandapower takes the resistance of a switch to be twice its reactance.
            let reactance =
                switch.float_or("z_ohm", 0.0).map(|z| z / 5_f64.sqrt() / voltage / voltage);
            let (ends, rating) = (
                [bus, switch.bus("element", draft)?.0],
                if is_closed { f64::INFINITY } else { 0.0 },
            );
            return Branch { name: switch.name(), ends, rating, reactance }
                .add(switch, draft)
                .map(drop);
        }
        _ if is_closed => return Ok(()),
        "l" => "line",
        "t" => "trafo",
        "t3" => "trafo3w",
        _ => return Err(switch.fault("et", "a switch's `et` is `b`, `l`, `t` or `t3`")),
    };
    draft.note("a branch behind an open switch got the bounds [0, 0]");
    let key = format!("{table} {}", whole(switch.require("element")?));
    for &id in draft.pandapower.branches.get(&key).into_iter().flatten() {
        let arc = draft.builder.draft().arc(id);
        if table != "trafo3w" || [arc.from(), arc.to()].contains(&Some(bus)) {
            draft.new_bounds.push((id, Interval::ZERO));
        }
    }
    Ok(())
}
