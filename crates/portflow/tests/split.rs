//! Splitting networks, and composing the parts again.

mod common;

use fastrand::Rng;
use portflow::{
    Amount, Assembly, AssemblyConflict, Cost, Direction, Interval, Network, NodeId, Outcome,
    Solver, Split, SplitError, Supply, Typing,
};
use portflow_testkit::{Shape, awkward, awkward_of_size, capped, oracle, scaled};

fn in_random_areas(network: Network, areas: usize, rng: &mut Rng) -> Network {
    let nodes: Vec<NodeId> = network.declared_nodes().collect();
    let mut builder = network.into_builder();
    nodes
        .into_iter()
        .for_each(|node| builder.attribute(node, "area", &rng.usize(..areas).to_string()));
    builder.build().unwrap()
}

/// Composes the parts in a random order, some as networks and some as typings, and checks any conflict.
fn recomposed(split: &Split, rng: &mut Rng) -> Option<Typing> {
    let solver = Solver::new();
    let mut parts: Vec<_> = split.parts().iter().collect();
    rng.shuffle(&mut parts);
    let typings: Vec<Option<Typing>> = parts
        .iter()
        .map(|part| solver.typing(part.network()).unwrap().into_result().ok())
        .collect();
    let mut assembly = Assembly::new();
    for (part, typing) in parts.iter().zip(&typings) {
        match typing {
            Some(typing) if rng.bool() => assembly.add(part.name(), typing),
            _ => assembly.add(part.name(), part.network()),
        };
    }
    let conflict = match solver.compose(&assembly).unwrap() {
        Outcome::Feasible(typing) => return Some(typing),
        Outcome::Infeasible(conflict) => conflict,
    };
    assert!(conflict.parts().all(|(index, name)| parts[index].name() == name));
    match conflict.witness() {
        Some(witness) => {
            common::assert_proves(parts[conflict.parts().next().unwrap().0].network(), witness)
        }
        None => assert_proves(&conflict, &typings),
    }
    None
}

/// What enters the parts through bound ports must sum to zero, and their types must miss that by the shortfall.
fn assert_proves(conflict: &AssemblyConflict, typings: &[Option<Typing>]) {
    let mut ends = 0;
    let ranges = conflict.parts().map(|(index, _)| {
        let typing = typings[index].as_ref().unwrap();
        let names = typing.ports().iter().map(|port| port.name().to_owned());
        typing
            .type_of(names.filter(|name| conflict.ports().contains(name)).inspect(|_| ends += 1))
            .unwrap()
    });
    let total: Interval = ranges.sum();
    assert_eq!(ends, 2 * conflict.ports().len(), "{conflict}");
    assert!(conflict.shortfall().is_positive());
    assert_eq!(&total.lower().clone().max(-total.upper()), conflict.shortfall(), "{conflict}");
}

#[test]
fn random_parts_in_random_orders_compose_to_the_oracles_typing() {
    let mut rng = Rng::with_seed(1);
    let mut infeasible = 0;
    for seed in 0..1500 {
        let factor: Amount =
            ["1", "1", "1e12", "1e25", "1e50", "1/7"][seed as usize % 6].parse().unwrap();
        let network = if seed % 5 == 0 { capped(&awkward(seed), seed) } else { awkward(seed) };
        let network = in_random_areas(scaled(&network, &factor), 1 + seed as usize % 7, &mut rng);
        let typing = recomposed(&Split::by_attribute(&network, "area").unwrap(), &mut rng);
        infeasible += usize::from(typing.is_none());
        let types = typing.map(|typing| common::all_types(&network, &typing));
        assert_eq!(types, oracle::types_by_cuts(&network), "seed {seed}");
    }
    assert!(infeasible > 100, "{infeasible}");
}

#[test]
fn balanced_parts_of_networks_with_node_capacities_compose_to_the_whole() {
    let mut rng = Rng::with_seed(2);
    for seed in 0..300 {
        let mut builder = awkward_of_size(seed, 24, rng.usize(15..36), 4).into_builder();
        (0..3).for_each(|_| builder.node_capacity(NodeId::new(rng.usize(..24)), rng.u8(2..9)));
        let network = builder.build().unwrap();
        let composed = recomposed(&Split::balanced(&network, rng.usize(1..=24)).unwrap(), &mut rng);
        let whole = Solver::new().typing(&network).unwrap().into_result().ok();
        let facts =
            |typing: Typing| (typing.components().len(), common::all_types(&network, &typing));
        assert_eq!(composed.map(facts), whole.map(facts), "seed {seed}");
    }
}

#[test]
fn parts_are_balanced_whatever_the_shape() {
    let star =
        Shape { nodes: 700, edges: (1..700).map(|leaf| [0, leaf]).collect(), ..Shape::default() };
    let shapes = [
        star,
        Shape::tree(1, 500),
        Shape::sparse(2, 600, 200),
        Shape::sparse(3, 90, 0),
        Shape::dense(45),
    ];
    for network in shapes.map(|shape| shape.lines(0).build().unwrap()) {
        let nodes = network.node_count();
        for count in [1, 2, 3, 7, 20, nodes / 2, nodes - 1, nodes] {
            let split = Split::balanced(&network, count).unwrap();
            let sizes: Vec<usize> =
                split.parts().iter().map(|part| part.network().node_count()).collect();
            assert_eq!((sizes.len(), sizes.iter().sum()), (count, nodes));
            let allowed = 1..=(11 * nodes).div_ceil(10 * count);
            assert!(sizes.iter().all(|size| allowed.contains(size)), "{sizes:?}");
        }
    }
}

#[test]
fn cuts_are_near_the_best_on_shuffled_grids() {
    for (width, length, count, best) in [(4, 500, 8, 28), (30, 30, 2, 30), (40, 40, 4, 80)] {
        let network = Shape::strip(width, length).shuffled(7).lines(0).build().unwrap();
        let split = Split::balanced(&network, count).unwrap();
        assert!(split.cut_arcs().len() <= best + best / 5, "{} for {best}", split.cut_arcs().len());
        assert_eq!(Split::balanced(&network, count).unwrap(), split);
        assert_eq!(split.parts()[0].has_too_many_ports(), width > 4);
    }
}

#[test]
fn cut_arcs_get_unique_names_and_nodes_keep_their_facts() {
    let mut builder = Network::builder();
    builder.named_arc("tie", "a", "b", -2..=5);
    builder.named_arc("tie", "a", "b", 1..=3);
    builder.arc("b", "a", 0..=1);
    builder.port("b-a", Direction::In, "hub", 0..);
    builder.arc("hub", "b", 0..);
    builder.attribute("a", "area", "north");
    builder.attribute("b", "area", "south");
    builder.position("b", [1.0, 2.0]);
    let split = Split::by_attribute(&builder.build().unwrap(), "area").unwrap();

    let ports = |part: usize| -> Vec<String> {
        let ports = split.parts()[part].network().ports();
        ports.map(|port| format!("{} {:?}", port.direction(), port.arc())).collect()
    };
    assert_eq!(ports(0), ["both tie [-5, 2]", "out tie_2 [1, 3]", "in b-a_2 [0, 1]"]);
    assert_eq!(
        ports(1),
        ["both tie [-2, 5]", "in tie_2 [1, 3]", "out b-a_2 [0, 1]", "in b-a [0, inf]"]
    );
    let south = split.parts()[1].network();
    let b = south.find_node("b").unwrap();
    assert_eq!((split.parts()[1].name(), south.attribute(b, "area")), ("south", Some("south")));
    assert_eq!(south.position(b), Some([1.0, 2.0]));
}

#[test]
fn the_names_of_cut_arcs_need_no_quoting() {
    let mut builder = Network::builder();
    let [west, east] = [" Zürich, Nord", "x=1"].map(|name| builder.node(name));
    builder.arc(west, east, 0..=1);
    for name in ["", "-1.5", "@lines", "tie_2", "tie", "tie", "tie"] {
        builder.named_arc(name, east, west, 0..=1);
    }
    let split = Split::balanced(&builder.build().unwrap(), 2).unwrap();
    let names: Vec<_> = split.parts()[0].network().ports().map(|port| port.name()).collect();
    let expected = "Zürich__Nord-x_1 x_1-_Zürich__Nord _1.5 _lines tie_2 tie tie_3 tie_4";
    assert_eq!(names.join(" "), expected);
}

#[test]
fn parts_keep_supplies_and_marks_and_pay_for_a_cut_arc_once() {
    let mut builder = Network::builder();
    let arcs = [
        builder.named_arc("line", "a", "b", -2..=5),
        builder.named_arc("pipe", "b", "a", 0..=5),
        builder.named_arc("loop", "a", "a", 0..=5),
        builder.port("feed", Direction::In, "b", 0..),
    ];
    for arc in arcs {
        builder.cost(arc, Cost::two_way(3, 7));
        builder.arc_attribute(arc, "owner", "grid");
    }
    builder.mark_hub("b");
    builder.mark_added(arcs[3]);
    let load = Supply::new((-4..=-4).try_into().unwrap()).named("load");
    let supplies = [load, Supply::new(Interval::NON_NEGATIVE).costing(Cost::linear(2))];
    supplies.iter().for_each(|supply| builder.separate_supply("a", supply.clone()));
    let split = Split::balanced(&builder.build().unwrap(), 2).unwrap();
    let [a, b] = [0, 1].map(|part| split.parts()[part].network());

    let costs = |part: &Network| part.arcs().map(|arc| arc.cost()).collect::<Vec<_>>();
    let [given, reversed] = [Cost::two_way(3, 7), Cost::two_way(7, 3)].map(Some);
    assert_eq!(costs(a), [reversed, None, given.clone()]);
    assert_eq!(costs(b), [None, given.clone(), given]);
    assert!(a.arcs().chain(b.arcs()).all(|arc| arc.attribute("owner") == Some("grid")));
    assert!(a.supplies_at(NodeId::new(0)).eq(supplies));
    assert_eq!([a, b].map(|part| part.is_hub(NodeId::new(0))), [false, true]);
    assert!(b.arcs().map(|arc| arc.is_added()).eq([false, false, true]));
}

#[test]
fn impossible_requests_are_refused() {
    let network = in_random_areas(awkward_of_size(0, 3, 3, 0), 2, &mut Rng::with_seed(0));
    let message = Split::by_attribute(&network, "zone").unwrap_err().to_string();
    assert_eq!(message, "no node has the attribute `zone`; the attributes are area");
    for count in [0, 4, usize::MAX] {
        assert!(matches!(Split::balanced(&network, count), Err(SplitError::PartCount { .. })));
    }
}
