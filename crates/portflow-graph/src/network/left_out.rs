//! What a network's source states and the model has no place for. Answers name it, so that nobody takes it for obeyed.

use std::collections::BTreeSet;

use super::{Network, NetworkBuilder};

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct LeftOut {
    of_flows: BTreeSet<String>,
    of_costs: BTreeSet<String>,
}

impl Network {
    /// The names given to [`NetworkBuilder::leave_out`], sorted.
    pub fn left_out(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.left_out.of_flows.iter().map(String::as_str)
    }

    /// The names given to [`NetworkBuilder::leave_out_of_costs`], sorted.
    pub fn left_out_of_costs(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.left_out.of_costs.iter().map(String::as_str)
    }
}

impl NetworkBuilder {
    /// Records that the source has a rule for flows, such as `committable`, that the network does not hold.
    pub fn leave_out(&mut self, name: &str) {
        self.network.left_out.of_flows.insert(name.to_owned());
    }

    /// Records that the source has a cost, such as `start_up_cost`, that the network does not hold.
    pub fn leave_out_of_costs(&mut self, name: &str) {
        self.network.left_out.of_costs.insert(name.to_owned());
    }
}
