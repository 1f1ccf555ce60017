//! Reading a list of types from JSON, and deciding whether it is a principal typing or a contract.

use std::collections::HashSet;

use foldhash::HashMap;
use portflow::Solver;
use portflow_formats::internal::{
    Fault, Json, Object, Parsed, direction, listed, quoted, suggestion,
};
use portflow_typing::{
    Amount, Contract, Direction, Interval, PortLabel, PortSet, Typing, TypingError,
};

use super::compact_json::{self, COMPONENTS, COSTS};
use super::graded_json::{self, SURVIVE};
use super::model::{self, MODEL};
use super::{Content, Saved, physical};

/// Marks a list that is to be taken as a contract.
pub(super) const CONTRACT: &str = "contract";
/// Marks a selection from a principal typing.
pub(super) const PARTIAL: &str = "partial";

/// The latest version of the format.
const LATEST: u32 = 3;

const FILE_KEYS: [&str; 8] =
    ["version", "feasible", MODEL, CONTRACT, PARTIAL, "ports", "flow", "types"];

type Types = Vec<(PortSet, Interval)>;

/// The typing or the contract, or `None` if the JSON is something else.
pub(super) fn read(text: &str, solver: &Solver) -> Parsed<Option<Saved>> {
    if !text.contains("\"ports\"") && !text.contains("\"feasible\"") {
        return Ok(None);
    }
    let file = Json::document(text).object()?;
    let flag = |key| file.get(key)?.map(Json::truth).transpose();
    if flag("feasible")?.is_none() && file.get("types")?.is_none() {
        let is_network = ["arcs", "nodes"].iter().any(|key| !matches!(file.get(key), Ok(None)));
        return if is_network { Ok(None) } else { file.check_spelling(&FILE_KEYS).map(|()| None) };
    }
    let saved = match file.get("version")?.map(Json::text) {
        Some(Ok(version)) if version == LATEST.to_string() => read_version_3(&file, solver)?,
        _ => read_content(&file, solver)?.into(),
    };
    Ok(Some(Saved { left_out: model::read(&file)?, ..saved }))
}

/// A key tells what it holds.
fn read_version_3(file: &Object, solver: &Solver) -> Parsed<Saved> {
    if file.get(physical::PHYSICS)?.is_some() {
        let ports = read_ports(file.require("ports")?)?;
        return Ok(Content::Physical(physical::read_json(file, &ports, solver)?).into());
    }
    if file.get(SURVIVE)?.is_some() {
        let ports = read_ports(file.require("ports")?)?;
        return graded_json::read(file, &ports, solver).map(Saved::from);
    }
    Err(file
        .require("version")?
        .fault("this typing of version 3 is of no kind that this release knows: upgrade portflow"))
}

fn read_content(file: &Object, solver: &Solver) -> Parsed<Content> {
    let flag = |key| file.get(key)?.map(Json::truth).transpose();
    if file.get("version")?.is_some_and(|it| it.text().is_ok_and(|it| it == compact_json::VERSION))
    {
        return read_compact(file, solver);
    }
    if let Some(version) = file.get("version")?
        && version.text()?.parse().is_ok_and(|version: u32| version > LATEST)
    {
        return Err(version.fault(format_args!(
            "the typing has version {}, and this release reads up to version {LATEST}: upgrade portflow",
            version.text()?
        )));
    }
    file.check_version()?;
    file.check_spelling(&FILE_KEYS)?;
    if flag("feasible")? == Some(false) {
        return Err(file.require("feasible")?.fault(
            "this result says that its network has no feasible flow, so it holds no typing",
        ));
    }
    if let Some(losses) = file.get(SURVIVE)? {
        return Err(losses.fault(
            "this result lists guarantees, and is no typing: save those whole to a .pft or .json file",
        ));
    }
    if let Some(exact) = file.get("exact")?.filter(|it| it.raw() == "false") {
        return Err(exact.fault(
            "this result lists types under physics, which do not decide what a part can carry: save the typing to a .pft or .json file",
        ));
    }
    let list = file.require("types")?;
    let ports = read_ports(file.require("ports")?)?;
    let (types, is_loose) = read_types(list, &ports)?;
    let is_partial = flag(PARTIAL)? == Some(true);
    // Without `feasible` a person wrote it, and ports that share no set are not thereby apart.
    let is_whole =
        flag("feasible")?.is_some() || ports.len() < 32 && types.len() + 1 >= 1 << ports.len();
    if flag(CONTRACT)? == Some(true) || is_partial || is_loose || !is_whole {
        return contract(file, ports, types, is_partial);
    }
    match Typing::from_types(ports.clone(), types) {
        Ok(typing) => check_flow(file, || Ok(typing.flow())).map(|()| Content::Typing(typing)),
        // Reading the list again is cheaper than keeping a copy of every large one.
        Err(TypingError::MissingType { .. } | TypingError::TooManyPorts { .. }) => {
            let (types, _) = read_types(list, &ports)?;
            contract(file, ports, types, false)
        }
        Err(error @ (TypingError::Asymmetric { .. } | TypingError::NotSubmodular { .. })) => {
            Err(Fault::whole(format_args!(
                "{error}. If it is meant as a contract, add \"contract\": true"
            )))
        }
        Err(error) => Err(Fault::whole(error)),
    }
}

/// Its `flow` and `types` only repeat what its components say, so they must agree with them.
fn read_compact(file: &Object, solver: &Solver) -> Parsed<Content> {
    file.check_spelling(&[
        "version", "feasible", MODEL, COSTS, "ports", "flow", "types", COMPONENTS,
    ])?;
    let typing = compact_json::read(file, read_ports(file.require("ports")?)?, solver)?;
    let questions = solver.asking(&typing);
    check_flow(file, || questions.flow().map_err(Fault::whole))?;
    if let Some(list) = file.get("types")? {
        let (ports, own) = (typing.ports(), questions.port_types().map_err(Fault::whole)?);
        for (set, stated) in read_types(list, ports)?.0 {
            let implied = match set.iter().next() {
                Some(port) if set.len() == 1 => own[port].clone(),
                _ => questions
                    .type_of(set.iter().map(|it| ports[it].name()))
                    .map_err(Fault::whole)?,
            };
            if stated != implied {
                let set = set.notation(ports);
                return Err(list.fault(format_args!(
                    "the type of `{set}` is given as {stated}, and the components make it {implied}"
                )));
            }
        }
    }
    Ok(Content::Compact(typing))
}

fn read_ports(list: Json) -> Parsed<Vec<PortLabel>> {
    let mut names = HashSet::new();
    let read_port = |port: Json| {
        let port = port.object()?;
        port.check_spelling(&["name", "direction"])?;
        let (name, way) = (port.require("name")?.text()?, port.require("direction")?);
        if !names.insert(name.to_string()) {
            return Err(port.json.fault(format_args!("two ports are named {}", quoted(&name))));
        }
        Ok(PortLabel::new(name, direction(&way.text()?).map_err(|cause| way.fault(cause))?))
    };
    list.items()?.into_iter().map(read_port).collect()
}

/// The types, and whether any lacks a bound.
pub(super) fn read_types(list: Json, ports: &[PortLabel]) -> Parsed<(Types, bool)> {
    let positions: HashMap<_, _> = ports.iter().map(PortLabel::name).zip(0..).collect();
    let (mut types, mut is_loose) = (Vec::new(), false);
    list.each(|entry| {
        let entry = entry.object()?;
        let (range, lacks_bound) = read_range(&entry, &["ports", "min", "max"])?;
        types.push((read_set(entry.require("ports")?, ports, &positions)?, range));
        is_loose |= lacks_bound;
        Ok(())
    })?;
    Ok((types, is_loose))
}

fn read_set(list: Json, ports: &[PortLabel], positions: &HashMap<&str, usize>) -> Parsed<PortSet> {
    let mut members = Vec::with_capacity(Typing::MAX_PORTS);
    list.each(|member| {
        let name = member.text()?;
        members.push(*positions.get(&*name).ok_or_else(|| {
            let names = || ports.iter().map(PortLabel::name);
            let hint = Some(suggestion(&name, names())).filter(|hint| !hint.is_empty());
            let hint = hint.unwrap_or_else(|| format!("; the ports are {}", listed(names())));
            member.fault(format_args!("there is no port {}{hint}", quoted(&name)))
        })?);
        Ok(())
    })?;
    let set: PortSet = members.iter().copied().collect();
    if set.len() < members.len() { Err(list.fault("the set names a port twice")) } else { Ok(set) }
}

/// A range, and whether it lacks a bound. Since a bound may be left out, no unknown key can be let pass.
fn read_range(entry: &Object, keys: &[&str]) -> Parsed<(Interval, bool)> {
    let [min, max] = [entry.get("min")?, entry.get("max")?];
    let lacks_bound = min.is_none() || max.is_none();
    if let Some((key, _)) =
        entry.others(keys).find(|(key, _)| lacks_bound && !key.is_key("comment"))
    {
        return Err(key.fault(format_args!(
            "unknown key {}; the keys here are {}",
            quoted(&key.text()?),
            listed(keys)
        )));
    }
    let min = min.map_or(Ok(Amount::NEG_INFINITY), Json::amount)?;
    let max = max.map_or(Ok(Amount::INFINITY), Json::amount)?;
    Ok((Interval::new(min, max).map_err(|error| entry.json.fault(error))?, lacks_bound))
}

pub(super) fn read_flow<'a>(file: &Object<'a>) -> Parsed<Option<(Json<'a>, Interval)>> {
    file.get("flow")?
        .map(|flow| Ok((flow, read_range(&flow.object()?, &["min", "max"])?.0)))
        .transpose()
}

fn check_flow(file: &Object, flow: impl FnOnce() -> Parsed<Option<Interval>>) -> Parsed {
    match read_flow(file)?.zip(flow()?) {
        Some(((flow, stated), implied)) if stated != implied => Err(flow
            .fault(format_args!("the flow is given as {stated}, and the types make it {implied}"))),
        _ => Ok(()),
    }
}

fn contract(
    file: &Object,
    ports: Vec<PortLabel>,
    mut types: Types,
    is_partial: bool,
) -> Parsed<Content> {
    if let Some((flow, range)) = read_flow(file)? {
        let inputs: PortSet =
            (0..ports.len()).filter(|&at| ports[at].direction() == Direction::In).collect();
        match types.iter_mut().find(|(set, _)| *set == inputs) {
            _ if inputs.is_empty() => {
                return Err(flow.fault("there is no `in` port, so there is no flow"));
            }
            Some((_, listed)) => {
                *listed = listed
                    .intersection(&range)
                    .ok_or_else(|| flow.fault("the flow contradicts the type of the `in` ports"))?;
            }
            None => types.push((inputs, range)),
        }
    }
    if is_partial {
        // One set may have been asked for twice.
        let mut seen = HashSet::new();
        types.retain(|entry| seen.insert(entry.clone()));
        // A selection does not say that the ports balance, or that their values are positive, as a contract would.
        let mut stated: HashSet<_> = seen.into_iter().map(|(set, _)| set).collect();
        let sets = (0..ports.len())
            .map(|port| PortSet::from_iter([port]))
            .chain([(0..ports.len()).collect()]);
        types.extend(
            sets.filter(|set| !set.is_empty() && stated.insert(set.clone()))
                .map(|set| (set, Interval::UNBOUNDED)),
        );
    }
    Contract::new(ports, types).map(Content::Contract).map_err(Fault::whole)
}
