//! Flows in a network that holds a saved part's table. The engines know only edges, so these go through a circuit.

use portflow_graph::Network;
use portflow_number::{Amount, Interval};
use portflow_typing::PortSet;

use super::{Cut, Flow, FlowQuery};
use crate::outages::Transfer;
use crate::{Error, Solver};

impl Solver {
    pub(crate) fn tabled_range(
        &self,
        network: &Network,
        set: &PortSet,
    ) -> Result<Option<Interval>, Error> {
        let transfer = Transfer::new(network, set);
        let [most, least] =
            [true, false].map(|way| transfer.solve(self, way, |_, value| Ok(value)));
        Ok(most?.zip(least?).map(|(most, least)| Interval::new(-least, most)).transpose()?)
    }

    pub(super) fn tabled_flow(
        &self,
        network: &Network,
        set: &PortSet,
        query: &FlowQuery,
    ) -> Result<Option<Flow>, Error> {
        let Some(range) = self.tabled_range(network, set)? else { return Ok(None) };
        let (mut flow, transfer) =
            (Flow::of_range(range, query.maximizes), Transfer::new(network, set));
        if !flow.value().is_finite() {
            return Ok(Some(flow));
        }
        transfer.solve(self, query.maximizes, |optimum, _| {
            let side = match query.largest_side {
                true => optimum.starved().into_iter().map(|is_beyond| !is_beyond).collect(),
                false => optimum.sides().next().ok_or(Error::failed_check())?,
            };
            flow.cut = Some(Cut::round(network, &transfer.ends, &side));
            flow.arcs = optimum.flows();
            let mut supplied = flow.arcs.split_off(network.arc_count()).into_iter();
            let sum = |(node, _)| {
                (node, supplied.by_ref().take(network.supplies_at(node).count()).sum::<Amount>())
            };
            flow.supplies = network.supplies().map(sum).collect();
            Ok(flow)
        })
    }
}
