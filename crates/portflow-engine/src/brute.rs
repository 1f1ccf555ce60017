//! Small problems and their cuts, for the tests of the kernels.

use crate::Core;

pub(crate) const CEILING: i64 = 1 << 20;

pub(crate) fn core(
    inner: usize,
    terminals: usize,
    edges: Vec<([u32; 2], [i64; 2])>,
) -> Core<'static, i64> {
    let (ends, capacities): (Vec<_>, _) = edges.into_iter().unzip();
    Core { nodes: inner + terminals, terminals, ends: ends.into(), capacities, ceiling: CEILING }
}

/// By brute force. Infinite cuts are `None`, and so is the whole table if no flow is feasible.
pub(crate) fn cuts(core: &Core<'_, i64>) -> Option<Vec<Option<i64>>> {
    let cut = |side: usize| {
        let edges = core.ends.iter().zip(&core.capacities);
        let crossing = edges.map(|(ends, sizes)| match ends.map(|end| side >> end & 1) {
            [1, 0] => sizes[0],
            [0, 1] => sizes[1],
            _ => 0,
        });
        crossing.sum::<i64>()
    };
    let least = |set: usize| (0..1 << core.inner()).map(|it| cut(set << core.inner() | it)).min();
    let table: Vec<i64> = (0..1 << core.terminals).filter_map(least).collect();
    let finite = table.iter().map(|&cut| (cut < CEILING / 2).then_some(cut));
    (table[0] == 0 && table[table.len() - 1] == 0).then(|| finite.collect())
}
