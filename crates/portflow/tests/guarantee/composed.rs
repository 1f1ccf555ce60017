//! Parts that are saved apart compose to the whole.

use fastrand::Rng;
use portflow::{Assembly, AssemblyError, Error, OwnedPart, PortSet, Solver, Split};

use crate::brute::{by_oracle, by_typings, medium, set_of, small, solver};

#[test]
fn parts_in_any_form_and_order_compose_to_the_guarantee_of_the_whole() {
    let mut counts = [0; 3];
    for seed in 0..330 {
        let (losses, is_medium) = (1 + seed as usize % 3, seed % 15 < 2);
        let network = if is_medium { medium(seed, 3) } else { small(seed) };
        let expected =
            if is_medium { by_typings(&network, losses) } else { by_oracle(&network, losses) };
        let (solver, mut rng) = (solver(seed), Rng::with_seed(seed));
        let split = Split::balanced(&network, rng.usize(2..=3).min(network.declared_nodes().len()))
            .unwrap();
        let mut parts: Vec<OwnedPart> = Vec::new();
        for part in split.parts().iter().map(|it| it.network()) {
            let survivor = solver.survive(part, losses + rng.usize(..2)).unwrap().into_result();
            parts.push(match (survivor, rng.u8(..5)) {
                (Ok(it), 0 | 1) if part.ports().len() <= 7 => it.table().unwrap().into(),
                (Ok(it), 0..=3) => it.typing().unwrap().into(),
                _ => part.clone().into(),
            });
        }
        rng.shuffle(&mut parts);
        let mut assembly = Assembly::new();
        parts.into_iter().for_each(|part| _ = assembly.add_owned("part", part));
        let composed = solver.survive_composed(&assembly, losses).unwrap().into_result();
        assert_eq!(composed.is_ok(), expected.is_some(), "{seed}");
        let Some((composed, expected)) = composed.ok().zip(expected) else { continue };
        let saved = composed.typing().unwrap();
        let saved = solver.graded_from_record(saved.record()).unwrap();
        let (again, intact) = (
            solver.survive(&saved, losses).unwrap().into_result().unwrap(),
            by_typings(&network, 0).unwrap(),
        );
        for (mask, ends) in expected.iter().enumerate() {
            let names: Vec<_> =
                set_of(mask).iter().map(|at| network.ports().nth(at).unwrap().name()).collect();
            let set = PortSet::named(composed.ports(), &names).unwrap();
            for found in [&composed, &again].map(|it| it.type_of(&set).unwrap()) {
                assert_eq!([found.min(), found.max()], ends.each_ref(), "{seed} {names:?}");
            }
            let plain = solver.asking(saved.plain()).type_of(&names).unwrap();
            assert_eq!([plain.lower(), plain.upper()], intact[mask].each_ref(), "{seed}");
        }
        counts[losses - 1] += 1;
    }
    assert!(counts.iter().all(|&count| count > 40), "{counts:?}");
}

#[test]
fn a_saved_part_is_not_asked_for_more_losses_than_it_holds() {
    let solver = Solver::new();
    let survivor =
        (0..).find_map(|seed| solver.survive(&small(seed), 1).unwrap().into_result().ok());
    let saved = survivor.unwrap().typing().unwrap();
    assert!(matches!(
        solver.survive(&saved, 2),
        Err(Error::TooManyLosses { asked: 2, saved: 1, .. })
    ));
    let mut assembly = Assembly::new();
    assembly.add("plain", saved.plain());
    assert!(matches!(solver.survive_composed(&assembly, 1), Err(AssemblyError::Part { .. })));
    assert!(solver.survive_composed(&assembly, 0).is_ok());
}
