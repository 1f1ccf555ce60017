//! A store as units of a step.

use portflow_power::{Column, Point};

use crate::physics::layout::Layout;
use crate::physics::rounded;
use crate::physics::run::Run;
use crate::{Series, Store, StoreState, StoreTerm};

/// The units of one store. The charge is not positive, so that it and the discharge sum to what enters the node.
#[derive(Debug, Clone, Copy)]
pub(in crate::physics) struct Units {
    pub(in crate::physics) charge: usize,
    pub(in crate::physics) discharge: usize,
    pub(in crate::physics) level: usize,
    pub(in crate::physics) spill: usize,
}

impl Units {
    pub(super) fn of(first_store_unit: usize, position: usize) -> Self {
        let charge = first_store_unit + 4 * position;
        Self { charge, discharge: charge + 1, level: charge + 2, spill: charge + 3 }
    }
}

impl Layout<'_> {
    pub(super) fn store(&self, position: usize) -> Units {
        Units::of(self.first_store_unit, position)
    }
}

/// A store at one step.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub(super) series: &'a Series,
    pub(super) store: &'a Store,
    pub(super) position: usize,
    pub(super) step: usize,
}

impl Terms<'_> {
    pub(super) fn get(self, term: StoreTerm) -> f64 {
        self.series.store_term(self.position, self.store, term, self.step).to_f64()
    }
}

impl Run<'_> {
    /// Gives the stores their bounds at a step, and their costs if those count.
    pub(super) fn open_stores(&mut self, series: &Series, step: usize, has_costs: bool) {
        for (position, (_, store)) in self.layout.network().stores().enumerate() {
            let (terms, units) =
                (Terms { series, store, position, step }, self.layout.store(position));
            let price = |term| if has_costs { terms.get(term) } else { 0.0 };
            let mut charge = Column::new(-terms.get(StoreTerm::ChargePower), 0.0)
                .costing(-price(StoreTerm::ChargeCost));
            let mut discharge =
                Column::new(0.0, terms.get(StoreTerm::Power)).costing(price(StoreTerm::Cost));
            let efficiencies = [StoreTerm::ChargeEfficiency, StoreTerm::DischargeEfficiency];
            // Two units that cancel exactly could both grow without end.
            if charge.cost == discharge.cost && efficiencies.map(|it| terms.get(it)) == [1.0; 2] {
                (discharge.lower, charge.lower) = (charge.lower, 0.0);
            }
            let level = Column::new(terms.get(StoreTerm::Reserve), terms.get(StoreTerm::Energy));
            let spill = Column::new(0.0, terms.get(StoreTerm::Inflow));
            self.dispatch.set_unit(units.charge, charge);
            self.dispatch.set_unit(units.discharge, discharge);
            self.dispatch.set_unit(units.level, level.costing(price(StoreTerm::HoldingCost)));
            self.dispatch.set_unit(units.spill, spill.costing(price(StoreTerm::SpillCost)));
        }
    }

    /// What each store does at a point, rounded as numbers of this size are.
    pub(super) fn store_states(&self, Point { values, .. }: &Point, size: f64) -> Vec<StoreState> {
        let state = |position| {
            let Units { charge, discharge, level, spill } = self.layout.store(position);
            StoreState {
                level: rounded(values[level], size),
                charge: rounded(-values[charge] - values[discharge].min(0.0), size),
                discharge: rounded(values[discharge].max(0.0), size),
                spill: rounded(values[spill], size),
            }
        };
        (0..self.layout.network().stores().count()).map(state).collect()
    }
}
