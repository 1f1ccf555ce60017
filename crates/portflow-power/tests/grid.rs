//! A grid's answers against the two laws that define them.

use fastrand::Rng;
use portflow_power::{Error, Grid, Line, PowerFlow};

/// With loops, parallel lines, islands, shifters, and zero and negative reactances.
fn awkward(rng: &mut Rng) -> (usize, Vec<Line>) {
    let nodes = rng.usize(1..10);
    let line = |_| {
        let reactance = rng.choice([0.0, -1.0, -0.5, 0.5, 1.0, 1.0, 2.0, 3.0]).unwrap();
        let shift = if rng.u8(..5) == 0 { f64::from(rng.i8(-3..4)) } else { 0.0 };
        Line::new(rng.usize(..nodes), rng.usize(..nodes), reactance)
            .shifted(shift)
            .out(rng.u8(..9) == 0)
    };
    (nodes, (0..2 * nodes - 2).map(line).collect())
}

fn assert_near(one: f64, other: f64) {
    assert!((one - other).abs() < 1e-8, "{one} is not {other}");
}

fn assert_lawful(grid: &Grid, injections: &[f64], PowerFlow { angles, flows, .. }: &PowerFlow) {
    let mut surplus = injections.to_vec();
    for (line, &flow) in grid.lines().iter().zip(flows) {
        match line.is_out {
            true => assert_near(flow, 0.0),
            false => {
                assert_near(line.reactance * flow, angles[line.from] - angles[line.to] - line.shift)
            }
        }
        surplus[line.from] -= flow;
        surplus[line.to] += flow;
    }
    let others = (0..surplus.len()).filter(|node| !grid.references().contains(node));
    others.for_each(|node| assert_near(surplus[node], 0.0));
}

#[test]
fn flows_factors_and_outages_obey_the_laws() {
    let (mut grids, mut bridges) = (0, 0);
    for seed in 0..6000 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, lines) = awkward(rng);
        let Ok(grid) = Grid::new(nodes, lines.clone()) else { continue };
        grids += 1;
        let injections: Vec<f64> = (0..nodes).map(|_| f64::from(rng.i8(-9..10))).collect();
        let state = grid.flow(&injections);
        assert_lawful(&grid, &injections, &state);
        let idle = grid.flow(&vec![0.0; nodes]).flows;
        for line in 0..lines.len() {
            let moved: f64 = grid.factors(line).iter().zip(&injections).map(|(a, b)| a * b).sum();
            assert_near(idle[line] + moved, state.flows[line]);

            let mut rest = lines.clone();
            rest[line].is_out = true;
            let Ok(after) = Grid::new(nodes, rest) else {
                assert!(grid.outage_shares(line).is_err(), "seed {seed}: line {line} of {lines:?}");
                continue;
            };
            let parts = after.references().len() > grid.references().len();
            assert_eq!((grid.is_bridge(line), grid.cut_off(line, &[]).is_some()), (parts, parts));
            let Some(shares) = grid.outage_shares(line).unwrap() else {
                bridges += 1;
                continue;
            };
            let flows =
                state.flows.iter().zip(shares).map(|(own, it)| own + it * state.flows[line]);
            let mut expected = after.flow(&injections);
            expected.flows = flows.collect();
            assert_lawful(&after, &injections, &expected);
        }
    }
    assert!(grids > 2000 && bridges > 1000, "{grids} {bridges}");
}

#[test]
fn reactances_that_cancel_are_singular_only_round_a_loop() {
    let ring = |last| vec![Line::new(0, 1, 1.0), Line::new(1, 2, -1.0), Line::new(2, 0, last)];
    let series = Grid::new(3, ring(1.0)).unwrap();
    assert_lawful(&series, &[0.0, 0.0, 4.0], &series.flow(&[0.0, 0.0, 4.0]));
    assert!(matches!(Grid::new(3, ring(0.0)), Err(Error::Singular(1))));
    let shorted = vec![Line::new(0, 1, 0.0), Line::new(0, 1, 0.0).shifted(0.1)];
    assert!(matches!(Grid::new(2, shorted), Err(Error::ShortCircuit(_))));
    assert!(matches!(Grid::new(2, vec![Line::new(0, 1, f64::NAN)]), Err(Error::UnfitLine(0))));
}

#[test]
fn a_line_with_a_far_weaker_way_round_is_no_bridge() {
    let lines = vec![Line::new(0, 1, 1.0), Line::new(1, 2, 1e-12), Line::new(1, 2, 1e3)];
    let grid = Grid::new(3, lines).unwrap();
    assert_lawful(&grid, &[0.0, 0.0, 7.0], &grid.flow(&[0.0, 0.0, 7.0]));
    assert_near(grid.outage_shares(1).unwrap().unwrap()[2], 1.0);
    assert_eq!(grid.outage_shares(0), Ok(None));
    assert_eq!(grid.cut_off(2, &[1]), Some(vec![2]));
}
