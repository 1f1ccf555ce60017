//! A typing under physics, in format version 3. Either file holds its reduced network as portflow's JSON.

use std::io::{self, BufWriter, Write};

use portflow::physics::Equivalent;
use portflow::{Assignment, Direction, Interval, Network, PortLabel, PortSet, Solver, port_labels};
use portflow_formats::internal::{Object, Parsed};
use portflow_formats::{Format, ReadOptions, Source, WriteError, read_network, write_network};

use crate::compact_json::COSTS;
use crate::listing::Listing;
use crate::model::MODEL;
use crate::{Saving, json, model, pft};

pub(super) const PHYSICS: &str = "physics";

/// Up to this many ports, the JSON lists the type of every set. Past it, that of each port.
const MOST_FOR_ALL_SETS: usize = 6;

impl Saving<'_> {
    /// Writes a typing under physics as PFT or JSON. Both are format version 3.
    ///
    /// # Errors
    /// For any other format, or if the output fails.
    pub fn equivalent(
        &self,
        typing: &Equivalent,
        format: Format,
        output: impl Write,
    ) -> Result<(), WriteError> {
        let mut text = Vec::new();
        write_network(typing.network(), Format::Json, &mut text)?;
        let (text, ports) = (String::from_utf8_lossy(&text), port_labels(typing.network()));
        match format {
            Format::Json => Ok(self.write_json(typing, &ports, &text, output)?),
            Format::Pft => {
                Ok(pft::write_physical(&ports, typing.has_costs(), &text, self.left_out, output)?)
            }
            _ => Err(WriteError::refused(format!(
                "a typing under physics is written as .pft or .json, not as {format}"
            ))),
        }
    }

    fn write_json(
        &self,
        typing: &Equivalent,
        ports: &[PortLabel],
        network: &str,
        output: impl Write,
    ) -> io::Result<()> {
        let members = |mask: usize| (0..ports.len()).filter(|at| mask >> at & 1 == 1).collect();
        let mut sets: Vec<PortSet> = match ports.len() {
            count @ ..=MOST_FOR_ALL_SETS => (1..1 << count).map(members).collect(),
            count => (0..count).map(|port| PortSet::from_iter([port])).collect(),
        };
        sets.sort_unstable();
        let asked = Vec::from_iter(sets.iter().cloned().chain(inputs(ports)));
        let ranges = types(self.solver, typing.network(), &asked).map_err(io::Error::other)?;

        let mut output = BufWriter::with_capacity(1 << 16, output);
        output.write_all(b"{\n  \"version\": 3,\n")?;
        model::write_under(true, self.left_out, &mut output)?;
        let mark = typing.has_costs().then_some(COSTS);
        let listing = Listing { mark, ports, flow: ranges.get(sets.len()), left_out: &[] };
        listing.write_members(sets.into_iter().zip(ranges.iter().cloned()), &mut output)?;
        write!(output, ",\n  \"{PHYSICS}\": {}\n}}\n", network.trim_end().replace('\n', "\n  "))?;
        output.flush()
    }
}

fn inputs(ports: &[PortLabel]) -> Option<PortSet> {
    let inputs = (0..ports.len()).filter(|&at| ports[at].direction() == Direction::In);
    Some(inputs.collect()).filter(|set: &PortSet| !set.is_empty())
}

fn types(solver: &Solver, network: &Network, sets: &[PortSet]) -> Result<Vec<Interval>, String> {
    let solved = solver.physics(network).types(sets, &Assignment::default());
    let found = solved.map_err(|error| error.to_string())?.into_result();
    Ok(found.map_err(|_| "the saved typing admits no flow")?.into_found())
}

/// The typing that has these ports, from the JSON of its network.
pub(super) fn read(
    text: &str,
    ports: &[PortLabel],
    has_costs: bool,
    solver: &Solver,
) -> Result<Equivalent, String> {
    let (source, options) = (Source::bytes("its network.json", text), ReadOptions::new());
    let options = if has_costs { options.costs() } else { options };
    let reading = read_network([source], &options).map_err(|error| error.to_string())?;
    reading.require_fields(portflow::Field::ALL).map_err(|error| error.to_string())?;
    reading.cost_fault().map_or(Ok(()), |fault| Err(fault.to_string()))?;
    if port_labels(reading.network()) != ports {
        return Err("the saved typing lists other ports than its network has".to_owned());
    }
    types(solver, reading.network(), &[])?;
    Ok(Equivalent::from_saved(reading.into_network(), has_costs))
}

/// Its `flow` and `types` only repeat what its network says, so they must agree with it.
pub(super) fn read_json(
    file: &Object<'_>,
    ports: &[PortLabel],
    solver: &Solver,
) -> Parsed<Equivalent> {
    file.check_spelling(&[
        "version", "feasible", "exact", MODEL, COSTS, "ports", "flow", "types", PHYSICS,
    ])?;
    let has_costs = file.get(COSTS)?.map_or(Ok(false), |it| it.truth())?;
    let network = file.require(PHYSICS)?;
    let typing = read(network.raw(), ports, has_costs, solver).map_err(|it| network.fault(it))?;

    let listed = file.get("types")?.map(|list| json::read_types(list, ports)).transpose()?;
    let flow = inputs(ports).zip(json::read_flow(file)?.map(|it| it.1));
    let (sets, stated): (Vec<_>, Vec<_>) =
        listed.into_iter().flat_map(|it| it.0).chain(flow).unzip();
    let implied = types(solver, typing.network(), &sets).map_err(|it| network.fault(it))?;
    let ends = |range: &Interval| [range.lower().to_f64(), range.upper().to_f64()];
    let sizes = implied.iter().flat_map(ends).filter(|it| it.is_finite());
    let slack = 1e-6 * sizes.fold(1.0, |most, it| it.abs().max(most));
    for ((set, stated), implied) in sets.iter().zip(&stated).zip(&implied) {
        if ends(stated).into_iter().zip(ends(implied)).any(|(a, b)| a != b && (a - b).abs() > slack)
        {
            let set = set.notation(ports);
            return Err(network.fault(format_args!(
                "the type of `{set}` is given as {stated}, and this network makes it {implied}"
            )));
        }
    }
    Ok(typing)
}
