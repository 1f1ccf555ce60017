//! The paper's engine and Algorithm 3, against the oracle and the other engines.

mod common;
#[path = "../../portflow-graph/tests/planar/families.rs"]
mod families;

use common::{all_types, assert_proves};
use families::planar_network;
use portflow::paper::{PaperError, PaperPlan};
use portflow::{
    Amount, Direction, Engine, Error, FlowQuery, Network, NodeId, Outcome, Solver, Typing,
};
use portflow_graph::planar::{Embedding, Regular};
use portflow_schedule::binding::BindingSchedule;
use portflow_testkit::{Shape, awkward, oracle, scaled};

fn paper() -> Solver {
    Solver::new().engine(Engine::Paper)
}

fn by_flows(network: &Network) -> Option<Typing> {
    Solver::new().engine(Engine::Flows).typing(network).unwrap().into_result().ok()
}

fn shuffled_schedule(network: &Network, seed: u64) -> BindingSchedule {
    let inner = network.arcs().filter(|arc| arc.from().and(arc.to()).is_some());
    let mut arcs: Vec<_> = inner.map(|arc| arc.id()).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut arcs);
    BindingSchedule::new(arcs)
}

#[test]
fn every_schedule_gives_the_oracles_typing() {
    for seed in 0..1000 {
        let network = awkward(seed);
        let expected = oracle::types_by_cuts(&network);
        for order in 0..3 {
            let schedule = shuffled_schedule(&network, seed * 3 + order);
            let outcome = Solver::new().typing_by_schedule(&network, &schedule).unwrap();
            let typing = outcome.into_result().inspect_err(|why| assert_proves(&network, why));
            assert_eq!(typing.ok().map(|typing| all_types(&network, &typing)), expected);
        }
    }
}

#[test]
fn a_schedule_types_a_network_that_is_not_planar() {
    let network = Shape::dense(6).network(1);
    let typing = paper().typing_by_schedule(&network, &shuffled_schedule(&network, 1)).unwrap();
    assert_eq!(typing.into_result().ok(), by_flows(&network));
    let refusal = paper().typing_by_schedule(&network, &BindingSchedule::default()).unwrap_err();
    assert_eq!(refusal.to_string(), "the schedule never binds arc 0");
}

#[test]
fn the_paper_engine_equals_the_others() {
    let mut infeasible = 0;
    for seed in 0..2000 {
        let network = planar_network(seed, 30);
        let expected = Solver::new().typing(&network).unwrap();
        assert_eq!(paper().typing(&network).unwrap(), expected, "seed {seed}");
        infeasible += usize::from(matches!(expected, Outcome::Infeasible(_)));
        if seed % 5 == 0 {
            let value = |solver: Solver| {
                let flow = solver.flow(&network, &FlowQuery::maximum()).unwrap();
                flow.map(|flow| flow.value().clone())
            };
            assert_eq!(
                paper().flow_range(&network).unwrap(),
                Solver::new().flow_range(&network).unwrap()
            );
            assert_eq!(value(paper()), value(Solver::new()));
        }
    }
    assert!((100..1000).contains(&infeasible), "{infeasible}");
}

#[test]
fn each_transformation_keeps_the_typing() {
    for seed in 0..2000 {
        let network = planar_network(seed, 20);
        let expected = by_flows(&network);
        let embedded = Regular::embedded(&network, &Embedding::new(&network).unwrap()).unwrap();
        let forms = [embedded.to_good(), Regular::new(&network), Ok(embedded)];
        for form in forms.into_iter().flatten() {
            assert_eq!(by_flows(form.network()), expected, "seed {seed}");
        }
    }
}

#[test]
fn numbers_of_any_size_stay_exact() {
    for factor in ["1e9", "1e25", "1e60", "1/7"] {
        for seed in 0..30 {
            let network = scaled(&planar_network(seed, 12), &factor.parse::<Amount>().unwrap());
            assert_eq!(paper().typing(&network).unwrap().into_result().ok(), by_flows(&network));
        }
    }
}

#[test]
fn the_plan_keeps_the_papers_bound_on_concentric_cycles() {
    for (k, rungs) in (2..=12).flat_map(|k| [3, 2 * k, 3 * k + 2, 600].map(|rungs| (k, rungs))) {
        let network = Shape::rings((k * rungs) as u64, k, rungs).shuffled(1).network(1);
        let plan = PaperPlan::new(&network).unwrap();
        let index = plan.choice().schedule().index(plan.regular().network()).unwrap();
        assert_eq!(index, plan.choice().index());
        assert!(index <= 2 * k + 4 + 2, "k {k}, {rungs} rungs: index {index}");
    }
}

#[test]
fn the_flow_range_takes_any_number_of_ports() {
    let mut builder = Shape::strip(3, 100).lines(1);
    for port in 0..100 {
        let direction = if port % 3 == 0 { Direction::Out } else { Direction::In };
        builder.port(&format!("p{port}"), direction, NodeId::new(3 * port + port % 3), 0..=700);
    }
    let (network, small) = (builder.build().unwrap(), paper().max_memory(1 << 20));
    assert_eq!(small.flow_range(&network).unwrap(), Solver::new().flow_range(&network).unwrap());

    let plan = PaperPlan::new(&network).unwrap();
    let (regular, schedule) = (plan.regular().network(), plan.choice().schedule());
    assert!(small.price_schedule(regular, schedule).is_ok());
    let refusal = small.typing_by_schedule(regular, schedule);
    assert!(matches!(refusal, Err(Error::TooManyPorts { ports: 100, .. })));
}

#[test]
fn a_network_that_is_not_planar_is_refused_with_its_proof() {
    let refusal = paper().typing(&Shape::dense(5).network(1)).unwrap_err();
    assert!(refusal.to_string().ends_with("(K5). The `auto` engine takes any network"));
    let Error::Paper(PaperError::NonPlanar(proof)) = refusal else { panic!("{refusal}") };
    assert_eq!(proof.arcs().len(), 10);
}

#[test]
fn a_plan_past_the_memory_limit_is_refused() {
    let network = Shape::strip(5, 8).network(1);
    let plan = PaperPlan::new(&network).unwrap();
    let bytes = paper().price_schedule(plan.regular().network(), plan.choice().schedule()).unwrap();
    let solver = paper().max_memory(bytes);
    assert_eq!(solver.typing(&network).unwrap().into_result().ok(), by_flows(&network));
    assert_eq!(solver.progress().fraction(), 1.0);
    let refusal = paper().max_memory(bytes - 1).typing(&network);
    assert!(matches!(refusal, Err(Error::OutOfMemory { needed, .. }) if needed == bytes));
    let wide = paper().typing(&Shape::strip(80, 80).network(1));
    assert!(matches!(wide, Err(Error::OutOfMemory { .. })));
}

#[test]
fn a_drawing_that_crosses_is_reported_and_replaced() {
    let mut shape = Shape::strip(2, 2);
    assert_eq!(PaperPlan::new(&shape.lines(1).build().unwrap()).unwrap().drawing_fault(), None);
    shape.edges.extend([[0, 3], [1, 2]]);
    let plan = PaperPlan::new(&shape.lines(1).build().unwrap()).unwrap();
    assert_eq!(plan.drawing_fault().unwrap().to_string(), "arcs `1->4` and `2->3` cross");
    assert_eq!(
        plan.to_string(),
        "planar, with outerplanarity 2\n\
         3-regular: 6 nodes, 9 arcs, outerplanarity 2, good\n\
         schedule: Algorithm 4 has index 6, and the spanning tree has the same with no less work\n"
    );
}

#[test]
fn an_empty_network_has_the_empty_typing() {
    assert_eq!(paper().typing(&Network::default()).unwrap(), Outcome::Feasible(Typing::default()));
}

#[test]
fn least_inflows_need_not_add_up_to_the_least_outflow() {
    let mut builder = Network::builder();
    builder.port("a1", Direction::In, "v", 0..=5);
    builder.port("a2", Direction::In, "v", 0..=5);
    builder.port("a3", Direction::Out, "v", 3..=10);
    let typing = paper().typing(&builder.build().unwrap()).unwrap().into_result().unwrap();
    let types = ["a1", "a2", "a3"].map(|port| typing.type_of([port]).unwrap().to_string());
    assert_eq!(types, ["[0, 5]", "[0, 5]", "[-10, -3]"]);
}
