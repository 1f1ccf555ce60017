//! SNDlib's networks, in its native format or in XML. One file has the links and the demands.

mod native;
mod xml;

use std::collections::HashSet;

use portflow_graph::NodeId;
use portflow_number::{Amount, Cost};

use crate::draft::fields::Field;
use crate::draft::quantities::Quantity;
use crate::draft::{Draft, Link};
use crate::error::Parsed;
use crate::formats::{Head, Reader};
use crate::spelling::COST;
use crate::table::Entry;
use crate::words::{quoted, unknown_node};

/// What either form states, with each value in its place.
enum Item<'a> {
    /// An id, and the coordinates if there are any.
    Node(Field<'a>, Vec<Field<'a>>),
    Link(Box<Span<'a>>),
    Demand(Box<Demand<'a>>),
    /// Some demand may take only certain paths.
    PathRule,
}

struct Span<'a> {
    /// The id, the source and the target.
    names: [Field<'a>; 3],
    installed: Option<Field<'a>>,
    routing_cost: Option<Field<'a>>,
    setup_cost: Option<Field<'a>>,
    /// The capacity and the cost of each.
    modules: Vec<[Field<'a>; 2]>,
}

struct Demand<'a> {
    /// The id, the source and the target.
    names: [Field<'a>; 3],
    unit: Option<Field<'a>>,
    value: Field<'a>,
}

fn each_item<'a>(text: &'a str, visit: &mut dyn FnMut(Item<'a>) -> Parsed) -> Parsed {
    if text.trim_start().starts_with('<') {
        xml::each_item(text, visit)
    } else {
        native::each_item(text, visit)
    }
}

pub(super) struct Sndlib;

impl Reader for Sndlib {
    fn recognises(&self, head: &Head) -> bool {
        let is_xml =
            head.first.starts_with('<') && super::xml::root_name(head.text) == Some("network");
        head.first.get(..7).is_some_and(|start| start.eq_ignore_ascii_case("?sndlib"))
            || head.first.strip_prefix("NODES").is_some_and(|rest| rest.trim() == "(")
            || (is_xml
                && (head.text.contains("sndlib.zib.de") || head.text.contains("<networkStructure")))
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        draft.capacity_from("the installed capacity");
        draft.costs.advice = Some("SNDlib's is `routing_cost`".to_owned());
        let has_costs = draft.options.cost.as_deref().is_none_or(|name| name == "routing_cost");
        if has_costs {
            draft.heeds(&[COST]);
        }
        let mut declared = HashSet::new();
        each_item(text, &mut |item| match item {
            Item::Node(id, coordinates) => {
                let node = draft.builder.node(&*id.value);
                if !declared.insert(node) {
                    return Err(
                        id.fault(format_args!("two nodes have the id {}", quoted(&id.value)))
                    );
                }
                if let [x, y] = &coordinates[..] {
                    draft.builder.position(node, [x.amount()?.to_f64(), y.amount()?.to_f64()]);
                }
                Ok(())
            }
            Item::Link(span) => add_link(&span, has_costs, draft),
            Item::Demand(_) | Item::PathRule => Ok(()),
        })
    }
}

fn size(field: &Field) -> Parsed<Amount> {
    let amount = field.amount()?;
    match amount.is_negative() {
        true => Err(field.fault(format_args!("the {} is negative", field.key))),
        false => Ok(amount),
    }
}

fn add_link(span: &Span, has_costs: bool, draft: &mut Draft) -> Parsed {
    let end = |name: &Field| -> Parsed<NodeId> {
        let network = draft.network();
        let known = network.nodes().map(|node| network.node_name(node));
        network.find_node(&name.value).ok_or_else(|| name.fault(unknown_node(&name.value, known)))
    };
    let (id, ends) = (&span.names[0], [Some(end(&span.names[1])?), Some(end(&span.names[2])?)]);
    let stated = |field: &Option<Field>| field.as_ref().map_or(Ok(Amount::ZERO), size);
    let upper = stated(&span.installed)?;
    let link =
        Link { name: Some(&id.value), ends, direction: None, lower: None, upper, two_way: true };
    let arc = draft.add_link(link).map_err(|cause| id.fault(cause))?;
    let price = stated(&span.routing_cost)?;
    draft.cost_arc(arc, || Ok(has_costs.then(|| Cost::per_unit(price))));
    let mut prices = Vec::new();
    for [capacity, cost] in &span.modules {
        let price = size(cost)?.checked_div(&size(capacity)?);
        prices.push(price.ok_or_else(|| capacity.fault("a module needs a capacity above 0"))?);
    }
    if !prices.is_empty() {
        draft.note("a link's `build_cost` is that of its cheapest module, for each unit; any amount may be built, and not only whole modules");
    }
    draft.quantify(arc, Quantity::BuildCost, prices.into_iter().min());
    if stated(&span.setup_cost)?.is_positive() {
        draft.builder.leave_out_of_costs("setup_cost");
    }
    Ok(())
}

/// Visits each demand. It gives a warning of what was not taken as it stands.
pub(crate) fn each_demand(
    text: &str,
    mut visit: impl FnMut(Entry) -> Parsed,
) -> Parsed<Option<String>> {
    let (mut ids, mut warnings) = (HashSet::new(), [None, None, None]);
    each_item(text, &mut |item| match item {
        Item::Demand(demand) => {
            let Demand { names: [id, from, to], unit, value } = *demand;
            if !ids.insert(id.value.to_string()) {
                warnings[0].get_or_insert(format!(
                    "the demand {} is listed twice, and counts twice",
                    quoted(&id.value)
                ));
            }
            let unit = unit.as_ref().map_or(Ok(1.into()), size)?;
            if unit != 1.into() {
                warnings[1] =
                    Some("each demand's value was multiplied by its routing unit".to_owned());
            }
            let amount = value.amount()?.checked_mul(&unit).unwrap_or_default();
            let place = &|at: usize| [&from, &to, &value][at].place;
            visit(Entry { ends: [&from.value, &to.value], amount, place })
        }
        Item::PathRule => {
            warnings[2] = Some("admissible paths and limits on their length were left out: a demand may take any path".to_owned());
            Ok(())
        }
        _ => Ok(()),
    })?;
    let warnings: Vec<_> = warnings.into_iter().flatten().collect();
    Ok((!warnings.is_empty()).then(|| warnings.join("; ")))
}
