//! A table of how often supplies and arcs are out, and for how long.

use std::collections::{BTreeMap, BTreeSet};

use portflow_graph::{ArcId, Element, Field, Network, NodeId};
use portflow_number::Amount;

use crate::draft::quantities::value;
use crate::error::Parsed;
use crate::formats::rts;
use crate::naming::{Elements, Hint, Meant};
use crate::table::{Keys, Numbers, Row, Table};
use crate::words::{counted, quoted};
use crate::{ReadError, ReadOptions, Source};

const NAMES: [&str; 8] = ["name", "genuid", "uid", "id", "unit", "arc", "supply", "node"];
const RATES: [&str; 5] = ["outagerate", "forcedoutagerate", "for", "efor", "permoutrate"];
const REPAIRS: [&str; 5] = ["repairhours", "mttrhr", "mttrhours", "mttr", "duration"];

/// Gives the supplies and arcs that a table names their `outage_rate`, and their `repair_hours` if it has those. It gives a
/// sentence for each doubt.
///
/// A row names a supply, an arc or a node with one producer under `name`, or an arc's ends under `from` and `to`. Rows with
/// the same ends go to parallel arcs in turn. RTS-GMLC's `gen.csv` and `branch.csv` are such tables. Of `options`, only the
/// decimal mark, the encoding and the sheet apply.
///
/// # Errors
/// If a name means nothing or several things, comes twice, or has a rate that is no probability. `network` is then unchanged.
pub fn read_outage_rates(
    source: Source,
    network: &mut Network,
    options: &ReadOptions,
) -> Result<Vec<String>, ReadError> {
    let options = &options.for_tables();
    let score =
        |names: &[String]| usize::from(names.len() > 1 && Keys::new(names).find(&RATES).is_some());
    let is_wanted =
        |sheet: &str| Table::open(sheet, true, score).is_ok_and(|it| score(&it.names) > 0);
    let text = source.load()?.into_table(options, &is_wanted)?;
    let elements = Elements::new(network);
    let (rates, remarks) = text.parse(|_| read(&text.table(score)?, &elements, options))?;
    let mut supplies = elements.supplies;
    for (element, field, value) in rates {
        match element {
            Element::Arc(arc) => network.set_field(arc, field, Some(value)),
            Element::Supply(at) => supplies[at].1 = supplies[at].1.clone().with_field(field, value),
            _ => {}
        }
    }
    for own in supplies.chunk_by(|one, next| one.0 == next.0) {
        network.set_supplies(own[0].0, own.iter().map(|it| it.1.clone()));
    }
    let remarks = remarks.iter().map(|remark| format!("{}: {remark}", text.name));
    Ok(text.warning.iter().cloned().chain(remarks).collect())
}

type Rates = Vec<(Element, Field, Amount)>;

/// The values, and which rows were skipped.
fn read(table: &Table, elements: &Elements, options: &ReadOptions) -> Parsed<(Rates, Vec<String>)> {
    let keys = Keys::new(&table.names);
    let (name, ends) = (keys.find(&NAMES), keys.usual_ends().next());
    let rate = keys.find(&RATES).filter(|_| name.is_some() || ends.is_some());
    let rate =
        rate.ok_or_else(|| table.fault(None, "the header must have `name` and `outage_rate`"))?;
    let (repair, is_frequency) = (keys.find(&REPAIRS), keys.find(&["permoutrate"]) == Some(rate));
    let numeric: Vec<_> = [rate].into_iter().chain(repair).collect();
    let numbers = Numbers::new(table, numeric.clone(), options.decimal);
    let mut finder =
        Finder::new(elements, name, ends, keys.find(&["genuid"]).and(keys.find(&["busid"])));
    let (mut rates, mut seen, mut skipped) = (Vec::new(), BTreeSet::new(), 0);
    let mut has_gaps = false;
    let is_named =
        |row: &Row| row.text(name).is_some_and(|it| !matches!(elements.find(it, None), Ok(None)));
    let asides = table.each_datum(&numeric, is_named, |row| {
        let Some(element) = finder.find(row)? else {
            skipped += 1;
            return Ok(());
        };
        if !seen.insert(element) {
            return Err(row.fault(name.unwrap_or(0), "an earlier row is for the same supply or arc"));
        }
        let hours = numbers.get(row, repair)?;
        if let Some((column, _)) = repair.zip(hours.as_ref()).filter(|it| it.1.is_negative() || !it.1.is_finite()) {
            return Err(row.fault(column, "the hours of a repair must be finite, and 0 or more"));
        }
        let share = value(Field::OutageRate, [&table.names[rate], row.cell(rate)], |it| numbers.read(it));
        let mut share = share.map_err(|cause| row.fault(rate, cause))?;
        if is_frequency {
            let both = share.zip(hours.as_ref()).and_then(|(yearly, hours)| rts::unavailability(&yearly, hours));
            share = Some(both.ok_or_else(|| row.fault(rate, "outages a year, and their `Duration`, must be 0 or more"))?);
        }
        if let Some(share) = share.as_ref().filter(|it| it.is_negative() || **it > 1.into()) {
            return Err(row.fault(rate, format_args!("an outage rate is a probability from 0 to 1, and this is {share}; for a percentage, add `%`")));
        }
        has_gaps |= share.is_none();
        let values = [(Field::OutageRate, share), (Field::RepairHours, hours)];
        rates.extend(values.into_iter().filter_map(|(field, value)| Some((element, field, value?))));
        Ok(())
    })?;
    if seen.is_empty() {
        return Err(
            table.fault(None, "no row below the header is for a supply or an arc of the network")
        );
    }
    let idle = counted(skipped, "generator");
    let idle =
        (skipped > 0).then(|| format!("skipped {idle} that the network does not have in service"));
    let gaps = has_gaps.then_some("where the rate is empty, the network's own stays");
    Ok((rates, asides.into_iter().chain(gaps).map(str::to_owned).chain(idle).collect()))
}

/// Finds what each row is about.
struct Finder<'a, 'n> {
    elements: &'a Elements<'n>,
    name: Option<usize>,
    ends: Option<[usize; 2]>,
    /// In RTS-GMLC's table of generators, the column of their buses.
    bus: Option<usize>,
    /// The arcs between two nodes that no row has taken yet, the last first.
    arcs: BTreeMap<[NodeId; 2], Vec<ArcId>>,
    rows: usize,
}

impl<'a, 'n> Finder<'a, 'n> {
    fn new(
        elements: &'a Elements<'n>,
        name: Option<usize>,
        ends: Option<[usize; 2]>,
        bus: Option<usize>,
    ) -> Self {
        let (network, mut arcs) = (elements.network, BTreeMap::<_, Vec<_>>::new());
        for arc in network.declared_arcs().filter(|_| ends.is_some()) {
            if let Some((from, to)) = arc.from().zip(arc.to()) {
                arcs.entry([from, to].map(|it| network.declared_node(it)))
                    .or_default()
                    .push(arc.id());
            }
        }
        arcs.values_mut().for_each(|parallel| parallel.reverse());
        Self { elements, name, ends, bus, arcs, rows: 0 }
    }

    /// It gives none for a generator of RTS-GMLC that its MATPOWER case has out of service.
    fn find(&mut self, row: &Row) -> Parsed<Option<Element>> {
        self.rows += 1;
        let (elements, column, name) = (self.elements, self.name.unwrap_or(0), row.text(self.name));
        let one = |found: Result<Option<Meant>, String>| match found {
            Ok(Some(Meant::One(element))) => Ok(Some(element)),
            found => found.map(|_| None),
        };
        if let Some(ends) = self.ends.filter(|ends| !row.cell(ends[0]).is_empty()) {
            if let Some(Ok(Some(arc))) = name.map(|name| one(elements.find(name, Some(Hint::Arc))))
            {
                return Ok(Some(arc));
            }
            let [from, to] = ends.map(|end| elements.node(row.cell(end)).ok().flatten());
            let mut take = |ends| self.arcs.get_mut(&ends)?.pop();
            let arc =
                from.zip(to).and_then(|(from, to)| take([from, to]).or_else(|| take([to, from])));
            let [from, to] = ends.map(|end| quoted(row.cell(end)));
            let cause = || {
                row.fault(
                    ends[0],
                    format_args!("there is no arc, or no further one, between {from} and {to}"),
                )
            };
            return arc.map(|arc| Some(Element::Arc(arc))).ok_or_else(cause);
        }
        let name = name.ok_or_else(|| row.fault(column, "the name is empty"))?;
        // A node with a load and one producer means the producer.
        let found = one(elements.find_in_any_case(name, None)).or_else(|cause| {
            one(elements.find(name, Some(Hint::Producer)))?.map(Some).ok_or(cause)
        });
        if let Some(element) = found.map_err(|cause| row.fault(column, cause))? {
            return Ok(Some(element));
        }
        // That case numbers its generators in the order of the table's rows.
        let node = self.bus.and_then(|bus| elements.node(row.cell(bus)).ok().flatten());
        match (node, one(elements.find(&format!("gen {}", self.rows), None))) {
            (Some(node), Ok(Some(Element::Supply(at)))) if elements.supplies[at].0 == node => {
                Ok(Some(Element::Supply(at)))
            }
            (Some(_), Ok(None)) => Ok(None),
            _ => Err(row.fault(column, elements.unknown(name, &[]))),
        }
    }
}
