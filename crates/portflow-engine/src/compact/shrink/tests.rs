//! Each rule keeps every cut, and removes the nodes that it is meant for.

use fastrand::Rng;

use super::{MAX_DEGREE, contract, shrink};
use crate::brute::{CEILING, core, cuts};

/// The inner nodes that are left of one whose spokes can each take and send these amounts.
fn left_of_star(spokes: &[[i64; 2]]) -> Option<usize> {
    let edges = spokes.iter().zip(1..).map(|(&sizes, terminal)| ([0, terminal], sizes));
    let star = core(1, spokes.len(), edges.collect());
    let small = shrink(&star);
    assert_eq!(small.as_ref().and_then(cuts), cuts(&star), "{spokes:?}");
    small.map(|small| small.inner())
}

#[test]
fn every_cut_is_kept_and_no_edge_is_gained() {
    let (mut feasible, mut removed) = (0, 0);
    for seed in 0..3_000 {
        let mut rng = Rng::with_seed(seed);
        let (inner, terminals) = (rng.usize(1..4), rng.usize(2..5));
        let edge = |_| {
            let ends = [rng.u32(..inner as u32), rng.u32(..(inner + terminals) as u32)];
            let upper = if rng.usize(..10) == 0 { CEILING } else { rng.i64(0..9) };
            let forced = if rng.usize(..8) == 0 { upper.min(2) } else { 0 };
            (ends, [upper, rng.i64(-forced..7)])
        };
        let whole = core(inner, terminals, (0..3 * inner + 1).map(edge).collect());
        let small = shrink(&whole);
        assert_eq!(small.as_ref().and_then(cuts), cuts(&whole), "seed {seed}");
        let Some(small) = small else { continue };
        assert!(small.ends.len() <= whole.ends.len(), "seed {seed}");
        feasible += 1;
        removed += inner - small.inner();
    }
    assert!(feasible > 2_500 && removed > 3_000, "{feasible}, {removed}");
}

#[test]
fn each_rule_applies_up_to_its_limit() {
    let with_heir = |heir, others| [vec![heir], vec![[2, 3]; others]].concat();
    assert_eq!(left_of_star(&with_heir([9, 6], 3)), Some(0));
    assert_eq!(left_of_star(&with_heir([8, 6], 3)), Some(1));
    assert_eq!(left_of_star(&with_heir([9, 5], 3)), Some(1));
    assert_eq!(left_of_star(&with_heir([99, 99], MAX_DEGREE - 1)), Some(0));
    assert_eq!(left_of_star(&with_heir([99, 99], MAX_DEGREE)), Some(1));
    // Nothing can enter, or nothing can leave.
    assert_eq!(left_of_star(&[[4, 0]; 4]), Some(0));
    assert_eq!(left_of_star(&[[0, 4]; 4]), Some(0));
    // A triangle, and a star that no triangle matches.
    assert_eq!(left_of_star(&[[4, 4], [5, 5], [7, 7]]), Some(0));
    assert_eq!(left_of_star(&[[1, 2]; 3]), Some(1));
    // Forced flows.
    assert_eq!(left_of_star(&[[5, -2], [9, 9]]), Some(0));
    assert_eq!(left_of_star(&[[5, -2], [1, 1], [99, 99]]), Some(1));
    assert_eq!(left_of_star(&[[-2, 5], [1, 1], [99, 99]]), Some(1));
    assert_eq!(left_of_star(&[[5, -2], [9, 1]]), None);
    assert_eq!(left_of_star(&[[-2, 5], [1, 9]]), None);
    // Edges that carry nothing are no neighbours.
    assert_eq!(left_of_star(&[[5, -2], [9, 9], [0, 0]]), Some(0));
}

#[test]
fn a_node_is_examined_again_when_a_neighbour_goes() {
    let leaves = MAX_DEGREE + 1;
    let edges = (1..=leaves as u32 + 2).map(|other| ([0, other], [3, 4]));
    assert_eq!(shrink(&core(1 + leaves, 2, edges.collect())).unwrap().inner(), 0);
}

#[test]
fn a_contracted_node_leaves_its_edges_to_its_heir() {
    let star = core(1, 3, (1..=3).map(|terminal| ([0, terminal], [1, 2])).collect());
    let (small, kept) = contract(&star, &[1, 1, 2, 3]).unwrap();
    let moved = core(0, 3, vec![([0, 1], [1, 2]), ([0, 2], [1, 2])]);
    assert_eq!((cuts(&small), kept), (cuts(&moved), vec![1, 2, 3]));
}
