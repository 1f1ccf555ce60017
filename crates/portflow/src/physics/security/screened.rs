//! What a screening finds.

use super::Watch;
use crate::{ArcId, NodeId};

/// A line's flow, beside its rating.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Loading {
    pub(super) arc: ArcId,
    pub(super) flow: f64,
    pub(super) loading: f64,
}

impl Loading {
    /// The line.
    pub fn arc(&self) -> ArcId {
        self.arc
    }

    /// Its flow.
    pub fn flow(&self) -> f64 {
        self.flow
    }

    /// That as a share of its rating in that direction. After a loss, this is the emergency rating.
    pub fn loading(&self) -> f64 {
        self.loading
    }
}

/// The smaller of the two pieces into which a loss parts the grid.
#[derive(Debug, Clone, PartialEq)]
pub struct Island {
    pub(super) nodes: Vec<NodeId>,
    pub(super) size: usize,
    pub(super) imbalance: f64,
}

impl Island {
    /// Its nodes, or 50 of them if it has more.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// How many nodes it has.
    pub fn size(&self) -> usize {
        self.size
    }

    /// What it puts in, less what it takes out. The lost line carried that.
    pub fn imbalance(&self) -> f64 {
        self.imbalance
    }
}

/// What one line's loss does.
#[derive(Debug, Clone, PartialEq)]
pub struct Loss {
    pub(super) arc: ArcId,
    pub(super) overloads: usize,
    pub(super) worst: Option<Loading>,
    pub(super) added: Option<Loading>,
    pub(super) island: Option<Island>,
}

impl Loss {
    /// The line that is lost.
    pub fn arc(&self) -> ArcId {
        self.arc
    }

    /// How many lines are then overloaded, with those that were before. It is 0 where there is an island.
    pub fn overloads(&self) -> usize {
        self.overloads
    }

    /// The most loaded of them.
    pub fn worst(&self) -> Option<&Loading> {
        self.worst.as_ref()
    }

    /// The most loaded of those that were not overloaded before, or whose loading has risen by more than 0.01.
    pub fn added(&self) -> Option<&Loading> {
        self.added.as_ref()
    }

    /// What it cuts off. The flows after such a loss depend on who makes up the imbalance, and are not found.
    pub fn island(&self) -> Option<&Island> {
        self.island.as_ref()
    }
}

/// Two lines lost together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LossPair {
    pub(super) arcs: [ArcId; 2],
    pub(super) worst: Loading,
}

impl LossPair {
    /// The two lines, ascending.
    pub fn arcs(&self) -> [ArcId; 2] {
        self.arcs
    }

    /// The line that is then most loaded.
    pub fn worst(&self) -> &Loading {
        &self.worst
    }
}

/// The flows of one dispatch, and the overloads after each loss.
#[derive(Debug)]
pub struct Screened {
    pub(super) flows: Vec<f64>,
    pub(super) loadings: Vec<Option<f64>>,
    pub(super) angles: Vec<f64>,
    pub(super) references: Vec<(NodeId, f64)>,
    pub(super) overloaded: Vec<Loading>,
    pub(super) losses: Vec<Loss>,
    pub(super) pairs: Option<(Vec<LossPair>, u64)>,
    pub(super) limit: f64,
    pub(super) emergency: f64,
    pub(super) size: f64,
    /// For each edge that is no line.
    pub(super) values: Vec<f64>,
    pub(super) injections: Vec<f64>,
    pub(super) watch: Watch,
}

/// A loading must pass the limit by more than this to be an overload.
pub(super) const MARGIN: f64 = 1e-6;

impl Screened {
    /// Whether no line is overloaded, with nothing lost or after any loss that was screened.
    pub fn is_secure(&self) -> bool {
        let mut pairs = self.pairs().unwrap_or_default().iter();
        self.overloaded.is_empty()
            && self.losses.iter().all(|loss| loss.overloads == 0)
            && pairs.all(|pair| pair.worst.loading <= self.limit + MARGIN)
    }

    /// The flow on each declared arc and port, with nothing lost.
    pub fn flows(&self) -> &[f64] {
        &self.flows
    }

    /// The loading of each declared arc that is a line with a rating in the direction of its flow.
    pub fn loadings(&self) -> &[Option<f64>] {
        &self.loadings
    }

    /// The angle at each declared node. It is 0 at each island's reference.
    pub fn angles(&self) -> &[f64] {
        &self.angles
    }

    /// The reference of each island that did not balance, with what it puts in beyond the dispatch.
    pub fn references(&self) -> &[(NodeId, f64)] {
        &self.references
    }

    /// The monitored lines that are overloaded with nothing lost, the worst first.
    pub fn overloaded(&self) -> &[Loading] {
        &self.overloaded
    }

    /// Each loss, in the order of the arcs.
    pub fn losses(&self) -> &[Loss] {
        &self.losses
    }

    /// The losses that [add](Loss::added) an overload, the worst first.
    pub fn ranked(&self) -> Vec<&Loss> {
        let mut ranked: Vec<&Loss> = self.losses.iter().filter(|it| it.added.is_some()).collect();
        ranked.sort_by_key(|loss| loss.added.as_ref().map(rank));
        ranked
    }

    /// The pairs with the greatest loading, the worst first, if they were asked for.
    pub fn pairs(&self) -> Option<&[LossPair]> {
        self.pairs.as_ref().map(|(pairs, _)| &pairs[..])
    }

    /// How many pairs make an island, and so are not ranked.
    pub fn islanding_pairs(&self) -> Option<u64> {
        self.pairs.as_ref().map(|&(_, count)| count)
    }

    /// The loading above which a line is overloaded.
    pub fn limit(&self) -> f64 {
        self.limit
    }

    /// The factor on the ratings after a loss.
    pub fn emergency(&self) -> f64 {
        self.emergency
    }

    /// The largest flow, which rounding errors are a share of.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The flow on each declared arc after one of the [losses](Self::losses), unless that makes an island. Each call factorises
    /// the grid anew.
    pub fn flows_after(&self, lost: ArcId) -> Option<Vec<f64>> {
        let Watch { outages, arcs, .. } = &self.watch;
        let outage = outages.meshed().iter().find(|outage| arcs[outage.line] == lost)?;
        let (after, mut flows) =
            (outages.flows_without(&self.injections, &[*outage]), self.flows.clone());
        arcs.iter().zip(after.ok()?).for_each(|(arc, flow)| flows[arc.index()] = flow);
        Some(flows)
    }
}

/// Sorts the most loaded first. Loadings that differ only by rounding keep their order.
pub(super) fn rank(line: &Loading) -> impl Ord + use<> {
    std::cmp::Reverse((line.loading * 1e9).round() as u64)
}
