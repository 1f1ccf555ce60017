//! Sweeps and merge trees are sound plans, and as narrow as their networks allow.

use portflow_graph::Adjacency;
use portflow_schedule::elimination::{Budget, MergeTree, Piece, Skeleton, Sweep};
use portflow_testkit::Shape;

fn roomy() -> Budget {
    Budget::new(30, u64::MAX)
}

/// The shape's edges, with a terminal at its first source and another at its first sink.
fn with_terminals(shape: &Shape) -> (usize, Vec<[u32; 2]>) {
    let ends = [[shape.nodes as u32, shape.sources[0]], [shape.sinks[0], shape.nodes as u32 + 1]];
    (shape.nodes + 2, [&shape.edges[..], &ends].concat())
}

#[test]
fn a_sweep_takes_each_edge_once_and_never_shares_a_slot() {
    // The last is large and scattered enough to be fetched by regions.
    let shapes = [Shape::strip(4, 50), Shape::rings(1, 3, 40), Shape::strip(2, 150_000)];
    for (shape, widest) in shapes.into_iter().zip([7, 12, 5]) {
        let (nodes, edges) = with_terminals(&shape.shuffled(1));
        let sweep = Sweep::from_terminal(&Adjacency::new(nodes, &edges), 2, roomy()).unwrap();
        assert!(sweep.price().width() <= widest, "{:?}", sweep.price());
        let (mut holders, mut is_taken) = ([None; 64], vec![false; edges.len()]);
        for step in sweep.steps() {
            assert!(!std::mem::replace(&mut is_taken[step.half_edge() / 2], true));
            for (end, slot) in step.slots().into_iter().enumerate() {
                let node = edges.as_flattened()[step.half_edge() ^ end];
                assert!(slot < step.width());
                assert_eq!(*holders[slot as usize].get_or_insert(node), node);
                holders[slot as usize].take_if(|_| step.finishes()[end]);
            }
        }
        assert!(is_taken.iter().all(|&is_taken| is_taken));
        assert_eq!(holders.iter().flatten().count(), 2);
    }
}

#[test]
fn balancing_makes_a_tree_shallow_for_at_most_three_times_the_width() {
    for shape in [Shape::strip(3, 2_000), Shape::outerplanar(1, 4_000), Shape::tree(1, 4_000)] {
        let (nodes, edges) = with_terminals(&shape);
        let tree = MergeTree::by_min_degree(nodes, 2, &edges, roomy()).unwrap();
        let balanced = tree.balanced(&edges, roomy()).unwrap();
        assert!(balanced.price().width() <= 3 * tree.price().width());
        let (mut depths, mut eliminated) = (Vec::new(), 0);
        for merge in 0..balanced.merge_count() {
            let depth =
                |piece| if let Piece::Merged(part) = piece { depths[part as usize] } else { 0 };
            depths.push(1 + balanced.pieces(merge).map(depth).into_iter().max().unwrap());
            eliminated += balanced.eliminated(merge).len();
        }
        assert!(depths[depths.len() - 1] <= 3 * edges.len().ilog2());
        assert_eq!(eliminated, shape.nodes);
    }
}

#[test]
fn planners_give_up_at_their_budget() {
    let (nodes, edges) = with_terminals(&Shape::dense(20));
    for budget in [Budget::new(10, u64::MAX), Budget::new(30, 1_000)] {
        assert_eq!(MergeTree::by_min_degree(nodes, 2, &edges, budget), None);
        assert_eq!(Sweep::from_far_end(&Adjacency::new(nodes, &edges), 2, budget), None);
    }
}

#[test]
fn a_skeleton_links_two_nodes_once_however_many_neighbours_they_have() {
    let (mut skeleton, mut known) = (Skeleton::new(90, 0), std::collections::BTreeMap::new());
    let mut rng = fastrand::Rng::with_seed(1);
    for step in 0..20_000 {
        let [from, to] = [rng.u32(..90), rng.u32(..90)];
        if from == to || skeleton.degree(from).and(skeleton.degree(to)).is_none() {
            continue;
        }
        let next = 2 * known.len();
        let first = *known.entry([from.min(to), from.max(to)]).or_insert(next);
        assert_eq!(skeleton.link(from, to), first + usize::from(from > to));
        match step % 500 {
            0 => skeleton.remove(from),
            1..100 => skeleton.neighbours(from, &mut Vec::new()),
            _ => {}
        }
    }
}
