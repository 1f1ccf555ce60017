//! What each loss leaves, where flows follow their physics.

use portflow::port_labels;

use super::text::{ByService, Losing};
use super::{LossKind, Outages};
use crate::questions::physics::Floats;
use crate::questions::prelude::*;

impl Outages {
    pub(super) fn under_physics(
        &self,
        asker: &Asker,
        part: &Part,
        losing: Losing,
    ) -> Asked<Answer> {
        let (network, top) = (part.graph()?, self.top.unwrap_or(20));
        let losses =
            (losing.kind != LossKind::Pairs).then(|| self.losses(asker, network)).transpose()?;
        if losses.is_none() && self.batch.is_some() {
            return refuse(asker.spelt("pairs cannot be shared among batches with [physics]"));
        }
        let mut floats = Floats::new(asker, network);
        let physics = floats.physics();
        let answer = if self.serve {
            let scenarios = self.choice().of(part, asker)?;
            let study = floats.found(match losses {
                Some(losses) => physics.serve_outages(&scenarios.each, losses),
                None => physics.serve_pairs(&scenarios.each, top),
            })?;
            Answer::new(ByService { losing, study, names: scenarios.names })
        } else {
            let at = self.at.among(&port_labels(network))?;
            let study = floats.found(match losses {
                Some(losses) => physics.flow_outages(&at, losses),
                None => physics.flow_pairs(&at, top),
            })?;
            self.of_flows(asker, losing, study)
        };
        Ok(floats.finish(answer))
    }
}
