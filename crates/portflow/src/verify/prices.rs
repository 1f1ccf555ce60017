//! Checking a flow against its prices.

use portflow_graph::{Network, NodeId};
use portflow_number::{Amount, Cost, CostShape, Direction, Interval};
use portflow_typing::PortSet;

use super::Flaw;

/// Checks a flow, and gives where its prices prove the least cost to lie: from their bound up to this flow's own cost.
///
/// The flow is therefore the cheapest if the two ends are equal. `supplies` has an amount for each of the
/// [separate supplies](Network::separate_supplies), and `prices` one for each node. `input_price` is that of the dangling
/// end of the `In` ports: unless it is zero, the bound is for flows with the same net inflow through those.
///
/// # Errors
/// With the first flaw in the flow, or if a price or a cost is not a finite number.
pub fn cost(
    network: &Network,
    arcs: &[Amount],
    supplies: &[(NodeId, Amount)],
    prices: &[Amount],
    input_price: &Amount,
) -> Result<Interval, Flaw> {
    let nodes = network.separate_supplies().map(|(node, _)| node);
    if prices.len() != network.node_count() || !nodes.eq(supplies.iter().map(|&(node, _)| node)) {
        return Err(Flaw::WrongNetwork);
    }
    let separate = || network.separate_supplies().zip(supplies.iter().map(|(_, amount)| amount));
    for ((node, supply), amount) in separate() {
        if !amount.is_finite() || !supply.range().contains(amount) {
            return Err(Flaw::OutOfSupply(node));
        }
    }
    let at_nodes = supplies.chunk_by(|one, next| one.0 == next.0);
    let sums = at_nodes.map(|all| (all[0].0, all.iter().map(|(_, amount)| amount).sum()));
    super::flow(network, arcs, &sums.collect::<Vec<_>>(), &PortSet::default())?;
    if !prices.iter().chain([input_price]).all(Amount::is_finite) {
        return Err(Flaw::NotFinite);
    }

    let (mut total, mut regret) = (Amount::ZERO, Amount::ZERO);
    let mut add = |cost: Option<Cost>, bounds: &Interval, flow: &Amount, rise: Amount| {
        let cost = cost.unwrap_or_else(|| Cost::per_unit(0));
        let own = value(&cost, flow).ok_or(Flaw::NotFinite)?;
        regret += &own - &rise * flow - least_net(&cost, bounds, &rise).ok_or(Flaw::NotFinite)?;
        total += own;
        Ok(())
    };
    for (arc, flow) in network.arcs().zip(arcs) {
        let is_input = arc.port().is_some_and(|port| port.direction() == Direction::In);
        let outside = if is_input { input_price.clone() } else { Amount::ZERO };
        let price = |end: Option<NodeId>| end.map_or(&outside, |node| &prices[node.index()]);
        add(arc.cost(), arc.bounds(), flow, price(arc.to()) - price(arc.from()))?;
    }
    for ((node, supply), amount) in separate() {
        add(supply.cost().cloned(), supply.range(), amount, prices[node.index()].clone())?;
    }
    Interval::new(&total - regret, total).map_err(|_| Flaw::NotFinite)
}

fn value(cost: &Cost, x: &Amount) -> Option<Amount> {
    let value = match cost.shape() {
        CostShape::PerUnit(with, against) => {
            x.abs().checked_mul(if x.is_negative() { against } else { with })?
        }
        CostShape::Quadratic([a, b, c]) => {
            a.checked_mul(&(x * x))?.checked_add(&b.checked_mul(x)?)?.checked_add(c)?
        }
        CostShape::Points(points) => {
            let pieces = || points.windows(2);
            let piece = pieces().find(|piece| *x <= piece[1][0]).or(pieces().next_back())?;
            let ([x0, y0], [x1, y1]) = (&piece[0], &piece[1]);
            let slope = y1.checked_sub(y0)?.checked_div(&x1.checked_sub(x0)?)?;
            slope.checked_mul(&x.checked_sub(x0)?)?.checked_add(y0)?
        }
        _ => return None,
    };
    value.is_finite().then_some(value)
}

/// The least that a flow within `bounds` costs, less the `rise` that the prices pay for each unit. It may be `-inf`.
fn least_net(cost: &Cost, bounds: &Interval, rise: &Amount) -> Option<Amount> {
    let net = |x: &Amount| Some(value(cost, x)? - rise * x);
    let mut bends = vec![Amount::ZERO, bounds.lower().clone(), bounds.upper().clone()];
    let mut is_concave = false;
    match cost.shape() {
        CostShape::Points(points) => bends.extend(points.iter().map(|[x, _]| x.clone())),
        CostShape::Quadratic([a, b, _]) => {
            bends.extend((rise - b).checked_div(&(a + a)));
            is_concave = a.is_negative();
        }
        _ => {}
    }
    bends.retain(|x| x.is_finite() && bounds.contains(x));
    bends.sort();
    // Beyond the outermost bend the net cost keeps falling if it falls at all.
    for (end, last, step) in
        [(bounds.lower(), bends.first()?, -1), (bounds.upper(), bends.last()?, 1)]
    {
        if !end.is_finite() && (is_concave || net(&(last + Amount::from(step)))? < net(last)?) {
            return Some(Amount::NEG_INFINITY);
        }
    }
    bends.iter().map(net).min()?
}
