//! Binding schedules against the paper's definition of the index, and the bounds on it.

#[path = "../../portflow-graph/tests/planar/families.rs"]
mod families;

use std::collections::BTreeSet;

use portflow_graph::planar::{Embedding, Regular};
use portflow_graph::{ArcId, Direction, Network, NodeId};
use portflow_schedule::binding::{BindingError, BindingSchedule, Choice, Method, Step};
use portflow_testkit::{Shape, awkward_of_size};

fn shuffled_schedule(network: &Network, seed: u64) -> BindingSchedule {
    let mut arcs: Vec<_> = network.arcs().filter(|arc| arc.port().is_none()).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut arcs);
    BindingSchedule::new(arcs.iter().map(|arc| arc.id()))
}

/// The external dimension of each node's component, when only `bound` arcs are whole.
fn dimensions_by_definition(network: &Network, bound: &[ArcId]) -> Vec<usize> {
    let mut pieces: Vec<usize> = (0..network.node_count()).collect();
    for arc in bound.iter().map(|&arc| network.arc(arc)) {
        let [from, to] = [arc.from(), arc.to()].map(|end| pieces[end.unwrap().index()]);
        pieces.iter_mut().filter(|piece| **piece == from).for_each(|piece| *piece = to);
    }
    let loose = network.arcs().filter(|arc| !bound.contains(&arc.id()));
    let ends: Vec<NodeId> = loose.flat_map(|arc| arc.from().into_iter().chain(arc.to())).collect();
    pieces.iter().map(|&own| ends.iter().filter(|end| pieces[end.index()] == own).count()).collect()
}

#[test]
fn the_index_is_the_largest_dimension_on_the_way() {
    for seed in 0..500 {
        let network = awkward_of_size(seed, 1 + seed as usize % 12, seed as usize % 23, 3);
        let schedule = shuffled_schedule(&network, seed);
        let stages: Vec<_> = (0..=schedule.arcs().len())
            .map(|count| dimensions_by_definition(&network, &schedule.arcs()[..count]))
            .collect();
        assert_eq!(schedule.index(&network).ok(), stages.iter().flatten().max().copied());
        let own = |(&arc, stage): (_, &Vec<_>)| stage[network.arc(arc).to().unwrap().index()];
        let expected: Vec<usize> = schedule.arcs().iter().zip(&stages[1..]).map(own).collect();
        assert_eq!(schedule.dimensions(&network), Ok(expected));
    }
}

#[test]
fn merges_bind_all_joint_arcs_within_the_index_on_a_short_stack() {
    for seed in 0..500 {
        let network = awkward_of_size(seed, 1 + seed as usize % 40, seed as usize % 61, 0);
        let schedule = shuffled_schedule(&network, seed);
        let (index, components) = (schedule.index(&network).unwrap(), network.components());
        let reassembly = schedule.reassembly(&network).unwrap();
        let (mut bound, mut nodes) = (reassembly.arcs().iter().copied(), BTreeSet::new());
        assert_eq!(reassembly.components().len(), components.count());
        for (component, steps) in reassembly.components().enumerate() {
            let mut stack: Vec<BTreeSet<ArcId>> = Vec::new();
            for &step in steps {
                let boundary = match step {
                    Step::Node(node) => {
                        assert!(nodes.insert(node) && components.of(node) == component);
                        let arcs = network.arcs();
                        let own =
                            arcs.filter(|a| (a.from() == Some(node)) != (a.to() == Some(node)));
                        own.map(|arc| arc.id()).collect()
                    }
                    Step::Merge(joint) => {
                        let [a, b] = [(); 2].map(|()| stack.pop().unwrap());
                        assert_eq!(&a & &b, bound.by_ref().take(joint as usize).collect());
                        &a ^ &b
                    }
                };
                assert!(boundary.len() <= index);
                stack.push(boundary);
                assert!(stack.len() <= 1 + network.node_count().ilog2() as usize);
            }
            assert_eq!(stack, [BTreeSet::new()]);
        }
        assert_eq!((bound.next(), nodes.len()), (None, network.node_count()));
    }
}

#[test]
fn a_schedule_must_have_each_inner_arc_once() {
    let network = Shape::strip(1, 3).network(1);
    let fault = |json: &str| {
        let schedule: BindingSchedule = serde_json::from_str(json).unwrap();
        assert_eq!(serde_json::to_string(&schedule).unwrap(), json);
        assert_eq!(schedule.reassembly(&network).err(), schedule.index(&network).err());
        schedule.index(&network).map_err(|error| error.to_string())
    };
    assert_eq!(fault("[1,0]"), Ok(2));
    assert_eq!(fault("[1]").unwrap_err(), "the schedule never binds arc 0");
    assert_eq!(fault("[1,0,1]").unwrap_err(), "entry 2 of the schedule binds arc 1 again");
    for stray in ["[0,2]", "[0,4294967295]"] {
        let message = "entry 1 of the schedule is not an inner arc of the network";
        assert_eq!(fault(stray).unwrap_err(), message);
    }
    assert!(serde_json::from_str::<BindingSchedule>("[-1]").is_err());
}

#[test]
fn the_spanning_tree_keeps_its_guarantee_and_the_choice_is_the_cheaper() {
    let mut wins = [0; 2];
    for seed in 0..2000 {
        let original = families::planar_network(seed, if seed % 10 < 2 { 100 } else { 30 });
        let mut embedding = Embedding::new(&original).unwrap();
        if let Some(face) = embedding.faces().nth(seed as usize % 11) {
            embedding = embedding.with_outer_face(face);
        }
        assert!(BindingSchedule::by_spanning_tree(&embedding).index(&original).is_ok());
        let regular = Regular::embedded(&original, &embedding).unwrap();
        let regular = regular.to_good().ok().filter(|_| seed % 5 < 2).unwrap_or(regular);
        let (network, embedding) = (regular.network(), regular.embedding().unwrap());
        let peelings = embedding.peelings();

        let tree = BindingSchedule::by_spanning_tree(embedding).index(network).unwrap();
        assert!(tree <= 4 * peelings.outerplanarity() + 1 + network.ports().len());
        let paper = BindingSchedule::by_algorithm_4(&peelings).unwrap().index(network).unwrap();
        let choice = Choice::new(&peelings).unwrap();
        assert_eq!(choice.schedule().index(network), Ok(choice.index()));
        assert!(choice.index() <= tree.min(paper));
        assert!(choice.method() == Method::Algorithm4 || choice.index() == tree);
        wins[usize::from(tree < paper)] += usize::from(tree != paper);
    }
    assert!(wins.iter().all(|&count| count > 10), "{wins:?}");
}

#[test]
fn algorithm_4_keeps_the_papers_bound_on_concentric_cycles() {
    for (k, seed) in (2..=12).flat_map(|k| (0..20).map(move |seed| (k, seed))) {
        let mut rng = fastrand::Rng::with_seed(seed * 13 + k as u64);
        let rungs = if seed == 0 { 500 } else { rng.usize(3..60) };
        let shape = Shape::rings(rng.u64(..), k, rungs);
        let (mut builder, ports) = (shape.lines(seed), seed as usize % 4);
        for port in 0..ports {
            let node = NodeId::new(rng.usize(..shape.nodes));
            builder.port(&format!("p{port}"), Direction::Both, node, ..);
        }
        let network = builder.build().unwrap();
        // The shape lists its rungs, then the first cycle, which is to be the outer face.
        let first_cycle = (k - 1) * rungs..k * rungs;
        let embedding = Embedding::new(&network).unwrap();
        let is_outside = |&face: &_| {
            let mut arcs = embedding.boundary(face).map(|(_, arc)| network.arc(arc));
            arcs.all(|arc| arc.port().is_some() || first_cycle.contains(&arc.id().index()))
        };
        let Some(outside) = embedding.faces().find(is_outside) else {
            // Rungs that all come together leave the embedding free.
            assert!(rungs < 10);
            continue;
        };
        let regular = Regular::embedded(&network, &embedding.with_outer_face(outside)).unwrap();
        let good = regular.to_good().unwrap();
        let schedule = BindingSchedule::by_algorithm_4(&good.embedding().unwrap().peelings());
        let index = schedule.unwrap().index(good.network()).unwrap();
        assert!(index <= 2 * k + 4 + ports, "k {k}, seed {seed}, {rungs} rungs: index {index}");
    }
}

#[test]
fn algorithm_4_needs_a_regular_network() {
    let embedding = Embedding::new(&Shape::strip(2, 2).lines(1).build().unwrap()).unwrap();
    assert_eq!(Choice::new(&embedding.peelings()), Err(BindingError::NotRegular));
}

#[test]
fn algorithm_4_can_pass_its_bound_on_a_good_embedding() {
    let network = Shape::rings(10, 4, 7).lines(1).build().unwrap();
    let embedding = Embedding::new(&network).unwrap();
    let figures = |face| {
        let regular = Regular::embedded(&network, &embedding.clone().with_outer_face(face));
        let good = regular.unwrap().to_good().ok()?;
        let peelings = good.embedding()?.peelings();
        let index = BindingSchedule::by_algorithm_4(&peelings).unwrap().index(good.network());
        Some((good.network().node_count(), peelings.outerplanarity(), index.unwrap()))
    };
    assert!(embedding.faces().filter_map(figures).any(|found| found == (44, 4, 14)));
}
