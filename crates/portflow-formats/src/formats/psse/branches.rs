//! Lines, switches, transformers and DC lines.

use portflow_graph::{ArcId, NodeId};
use portflow_number::Amount;

use super::records::Record;
use super::{Bus, Case};
use crate::draft::quantities::{Quantity, derived};
use crate::error::{Fault, Parsed};

/// Such as `101-102-1`: the buses, and the circuit's id.
fn name_of(buses: &[Bus], circuit: Option<&str>) -> String {
    let numbers = buses.iter().map(|bus| format!("{}-", bus.number));
    numbers.chain([circuit.unwrap_or("1").to_owned()]).collect()
}

impl Case<'_, '_, '_> {
    /// Adds a line whose ratings start at `ratings` in the record, and whose reactance is on the system's base.
    fn add_line(
        &mut self,
        name: &str,
        [from, to]: [NodeId; 2],
        record: &Record,
        ratings: usize,
        reactance: Parsed<f64>,
    ) -> Parsed<ArcId> {
        let at = ratings + self.rating;
        let rating =
            Some(record.amount(at, 0)?).filter(|it| !it.is_zero()).unwrap_or(Amount::INFINITY);
        let bounds =
            self.draft.bounds(None, rating, true).map_err(|cause| record.fault(at, cause))?;
        let (arc, base) = (self.draft.builder.named_arc(name, from, to, bounds), self.base);
        let reactance = self.draft.read_quantity(Quantity::Reactance, || {
            derived(reactance? / base)
                .map(Some)
                .ok_or_else(|| Fault::at(record.line, "this record gives no finite reactance"))
        });
        self.draft.quantify(arc, Quantity::Reactance, reactance);
        Ok(arc)
    }

    /// A record that starts with two buses and a circuit, and has its other values at these places.
    fn plain_branch(
        &mut self,
        record: &Record,
        [reactance, ratings, status]: [usize; 3],
    ) -> Parsed {
        let buses = [self.find_bus(record, 0)?, self.find_bus(record, 1)?];
        if record.code(status, 1)? != 0 && !buses.iter().any(|bus| bus.is_isolated) {
            let (name, ends) = (name_of(&buses, record.text(2)), buses.map(|bus| bus.node));
            self.add_line(&name, ends, record, ratings, record.float(reactance, f64::NAN))?;
        }
        Ok(())
    }

    pub(super) fn line(&mut self, record: &Record) -> Parsed {
        self.plain_branch(record, if self.version < 34 { [4, 6, 13] } else { [4, 7, 23] })
    }

    pub(super) fn switch(&mut self, record: &Record) -> Parsed {
        self.plain_branch(record, [3, 4, 16])
    }

    pub(super) fn transformer(&mut self, first: &Record) -> Parsed {
        let count = if first.code(2, 0)? == 0 { 2 } else { 3 };
        let buses = (0..count).map(|at| self.find_bus(first, at)).collect::<Parsed<Vec<_>>>()?;
        let impedances = self.records.rest_of(first)?;
        let windings =
            (0..count).map(|_| self.records.rest_of(first)).collect::<Parsed<Vec<_>>>()?;
        let (name, status, base) = (name_of(&buses, first.text(3)), first.code(11, 1)?, self.base);
        let between = |pair: usize| reactance(first, &impedances, pair, base);
        let ratio = |at: usize| ratio(first, &windings[at], buses[at].voltage);
        if status == 0 || (count == 2 && buses.iter().any(|bus| bus.is_isolated)) {
            return Ok(());
        }
        if count == 2 {
            let reactance = between(0).and_then(|x| Ok(x * ratio(0)? * ratio(1)?));
            return self.add_winding(
                &name,
                [buses[0].node, buses[1].node],
                &windings[0],
                reactance,
            );
        }
        let star = self.draft.builder.node(&name);
        // The status that takes out each winding alone.
        for (at, out) in [4, 2, 3].into_iter().enumerate() {
            if status != out && !buses[at].is_isolated {
                let own = || {
                    Ok((between(at)? + between((at + 2) % 3)? - between((at + 1) % 3)?) / 2.0
                        * ratio(at)?)
                };
                let name = format!("{name} winding {}", at + 1);
                self.add_winding(&name, [buses[at].node, star], &windings[at], own())?;
            }
        }
        Ok(())
    }

    fn add_winding(
        &mut self,
        name: &str,
        ends: [NodeId; 2],
        winding: &Record,
        reactance: Parsed<f64>,
    ) -> Parsed {
        let arc = self.add_line(name, ends, winding, 3, reactance)?;
        let shift = derived(winding.float(2, 0.0)?.to_radians()).filter(|it| !it.is_zero());
        self.draft.quantify(arc, Quantity::Shift, shift);
        let (control, table) = match self.version {
            33 => (6, 13),
            34 => (15, 22),
            _ => (15, 23),
        };
        if winding.code(table, 0)? != 0 {
            self.draft.leave_out("impedance_correction", "a transformer has its stated impedance");
        }
        if matches!(winding.code(control, 0)?, 3 | 5) {
            self.draft.leave_out("phase_control", "a phase shifter stays at its stated angle");
        }
        Ok(())
    }

    /// A line between two converters, from nothing up to its schedule, which is all that the file gives.
    pub(super) fn dc_line(&mut self, first: &Record) -> Parsed {
        let ends = [self.records.rest_of(first)?, self.records.rest_of(first)?];
        let power = match first.code(1, 0)? {
            0 => return Ok(()),
            1 => first.amount(3, 0)?.abs(),
            _ => first.amount(3, 0)?.abs() * first.amount(4, 0)?.abs() / Amount::from(1000),
        };
        self.add_link(first, &ends, [Amount::ZERO, power.clone()], power)
    }

    /// A line between two voltage source converters, one of which sets what it feeds into its bus.
    pub(super) fn converter_line(&mut self, first: &Record) -> Parsed {
        let ends = [self.records.rest_of(first)?, self.records.rest_of(first)?];
        let kinds = [ends[0].code(1, 0)?, ends[1].code(1, 0)?];
        if first.code(1, 1)? == 0 || kinds.contains(&0) {
            return Ok(());
        }
        let power = if kinds[0] == 2 { -ends[0].amount(3, 0)? } else { ends[1].amount(3, 0)? };
        let ratings = [ends[0].amount(8, 0)?, ends[1].amount(8, 0)?];
        let most =
            ratings.into_iter().filter(Amount::is_positive).min().unwrap_or(Amount::INFINITY);
        self.add_link(first, &ends, [-&most, most], power)
    }

    fn add_link(
        &mut self,
        first: &Record,
        ends: &[Record; 2],
        [least, most]: [Amount; 2],
        power: Amount,
    ) -> Parsed {
        let buses = [self.find_bus(&ends[0], 0)?, self.find_bus(&ends[1], 0)?];
        if buses.iter().any(|bus| bus.is_isolated) {
            return Ok(());
        }
        let bounds =
            self.draft.bounds(Some(least), most, false).map_err(|it| Fault::at(first.line, it))?;
        let name = first.text(0).map_or_else(|| name_of(&buses, Some("DC")), str::to_owned);
        let arc = self.draft.builder.named_arc(&name, buses[0].node, buses[1].node, bounds);
        self.draft.quantify(arc, Quantity::SetPoint, Some(power));
        if !first.amount(2, 0)?.is_zero() {
            self.draft.leave_out("dc_line_losses", "a DC line delivers all that it takes in");
        }
        Ok(())
    }
}

/// The reactance between a pair of windings, on the system's base.
fn reactance(first: &Record, impedances: &Record, pair: usize, base: f64) -> Parsed<f64> {
    let (r, x) = (impedances.float(3 * pair, 0.0)?, impedances.float(3 * pair + 1, f64::NAN)?);
    let size = impedances.float(3 * pair + 2, base)?;
    match first.code(5, 1)? {
        1 => Ok(x),
        2 => Ok(x * base / size),
        // The load loss in watts, and the impedance's magnitude.
        3 => Ok((x * x - (r / 1e6 / size).powi(2)).sqrt() * base / size),
        _ => Err(first.fault(5, "`CZ` is 1, 2 or 3")),
    }
}

/// A winding's voltage, as a share of its bus's.
fn ratio(first: &Record, winding: &Record, voltage: f64) -> Parsed<f64> {
    let nominal = winding.float(1, 0.0)?;
    match first.code(4, 1)? {
        2 => Ok(winding.float(0, voltage)? / voltage),
        3 if nominal != 0.0 => Ok(winding.float(0, 1.0)? * nominal / voltage),
        1 | 3 => winding.float(0, 1.0),
        _ => Err(first.fault(4, "`CW` is 1, 2 or 3")),
    }
}
