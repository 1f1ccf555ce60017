//! The flow over the ties of each group. Beside supplies it differs from the group's value, of which local demand takes some.

use portflow::physics::rounded;
use portflow::{Amount, Direction, Network, NodeId};

use crate::json::pieces::{Number, Values};
use crate::questions::physics::figure;
use crate::text::{listing, number};
use crate::{Answer, Value};

/// Adds the field `ties`, if the answer has a flow and its network has both groups and supplies.
pub(super) fn with_ties(answer: Answer) -> Answer {
    let Some((network, flows)) = answer.network().zip(answer.flows()) else { return answer };
    let groups =
        network.ports().filter(|port| network.is_hub(port.node()) && network.supplies().len() > 0);
    let size = flows.iter().fold(0.0, |most, flow| flow.to_f64().abs().max(most));
    let ties = groups.map(|port| {
        let export = export(network, flows, port.node());
        let along = if port.direction() == Direction::Out { -export } else { export };
        (port, if answer.is_exact() { along } else { rounded(along.to_f64(), 100.0 * size) })
    });
    let ties: Vec<_> = ties.collect();
    if ties.is_empty() {
        return answer;
    }
    let shown = ties.iter().map(|(port, flow)| {
        let way = if port.direction() == Direction::Out { "into" } else { "out of" };
        format!(
            "{} {way} {}",
            if answer.is_exact() { number(flow) } else { figure(flow) },
            port.name()
        )
    });
    let remark = format!("over the ties: {}", listing(shown, 12));
    let values = Values(
        ties.into_iter().map(|(port, flow)| (port.name().to_owned(), Number(flow))).collect(),
    );
    answer.adding("ties", Value::of(&values), Some(remark))
}

/// The net flow from a hub's members to the other nodes.
fn export(network: &Network, flows: &[Amount], hub: NodeId) -> Amount {
    let arcs = || {
        network.declared_arcs().zip(flows).filter_map(|(arc, flow)| {
            Some((arc, [arc.from()?, arc.to()?].map(|end| network.declared_node(end)), flow))
        })
    };
    let mut is_member = vec![false; network.node_count()];
    for (_, ends, _) in arcs().filter(|(_, ends, _)| ends.contains(&hub)) {
        ends.iter().for_each(|end| is_member[end.index()] = true);
    }
    let crossing = arcs().filter(|(arc, ..)| !arc.is_added()).filter_map(|(_, ends, flow)| {
        let [leaves, enters] = ends.map(|end| is_member[end.index()]);
        (leaves != enters).then(|| if leaves { flow.clone() } else { -flow })
    });
    crossing.sum()
}
