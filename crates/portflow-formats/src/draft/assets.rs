//! A power system's lines, generators and loads, whose limits a later table of time series may change.

use std::collections::BTreeMap;

use portflow_graph::{ArcId, NodeId};
use portflow_number::{Amount, Cost, Interval};

use super::laws::Law;
use super::quantities::Quantity;
use super::supplies::{supply, with_values};
use super::{Draft, Snapshot};
use crate::words::quoted;

/// A kind of asset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Component {
    Line,
    Transformer,
    Link,
    Generator,
    Load,
    StorageUnit,
    Store,
}

/// A number that may vary with time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Term {
    /// The least flow, as a share of the asset's size.
    Least,
    Most,
    /// What a load takes, or the flow at which another asset is held. It is infinite if there is none.
    Setting,
    Price,
    QuadraticPrice,
    /// The share of a link's flow that arrives.
    Efficiency,
}

#[derive(Clone, Copy)]
pub(crate) enum Site {
    Arc { id: ArcId, two_way: bool },
    Bus(NodeId),
}

#[derive(Clone)]
pub(crate) struct Asset {
    pub(crate) component: Component,
    pub(crate) name: String,
    pub(crate) site: Site,
    /// The least and the greatest size to which it may be built.
    pub(crate) size: [Amount; 2],
    /// The cost of each unit of size, if it may grow.
    pub(crate) capital_cost: Option<Amount>,
    /// The year when it is built, and the first when it is gone.
    pub(crate) years: [Amount; 2],
    /// Whether it may be switched off, and so run below its least.
    pub(crate) may_stop: bool,
    /// What its flow is multiplied by to give a supply.
    pub(crate) sign: Amount,
    /// By [`Term`], at the chosen snapshot.
    pub(crate) terms: [Amount; 6],
    /// For a generator, 0 if it is marked as the slack, and else 1.
    pub(crate) slack_rank: Option<u8>,
    /// The directions in which it may run, if it is only a part of an asset.
    pub(crate) side: Option<Interval>,
    pub(crate) values: Vec<(Quantity, Amount)>,
    /// The terms that vary: at every snapshot, if all are asked for.
    pub(crate) series: BTreeMap<Term, Vec<Amount>>,
}

#[derive(Default)]
pub(crate) struct Assets {
    pub(crate) list: Vec<Asset>,
    /// Each snapshot's name, and what its row starts with.
    pub(crate) snapshots: Vec<[String; 2]>,
    /// Each snapshot's year, if there are investment periods.
    pub(crate) periods: Vec<Amount>,
    /// How many hours of a store's energy each snapshot draws on, if the table says.
    pub(crate) store_hours: Vec<Amount>,
    /// The figures of an export's own types, by their name and how many they are.
    pub(crate) types: BTreeMap<(String, usize), Vec<f64>>,
    pub(crate) laws: Vec<(ArcId, Law)>,
    /// Whether the export is from before PyPSA 1, where a `p_set` that does not vary is only for power flows.
    pub(crate) is_early: bool,
    /// The snapshot in use, once a series has needed it.
    pub(crate) chosen: Option<usize>,
}

/// A product in which nothing times infinity is nothing.
fn times(first: &Amount, second: &Amount) -> Amount {
    first.checked_mul(second).unwrap_or_default()
}

fn between([lower, upper]: [Amount; 2]) -> Result<Interval, String> {
    Interval::new(lower, upper).map_err(|error| error.to_string())
}

impl Asset {
    fn term(&self, term: Term, snapshot: Option<usize>) -> &Amount {
        let varying = snapshot.and_then(|snapshot| self.series.get(&term)?.get(snapshot));
        varying.unwrap_or(&self.terms[term as usize])
    }

    /// The least and the greatest flow at any size. A line has no least of its own, nor has a two-way link whose least is 0.
    pub(crate) fn limits(&self, snapshot: Option<usize>) -> (Option<Amount>, Amount) {
        let at_each_size =
            |term| self.size.each_ref().map(|size| times(size, self.term(term, snapshot)));
        let ([low, other_low], [high, other_high]) =
            (at_each_size(Term::Least), at_each_size(Term::Most));
        let (mut least, mut most) = (low.min(other_low), high.max(other_high));
        if self.may_stop {
            (least, most) = (least.min(Amount::ZERO), most.max(Amount::ZERO));
        }
        let is_two_way = matches!(self.site, Site::Arc { two_way: true, .. });
        (Some(least).filter(|least| !(is_two_way && least.is_zero())), most)
    }

    pub(super) fn range(&self, snapshot: Option<usize>, draft: &Draft) -> Result<Interval, String> {
        let period = snapshot.or(draft.assets.chosen).and_then(|at| draft.assets.periods.get(at));
        let setting = self.term(Term::Setting, snapshot);
        let is_held = setting.is_finite() || self.component == Component::Load;
        let range = match (self.site, self.limits(snapshot)) {
            _ if period.is_some_and(|year| !self.stands_in(year)) => Ok(Interval::ZERO),
            (Site::Arc { .. }, _) if is_held => between([setting.clone(), setting.clone()]),
            (Site::Arc { two_way, .. }, (least, most)) => draft.bounds(least, most, two_way),
            (Site::Bus(_), (least, most)) => {
                let ends = match draft
                    .assets
                    .store_hours
                    .get(snapshot.or(draft.assets.chosen).unwrap_or(0))
                {
                    _ if is_held => [setting.clone(), setting.clone()],
                    Some(hours) if self.component == Component::Store => {
                        [least.unwrap_or_default(), most]
                            .map(|end| end.checked_div(hours).unwrap_or(end))
                    }
                    _ => [least.unwrap_or_default(), most],
                };
                let [first, second] = ends.map(|end| match &self.side {
                    Some(side) => {
                        times(&end.clamp(side.lower().clone(), side.upper().clone()), &self.sign)
                    }
                    None => times(&end, &self.sign),
                });
                between(if self.sign.is_negative() { [second, first] } else { [first, second] })
            }
        };
        range.map_err(|cause| {
            let name =
                snapshot.or(draft.assets.chosen).map(|at| quoted(&draft.assets.snapshots[at][0]));
            let when = name.map(|name| format!(" at the snapshot {name}")).unwrap_or_default();
            format!("the limits of {}{when} are impossible: {cause}", quoted(&self.name))
        })
    }

    fn cost(&self) -> Option<Cost> {
        let [price, quadratic] =
            [Term::Price, Term::QuadraticPrice].map(|term| self.term(term, None));
        // Prices are for the asset's own flow, which is the supply over the sign.
        let price = price.checked_div(&self.sign)?;
        let quadratic = quadratic.checked_div(&times(&self.sign, &self.sign))?;
        match self.component {
            Component::Line | Component::Transformer | Component::Load => None,
            Component::Link if price.is_zero() && quadratic.is_zero() => None,
            // Only what is discharged is paid for.
            _ if self.side.as_ref().is_some_and(|side| side.upper().is_zero()) => None,
            _ if self.side.is_some() => Some(Cost::quadratic(quadratic, price, 0)),
            Component::StorageUnit if self.sign.is_negative() => Some(Cost::two_way(0, -price)),
            Component::StorageUnit => Some(Cost::two_way(price, 0)),
            _ if quadratic.is_zero() => Some(Cost::linear(price)),
            _ => Some(Cost::quadratic(quadratic, price, 0)),
        }
    }

    /// The asset, as two if only its discharge has a quadratic price: no one cost has that shape.
    fn parts(self) -> impl Iterator<Item = Self> {
        let is_split = self.component == Component::StorageUnit
            && !self.terms[Term::QuadraticPrice as usize].is_zero();
        let charging = is_split.then(|| Self {
            name: format!("{} (charging)", self.name),
            side: Some(-Interval::NON_NEGATIVE),
            ..self.clone()
        });
        [Self { side: is_split.then_some(Interval::NON_NEGATIVE), ..self }]
            .into_iter()
            .chain(charging)
    }

    fn stands_in(&self, year: &Amount) -> bool {
        (&self.years[0]..&self.years[1]).contains(&year)
    }

    pub(super) fn varies(&self, Assets { periods, store_hours, .. }: &Assets) -> bool {
        // Periods ascend, so one that stands in the first and the last stands in all.
        let mut ends = periods.first().into_iter().chain(periods.last());
        self.series.keys().any(|&term| term <= Term::Setting)
            || (self.component == Component::Store
                && store_hours.windows(2).any(|it| it[0] != it[1]))
            || ends.any(|year| !self.stands_in(year))
    }
}

impl Draft<'_> {
    /// Puts the assets in the network as they are at the chosen snapshot, and gives every snapshot if all are asked for.
    pub(crate) fn finish_assets(&mut self) -> Result<Vec<Snapshot>, String> {
        let mut list: Vec<_> = self.assets.list.drain(..).flat_map(Asset::parts).collect();
        list.iter_mut().try_for_each(|asset| self.let_grow(asset))?;
        self.finish_laws();
        self.mark_references(&list);
        let has_costs = self.wants_costs() && self.costs.are_given;
        for asset in &list {
            let cost = has_costs.then(|| asset.cost()).flatten();
            match asset.site {
                Site::Bus(bus) => {
                    let range = asset.range(None, self)?;
                    let mut values = asset.values.clone();
                    if self.is_held(asset) {
                        values.push((Quantity::SetPoint, range.upper().clone()));
                    }
                    let supply = supply(range, Some(&asset.name), cost);
                    self.builder.separate_supply(bus, with_values(supply, values));
                }
                Site::Arc { id, .. } => {
                    // `--cost` names a column in place of the links' prices.
                    cost.into_iter()
                        .filter(|_| self.options.cost.is_none())
                        .for_each(|cost| self.builder.cost(id, cost));
                    let is_held = self.is_held(asset);
                    if is_held || asset.varies(&self.assets) {
                        self.new_bounds.push((id, asset.range(None, self)?));
                    }
                    let setting = asset.terms[Term::Setting as usize].clone();
                    let values = asset
                        .values
                        .iter()
                        .cloned()
                        .chain(is_held.then_some((Quantity::SetPoint, setting)));
                    values.for_each(|(quantity, value)| self.builder.field(id, quantity, value));
                    self.finish_link(id, asset);
                }
            }
        }
        let snapshots =
            if self.options.all_snapshots { self.snapshots(&list)? } else { Vec::new() };
        if self.options.as_series {
            self.finish_ties(list)?;
        }
        Ok(snapshots)
    }

    /// Whether an asset other than a load is held at a set point. One beyond its limits gets a warning.
    fn is_held(&mut self, asset: &Asset) -> bool {
        let setting = &asset.terms[Term::Setting as usize];
        if asset.component == Component::Load || !setting.is_finite() {
            return false;
        }
        let (least, most) = asset.limits(None);
        let warning = "some `p_set` is beyond its asset's limits, and was used, as in a power flow"
            .to_owned();
        let is_beyond = *setting > most || least.is_some_and(|least| *setting < least);
        if is_beyond && asset.component != Component::Store && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
        true
    }

    fn finish_link(&mut self, id: ArcId, asset: &Asset) {
        let arc = self.network().arc(id);
        let Some(to) = arc.to().filter(|_| arc.field(Quantity::Efficiency).is_none()) else {
            return;
        };
        let may_reverse = |&term: &Term| {
            asset
                .series
                .get(&term)
                .into_iter()
                .flatten()
                .chain([asset.term(term, None)])
                .any(Amount::is_negative)
        };
        let is_one_way = !arc.bounds().lower().is_negative()
            && ![Term::Least, Term::Setting].iter().any(may_reverse);
        let share = asset.terms[Term::Efficiency as usize].clone();
        if share.is_finite() {
            self.deliver(id, to, share, is_one_way);
        }
        if self.options.all_snapshots && asset.series.contains_key(&Term::Efficiency) {
            self.builder.leave_out("links-efficiency");
        }
    }

    fn snapshots(&self, list: &[Asset]) -> Result<Vec<Snapshot>, String> {
        // The assets were added last, so counting back from the end of a bus's supplies finds each.
        let mut ends: BTreeMap<NodeId, usize> = self
            .network()
            .separate_supplies()
            .enumerate()
            .map(|(at, (bus, _))| (bus, at + 1))
            .collect();
        let (mut supplies, mut arcs) = (Vec::new(), Vec::new());
        for asset in list.iter().rev() {
            let varies = asset.varies(&self.assets);
            match asset.site {
                Site::Bus(bus) => {
                    let position = *ends.entry(bus).and_modify(|end| *end -= 1).or_default();
                    supplies.extend(varies.then_some((position, asset)));
                }
                Site::Arc { id, .. } => arcs.extend(varies.then_some((id, asset))),
            }
        }
        supplies.sort_unstable_by_key(|&(position, _)| position);
        arcs.reverse();
        let snapshot = |(at, [name, _]): (usize, &[String; 2])| {
            let range = |asset: &Asset| asset.range(Some(at), self);
            Ok(Snapshot {
                name: name.clone(),
                supplies: supplies
                    .iter()
                    .map(|&(key, it)| Ok((key, range(it)?)))
                    .collect::<Result<_, String>>()?,
                arcs: arcs
                    .iter()
                    .map(|&(key, it)| Ok((key, range(it)?)))
                    .collect::<Result<_, String>>()?,
            })
        };
        self.assets.snapshots.iter().enumerate().map(snapshot).collect()
    }
}
