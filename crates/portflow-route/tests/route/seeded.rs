//! Seeded problems.

use portflow_route::{Amount, Answer, Objective, Routing, Search};

use crate::oracle::optimum;
use crate::sample::{Sample, number, routed};

const LINEAR: [Objective; 4] =
    [Objective::Utilisation, Objective::Throughput, Objective::Cost, Objective::Hops];

fn value(answer: &Answer) -> Option<Amount> {
    let Answer::Routed(routing) = answer else { return None };
    assert!(routing.is_within_gap());
    Some(routing.value().clone())
}

/// The samples that can be routed, with their least utilisation.
fn routable(count: u64, most_nodes: usize) -> impl Iterator<Item = (u64, Sample, Amount)> {
    (0..count).filter_map(move |seed| {
        let sample = Sample::random(seed, most_nodes);
        let level = value(&sample.answer(Objective::Utilisation)).filter(Amount::is_positive)?;
        Some((seed, sample, level))
    })
}

#[test]
fn linear_objectives_agree_with_a_linear_program() {
    let mut kinds = [0; 3];
    for seed in 0..600 {
        let sample = Sample::random(seed, if seed % 10 == 0 { 14 } else { 7 });
        for objective in LINEAR {
            let answer = sample.answer(objective);
            let (ours, expected) =
                (value(&answer).map(|it| it.to_f64()), optimum(&sample, objective));
            let agrees = ours.zip(expected).map_or(ours == expected, |(a, b)| (a - b).abs() < 1e-7);
            assert!(agrees, "seed {seed}, {objective}: {ours:?} is not {expected:?}");
            match answer {
                Answer::Routed(routing) => {
                    assert_eq!(routing.value(), routing.bound(), "seed {seed}, {objective}");
                    kinds[0] += 1;
                }
                Answer::NoPath(_) => kinds[1] += 1,
                _ => kinds[2] += 1,
            }
        }
    }
    assert!(kinds.iter().all(|&count| count > 100), "{kinds:?}");
}

#[test]
fn demands_that_just_fit_are_routed_and_a_hair_more_is_refused() {
    let hair = number("1.000000000000000000000001");
    for (seed, sample, level) in routable(200, 9) {
        let tight = sample.scaled(&(Amount::from(1) / level));
        let counted = tight.demands.iter().filter(|([from, to], _)| from != to);
        let total: Amount = counted.map(|(_, amount)| amount).sum();
        assert_eq!(*tight.routing(Objective::Utilisation).value(), 1.into(), "seed {seed}");
        assert_eq!(*tight.routing(Objective::Throughput).value(), total, "seed {seed}");
        assert_eq!(value(&tight.answer(Objective::Delay)), Some(Amount::INFINITY), "seed {seed}");
        let cost = tight.routing(Objective::Cost).value().to_f64();
        assert!(
            optimum(&tight, Objective::Cost).is_none_or(|it| (it - cost).abs() < 1e-6),
            "seed {seed}"
        );

        let over = tight.scaled(&hair);
        assert!(*over.routing(Objective::Utilisation).bound() > 1.into(), "seed {seed}");
        assert!(*over.routing(Objective::Throughput).bound() < total * &hair, "seed {seed}");
        for objective in [Objective::Cost, Objective::Delay] {
            assert!(
                matches!(over.answer(objective), Answer::Overloaded(_)),
                "seed {seed}, {objective}"
            );
        }
    }
}

#[test]
fn numbers_of_very_different_sizes_reach_the_exact_optimum() {
    for seed in 0..40 {
        let (mut sample, mut rng) = (Sample::random(seed, 7), fastrand::Rng::with_seed(seed));
        let reach = [6, 15, 400][seed as usize % 3];
        let mut spread =
            |amount: &mut Amount| *amount *= number(&format!("1e{}", rng.i32(-reach..=reach)));
        sample
            .arcs
            .iter_mut()
            .flat_map(|arc| arc.1.iter_mut().chain(&mut arc.2))
            .for_each(&mut spread);
        sample.demands.iter_mut().for_each(|(_, amount)| spread(amount));
        for objective in LINEAR {
            if let Answer::Routed(routing) =
                Search::new(objective).gap(Amount::ZERO).solve(&sample.problem()).unwrap()
            {
                assert_eq!(routing.value(), routing.bound(), "seed {seed}, {objective}");
            }
        }
    }
}

#[test]
fn delay_closes_its_gap_however_full_the_network_is() {
    for (seed, sample, level) in routable(500, 9) {
        let fullness = number(["0.001", "0.5", "0.9", "0.99", "0.9999"][seed as usize % 5]);
        let routing = sample.scaled(&(fullness / level)).routing(Objective::Delay);
        assert!(
            routing.is_within_gap(),
            "seed {seed}: {} and {}",
            routing.value().to_f64(),
            routing.bound()
        );
        assert!(routing.bound() <= routing.value() && routing.value().is_finite(), "seed {seed}");
    }
}

#[test]
fn a_warm_start_changes_no_value() {
    for seed in 0..40 {
        let mut sample = Sample::random(seed, 8);
        let objective = LINEAR[seed as usize % 4];
        let Answer::Routed(earlier) = sample.answer(objective) else { continue };
        let lost =
            earlier.routes().iter().flat_map(|route| route.steps()).next().map_or(0, |it| it.0);
        sample.arcs[lost].1 = [Amount::ZERO; 2];
        // Even the answer to an unrelated problem is a harmless start.
        for sample in [sample, Sample::random(seed + 1, 8)] {
            let warm =
                Search::new(objective).start_from(&earlier).solve(&sample.problem()).unwrap();
            assert_eq!(value(&warm), value(&sample.answer(objective)), "seed {seed}");
        }
    }
}

#[test]
fn a_stopped_search_gives_a_true_interval() {
    let mut open = 0;
    for (seed, sample, level) in routable(60, 14) {
        let search = Search::new(Objective::Utilisation).stop_when(&|| true);
        let routing = routed(search.solve(&sample.problem()).unwrap());
        assert!(*routing.bound() <= level && level <= *routing.value(), "seed {seed}");
        open += usize::from(!routing.is_within_gap());
    }
    assert!(open > 10, "{open}");
}

#[test]
fn threads_change_no_route() {
    let mut sample = Sample::random(7, 2);
    let (side, mut rng) = (12, fastrand::Rng::with_seed(1));
    sample.nodes = side * side;
    (sample.zones, sample.node_capacities) = (Vec::new(), Vec::new());
    let ends = (0..sample.nodes)
        .flat_map(|node| [1, side].map(|step| [node, (node + step) % (side * side)]));
    sample.arcs =
        ends.map(|ends| (ends, [rng.i32(5..9).into(), 7.into()], [1.into(), 1.into()])).collect();
    sample.demands =
        (0..100).map(|from| ([from, rng.usize(..side * side)], rng.i32(1..9).into())).collect();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        format!("{:?}", pool.install(|| sample.routing(Objective::Utilisation)))
    });
    assert!(one == three);
}

#[test]
fn among_the_best_routes_those_with_the_fewest_hops_are_taken() {
    let hops = |routing: &Routing| -> Amount {
        routing.routes().iter().map(|it| it.amount() * Amount::from(it.steps().count())).sum()
    };
    let mut shortened = 0;
    for (seed, sample, level) in routable(300, 12) {
        let first =
            Search::new(Objective::Utilisation).prefer_short(false).solve(&sample.problem());
        let ours = hops(&sample.routing(Objective::Utilisation));
        // At this size the demands just fit, so whatever fits has the least utilisation.
        let least = sample.scaled(&(Amount::from(1) / &level)).routing(Objective::Hops);
        assert_eq!(ours, least.value() * level, "seed {seed}");
        shortened += usize::from(ours < hops(&routed(first.unwrap())));
    }
    assert!(shortened > 50, "{shortened}");
}

#[test]
fn an_idle_arc_of_tiny_capacity_leaves_the_proof_of_delay() {
    for tiny in ["1e-5", "1e-20"] {
        let sample = Sample::new(&[(0, 1, "1e9", 0), (1, 2, tiny, 0)], &[(0, 1, "4e8")]);
        assert!(sample.routing(Objective::Delay).is_within_gap());
        let stopped = Search::new(Objective::Delay).stop_when(&|| true).solve(&sample.problem());
        assert!(!routed(stopped.unwrap()).bound().is_negative());
    }
}

#[test]
fn one_origin_or_destination_is_solved_exactly_with_no_matrix() {
    let mut split = 0;
    for seed in 0..400 {
        let mut sample = Sample::random(seed, 8);
        sample.demands.iter_mut().for_each(|(ends, _)| ends[seed as usize % 2] = 0);
        for objective in LINEAR {
            let answer = Search::new(objective).max_memory(0).solve(&sample.problem());
            let answer = answer.unwrap_or_else(|it| panic!("seed {seed}, {objective}: {it}"));
            assert_eq!(
                value(&answer),
                value(&sample.answer(objective)),
                "seed {seed}, {objective}"
            );
            if let Answer::Routed(routing) = answer {
                assert_eq!(routing.value(), routing.bound(), "seed {seed}, {objective}");
                split += usize::from(routing.routes().len() > sample.demands.len());
            }
        }
    }
    assert!(split > 30, "{split}");
}

#[test]
fn one_demand_fills_many_parallel_arcs_alike() {
    let arc = |at: i32| ([0, 1], [at.into(), at.into()], [at.into(), at.into()]);
    let (arcs, demands) = ((1..=300).map(arc).collect(), vec![([0, 1], 5050.into())]);
    let sample = Sample { nodes: 2, arcs, demands, ..Sample::default() };
    assert_eq!(*sample.routing(Objective::Utilisation).bound(), number("5050/45150"));
    assert_eq!(*sample.routing(Objective::Cost).bound(), 338_350.into());
    assert!(sample.routing(Objective::Delay).is_within_gap());
}

#[test]
fn a_hurried_search_gives_routes_that_deliver_and_the_weakest_bound() {
    let mut answered = 0;
    for (seed, sample, level) in routable(200, 14) {
        let search = Search::new(Objective::Utilisation).hurry_when(&|| true);
        let routing = routed(search.solve(&sample.problem()).unwrap());
        assert!(routing.bound().is_zero() && level <= *routing.value(), "seed {seed}");
        let mut left: Vec<_> = sample.demands.iter().map(|(_, amount)| amount.clone()).collect();
        for route in routing.routes() {
            let [mut at, to] = sample.demands[route.demand()].0;
            for (arc, is_against) in route.steps() {
                let ends = sample.arcs[arc].0;
                assert_eq!(ends[usize::from(is_against)], at, "seed {seed}");
                at = ends[usize::from(!is_against)];
            }
            assert_eq!(at, to, "seed {seed}");
            left[route.demand()] -= route.amount();
        }
        let is_met =
            |(left, ([from, to], _)): (&Amount, &([usize; 2], _))| left.is_zero() || from == to;
        assert!(left.iter().zip(&sample.demands).all(is_met), "seed {seed}");
        answered += 1;
    }
    assert!(answered > 50, "{answered}");
}
