//! Lean lists define the same polytope, and have no bound to spare.

use portflow_typing::{Comparison, Contract};

use crate::oracle::{are_equivalent, contract_rows, implies, rows, typing_rows};
use crate::samples::{awkward_typing, pipes};

#[test]
fn a_lean_list_is_equivalent_and_irredundant() {
    let mut bounds = 0;
    for seed in 0..700 {
        let Some(typing) = awkward_typing(seed, 1 + seed as usize % 6) else { continue };
        let lean = typing.lean().unwrap();
        let (all, listed) = (typing_rows(&typing), rows(lean.ports(), lean.types()));
        assert!(are_equivalent(&all, &listed), "seed {seed}: the list stands alone");
        for contract in [&lean, &Contract::from(&typing)] {
            assert!(implies(&listed, &contract_rows(contract)), "seed {seed}: no rule is wrong");
        }
        for index in 0..listed.len() {
            let mut others = listed.clone();
            let dropped = others.remove(index);
            assert!(!implies(&others, &[dropped]), "seed {seed}: bound {index} of\n{lean}");
        }
        bounds += listed.len();
    }
    assert!(bounds > 2000, "{bounds}");
}

#[test]
fn a_table_of_sixteen_ports_falls_into_its_independent_pieces() {
    let apart = pipes(8, |pipe| 1 + pipe as i32);
    let total = apart.total_parallel(&Default::default()).unwrap();
    let lean = total.lean().unwrap();
    assert_eq!(lean, apart.lean().unwrap());
    assert_eq!(lean.types().len(), 16);
    assert!(Comparison::angelic(&lean, &total).unwrap().is_equal());
}
