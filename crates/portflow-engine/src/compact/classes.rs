//! Contracting nodes without changing any cut. Contraction never lowers a cut, so it is enough that one minimum cut of
//! each set of terminals survives.

use portflow_graph::Adjacency;
use portflow_maxflow::{CutOptions, Residual};
use portflow_number::scaled::Weight;

use super::shrink::{contract, shrink};
use crate::flows::KeptFlow;
use crate::{Core, Error, Settings};

/// The most sets times edges for which every set's cut is found.
const CLASSES_UP_TO: usize = 1 << 26;
/// The most sets times edges squared for which each edge's contraction is tried.
const TRIALS_UP_TO: usize = 1 << 22;

/// A small problem with the same cuts as a feasible one. Cuts past `limit` are infinite.
pub(crate) fn smallest<W: Weight>(
    core: &Core<'_, W>,
    limit: &W,
    settings: &Settings,
) -> Result<Core<'static, W>, Error> {
    let symmetric = core.is_symmetric();
    let for_each_set = |work: usize| work.checked_shr(core.terminals as u32).unwrap_or(0);
    let mut core = shrink(core).ok_or(Error::failed_check())?;
    while core.inner() > 0 && core.ends.len() < for_each_set(CLASSES_UP_TO) {
        let heirs = classes(&core, symmetric, limit, settings)?;
        let (smaller, _) = contract(&core, &heirs).ok_or(Error::failed_check())?;
        if smaller.nodes == core.nodes {
            break;
        }
        core = smaller;
    }
    while core.inner() > 0 && core.ends.len().saturating_pow(2) < for_each_set(TRIALS_UP_TO) {
        settings.check()?;
        let wanted = cuts(&core, limit);
        let mut trials = core
            .ends
            .iter()
            .filter(|ends| ends.iter().any(|&end| (end as usize) < core.inner()))
            .filter_map(|&[a, b]| {
                let heirs: Vec<u32> = (0..core.nodes as u32)
                    .map(|node| if node == a.min(b) { a.max(b) } else { node })
                    .collect();
                Some(contract(&core, &heirs)?.0)
            });
        match trials.find(|trial| cuts(trial, limit) == wanted) {
            Some(smaller) => core = smaller,
            None => break,
        }
    }
    Ok(core)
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
fn classes<W: Weight>(
    core: &Core<'_, W>,
    symmetric: bool,
    limit: &W,
    settings: &Settings,
) -> Result<Vec<u32>, Error> {
    let mut flow = KeptFlow::new(core, &Adjacency::new(core.nodes, &core.ends), 0);
    let mut heirs = vec![core.nodes as u32 - 1; core.nodes];
    for step in 1..1_usize << (core.terminals - usize::from(symmetric)) {
        flow.sources = step ^ step >> 1;
        settings.check()?;
        if flow.settle(None).ok_or(Error::failed_check())? > *limit {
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
    Ok(heirs)
}
