//! The cheapest flow, and the prices that prove it.

use portflow_engine::{Error, Settings};
use portflow_graph::Network;
use portflow_number::{Amount, Direction, Interval};
use portflow_typing::PortSet;

use crate::model::Model;
use crate::program::{self, Ending};
use crate::{Cheapest, CostError, CostQuery, quadratic, ranges};

/// The flow that `query` asks for, in a network whose ports have their values already. `None` if there is no flow.
///
/// # Errors
/// If a cost is not finite or not convex, or the query asks for a maximum that is not there.
pub fn cheapest(
    network: &Network,
    query: &CostQuery,
    settings: &Settings,
) -> Result<Option<Cheapest>, Error> {
    let mut model = Model::new(network)?;
    query.check(&model)?;
    let mut value = None;
    if query.maximizes {
        let Some(range) = value_range(network, settings)? else { return Ok(None) };
        if !range.upper().is_finite() {
            return Err(CostError::NoMaximum.into());
        }
        model.gather_inputs();
        value = Some(range.upper().clone());
    }
    solve(&mut model, query, value, settings)
}

/// What can enter by the `in` ports, unless there is no flow.
pub(crate) fn value_range(
    network: &Network,
    settings: &Settings,
) -> Result<Option<Interval>, Error> {
    let inputs = network.ports().enumerate().filter(|(_, port)| port.direction() == Direction::In);
    let inputs: PortSet = inputs.map(|(position, _)| position).collect();
    if inputs.is_empty() {
        return Err(CostError::NoInputs.into());
    }
    settings.range(network, &inputs)
}

/// Solves once, or until the tangents of the quadratic costs prove the gap.
fn solve(
    model: &mut Model<'_>,
    query: &CostQuery,
    value: Option<Amount>,
    settings: &Settings,
) -> Result<Option<Cheapest>, Error> {
    let transfer = value.as_ref().map(|value| (model.inflow(), value));
    loop {
        let mut program = program::build(model, value.as_slice())?;
        match program.solve(transfer.as_slice(), settings)? {
            Ending::Optimal => {}
            Ending::Infeasible => return Ok(None),
            Ending::Unbounded(cycle) if quadratic::steepen(model, &cycle) => continue,
            Ending::Unbounded(cycle) => {
                return Ok(Some(Cheapest::unbounded(model.cycle(&cycle), value)));
            }
        }
        let mut cheapest = Cheapest::of_cost(program.cost(), value.clone());
        if query.value_only && model.quadratics.is_empty() {
            return Ok(Some(cheapest));
        }
        let (flows, prices) = program.finish();
        if !quadratic::prove(model, [&flows, &prices], &query.gap, &mut cheapest) {
            continue;
        }
        if !query.value_only {
            if query.ranges {
                cheapest.cost_ranges = ranges::of(model, &flows, &prices, settings)?;
            }
            cheapest.fill_in(model, flows, prices);
        }
        return Ok(Some(cheapest));
    }
}
