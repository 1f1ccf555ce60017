//! A run that is moved from step to step.

use std::borrow::Cow;

use crate::physics::layout::Purpose;
use crate::physics::run::Run;
use crate::physics::{Error, Halt, Physics};
use crate::time::{Aim, item_of};
use crate::{Amount, Element, Interval, Network, Outcome, Scenario, Series, Supply, Target};

/// A bound that is a factor times a column.
struct Varying<'a> {
    edge: usize,
    /// 0 for the lower bound, and 1 for the upper.
    end: usize,
    factor: f64,
    column: &'a [Amount],
}

/// Gives the run of any step. Where only bounds vary it is one run, so each solve starts from the last.
#[derive(Clone)]
pub(in crate::physics) struct Stepper<'a> {
    pub(super) physics: Physics<'a>,
    pub(super) series: &'a Series,
    purpose: Purpose<'a>,
    varying: &'a [Varying<'a>],
    /// The run for all steps, and the bounds that the network itself gives its edges.
    shared: Option<(Run<'a>, &'a [[f64; 2]])>,
}

/// The same network and series, but that a supply which stands in for a store puts nothing in and costs nothing.
fn without_stand_ins<'a>(
    network: &'a Network,
    series: &'a Series,
) -> (Cow<'a, Network>, Cow<'a, Series>) {
    let replaced = network.replaced_supplies();
    if replaced.is_empty() {
        return (Cow::Borrowed(network), Cow::Borrowed(series));
    }
    let (mut changed, mut series) = (network.clone(), series.clone());
    let mut supplies: Vec<_> = network.separate_supplies().collect();
    for &position in &replaced {
        let (_, supply) = &mut supplies[position];
        *supply = supply.name().into_iter().fold(Supply::new(Interval::ZERO), Supply::named);
    }
    for own in supplies.chunk_by(|one, next| one.0 == next.0) {
        if !network.stores_at(own[0].0).is_empty() {
            changed.set_supplies(own[0].0, own.iter().map(|it| it.1.clone()));
        }
    }
    series.retain(|target| {
        !matches!(target.element(), Some(Element::Supply(at)) if replaced.binary_search(&at).is_ok())
    });
    (Cow::Owned(changed), Cow::Owned(series))
}

/// Each bound that varies: its element, its end, its factor and its column.
fn varying_bounds(series: &Series) -> impl Iterator<Item = (Element, usize, &Amount, &[Amount])> {
    series.targets().filter_map(|(target, factor, column)| match target {
        Target::Lower(element) => Some((element, 0, factor, &column[..])),
        Target::Upper(element) => Some((element, 1, factor, &column[..])),
        _ => None,
    })
}

/// Scenarios that between them reach the extremes of every bound that has a cost.
fn extremes(network: &Network, series: &Series) -> Vec<Scenario> {
    let supplies: Vec<_> = network.supply_terms().collect();
    let reach = |(element, _, factor, column): (_, _, &Amount, &[Amount])| {
        let widened = |own: &Interval| {
            let ends = [column.iter().min()?, column.iter().max()?];
            let [one, other] = ends.map(|it| factor.checked_mul(it).unwrap_or_default());
            let lower = own.lower().min(&one).min(&other).clone();
            Interval::new(lower, own.upper().max(&one).max(&other).clone()).ok()
        };
        match element {
            Element::Arc(arc) if network.arc(arc).cost().is_some() => {
                Some(Scenario::default().with_arc(arc, widened(network.arc(arc).bounds())?))
            }
            Element::Supply(at) if supplies[at].2.is_some() => {
                Some(Scenario::default().with_supply(at, widened(supplies[at].1)?))
            }
            _ => None,
        }
    };
    varying_bounds(series).filter_map(reach).collect()
}

impl Physics<'_> {
    /// Lends `work` a stepper over a series, in which stores take the place of their stand-ins.
    pub(in crate::physics) fn stepping<T>(
        &self,
        series: &Series,
        aim: Aim,
        work: impl Fn(Stepper<'_>) -> T,
    ) -> Result<T, Error> {
        let (network, series) = without_stand_ins(self.network, series);
        let (physics, series) = (Physics { network: &network, ..*self }, &*series);
        let changes_layout = |target| match target {
            Target::Price(_) | Target::PriceAgainst(_) | Target::QuadraticPrice(_) => {
                aim == Aim::Cost
            }
            _ => matches!(target, Target::Efficiency(_)),
        };
        let purpose = |scenarios| match aim {
            Aim::Serve => Purpose::Relief,
            Aim::Cost => Purpose::Costs(scenarios),
        };
        let stepper =
            Stepper { physics, series, purpose: purpose(&[]), varying: &[], shared: None };
        if series.targets().any(|it| changes_layout(it.0)) {
            return Ok(work(stepper));
        }
        let varying = varying_bounds(series).map(|(element, end, factor, column)| Varying {
            edge: item_of(&network, element),
            end,
            factor: factor.to_f64(),
            column,
        });
        let varying = &Vec::from_iter(varying);
        let extremes = if aim == Aim::Cost { extremes(&network, series) } else { Vec::new() };
        let shared = physics.ask_securely(purpose(&extremes), |run| {
            let own = run.bounds.clone();
            Ok(work(Stepper { varying, shared: Some((run, &own)), ..stepper }))
        })?;
        Ok(match shared {
            Outcome::Feasible(found) => found.into_found(),
            // The network's own bounds conflict, which those of a step may not.
            Outcome::Infeasible(_) => work(stepper),
        })
    }
}

impl Stepper<'_> {
    /// Whether every step has the same layout.
    pub(super) fn is_uniform(&self) -> bool {
        self.shared.is_some()
    }

    /// Lends `ask` the run of a step. Any edge's bounds that it changes are put back before the next.
    pub(in crate::physics) fn at<T>(
        &mut self,
        step: usize,
        ask: impl FnOnce(&mut Run<'_>) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let Some((run, own)) = &mut self.shared else {
            let network = &self.series.network_at(self.physics.network, step);
            let physics = Physics { network, ..self.physics };
            return match physics.ask_securely(self.purpose, |mut run| ask(&mut run))? {
                Outcome::Feasible(found) => Ok(found.into_found()),
                Outcome::Infeasible(conflict) => Err(Halt::Infeasible(Box::new(conflict))),
            };
        };
        let mut bounds = own.to_vec();
        for &Varying { edge, end, factor, column } in self.varying {
            let value = factor * column.get(step).unwrap_or(&column[0]).to_f64();
            bounds[edge][end] = if value.is_nan() { 0.0 } else { value };
        }
        for (edge, [lower, upper]) in bounds.into_iter().enumerate() {
            let wanted = [lower.min(upper), upper];
            if run.bounds[edge] != wanted {
                // Bounds that were refused must not pass for set at the next step.
                run.set(edge, wanted).inspect_err(|_| run.bounds[edge] = [f64::NAN; 2])?;
            }
        }
        ask(run)
    }
}
