//! One network served, as it stands and in other scenarios.

use fastrand::Rng;
use portflow::{
    Amount, ArcId, Assignment, Contingency, Direction, Network, Scenario, Service, Shortfall,
    Solver, Supply,
};

use crate::brute::Model;
use crate::samples::{medium, range, small, solver};

pub(crate) fn totals(shortfall: &Shortfall) -> [Amount; 2] {
    [shortfall.unserved().clone(), shortfall.stranded().clone()]
}

pub(crate) fn served(network: &Network) -> Option<Service> {
    Solver::new().serve(network, &Scenario::default()).unwrap().into_result().ok()
}

/// The flow balances, is within its bounds once what is missing is added, and misses just the totals.
fn assert_attains(network: &Network, service: &Service) {
    let (mut arcs, mut supplies) = (service.arcs().to_vec(), service.supplies().to_vec());
    let mut balances = vec![Amount::ZERO; network.node_count()];
    for (arc, flow) in network.arcs().zip(&arcs) {
        arc.from().inspect(|node| balances[node.index()] -= flow);
        arc.to().inspect(|node| balances[node.index()] += flow);
    }
    supplies.iter().for_each(|(node, amount)| balances[node.index()] += amount);
    assert!(balances.iter().all(Amount::is_zero));
    for (list, sign) in [(service.short(), -1), (service.stranded(), 1)] {
        for unmet in list {
            assert!(unmet.missing().is_positive() && unmet.missing() <= unmet.asked());
            unmet.port().inspect(|port| arcs[port.index()] += unmet.missing());
            unmet.supply().inspect(|&it| supplies[it].1 += unmet.missing() * &Amount::from(sign));
        }
    }
    assert!(network.arcs().zip(&arcs).all(|(arc, flow)| arc.bounds().contains(flow)));
    let mut ranges = network.separate_supplies().zip(&supplies);
    assert!(ranges.all(|((_, supply), (_, amount))| supply.range().contains(amount)));
    let sums = [service.short(), service.stranded()]
        .map(|list| list.iter().map(|unmet| unmet.missing()).sum::<Amount>());
    assert_eq!(sums, totals(service.shortfall()));
}

#[test]
fn the_shortfall_and_the_growth_equal_brute_force() {
    let (mut short, mut without_factor) = (0, 0);
    for seed in 0..2_000 {
        let network = small(seed);
        let (model, service) = (Model::new(&network), served(&network));
        assert_eq!(service.as_ref().map(|it| totals(it.shortfall())), model.shortfall(), "{seed}");
        let growth = solver(seed).growth(&network, &Scenario::default()).unwrap().into_result();
        let factor = growth.ok().map(|growth| growth.map(|growth| growth.factor().clone()));
        assert_eq!(factor, service.as_ref().map(|_| model.growth()), "{seed}");
        without_factor += usize::from(factor == Some(None));
        let Some(service) = service else { continue };
        assert_attains(&network, &service);
        let side = service.cut().nodes();
        assert!(service.short().iter().all(|unmet| side.contains(&unmet.node())), "{seed}");
        short += usize::from(!service.short().is_empty());
    }
    assert!(short > 400 && without_factor > 0, "{short} {without_factor}");
}

#[test]
fn larger_flows_attain_their_totals() {
    for network in (0..100).map(medium) {
        served(&network).inspect(|service| assert_attains(&network, service));
    }
}

/// A scenario, and the network that it describes.
fn scenario(network: &Network, rng: &mut Rng) -> (Scenario, Network) {
    let (mut scenario, mut changed) = (Scenario::default(), network.clone());
    let mut supplies: Vec<_> = network.separate_supplies().collect();
    for (position, (_, supply)) in supplies.iter_mut().enumerate() {
        let least = rng.i32(-8..5);
        if rng.bool() {
            *supply = supply.clone().with_range(range(least, least + rng.i32(0..6)));
            scenario = scenario.with_supply(position, supply.range().clone());
        }
    }
    for at_node in supplies.chunk_by(|one, next| one.0 == next.0) {
        changed.set_supplies(at_node[0].0, at_node.iter().map(|(_, supply)| supply.clone()));
    }
    let links = network.arcs().filter(|arc| arc.port().is_none()).map(|arc| arc.id());
    for arc in rng.choose_multiple::<_>(links, 1) {
        let bounds = range(-rng.i32(0..9), rng.i32(0..9));
        changed.set_bounds(arc, bounds.clone());
        scenario = scenario.with_arc(arc, bounds);
    }
    let mut values = Vec::new();
    for port in network.ports() {
        let value = rng.i32(0..9);
        if port.arc().bounds().contains(&value.into()) && rng.bool() {
            changed.set_bounds(port.arc().id(), range(value, value));
            values.push((port.name(), value));
        }
    }
    (scenario.at(Assignment::from_iter(values)), changed)
}

#[test]
fn scenarios_equal_the_networks_that_they_describe() {
    for seed in 0..250 {
        let (network, mut rng) = (small(seed), Rng::with_seed(seed));
        let (scenarios, models): (Vec<_>, Vec<_>) = (0..4)
            .map(|_| scenario(&network, &mut rng))
            .map(|(scenario, changed)| (scenario, Model::new(&changed)))
            .unzip();
        let rows = solver(seed).serve_batch(&network, &scenarios).unwrap();
        let expected: Vec<_> = models.iter().map(Model::shortfall).collect();
        assert!(
            rows.into_iter()
                .map(|row| row.into_result().ok().as_ref().map(totals))
                .eq(expected.clone()),
            "{seed}"
        );

        let study = solver(seed).serve_outages(&network, &scenarios, Contingency::arcs(&network));
        let study = study.unwrap().into_result();
        assert_eq!(study.is_ok(), expected.iter().all(Option::is_some), "{seed}");
        for row in study.iter().flat_map(|study| study.rows()) {
            let each: Vec<_> = models.iter().map(|it| it.without(row.lost()).shortfall()).collect();
            let worst = each.iter().max_by_key(|left| (left.is_none(), *left)).unwrap();
            assert_eq!(&row.left().map(totals), worst, "{seed}");
            assert_eq!(each.iter().position(|left| left == worst), Some(row.scenario()), "{seed}");
        }
    }
}

#[test]
fn a_value_past_its_port_goes_short_and_limits_growth() {
    let mut builder = Network::builder();
    builder.supply("well", 0..=100);
    builder.port("town", Direction::Out, "well", 0..=30);
    let network = builder.build().unwrap();
    let scenario = Scenario::default().at(Assignment::from_iter([("town", 40)]));
    let service = Solver::new().serve(&network, &scenario).unwrap().into_result().unwrap();
    assert_eq!(totals(service.shortfall()), [10.into(), 0.into()]);
    let growth = Solver::new().growth(&network, &scenario).unwrap().into_result().unwrap();
    assert_eq!(growth.unwrap().factor().to_string(), "0.75");

    let unknown = [
        Scenario::default().with_supply(1, range(0, 1)),
        Scenario::default().with_arc(ArcId::new(1), range(0, 1)),
        Scenario::default().at(Assignment::from_iter([("city", 1)])),
    ];
    assert!(unknown.iter().all(|scenario| Solver::new().serve(&network, scenario).is_err()));
}

#[test]
fn what_a_node_produces_for_its_own_load_is_free_of_its_capacity() {
    let mut builder = Network::builder();
    builder.separate_supply("plant", Supply::new(range(0, 20)));
    builder.separate_supply("plant", Supply::new(range(-8, -8)));
    builder.node_capacity("plant", 5);
    builder.arc("plant", "town", 0..=100);
    builder.supply("town", -7..=-7);
    let service = served(&builder.build().unwrap()).unwrap();
    assert_eq!(totals(service.shortfall()), [2.into(), 0.into()]);
}
