//! Whether a mimic can carry a flow at all, and the sets of ports that an assignment leaves the least room.

use portflow_number::scaled::{Scale, Weight};
use portflow_number::{Amount, with_weight};

use super::{Mimic, Scaled, roomy};
use crate::flows::{Probe, Stuck};
use crate::{Error, Settings};

impl Mimic<'_> {
    /// If there is no feasible flow: the smallest set of points that is most overfull, and the same for starved.
    pub fn blocked(&self, settings: &Settings) -> Result<Option<Stuck>, Error> {
        let scale = roomy(self.scale()?)?;
        with_weight!(scale.width(), W => {
            Scaled::new(self, &scale.saturating_units::<W>()).blocked(settings)
        })
    }

    /// What enters through each port in some feasible flow, of which there must be one.
    pub fn feasible_inflows(&self, settings: &Settings) -> Result<Vec<Amount>, Error> {
        let scale = roomy(self.scale()?)?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let scaled = Scaled::new(self, &units);
            let probe = Probe::new(&scaled, settings)?.map_err(|_| Error::failed_check())?;
            let ports = self.inner..self.ground() as usize;
            Ok(ports.map(|port| units.finite_amount(&probe.outflow(port))).collect())
        })
    }

    /// Sets of assigned ports, by their positions here, among which is one with the least room. `is_exact` says that all
    /// ports are assigned, and can have only one sum.
    pub fn tight_sets(
        &self,
        inflows: &[Option<&Amount>],
        is_exact: bool,
        settings: &Settings,
    ) -> Result<Vec<Vec<usize>>, Error> {
        let scale = roomy(self.scale()?.join(&Scale::of(inflows.iter().copied().flatten())?)?)?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let values: Vec<_> = inflows.iter().map(|it| it.map(|it| units.weight(it))).collect();
            let small = Scaled::new(self, &units).shrunk(0, settings)?.ok_or(Error::failed_check())?;
            small.tight_sets(&values, is_exact, settings)
        })
    }
}

impl<W: Weight> Scaled<'_, W> {
    pub(super) fn blocked(&self, settings: &Settings) -> Result<Option<Stuck>, Error> {
        let capacities = self.core.capacities.as_flattened();
        let is_idle = capacities.iter().all(|capacity| *capacity >= W::ZERO)
            && self.terms.iter().all(|term| !term.cuts.iter().any(Amount::is_negative));
        if is_idle { Ok(None) } else { Ok(Probe::new(self, settings)?.err()) }
    }

    /// Once it is [fed](Self::fed), a cut's capacity is the room of the assigned ports on the side away from the rest.
    fn tight_sets(
        &self,
        values: &[Option<W>],
        is_exact: bool,
        settings: &Settings,
    ) -> Result<Vec<Vec<usize>>, Error> {
        let (inner, fed) = (self.core.inner(), self.fed(values));
        let is_assigned = |port: &usize| values.get(*port).is_some_and(Option::is_some);
        let ports_among = |points: Vec<u32>| -> Vec<usize> {
            let ports = points.into_iter().filter_map(|point| (point as usize).checked_sub(inner));
            ports.filter(is_assigned).collect()
        };
        let mut probe = match Probe::new(&fed, settings)? {
            Ok(probe) => probe,
            Err(stuck) => {
                return Ok(stuck
                    .map(ports_among)
                    .into_iter()
                    .filter(|it| !it.is_empty())
                    .collect());
            }
        };
        let mut assigned = (0..values.len()).filter(is_assigned).map(|port| inner + port);
        // Where the ports must balance exactly, a set and its complement have the same room, so any one can be the root.
        let root = if is_exact { assigned.next() } else { None }.unwrap_or(self.core.nodes);
        let mut is_sink = vec![false; fed.core.nodes];
        is_sink[root] = true;
        let (mut least, mut sets) = (self.units.limit().clone(), Vec::new());
        // Every set with a port is tried at its first one, so that port can then be a sink, as in Hao and Orlin's method.
        for point in assigned {
            for is_inward in [false, true] {
                if let Some((room, side)) = probe.least_cut(point, &is_sink, is_inward, &least)? {
                    (least, sets) = (room, vec![ports_among(side)]);
                }
            }
            is_sink[point] = true;
        }
        Ok(sets)
    }
}
