//! Contracting nodes without changing any cut. Contraction never lowers a cut, so it is enough that one minimum cut of
//! each set of terminals survives.

use std::borrow::Cow;

use portflow_graph::Adjacency;
use portflow_maxflow::{CutOptions, Residual};
use portflow_number::scaled::Weight;

use crate::Core;
use crate::compact::shrink;
use crate::flows::KeptFlow;

/// The most sets times edges for which every set's cut is found.
const CLASSES_UP_TO: usize = 1 << 30;
/// The most sets times edges squared for which each edge's contraction is tried.
const TRIALS_UP_TO: usize = 1 << 22;

/// A small problem with the same cuts as a feasible one. Cuts past `limit` are infinite.
pub fn smallest<W: Weight>(core: &Core<'_, W>, limit: &W) -> Option<Core<'static, W>> {
    let symmetric = core.is_symmetric();
    let mut core = shrink(core)?;
    while core.ends.len() << core.terminals <= CLASSES_UP_TO {
        let smaller = contracted(&core, &classes(&core, symmetric, limit)?)?;
        if smaller.nodes == core.nodes {
            break;
        }
        core = smaller;
    }
    while core.ends.len().saturating_pow(2) <= TRIALS_UP_TO >> core.terminals {
        let wanted = cuts(&core, limit);
        let mut trials = core
            .ends
            .iter()
            .filter(|ends| ends.iter().any(|&end| (end as usize) < core.inner()))
            .filter_map(|&[a, b]| {
                let heirs: Vec<u32> = (0..core.nodes as u32)
                    .map(|node| if node == a.min(b) { a.max(b) } else { node })
                    .collect();
                contracted(&core, &heirs)
            });
        match trials.find(|trial| cuts(trial, limit) == wanted) {
            Some(smaller) => core = smaller,
            None => break,
        }
    }
    Some(core)
}

/// The finite cuts.
fn cuts<W: Weight>(core: &Core<'_, W>, limit: &W) -> Option<Vec<Option<W>>> {
    let graph = Adjacency::new(core.nodes, &core.ends);
    let residual =
        Residual::new(&graph, core.capacities.clone(), core.terminals, &core.ceiling).ok()?;
    let cuts = residual.terminal_cuts(&core.ceiling, CutOptions::default())?;
    Some(cuts.into_iter().map(|cut| (cut <= *limit).then_some(cut)).collect())
}

/// For each node, the last one that is on its side of the smallest minimum cut of every set. Terminals stay apart.
fn classes<W: Weight>(core: &Core<'_, W>, symmetric: bool, limit: &W) -> Option<Vec<u32>> {
    let mut flow = KeptFlow::new(core, &Adjacency::new(core.nodes, &core.ends), 0);
    let mut heirs = vec![core.nodes as u32 - 1; core.nodes];
    for step in 1..1_usize << (core.terminals - usize::from(symmetric)) {
        flow.sources = step ^ step >> 1;
        if flow.settle(None)? > *limit {
            continue;
        }
        let sources = (0..core.terminals).filter(|terminal| flow.sources >> terminal & 1 == 1);
        let sides = flow
            .residual()
            .reachable_from(sources.map(|terminal| (core.inner() + terminal) as u32));
        let mut last = vec![[None; 2]; core.nodes];
        for (node, (heir, side)) in heirs.iter_mut().zip(sides).enumerate().rev() {
            *heir = *last[*heir as usize][usize::from(side)].get_or_insert(node as u32);
        }
    }
    (core.inner()..core.nodes).for_each(|terminal| heirs[terminal] = terminal as u32);
    Some(heirs)
}

/// Moves each node's edges to its heir, and shrinks what is left.
fn contracted<W: Weight>(core: &Core<'_, W>, heirs: &[u32]) -> Option<Core<'static, W>> {
    let ends = core.ends.iter().map(|ends| ends.map(|end| heirs[end as usize])).collect();
    shrink(&Core { ends: Cow::Owned(ends), ..core.clone() })
}
