//! `screen` against a power flow without each line.

use portflow::physics::{Loading, Screened, Screening};
use portflow::{ArcId, Element, Series, Solver, Target};

use super::grids::{Grid, Line, amount};
use super::oracle::{assert_near, flows, is_connected, reached};
use crate::questions::found;

fn injections(grid: &Grid) -> Vec<f64> {
    let mut injections: Vec<f64> = grid.units.iter().map(|unit| unit.set_point).collect();
    injections[grid.reference] -= injections.iter().sum::<f64>();
    injections
}

/// The flow and the loading of each line.
fn loadings(grid: &Grid, lines: &[Line]) -> Vec<[f64; 2]> {
    let flows = flows(lines, &injections(grid), grid.reference).into_iter().zip(lines);
    let loading = |flow: f64, line: &Line| flow / line.bounds[usize::from(flow > 0.0)];
    flows
        .map(|(flow, line)| [flow, if line.bounds == [0.0; 2] { 0.0 } else { loading(flow, line) }])
        .collect()
}

fn greatest(loadings: &[[f64; 2]]) -> f64 {
    loadings.iter().fold(0.0, |most, it| it[1].max(most))
}

#[track_caller]
fn assert_worst(ours: &Loading, loadings: &[[f64; 2]], seed: u64) {
    assert_near(ours.loading(), greatest(loadings), seed);
    assert_near(ours.loading(), loadings[ours.arc().index()][1], seed);
    assert_near(ours.flow(), loadings[ours.arc().index()][0], seed);
}

fn screen(grid: &Grid, screening: Screening) -> Screened {
    found(Solver::new().physics(&grid.network()).screen(&screening.security(grid.security())))
        .unwrap()
}

#[test]
fn each_loss_gives_what_solving_without_the_line_does() {
    let mut seen = [0; 3];
    for seed in 0..200 {
        let (grid, limit) = (Grid::new(seed, 16).without_ports(), [1.0, 0.7][seed as usize % 2]);
        let (screened, intact) =
            (screen(&grid, Screening::default().limit(limit)), loadings(&grid, &grid.lines));
        intact
            .iter()
            .zip(screened.flows())
            .for_each(|(theirs, &ours)| assert_near(ours, theirs[0], seed));
        let is_over = |loading: &[f64; 2]| loading[1] > limit + 1e-6;
        let overloaded =
            intact.iter().zip(&grid.lines).filter(|(it, line)| is_over(it) && line.is_monitored);
        assert_eq!(screened.overloaded().len(), overloaded.count(), "{seed}");
        assert_eq!(
            Vec::from_iter(screened.losses().iter().map(|it| it.arc().index())),
            grid.losses()
        );

        for loss in screened.losses() {
            let lines = grid.after(&[loss.arc().index()]);
            assert_eq!(loss.island().is_none(), is_connected(grid.nodes, &lines), "{seed}");
            if let Some(island) = loss.island() {
                let is_inside = reached(grid.nodes, &lines, island.nodes()[0].index());
                let nodes: Vec<usize> = (0..grid.nodes).filter(|&node| is_inside[node]).collect();
                assert!(
                    island.nodes().iter().map(|it| it.index()).eq(nodes.iter().copied()),
                    "{seed}"
                );
                assert!(island.size() == nodes.len() && 2 * nodes.len() <= grid.nodes, "{seed}");
                assert_near(
                    island.imbalance(),
                    nodes.iter().map(|&it| injections(&grid)[it]).sum(),
                    seed,
                );
                seen[0] += 1;
                continue;
            }
            let after = loadings(&grid, &lines);
            assert_eq!(loss.overloads(), after.iter().filter(|it| is_over(it)).count(), "{seed}");
            assert_eq!(loss.worst().is_some(), loss.overloads() > 0);
            loss.worst().inspect(|worst| assert_worst(worst, &after, seed));
            let again = screened.flows_after(loss.arc()).unwrap();
            after.iter().zip(again).for_each(|(theirs, ours)| assert_near(ours, theirs[0], seed));
            seen[1 + usize::from(loss.added().is_some())] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

#[test]
fn the_worst_pairs_are_those_of_solving_without_every_pair() {
    for seed in 0..40 {
        let grid = Grid::new(seed, 14).without_ports();
        let (screened, losses) = (screen(&grid, Screening::default().pairs(4)), grid.losses());
        let pairs = (0..losses.len()).flat_map(|one| (0..one).map(move |other| [other, one]));
        let (whole, parted): (Vec<_>, Vec<_>) = pairs
            .map(|pair| grid.after(&pair.map(|at| losses[at])))
            .partition(|it| is_connected(grid.nodes, it));
        assert_eq!(screened.islanding_pairs(), Some(parted.len() as u64), "{seed}");
        let mut worst: Vec<f64> =
            whole.iter().map(|lines| greatest(&loadings(&grid, lines))).collect();
        worst.sort_by(|one, other| other.total_cmp(one));
        assert_eq!(screened.pairs().unwrap().len(), worst.len().min(4), "{seed}");
        for (pair, theirs) in screened.pairs().unwrap().iter().zip(worst) {
            assert_near(pair.worst().loading(), theirs, seed);
            assert_worst(
                pair.worst(),
                &loadings(&grid, &grid.after(&pair.arcs().map(ArcId::index))),
                seed,
            );
        }
    }
}

#[test]
fn factors_give_the_flows_of_a_transfer_and_after_a_loss() {
    for seed in 0..40 {
        let (grid, solver) = (Grid::new(seed, 9).without_ports(), Solver::new());
        let (network, intact) = (grid.network(), loadings(&grid, &grid.lines));
        let arcs: Vec<ArcId> = (0..grid.lines.len()).map(ArcId::new).collect();
        let idle = flows(&grid.lines, &vec![0.0; grid.nodes], grid.reference);
        let transfers = found(solver.physics(&network).transfer_factors(&arcs)).unwrap();
        for (line, row) in transfers.chunks(grid.nodes).enumerate() {
            let moved = row.iter().zip(&grid.units).map(|(factor, unit)| factor * unit.set_point);
            assert_near(idle[line] + moved.sum::<f64>(), intact[line][0], seed);
        }
        let shares = found(solver.physics(&network).outage_factors(&arcs, &arcs)).unwrap();
        for lost in grid.losses() {
            let (lines, column) = (grid.after(&[lost]), shares[lost..].iter().step_by(arcs.len()));
            assert_eq!(shares[lost].is_nan(), !is_connected(grid.nodes, &lines), "{seed}");
            for (line, share) in column.enumerate().filter(|it| !it.1.is_nan()) {
                assert_near(
                    intact[line][0] + share * intact[lost][0],
                    loadings(&grid, &lines)[line][0],
                    seed,
                );
            }
        }
    }
}

#[test]
fn each_step_is_screened_with_its_own_bounds() {
    let mut failing = 0;
    for seed in 0..30 {
        let (mut grid, mut series) = (Grid::new(seed, 8).without_ports(), Series::new(3));
        let (caps, demands) = ([100.0, 1.0, 0.0], [-1.0, -12.0, -30.0]);
        series.vary(Target::Upper(Element::Supply(0)), 1, caps.map(amount));
        series.vary(Target::Lower(Element::Supply(1)), 1, demands.map(amount));
        series.vary(Target::Upper(Element::Supply(1)), 1, demands.map(amount));
        let screening = Screening::default().security(grid.security());
        let steps =
            Solver::new().physics(&grid.network()).screen_series(&series, &screening).unwrap();
        for (step, ours) in steps.into_found().into_iter().enumerate() {
            grid.units[0].set_point = grid.units[0].set_point.min(caps[step]);
            grid.units[1].set_point = demands[step];
            let after = grid.losses().into_iter().map(|line| grid.after(&[line]));
            let after = after.filter(|lines| is_connected(grid.nodes, lines));
            let count =
                after.filter(|lines| greatest(&loadings(&grid, lines)) > 1.0 + 1e-6).count();
            assert_eq!(ours.into_result().unwrap().failing(), count, "{seed}");
            failing += count;
        }
    }
    assert!(failing > 50);
}
