//! Paths, measures, all minimum cuts, the weakest cut and the cut tree.

use fastrand::Rng;
use portflow::{
    Amount, ArcId, CutTreeError, Direction, Error, FlowQuery, Interval, Measures, Network,
    NetworkBuilder, NodeId, Paths, Solver, TreeEdge,
};
use portflow_testkit::awkward_of_size;

use crate::brute::{Model, mask};
use crate::samples::{medium, range, small};
use crate::serve::served;

#[test]
fn paths_and_cycles_add_up_to_the_flow() {
    let mut cycles = 0;
    for network in (0..600).map(small).chain((0..40).map(medium)) {
        let Some(service) = served(&network) else { continue };
        let paths = Paths::of(&network, service.arcs());
        let mut sums = vec![Amount::ZERO; network.arc_count()];
        for path in paths.paths().iter().chain(paths.cycles()) {
            assert!(path.amount().is_positive());
            let ends = path.arcs().iter().map(|&arc| {
                sums[arc.index()] += path.amount();
                let (view, flow) = (network.arc(arc), &service.arcs()[arc.index()]);
                let [from, to] =
                    [view.from(), view.to()].map(|end| Some(network.declared_node(end?)));
                if flow.is_negative() { [to, from] } else { [from, to] }
            });
            let ends: Vec<_> = ends.collect();
            assert!(ends.windows(2).all(|step| step[0][1].is_some() && step[0][1] == step[1][0]));
        }
        assert!(paths.cycles().iter().all(|it| it.nodes().first() == it.nodes().last()));
        let mut arcs = network.declared_arcs().zip(service.arcs());
        assert!(arcs.all(|(arc, flow)| sums[arc.id().index()] == flow.abs()));
        cycles += paths.cycles().len();
    }
    assert!(cycles > 0);
}

#[test]
fn measures_count_each_link_in_the_direction_of_its_flow() {
    let mut builder = Network::builder();
    builder.port("in", Direction::In, "a", 0..=3);
    builder.arc("b", "a", -4..=100);
    builder.arc("a", "b", 0..=9);
    builder.arc("b", "c", 0..=6);
    let measures = Measures::of_flow(&builder.build().unwrap(), &[3, -3, 0, 3].map(Amount::from));
    assert_eq!((measures.arcs_used(), measures.delay()), (2, &4.into()));
    assert_eq!(measures.utilisation().to_string(), "0.75");
}

#[test]
fn all_minimum_cuts_equal_brute_force() {
    let mut several = 0;
    for seed in 0..1_500 {
        let network = awkward_of_size(seed, 6, 4 + seed as usize % 8, 3);
        for (query, is_maximum) in [(FlowQuery::maximum(), true), (FlowQuery::minimum(), false)] {
            let cuts = |most| Solver::new().minimum_cuts(&network, &query, most).unwrap();
            let Ok(all) = cuts(usize::MAX).into_result() else { continue };
            let mut sides: Vec<usize> = all.iter().map(|cut| mask(cut.nodes())).collect();
            assert!(sides.iter().all(|side| side & sides[0] == sides[0]), "{seed}");
            sides.sort_unstable();
            assert_eq!(sides, Model::new(&network).least_cuts(is_maximum), "{seed}");
            assert_eq!(cuts(2).into_result().unwrap(), all[..all.len().min(2)]);
            several += usize::from(all.len() > 2);
        }
    }
    assert!(several > 300, "{several}");
}

#[test]
fn the_weakest_cut_equals_brute_force() {
    for seed in 0..1_500 {
        let nodes = 2 + seed as usize % 6;
        let network = awkward_of_size(seed, nodes, nodes * (1 + seed as usize % 5), 1);
        let cuts = Model::new(&network).link_cuts();
        let weakest = Solver::new().weakest_cut(&network).unwrap().unwrap();
        let side = mask(weakest.cut().nodes());
        assert!((1..cuts.len() - 1).contains(&side), "{seed}");
        assert_eq!(Some(weakest.value()), cuts[1..cuts.len() - 1].iter().min(), "{seed}");
        assert_eq!(weakest.value(), &cuts[side], "{seed}");
    }
}

/// The nodes on the first end's side of an edge of the tree.
fn side_of(tree: &[TreeEdge], removed: &TreeEdge) -> Vec<bool> {
    let (mut side, mut open) = (vec![false; tree.len() + 1], vec![removed.ends()[0]]);
    while let Some(node) = open.pop() {
        side[node.index()] = true;
        let edges = tree.iter().filter(|&edge| edge != removed && edge.ends().contains(&node));
        open.extend(edges.flat_map(TreeEdge::ends).filter(|end| !side[end.index()]));
    }
    side
}

#[test]
fn each_edge_of_the_cut_tree_is_a_minimum_cut() {
    for seed in 0..700 {
        let nodes = 2 + seed as usize % 7;
        let mut network = awkward_of_size(seed, nodes, nodes * (1 + seed as usize % 3), 1);
        for arc in network.clone().arcs() {
            let size = arc.bounds().upper().abs();
            network.set_bounds(arc.id(), Interval::new(-&size, size).unwrap());
        }
        let (cuts, tree) =
            (Model::new(&network).link_cuts(), Solver::new().cut_tree(&network).unwrap());
        assert_eq!(tree.len(), nodes - 1);
        for edge in &tree {
            let [from, to] = edge.ends().map(NodeId::index);
            let parting = (0..cuts.len()).filter(|set| set >> from & 1 == 1 && set >> to & 1 == 0);
            assert_eq!(parting.map(|set| &cuts[set]).min(), Some(edge.value()), "{seed}");
            let side = side_of(&tree, edge).iter().rfold(0, |set, &it| 2 * set + usize::from(it));
            assert!(side >> to & 1 == 0 && &cuts[side] == edge.value(), "{seed}");
        }
    }
}

#[test]
fn long_networks_are_divided_and_still_give_minimum_cuts() {
    for seed in 0..12 {
        let (mut rng, nodes, width) = (Rng::with_seed(seed), 260, 1 + seed as usize % 3);
        let mut builder = NetworkBuilder::with_numbered_nodes(nodes);
        for (node, step) in (0..nodes).flat_map(|node| [(node, 1), (node, width)]) {
            let size = if seed < 3 { 5 } else { rng.i64(0..40) };
            // Even seeds close a ring, and some others fall into pieces.
            let is_cut = seed % 4 == 3 && node / 90 != (node + step) / 90;
            if !is_cut && (seed % 2 == 0 || node + step < nodes) {
                builder.arc(NodeId::new(node), NodeId::new((node + step) % nodes), -size..=size);
            }
        }
        let network = builder.build().unwrap();
        let (tree, prepared) =
            (Solver::new().cut_tree(&network).unwrap(), Solver::new().prepare(&network).unwrap());
        assert_eq!(tree.len(), nodes - 1);
        let pairs: Vec<_> = tree.iter().map(|edge| (edge.ends()[0], edge.ends()[1])).collect();
        for (edge, flow) in tree.iter().zip(prepared.max_flows(&pairs).unwrap()) {
            let side = side_of(&tree, edge);
            let is_inside = |node: Option<NodeId>| side[node.unwrap().index()];
            let crossing = network.arcs().filter(|it| is_inside(it.from()) != is_inside(it.to()));
            let cut = crossing.fold(Amount::ZERO, |sum, arc| sum + arc.bounds().upper());
            assert!(!side[edge.ends()[1].index()], "{seed}");
            assert_eq!([&cut, &flow], [edge.value(); 2], "{seed}");
        }
    }
}

#[test]
fn a_long_ring_is_cut_at_its_weakest_lines() {
    let (mut rng, nodes) = (Rng::with_seed(1), 6_000);
    let sizes: Vec<i64> =
        (0..nodes).map(|at| if at % 25 == 7 { 50 } else { rng.i64(60..100) }).collect();
    let mut builder = NetworkBuilder::with_numbered_nodes(nodes);
    for (node, &size) in sizes.iter().enumerate() {
        builder.arc(NodeId::new(node), NodeId::new((node + 1) % nodes), -size..=size);
    }
    let mut network = builder.build().unwrap();
    let tree = Solver::new().cut_tree(&network).unwrap();
    assert_eq!(tree.len(), nodes - 1);
    for edge in &tree {
        let [from, to] = edge.ends().map(NodeId::index);
        let (low, high) = (from.min(to), from.max(to));
        let least = |sizes: &[i64]| sizes.iter().copied().min().unwrap_or(i64::MAX);
        let (one_way, other_way) =
            (least(&sizes[low..high]), least(&sizes[..low]).min(least(&sizes[high..])));
        assert_eq!(edge.value(), &(one_way + other_way).into());
    }

    let weakest = [ArcId::new(2_900), ArcId::new(3_100)];
    weakest.iter().for_each(|&arc| network.set_bounds(arc, range(-49, 49)));
    let found = Solver::new().weakest_cut(&network).unwrap().unwrap();
    assert_eq!((found.value(), found.cut().arcs()), (&98.into(), &weakest[..]));
}

#[test]
fn listed_cuts_count_against_the_memory_limit() {
    let mut builder = NetworkBuilder::with_numbered_nodes(500);
    (1..500).for_each(|node| _ = builder.arc(NodeId::new(node - 1), NodeId::new(node), 0..=1));
    builder.port("in", Direction::In, NodeId::new(0), 0..=2);
    builder.port("out", Direction::Out, NodeId::new(499), 0..=2);
    let (network, solver) = (builder.build().unwrap(), Solver::new().max_memory(100_000));
    let cuts = |most| solver.minimum_cuts(&network, &FlowQuery::maximum(), most);
    assert_eq!(cuts(100).unwrap().into_result().unwrap().len(), 100);
    assert!(matches!(cuts(499), Err(Error::OutOfMemory { limit: 100_000, .. })));
}

#[test]
fn opposite_roads_make_a_link_and_one_alone_is_refused() {
    let mut builder = Network::builder();
    builder.arc("a", "b", 0..=5);
    let refused = Solver::new().cut_tree(&builder.clone().build().unwrap());
    assert!(matches!(refused, Err(CutTreeError::Unlike { .. })));
    builder.arc("b", "a", 0..=5);
    assert_eq!(Solver::new().cut_tree(&builder.build().unwrap()).unwrap()[0].value(), &5.into());
}
