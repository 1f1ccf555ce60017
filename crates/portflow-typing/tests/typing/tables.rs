//! The table kernels against their definitions.

use std::cell::Cell;

use portflow_typing::table::Table;

fn value_at(variables: &[u32], values: &[i64], sides: usize) -> i64 {
    let index = variables.iter().enumerate().map(|(bit, &variable)| (sides >> variable & 1) << bit);
    values[index.sum::<usize>()]
}

#[test]
fn merging_is_the_least_clamped_sum() {
    const VARIABLES: u32 = 10;
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..400 {
        let [(first, a), (second, b)] = [(); 2].map(|()| {
            let variables: Vec<u32> = (0..rng.usize(..10)).map(|_| rng.u32(..VARIABLES)).collect();
            let values: Vec<i64> = (0..1 << variables.len()).map(|_| rng.i64(-50..900)).collect();
            (variables, values)
        });
        let eliminated: Vec<u32> = (0..rng.usize(..12)).map(|_| rng.u32(..VARIABLES)).collect();
        let merged =
            Table::new(&first, a.clone()).merge(&Table::new(&second, b.clone()), &eliminated, &999);

        let free = eliminated.iter().fold(0, |mask, variable| mask | 1 << variable);
        let mut expected = vec![999; 1 << VARIABLES];
        for sides in 0..1 << VARIABLES {
            let sum = value_at(&first, &a, sides) + value_at(&second, &b, sides);
            expected[sides & !free] = expected[sides & !free].min(sum);
        }
        for sides in 0..1 << VARIABLES {
            assert_eq!(
                value_at(merged.variables(), merged.values(), sides),
                expected[sides & !free]
            );
        }
    }
}

#[test]
fn a_large_merge_asks_now_and_then_whether_to_stop() {
    let half = |first: u32| Table::new(&Vec::from_iter(first..first + 9), (0..512_i64).collect());
    let asked = Cell::new(0);
    let merged = |answer: bool| {
        half(0).merge_until(&half(9), &[], &9_999, &|| {
            asked.set(asked.get() + 1);
            answer
        })
    };
    let sums = Vec::from_iter((0..1 << 18).map(|sides| sides % 512 + sides / 512));
    assert!(merged(false).values() == sums);
    assert!((2..20).contains(&asked.replace(0)));
    assert!(merged(true).values() != sums && asked.get() == 1);
}
