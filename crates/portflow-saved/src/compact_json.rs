//! Version 2 of the typing JSON: a compact typing, component by component.

use std::io::{self, BufWriter, Write};

use portflow::{CompactTyping, Solver};
use portflow_engine::mimic::{Mimic, Term};
use portflow_formats::internal::{
    CostTerm, Json, JsonAmount, Object, Parsed, arc_cost_from, json_lines,
};
use portflow_typing::{Interval, PortLabel};

use super::listing::Listing;
use crate::Saving;
use crate::points::{self, Positions, amounts, exactly, list, read_amounts, read_node_count};

pub(super) const VERSION: &str = "2";
pub(super) const COMPONENTS: &str = "components";
pub(super) const COSTS: &str = "costs";

pub(super) fn write(
    saving: &Saving<'_>,
    typing: &CompactTyping,
    output: impl Write,
) -> io::Result<()> {
    let (mut output, ports) = (BufWriter::with_capacity(1 << 16, output), typing.ports());
    let flow = saving.solver.asking(typing).flow().map_err(io::Error::other)?;
    let types = saving
        .solver
        .asking(typing)
        .port_types()
        .map_err(io::Error::other)?
        .into_iter()
        .enumerate();
    write!(output, "{{\n  \"version\": {VERSION},\n")?;
    Listing {
        mark: typing.has_costs().then_some(COSTS),
        ports,
        flow: flow.as_ref(),
        left_out: saving.left_out,
    }
    .write_members(types.map(|(port, range)| ([port].into_iter().collect(), range)), &mut output)?;
    write!(output, ",\n  \"{COMPONENTS}\": ")?;
    json_lines(&mut output, typing.pieces(), |output, piece| write_piece(piece, ports, output))?;
    output.write_all(b"\n}\n")?;
    output.flush()
}

fn write_piece(piece: &Mimic<'_>, ports: &[PortLabel], output: &mut impl Write) -> io::Result<()> {
    let name = |port: &u32| points::name(ports, *port);
    let point = |point: &u32| points::point(ports, &piece.ports, piece.inner, *point);
    write!(output, "{{\"ports\": {}", list(piece.ports.iter().map(name), ", "))?;
    if let Some(cuts) = piece.as_table() {
        return write!(output, ", \"cuts\": {}}}", amounts(cuts));
    }
    let arcs = piece.ends.iter().zip(&piece.bounds).enumerate().map(|(edge, (ends, bounds))| {
        let ([from, to], [lower, upper]) = (ends.each_ref().map(point), [bounds.lower(), bounds.upper()].map(JsonAmount));
        let costs = CostTerm::of_cost(piece.costs.get(edge).cloned().flatten());
        let costs = ["cost", "back_cost"].into_iter().zip(costs);
        let costs: String = costs.filter_map(|(key, it)| Some(format!(", \"{key}\": {}", it?))).collect();
        format!("\n      {{\"from\": {from}, \"to\": {to}, \"lower\": {lower}, \"upper\": {upper}{costs}}}")
    });
    write!(output, ", \"nodes\": {}, \"arcs\": {}", piece.inner, list(arcs, ","))?;
    if !piece.terms.is_empty() {
        let tables = piece.terms.iter().map(|term| {
            let points = list(term.points.iter().map(point), ", ");
            format!("\n      {{\"points\": {points}, \"cuts\": {}}}", amounts(&term.cuts))
        });
        write!(output, ", \"tables\": {}", list(tables, ","))?;
    }
    output.write_all(b"}")
}

pub(super) fn read(
    file: &Object<'_>,
    ports: Vec<PortLabel>,
    solver: &Solver,
) -> Parsed<CompactTyping> {
    let has_costs = file.get(COSTS)?.map_or(Ok(false), Json::truth)?;
    let positions = Positions::new(&ports);
    let list = file.require(COMPONENTS)?;
    let pieces = list.items()?.into_iter().map(|piece| read_piece(piece, &positions, has_costs));
    let pieces = pieces.collect::<Parsed<_>>()?;
    solver.compact_from_pieces(ports, pieces, has_costs).map_err(|cause| list.fault(cause))
}

fn read_piece(
    json: Json<'_>,
    positions: &Positions<'_>,
    has_costs: bool,
) -> Parsed<Mimic<'static>> {
    let is_table = json.object()?.get("cuts")?.is_some();
    let object = exactly(
        json,
        if is_table { &["ports", "cuts"] } else { &["ports", "nodes", "arcs", "tables"] },
    )?;
    let ports = positions.of_each(object.require("ports")?)?;
    if is_table {
        let cuts = read_amounts(object.require("cuts")?)?;
        let bits =
            cuts.len().checked_ilog2().and_then(|bits| (bits as usize).checked_sub(ports.len()));
        let fault = || json.fault("a table needs one entry for each set");
        return matches!(bits, Some(0 | 1)).then(|| Mimic::of_cuts(ports, cuts)).ok_or_else(fault);
    }
    let inner = read_node_count(&object)?;
    let mut piece = Mimic::new(ports.clone(), inner as usize);
    let point = |point: Option<Json<'_>>| positions.point(&ports, inner, point);
    let keys = ["from", "to", "lower", "upper", "cost", "back_cost"];
    object.require("arcs")?.each(|arc| {
        let arc = exactly(arc, &keys[..if has_costs { 6 } else { 4 }])?;
        let bounds =
            Interval::new(arc.require("lower")?.amount()?, arc.require("upper")?.amount()?);
        let ends = [point(arc.get("from")?)?, point(arc.get("to")?)?];
        piece.add_edge(ends, bounds.map_err(|error| arc.json.fault(error))?);
        let [cost, back] = ["cost", "back_cost"]
            .map(|key| arc.get(key)?.map(|it| it.field(key.into())).transpose());
        let cost = arc_cost_from(cost?.as_ref(), back?.as_ref())?;
        piece.costs.extend(has_costs.then_some(cost));
        Ok(())
    })?;
    for table in object.get("tables")?.map_or(Ok(Vec::new()), Json::items)? {
        let table = exactly(table, &["points", "cuts"])?;
        let points = table.require("points")?.items()?.into_iter().map(|it| point(Some(it)));
        let points: Vec<u32> = points.collect::<Parsed<_>>()?;
        piece.terms.push(Term::new(points, read_amounts(table.require("cuts")?)?));
    }
    Ok(piece)
}
