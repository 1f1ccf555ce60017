//! A typing for each number of losses, in version 3 of the typing JSON.

use std::io::{self, BufWriter, Write};

use portflow::{GradedComponent, GradedRecord, GradedTyping, PortTerms, Solver};
use portflow_formats::internal::{Json, JsonAmount, Object, Parsed, json_lines};
use portflow_typing::{Interval, PortLabel};

use crate::compact_json::COMPONENTS;
use crate::listing::write_ports;
use crate::model::{self, MODEL};
use crate::points::{self, Positions, amounts, exactly, list, name, read_amounts, read_node_count};

pub(super) const SURVIVE: &str = "survive";
const RELIABLE: &str = "reliable";
const FORCED: &str = "forced";

pub(super) fn write(
    typing: &GradedTyping,
    left_out: &[String],
    output: impl Write,
) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, output);
    let (ports, record) = (typing.ports(), typing.record());
    writeln!(output, "{{\n  \"version\": 3,\n  \"feasible\": true,")?;
    writeln!(output, "  \"{SURVIVE}\": {},", record.losses)?;
    model::write(left_out, &mut output)?;
    write_ports(ports, &mut output)?;
    let terms = || (0..).zip(&record.ports).map(|(port, (_, terms))| (name(ports, port), terms));
    let reliable = terms().filter(|(_, terms)| terms.is_reliable).map(|(name, _)| name);
    write!(output, ",\n  \"{RELIABLE}\": {}", list(reliable, ", "))?;
    let forced = terms().filter_map(|(name, terms)| {
        let bounds = terms.forced.as_ref()?;
        let [min, max] = [bounds.lower(), bounds.upper()].map(JsonAmount);
        Some(format!("{{\"port\": {name}, \"min\": {min}, \"max\": {max}}}"))
    });
    write!(output, ",\n  \"{FORCED}\": {},\n  \"{COMPONENTS}\": ", list(forced, ", "))?;
    json_lines(&mut output, &record.components, |output, it| write_component(it, ports, output))?;
    output.write_all(b"\n}\n")?;
    output.flush()
}

fn write_component(
    GradedComponent { ports: own, nodes, arcs, tables }: &GradedComponent,
    ports: &[PortLabel],
    output: &mut impl Write,
) -> io::Result<()> {
    let point = |point: &u32| points::point(ports, own, *nodes as usize, *point);
    let arcs = arcs.iter().map(|(ends, halves)| {
        let [from, to] = ends.each_ref().map(point);
        let [forward, backward] = halves.each_ref().map(|values| amounts(values));
        format!("\n      {{\"from\": {from}, \"to\": {to}, \"forward\": {forward}, \"backward\": {backward}}}")
    });
    let names = list(own.iter().map(|&port| name(ports, port)), ", ");
    write!(output, "{{\"ports\": {names}, \"nodes\": {nodes}, \"arcs\": {}", list(arcs, ","))?;
    if !tables.is_empty() {
        let tables = tables.iter().map(|(points, cuts)| {
            let points = list(points.iter().map(point), ", ");
            let cuts = list(cuts.iter().map(|values| amounts(values)), ", ");
            format!("\n      {{\"points\": {points}, \"cuts\": {cuts}}}")
        });
        write!(output, ", \"tables\": {}", list(tables, ","))?;
    }
    output.write_all(b"}")
}

pub(super) fn read(
    file: &Object<'_>,
    ports: &[PortLabel],
    solver: &Solver,
) -> Parsed<GradedTyping> {
    file.check_spelling(&[
        "version", "feasible", MODEL, SURVIVE, "ports", RELIABLE, FORCED, COMPONENTS,
    ])?;
    let (losses, positions) = (file.require(SURVIVE)?, Positions::new(ports));
    let losses = losses.text()?.parse().map_err(|_| losses.fault("this is no count of losses"))?;
    let mut terms = vec![PortTerms::default(); ports.len()];
    for port in positions.of_each(file.require(RELIABLE)?)? {
        terms[port as usize].is_reliable = true;
    }
    file.require(FORCED)?.each(|json| {
        let entry = exactly(json, &["port", "min", "max"])?;
        let bounds =
            Interval::new(entry.require("min")?.amount()?, entry.require("max")?.amount()?);
        let forced = &mut terms[positions.of(entry.require("port")?)? as usize].forced;
        match forced.replace(bounds.map_err(|error| json.fault(error))?) {
            Some(_) => Err(json.fault("this port is listed twice")),
            None => Ok(()),
        }
    })?;
    let list = file.require(COMPONENTS)?;
    let components = list.items()?.into_iter().map(|it| read_component(it, &positions));
    let components = components.collect::<Parsed<_>>()?;
    let ports = ports.iter().cloned().zip(terms).collect();
    solver
        .graded_from_record(GradedRecord { losses, ports, components })
        .map_err(|cause| list.fault(cause))
}

fn read_component(json: Json<'_>, positions: &Positions<'_>) -> Parsed<GradedComponent> {
    let object = exactly(json, &["ports", "nodes", "arcs", "tables"])?;
    let (ports, nodes) = (positions.of_each(object.require("ports")?)?, read_node_count(&object)?);
    let point = |point: Option<Json<'_>>| positions.point(&ports, nodes, point);
    let (mut arcs, mut tables) = (Vec::new(), Vec::new());
    object.require("arcs")?.each(|arc| {
        let arc = exactly(arc, &["from", "to", "forward", "backward"])?;
        let [forward, backward] =
            ["forward", "backward"].map(|key| read_amounts(arc.require(key)?));
        arcs.push(([point(arc.get("from")?)?, point(arc.get("to")?)?], [forward?, backward?]));
        Ok(())
    })?;
    for table in object.get("tables")?.map_or(Ok(Vec::new()), Json::items)? {
        let table = exactly(table, &["points", "cuts"])?;
        let points = table.require("points")?.items()?.into_iter().map(|it| point(Some(it)));
        let cuts = table.require("cuts")?.items()?.into_iter().map(read_amounts);
        tables.push((points.collect::<Parsed<_>>()?, cuts.collect::<Parsed<_>>()?));
    }
    Ok(GradedComponent { ports, nodes, arcs, tables })
}
