//! Facets against the linear program of the whole grid.

use fastrand::Rng;
use portflow::Solver;
use portflow::physics::{Facet, Screening};

use super::grids::{Grid, Unit};
use super::oracle::{assert_near, program, weighted};
use crate::oracle::Laws;
use crate::questions::found;

/// The rows, with one side of one of them left out.
fn polytope(facets: &[Facet], without: Option<(usize, usize)>) -> Laws {
    let mut laws = Laws::default();
    laws.ports =
        facets[0].weights().iter().map(|_| vec![(laws.column([-1e4, 1e4]), 1.0)]).collect();
    for (row, facet) in facets.iter().enumerate() {
        let mut bounds = [facet.min(), facet.max()];
        if let Some((_, side)) = without.filter(|it| it.0 == row) {
            bounds[side] = [f64::NEG_INFINITY, f64::INFINITY][side];
        }
        laws.hold(&weighted(&laws, facet.weights()), bounds);
    }
    laws
}

#[test]
fn the_facets_are_complete_and_none_is_redundant() {
    let mut after_a_loss = 0;
    for seed in 0..60 {
        let (grid, is_secure, solver) = (Grid::new(seed, 6), seed % 4 > 0, Solver::new());
        let (network, security, keys) = (grid.network(), grid.security(), grid.keys());
        let base = found(solver.physics(&network).screen(&Screening::default())).unwrap();
        let physics = solver.physics(&network).keys(&keys).holding(&base);
        let facets = found(if is_secure { physics.secure(&security) } else { physics }.facets());

        let mut grid = grid.held();
        let rest = -grid.units.iter().map(|unit| unit.set_point).sum::<f64>();
        grid.units.push(Unit {
            node: grid.reference,
            bounds: [rest; 2],
            price: 0.0,
            set_point: rest,
        });
        let whole = program(&grid, is_secure, None, false);
        assert_eq!(facets.is_some(), whole.least(&Vec::new()).is_some(), "{seed}");
        let Some(facets) = facets else { continue };

        let (ours, rng) = (polytope(&facets, None), &mut Rng::with_seed(seed));
        let random: Vec<Vec<f64>> =
            (0..8).map(|_| grid.ports.iter().map(|_| rng.f64() - 0.5).collect()).collect();
        for weights in facets.iter().map(Facet::weights).chain(random.iter().map(Vec::as_slice)) {
            let [ours, theirs] =
                [&ours, &whole].map(|laws| laws.range(&weighted(laws, weights)).unwrap());
            (0..2).for_each(|side| assert_near(ours[side], theirs[side], seed));
        }
        for (row, facet) in facets.iter().enumerate() {
            for (side, bound) in
                [facet.min(), facet.max()].into_iter().enumerate().filter(|it| it.1.is_finite())
            {
                let wider = polytope(&facets, Some((row, side)));
                let beyond = wider.range(&weighted(&wider, facet.weights())).unwrap()[side] - bound;
                assert!(
                    [-beyond, beyond][side] > 1e-7 || facet.min() == facet.max(),
                    "{seed}: {facet:?}"
                );
            }
            after_a_loss += usize::from(facet.lost().is_some());
        }
    }
    assert!(after_a_loss > 40, "{after_a_loss}");
}

#[test]
fn a_choice_inside_is_refused_by_name() {
    let solver = Solver::new();
    let grid = (0..).map(|seed| Grid::new(seed, 6)).find(|grid| grid.nodes == 6).unwrap();
    let free = solver.physics(&grid.network()).keys(&grid.keys()).facets().unwrap_err();
    assert!(free.to_string().starts_with("the supply at 0 is free"), "{free}");
    let shared = solver.physics(&grid.held().network()).facets().unwrap_err();
    assert!(shared.to_string().ends_with("give keys"), "{shared}");
}
