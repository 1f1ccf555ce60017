//! Rotations, faces and peelings.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use portflow_graph::planar::{ArcKind, Embedding, RotationError};
use portflow_graph::{ArcId, Direction, Network, NodeId};
use portflow_testkit::Shape;

use crate::families::planar_network;

pub(crate) fn network_of(nodes: usize, edges: &[[u32; 2]], ports: &[usize]) -> Network {
    let mut builder = Shape { nodes, edges: edges.to_vec(), ..Shape::default() }.lines(1);
    for (number, &node) in ports.iter().enumerate() {
        builder.port(&format!("p{number}"), Direction::Both, NodeId::new(node), ..);
    }
    builder.build().unwrap()
}

/// Checks that the rotation has the network's arcs, that faces follow it, and Euler's formula in each component.
pub(crate) fn assert_embeds(embedding: &Embedding, network: &Network) {
    let components = network.components();
    let mut euler = vec![0; components.count()];
    let mut arcs_at = vec![Vec::new(); network.node_count()];
    for arc in network.arcs() {
        assert_eq!(embedding.ends(arc.id()), [arc.from(), arc.to()]);
        arc.from().into_iter().chain(arc.to()).for_each(|end| arcs_at[end.index()].push(arc.id()));
        arc.to().and(arc.from()).inspect(|&node| euler[components.of(node)] -= 1);
    }
    let mut corners = Vec::new();
    for node in network.nodes() {
        let mut arcs: Vec<_> = embedding.rotation(node).collect();
        corners.extend(arcs.iter().zip(arcs.iter().cycle().skip(1)).map(|(&a, &b)| (a, node, b)));
        euler[components.of(node)] += if arcs.is_empty() { 2 } else { 1 };
        arcs.sort_unstable();
        assert_eq!(arcs, arcs_at[node.index()]);
    }
    let mut turns = Vec::new();
    for face in embedding.faces() {
        let walk: Vec<_> = embedding.boundary(face).collect();
        turns.extend(walk.iter().zip(walk.iter().cycle().skip(1)).map(|(a, b)| (a.1, b.0, b.1)));
        euler[components.of(walk[0].0)] += 1;
        assert!(walk.iter().all(|&(_, arc)| embedding.sides(arc).contains(&face)));
    }
    corners.sort_unstable();
    turns.sort_unstable();
    assert_eq!(corners, turns);
    assert!(euler.iter().all(|&sum| sum == 2), "{euler:?}");

    let owner = |&face| components.of(embedding.boundary(face).next().unwrap().0);
    let with_arcs = network.nodes().filter(|node| !arcs_at[node.index()].is_empty());
    let with_arcs: BTreeSet<_> = with_arcs.map(|node| components.of(node)).collect();
    assert!(embedding.outer_faces().iter().map(owner).eq(with_arcs));
}

/// Each node's level and the peeling arcs, by deleting one peeling after another.
fn peel(embedding: &Embedding, network: &Network) -> (Vec<usize>, BTreeSet<ArcId>) {
    let outside = embedding.faces().len();
    let mut merged = UnionFind::new(outside + 1);
    for face in embedding.outer_faces() {
        merged.union(outside, face.index());
    }
    let (mut levels, mut peeling) = (vec![0; network.node_count()], BTreeSet::new());
    for level in 1..=network.node_count() {
        let exposed = |arc| embedding.sides(arc).iter().any(|f| merged.equiv(f.index(), outside));
        let left: Vec<_> = network.nodes().filter(|node| levels[node.index()] == 0).collect();
        let mut deleted = Vec::new();
        for &node in &left {
            let arcs: Vec<_> = embedding.rotation(node).collect();
            let remains = |&arc: &ArcId| {
                embedding.ends(arc).iter().all(|e| e.is_some_and(|e| left.contains(&e)))
            };
            peeling.extend(arcs.iter().copied().filter(|&arc| exposed(arc)).filter(remains));
            if arcs.is_empty() || arcs.iter().any(|&arc| exposed(arc)) {
                levels[node.index()] = level;
                deleted.extend(arcs);
            }
        }
        for [left, right] in deleted.into_iter().map(|arc| embedding.sides(arc)) {
            merged.union(left.index(), right.index());
        }
    }
    (levels, peeling)
}

#[test]
fn every_embedding_obeys_eulers_formula() {
    for seed in 0..3000 {
        let network = planar_network(seed, 80);
        assert_embeds(&Embedding::new(&network).unwrap(), &network);
    }
    let empty = Embedding::new(&Network::default()).unwrap();
    assert_eq!((empty.faces().len(), empty.peelings().outerplanarity()), (0, 0));
}

#[test]
fn peelings_are_what_repeated_deletion_leaves() {
    for seed in 0..1000 {
        let network = planar_network(seed, 50);
        let mut embedding = Embedding::new(&network).unwrap();
        if let Some(face) = fastrand::Rng::with_seed(seed).choice(embedding.faces()) {
            embedding = embedding.with_outer_face(face);
            assert!(embedding.outer_faces().contains(&face));
        }
        let ((levels, peeling), found) = (peel(&embedding, &network), embedding.peelings());
        assert_eq!(found.outerplanarity(), *levels.iter().max().unwrap());
        for node in network.nodes() {
            assert_eq!(found.level(node), levels[node.index()], "seed {seed}");
            let arcs = embedding.rotation(node).filter(|arc| peeling.contains(arc));
            assert_eq!(found.is_core(node), arcs.count() >= 2, "seed {seed}");
        }
        for arc in network.arcs() {
            let inner = if peeling.contains(&arc.id()) { ArcKind::Peeling } else { ArcKind::Cross };
            assert_eq!(found.kind(arc.id()), arc.port().map_or(inner, |_| ArcKind::Port));
        }
    }
}

#[test]
fn no_other_outer_face_is_better_on_a_small_network() {
    for seed in 0..400 {
        let embedding = Embedding::new(&planar_network(seed, 120)).unwrap();
        let chosen = embedding.peelings().outerplanarity();
        for face in embedding.faces() {
            assert!(embedding.clone().with_outer_face(face).peelings().outerplanarity() >= chosen);
        }
    }
}

#[test]
fn long_networks_get_their_least_outerplanarity_on_a_small_stack() {
    let shapes = [
        (Shape::strip(1, 60_000), 1),
        (Shape::strip(2, 30_000), 1),
        (Shape::outerplanar(1, 20_000), 1),
        (Shape::strip(4, 5000), 2),
        (Shape::strip(6, 5000), 3),
        (Shape::rings(1, 3, 5000), 3),
    ];
    let check = |(shape, least): (Shape, usize)| {
        let embedding = Embedding::new(&shape.shuffled(7).lines(1).build().unwrap()).unwrap();
        assert_eq!(embedding.peelings().outerplanarity(), least);
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(move || shapes.into_iter().for_each(check)).unwrap().join().unwrap();
}

#[test]
fn a_callers_rotation_is_kept() {
    for seed in 0..500 {
        let network = planar_network(seed, 40);
        let found = Embedding::new(&network).unwrap();
        let lists = |embedding: &Embedding| -> Vec<Vec<ArcId>> {
            network.nodes().map(|node| embedding.rotation(node).collect()).collect()
        };
        let given = Embedding::from_rotation(&network, lists(&found)).unwrap();
        assert_embeds(&given, &network);
        assert_eq!(lists(&given), lists(&found));
    }
}

#[test]
fn a_wrong_rotation_is_refused() {
    let theta = network_of(2, &[[0, 1]; 3], &[]);
    let embed = |lists: &[&[usize]]| {
        Embedding::from_rotation(&theta, lists.iter().map(|l| l.iter().map(|&arc| ArcId::new(arc))))
    };
    assert_eq!(embed(&[&[0, 1, 2], &[2, 1, 0]]).unwrap().faces().len(), 3);
    let twisted = embed(&[&[0, 1, 2], &[0, 1, 2]]);
    assert!(matches!(twisted, Err(RotationError::NotPlanar { genus: 1, .. })));
    let message = |lists| embed(lists).unwrap_err().to_string();
    assert_eq!(message(&[&[0, 1, 2]]), "the rotation must list the arcs of exactly 2 nodes");
    assert_eq!(message(&[&[0, 1, 2], &[2, 1, 0], &[]]), message(&[]));
    assert_eq!(message(&[&[0, 1, 1]]), "node `1` lists arc 1 more often than that arc meets it");
    assert_eq!(message(&[&[9]]), "node `1` lists arc 9 more often than that arc meets it");
    assert_eq!(
        message(&[&[0, 1, 2], &[2, 0]]),
        "node `2` does not list arc 1 as often as that arc meets it"
    );
}
