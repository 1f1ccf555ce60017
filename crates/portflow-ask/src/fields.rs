//! Checking a network's optional fields against those that a question obeys.

use portflow::{Amount, Field, Network};
use portflow_formats::Reading;

use crate::error::{Asked, refuse};
use crate::model::{LAWS, Scope};
use crate::{Asker, Part};

pub(crate) const FURTHER_ENDS: &str = "further_ends";

/// Each field whose values could not be read, and why.
pub(crate) fn faults(reading: &Reading) -> Vec<(String, String)> {
    let fault = |&field: &Field| {
        Some((field.to_string(), reading.require_fields(&[field]).err()?.to_string()))
    };
    Field::ALL.iter().filter_map(fault).collect()
}

/// What each further end adds to an arc's `to`, or `None` if it is at another node.
fn gains(network: &Network) -> impl Iterator<Item = Option<&Amount>> {
    let arcs = network.arcs().take_while(|_| network.has_further_ends());
    arcs.flat_map(|arc| {
        let to = arc.to().map(|to| network.declared_node(to));
        arc.further_ends().iter().map(move |(node, share)| (Some(*node) == to).then_some(share))
    })
}

/// The names under which further ends are left out. One at an arc's own `to` is how a file's efficiency is held.
pub(crate) fn of_further_ends(network: &Network) -> impl Iterator<Item = &'static str> {
    gains(network).map(|gain| gain.map_or(FURTHER_ENDS, |_| Field::Efficiency.name()))
}

impl Asker {
    /// Refuses a fault in a field that the question obeys, and warns where ignoring one could turn a yes into a no.
    pub(crate) fn vet_fields(&self, part: &Part, scope: &Scope) -> Asked<()> {
        let obeyed = || scope.obeys.iter().chain(LAWS.iter().filter(|_| scope.physics));
        let is_obeyed = |name: &str| obeyed().any(|field| field.name() == name);
        if let Some((_, fault)) = part.facts.field_faults.iter().find(|(name, _)| is_obeyed(name)) {
            return refuse(fault);
        }
        let Some(network) = part.network().filter(|_| !scope.physics) else { return Ok(()) };
        let (is_lossy, one) = (network.has_field(Field::Efficiency), Amount::from(1));
        let arcs = network.arcs().take_while(|_| is_lossy);
        if arcs.filter_map(|arc| arc.field(Field::Efficiency)).any(|share| *share > one)
            || gains(network).flatten().any(Amount::is_positive)
        {
            self.warn("an `efficiency` above 1 was left out, so a no is not certain");
        }
        if gains(network).any(|gain| gain.is_none()) {
            self.warn(
                "further ends, such as a link's `bus2`, were left out, so a no is not certain",
            );
        }
        Ok(())
    }
}
