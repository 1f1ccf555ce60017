//! Whether no arc can bind, so that the network acts as one node: a *copper plate*.

use crate::table::CEILING;
use crate::{Kind, System};

/// Past this many visits to arcs, an arc counts as wide only if it could carry everything.
const MOST_VISITS: usize = 20_000_000;

/// For each node, the nodes that it can send to, or receive from.
type Lists = Vec<Vec<u32>>;

/// Whether every producer can always reach every demand by arcs that never fail and are wide enough for all that could
/// pass them. It may miss a network that is a plate for a subtler reason.
pub(crate) fn is_plate(system: &System) -> bool {
    let (table, mut bounds) = (&system.table, Vec::new());
    let mut fails = vec![false; table.kinds.len()];
    system.units.iter().for_each(|unit| fails[unit.item as usize] = true);
    // The least room of each arc each way, and the most that each node gives and takes.
    let mut rooms = vec![[CEILING; 2]; table.kinds.len()];
    let (mut most, mut most_demand) = (vec![[0_i128; 2]; table.nodes], 0);
    for step in 0..if table.links.is_empty() { 1 } else { table.steps } {
        table.load(step, &mut bounds);
        let mut now = vec![[0; 2]; table.nodes];
        for (item, (&kind, &[lower, upper])) in table.kinds.iter().zip(&bounds).enumerate() {
            let (free, [demand, forced]) = kind.parts([lower, upper]);
            if free[0] > 0 || free[1] < 0 || (demand > 0 && fails[item]) {
                return false;
            } else if let Kind::Arc(_) = kind {
                rooms[item] = [rooms[item][0].min(upper), rooms[item][1].min(-lower)];
            } else {
                let [gives, takes] = &mut now[kind.nodes()[0] as usize];
                (*gives, *takes) = (*gives + free[1] + forced, *takes + demand);
            }
        }
        most_demand = most_demand.max(now.iter().map(|it| it[1]).sum());
        most.iter_mut().zip(now).for_each(|(it, now)| *it = [it[0].max(now[0]), it[1].max(now[1])]);
    }

    let mut ways: Vec<([u32; 2], i128)> = Vec::new();
    for (item, kind) in table.kinds.iter().enumerate().filter(|&(item, _)| !fails[item]) {
        if let Kind::Arc([from, to]) = *kind {
            ways.extend([([from, to], rooms[item][0]), ([to, from], rooms[item][1])]);
        }
    }
    ways.retain(|&(_, room)| room > 0);
    ways.sort_unstable();
    let parallel = ways.chunk_by(|one, next| one.0 == next.0);
    let ways: Vec<_> = parallel.map(|all| (all[0].0, all.iter().map(|it| it.1).sum())).collect();
    let [forward, backward] = lists(table.nodes, ways.iter().map(|way| way.0));
    let is_small = ways.len() * (ways.len() + table.nodes) <= MOST_VISITS;
    let is_wide = |&&([from, to], room): &&([u32; 2], i128)| {
        let beyond = |lists: &Lists, start, barred, side: usize| {
            let reached = reach(lists, start, Some(barred));
            most.iter().zip(reached).filter(|it| it.1).map(|it| it.0[side]).sum::<i128>()
        };
        room >= most_demand
            || is_small && room >= beyond(&backward, from, to, 0).min(beyond(&forward, to, from, 1))
    };
    let [forward, backward] = lists(table.nodes, ways.iter().filter(is_wide).map(|way| way.0));

    let most = &most;
    let having = |side: usize| (0..table.nodes).filter(move |&node| most[node][side] > 0);
    let reaches_all = |lists: &Lists, start: usize, side: usize| {
        let reached = reach(lists, start as u32, None);
        having(side).all(|node| reached[node])
    };
    match is_small {
        true => having(0).all(|producer| reaches_all(&forward, producer, 1)),
        false => having(0)
            .chain(having(1))
            .take(1)
            .all(|hub| reaches_all(&forward, hub, 1) && reaches_all(&backward, hub, 0)),
    }
}

fn lists(nodes: usize, ways: impl Iterator<Item = [u32; 2]>) -> [Lists; 2] {
    let (mut forward, mut backward) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    for [from, to] in ways {
        forward[from as usize].push(to);
        backward[to as usize].push(from);
    }
    [forward, backward]
}

/// For each node, whether a path that avoids `barred` leads to it from `start`.
fn reach(lists: &Lists, start: u32, barred: Option<u32>) -> Vec<bool> {
    let (mut reached, mut waiting) = (vec![false; lists.len()], vec![start]);
    while let Some(node) = waiting.pop() {
        if Some(node) != barred && !std::mem::replace(&mut reached[node as usize], true) {
            waiting.extend(&lists[node as usize]);
        }
    }
    reached
}
