//! Networks from tables alone.

use portflow::{Network, Outcome, Realization, Solver, Typing};
use portflow_testkit::{awkward_of_size, capped, oracle};

fn realized(typing: &Typing) -> Option<Network> {
    match Solver::new().realize(typing).unwrap() {
        Realization::Network(network) => Some(*network),
        other => {
            assert_eq!(other, Realization::Undecided, "a network has this typing: {typing}");
            None
        }
    }
}

#[test]
fn four_terminals_are_realized_with_six_nodes() {
    let (mut full, mut with_ground, mut infinite, mut forced, mut wider) = (0, 0, 0, 0, 0);
    for seed in 0..1_200 {
        let network = awkward_of_size(seed, 9, 24, 3 + seed as usize % 2);
        let network = if seed % 5 == 0 { capped(&network, seed) } else { network };
        let Outcome::Feasible(typing) = Solver::new().typing(&network).unwrap() else { continue };
        let widest = typing.components().iter().max_by_key(|part| part.cuts().len()).unwrap();
        let Some(small) = realized(&typing) else {
            assert!(widest.cuts().len() > 16, "seed {seed}");
            wider += 1;
            continue;
        };
        assert!(small.node_count() <= 6, "seed {seed}: {} nodes", small.node_count());
        let expected = (0..1 << typing.ports().len()).map(|mask: usize| {
            let members = typing.ports().iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
            typing.type_of(members.map(|(_, port)| port.name())).unwrap()
        });
        assert_eq!(oracle::types_by_cuts(&small), Some(expected.collect()), "seed {seed}");
        if widest.cuts().len() == 16 {
            full += 1;
            with_ground += usize::from(widest.has_ground());
            infinite += usize::from(widest.cuts().iter().any(|cut| !cut.is_finite()));
            forced += usize::from(widest.cuts().iter().any(|cut| cut.is_negative()));
        }
    }
    let counts = [full - with_ground, with_ground, infinite, forced, wider];
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}
