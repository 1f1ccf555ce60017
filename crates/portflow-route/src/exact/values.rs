//! The value that routes attain.

use portflow_number::{Amount, total_delay};

use crate::Objective;
use crate::model::{Graph, Split, Terms, length};
use crate::number::Number;

/// `None` if a flow is negative, or a row is overloaded and the objective forbids that.
pub(super) fn value(
    objective: Objective,
    graph: &Graph,
    terms: &Terms<Amount>,
    splits: &[Split<Amount>],
) -> Option<Amount> {
    if splits.iter().flatten().any(|(_, flow)| flow.is_negative()) {
        return None;
    }
    let loads = terms.loads(graph, splits);
    let rows = || loads.iter().zip(&terms.capacities).filter(|(load, _)| load.is_positive());
    let cost = || -> Amount {
        let costs = |wanted: bool| {
            let routes = splits.iter().filter(move |split| (split.len() == 1) == wanted).flatten();
            routes.map(|(path, flow)| flow.times(&length(&terms.costs, path)))
        };
        costs(true).chain(costs(false)).sum()
    };
    match objective {
        Objective::Utilisation => {
            Some(rows().map(|(load, capacity)| load / capacity).max().unwrap_or_default())
        }
        _ if rows().any(|(load, capacity)| load > capacity) => None,
        Objective::Throughput => Some(terms.amounts.iter().sum::<Amount>() - cost()),
        Objective::Cost | Objective::Hops => Some(cost()),
        Objective::Delay => {
            Some(total_delay(&rows().map(|(load, capacity)| load / capacity).collect::<Vec<_>>()))
        }
    }
}
