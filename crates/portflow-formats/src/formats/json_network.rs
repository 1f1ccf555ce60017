//! portflow's JSON network.

use std::collections::{BTreeSet, HashSet};

use portflow_graph::{ArcId, NodeId};

use super::{geojson, node_link, records};
use crate::draft::costs::arc_cost_from;
use crate::draft::fields::unused_lower_bound;
use crate::draft::quantities::{Owner, Quantity, owner};
use crate::draft::supplies::{json_range, of_supply};
use crate::draft::{Draft, Link, direction};
use crate::error::{Fault, Parsed};
use crate::formats::{Head, Reader};
use crate::json::{Json, Object};
use crate::spelling::{CAPACITY, COST, LOWER};
use crate::table::Keys;
use crate::words::quoted;
use crate::{Format, ReadOptions};

const FILE_KEYS: [&str; 5] = ["version", "nodes", "arcs", "left_out", "left_out_of_costs"];
const NODE_KEYS: [&str; 6] = ["id", "supply", "capacity", "x", "y", "attributes"];
const ARC_DETAILS: [&str; 5] = ["cost", "back_cost", "added", "attributes", "further_ends"];
const RECORDS_HINT: &str =
    "a table is a list of objects, as pandas' to_json(orient='records') writes";

pub(super) struct JsonNetwork;

impl Reader for JsonNetwork {
    fn recognises(&self, head: &Head) -> bool {
        let opens_array = |rest: &str| rest.trim_start().starts_with(['{', '[', ']']);
        head.first.starts_with('{') || head.text.strip_prefix('[').is_some_and(opens_array)
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        if Json::document(text).is_array() {
            return Err(Fault::whole(format_args!("this JSON is not a network: {RECORDS_HINT}")));
        }
        let file = Json::document(text).object()?;
        if let Some(features) = geojson::features(&file)? {
            return geojson::read(text, features, draft);
        }
        let has = |key| file.get(key).map(|value| value.is_some());
        if !has("arcs")?
            && !has("nodes")?
            && let Some(list) = wrapped_records(&file)?
        {
            return records::Records.read(list.raw(), draft);
        }
        if !has("arcs")? && (has("links")? || has("edges")?) {
            draft.file.format = Some(Format::NodeLink);
            return node_link::read(&file, draft);
        }
        if has("types")? || has("feasible")? {
            return Err(Fault::whole("this is a saved result, and a network is needed here"));
        }
        if !has("arcs")? && !has("nodes")? && is_record(&file) {
            return records::Records.read(text, draft);
        }
        draft.file.format = Some(Format::Json);
        file.check_version()?;
        file.check_spelling(&FILE_KEYS[..3])?;
        if !has("arcs")? && !has("nodes")? {
            return Err(Fault::whole(format_args!(
                "this JSON is not a network: it has no `arcs`, `links` or `edges`, and {RECORDS_HINT}"
            )));
        }
        for (key, _) in file.others(&FILE_KEYS) {
            warn_of_key(&key.text()?, draft);
        }
        read_left_out(&file, draft)?;
        let mut declared = HashSet::new();
        if let Some(nodes) = file.get("nodes")? {
            nodes.each(|node| read_node(&node.object()?, &mut declared, draft))?;
        }
        draft.heeds(&[CAPACITY]);
        let upper = draft.asked_capacity(|field| text.contains(field)).unwrap_or("upper");
        let lower = draft.options.lower.as_deref().unwrap_or("lower");
        draft.capacity_from(quoted(upper));
        let keys = ["name", "from", "to", "direction", lower, upper];
        let mut unused = BTreeSet::new();
        if let Some(arcs) = file.get("arcs")? {
            arcs.each(|arc| read_arc(&arc.object()?, keys, &mut unused, draft))?;
        }
        if !draft.costs.are_given {
            draft.lacks_cost(unused.iter().map(String::as_str).chain(keys));
        }
        Ok(())
    }
}

/// The list of records that an object only wraps. One that says whether it is `directed` is a graph.
fn wrapped_records<'a>(file: &Object<'a>) -> Parsed<Option<Json<'a>>> {
    let mut lists = Vec::new();
    for key in ["edges", "links", "data", "records", "rows"] {
        lists.extend(file.get(key)?.filter(|list| list.is_list_of_objects()));
    }
    let is_graph = file.get("directed")?.is_some();
    Ok(lists.pop().filter(|_| lists.is_empty() && !is_graph))
}

/// Whether an object is the only line of some JSON Lines.
fn is_record(object: &Object) -> bool {
    let scalars = object.members.iter().filter(|(_, value)| value.is_scalar());
    let names: Vec<_> =
        scalars.filter_map(|(key, _)| Some(key.text().ok()?.into_owned())).collect();
    Keys::new(&names).usual_ends().next().is_some()
}

fn read_left_out(file: &Object, draft: &mut Draft) -> Parsed {
    let names = |key| file.get(key)?.map_or(Ok(Vec::new()), Json::items);
    for name in names("left_out")? {
        draft.builder.leave_out(&name.name()?);
    }
    for name in names("left_out_of_costs")? {
        draft.builder.leave_out_of_costs(&name.name()?);
    }
    Ok(())
}

fn warn_of_key(key: &str, draft: &mut Draft) {
    let plain = || format!("the key {} is unknown and was not used", quoted(key));
    draft.warn(unused_lower_bound(key).unwrap_or_else(plain));
}

fn read_node(object: &Object, declared: &mut HashSet<NodeId>, draft: &mut Draft) -> Parsed {
    object.check_spelling(&NODE_KEYS)?;
    let id = object.require("id")?;
    let name = id.name()?;
    let node = draft.builder.node(&*name);
    if !declared.insert(node) {
        return Err(id.fault(format_args!("two nodes have the id {}", quoted(&name))));
    }
    // In any other shape, these two are attributes.
    let list = object.get("supplies")?.filter(|list| list.is_list_of_objects());
    let stores = object.get("stores")?.filter(|list| list.is_list_of_objects());
    stores.map(|list| draft.add_stores(node, list)).transpose()?;
    let is_hub = object.get("hub")?.is_some_and(|hub| matches!(hub.truth(), Ok(true)));
    let cost = object.get("supply_cost")?.map(|it| it.field("supply_cost".into())).transpose()?;
    let total = object.get("supply")?.map(json_range).transpose()?;
    let stands_alone = total.is_some() && list.is_none();
    let values = if stands_alone { draft.supply_values(object)? } else { Vec::new() };
    draft.add_supplies(node, total, cost.as_ref(), values, list)?;
    if is_hub {
        draft.builder.mark_hub(node);
    }
    if let Some(capacity) = object.get("capacity")? {
        draft.limit_node(node, &capacity.field("capacity".into())?)?;
    }
    if let Some((x, y)) = object.get("x")?.zip(object.get("y")?) {
        draft.builder.position(node, [coordinate(x)?, coordinate(y)?]);
    }
    let nested = object.get("attributes")?.map(Json::object).transpose()?;
    let is_used = |key: Json| {
        key.is_key("supply_cost")
            || (list.is_some() && key.is_key("supplies"))
            || (stands_alone && of_supply(key).is_some())
            || (stores.is_some() && key.is_key("stores"))
            || (is_hub && key.is_key("hub"))
    };
    let mut attributes = Vec::new();
    for (key, value) in object.others(&NODE_KEYS).filter(|&(key, _)| !is_used(key)) {
        match Quantity::named(&key.text()?).map(|it| (it, owner(it))) {
            Some((quantity, Owner::Node)) => {
                draft.quantify_node(node, quantity, &value.field(key.text()?)?);
                if draft.network().node_field(node, quantity).is_some() {
                    continue;
                }
            }
            Some((quantity, Owner::ArcOrSupply)) => draft.warn(format_args!(
                "a node's `{quantity}` was not used: it belongs beside a `supply`, or in each of `supplies`"
            )),
            _ => {}
        }
        attributes.push((key, value));
    }
    for (key, value) in attributes.into_iter().chain(nested.into_iter().flat_map(|it| it.members)) {
        let field = value.field(key.text()?)?;
        if ["demand", "suppl"].iter().any(|start| field.key.starts_with(start)) {
            draft.warn(format_args!(
                "the nodes' {} is only an attribute; `supply` is their supply",
                quoted(&field.key)
            ));
        }
        if ["store", "stores", "store_energy"].contains(&&*field.key) && field.value != "[]" {
            draft.warn(format_args!(
                "the nodes' {} is only an attribute; `stores` is a list of objects with `energy`",
                quoted(&field.key)
            ));
        }
        draft.add_attribute(node, &field)?;
    }
    Ok(())
}

fn coordinate(value: Json) -> Parsed<f64> {
    value.text()?.parse().map_err(|_| value.fault("a coordinate must be a number"))
}

fn read_arc(
    arc: &Object,
    keys: [&str; 6],
    unused: &mut BTreeSet<String>,
    draft: &mut Draft,
) -> Parsed {
    let [name, from, to, port, lower, upper] = keys.map(|key| arc.get(key));
    let (name, from, to, port, lower, upper) = (name?, from?, to?, port?, lower?, upper?);
    let others = arc
        .members
        .len()
        .saturating_sub([name, from, to, port, lower, upper].iter().flatten().count());
    let cost =
        if others > 0 || draft.options.cost.is_some() { arc.get(draft.cost_key())? } else { None };
    let has_details = others > usize::from(cost.is_some() && draft.options.cost.is_none());
    if has_details {
        check_other_keys(arc, &keys, unused, draft)?;
    }
    if lower.is_some() {
        draft.heeds(&[LOWER]);
    }
    let name = name.map(Json::text).transpose()?;
    let mut end = |end: Option<Json>| end.map(|end| Ok(draft.named_node(&end.name()?))).transpose();
    let link = Link {
        name: name.as_deref().filter(|name| !name.is_empty()),
        ends: [end(from)?, end(to)?],
        direction: port
            .map(|it| direction(&it.text()?).map_err(|cause| it.fault(cause)))
            .transpose()?,
        lower: lower.map(Json::amount).transpose()?,
        upper: match upper {
            Some(upper) => upper.amount()?,
            None => draft.missing_capacity(|| arc.json.place()),
        },
        two_way: false,
    };
    let id = draft.add_link(link).map_err(|cause| arc.json.fault(cause))?;
    if cost.is_some() && draft.options.cost.is_some() {
        draft.heeds(&[COST]);
    }
    let has_back_cost = has_details && draft.options.cost.is_none();
    draft.cost_arc(id, || {
        let back = if has_back_cost { arc.get("back_cost")? } else { None };
        let [cost, back] = [cost, back].map(|it| it.map(|it| it.field("cost".into())).transpose());
        arc_cost_from(cost?.as_ref(), back?.as_ref())
    });
    if has_details { read_details(arc, id, draft) } else { Ok(()) }
}

/// The quantity that an arc's key names. Unlike a column's name, it is matched exactly.
fn of_arc(key: &str, options: &ReadOptions) -> Option<Quantity> {
    let asked = options.fields.iter().find(|(_, name)| name == key).map(|it| it.0);
    let usual = || Quantity::named(key).filter(|&it| options.field_for(it).is_none());
    asked.or_else(usual).filter(|&it| owner(it) != Owner::Node)
}

fn read_details(arc: &Object, id: ArcId, draft: &mut Draft) -> Parsed {
    for &(key, value) in &arc.members {
        let key = key.text()?;
        let Some(quantity) = of_arc(&key, draft.options) else { continue };
        let value = draft.quantity_in(quantity, &value.field(key)?);
        draft.quantify(id, quantity, value);
    }
    for end in arc.get("further_ends")?.map_or(Ok(Vec::new()), Json::items)? {
        let end = end.object()?;
        let (node, share) = (end.require("node")?.name()?, end.require("share")?.amount()?);
        let node = draft.named_node(&node);
        draft.builder.further_end(id, node, share);
    }
    if arc.get("added")?.is_some_and(|added| matches!(added.truth(), Ok(true))) {
        draft.builder.mark_added(id);
    }
    let Some(attributes) = arc.get("attributes")?.filter(|it| it.is_object()) else {
        return Ok(());
    };
    for (key, value) in attributes.object()?.members {
        let field = value.field(key.text()?)?;
        draft.add_arc_attribute(id, &field.key, &field.value);
    }
    Ok(())
}

/// Refuses other programs' words for our keys: ignoring one would change the arc.
fn check_other_keys(
    arc: &Object,
    keys: &[&str; 6],
    unused: &mut BTreeSet<String>,
    draft: &mut Draft,
) -> Parsed {
    arc.check_spelling(keys)?;
    let synonyms =
        [("source", keys[1]), ("target", keys[2]), ("capacity", keys[5]), ("max", keys[5])];
    for (theirs, ours) in synonyms {
        if let (Some(value), None) = (arc.get(theirs)?, arc.get(ours)?) {
            return Err(value.fault(format_args!("unknown key `{theirs}`; did you mean `{ours}`?")));
        }
    }
    let options = draft.options;
    let known = [&keys[..], &ARC_DETAILS, options.cost.as_deref().as_slice()].concat();
    for (key, _) in arc.others(&known) {
        let key = key.text()?;
        let is_new = !unused.contains(&*key);
        if is_new && of_arc(&key, options).is_none() {
            warn_of_key(&key, draft);
        }
        if is_new {
            draft.quantities.offered.push(key.to_string());
            unused.insert(key.into_owned());
        }
    }
    Ok(())
}
