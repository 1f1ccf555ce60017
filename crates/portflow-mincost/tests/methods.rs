//! Every method and width against the definitions: prices for an optimum, Hoffman's condition for infeasibility.

use fastrand::Rng;
use portflow_mincost::{BigInt, Error, Integer, Method, MinCostFlow, Status};

const METHODS: [Method; 3] = [Method::Auto, Method::Primal, Method::CostScaling];

#[derive(Debug, Clone, Copy)]
struct Arc {
    from: usize,
    to: usize,
    lower: i64,
    upper: Option<i64>,
    cost: i64,
}

fn random_arc(rng: &mut Rng, nodes: usize, costs: i64) -> Arc {
    let lower = if rng.u8(..6) == 0 { rng.i64(-4..3) } else { 0 };
    let upper = (rng.u8(..5) > 0).then(|| lower + rng.i64(0..12));
    let cost = rng.i64(-costs / if upper.is_some() { 2 } else { 8 }..=costs);
    Arc { from: rng.usize(..nodes), to: rng.usize(..nodes), lower, upper, cost }
}

fn number<W: Integer>(value: i64) -> W {
    W::from_i64(value).unwrap()
}

fn add<F: Integer, C: Integer>(problem: &mut MinCostFlow<F, C>, arc: Arc) {
    let index = problem.add_arc(arc.from, arc.to, None, number(arc.cost));
    problem.set_bounds(index, number(arc.lower), arc.upper.map(number));
}

/// Whether some set of nodes has more to send than its arcs allow.
fn is_infeasible(supplies: &[i64], arcs: &[Arc]) -> bool {
    (1..1_u32 << supplies.len()).any(|set| {
        let holds = |node: usize| set >> node & 1 == 1;
        let room = arcs.iter().map(|arc| match (holds(arc.from), holds(arc.to)) {
            (true, false) => arc.upper.unwrap_or(1 << 40),
            (false, true) => -arc.lower,
            _ => 0,
        });
        (0..supplies.len()).filter(|&node| holds(node)).map(|node| supplies[node]).sum::<i64>()
            > room.sum()
    })
}

fn check_optimum<F: Integer, C: Integer>(
    problem: &MinCostFlow<F, C>,
    supplies: &[i64],
    arcs: &[Arc],
) {
    let price = |node: usize| problem.prices()[node].to_i64().unwrap();
    let (mut left, mut total) = (supplies.to_vec(), 0);
    for (arc, flow) in arcs.iter().zip(problem.flows()) {
        let (flow, upper) = (flow.to_i64().unwrap(), arc.upper.unwrap_or(i64::MAX));
        let gain = price(arc.to) - price(arc.from) - arc.cost;
        assert!((arc.lower..=upper).contains(&flow), "{arc:?} carries {flow}");
        assert!(
            (gain <= 0 || flow == upper) && (gain >= 0 || flow == arc.lower),
            "{arc:?} gains {gain}"
        );
        left[arc.from] -= flow;
        left[arc.to] += flow;
        total += flow * arc.cost;
    }
    assert!(left.iter().all(|&left| left == 0));
    assert_eq!(problem.total_cost(), total.into());
}

/// Solves a problem, then changes it and solves it again, by any method each time. Counts each kind of status.
fn change_and_solve<F: Integer, C: Integer>(seed: u64, counts: &mut [usize; 3]) {
    let rng = &mut Rng::with_seed(seed);
    let (nodes, costs) = (rng.usize(1..9), [1, 9, 1_000][rng.usize(..3)]);
    let mut arcs: Vec<Arc> =
        (0..rng.usize(..5 * nodes)).map(|_| random_arc(rng, nodes, costs)).collect();
    let mut supplies = vec![0; nodes];
    let mut problem = MinCostFlow::<F, C>::new(nodes);
    arcs.iter().for_each(|&arc| add(&mut problem, arc));
    for _ in 0..8 {
        for _ in 0..rng.usize(1..4) {
            let (new, index) = (random_arc(rng, nodes, costs), rng.usize(..=arcs.len()));
            match (arcs.get_mut(index), rng.u8(..4)) {
                (None, _) => {
                    arcs.push(new);
                    add(&mut problem, new);
                }
                (Some(arc), 0) => {
                    arc.cost = new.cost;
                    problem.set_cost(index, number(new.cost));
                }
                (Some(arc), 1) => {
                    (arc.lower, arc.upper) = (new.lower, new.upper);
                    problem.set_bounds(index, number(new.lower), new.upper.map(number));
                }
                _ => {
                    let amount = rng.i64(0..6);
                    supplies[new.from] += amount;
                    supplies[new.to] -= amount;
                    (0..nodes).for_each(|node| problem.set_supply(node, number(supplies[node])));
                }
            }
        }
        let method = METHODS[rng.usize(..5).saturating_sub(2)];
        let status = problem.solve_with(method, || false).unwrap();
        assert_eq!(status == Status::Infeasible, is_infeasible(&supplies, &arcs), "seed {seed}");
        match status {
            Status::Unbounded(cycle) => {
                let cycle: Vec<Arc> = cycle.into_iter().map(|arc| arcs[arc]).collect();
                let next = cycle.iter().cycle().skip(1);
                assert!(
                    cycle
                        .iter()
                        .zip(next)
                        .all(|(arc, next)| arc.upper.is_none() && arc.to == next.from),
                    "seed {seed}"
                );
                assert!(cycle.iter().map(|arc| arc.cost).sum::<i64>() < 0, "seed {seed}");
                counts[0] += 1;
            }
            Status::Optimal => {
                check_optimum(&problem, &supplies, &arcs);
                counts[1] += 1;
            }
            _ => counts[2] += 1,
        }
    }
}

#[test]
fn every_status_is_proven_after_every_change() {
    let mut counts = [0; 3];
    for seed in 0..6_000 {
        match seed % 8 {
            0 => change_and_solve::<BigInt, BigInt>(seed, &mut counts),
            _ => change_and_solve::<i32, i32>(seed, &mut counts),
        }
    }
    assert!(counts.iter().all(|&count| count > 1_000), "{counts:?}");
}

/// A grid with a dear ring through it, whose trees grow deep.
fn grid(rng: &mut Rng, [width, length]: [usize; 2], costs: i64) -> (Vec<i64>, Vec<Arc>) {
    let nodes = width * length;
    let (mut supplies, mut arcs) = (vec![0; nodes], Vec::new());
    for from in 0..nodes {
        arcs.push(Arc { from, to: (from + 1) % nodes, lower: 0, upper: None, cost: costs });
        for to in [from + 1, from + width].into_iter().filter(|&to| to < nodes) {
            for (from, to) in [(from, to), (to, from)] {
                arcs.push(Arc {
                    from,
                    to,
                    lower: 0,
                    upper: Some(rng.i64(0..40)),
                    cost: rng.i64(0..=costs),
                });
            }
        }
    }
    for _ in 0..nodes / 10 {
        let amount = rng.i64(0..90);
        supplies[rng.usize(..nodes)] += amount;
        supplies[rng.usize(..nodes)] -= amount;
    }
    (supplies, arcs)
}

fn stated(supplies: &[i64], arcs: &[Arc]) -> MinCostFlow<i32, i32> {
    let mut problem = MinCostFlow::new(supplies.len());
    arcs.iter().for_each(|&arc| add(&mut problem, arc));
    supplies
        .iter()
        .enumerate()
        .for_each(|(node, &supply)| problem.set_supply(node, number(supply)));
    problem
}

#[test]
fn grids_are_solved_with_no_costs_and_with_the_largest_that_fit() {
    let rng = &mut Rng::with_seed(1);
    for (shape, costs) in
        [([25, 25], 0), ([25, 25], 3), ([4, 150], 100), ([24, 25], 440_000), ([1, 600], 440_000)]
    {
        let (supplies, arcs) = grid(rng, shape, costs);
        for method in METHODS {
            let mut problem = stated(&supplies, &arcs);
            assert_eq!(problem.solve_with(method, || false), Ok(Status::Optimal));
            check_optimum(&problem, &supplies, &arcs);
        }
    }
}

#[test]
fn a_large_mesh_is_solved_from_a_rough_flow_and_then_warm() {
    let rng = &mut Rng::with_seed(2);
    for costs in [1, 1_000] {
        let (mut supplies, arcs) = grid(rng, [70, 70], costs);
        // A few large trades run the whole way across, which is what slows the dual method.
        supplies.fill(0);
        for node in (0..70).step_by(4) {
            (supplies[node], supplies[70 * 69 + node]) = (70, -70);
        }
        let mut problem = stated(&supplies, &arcs);
        for change in [0, 9] {
            for (node, change) in [(0, change), (70 * 69, -change)] {
                supplies[node] += change;
                problem.set_supply(node, number(supplies[node]));
            }
            assert_eq!(problem.solve(), Ok(Status::Optimal));
            check_optimum(&problem, &supplies, &arcs);
        }
    }
}

#[test]
fn a_stopped_problem_can_be_solved_again() {
    let (supplies, arcs) = grid(&mut Rng::with_seed(2), [50, 60], 1_000);
    for method in METHODS {
        let mut problem = stated(&supplies, &arcs);
        assert_eq!(problem.solve_with(method, || true), Err(Error::Stopped));
        assert_eq!(problem.solve(), Ok(Status::Optimal));
        check_optimum(&problem, &supplies, &arcs);
    }
}

#[test]
fn numbers_too_large_for_their_type_are_refused() {
    let solve = |capacity: i32, cost: i32| {
        let mut problem = MinCostFlow::new(2);
        problem.add_arc(0, 1, Some(capacity), cost);
        problem.solve()
    };
    assert_eq!(solve(i32::MAX, 1), Err(Error::AmountsTooLarge));
    assert_eq!(solve(1, i32::MIN), Err(Error::CostsTooLarge));
    assert_eq!(solve(1 << 27, 1 << 27), Ok(Status::Optimal));
}

#[test]
fn the_total_may_pass_both_types() {
    let mut problem = MinCostFlow::<i128, i128>::new(1);
    problem.add_arc(0, 0, Some(1 << 100), -(1 << 100));
    assert_eq!(problem.solve_with(Method::CostScaling, || false), Ok(Status::Optimal));
    assert_eq!(problem.total_cost(), -(BigInt::from(1) << 200_u32));
}

/// Solves by the chosen method, then again after moving some supply, and checks both against the primal method.
fn agrees_with_the_primal_method(rng: &mut Rng, mut supplies: Vec<i64>, arcs: &[Arc]) -> bool {
    let (mut problem, mut was_solved) = (stated(&supplies, arcs), false);
    for _ in 0..3 {
        let status = problem.solve().unwrap();
        assert_eq!(status, stated(&supplies, arcs).solve_with(Method::Primal, || false).unwrap());
        if status == Status::Optimal {
            check_optimum(&problem, &supplies, arcs);
            was_solved = true;
        }
        for change in [3, -3] {
            let node = rng.usize(..supplies.len());
            supplies[node] += change;
            problem.set_supply(node, number(supplies[node]));
        }
    }
    was_solved
}

#[test]
fn costs_at_one_hub_are_solved_by_maximum_flows() {
    let mut counts = [0; 2];
    for seed in 0..3_000 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, mut arcs) = (rng.usize(2..40), Vec::new());
        let (hub, mut supplies) = (rng.usize(..nodes), vec![0; nodes]);
        for node in 0..nodes {
            for _ in 0..rng.usize(1..3) {
                let (to, upper) = (rng.usize(..nodes), (rng.u8(..40) > 0).then(|| rng.i64(0..9)));
                arcs.push(Arc { from: node, to, lower: 0, upper, cost: 0 });
                arcs.extend((rng.u8(..5) > 0).then_some(Arc {
                    from: to,
                    to: node,
                    lower: 0,
                    upper,
                    cost: 0,
                }));
            }
            for _ in 0..rng.usize(..3) {
                let [from, to] = if rng.u8(..5) > 0 { [hub, node] } else { [node, hub] };
                arcs.push(Arc {
                    from,
                    to,
                    lower: 0,
                    upper: Some(rng.i64(0..20)),
                    cost: rng.i64(-3..6),
                });
            }
            let load = rng.i64(-1..4);
            supplies[node] -= load;
            supplies[hub] += load;
        }
        counts[usize::from(agrees_with_the_primal_method(rng, supplies, &arcs))] += 1;
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}

#[test]
fn a_dense_problem_uses_dear_arcs_where_it_must() {
    let mut solved = 0;
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, most) = (rng.usize(16..50), rng.i64(1..4));
        let arc = |_| {
            let (from, to) = (rng.usize(..nodes), rng.usize(..nodes));
            // Only the dearest arcs join the two halves.
            let cost = rng.i64(0..50) + if from % 2 == to % 2 || seed % 2 == 0 { 0 } else { 50 };
            Arc { from, to, lower: 0, upper: Some(rng.i64(0..=most)), cost }
        };
        let arcs: Vec<Arc> = (0..30 * nodes).map(arc).collect();
        let mut supplies = vec![0; nodes];
        supplies[..2].copy_from_slice(&[12 * most, -12 * most]);
        solved += usize::from(agrees_with_the_primal_method(rng, supplies, &arcs));
    }
    assert!(solved > 50, "{solved}");
}

#[test]
fn long_rings_and_ladders_are_solved_cold_and_warm() {
    for seed in 0..12 {
        let (rng, nodes) = (&mut Rng::with_seed(seed), 1_500);
        let (is_ring, is_equal, is_blocked) = (seed % 2 == 0, seed % 4 < 2, seed == 10);
        let lines: Vec<[usize; 2]> = match is_ring {
            true => (0..nodes).map(|node| [node, (node + 1) % nodes]).collect(),
            false => {
                let rungs = (0..nodes).step_by(2).map(|node| [node, node + 1]);
                (2..nodes).map(|node| [node - 2, node]).chain(rungs).collect()
            }
        };
        let sink = if is_ring { nodes / 2 } else { nodes - 1 };
        let mut arcs = Vec::new();
        for [one, other] in lines {
            let (upper, cost) = if is_equal { (10, 1) } else { (rng.i64(9..30), rng.i64(0..9)) };
            let upper = Some(if is_blocked && [one, other].contains(&sink) { 0 } else { upper });
            let ways = [(one, other), (other, one)];
            arcs.extend(ways.map(|(from, to)| Arc { from, to, lower: 0, upper, cost }));
        }
        let (mut problem, mut supplies) = (MinCostFlow::<i64, i32>::new(nodes), vec![0; nodes]);
        arcs.iter().for_each(|&arc| add(&mut problem, arc));
        for amount in [rng.i64(1..10), -18, 10] {
            (supplies[0], supplies[sink]) = (amount, -amount);
            [0, sink].into_iter().for_each(|node| problem.set_supply(node, supplies[node]));
            if is_blocked {
                assert_eq!(problem.solve(), Ok(Status::Infeasible));
            } else {
                assert_eq!(problem.solve(), Ok(Status::Optimal), "seed {seed}");
                check_optimum(&problem, &supplies, &arcs);
            }
        }
    }
}
