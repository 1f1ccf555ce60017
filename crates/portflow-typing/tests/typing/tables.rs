//! The table kernels against their definitions.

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
