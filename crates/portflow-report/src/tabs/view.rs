//! One answer, packed for the page to draw.

use std::collections::BTreeMap;

use portflow::{Amount, Arc, NodeId};
use serde::Serialize;

use crate::declared::{Declared, Place};
use crate::marks::{Account, Discs, Load, Marks, Reason, Scale};

/// Up to this many arcs, every view has the flow on every arc.
const LABELLED: usize = 200;

#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct View {
    caption: String,
    account: Account,
    reason: Reason,
    /// The legend's words for the arcs of the proof, and for the shaded nodes.
    meanings: [&'static str; 2],
    scale: Scale,
    /// A digit for each arc: its load from 0 to 4, plus 5 if the flow runs against it. Empty if there is no flow.
    loads: String,
    /// A digit for each node: 1 on the proof's side. Empty if it has no side.
    side: String,
    shades_rest: bool,
    proof: Vec<usize>,
    full_nodes: Vec<usize>,
    /// With exact numbers.
    labels: BTreeMap<usize, String>,
    /// What the map shows in place of a label.
    tags: BTreeMap<usize, String>,
    discs: Vec<DiscSet>,
    prices: Vec<String>,
    /// A digit for each node: the place of its price's band in `key`.
    bands: String,
    key: Vec<(usize, String)>,
    callouts: Vec<(usize, String)>,
    lost: Vec<usize>,
    upgraded: Option<(Place, String)>,
}

#[derive(Debug, Clone, Serialize)]
struct DiscSet {
    words: [&'static str; 3],
    /// Each node with its amount, and its size from 0 to 1.
    nodes: Vec<(usize, String, f32)>,
}

impl View {
    /// On a large network, only the arcs that are marked or nearly past their bounds have their figures.
    pub(crate) fn new(network: Declared<'_>, marks: &Marks) -> Self {
        let is_small = network.arc_count() <= LABELLED;
        let is_tight = |arc: Arc<'_>| {
            !marks.lanes.is_empty() && matches!(marks.load(arc), Load::Full | Load::Over)
        };
        Self::labelling(network, marks, |arc| is_small || marks.proof.has_arc(arc) || is_tight(arc))
    }

    pub(crate) fn with_every_label(network: Declared<'_>, marks: &Marks) -> Self {
        Self::labelling(network, marks, |_| true)
    }

    fn labelling(network: Declared<'_>, marks: &Marks, wanted: impl Fn(Arc<'_>) -> bool) -> Self {
        let digit = |value: usize| char::from(b'0' + value as u8);
        let load = |arc| {
            Some(digit(
                marks.load(arc) as usize + 5 * usize::from(marks.carried(arc)?.is_negative()),
            ))
        };
        let side = |node: NodeId| digit(marks.proof.has_node(node.index()).into());
        let labelled = Vec::from_iter(network.arcs().filter(|&arc| wanted(arc)));
        let sized = |discs: &Discs| DiscSet {
            words: discs.kind.words(),
            nodes: discs
                .sized()
                .map(|(node, amount, size)| (node, amount.to_string(), size as f32))
                .collect(),
        };
        let has_flows = !marks.flows.is_empty() || marks.tags.is_empty();
        Self {
            caption: marks.caption.clone(),
            account: marks.account.clone(),
            reason: marks.proof.reason,
            meanings: marks.proof.meanings(network),
            scale: marks.scale(),
            loads: network.arcs().filter_map(load).collect(),
            side: network.nodes().filter(|_| !marks.proof.side.is_empty()).map(side).collect(),
            shades_rest: marks.proof.shades_rest(network),
            proof: marks.proof.arcs.clone(),
            full_nodes: marks.proof.full_nodes.clone(),
            labels: (labelled.iter().filter(|_| has_flows))
                .map(|&arc| (arc.id().index(), marks.label(arc, Amount::to_string)))
                .collect(),
            tags: labelled
                .iter()
                .filter_map(|&arc| Some((arc.id().index(), marks.tag(arc)?)))
                .collect(),
            discs: marks
                .discs
                .iter()
                .filter(|discs| !discs.amounts.is_empty())
                .map(sized)
                .collect(),
            prices: marks.prices.iter().map(Amount::to_string).collect(),
            bands: marks.prices.iter().map(|price| digit(marks.bands.of(price))).collect(),
            key: marks.bands.key.clone(),
            callouts: marks.callouts.clone(),
            lost: marks.lost.clone(),
            upgraded: marks.upgraded.clone(),
        }
    }
}
