//! A Gomory-Hu tree: leaves are peeled off, the rest is divided into regions, and each region grows its own tree.

mod gusfield;
mod region;

use portflow_graph::Adjacency;
use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Amount, with_weight};

use crate::pieces::pieces;
use portflow_engine::{Error, Settings};
use region::{Member, Region};

/// Each edge of the tree of a network whose edges carry their capacity either way, with the value of its cut.
///
/// # Errors
/// If the numbers are past a limit, or the work is cancelled.
pub fn cut_tree(
    nodes: usize,
    edges: &[([u32; 2], Amount)],
    settings: &Settings,
) -> Result<Vec<([u32; 2], Amount)>, Error> {
    // No finite cut parts the ends of an unbounded edge, so one node stands for both.
    let (finite, infinite): (Vec<_>, Vec<_>) = edges.iter().partition(|(_, size)| size.is_finite());
    let infinite: Vec<[u32; 2]> = infinite.into_iter().map(|&(ends, _)| ends).collect();
    let mut leaders = vec![0; nodes];
    for piece in pieces(&Adjacency::new(nodes, &infinite)) {
        piece.iter().for_each(|&node| leaders[node] = piece[0] as u32);
    }
    let ends: Vec<[u32; 2]> =
        finite.iter().map(|(ends, _)| ends.map(|end| leaders[end as usize])).collect();
    let (graph, sizes) = (Adjacency::new(nodes, &ends), finite.iter().map(|(_, size)| size));
    let scale = Scale::of(sizes.clone())?;
    let (mut order, led): (Vec<u32>, Vec<u32>) =
        (0..nodes as u32).partition(|&node| leaders[node as usize] == node);
    let (is_peeled, is_twig) = peel(&graph, ends.len());
    order.retain(|&node| !is_peeled[node as usize]);
    let mut places = vec![0; nodes];
    order.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
    let inner = ends.iter().zip(sizes.clone()).zip(&is_twig).filter(|&(_, is_twig)| !is_twig);
    let inner = inner.map(|((ends, size), _)| (ends.map(|end| places[end as usize]), size));
    let members: Vec<Member> = order.into_iter().map(Member::Node).collect();
    let mut tree = with_weight!(scale.width(), W => {
        let units = scale.saturating_units::<W>();
        let edges = inner.map(|(ends, size)| (ends, units.weight(size)));
        tree_of(Region::new(members, edges), &units, settings)
    });
    let twigs = ends.iter().zip(sizes).zip(is_twig).filter(|&(_, is_twig)| is_twig);
    tree.extend(twigs.map(|((&ends, size), _)| (ends, size.clone())));
    tree.extend(led.into_iter().map(|node| ([node, leaders[node as usize]], Amount::INFINITY)));
    settings.check().map(|()| tree)
}

/// Takes off one leaf after another, and marks those nodes and their edges. Each such edge is an edge of the tree as it
/// stands, and a search for its cut would run the length of a radial line.
fn peel(graph: &Adjacency, edges: usize) -> (Vec<bool>, Vec<bool>) {
    let nodes = graph.node_count();
    let mut degrees: Vec<usize> = (0..nodes).map(|node| graph.leaving(node).len()).collect();
    let mut leaves: Vec<usize> = (0..nodes).filter(|&node| degrees[node] == 1).collect();
    let (mut is_peeled, mut is_twig) = (vec![false; nodes], vec![false; edges]);
    while let Some(leaf) = leaves.pop() {
        let Some(half) = graph.leaving(leaf).iter().find(|half| !is_twig[half.id() / 2]) else {
            continue;
        };
        (is_peeled[leaf], is_twig[half.id() / 2]) = (true, true);
        degrees[half.head()] -= 1;
        leaves.extend((degrees[half.head()] == 1).then_some(half.head()));
    }
    (is_peeled, is_twig)
}

fn tree_of<W: Weight>(
    whole: Region<W>,
    units: &Units<W>,
    settings: &Settings,
) -> Vec<([u32; 2], Amount)> {
    settings.expect(whole.members.len().saturating_sub(1) as u64);
    let (mut regions, mut tree) = (vec![whole], Vec::new());
    while let Some(region) = regions.pop().filter(|_| !settings.is_stopped()) {
        let cut = |weighs_ties| {
            region.even_cut(weighs_ties, units.ceiling(), settings).zip(Some(weighs_ties))
        };
        let by_ties = || (!region.weighs_ties).then(|| cut(true))?;
        let found = cut(region.weighs_ties)
            .or_else(|| gusfield::grow(&region, &mut tree, settings, by_ties));
        let Some(((side, value), weighs_ties)) = found else { continue };
        regions.extend(region.divided(&side, tree.len(), weighs_ties));
        tree.push(([0, 0], value));
        settings.advance(1);
    }
    tree.into_iter().map(|(ends, value)| (ends, units.amount(&value))).collect()
}
