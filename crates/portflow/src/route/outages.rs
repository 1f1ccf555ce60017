//! What routing leaves after each loss.

use foldhash::HashMap;
use portflow_graph::{ArcId, Network};
use portflow_number::Amount;

use super::{Delivery, RouteError, RouteQuery, Routing, Unroutable};
use crate::{Contingency, Outcome, Solver};

/// The answer `T` for the whole network, and what is left after each loss.
#[derive(Debug, Clone)]
pub struct RouteLosses<T> {
    pub(super) intact: T,
    pub(super) fits: Option<bool>,
    pub(super) losses: Vec<RouteLoss>,
}

impl<T> RouteLosses<T> {
    /// The answer with nothing lost.
    pub fn intact(&self) -> &T {
        &self.intact
    }

    /// The losses, worst first: a demand with no path, then overloads, then by value, and last those that a time limit left
    /// open.
    pub fn losses(&self) -> &[RouteLoss] {
        &self.losses
    }

    /// Whether the demands fit with nothing lost, and after each loss. `None` if a time limit left that open.
    pub fn survives(&self) -> Option<bool> {
        let verdicts = || self.losses.iter().map(RouteLoss::fits).chain([self.fits]);
        match verdicts().any(|fits| fits == Some(false)) {
            true => Some(false),
            false => verdicts().all(|fits| fits.is_some()).then_some(true),
        }
    }

    /// After how many of the losses the demands are proven not to fit.
    pub fn failing(&self) -> usize {
        self.losses.iter().filter(|loss| loss.fits == Some(false)).count()
    }
}

/// One loss, and what it leaves.
#[derive(Debug, Clone, PartialEq)]
pub struct RouteLoss {
    pub(super) lost: Contingency,
    pub(super) result: WithoutArc,
    pub(super) fits: Option<bool>,
    pub(super) dropped: Amount,
    pub(super) times: Option<[f64; 2]>,
}

impl RouteLoss {
    /// What is lost.
    pub fn lost(&self) -> &Contingency {
        &self.lost
    }

    /// What is left.
    pub fn result(&self) -> &WithoutArc {
        &self.result
    }

    /// Whether the demands that are left can all be carried. `None` if a time limit left that open.
    pub fn fits(&self) -> Option<bool> {
        self.fits
    }

    /// The sum of the demands that start or end at a lost node. They are not routed, and count as no failure.
    pub fn dropped(&self) -> &Amount {
        &self.dropped
    }

    /// The total time of the equilibrium that is left.
    pub fn total_time(&self) -> Option<f64> {
        self.times.map(|[total, _]| total)
    }

    /// How much longer its trips take in all than they did before. Braess's paradox makes it negative.
    pub fn added_time(&self) -> Option<f64> {
        self.times.map(|[_, added]| added)
    }
}

/// The best routes of the whole network, and the value with each arc lost.
#[derive(Debug, Clone)]
pub struct RouteOutages {
    study: RouteLosses<Routing>,
    outages: Vec<RouteOutage>,
}

impl RouteOutages {
    /// The answer with no arc lost.
    pub fn intact(&self) -> &Routing {
        &self.study.intact
    }

    /// The same rows with more detail, and the verdict on them all.
    pub fn study(&self) -> &RouteLosses<Routing> {
        &self.study
    }

    /// Every arc between two nodes, worst first: a demand with no path, then overloads, then by value, and last those that
    /// a time limit left open.
    pub fn outages(&self) -> &[RouteOutage] {
        &self.outages
    }
}

/// The loss of one arc, in both its directions.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RouteOutage {
    arc: ArcId,
    result: WithoutArc,
}

impl RouteOutage {
    /// The arc that is lost.
    pub fn arc(&self) -> ArcId {
        self.arc
    }

    /// What is left.
    pub fn result(&self) -> &WithoutArc {
        &self.result
    }
}

/// What routing gives after a loss. Its proof was checked; ask [`Solver::route`] with the arc closed to see it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum WithoutArc {
    /// There are routes.
    #[non_exhaustive]
    Routed {
        /// What they attain.
        value: Amount,
        /// No routes do better than this.
        bound: Amount,
        /// Whether the two are within the gap.
        is_within_gap: bool,
    },
    /// This demand has no path.
    NoPath(Delivery),
    /// The demands do not fit, as they must for this objective: their utilisation is at least this.
    Overloaded(Amount),
    /// The time limit passed first.
    Undecided,
}

impl From<Unroutable> for WithoutArc {
    fn from(proof: Unroutable) -> Self {
        match proof {
            Unroutable::NoPath(demand) => Self::NoPath(demand),
            Unroutable::Overloaded { utilisation, .. } => Self::Overloaded(utilisation),
        }
    }
}

impl Solver {
    /// [`route_losses`](Self::route_losses) for each of the [links](Contingency::links).
    ///
    /// # Errors
    /// As for [`route`](Self::route).
    pub fn route_outages(
        &self,
        network: &Network,
        query: &RouteQuery,
    ) -> Result<Outcome<RouteOutages, Unroutable>, RouteError> {
        let outage = |loss: &RouteLoss| RouteOutage {
            arc: loss.lost.named_arcs()[0],
            result: loss.result.clone(),
        };
        let study = self.route_losses(network, query, &Contingency::links(network))?;
        Ok(study.map(|study| RouteOutages {
            outages: study.losses.iter().map(outage).collect(),
            study,
        }))
    }
}

impl Contingency {
    /// Each arc that can carry routes: one between two different nodes that was not [added](crate::Arc::is_added).
    pub fn links(network: &Network) -> Vec<Self> {
        let links = network.arcs().filter(|&arc| super::traffic::link_ends(network, arc).is_some());
        links.map(|arc| Self::Arc(arc.id())).collect()
    }

    /// The [links](Self::links) with each value of an attribute, such as a duct, in the order of their first members. A
    /// link whose value is a list, separated by `;` or `|`, is in each of those groups.
    pub fn link_groups(network: &Network, attribute: &str) -> Vec<Self> {
        let (mut groups, mut positions) = (Vec::<(&str, Vec<ArcId>)>::new(), HashMap::default());
        for arc in Self::links(network).iter().map(|link| network.arc(link.named_arcs()[0])) {
            let names =
                arc.attribute(attribute).unwrap_or_default().split([';', '|']).map(str::trim);
            for name in names.filter(|name| !name.is_empty()) {
                let position = *positions.entry(name).or_insert(groups.len());
                groups.resize_with(groups.len().max(position + 1), || (name, Vec::new()));
                groups[position].1.push(arc.id());
            }
        }
        groups.into_iter().map(|(name, arcs)| Self::Arcs(name.to_owned(), arcs)).collect()
    }
}
