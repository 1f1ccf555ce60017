//! Every question on seeded networks.

use std::fmt::Debug;
use std::ops::Range;

use portflow::physics::{Physics, Solved};
use portflow::{
    Amount, ArcId, Assignment, Contingency, FlowQuery, Interval, Network, PortSet, Scenario,
    Shortfall, Solver,
};

use crate::oracle::{Demands, Laws, times};
use crate::samples::grid;

pub(crate) fn found<T>(solved: Solved<T>) -> Option<T> {
    solved.unwrap().into_result().ok().map(|checked| checked.into_found())
}

#[track_caller]
pub(crate) fn assert_same<const N: usize>(
    ours: Option<[f64; N]>,
    theirs: Option<[f64; N]>,
    what: impl Debug,
) {
    let is_near =
        |(a, b): (f64, f64)| a == b || (a - b).abs() < 2e-5 * a.abs().min(b.abs()).max(1.0);
    let agree = ours.zip(theirs).map_or(ours == theirs, |(a, b)| a.into_iter().zip(b).all(is_near));
    assert!(agree, "{what:?}: {ours:?} is not {theirs:?}");
}

/// Runs `test` on each seed. It says whether its network was a telling one, and a tenth must be.
pub(crate) fn on_seeds(seeds: Range<u64>, test: impl Fn(u64, &Network, Physics<'_>) -> bool) {
    let is_telling = |&seed: &u64| {
        let network = grid(seed);
        test(seed, &network, Solver::new().physics(&network))
    };
    let telling = seeds.clone().filter(is_telling).count();
    assert!(10 * telling >= seeds.count(), "only {telling} seeds tell anything");
}

pub(crate) fn ends(range: &Interval) -> [f64; 2] {
    [range.lower().to_f64(), range.upper().to_f64()]
}

fn totals(shortfall: &Shortfall) -> [f64; 2] {
    [shortfall.unserved().to_f64(), shortfall.stranded().to_f64()]
}

fn without(network: &Network, arcs: &[ArcId]) -> Network {
    let mut rest = network.clone();
    arcs.iter().for_each(|&arc| rest.set_bounds(arc, Interval::ZERO));
    rest
}

fn links(network: &Network) -> Vec<ArcId> {
    network.declared_arcs().filter(|arc| arc.port().is_none()).map(|arc| arc.id()).collect()
}

fn served(network: &Network) -> Option<[f64; 2]> {
    Laws::new(network, Demands::MayFallShort).shortfall()
}

fn flow_range(network: &Network) -> Option<[f64; 2]> {
    let laws = Laws::new(network, Demands::Met);
    laws.range(&laws.ports[0])
}

#[test]
fn flows_and_types() {
    on_seeds(0..600, |seed, network, physics| {
        let flow = |query| found(physics.flow(&query)).map(|best| best.value());
        let ours = flow(FlowQuery::minimum()).zip(flow(FlowQuery::maximum()));
        assert_same(ours.map(Into::into), flow_range(network), seed);

        let sets: Vec<PortSet> =
            (1..8).map(|mask| (0..3).filter(|port| mask >> port & 1 == 1).collect()).collect();
        let Some(types) = found(physics.types(&sets, &Assignment::default())) else { return false };
        let laws = Laws::new(network, Demands::Met);
        for (set, range) in sets.iter().zip(types) {
            let sum = set.iter().flat_map(|port| laws.ports[port].clone()).collect();
            assert_same(Some(ends(&range)), laws.range(&sum), (seed, set));
        }
        true
    });
}

#[test]
fn checks_and_costs_of_assignments() {
    let values = [[2, 2], [3, 5], [6, 3], [3, 3], [30, 4]];
    let rows = values.map(|[a, b]| Assignment::from_iter([("a", a), ("b", b)]));
    let scenarios = rows.clone().map(|row| Scenario::default().at(row));
    on_seeds(0..500, |seed, network, physics| {
        let Some(verdicts) = found(physics.check_batch(&rows)) else { return false };
        let costs = found(physics.cost_batch(&scenarios, false)).unwrap();
        for (([a, b], verdict), cost) in values.into_iter().zip(&verdicts).zip(costs) {
            let mut laws = Laws::new(network, Demands::Met);
            laws.hold(&laws.ports[0].clone(), [f64::from(a); 2]);
            laws.hold(&laws.ports[1].clone(), [f64::from(-b); 2]);
            let theirs = laws.least(&laws.cost);
            assert_eq!(verdict.excess().is_zero(), theirs.is_some(), "seed {seed}, {a} and {b}");
            assert_same(cost.into_result().ok(), theirs.map(|cost| [cost; 2]), (seed, a, b));
        }
        verdicts.iter().any(|verdict| verdict.excess().is_zero())
    });
}

#[test]
fn costs_and_their_prices() {
    on_seeds(0..800, |seed, network, physics| {
        let least = |network: &Network| {
            let laws = Laws::new(network, Demands::Met);
            laws.least(&laws.cost)
        };
        let ours = found(physics.cost(&Scenario::default()));
        assert_same(
            ours.as_ref().map(|it| [it.value(), it.bound()]),
            least(network).map(|it| [it; 2]),
            seed,
        );
        let Some(best) = ours else { return false };

        // Costs are convex, so a price is a slope that no change of demand gets under.
        let node = network.declared_nodes().find(|&node| network.node_capacity(node).is_none());
        for (node, change) in node.into_iter().flat_map(|node| [(node, -1), (node, 1)]) {
            let mut builder = network.clone().into_builder();
            builder.port("more", portflow::Direction::Both, node, -change..=-change);
            let floor = best.value() + f64::from(change) * best.prices()[node.index()];
            assert!(
                least(&builder.build().unwrap()).is_none_or(|it| it > floor - 1e-5),
                "seed {seed}"
            );
        }

        let mut laws = Laws::new(network, Demands::Met);
        let [_, most] = laws.range(&laws.ports[0]).unwrap();
        laws.hold(&laws.ports[0].clone(), [most - 1e-9, most + 1.0]);
        let ours = found(physics.cost_of_maximum(&Scenario::default())).map(|it| [it.value()]);
        assert_same(ours, laws.least(&laws.cost).map(|it| [it]), seed);
        true
    });
}

#[test]
fn service_and_growth() {
    on_seeds(0..800, |seed, network, physics| {
        let service = found(physics.serve(&Scenario::default()));
        assert_same(service.as_ref().map(|it| totals(it.shortfall())), served(network), seed);
        let Some(service) = service else { return false };
        let missing: Amount = service.short().iter().map(|it| it.missing()).sum();
        assert_same(
            Some([missing.to_f64()]),
            Some([service.shortfall().unserved().to_f64()]),
            seed,
        );

        let laws = Laws::new(network, Demands::Grow);
        let ours = found(physics.growth(&Scenario::default())).unwrap().map(|it| [-it.value()]);
        assert_same(ours, laws.least(&times(&laws.growth, -1.0)).map(|it| [it]), seed);
        missing.is_positive()
    });
}

#[test]
fn single_outages() {
    on_seeds(0..250, |seed, network, physics| {
        let losses = Vec::from_iter(links(network).into_iter().map(Contingency::Arc));
        let Some(study) = found(physics.serve_outages(&[], losses.clone())) else { return false };
        for row in study.rows() {
            let rest = without(network, row.lost().named_arcs());
            assert_same(row.left().map(totals), served(&rest), (seed, row.lost()));
        }
        let Some(study) = found(physics.flow_outages(&Assignment::default(), losses)) else {
            return false;
        };
        for row in study.rows() {
            let rest = without(network, row.lost().named_arcs());
            assert_same(row.left().map(ends), flow_range(&rest), (seed, row.lost()));
        }
        true
    });
}

#[test]
fn a_lost_node_takes_its_arcs_and_leaves_its_demand_unserved() {
    on_seeds(0..150, |seed, network, physics| {
        let Some(study) = found(physics.serve_outages(&[], Contingency::nodes(network))) else {
            return false;
        };
        for (row, node) in study.rows().iter().zip(network.declared_nodes()) {
            let meets = |end: Option<_>| end.is_some_and(|end| network.declared_node(end) == node);
            let arcs = network.declared_arcs().filter(|arc| meets(arc.from()) || meets(arc.to()));
            let mut rest = without(network, &Vec::from_iter(arcs.clone().map(|arc| arc.id())));
            rest.set_supply(node, None);
            if network.node_capacity(node).is_some() {
                let mut builder = rest.into_builder();
                builder.node_capacity(node, 0);
                rest = builder.build().unwrap();
            }
            let ports =
                arcs.filter(|arc| arc.to().is_none()).map(|arc| arc.bounds().lower().to_f64());
            let supplies =
                network.supplies_at(node).map(|it| -it.range().upper().to_f64().min(0.0));
            let gone: f64 = ports.chain(supplies).sum();
            assert_same(
                row.left().map(totals),
                served(&rest).map(|[a, b]| [a + gone, b]),
                (seed, node),
            );
        }
        true
    });
}

#[test]
fn worst_pairs() {
    on_seeds(0..60, |seed, network, physics| {
        let arcs = links(network);
        let worst = |badness: &dyn Fn(&Network) -> Option<f64>| {
            let pairs = (0..arcs.len()).flat_map(|one| (0..one).map(move |other| [one, other]));
            let of_pair = |pair: [usize; 2]| badness(&without(network, &pair.map(|at| arcs[at])));
            let mut all: Vec<f64> =
                pairs.map(|pair| of_pair(pair).unwrap_or(f64::INFINITY)).collect();
            all.sort_by(|a, b| b.total_cmp(a));
            Some([all[0], all[1], all[2]])
        };
        let Some(study) = found(physics.serve_pairs(&[], 3)) else { return false };
        let ours =
            [0, 1, 2].map(|at| study.rows()[at].left().map_or(f64::INFINITY, |it| totals(it)[0]));
        assert_same(Some(ours), worst(&|rest| Some(served(rest)?[0])), seed);
        let Some(study) = found(physics.flow_pairs(&Assignment::default(), 3)) else {
            return false;
        };
        let ours =
            [0, 1, 2].map(|at| study.rows()[at].left().map_or(f64::INFINITY, |it| -ends(it)[1]));
        assert_same(Some(ours), worst(&|rest| Some(-flow_range(rest)?[1])), seed);
        true
    });
}

#[test]
fn upgrades() {
    on_seeds(0..250, |seed, network, physics| {
        let Some(of_service) = found(physics.serve_upgrades(&[])) else { return false };
        let (of_flow, unserved) = (found(physics.upgrades()), served(network).unwrap()[0]);
        for arc in links(network) {
            let (mut wide, lower) = (network.clone(), network.arc(arc).bounds().lower());
            let lower =
                if network.arc(arc).is_reversible() { Amount::NEG_INFINITY } else { lower.clone() };
            wide.set_bounds(arc, Interval::new(lower, Amount::INFINITY).unwrap());
            let gain = |all: &[portflow::Upgrade]| {
                Some([all.iter().find(|it| it.arc() == arc).map_or(0.0, |it| it.gain().to_f64())])
            };
            let theirs = served(&wide).map_or(0.0, |after| unserved - after[0]);
            assert_same(gain(&of_service), Some([theirs.max(0.0)]), (seed, arc));
            if let Some(of_flow) = &of_flow {
                let theirs = flow_range(&wide)
                    .map_or(0.0, |after| after[1] - flow_range(network).unwrap()[1]);
                assert_same(gain(of_flow), Some([theirs.max(0.0)]), (seed, arc));
            }
        }
        !of_service.is_empty()
    });
}
