//! PSS/E cases in the RAW format, versions 33 to 35.

mod branches;
mod records;

use foldhash::HashMap;
use portflow_graph::NodeId;
use portflow_number::{Amount, Interval};
use records::{Record, Records};

use super::{Head, Reader};
use crate::draft::fields::Field;
use crate::draft::quantities::Quantity;
use crate::draft::supplies::{supply, with_values};
use crate::draft::{Domain, Draft};
use crate::error::{Fault, Parsed};
use crate::spelling::{CAPACITY, SUPPLIES};
use crate::words::quoted;

pub(super) struct Psse;

struct Case<'a, 'd, 'o> {
    draft: &'d mut Draft<'o>,
    records: Records<'a>,
    version: i64,
    /// In MVA.
    base: f64,
    /// Which of a branch's ratings is in use, from 0.
    rating: usize,
    buses: HashMap<i64, Bus>,
}

#[derive(Clone, Copy)]
struct Bus {
    number: i64,
    node: NodeId,
    /// In kV.
    voltage: f64,
    is_isolated: bool,
}

impl Reader for Psse {
    fn recognises(&self, head: &Head) -> bool {
        let Some(first) = Records::new(head.text).next() else { return false };
        let is_header = matches!(first.text(0), Some("0" | "1"))
            && first.float(1, 0.0).is_ok()
            && matches!(first.code(2, 0), Ok(33..=36));
        let ends_section = |line: &str| line.starts_with('0') && Record::new(line).ends_section();
        is_header
            && (first.line.contains('/')
                || head.text.starts_with("@!")
                || head.is_cut && first.text(5).is_some() && head.text.contains('\'')
                || head.lines().any(ends_section))
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let mut records = Records::new(text);
        let header = records.next().ok_or_else(|| Fault::whole("the file is empty"))?;
        let (version, base) = (header.code(2, 0)?, header.float(1, 100.0)?);
        if !(33..=35).contains(&version) {
            return Err(header.fault(
                2,
                "portflow reads versions 33 to 35 of RAW: save the case as one of them",
            ));
        }
        if header.code(0, 0)? != 0 {
            return Err(header.fault(0, "this file only changes another case: save the whole case"));
        }
        records.skip_title();
        records.skip_title();
        let rating = choose_rating(version, draft)?;
        draft.heeds(&[CAPACITY, SUPPLIES]);
        draft.domain = Some(Domain::Power);
        draft.costs.advice = Some("a RAW file has none".to_owned());
        Case { draft, records, version, base, rating, buses: HashMap::default() }.read()
    }
}

fn choose_rating(version: i64, draft: &mut Draft) -> Parsed<usize> {
    let numbered = (1..=if version < 34 { 3 } else { 12 }).map(|it| format!("rate{it}"));
    let names: Vec<_> =
        ["rateA", "rateB", "rateC"].map(str::to_owned).into_iter().chain(numbered).collect();
    let usual = if version < 34 { 0 } else { 3 };
    let chosen = draft.capacity_among(&names).unwrap_or(Ok(usual)).map_err(Fault::whole)?;
    draft.capacity_from(quoted(&names[chosen]));
    Ok(chosen.checked_sub(3).unwrap_or(chosen))
}

impl<'a> Case<'a, '_, '_> {
    fn read(&mut self) -> Parsed {
        let is_setting = |it: Record| it.ends_section() || it.code(0, 0).is_err();
        if self.version > 33 && self.records.clone().next().is_some_and(is_setting) {
            self.section("system-wide", |_, _| Ok(()))?;
        }
        self.section("bus", Self::bus)?;
        self.section("load", Self::load)?;
        self.section("fixed shunt", Self::shunt)?;
        self.section("generator", Self::generator)?;
        self.section("branch", Self::line)?;
        if self.version > 33 {
            self.section("switching device", Self::switch)?;
        }
        self.section("transformer", Self::transformer)?;
        self.last_section("area", |_, _| Ok(()))?;
        self.last_section("two-terminal DC", Self::dc_line)?;
        self.last_section("VSC DC", Self::converter_line)?;
        for (name, left_out) in LATER_SECTIONS {
            self.last_section(name, |case, _| {
                left_out.inspect(|it| case.draft.leave_out(it, "such devices carry no flow here"));
                Ok(())
            })?;
        }
        Ok(())
    }

    fn section(&mut self, name: &str, read: impl Fn(&mut Self, &Record<'a>) -> Parsed) -> Parsed {
        while let Some(record) = self.records.in_section(name)? {
            read(self, &record)?;
        }
        Ok(())
    }

    /// A section before which other programs' files may simply end.
    fn last_section(
        &mut self,
        name: &str,
        read: impl Fn(&mut Self, &Record<'a>) -> Parsed,
    ) -> Parsed {
        self.records.may_end();
        self.section(name, read)
    }

    fn bus(&mut self, record: &Record) -> Parsed {
        let (number, kind) = (record.code(0, 0)?, record.code(3, 1)?);
        let node = self.draft.builder.node(number.to_string());
        let bus = Bus { number, node, voltage: record.float(2, 0.0)?, is_isolated: kind == 4 };
        if self.buses.insert(number, bus).is_some() {
            return Err(record.fault(0, format_args!("two buses have the number {number}")));
        }
        match kind {
            3 => self.draft.builder.node_field(node, Quantity::Reference, 1),
            4 => self.draft.warn(
                "the loads, generators and branches of isolated buses (type 4) were left out",
            ),
            _ => {}
        }
        for (key, at) in [("name", 1), ("area", 4), ("zone", 5)] {
            if let Some(value) = record.text(at) {
                self.draft.add_attribute(
                    node,
                    &Field { key: key.into(), value: value.into(), place: value.into() },
                )?;
            }
        }
        Ok(())
    }

    /// The bus that a value names. A minus sign only marks the metered end.
    fn find_bus(&self, record: &Record, at: usize) -> Parsed<Bus> {
        let number = record.code(at, 0)?.saturating_abs();
        self.buses
            .get(&number)
            .copied()
            .ok_or_else(|| record.fault(at, format_args!("there is no bus {number}")))
    }

    /// Adds the supply of a record that starts with its bus and its id, if it is in service.
    fn add_supply(
        &mut self,
        record: &Record,
        kind: &str,
        status: usize,
        [least, most]: [Amount; 2],
        set_point: Option<Amount>,
    ) -> Parsed {
        let bus = self.find_bus(record, 0)?;
        let is_idle = set_point.is_none() && least.is_zero();
        if !self.draft.options.supplies
            || record.code(status, 1)? == 0
            || bus.is_isolated
            || is_idle
        {
            return Ok(());
        }
        let range = Interval::new(least, most).map_err(|error| Fault::at(record.line, error))?;
        let name = format!("{kind} {} {}", bus.number, record.text(1).unwrap_or("1"));
        let values = Vec::from_iter(set_point.map(|it| (Quantity::SetPoint, it)));
        self.draft
            .builder
            .separate_supply(bus.node, with_values(supply(range, Some(&name), None), values));
        Ok(())
    }

    /// At the nominal voltage, a load takes its constant power, current and admittance, less its own generation.
    fn load(&mut self, record: &Record) -> Parsed {
        let is_generating = self.version > 33 && record.code(16, 0)? == 1;
        let made = if is_generating { record.amount(14, 0)? } else { Amount::ZERO };
        let power = made - record.amount(5, 0)? - record.amount(7, 0)? - record.amount(9, 0)?;
        self.add_supply(record, "load", 2, [power.clone(), power], None)
    }

    fn shunt(&mut self, record: &Record) -> Parsed {
        let power = -record.amount(3, 0)?;
        self.add_supply(record, "shunt", 2, [power.clone(), power], None)
    }

    fn generator(&mut self, record: &Record) -> Parsed {
        let status = if self.version < 35 { 14 } else { 15 };
        let range = [record.amount(status + 3, -9999)?, record.amount(status + 2, 9999)?];
        self.add_supply(record, "gen", status, range, Some(record.amount(2, 0)?))
    }
}

/// The sections after those that are read, with the name of any that could change a flow.
const LATER_SECTIONS: [(&str, Option<&str>); 10] = [
    ("impedance correction", None),
    ("multi-terminal DC", Some("multi_terminal_dc")),
    ("multi-section line", None),
    ("zone", None),
    ("inter-area transfer", None),
    ("owner", None),
    ("FACTS", Some("facts")),
    ("switched shunt", None),
    ("GNE", Some("gne")),
    ("induction machine", Some("induction_machine")),
];
