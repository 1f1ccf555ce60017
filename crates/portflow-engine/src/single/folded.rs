//! Any other network: its arcs are gathered and indexed, and then swept or solved.

use std::borrow::Cow;

use portflow_graph::Adjacency;
use portflow_maxflow::{CutOptions, Residual};
use portflow_number::scaled::Units;
use tracing::debug_span;

use super::arcs::{Arcs, Word};
use super::{Halt, Value};
use crate::Core;
use crate::links::Links;
use crate::strategy::single::{has_few_openings, patience};
use crate::tables::sweep;

/// The least cut. It means nothing unless it is below the ceiling.
pub(super) fn least_cut<W: Word>(arcs: &Arcs<'_>, units: &Units<i64>) -> Result<Value, Halt> {
    let (network, settings, inner) = (arcs.network, arcs.settings, arcs.network.node_count());
    let mut links = Links::for_one_solve(inner, network.arc_count());
    let scanned = debug_span!("scale", to = %W::WIDTH).in_scope(|| {
        arcs.scan(
            units,
            #[inline(always)]
            |from, to, capacities| {
                links.add(from, to, capacities, &W::CEILING);
                Ok(())
            },
        )
    })?;
    let (mut ends, mut capacities) = links.into_edges();
    let value = |cut: W, is_by_flows| Value {
        weight: scanned.direct.saturating_add(cut.into()),
        is_by_flows,
    };
    let mut balances: Vec<(u32, W)> =
        (0..).zip(scanned.of_node).filter(|(_, balance)| *balance != W::ZERO).collect();

    let (edges, may_sweep) = (ends.len(), has_few_openings(settings, balances.len(), inner));
    for &(node, balance) in balances.iter().filter(|_| may_sweep) {
        let (source, sink) = (inner as u32, inner as u32 + 1);
        ends.push(if balance > W::ZERO { [source, node] } else { [node, sink] });
        capacities.push([balance.max(balance.negated()), W::ZERO]);
    }
    let graph = debug_span!("index").in_scope(|| Adjacency::new(inner + 2, &ends));
    if may_sweep && let Some(plan) = settings.sweep_for_one_flow::<W>(&graph) {
        let (ends, ceiling) = (Cow::Owned(ends), W::CEILING);
        let core = Core { nodes: inner + 2, terminals: 2, ends, capacities, ceiling };
        return Ok(value(sweep::cuts(&plan, &core, settings)?[1], false));
    }
    capacities[edges..].fill([W::ZERO; 2]);

    let _span = debug_span!("flows", nodes = inner).entered();
    let [offered, wanted] = trim(&mut balances, &graph, capacities.as_flattened());
    // Narrow integers are not worth a solve that may have to be done again.
    let may_overflow = W::CEILING.into() < i64::CEILING && offered.min(wanted) >= W::CEILING.into();
    if offered > W::MOST_OFFERED || may_overflow {
        return Ok(value(W::CEILING, true));
    }
    let residual = Residual::new(&graph, capacities, 0, &W::CEILING).expect("no flow is forced");
    let is_stopped = || settings.is_stopped();
    let options = CutOptions::default().patience(patience(settings, network.arc_count()));
    let routed = residual.into_most_routed(ends, balances, options.stop(&is_stopped));
    settings.check()?;
    Ok(value(routed.ok_or(Halt::OutOfPatience)?, true))
}

/// Lowers each huge balance to what its node can pass on. Gives all that is then offered, and all that is wanted.
fn trim<W: Word>(balances: &mut [(u32, W)], graph: &Adjacency, room: &[W]) -> [i64; 2] {
    let mut totals = [0_i64; 2];
    for (node, balance) in balances {
        let is_sink = *balance < W::ZERO;
        let mut size = balance.greatest(&balance.negated());
        if size > W::CEILING.halved() {
            let halves = graph.leaving(*node as usize).iter();
            let rooms = halves.map(|half| room[half.id() ^ usize::from(is_sink)]);
            size = rooms.fold(W::ZERO, |sum, room| sum.plus(&room).min(size));
            *balance = if is_sink { size.negated() } else { size };
        }
        let total = &mut totals[usize::from(is_sink)];
        *total = total.saturating_add(size.into());
    }
    totals
}
