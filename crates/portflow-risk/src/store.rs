//! A store that acts without foresight.

use crate::Offer;

/// A store's numbers for one step. Powers and the inflow are rates.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StoreStep {
    /// The least and the greatest level.
    pub levels: [f64; 2],
    /// The greatest charge, and the greatest discharge.
    pub powers: [f64; 2],
    /// The efficiencies of charge and of discharge.
    pub efficiencies: [f64; 2],
    /// The share of the level that is left after the whole step.
    pub kept: f64,
    /// What flows in by itself.
    pub inflow: f64,
}

/// A store.
#[derive(Debug, Clone)]
pub struct Reservoir {
    /// Its node.
    pub node: u32,
    /// Its level before the first step.
    pub initial: f64,
    /// Whether it starts instead where a series with nothing out would leave it.
    pub is_cyclic: bool,
    /// Its numbers at each step.
    pub steps: Vec<StoreStep>,
}

impl StoreStep {
    /// What the store can do in a step of these hours, from a level.
    pub(crate) fn offer(&self, node: u32, level: f64, hours: f64) -> Offer {
        let idle = self.kept * level + hours * self.inflow;
        let usable = (idle - self.levels[0]).max(0.0) * self.efficiencies[1];
        let room = (self.levels[1] - idle).max(0.0) / self.efficiencies[0];
        // `min` passes over the NaN of nothing in no time.
        let [take, give] =
            [(room, 0), (usable, 1)].map(|(it, way)| (it / hours).min(self.powers[way]));
        let endurance = if give > 0.0 { (usable / self.powers[1]).min(f64::MAX) } else { 0.0 };
        Offer { node, give, take, endurance, used: 0.0 }
    }

    /// The level after a step in which the store discharged at the rate `used`, or charged if that is negative.
    pub(crate) fn level_after(&self, level: f64, used: f64, hours: f64) -> f64 {
        let drawn =
            if used > 0.0 { used / self.efficiencies[1] } else { used * self.efficiencies[0] };
        let change = if hours > 0.0 { hours * (self.inflow - drawn) } else { 0.0 };
        let level = self.kept * level + change;
        // A charge that was meant to fill it does.
        let is_full = level >= self.levels[1] - 1e-12 * self.levels[1].abs();
        if is_full { self.levels[1] } else { level.max(self.levels[0].min(0.0)) }
    }
}
