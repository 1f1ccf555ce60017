//! 3-regular networks and good embeddings. Their typings are checked on more networks in the driver's tests.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;
use portflow_graph::planar::{ArcKind, Embedding, Regular, RegularError};
use portflow_graph::{ArcId, Interval, Network, NodeId};
use portflow_testkit::{awkward, oracle};

use crate::embeddings::{assert_embeds, network_of};
use crate::families::planar_network;

fn degrees_without_loops(network: &Network) -> Vec<usize> {
    let mut degrees = vec![0; network.node_count()];
    for arc in network.arcs().filter(|arc| arc.from() != arc.to()) {
        arc.from().into_iter().chain(arc.to()).for_each(|end| degrees[end.index()] += 1);
    }
    degrees
}

fn assert_regular_copy(regular: &Regular, original: &Network) {
    let network = regular.network();
    assert!(degrees_without_loops(network).iter().all(|&degree| degree == 3));
    let ends = network.arcs().map(|arc| (arc.from().min(arc.to()), arc.from().max(arc.to())));
    assert_eq!(ends.filter(|(a, b)| a != b).collect::<BTreeSet<_>>().len(), network.arc_count());

    let (components, before) = (network.components(), original.components());
    assert_eq!(components.count(), before.count());
    assert!(network.nodes().all(|n| components.of(n) == before.of(regular.original_node(n))));
    let supplies = network.supplies().map(|(node, range)| (regular.original_node(node), range));
    assert!(supplies.eq(original.supplies()));
    let ports = network.ports().map(|p| (p.name(), p.direction(), regular.original_node(p.node())));
    assert!(ports.eq(original.ports().map(|port| (port.name(), port.direction(), port.node()))));

    let mut whole = Vec::new();
    for arc in network.arcs() {
        let ends = [arc.from(), arc.to()].map(|end| end.map(|node| regular.original_node(node)));
        let Some(source) = regular.original_arc(arc.id()).map(|id| original.arc(id)) else {
            assert!(ends[0] == ends[1] || *arc.bounds() == Interval::ZERO);
            continue;
        };
        assert_eq!(arc.bounds(), source.bounds());
        whole.extend((ends == [source.from(), source.to()]).then_some(source.id()));
    }
    whole.sort_unstable();
    let kept = original.arcs().filter(|arc| arc.from() != arc.to());
    assert!(kept.map(|arc| arc.id()).eq(whole));
}

/// The paper's definition: in each component and peeling, the nodes of `L'` are joined in one cycle by peeling arcs.
fn is_good(embedding: &Embedding, network: &Network) -> bool {
    let (peelings, components) = (embedding.peelings(), network.components());
    let mut joined = UnionFind::new(network.node_count());
    let mut degrees = vec![0; network.node_count()];
    for arc in network.arcs().filter(|arc| peelings.kind(arc.id()) == ArcKind::Peeling) {
        let ends = [arc.from().unwrap(), arc.to().unwrap()];
        if ends.iter().all(|&end| peelings.is_core(end)) {
            joined.union(ends[0].index(), ends[1].index());
            ends.iter().for_each(|end| degrees[end.index()] += 1);
        }
    }
    let mut cycles = BTreeMap::<_, BTreeSet<usize>>::new();
    for node in network.nodes() {
        let layer = cycles.entry((components.of(node), peelings.level(node))).or_default();
        layer.extend(peelings.is_core(node).then(|| joined.find(node.index())));
    }
    cycles.values().all(|layer| layer.len() == 1)
        && network.nodes().all(|node| !peelings.is_core(node) || degrees[node.index()] == 2)
}

fn regular_of(network: &Network) -> Regular {
    Regular::embedded(network, &Embedding::new(network).unwrap()).unwrap()
}

#[test]
fn regularizing_keeps_its_size_and_outerplanarity_bounds() {
    for seed in 0..2400 {
        let network = planar_network(seed, 50);
        let mut embedding = Embedding::new(&network).unwrap();
        if let Some(face) = embedding.faces().nth(seed as usize % 7) {
            embedding = embedding.with_outer_face(face);
        }
        let regular = Regular::embedded(&network, &embedding).unwrap();
        assert_regular_copy(&regular, &network);
        let low = degrees_without_loops(&network).iter().filter(|&&degree| degree < 3).count();
        assert!(regular.network().node_count() <= 2 * network.arc_count() + 4 * low);
        assert!(regular.network().arc_count() <= 3 * network.arc_count() + 6 * low);

        let expanded = regular.embedding().unwrap();
        assert_embeds(expanded, regular.network());
        assert!(expanded.is_regular());
        let (before, after) = (embedding.peelings(), expanded.peelings());
        let level_before = |node| before.level(regular.original_node(node));
        assert!(regular.network().nodes().all(|node| after.level(node) <= 2 * level_before(node)));
    }
}

#[test]
fn a_good_embedding_keeps_its_size_and_outerplanarity_bounds() {
    let (mut mended, mut refused) = (0, 0);
    for seed in 0..2400 {
        let network = planar_network(seed, 40);
        let regular = regular_of(&network);
        let before = regular.embedding().unwrap().peelings();
        assert_eq!(before.is_good(), is_good(regular.embedding().unwrap(), regular.network()));
        let Ok(good) = regular.to_good() else {
            assert!(!before.is_good());
            refused += 1;
            continue;
        };
        mended += usize::from(!before.is_good());
        assert_eq!(good == regular, before.is_good());
        let embedding = good.embedding().unwrap();
        assert_regular_copy(&good, &network);
        assert_embeds(embedding, good.network());
        let after = embedding.peelings();
        assert!(after.is_good() && is_good(embedding, good.network()));
        assert!(regular.network().nodes().all(|node| after.level(node) == before.level(node)));
        assert_eq!(after.outerplanarity(), before.outerplanarity());
        assert!(good.network().node_count() <= 2 * regular.network().node_count());
        assert!(good.network().arc_count() <= 2 * regular.network().arc_count());
    }
    assert!(mended > 1000 && refused > 20, "{mended} mended, {refused} refused");
}

#[test]
fn transformations_keep_the_typing_by_linear_programming() {
    let rounded = |network: &Network| {
        let types = oracle::types_by_lp(network)?.into_iter().flatten();
        Some(types.map(|end| (end * 600.0).round()).collect::<Vec<_>>())
    };
    for network in (0..100).map(awkward) {
        let (plain, expected) = (Regular::new(&network).unwrap(), rounded(&network));
        assert_regular_copy(&plain, &network);
        assert_eq!(rounded(plain.network()), expected);
        assert_eq!(plain.to_good(), Err(RegularError::NoEmbedding));
        if let Ok(good) = regular_of(&network).to_good() {
            assert_eq!(rounded(good.network()), expected);
        }
    }
}

#[test]
fn an_embedding_of_another_network_is_refused() {
    let embedding = Embedding::new(&network_of(2, &[[0, 1]], &[])).unwrap();
    let other = network_of(2, &[[1, 0]], &[]);
    assert_eq!(Regular::embedded(&other, &embedding), Err(RegularError::OtherNetwork));
}

#[test]
fn one_node_with_two_ports_needs_more_than_three_arcs_for_each() {
    let regular = Regular::new(&network_of(1, &[], &[0, 0])).unwrap();
    assert_eq!((regular.network().node_count(), regular.network().arc_count()), (4, 7));
}

/// A network from each node's neighbours, counter-clockwise, where `None` is a port. The outer face is the one to the
/// right of the way from node 0 to node 1.
fn embedded(neighbours: &[[Option<u32>; 3]]) -> Regular {
    let pairs = (0..).zip(neighbours).flat_map(|(node, far)| far.map(|far| (node, far)));
    let edges: Vec<_> =
        pairs.clone().filter_map(|(a, b)| Some([a, b.filter(|&b| a < b)?])).collect();
    let ports: Vec<_> = pairs.filter(|pair| pair.1.is_none()).map(|pair| pair.0 as usize).collect();
    let network = network_of(neighbours.len(), &edges, &ports);
    let arc = |node: u32, far: Option<u32>| {
        ArcId::new(match far {
            Some(far) => edges.iter().position(|&e| e == [node.min(far), node.max(far)]).unwrap(),
            None => edges.len() + ports.iter().position(|&at| at == node as usize).unwrap(),
        })
    };
    let rotation = (0..).zip(neighbours).map(|(node, far)| far.map(|far| arc(node, far)));
    let embedding = Embedding::from_rotation(&network, rotation).unwrap();
    let outside = embedding.sides(arc(0, Some(1)))[1];
    Regular::embedded(&network, &embedding.with_outer_face(outside)).unwrap()
}

#[test]
fn a_chord_between_two_triangles_has_no_good_embedding() {
    // The square 0 1 2 3 has the chord 0 2. Triangles hang inside it from 1 and from 3.
    let regular = embedded(&[
        [1, 2, 3].map(Some),
        [2, 4, 0].map(Some),
        [3, 0, 1].map(Some),
        [0, 7, 2].map(Some),
        [1, 5, 6].map(Some),
        [Some(4), None, Some(6)],
        [Some(5), None, Some(4)],
        [3, 8, 9].map(Some),
        [Some(7), None, Some(9)],
        [Some(8), None, Some(7)],
    ]);
    assert!(matches!(regular.to_good(), Err(RegularError::SeparatedCycles { level: 2, .. })));
}

#[test]
fn a_node_outside_the_core_needs_no_port() {
    // Inside the square 0 1 2 3, node 4 hangs from the triangle 5 6 7 and has cross arcs to 0 and 1.
    let regular = embedded(&[
        [1, 4, 3].map(Some),
        [2, 4, 0].map(Some),
        [3, 6, 1].map(Some),
        [0, 7, 2].map(Some),
        [0, 1, 5].map(Some),
        [4, 6, 7].map(Some),
        [2, 7, 5].map(Some),
        [3, 5, 6].map(Some),
    ]);
    let peelings = regular.embedding().unwrap().peelings();
    assert!(peelings.is_good());
    assert_eq!((peelings.level(NodeId::new(4)), peelings.is_core(NodeId::new(4))), (2, false));
}

#[test]
fn too_many_dummy_arcs_are_refused() {
    // Two triangles, joined by a path whose two inner nodes have ports.
    let edges = [[0, 1], [1, 2], [2, 0], [2, 3], [3, 4], [4, 5], [5, 6], [6, 7], [7, 5]];
    let regular = regular_of(&network_of(8, &edges, &[0, 1, 3, 4, 6, 7]));
    assert_eq!(regular.to_good(), Err(RegularError::TooManyDummies));
}
