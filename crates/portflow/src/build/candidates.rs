//! The arcs and producers that may be widened.

use std::collections::BTreeSet;

use portflow_graph::{Element, Field, Network, NodeId, Series, StoreTerm, Supply, Target};
use portflow_number::{Amount, Direction, Interval};

use super::BuildError;

#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub(crate) element: Element,
    /// For each unit.
    pub(crate) cost: Amount,
    /// It may be infinite.
    pub(crate) limit: Amount,
    /// How far each unit raises the upper bound, and lowers the lower.
    pub(crate) gains: [Amount; 2],
    /// Its present size, if its bounds are its gains times that, whatever they are stated to be.
    pub(super) from: Option<Amount>,
    /// The store that it stands in for, which grows with it.
    pub(crate) store: Option<GrowingStore>,
}

#[derive(Debug, Clone)]
pub(crate) struct GrowingStore {
    pub(crate) position: usize,
    /// How far each unit raises its greatest level.
    energy: Amount,
    has_power: bool,
}

impl Candidate {
    /// Every arc, port and supply that has a cost of building, in that order.
    pub(super) fn all(network: &Network) -> Result<Vec<Self>, BuildError> {
        let mut all = Vec::new();
        for arc in network.declared_arcs() {
            let is_two_way = arc.bounds().lower().is_negative()
                || arc.port().is_some_and(|port| port.direction() == Direction::Both);
            let element = Element::Arc(arc.id());
            all.extend(Self::new(network, element, |field| arc.field(field), is_two_way)?);
        }
        let (replaced, stores) = (network.replaced_supplies(), Vec::from_iter(network.stores()));
        for (position, (node, supply)) in network.separate_supplies().enumerate() {
            let element = Element::Supply(position);
            let Some(mut candidate) = Self::new(network, element, |it| supply.field(it), false)?
            else {
                continue;
            };
            if supply.range().upper().is_negative() {
                return Err(BuildError::Demand(element.label(network)));
            }
            let mut own = (stores.partition_point(|it| it.0 < node)..stores.len())
                .take_while(|&at| stores[at].0 == node);
            let store = own
                .find(|&at| stores[at].1.replaces_supply() && stores[at].1.name() == supply.name());
            if let Some(store) = store.filter(|_| replaced.binary_search(&position).is_ok()) {
                candidate.store = Some(GrowingStore {
                    position: store,
                    energy: checked(
                        network,
                        element,
                        Field::BuildEnergy,
                        supply.field(Field::BuildEnergy).cloned().unwrap_or_default(),
                    )?,
                    has_power: stores[store].1.terms().any(|(term, _)| term == StoreTerm::Power),
                });
            }
            all.push(candidate);
        }
        Ok(all)
    }

    fn new<'a>(
        network: &Network,
        element: Element,
        stated: impl Fn(Field) -> Option<&'a Amount>,
        is_two_way: bool,
    ) -> Result<Option<Self>, BuildError> {
        if stated(Field::BuildCost).is_none() {
            return Ok(None);
        }
        let number = |field, default| {
            checked(network, element, field, stated(field).cloned().unwrap_or(default))
        };
        Ok(Some(Self {
            element,
            cost: number(Field::BuildCost, Amount::ZERO)?,
            limit: number(Field::BuildLimit, Amount::INFINITY)?,
            gains: [
                number(Field::BuildGain, 1.into())?,
                number(Field::BuildBackGain, i32::from(is_two_way).into())?,
            ],
            from: stated(Field::BuildFrom)
                .map(|_| number(Field::BuildFrom, Amount::ZERO))
                .transpose()?,
            store: None,
        }))
    }

    /// The gains at a step.
    pub(crate) fn gains_at(&self, series: &Series, step: usize) -> [Amount; 2] {
        let targets = [Target::BuildGain(self.element), Target::BuildBackGain(self.element)];
        [0, 1].map(|way| match series.value(targets[way], step) {
            Some(gain) => gain.max(Amount::ZERO),
            None => self.gains[way].clone(),
        })
    }

    /// How far a unit with these `gains` raises each term of its store.
    pub(crate) fn store_gains(&self, [up, down]: [Amount; 2]) -> Vec<(StoreTerm, Amount)> {
        let Some(store) = &self.store else { return Vec::new() };
        let powers = [(StoreTerm::Power, up), (StoreTerm::ChargePower, down)]
            .into_iter()
            .filter(|_| store.has_power);
        [(StoreTerm::Energy, store.energy.clone())].into_iter().chain(powers).collect()
    }
}

fn checked(
    network: &Network,
    element: Element,
    field: Field,
    value: Amount,
) -> Result<Amount, BuildError> {
    let may_be_infinite = field == Field::BuildLimit;
    if !value.is_negative() && (value.is_finite() || may_be_infinite) {
        return Ok(value);
    }
    let rule = if may_be_infinite { "0 or more" } else { "finite, and 0 or more" };
    Err(BuildError::Field { element: element.label(network), field, value, rule })
}

/// Zero times an infinity is zero.
pub(crate) fn product(a: &Amount, b: &Amount) -> Amount {
    a.checked_mul(b).unwrap_or_default()
}

pub(crate) fn widen(bounds: &Interval, [up, down]: &[Amount; 2], amount: &Amount) -> Interval {
    let (lower, upper) =
        (bounds.lower() - product(down, amount), bounds.upper() + product(up, amount));
    Interval::new(lower, upper).expect("widening keeps bounds in order")
}

/// The network with each candidate widened by its amount, and with that much less of its limit left.
pub(super) fn widened(network: &Network, candidates: &[Candidate], amounts: &[Amount]) -> Network {
    let built = candidates.iter().zip(amounts).filter(|(_, amount)| amount.is_positive());
    let edits = built.clone().map(|(candidate, amount)| {
        let left =
            candidate.limit.is_finite().then(|| (Field::BuildLimit, &candidate.limit - amount));
        let size = candidate.from.as_ref().map(|from| (Field::BuildFrom, from + amount));
        let bounds = move |own: &Interval| widen(own, &candidate.gains, amount);
        (candidate.element, bounds, left.into_iter().chain(size).collect())
    });
    let mut wider = change(network, edits);
    resize_stores(&mut wider, built, |own, more| own + more);
    wider
}

/// Sets the terms of the candidates' stores, each from its own value and what the candidate's amount brings.
pub(super) fn resize_stores<'a>(
    network: &mut Network,
    amounts: impl Iterator<Item = (&'a Candidate, &'a Amount)>,
    join: fn(Amount, Amount) -> Amount,
) {
    let mut stores: Vec<_> = network.stores().map(|(node, store)| (node, store.clone())).collect();
    for (candidate, amount) in amounts {
        let Some(grown) = &candidate.store else { continue };
        let store = &mut stores[grown.position].1;
        let terms = candidate.store_gains(candidate.gains.clone()).into_iter();
        *store = terms.fold(store.clone(), |it, (term, gain)| {
            it.with(term, join(store.get(term), product(&gain, amount)))
        });
    }
    for at_node in stores.chunk_by(|one, next| one.0 == next.0) {
        network.set_stores(at_node[0].0, at_node.iter().map(|(_, store)| store.clone()));
    }
}

/// The network with other bounds and fields for some arcs and supplies.
pub(super) fn change(
    network: &Network,
    edits: impl Iterator<Item = (Element, impl FnOnce(&Interval) -> Interval, Vec<(Field, Amount)>)>,
) -> Network {
    let (mut changed, mut nodes) = (network.clone(), BTreeSet::new());
    let mut supplies: Vec<(NodeId, Supply)> = network.separate_supplies().collect();
    for (element, bounds, fields) in edits {
        match element {
            Element::Arc(arc) => {
                changed.set_bounds(arc, bounds(network.arc(arc).bounds()));
                fields
                    .into_iter()
                    .for_each(|(field, value)| changed.set_field(arc, field, Some(value)));
            }
            Element::Supply(position) => {
                let (node, supply) = &mut supplies[position];
                let ranged = supply.clone().with_range(bounds(supply.range()));
                *supply = fields
                    .into_iter()
                    .fold(ranged, |it, (field, value)| it.with_field(field, value));
                nodes.insert(*node);
            }
            _ => {}
        }
    }
    for at_node in
        supplies.chunk_by(|one, next| one.0 == next.0).filter(|it| nodes.contains(&it[0].0))
    {
        changed.set_supplies(at_node[0].0, at_node.iter().map(|(_, supply)| supply.clone()));
    }
    changed
}
