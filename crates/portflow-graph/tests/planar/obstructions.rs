//! Every refusal comes with a true subdivision of K5 or K3,3.

use std::collections::{BTreeMap, BTreeSet};

use portflow_graph::planar::{Embedding, Kuratowski, KuratowskiKind};
use portflow_graph::{Network, NodeId};
use portflow_testkit::Shape;

use crate::embeddings::assert_embeds;

fn assert_proves(proof: &Kuratowski, network: &Network) {
    let mut neighbours = BTreeMap::<NodeId, Vec<NodeId>>::new();
    for arc in proof.arcs().iter().map(|&arc| network.arc(arc)) {
        let (from, to) = (arc.from().unwrap(), arc.to().unwrap());
        neighbours.entry(from).or_default().push(to);
        neighbours.entry(to).or_default().push(from);
    }
    let (branches, mut steps) = (proof.branch_nodes(), 0);
    for (position, &start) in branches.iter().enumerate() {
        let mut reached = Vec::new();
        for &first in &neighbours[&start] {
            let (mut last, mut node) = (start, first);
            steps += 1;
            while !branches.contains(&node) {
                let [a, b] = neighbours[&node][..] else { panic!("a path forks or stops") };
                (last, node) = (node, if a == last { b } else { a });
                steps += 1;
            }
            reached.push(node);
        }
        let mut expected = match proof.kind() {
            KuratowskiKind::K5 => [&branches[..position], &branches[position + 1..5]].concat(),
            _ => branches[if position < 3 { 3..6 } else { 0..3 }].to_vec(),
        };
        expected.sort_unstable();
        reached.sort_unstable();
        assert_eq!(reached, expected);
    }
    assert_eq!(steps, 2 * proof.arcs().iter().collect::<BTreeSet<_>>().len());
}

#[test]
fn any_network_gets_an_embedding_or_a_proof() {
    let mut counts = [0; 3];
    for seed in 0..4000 {
        let nodes = 5 + seed as usize % 30;
        let shape = Shape::sparse(seed, nodes, nodes + 3 + seed as usize % 23);
        let network = shape.lines(seed).build().unwrap();
        match Embedding::new(&network) {
            Ok(embedding) => {
                assert_embeds(&embedding, &network);
                counts[0] += 1;
            }
            Err(proof) => {
                assert_proves(&proof, &network);
                counts[1 + usize::from(proof.kind() == KuratowskiKind::K5)] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn large_networks_get_a_proof() {
    let with = |mut shape: Shape, extra: Vec<[u32; 2]>| {
        shape.nodes += 1;
        shape.edges.extend(extra);
        shape
    };
    let spokes = (0..9000).map(|node| [9000, node]).collect();
    for shape in [
        with(Shape::strip(100, 100), vec![[5050, 5151], [5051, 5150]]),
        with(Shape::strip(100, 100), vec![[505, 9494]]),
        with(Shape::strip(2, 5000), vec![[0, 9999], [1, 9998]]),
        with(Shape::strip(3, 3000), spokes),
        Shape::sparse(1, 10_000, 13_000),
        Shape::dense(150),
    ] {
        let network = shape.lines(1).build().unwrap();
        assert_proves(&Embedding::new(&network).unwrap_err(), &network);
    }
}

#[test]
fn a_proof_names_its_nodes() {
    let message =
        |shape: Shape| Embedding::new(&shape.lines(1).build().unwrap()).unwrap_err().to_string();
    let start = "the network is not planar: separate paths join each of";
    assert_eq!(
        message(Shape::dense(5)),
        format!("{start} `1`, `2`, `3`, `4`, `5` to the others (K5)")
    );
    let edges = (0..9).map(|edge| [edge / 3 * 2, edge % 3 * 2 + 1]).collect();
    assert_eq!(
        message(Shape { nodes: 6, edges, ..Shape::default() }),
        format!("{start} `1`, `3`, `5` to each of `2`, `4`, `6` (K3,3)")
    );
}
