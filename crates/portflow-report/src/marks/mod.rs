//! What a picture marks: the load of a flow, and the arcs and nodes that explain it.

mod bands;
mod flow;
mod prices;
mod proof;
mod service;
mod traffic;

use portflow::{Amount, Arc, Interval, Witness};

use crate::declared::Declared;
pub(crate) use bands::{BANDS, Bands};
use portflow_ask::text::{brief, percent};
pub(crate) use prices::Pricing;
pub(crate) use proof::{Proof, Reason};
pub(crate) use service::totals_at;
use traffic::Lanes;
pub(crate) use traffic::shares_of_peak;

/// How much of an arc's bound a flow uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Load {
    Idle,
    Light,
    Heavy,
    /// At its bound. For traffic, which seldom is exactly, from four fifths of it.
    Full,
    /// Past its bound, as only traffic can be.
    Over,
}

/// Amounts at some nodes, ascending by node.
pub(crate) type AtNodes = Vec<(usize, Amount)>;

/// One answer, as a picture shows it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Marks {
    pub(crate) caption: String,
    /// What each arc carries. Empty if the flow is infinite or there is none.
    pub(crate) flows: Vec<Amount>,
    pub(crate) proof: Proof,
    /// What the nodes on the source side put in.
    pub(crate) supplied: Amount,
    pub(crate) witness: Option<Witness>,
    pub(crate) unserved: AtNodes,
    pub(crate) stranded: AtNodes,
    /// Each node's price. Empty unless the flow is a cheapest one.
    pub(crate) prices: Vec<Amount>,
    /// For each arc. Empty unless the flow is traffic.
    pub(crate) lanes: Vec<Lanes>,
}

impl Marks {
    pub(crate) fn carried(&self, arc: Arc<'_>) -> Option<&Amount> {
        self.flows.get(arc.id().index())
    }

    pub(crate) fn load(&self, arc: Arc<'_>) -> Load {
        let Some(flow) = self.carried(arc).filter(|flow| !flow.is_zero()) else {
            return Load::Idle;
        };
        let (limit, flow) = match self.lanes.get(arc.id().index()) {
            Some(lanes) => (Amount::from(1), lanes.share.clone()),
            None => (limit(arc.bounds(), flow), flow.abs()),
        };
        let reaches = |tenths: i32| &flow * &Amount::from(10) >= &limit * &Amount::from(tenths);
        if flow > limit {
            Load::Over
        } else if reaches(if self.proof.reason == Reason::Traffic { 8 } else { 10 }) {
            Load::Full
        } else if reaches(5) {
            Load::Heavy
        } else {
            Load::Light
        }
    }

    /// Whether an arc is part of the proof, and worth pointing at. In a cut, a closed link limits nothing, and neither
    /// does an empty arc of a group.
    pub(crate) fn is_marked(&self, network: Declared<'_>, arc: Arc<'_>) -> bool {
        self.proof.has_arc(arc)
            && !(self.is_empty_in_cut(arc) && (is_closed(arc) || network.joins_hub(arc)))
    }

    /// Whether an arc is in the cut but carries nothing: it leads back, so widening it would not help.
    pub(crate) fn is_empty_in_cut(&self, arc: Arc<'_>) -> bool {
        matches!(self.proof.reason, Reason::Bottleneck | Reason::Shortage)
            && self.proof.has_arc(arc)
            && self.load(arc) == Load::Idle
    }

    /// `15 unserved`, or whatever else the answer says of a node.
    pub(crate) fn remark(&self, node: usize) -> Option<String> {
        let among = |amounts: &AtNodes, word: &str| {
            let place = amounts.binary_search_by_key(&node, |&(node, _)| node).ok()?;
            Some(format!("{} {word}", brief(&amounts[place].1)))
        };
        (among(&self.unserved, "unserved").or_else(|| among(&self.stranded, "stranded")))
            .or_else(|| self.prices.get(node).map(|price| format!("price {}", brief(price))))
    }

    /// What the picture writes beside an arc.
    pub(crate) fn brief_label(&self, arc: Arc<'_>) -> String {
        match self.lanes.get(arc.id().index()).filter(|lanes| !lanes.share.is_zero()) {
            Some(lanes) => percent(&lanes.share),
            None => self.label(arc, brief),
        }
    }

    /// `3 of 10`, or just the bounds where there is no flow to show.
    pub(crate) fn label(&self, arc: Arc<'_>, spelled: fn(&Amount) -> String) -> String {
        let label = self.one_way_label(arc, spelled);
        match self.lanes.get(arc.id().index()).filter(|lanes| !lanes.oncoming.is_zero()) {
            Some(lanes) => format!("{label}, and {} back", spelled(&lanes.oncoming)),
            None => label,
        }
    }

    fn one_way_label(&self, arc: Arc<'_>, spelled: fn(&Amount) -> String) -> String {
        match self.carried(arc).map(|flow| (flow.abs(), limit(arc.bounds(), flow))) {
            Some((flow, limit)) if limit.is_finite() => {
                format!("{} of {}", spelled(&flow), spelled(&limit))
            }
            Some((flow, _)) => spelled(&flow),
            None => {
                format!("[{}, {}]", spelled(arc.bounds().lower()), spelled(arc.bounds().upper()))
            }
        }
    }
}

pub(crate) fn is_closed(arc: Arc<'_>) -> bool {
    *arc.bounds() == Interval::ZERO
}

/// The most that an arc can carry in the direction of `flow`.
pub(crate) fn limit(bounds: &Interval, flow: &Amount) -> Amount {
    let backwards = flow.is_negative() || !bounds.upper().is_positive();
    if backwards { bounds.lower() } else { bounds.upper() }.abs()
}
