//! Who chooses the routes, and what each road costs them.

use portflow_graph::{Arc, Field, Network};
use portflow_route::{Principle, TravelTime};

use crate::route::traffic::Traffic;
use crate::route::{Objective, RouteError, RouteQuery};

/// The Bureau of Public Roads' own `b` and `power`.
const USUAL_B: f64 = 0.15;
const USUAL_POWER: f64 = 4.0;

/// How trips choose their routes, for [`Solver::equilibrium`](crate::Solver::equilibrium).
#[derive(Debug, Clone)]
pub struct RouteChoice {
    pub(super) principle: Principle,
    toll_weight: f64,
    length_weight: f64,
}

impl RouteChoice {
    /// Wardrop's user equilibrium: no trip has a quicker path. The value is Beckmann's sum of the times' integrals.
    pub fn selfish() -> Self {
        Self { principle: Principle::Equilibrium, toll_weight: 0.0, length_weight: 0.0 }
    }

    /// The system optimum. The value is the total time, and is least.
    pub fn planned() -> Self {
        Self { principle: Principle::System, ..Self::selfish() }
    }

    /// Adds this many times each arc's [`Toll`](Field::Toll) to its time.
    #[must_use]
    pub fn toll_weight(self, toll_weight: f64) -> Self {
        Self { toll_weight, ..self }
    }

    /// Adds this many times each arc's [`Length`](Field::Length) to its time.
    #[must_use]
    pub fn length_weight(self, length_weight: f64) -> Self {
        Self { length_weight, ..self }
    }

    /// The traffic, and a road for each declared arc. An arc that takes for ever is closed.
    pub(in crate::route) fn roads(
        &self,
        network: &Network,
        query: &RouteQuery,
    ) -> Result<(Traffic, Vec<Road>), RouteError> {
        if query.is_shared {
            return Err(RouteError::SharedRoads);
        }
        if ![self.toll_weight, self.length_weight].iter().all(|it| it.is_finite() && *it >= 0.0) {
            return Err(RouteError::Weight);
        }
        let mut traffic = Traffic::under(network, query, Objective::Utilisation)?;
        let mut roads = vec![Road::default(); traffic.links.len()];
        for ((arc, link), road) in network.arcs().zip(&mut traffic.links).zip(&mut roads) {
            let is_open =
                link.as_ref().is_some_and(|it| it.capacities.iter().any(|it| it.is_positive()));
            let is_endless =
                arc.field(Field::Time).is_some_and(|it| it.is_positive() && !it.is_finite());
            match is_open && !is_endless {
                true => *road = self.road(arc)?,
                false => *link = None,
            }
        }
        Ok((traffic, roads))
    }

    fn road(&self, arc: Arc<'_>) -> Result<Road, RouteError> {
        let term = |field: Field, default: Option<f64>| match arc.field(field) {
            None => default.ok_or_else(|| RouteError::NoTime { arc: arc.to_string() }),
            Some(value) if !value.is_negative() && value.to_f64().is_finite() => Ok(value.to_f64()),
            Some(value) => {
                Err(RouteError::Field { arc: arc.to_string(), field, value: value.clone() })
            }
        };
        let weighed = |field: Field, weight: f64| match weight {
            0.0 => Ok(0.0),
            _ => term(field, Some(0.0)).map(|value| value * weight),
        };
        Ok(Road {
            time: term(Field::Time, None)?,
            b: term(Field::B, Some(USUAL_B))?,
            power: term(Field::Power, Some(USUAL_POWER))?,
            extra: weighed(Field::Toll, self.toll_weight)?
                + weighed(Field::Length, self.length_weight)?,
        })
    }
}

/// The terms of one arc's law.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::route) struct Road {
    time: f64,
    b: f64,
    pub(super) power: f64,
    extra: f64,
}

impl Road {
    pub(super) fn travel_time(&self) -> TravelTime {
        TravelTime::new(self.time, self.b, self.power).plus(self.extra)
    }

    /// The part of the time that no load changes.
    pub(super) fn free_time(&self) -> f64 {
        self.time + self.extra
    }

    /// What a load of this share of the capacity adds to it.
    pub(super) fn delay(&self, share: f64) -> f64 {
        if self.time * self.b > 0.0 { self.time * self.b * share.powf(self.power) } else { 0.0 }
    }
}
