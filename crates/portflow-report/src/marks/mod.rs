//! What a picture marks: the load of a flow, and the arcs and nodes that explain it.

mod account;
mod bands;
mod discs;
mod flow;
mod physics;
mod prices;
mod proof;
mod service;
mod traffic;

use std::collections::BTreeMap;

use portflow::{Amount, Arc, ArcId, Interval, Witness};
use portflow_ask::text::{brief, percent};
use serde::Serialize;

use crate::declared::{Declared, Place};
pub(crate) use account::Account;
pub(crate) use bands::{BANDS, Bands};
pub(crate) use discs::{Disc, Discs};
pub(crate) use prices::Pricing;
pub(crate) use proof::{Proof, Reason};
pub(crate) use service::{Served, shortage};
pub(crate) use traffic::Lanes;

/// How much of an arc's bound a flow uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Load {
    Idle,
    Light,
    Heavy,
    /// At its bound, or from four fifths of it where arcs are coloured by their shares.
    Full,
    /// Past its bound, as only traffic and a fixed dispatch can be.
    Over,
}

/// What the colours of unmarked arcs say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scale {
    Loads,
    Shares,
    /// Only whether they are in use, so that the nodes' colours can be read.
    Faint,
}

/// One answer, as a picture shows it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Marks {
    pub(crate) caption: String,
    pub(crate) account: Account,
    /// What each arc carries. Empty if the flow is infinite or there is none.
    pub(crate) flows: Vec<Amount>,
    /// For each arc. Empty unless the flow is traffic, or follows physics.
    pub(crate) lanes: Vec<Lanes>,
    pub(crate) proof: Proof,
    /// The arcs of which a unit more would help, with how much, the best first.
    pub(crate) limits: Vec<(ArcId, Amount)>,
    pub(crate) witness: Option<Witness>,
    /// At a node, the last hides the others.
    pub(crate) discs: Vec<Discs>,
    /// Each node's price. Empty unless the flow is a cheapest one.
    pub(crate) prices: Vec<Amount>,
    pub(crate) bands: Bands,
    /// Nodes that are named even in a crowd, with what to say of each.
    pub(crate) callouts: Vec<(usize, String)>,
    /// What to write beside some arcs in place of their flows.
    pub(crate) tags: BTreeMap<usize, String>,
    pub(crate) lost: Vec<usize>,
    /// What was widened, and the words for how far.
    pub(crate) upgraded: Option<(Place, String)>,
}

impl Marks {
    pub(crate) fn is_infeasible(&self) -> bool {
        self.proof.reason == Reason::Witness
    }

    pub(crate) fn scale(&self) -> Scale {
        match (self.prices.is_empty(), self.lanes.is_empty()) {
            (false, _) => Scale::Faint,
            (_, false) => Scale::Shares,
            _ => Scale::Loads,
        }
    }

    pub(crate) fn carried(&self, arc: Arc<'_>) -> Option<&Amount> {
        self.flows.get(arc.id().index())
    }

    pub(crate) fn load(&self, arc: Arc<'_>) -> Load {
        let Some(flow) = self.carried(arc).filter(|flow| !flow.is_zero()) else {
            return Load::Idle;
        };
        let (limit, flow) = match self.lanes.get(arc.id().index()) {
            Some(lanes) => (Amount::from(1), lanes.share.clone()),
            None => (limit(arc.bounds(), flow.is_negative()), flow.abs()),
        };
        let reaches = |tenths: i32| &flow * &Amount::from(10) >= &limit * &Amount::from(tenths);
        if flow > limit {
            Load::Over
        } else if reaches(if self.lanes.is_empty() { 10 } else { 8 }) {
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
        let sized = |discs: &Discs| {
            Some(format!("{} {}", brief(discs.amounts.get(&node)?), discs.kind.words()[1]))
        };
        let price = || self.prices.get(node).map(|price| format!("price {}", brief(price)));
        self.discs.iter().rev().find_map(sized).or_else(price)
    }

    /// What a picture writes beside an arc in place of its label.
    pub(crate) fn tag(&self, arc: Arc<'_>) -> Option<String> {
        let lanes = self.lanes.get(arc.id().index()).filter(|lanes| !lanes.share.is_zero());
        self.tags.get(&arc.id().index()).cloned().or_else(|| Some(percent(&lanes?.share)))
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
        let (lower, upper) = (arc.bounds().lower(), arc.bounds().upper());
        let Some(flow) = self.carried(arc) else {
            return format!("[{}, {}]", spelled(lower), spelled(upper));
        };
        let is_least =
            (flow == lower && !flow.is_negative()) || (flow == upper && !flow.is_positive());
        match limit(arc.bounds(), flow.is_negative()) {
            _ if is_least && lower != upper && (!flow.is_zero() || self.is_empty_in_cut(arc)) => {
                format!("{}, its least", spelled(&flow.abs()))
            }
            limit if limit.is_finite() => {
                format!("{} of {}", spelled(&flow.abs()), spelled(&limit))
            }
            _ => spelled(&flow.abs()),
        }
    }
}

pub(crate) fn is_closed(arc: Arc<'_>) -> bool {
    *arc.bounds() == Interval::ZERO
}

/// The most that an arc can carry one way.
fn limit(bounds: &Interval, is_backwards: bool) -> Amount {
    if is_backwards || !bounds.upper().is_positive() { bounds.lower() } else { bounds.upper() }
        .abs()
}
