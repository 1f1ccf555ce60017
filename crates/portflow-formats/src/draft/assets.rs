//! A power system's lines, generators and loads, whose limits a later table of time series may change.

use std::collections::BTreeMap;

use portflow_graph::{ArcId, NodeId};
use portflow_number::{Amount, Cost, Interval};

use super::supplies::supply;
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
    /// What a load takes.
    Setting,
    Price,
    QuadraticPrice,
}

#[derive(Clone, Copy)]
pub(crate) enum Site {
    Arc { id: ArcId, two_way: bool },
    Bus(NodeId),
}

pub(crate) struct Asset {
    pub(crate) component: Component,
    pub(crate) name: String,
    pub(crate) site: Site,
    /// The least and the greatest size to which it may be built.
    pub(crate) size: [Amount; 2],
    /// The year when it is built, and the first when it is gone.
    pub(crate) years: [Amount; 2],
    /// Whether it may be switched off, and so run below its least.
    pub(crate) may_stop: bool,
    /// What its flow is multiplied by to give a supply.
    pub(crate) sign: Amount,
    /// By [`Term`], at the chosen snapshot.
    pub(crate) terms: [Amount; 5],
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
    /// The snapshot in use, once a series has needed it.
    pub(crate) chosen: Option<usize>,
}

/// A product in which nothing times infinity is nothing.
fn times(first: &Amount, second: &Amount) -> Amount {
    first.checked_mul(second).unwrap_or_default()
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

    fn range(&self, snapshot: Option<usize>, draft: &Draft) -> Result<Interval, String> {
        let period = snapshot.or(draft.assets.chosen).and_then(|at| draft.assets.periods.get(at));
        let range = match (self.site, self.limits(snapshot)) {
            _ if period.is_some_and(|year| !self.stands_in(year)) => Ok(Interval::ZERO),
            (Site::Arc { two_way, .. }, (least, most)) => draft.bounds(least, most, two_way),
            (Site::Bus(_), (least, most)) => {
                let setting = self.term(Term::Setting, snapshot);
                let ends = if self.component == Component::Load {
                    [setting.clone(), setting.clone()]
                } else {
                    [least.unwrap_or_default(), most]
                };
                let [first, second] = ends.map(|end| times(&end, &self.sign));
                let [lower, upper] =
                    if self.sign.is_negative() { [second, first] } else { [first, second] };
                Interval::new(lower, upper).map_err(|error| error.to_string())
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
            Component::StorageUnit if self.sign.is_negative() => Some(Cost::two_way(0, -price)),
            Component::StorageUnit => Some(Cost::two_way(price, 0)),
            _ if quadratic.is_zero() => Some(Cost::linear(price)),
            _ => Some(Cost::quadratic(quadratic, price, 0)),
        }
    }

    fn stands_in(&self, year: &Amount) -> bool {
        (&self.years[0]..&self.years[1]).contains(&year)
    }

    fn varies(&self, periods: &[Amount]) -> bool {
        // Periods ascend, so one that stands in the first and the last stands in all.
        let mut ends = periods.first().into_iter().chain(periods.last());
        self.series.keys().any(|&term| term <= Term::Setting)
            || ends.any(|year| !self.stands_in(year))
    }
}

impl Draft<'_> {
    /// Puts the assets in the network as they are at the chosen snapshot, and gives every snapshot if all are asked for.
    pub(crate) fn finish_assets(&mut self) -> Result<Vec<Snapshot>, String> {
        let list = std::mem::take(&mut self.assets.list);
        let has_costs = self.wants_costs() && self.costs.are_given;
        for asset in &list {
            let cost = has_costs.then(|| asset.cost()).flatten();
            match asset.site {
                Site::Bus(bus) => {
                    let range = asset.range(None, self)?;
                    self.builder.separate_supply(bus, supply(range, Some(&asset.name), cost));
                }
                Site::Arc { id, .. } => {
                    // `--cost` names a column in place of the links' prices.
                    cost.into_iter()
                        .filter(|_| self.options.cost.is_none())
                        .for_each(|cost| self.builder.cost(id, cost));
                    if asset.varies(&self.assets.periods) {
                        self.new_bounds.push((id, asset.range(None, self)?));
                    }
                }
            }
        }
        if self.options.all_snapshots { self.snapshots(&list) } else { Ok(Vec::new()) }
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
            let varies = asset.varies(&self.assets.periods);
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
