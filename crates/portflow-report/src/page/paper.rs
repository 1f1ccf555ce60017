//! The peelings and the reassembly of the paper's algorithm, in terms of the declared network.

use portflow::paper::{PaperError, PaperPlan};
use portflow::{Error, Network};
use portflow_graph::planar::ArcKind;
use portflow_schedule::binding::Step;
use serde::Serialize;

use crate::declared::Declared;

#[derive(Serialize)]
pub(super) struct Paper {
    plan: String,
    /// For each node, the number of its peeling.
    levels: Vec<usize>,
    /// The arcs that lie along a peeling.
    peeling: Vec<usize>,
    /// The nodes of the 3-regular network in the order of assembly, each as the node that it replaces.
    leaves: Vec<usize>,
    /// Each declared arc that the 3-regular network carries, with its ends as places in `leaves`.
    links: Vec<(usize, [Option<usize>; 2])>,
    merges: Vec<Merge>,
}

/// The join of two pieces, each a run of leaves.
#[derive(Serialize)]
struct Merge {
    start: usize,
    middle: usize,
    end: usize,
    bound: usize,
    /// How many arcs and ports then leave the piece.
    boundary: usize,
}

impl Paper {
    pub(super) fn new(network: Declared<'_>, plan: &PaperPlan) -> Result<Self, Error> {
        let regular = plan.regular();
        let reassembly =
            plan.choice().schedule().reassembly(regular.network()).map_err(PaperError::from)?;
        let steps = reassembly.components().flatten().copied();

        let (mut leaves, mut places) = (Vec::new(), vec![0; regular.network().node_count()]);
        for step in steps.clone() {
            if let Step::Node(node) = step {
                places[node.index()] = leaves.len();
                leaves.push(network.index(regular.original_node(node)));
            }
        }
        let links = regular.network().arcs().filter_map(|arc| {
            let original = regular.original_arc(arc.id())?.index();
            let ends = [arc.from(), arc.to()].map(|end| end.map(|node| places[node.index()]));
            (original < network.arc_count()).then_some((original, ends))
        });
        let peelings = plan.embedding().peelings();
        let peeling = network.arcs().filter(|arc| peelings.kind(arc.id()) == ArcKind::Peeling);
        Ok(Self {
            plan: plan.to_string(),
            levels: network.nodes().map(|node| peelings.level(node)).collect(),
            peeling: peeling.map(|arc| arc.id().index()).collect(),
            leaves,
            links: links.collect(),
            merges: merges(regular.network(), steps),
        })
    }
}

fn merges(regular: &Network, steps: impl Iterator<Item = Step>) -> Vec<Merge> {
    let mut degrees = vec![0; regular.node_count()];
    for arc in regular.arcs().filter(|arc| arc.from() != arc.to()) {
        [arc.from(), arc.to()].into_iter().flatten().for_each(|end| degrees[end.index()] += 1);
    }
    // Each piece is its first leaf and its boundary.
    let (mut pieces, mut end, mut merges) = (Vec::new(), 0, Vec::new());
    for step in steps {
        match step {
            Step::Node(node) => {
                pieces.push((end, degrees[node.index()]));
                end += 1;
            }
            Step::Merge(bound) => {
                let mut pop = || pieces.pop().expect("a merge follows its two pieces");
                let ((middle, second), (start, first)) = (pop(), pop());
                let (bound, boundary) = (bound as usize, first + second - 2 * bound as usize);
                pieces.push((start, boundary));
                merges.push(Merge { start, middle, end, bound, boundary });
            }
        }
    }
    merges
}
