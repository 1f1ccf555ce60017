//! Embeddings from positions, against a check of every pair in whole numbers.

use portflow_graph::planar::{DrawingError, Embedding};
use portflow_graph::{Network, NodeId};
use portflow_testkit::{Shape, awkward_on};

use crate::embeddings::assert_embeds;

type Point = [i64; 2];

fn turn(a: Point, b: Point, c: Point) -> i64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

fn is_plane(points: &[Point], edges: &[[u32; 2]]) -> bool {
    let lines = || edges.iter().map(|edge| edge.map(|node| points[node as usize]));
    let inside = |[a, b]: [Point; 2], p| turn(a, b, p) == 0 && a.min(b) < p && p < a.max(b);
    let parts = |[a, b]: [Point; 2], [c, d]: [Point; 2]| turn(a, b, c) * turn(a, b, d) < 0;
    (0..points.len()).all(|node| !points[..node].contains(&points[node]))
        && lines().all(|line| points.iter().all(|&point| !inside(line, point)))
        && lines()
            .all(|first| lines().all(|second| !(parts(first, second) && parts(second, first))))
}

fn drawn(positions: &[[f64; 2]], edges: &[[u32; 2]]) -> Network {
    let (positions, edges) = (positions.to_vec(), edges.to_vec());
    awkward_on(1, &Shape { nodes: positions.len(), edges, positions, ..Shape::default() }, 2)
}

#[test]
fn exactly_the_plane_drawings_are_accepted() {
    let mut accepted = 0;
    for seed in 0..6000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (nodes, side) = (rng.u32(1..14), rng.i64(3..9));
        let points: Vec<Point> = (0..nodes).map(|_| [rng.i64(0..side), rng.i64(0..side)]).collect();
        // All edges but the last few keep the drawing plane, so that faults are few and hard to find.
        let mut edges = Vec::new();
        for left in (0..30).rev() {
            edges.push([rng.u32(..nodes), rng.u32(..nodes)]);
            if left >= seed % 3 && !is_plane(&points, &edges) {
                edges.pop();
            }
        }
        let positions: Vec<_> = points.iter().map(|point| point.map(|x| x as f64)).collect();
        let network = drawn(&positions, &edges);
        let embedding = Embedding::from_positions(&network);
        assert_eq!(embedding.is_ok(), is_plane(&points, &edges), "seed {seed}");
        let Ok(embedding) = embedding else { continue };
        accepted += 1;
        assert_embeds(&embedding, &network);
        // With the face on its right, a walk goes counter-clockwise round an outer face only.
        for face in embedding.faces() {
            let walk: Vec<_> = embedding.boundary(face).map(|(n, _)| points[n.index()]).collect();
            let steps = walk.iter().zip(walk.iter().cycle().skip(1));
            let area: i64 = steps.map(|(&a, &b)| turn([0, 0], a, b)).sum();
            assert!(if embedding.outer_faces().contains(&face) { area >= 0 } else { area <= 0 });
        }
    }
    assert!((1000..5000).contains(&accepted), "{accepted}");
}

#[test]
fn a_grid_peels_from_its_drawn_outside() {
    let network = Shape::strip(7, 9).lines(1).build().unwrap();
    let embedding = Embedding::from_positions(&network).unwrap();
    let peelings = embedding.peelings();
    for node in 0..63 {
        let (x, y) = (node / 7, node % 7);
        assert_eq!(peelings.level(NodeId::new(node)), 1 + x.min(8 - x).min(y).min(6 - y));
    }
}

#[test]
fn each_fault_is_named() {
    let fault = |positions: &[[f64; 2]], edges: &[[u32; 2]]| {
        let (positions, edges) = (positions.to_vec(), edges.to_vec());
        let shape = Shape { nodes: 4, edges, positions, ..Shape::default() };
        let error: DrawingError =
            Embedding::from_positions(&shape.lines(1).build().unwrap()).unwrap_err();
        error.to_string()
    };
    let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    assert_eq!(fault(&square, &[[0, 2], [1, 3]]), "arcs `1->3` and `2->4` cross");
    assert_eq!(fault(&square[..3], &[]), "node `4` has no position");
    let column = [[0.0, 0.0], [0.0, 1.0], [0.0, 2.0], [0.0, 3.0]];
    assert_eq!(fault(&column, &[[0, 1], [0, 2]]), "arc `1->3` runs through node `2`");
    assert_eq!(fault(&column, &[[0, 2], [1, 3]]), "arc `1->3` runs through node `2`");
    let zeros = [[0.0, 0.0], [0.0, 1.0], [-0.0, 0.0], [2.0, 0.0]];
    assert_eq!(fault(&zeros, &[]), "nodes `1` and `3` have the same position");
    assert!(fault(&[[1e300, 0.0]], &[]).starts_with("node `1` has a coordinate that is neither"));
}

#[test]
fn a_node_one_bit_off_an_arc_is_clear_of_it() {
    let beside = |y: f64| drawn(&[[0.5, 0.5], [24.0, 24.0], [12.0, y]], &[[0, 1]]);
    assert!(Embedding::from_positions(&beside(12.0)).is_err());
    assert!(Embedding::from_positions(&beside(12.0_f64.next_up())).is_ok());
}
