//! Assemblies: labels, bindings, conflicts and limits. `split.rs` checks composed typings against the oracle.

use portflow::{
    Assembly, AssemblyConflict, AssemblyError, Direction, Interval, Network, PortLabel, Solver,
    Split, Typing,
};
use portflow_testkit::Shape;

fn range(lower: i32, upper: i32) -> Interval {
    Interval::try_from(lower..=upper).unwrap()
}

/// One node with the ports `in` and `out`, and a fixed supply.
fn pipe(inlet: Interval, outlet: Interval, supply: i32) -> Typing {
    let ports = [
        (PortLabel::new("in", Direction::In), inlet),
        (PortLabel::new("out", Direction::Out), outlet),
    ];
    Typing::one_node(ports, &range(supply, supply)).unwrap().into_result().unwrap()
}

fn chain<'a>(parts: impl IntoIterator<Item = &'a Typing>) -> Assembly<'a> {
    let mut assembly = Assembly::new();
    for (index, part) in parts.into_iter().enumerate() {
        assembly.add_labelled(format!("p{index}"), part);
        if index > 0 {
            assembly.bind(format!("p{}.out", index - 1), format!("p{index}.in"));
        }
    }
    assembly
}

fn typing(assembly: &Assembly<'_>) -> Typing {
    Solver::new().compose(assembly).unwrap().into_result().unwrap()
}

fn conflict(solver: &Solver, assembly: &Assembly<'_>) -> AssemblyConflict {
    solver.compose(assembly).unwrap().into_result().unwrap_err()
}

fn refusal(assembly: &Assembly<'_>) -> String {
    Solver::new().compose(assembly).unwrap_err().to_string()
}

fn by_nodes(network: &Network) -> Split {
    Split::balanced(network, network.node_count()).unwrap()
}

fn assembly_of(split: &Split) -> Assembly<'_> {
    let mut assembly = Assembly::new();
    for part in split.parts() {
        assembly.add(part.name(), part.network());
    }
    assembly
}

#[test]
fn a_long_chain_of_one_part_adds_up_its_supplies() {
    let street = pipe(range(0, 50_000), Interval::NON_NEGATIVE, -2);
    let whole = typing(&chain(std::iter::repeat_n(&street, 20_000)));
    assert_eq!(
        whole.to_string(),
        "p0.in : [40000, 50000]\n-p19999.out : [-10000, 0]\np0.in - p19999.out : [40000, 40000]\n"
    );
}

#[test]
fn parts_that_are_not_linked_stay_separate() {
    let part = pipe(range(0, 5), range(0, 9), 0);
    let mut assembly = Assembly::new();
    assert_eq!(typing(&assembly), Typing::default());
    for index in 0..100 {
        assembly.add_labelled(index.to_string(), &part);
    }
    assert_eq!(typing(&assembly).components().len(), 100);
    assert_eq!(typing(&assembly).flow(), Some(range(0, 500)));
}

#[test]
fn a_part_binds_to_itself() {
    let (lossless, leaky) = (pipe(range(1, 5), range(0, 9), 0), pipe(range(0, 9), range(0, 9), -3));
    assert_eq!(typing(Assembly::new().add("ring", &lossless).bind("out", "in")), Typing::default());
    let conflict = conflict(&Solver::new(), Assembly::new().add("ring", &leaky).bind("out", "in"));
    let expected = "in the part `ring`, 3 more must be taken in through the ports `in`, `out` than can be sent";
    assert_eq!(conflict.to_string(), expected);
}

#[test]
fn a_conflict_names_only_the_parts_between_its_causes() {
    let wide = pipe(range(0, 99), range(0, 99), 0);
    let (forced, narrow) =
        (pipe(range(7, 99), range(0, 99), 0), pipe(range(0, 5), range(0, 99), 0));
    let mut parts = vec![&wide; 1000];
    (parts[511], parts[513]) = (&forced, &narrow);
    let assembly = chain(parts);
    let traced = conflict(&Solver::new(), &assembly);
    assert_eq!(traced.parts().collect::<Vec<_>>(), [(511, "p511"), (512, "p512"), (513, "p513")]);
    assert_eq!(traced.ports(), ["p511.out", "p512.in", "p512.out", "p513.in"]);
    assert_eq!(traced.shortfall(), &2.into());
}

#[test]
fn meshes_of_small_parts_get_a_narrow_order() {
    let solver = Solver::new().max_memory(16 << 20);
    for shape in [Shape::strip(12, 14), Shape::strip(5, 80).shuffled(1), Shape::rings(2, 3, 9)] {
        let network = shape.network(3);
        let composed =
            solver.compose(&assembly_of(&by_nodes(&network))).unwrap().into_result().unwrap();
        assert_eq!(composed.flow(), solver.flow_range(&network).unwrap().into_result().unwrap());
    }
}

#[test]
fn only_the_result_can_be_too_large() {
    let (network, solver) = (Shape::strip(45, 45).network(0), Solver::new().max_memory(1 << 20));
    let composed =
        solver.compose(&assembly_of(&by_nodes(&network))).unwrap().into_result().unwrap();
    assert_eq!(composed.flow(), solver.flow_range(&network).unwrap().into_result().unwrap());

    let mut builder = Network::builder();
    (0..20).for_each(|port| _ = builder.port(&format!("p{port}"), Direction::Both, "hub", ..));
    let refused = solver.compose(Assembly::new().add("star", &builder.build().unwrap()));
    assert!(matches!(refused, Err(AssemblyError::OutOfMemory { .. })), "{refused:?}");

    let mut builder = Shape::strip(1, 30).lines(0);
    for node in builder.draft().nodes() {
        builder.port(&format!("tap{}", node.index()), Direction::Both, node, ..);
    }
    let comb = builder.build().unwrap();
    assert!(refusal(&assembly_of(&by_nodes(&comb))).starts_with("30 connected ports stay open"));
    let compact = solver.compose_compact(&assembly_of(&by_nodes(&comb))).unwrap();
    assert_eq!(compact.into_result().unwrap().connected_ports(), 30);
}

#[test]
fn unclear_bindings_are_refused_with_a_remedy() {
    let part = pipe(range(0, 5), range(0, 9), 0);
    let pair = || chain([&part, &part]);
    let cases = [
        (
            refusal(Assembly::new().add("a", &part).add("b", &part)),
            "cannot bind `in` of `a` to `in` of `b`",
        ),
        (
            refusal(Assembly::new().add("a", &part).add("b", &part).add("c", &part)),
            "`in` is in three parts (a, b, c)",
        ),
        (refusal(pair().add_labelled("p0", &part)), "two parts are labelled `p0`"),
        (refusal(pair().bind("p1.out", "p1.in")), "`p1.in` is bound twice"),
        (refusal(pair().bind("p0.in", "p0.in")), "`p0.in` is bound twice"),
        (refusal(pair().add("c", &part).bind("out", "p1.out")), "both are `out` ports"),
        (
            refusal(pair().bind("p0.in", "out")),
            "no port `out`; the ports are p0.in, p0.out, p1.in, p1.out",
        ),
    ];
    for (message, expected) in cases {
        assert!(message.contains(expected), "{message}");
    }
}
