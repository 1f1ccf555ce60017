//! Costs. They are read only when asked for, and a fault in them waits until somebody needs them.

use portflow_graph::{ArcId, Network};
use portflow_number::{Amount, Cost};

use super::Draft;
use super::fields::{Field, unknown_field};
use crate::ReadError;
use crate::error::{Fault, Parsed};
use crate::json::Json;
use crate::spelling::COST;
use crate::words::{listed, quoted};

/// What is known of the files' costs.
#[derive(Default)]
pub(crate) struct Costs {
    /// Whether some file has a place for costs, even an empty one.
    pub(crate) are_given: bool,
    /// What to do about a format whose costs are in no field.
    pub(crate) advice: Option<String>,
    /// The latest two-way port that was drawn outwards, and whose value is therefore the opposite of its arc's flow.
    pub(super) reversed_port: Option<ArcId>,
    /// The fields that `--cost` could name.
    fields: Vec<String>,
    /// The files whose arcs have no cost field.
    free_files: Vec<String>,
    /// The current file's first fault.
    pending: Option<Fault>,
    fault: Option<ReadError>,
}

/// Why a network has no costs.
#[derive(Debug, Clone)]
pub(crate) enum NoCosts {
    Absent(ReadError),
    Unreadable(ReadError),
}

impl Costs {
    /// Gives the current file's fault its line, while the text is at hand.
    pub(crate) fn end_file(&mut self, name: &str, text: &str) {
        self.fault = self.fault.take().or(self.pending.take().map(|it| it.locate(name, text)));
    }
}

impl Draft<'_> {
    #[inline]
    pub(crate) fn wants_costs(&self) -> bool {
        self.options.costs && self.costs.pending.is_none() && self.costs.fault.is_none()
    }

    /// The field that holds an arc's cost, where a format lets it have any name.
    pub(crate) fn cost_key(&self) -> &str {
        self.options.cost.as_deref().unwrap_or("cost")
    }

    /// Runs `read` if costs are wanted, and keeps its fault for later.
    #[inline]
    pub(crate) fn read_cost<T>(&mut self, read: impl FnOnce() -> Parsed<Option<T>>) -> Option<T> {
        if !self.wants_costs() {
            return None;
        }
        let cost = read().unwrap_or_else(|fault| {
            self.costs.pending = Some(fault);
            None
        });
        self.costs.are_given |= cost.is_some();
        cost
    }

    /// Gives the latest arc the cost that `read` finds for it as it is drawn.
    #[inline]
    pub(crate) fn cost_arc(&mut self, arc: ArcId, read: impl FnOnce() -> Parsed<Option<Cost>>) {
        if let Some(cost) = self.read_cost(read) {
            let is_reversed = self.costs.reversed_port == Some(arc);
            self.builder.cost(arc, if is_reversed { cost.reversed() } else { cost });
        }
    }

    /// Notes that the current file's arcs have these fields, and that none is their cost.
    pub(crate) fn lacks_cost(&mut self, fields: impl IntoIterator<Item: AsRef<str>>) {
        if self.options.costs {
            self.costs.free_files.extend(self.files.last().cloned());
            self.costs.fields.extend(fields.into_iter().map(|field| field.as_ref().to_owned()));
        }
    }

    /// Says why there are no costs, if there are none.
    pub(crate) fn finish_costs(&mut self) -> Option<NoCosts> {
        let mut costs = std::mem::take(&mut self.costs);
        if let Some(fault) = costs.fault {
            return Some(NoCosts::Unreadable(fault.spelled(self.options.speller())));
        }
        if !self.options.costs {
            return Some(NoCosts::Absent(ReadError::new("costs were not asked for")));
        }
        let is_asked_missing = self.options.cost.is_some() && !self.used_options.contains(&COST);
        if costs.are_given && !is_asked_missing {
            let free = costs.free_files.iter().filter(|_| self.files.len() > 1);
            let warn = |file| format!("{file}: there is no cost field, so its arcs are free");
            self.warnings.extend(free.map(warn));
            return None;
        }
        costs.fields.retain(|field| !field.is_empty());
        costs.fields.sort_unstable();
        costs.fields.dedup();
        let cause = match (&self.options.cost, costs.advice) {
            (Some(asked), None) => {
                unknown_field(costs.fields.iter().map(String::as_str), asked, COST)
            }
            (Some(asked), Some(advice)) => {
                format!("{COST} {} names no field: {advice}", quoted(asked))
            }
            (None, Some(advice)) => format!("there are no costs: {advice}"),
            (None, None) if costs.fields.is_empty() => "there is no field `cost`".to_owned(),
            (None, None) => format!(
                "there is no field `cost`: name another with {COST}. The fields are {}",
                listed(&costs.fields)
            ),
        };
        let error =
            ReadError::in_file(&self.files.join(", "), cause).spelled(self.options.speller());
        Some(if is_asked_missing { NoCosts::Unreadable(error) } else { NoCosts::Absent(error) })
    }
}

/// Takes away the costs that were read before a fault: some of them would be taken for all.
pub(crate) fn remove_costs(network: &mut Network) {
    let costly: Vec<_> =
        network.arcs().filter(|arc| arc.cost().is_some()).map(|arc| arc.id()).collect();
    costly.into_iter().for_each(|arc| network.set_cost(arc, None));
    let nodes: Vec<_> = network.supplies().map(|(node, _)| node).collect();
    for node in nodes {
        let free = |it: portflow_graph::Supply| {
            let bare = super::supplies::supply(it.range().clone(), it.name(), None);
            it.fields().fold(bare, |bare, (field, value)| bare.with_field(field, value.clone()))
        };
        let supplies: Vec<_> = network.supplies_at(node).map(free).collect();
        network.set_supplies(node, supplies);
    }
}

/// A cost as a file gives it.
pub(crate) enum Stated {
    Price(Amount),
    Function(Cost),
}

impl Stated {
    /// Reads a number, or the JSON of a function.
    pub(crate) fn read(field: &Field) -> Parsed<Self> {
        if !field.value.starts_with('{') {
            return field.amount().map(Self::Price);
        }
        function(Json::document(&field.value))
            .map(Self::Function)
            .map_err(|fault| fault.moved(field.place))
    }

    /// The cost of a supply, where a price counts with the supply's sign.
    pub(crate) fn for_supply(self) -> Cost {
        match self {
            Self::Price(price) => Cost::linear(price),
            Self::Function(cost) => cost,
        }
    }
}

/// An arc's cost from its `cost` and its `back_cost`.
#[inline]
pub(crate) fn arc_cost(
    cost: Option<Stated>,
    back: Option<Amount>,
) -> Result<Option<Cost>, &'static str> {
    Ok(match (cost, back) {
        (None, None) => None,
        (None, Some(back)) => Some(Cost::two_way(0, back)),
        (Some(Stated::Price(price)), None) => Some(Cost::per_unit(price)),
        (Some(Stated::Price(price)), Some(back)) => Some(Cost::two_way(price, back)),
        (Some(Stated::Function(cost)), None) => Some(cost),
        (Some(Stated::Function(_)), Some(_)) => {
            return Err(
                "a cost that is a function covers both directions, and takes no `back_cost`",
            );
        }
    })
}

/// The same from two fields.
pub fn arc_cost_from(cost: Option<&Field>, back: Option<&Field>) -> Parsed<Option<Cost>> {
    arc_cost(cost.map(Stated::read).transpose()?, back.map(Field::amount).transpose()?)
        .map_err(|cause| Fault::at(back.map(|back| back.place).unwrap_or_default(), cause))
}

fn function(json: Json) -> Parsed<Cost> {
    const TERMS: [&str; 3] = ["quadratic", "linear", "constant"];
    let object = json.object()?;
    let points = object.get("points")?;
    let known: &[&str] = if points.is_some() { &["points"] } else { &TERMS };
    if object.members.is_empty() || object.others(known).next().is_some() {
        return Err(json.fault(
            "a cost is a number, or has `points`, or has some of `quadratic`, `linear` and `constant`",
        ));
    }
    let Some(points) = points else {
        let [a, b, c] = TERMS.map(|key| object.get(key)?.map_or(Ok(Amount::ZERO), Json::amount));
        return Ok(Cost::quadratic(a?, b?, c?));
    };
    let point = |point: Json| match point.items()?[..] {
        [amount, cost] => Ok([amount.amount()?, cost.amount()?]),
        _ => Err(point.fault("a point is [amount, cost]")),
    };
    let corners = points.items()?.into_iter().map(point).collect::<Parsed<_>>()?;
    piecewise(corners).map_err(|cause| points.fault(cause))
}

/// The cost through some points `[amount, cost]`.
pub(crate) fn piecewise(mut points: Vec<[Amount; 2]>) -> Result<Cost, &'static str> {
    points.dedup();
    if points.len() < 2 {
        return Err("a piecewise cost needs two points or more");
    }
    if !points.is_sorted_by(|[first, _], [second, _]| first < second) {
        return Err("the amounts of a piecewise cost's points must rise");
    }
    Ok(Cost::points(points))
}
