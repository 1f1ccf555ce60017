//! A power system's assets over all its snapshots: its stores, and its series.

use std::collections::BTreeMap;
use std::sync::Arc;

use portflow_graph::{Element, Field, Series, Store, StoreTerm, Target};
use portflow_number::Amount;

use super::Draft;
use super::assets::{Asset, Component, Site, Term};

/// What an asset has besides its limits and prices.
#[derive(Default)]
pub(crate) struct Figures {
    pub(crate) is_cyclic: bool,
    pub(crate) carrier: String,
    /// By PyPSA's name for each: one value, or one for each snapshot.
    pub(crate) values: BTreeMap<&'static str, Vec<Amount>>,
}

#[derive(Default)]
pub(crate) struct Ties {
    figures: BTreeMap<(u8, String), Figures>,
    /// By carrier and attribute.
    pub(crate) carriers: BTreeMap<[String; 2], Amount>,
    /// The carriers' attribute that is limited, and its limit.
    pub(crate) limit: Option<(String, Amount)>,
    /// For stores, for costs and for energy. They are empty without a table of snapshots.
    pub(crate) weightings: [Vec<Amount>; 3],
    pub(crate) series: Option<Series>,
    /// What ties the snapshots together, or varies with them, and is in neither the series nor the stores.
    pub(crate) left_out: Vec<String>,
}

/// A factor, and a column of one value or of one for each snapshot.
type Product = (Amount, Vec<Amount>);

/// The value of a figure that is not given.
fn usual(name: &str) -> Amount {
    match name {
        _ if name.starts_with("ramp") => Amount::INFINITY,
        _ => u8::from(name.starts_with("efficiency") || ["max_hours", "e_max_pu"].contains(&name))
            .into(),
    }
}

impl Figures {
    pub(crate) fn get(&self, name: &str) -> Vec<Amount> {
        self.values.get(name).cloned().unwrap_or_else(|| vec![usual(name)])
    }
}

impl Ties {
    pub(crate) fn leave_out(&mut self, name: &str) {
        if self.left_out.iter().all(|other| other != name) {
            self.left_out.push(name.to_owned());
        }
    }

    pub(crate) fn figures(&mut self, component: Component, name: &str) -> &mut Figures {
        self.figures.entry((component as u8, name.to_owned())).or_default()
    }

    /// What a unit of an asset's carrier counts against the limit, unless that is nothing.
    fn emission(&self, figures: &Figures) -> Option<Amount> {
        let key = [figures.carrier.clone(), self.limit.as_ref()?.0.clone()];
        self.carriers.get(&key).filter(|rate| !rate.is_zero()).cloned()
    }
}

impl Asset {
    pub(super) fn column(&self, term: Term) -> Vec<Amount> {
        let varying = self.series.get(&term).filter(|values| !values.is_empty());
        varying.cloned().unwrap_or_else(|| vec![self.terms[term as usize].clone()])
    }

    fn has_series(&self, term: Term) -> bool {
        self.series.contains_key(&term)
    }

    /// Each term of the store that it is.
    fn store_terms(&self, figures: &Figures) -> Vec<(StoreTerm, Product)> {
        let (size, one) = (|| self.size[1].clone(), || Amount::from(1));
        let mut terms = vec![
            (
                StoreTerm::Retention,
                (one(), figures.get("standing_loss").iter().map(|loss| one() - loss).collect()),
            ),
            (StoreTerm::Cost, (one(), self.column(Term::Price))),
            (StoreTerm::HoldingCost, (one(), figures.get("marginal_cost_storage"))),
        ];
        terms.extend(match self.component {
            Component::Store => vec![
                (StoreTerm::Energy, (size(), figures.get("e_max_pu"))),
                (
                    StoreTerm::Reserve,
                    (
                        self.size[usize::from(figures.get("e_min_pu")[0].is_negative())].clone(),
                        figures.get("e_min_pu"),
                    ),
                ),
                (StoreTerm::Initial, (one(), figures.get("e_initial"))),
                (StoreTerm::ChargeCost, (-one(), self.column(Term::Price))),
            ],
            _ => vec![
                (StoreTerm::Energy, (size(), figures.get("max_hours"))),
                (StoreTerm::Power, (size(), self.column(Term::Most))),
                (StoreTerm::ChargePower, (-size(), self.column(Term::Least))),
                (StoreTerm::Initial, (one(), figures.get("state_of_charge_initial"))),
                (StoreTerm::ChargeEfficiency, (one(), figures.get("efficiency_store"))),
                (StoreTerm::DischargeEfficiency, (one(), figures.get("efficiency_dispatch"))),
                (StoreTerm::Inflow, (one(), figures.get("inflow"))),
                (StoreTerm::SpillCost, (one(), figures.get("spill_cost"))),
            ],
        });
        // A reservoir that cannot be pumped has no efficiency for that.
        let is_zero = |wanted| {
            terms.iter().any(|(term, it)| *term == wanted && it.1.iter().all(Amount::is_zero))
        };
        if is_zero(StoreTerm::ChargePower) {
            terms.retain(|(term, _)| *term != StoreTerm::ChargeEfficiency);
        }
        terms
    }
}

impl Draft<'_> {
    /// Adds the stores, and makes the series. The assets must be the last supplies of their buses.
    pub(super) fn finish_ties(&mut self, mut list: Vec<Asset>) -> Result<(), String> {
        let [hours, costs, energy] = std::mem::take(&mut self.ties.weightings);
        let steps = self.assets.snapshots.len();
        let mut series = Series::new(steps);
        if hours.len() == steps {
            series = Series::with_hours(hours);
            series.set_weights(costs, energy);
        }
        series.set_names(self.assets.snapshots.iter().map(|[name, _]| name.clone()).collect());
        self.add_asset_stores(&list, &mut series);
        if steps == 0 {
            return Ok(());
        }
        if !self.assets.periods.is_empty() {
            self.ties.leave_out("investment_periods");
        }
        let supplies = self.network().supply_terms().enumerate();
        let mut ends: BTreeMap<_, _> = supplies.map(|(at, (bus, ..))| (bus, at + 1)).collect();
        while let Some(asset) = list.pop() {
            let element = match asset.site {
                Site::Bus(bus) => {
                    Element::Supply(*ends.entry(bus).and_modify(|end| *end -= 1).or_default())
                }
                Site::Arc { id, .. } => Element::Arc(id),
            };
            self.vary_bounds(&asset, element, &mut series)?;
            self.vary_gains(&asset, element, &mut series)?;
            self.vary_laws(&asset, element, &mut series);
        }
        self.ties
            .limit
            .iter()
            .filter(|it| it.1.is_finite())
            .for_each(|(_, most)| series.limit_emissions(most.clone()));
        self.ties.series = Some(series);
        Ok(())
    }

    fn add_asset_stores(&mut self, list: &[Asset], series: &mut Series) {
        let is_store =
            |asset: &&Asset| matches!(asset.component, Component::StorageUnit | Component::Store);
        let mut added = Vec::new();
        for (asset, bus) in list
            .iter()
            .filter(is_store)
            .filter_map(|it| if let Site::Bus(bus) = it.site { Some((it, bus)) } else { None })
        {
            let figures = std::mem::take(self.ties.figures(asset.component, &asset.name));
            let mut terms = asset.store_terms(&figures);
            terms.extend(
                self.ties
                    .emission(&figures)
                    .map(|rate| (StoreTerm::Emission, (rate, vec![1.into()]))),
            );
            let at = self.assets.chosen.unwrap_or(0);
            let store = terms.iter().fold(Store::new(0), |store, (term, (factor, column))| {
                store.with(
                    *term,
                    factor.checked_mul(column.get(at).unwrap_or(&column[0])).unwrap_or_default(),
                )
            });
            let is_plain = asset.sign == 1.into()
                && asset.column(Term::QuadraticPrice).iter().all(Amount::is_zero)
                && !asset.column(Term::Setting).iter().any(Amount::is_finite)
                && self.assets.periods.is_empty();
            if !is_plain || store.fault().is_some() {
                self.ties.leave_out("state_of_charge");
                continue;
            }
            added.push((bus, self.network().stores_at(bus).len(), terms, figures.is_cyclic));
            self.builder.store(
                bus,
                store.named(&asset.name).cyclic(figures.is_cyclic).replacing_supply(true),
            );
        }
        let buses: Vec<_> = self.network().stores().map(|(bus, _)| bus).collect();
        for (bus, place, terms, is_cyclic) in added {
            let position = buses.partition_point(|&other| other < bus) + place;
            for (term, (factor, mut column)) in terms {
                // PyPSA takes no standing loss from the initial level.
                if term == StoreTerm::Retention && !is_cyclic && column[0] != 1.into() {
                    column.resize(series.steps().max(1), column[0].clone());
                    column[0] = 1.into();
                } else if column.len() == 1 {
                    continue;
                }
                series.vary(Target::Store(position, term), factor, column);
            }
        }
    }

    fn vary_bounds(
        &self,
        asset: &Asset,
        element: Element,
        series: &mut Series,
    ) -> Result<(), String> {
        if !asset.varies(&self.assets) {
            return Ok(());
        }
        let is_simple = self.assets.periods.is_empty() && matches!(element, Element::Supply(_));
        let ends = [Target::Lower(element), Target::Upper(element)];
        if is_simple && asset.component == Component::Load {
            let sizes: Arc<[Amount]> = asset.column(Term::Setting).into();
            ends.into_iter().for_each(|end| series.vary(end, asset.sign.clone(), sizes.clone()));
            return Ok(());
        }
        // Nearly all of a year's numbers are shares of a fixed size, which need not be multiplied out.
        let shares = [Term::Least, Term::Most].map(|term| asset.column(term));
        let share = |end: usize, step: usize| shares[end].get(step).unwrap_or(&shares[end][0]);
        let is_share = is_simple
            && asset.component == Component::Generator
            && (asset.size[0] == asset.size[1] && !asset.may_stop && asset.sign.is_positive())
            && !asset.column(Term::Setting).iter().any(Amount::is_finite)
            && (0..series.steps()).all(|step| share(0, step) <= share(1, step));
        if is_share {
            let size = &asset.size[0] * &asset.sign;
            ends.into_iter()
                .zip(shares)
                .for_each(|(end, shares)| series.vary(end, size.clone(), shares));
            return Ok(());
        }
        let ranges: Vec<_> = (0..series.steps())
            .map(|step| asset.range(Some(step), self))
            .collect::<Result<_, _>>()?;
        series.vary(ends[0], 1, Vec::from_iter(ranges.iter().map(|range| range.lower().clone())));
        series.vary(ends[1], 1, Vec::from_iter(ranges.iter().map(|range| range.upper().clone())));
        Ok(())
    }

    /// Prices, efficiencies, ramp limits and emissions. They are for the asset's own flow, which is the supply over the sign.
    fn vary_laws(&mut self, asset: &Asset, element: Element, series: &mut Series) {
        let Some(scale) = Amount::from(1).checked_div(&asset.sign) else { return };
        let is_priced = matches!(element, Element::Supply(_)) || self.options.cost.is_none();
        let only_charges = asset.side.as_ref().is_some_and(|side| side.upper().is_zero());
        if is_priced && !only_charges && asset.has_series(Term::Price) {
            let prices: Arc<[Amount]> = asset.column(Term::Price).into();
            // A storage unit pays only for what it discharges.
            let pays = |is_positive| {
                asset.component != Component::StorageUnit || scale.is_positive() == is_positive
            };
            for (target, factor) in [
                (Target::Price(element), pays(true).then(|| scale.clone())),
                (Target::PriceAgainst(element), pays(false).then(|| -&scale)),
            ] {
                series.vary(target, factor.unwrap_or_default(), prices.clone());
            }
        }
        if is_priced && !only_charges && asset.has_series(Term::QuadraticPrice) {
            series.vary(
                Target::QuadraticPrice(element),
                &scale * &scale,
                asset.column(Term::QuadraticPrice),
            );
        }
        if let (Element::Arc(arc), true) = (element, asset.has_series(Term::Efficiency)) {
            let (shares, own) = (asset.column(Term::Efficiency), self.network().arc(arc));
            let is_one_way = (0..series.steps())
                .all(|step| !series.bounds(element, own.bounds(), step).lower().is_negative());
            let has_other_law = own.field(Field::Efficiency).is_none()
                && asset.terms[Term::Efficiency as usize] != 1.into();
            match is_one_way && !has_other_law && shares.iter().all(Amount::is_positive) {
                true => series.vary(Target::Efficiency(arc), 1, shares),
                false => self.ties.leave_out("links-efficiency"),
            }
        }
        if !matches!(asset.component, Component::Generator | Component::Link) {
            return;
        }
        let figures = std::mem::take(self.ties.figures(asset.component, &asset.name));
        let mut ramps = [Target::RampUp(element), Target::RampDown(element)];
        ramps.rotate_left(usize::from(scale.is_negative()));
        for (target, name) in ramps.into_iter().zip(["ramp_limit_up", "ramp_limit_down"]) {
            match figures.values.get(name).filter(|shares| shares.iter().any(Amount::is_finite)) {
                // A unit that starts or stops has other limits.
                Some(_) if asset.may_stop || !self.assets.periods.is_empty() => {
                    self.ties.leave_out(name)
                }
                Some(shares) => {
                    series.vary(target, &asset.size[1] * asset.sign.abs(), shares.clone())
                }
                None => {}
            }
        }
        if let Some(rate) =
            self.ties.emission(&figures).filter(|_| asset.component == Component::Generator)
        {
            let per_unit = |share: &Amount| rate.checked_div(share).unwrap_or(Amount::INFINITY);
            series.vary(
                Target::Emission(element),
                scale,
                Vec::from_iter(figures.get("efficiency").iter().map(per_unit)),
            );
        }
    }
}
