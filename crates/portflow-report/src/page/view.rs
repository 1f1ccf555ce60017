//! One answer, packed for the page to draw.

use std::collections::BTreeMap;

use portflow::{Amount, Arc, NodeId};
use serde::Serialize;

use crate::declared::Declared;
use crate::marks::{AtNodes, Bands, Marks, Reason};

/// Up to this many arcs, every view has the flow on every arc.
const LABELLED: usize = 200;

/// How many questions of one maximum flow each are worth their time and their bytes.
pub(super) fn affordable(network: Declared<'_>) -> usize {
    (2_000_000 / (network.whole.node_count() + network.whole.arc_count()).max(1)).clamp(8, 512)
}

#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    caption: String,
    reason: Reason,
    /// The legend's words for the arcs of the proof, and for the shaded nodes.
    meanings: [&'static str; 2],
    /// A digit for each arc: its load from 0 to 4, plus 5 if the flow runs against it. Empty if there is no flow.
    loads: String,
    /// A digit for each node: 1 on the proof's side.
    side: String,
    shades_rest: bool,
    proof: Vec<usize>,
    full_nodes: Vec<usize>,
    /// What the nodes on the source side put in, if that is not zero.
    supplied: Option<String>,
    labels: BTreeMap<usize, String>,
    unserved: BTreeMap<usize, String>,
    stranded: BTreeMap<usize, String>,
    prices: Vec<String>,
    /// How full each arc is with traffic.
    shares: Vec<String>,
    bands: Bands,
}

impl View {
    pub(super) fn new(network: Declared<'_>, marks: &Marks) -> Self {
        let is_small = network.arc_count() <= LABELLED;
        Self::labelling(network, marks, |arc| is_small || marks.proof.has_arc(arc))
    }

    pub(super) fn with_every_label(network: Declared<'_>, marks: &Marks) -> Self {
        Self::labelling(network, marks, |_| true)
    }

    fn labelling(network: Declared<'_>, marks: &Marks, wanted: impl Fn(Arc<'_>) -> bool) -> Self {
        let load = |arc| {
            let is_backwards = marks.carried(arc)?.is_negative();
            Some(char::from(b'0' + marks.load(arc) as u8 + 5 * u8::from(is_backwards)))
        };
        let is_inside = |node: NodeId| marks.proof.has_node(node.index());
        let labelled = network.arcs().filter(|&arc| wanted(arc));
        Self {
            caption: marks.caption.clone(),
            reason: marks.proof.reason,
            meanings: marks.proof.meanings(network),
            loads: network.arcs().filter_map(load).collect(),
            side: network.nodes().map(|node| if is_inside(node) { '1' } else { '0' }).collect(),
            shades_rest: marks.proof.shades_rest(network),
            proof: marks.proof.arcs.clone(),
            full_nodes: marks.proof.full_nodes.clone(),
            supplied: (!marks.supplied.is_zero()).then(|| marks.supplied.to_string()),
            labels: labelled
                .map(|arc| (arc.id().index(), marks.label(arc, Amount::to_string)))
                .collect(),
            unserved: spelled(&marks.unserved),
            stranded: spelled(&marks.stranded),
            prices: marks.prices.iter().map(Amount::to_string).collect(),
            shares: marks.lanes.iter().map(|lanes| lanes.share.to_string()).collect(),
            bands: Bands::new(&marks.prices),
        }
    }
}

fn spelled(amounts: &AtNodes) -> BTreeMap<usize, String> {
    amounts.iter().map(|(node, amount)| (*node, amount.to_string())).collect()
}

/// The two ends of a range, exactly.
pub(super) fn ends(range: &portflow::Interval) -> [String; 2] {
    [range.lower(), range.upper()].map(Amount::to_string)
}
