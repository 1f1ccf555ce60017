//! Embeddings in which little is nested, since whatever lies inside a small face is drawn cramped.

use fastrand::Rng;
use portflow_graph::planar::Embedding;

use super::{Graph, network, walks};

/// Each try costs about as much as moving two nodes once while polishing.
const TRIES: usize = 200;
/// Only so many of an embedding's longest faces are tried as the outer one.
const OUTER_FACES: usize = 2;

/// Up to `count` embeddings, best first, each as its faces with the outer one first. None if the graph is not planar.
pub(super) fn embeddings(graph: &Graph, count: usize) -> Vec<Vec<Vec<usize>>> {
    let mut edges: Vec<_> = graph.edges().collect();
    let (mut rng, mut found) = (Rng::with_seed(3), Vec::new());
    for _ in 0..TRIES {
        let shuffled = network(graph.node_count(), edges.iter().copied());
        let Ok(embedding) = Embedding::new(&shuffled) else { break };
        let mut faces = walks(&embedding);
        faces.sort_by_key(|walk| std::cmp::Reverse(walk.len()));
        for outer in 0..faces.len().min(OUTER_FACES) {
            faces.swap(0, outer);
            found.push((crowding(graph.node_count(), &faces), faces.clone()));
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.dedup_by_key(|(crowding, _)| *crowding);
        found.truncate(count);
        rng.shuffle(&mut edges);
    }
    found.into_iter().map(|(_, faces)| faces).collect()
}

/// The sum over nodes of the cheapest way to the outer face, where a short face costs more to cross than a long one.
fn crowding(nodes: usize, faces: &[Vec<usize>]) -> f64 {
    let mut depths = vec![f64::INFINITY; nodes];
    faces[0].iter().for_each(|&node| depths[node] = 0.0);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for walk in &faces[1..] {
            let nearest = walk.iter().map(|&node| depths[node]).fold(f64::INFINITY, f64::min);
            let depth = nearest + 1.0 + 4.0 / walk.len() as f64;
            for &node in walk {
                has_changed |= depth < depths[node];
                depths[node] = depths[node].min(depth);
            }
        }
    }
    depths.iter().sum()
}
