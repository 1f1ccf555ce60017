//! What happens at each step, as a caller reads it.

use portflow_graph::{ArcId, Series};
use portflow_number::Amount;

use crate::Shortfall;

/// What a store does in one step.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct StoreState {
    pub(crate) level: Amount,
    pub(crate) charge: Amount,
    pub(crate) discharge: Amount,
    pub(crate) spill: Amount,
}

impl StoreState {
    /// Its level at the end of the step.
    pub fn level(&self) -> &Amount {
        &self.level
    }

    /// The rate at which it takes from its node.
    pub fn charge(&self) -> &Amount {
        &self.charge
    }

    /// The rate at which it gives to its node.
    pub fn discharge(&self) -> &Amount {
        &self.discharge
    }

    /// The rate at which its inflow is spilt.
    pub fn spill(&self) -> &Amount {
        &self.spill
    }
}

/// One step of a [`Timeline`]. All but the levels of stores are rates.
///
/// The lists are empty if only the values were asked for. [`serve_series`](crate::Solver::serve_series) gives no cost and
/// no prices, and gives flows only where stores tie the steps together.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Step {
    pub(crate) demand: Amount,
    pub(crate) unserved: Amount,
    pub(crate) stranded: Amount,
    pub(crate) cost: Amount,
    pub(crate) arcs: Vec<Amount>,
    pub(crate) supplies: Vec<Amount>,
    pub(crate) angles: Vec<Amount>,
    pub(crate) prices: Vec<Amount>,
    pub(crate) stores: Vec<StoreState>,
}

impl Step {
    pub(crate) fn of(totals: &Shortfall) -> Self {
        let [demand, unserved, stranded] =
            [totals.demand(), totals.unserved(), totals.stranded()].map(Amount::clone);
        Self { demand, unserved, stranded, ..Self::default() }
    }

    /// All that the demands must take.
    pub fn demand(&self) -> &Amount {
        &self.demand
    }

    /// How much of that they do not.
    pub fn unserved(&self) -> &Amount {
        &self.unserved
    }

    /// How much forced production falls short.
    pub fn stranded(&self) -> &Amount {
        &self.stranded
    }

    /// The cost of an hour of this step.
    pub fn cost(&self) -> &Amount {
        &self.cost
    }

    /// The flow on every declared arc, ports included, by [`ArcId::index`].
    pub fn arcs(&self) -> &[Amount] {
        &self.arcs
    }

    /// What each of the [separate supplies](crate::Network::separate_supplies) puts in.
    pub fn supplies(&self) -> &[Amount] {
        &self.supplies
    }

    /// Where there are lines, the angle at every declared node.
    pub fn angles(&self) -> &[Amount] {
        &self.angles
    }

    /// The price of a unit at every declared node, by [`NodeId::index`](crate::NodeId::index).
    pub fn prices(&self) -> &[Amount] {
        &self.prices
    }

    /// What each of the [stores](crate::Network::stores) does.
    pub fn stores(&self) -> &[StoreState] {
        &self.stores
    }
}

/// The best that a network can do over a series of steps. Sums leave out the steps that have no flow.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Timeline {
    pub(crate) steps: Vec<Option<Step>>,
    pub(crate) conflict: Option<String>,
    pub(crate) is_exact: bool,
    pub(crate) is_tied: bool,
    pub(crate) cost: Amount,
    pub(crate) bound: Amount,
    /// Demand, unserved and stranded.
    pub(crate) energy: [Amount; 3],
    pub(crate) burning_arcs: Vec<ArcId>,
    pub(crate) burning_stores: Vec<usize>,
}

impl Timeline {
    /// An exact answer whose steps stand alone.
    pub(crate) fn of(series: &Series, steps: Vec<Option<Step>>) -> Self {
        let sum = |weights: &[Amount], rate: fn(&Step) -> &Amount| -> Amount {
            let terms = steps
                .iter()
                .zip(weights)
                .filter_map(|(step, it)| it.checked_mul(rate(step.as_ref()?)));
            terms.sum()
        };
        let cost = sum(series.cost_weights(), Step::cost);
        let energy = [Step::demand, Step::unserved, Step::stranded]
            .map(|it| sum(series.energy_weights(), it));
        let (conflict, burning_arcs, burning_stores) = Default::default();
        let bound = cost.clone();
        Self {
            steps,
            conflict,
            is_exact: true,
            is_tied: false,
            cost,
            bound,
            energy,
            burning_arcs,
            burning_stores,
        }
    }

    /// The answer for steps that are tied together and have no flow.
    pub(crate) fn blocked(series: &Series, conflict: String) -> Self {
        Self {
            conflict: Some(conflict),
            is_tied: true,
            ..Self::of(series, vec![None; series.steps()])
        }
    }

    /// Each step, or `None` where no flow meets the bounds. Steps that are tied together have a flow all or none.
    pub fn steps(&self) -> &[Option<Step>] {
        &self.steps
    }

    /// Why there is no flow, for the first step that has none.
    pub fn conflict(&self) -> Option<&str> {
        self.conflict.as_deref()
    }

    /// Whether the numbers are exact. Otherwise they are floats that were checked against the duals.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Whether stores, ramp limits or a limit on emissions tied the steps together.
    pub fn is_tied(&self) -> bool {
        self.is_tied
    }

    /// The sum of each step's cost times its [weight](Series::cost_weights).
    pub fn cost(&self) -> &Amount {
        &self.cost
    }

    /// What the prices prove that every plan costs at least.
    pub fn bound(&self) -> &Amount {
        &self.bound
    }

    /// The sum of each step's demand times its [weight](Series::energy_weights).
    pub fn demand_energy(&self) -> &Amount {
        &self.energy[0]
    }

    /// The least such sum of what is not served.
    pub fn unserved_energy(&self) -> &Amount {
        &self.energy[1]
    }

    /// The least such sum of stranded production, once the most is served.
    pub fn stranded_energy(&self) -> &Amount {
        &self.energy[2]
    }

    /// The lossy arcs that run both ways at once in some step, and so burn a surplus. The value is then only a bound.
    pub fn burning_arcs(&self) -> &[ArcId] {
        &self.burning_arcs
    }

    /// Likewise the positions of the lossy stores that charge and discharge at once.
    pub fn burning_stores(&self) -> &[usize] {
        &self.burning_stores
    }
}
