use portflow_graph::Network;

use super::*;
use crate::{Cost, RouteQuery, Solver};

/// Three units from a to c, by a cheap arc that takes two or a dear way round.
fn solved(objective: Objective, amount: i32) -> (Traffic, Result<Routing, Unroutable>) {
    let mut builder = Network::builder();
    for (from, to, capacity) in [("a", "c", 2), ("a", "b", 4), ("b", "c", 4)] {
        let arc = builder.arc(from, to, 0..=capacity);
        builder.cost(arc, Cost::per_unit(1));
    }
    let network = builder.build().unwrap();
    let [a, c] = ["a", "c"].map(|name| network.find_node(name).unwrap());
    let query = RouteQuery::new(objective).demand(a, c, amount);
    (
        Traffic::new(&network, &query).unwrap(),
        Solver::new().route(&network, &query).unwrap().into_result(),
    )
}

fn routing(traffic: &Traffic, routing: &Routing) -> bool {
    routes(traffic, routing) && bound(traffic, routing, &|| false)
}

#[test]
fn every_kind_of_tampering_is_caught() {
    fn nudge() -> Amount {
        "0.001".parse().unwrap()
    }
    type Tamper = fn(&mut Traffic, &mut Routing);
    let tamperings: [Tamper; 9] = [
        |_, routing| routing.value -= nudge(),
        |_, routing| routing.value += nudge(),
        |_, routing| routing.bound += nudge(),
        |_, routing| routing.demands[0].delivered += nudge(),
        |_, routing| routing.routes[0].steps[0].1 = true,
        |_, routing| routing.routes[0].steps = [].into(),
        |_, routing| routing.loading.arcs[0].1[0].length += Amount::from(9),
        |_, routing| routing.loading.arcs[0].1[0].capacity = nudge(),
        |traffic, _| traffic.is_zone[2] = true,
    ];
    for &objective in Objective::ALL {
        let (traffic, honest) =
            solved(objective, if objective == Objective::Throughput { 7 } else { 3 });
        let honest = honest.unwrap();
        assert!(routing(&traffic, &honest));
        for (at, tamper) in tamperings.iter().enumerate() {
            let (mut traffic, mut forged) = (traffic.clone(), honest.clone());
            tamper(&mut traffic, &mut forged);
            assert!(!routing(&traffic, &forged), "{objective}, tampering {at}");
        }
    }
}

#[test]
fn a_refusal_must_be_proven_too() {
    let (overloaded, proof) = solved(Objective::Cost, 7);
    let (roomy, routed) = solved(Objective::Cost, 6);
    let proof = proof.unwrap_err();
    assert!(unroutable(&overloaded, &proof, &|| false) && !unroutable(&roomy, &proof, &|| false));
    assert!(!unroutable(&roomy, &Unroutable::NoPath(routed.unwrap().demands[0].clone()), &|| {
        false
    }));
}
